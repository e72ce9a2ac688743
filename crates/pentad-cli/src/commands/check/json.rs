//! What `pentad check --json` prints for a script.

use pentad::{Analysis, Error, ErrorKind, Position, Source, Value};
use std::collections::BTreeMap;

pub fn line(source: &Source, analysis: &Analysis) -> String {
    let problems: Vec<_> = analysis.problems().iter().map(|problem| (problem, problem.position())).collect();
    let positions = problems.iter().filter_map(|(_, position)| position.as_ref());
    let places = Places::of(positions.chain(analysis.needs().iter().map(|need| &need.position)));
    let problems = problems.iter().map(|(problem, position)| places.add(problem_fields(problem), position.as_ref()));
    let needs = analysis.needs().iter().map(|need| {
        places.add(vec![("kind", need.kind.name().into()), ("name", need.name.as_str().into())], Some(&need.position))
    });
    let fields = [
        ("file", source.name().into()),
        ("language", source.language().name().into()),
        ("problems", Value::List(problems.collect())),
        ("needs", Value::List(needs.collect())),
        ("step_bound", analysis.step_bound().and_then(|most| i64::try_from(most).ok()).into()),
    ];
    Value::map(fields).to_json() + "\n"
}

fn problem_fields(problem: &Error) -> Vec<(&'static str, Value)> {
    let severity = if problem.kind() == ErrorKind::Suspicious { "warning" } else { "error" };
    vec![("severity", severity.into()), ("message", problem.message().into()), ("help", problem.help().into())]
}

/// Lines and columns by file and offset. They are found in one sweep, since each position by itself would scan its file.
struct Places<'a>(BTreeMap<(&'a str, usize), [usize; 2]>);

impl<'a> Places<'a> {
    fn of(positions: impl Iterator<Item = &'a Position>) -> Self {
        let texts: BTreeMap<_, _> = positions.map(|it| ((it.file(), it.span().start), it.source())).collect();
        let (mut places, mut last) = (BTreeMap::new(), ("", 0, [1, 1]));
        for ((file, offset), text) in texts {
            let (_, start, place) = if last.0 == file { last } else { (file, 0, [1, 1]) };
            let place =
                text.get(start..offset).unwrap_or_default().iter().fold(place, |[line, column], byte| match byte {
                    b'\n' => [line + 1, 1],
                    0x80..0xc0 => [line, column],
                    _ => [line, column + 1],
                });
            places.insert((file, offset), place);
            last = (file, offset, place);
        }
        Self(places)
    }

    /// An object with these fields, and those that say where it is.
    fn add(&self, mut fields: Vec<(&str, Value)>, position: Option<&Position>) -> Value {
        if let Some(position) = position {
            let (span, file) = (position.span(), position.file());
            let [line, column] = self.0[&(file, span.start)];
            let numbers = [("line", line), ("column", column), ("start", span.start), ("end", span.end)];
            fields.push(("file", file.into()));
            fields.extend(numbers.map(|(name, number)| (name, Value::Int(number as i64))));
        }
        Value::map(fields)
    }
}
