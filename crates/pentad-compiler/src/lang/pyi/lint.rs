//! Finds pyi's traps: a `for` that runs once on an empty range, a jump to nowhere, and a command that is none.

use super::{
    ast::{Action, Expression, For, Kind, Script, Word},
    symbols::Symbols,
};
use crate::{Environment, python::excerpt};
use alloc::{format, string::String, vec::Vec};
use core::cmp::Ordering;
use pentad_stdlib::spelling::did_you_mean;
use pentad_vm::{ErrorKind, Fault, Role, Span, compare_int_with_float};

/// Each guess at a label looks at them all, so only the first few warnings get one.
const MOST_GUESSES: usize = 20;

/// The warnings for a script, in order of position.
pub fn lint(script: &Script<'_>, environment: &dyn Environment) -> Vec<Fault> {
    let linter = Linter { symbols: Symbols::of(script), lines: script.lines, environment };
    let (mut warnings, mut is_reached) = (Vec::new(), true);
    for statement in &script.statements {
        let warning = match &statement.action {
            Action::For(head) => empty_range(head, statement.span),
            Action::Goto(target) | Action::Gosub(target) => linter.jump(target, warnings.len() < MOST_GUESSES),
            Action::Branch { target, .. } => linter.jump(target, warnings.len() < MOST_GUESSES),
            Action::Sub(name) if is_reached && statement.partner.is_none() => {
                let message = format!("the sub `{}` has no `return`, so it cannot be skipped", excerpt(name.text));
                Some(suspicious(message, statement.span, "end it with `return`, or make it a `label`"))
            }
            Action::Command { name, arguments, .. } => linter.command(*name, arguments.len(), statement.span),
            _ => None,
        };
        warnings.extend(warning);
        is_reached = !matches!(statement.action, Action::Goto(_) | Action::Return | Action::Exit);
    }
    warnings
}

fn suspicious(message: impl Into<String>, span: Span, help: impl Into<String>) -> Fault {
    Fault::new(ErrorKind::Suspicious, message).at(span).with_help(help)
}

fn empty_range(head: &For<'_>, span: Span) -> Option<Fault> {
    use pentad_vm::Kind::{Float, Int};
    let order = match (head.from.scalar()?.kind(), head.to.scalar()?.kind()) {
        (Int(from), Int(to)) => from.cmp(&to),
        (Int(from), Float(to)) => compare_int_with_float(from, to)?,
        (Float(from), Int(to)) => compare_int_with_float(to, from)?.reverse(),
        (Float(from), Float(to)) => from.partial_cmp(&to)?,
        _ => return None,
    };
    let help = match (order, head.is_rising()?) {
        (Ordering::Equal, _) => "the end is not part of the range; for a loop that may not run at all, use `while`",
        (Ordering::Greater, true) => "to count down, give a negative step, as in `for i = 10 ... 0 : -1 {`",
        (Ordering::Less, false) => "to count up, give a positive step",
        _ => return None,
    };
    Some(suspicious("this range is empty, but the body of a `for` still runs once", span, help))
}

struct Linter<'a, 'e> {
    symbols: Symbols<'a>,
    lines: u32,
    environment: &'e dyn Environment,
}

impl Linter<'_, '_> {
    fn jump(&self, target: &Expression<'_>, may_guess: bool) -> Option<Fault> {
        let (message, help) = match (self.symbols.line(target), &target.ungrouped().kind) {
            (Some(line @ ..1), _) => (format!("there is no line {line}"), "lines are numbered from 1".into()),
            // The line just after the last is how a script without labels skips its last statements.
            (Some(line), _) if line > i64::from(self.lines) + 1 => (
                format!("there is no line {line}, so this jump ends the script"),
                "jump to a label, or write `exit`".into(),
            ),
            (None, Kind::Name(name))
                if !self.symbols.get(name).is_made() && !self.environment.declares(Role::Variable, name) =>
            {
                let name = String::from_utf8_lossy(name);
                let labels = self.symbols.iter().filter(|(_, symbol)| symbol.label.is_some());
                let guess =
                    may_guess.then(|| did_you_mean(&name, labels.map(|(label, _)| String::from_utf8_lossy(label))));
                let help =
                    guess.flatten().unwrap_or_else(|| format!("write `label {name}` where the jump should land"));
                (format!("there is no label `{name}`"), help)
            }
            (None, Kind::Literal(_) | Kind::Formatted(_)) => {
                ("this is not a label or a line number".into(), "write the label's name, without quotes".into())
            }
            _ => return None,
        };
        Some(suspicious(message, target.span, help))
    }

    /// A statement that only fails when it is reached, and that no host is likely to give a meaning.
    fn command(&self, name: Word<'_>, arguments: usize, span: Span) -> Option<Fault> {
        if self.environment.declares(Role::Command, name.text) {
            return None;
        }
        if name.text == b"print" && arguments != 1 {
            let message = format!("`print` takes one value, not {arguments}");
            return Some(suspicious(message, span, "put the values in one string, as in `print f\"{a} {b}\"`"));
        }
        let help = match name.text.iter().find(|byte| b"(=\"'".contains(byte))? {
            b'=' => "put blanks around the `=`",
            _ => "put a blank between the command and its argument",
        };
        Some(suspicious(format!("all of `{}` is read as the name of a command", excerpt(name.text)), name.span, help))
    }
}
