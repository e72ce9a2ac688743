//! `pentad check`

mod json;

use crate::{console, host, scripts::Scripts, variables::read_utf8};
use pentad::{Analysis, Engine, Error, ErrorKind, Language, Result, Source, Type};
use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    process::ExitCode,
};

/// Without a host file, any name may be the host's.
const ANY_HOST: &str = "functions.'*' = {}\noperators.'*' = {}\nvariables.'*' = 'any'";

/// Find mistakes in scripts without running them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pentad check rules.es
  pentad check scripts/ --host host.toml
  pentad check rules.es --needs

A host file:
  [variables]
  temp = \"float\"
  user.age = \"int\"
  [functions]
  say = [\"text\"]
  level = { parameters = [\"int\"], result = \"float\" }")]
pub struct Arguments {
    /// The host's variables and functions, to check names, argument counts and types against
    #[arg(long, value_name = "HOST.toml")]
    host: Option<PathBuf>,
    /// List what each script needs from its host, and the most steps that it can take
    #[arg(long)]
    needs: bool,
    /// Print a line of JSON for each script, with its problems, its needs and that bound
    #[arg(long)]
    json: bool,
    /// Exit with 1 for warnings too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    scripts: Scripts,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let reader = arguments.scripts.engine()?;
    let engines =
        Language::ALL.iter().map(|&language| Ok((language, host(&reader, arguments.host.as_deref(), language)?)));
    let engines: HashMap<_, _> = engines.collect::<Result<_>>()?;
    let (mut status, mut shown) = (0, HashSet::new());
    for source in arguments.scripts.read(&reader) {
        let (problems, is_in_json) = match source {
            Ok(source) => (check(&engines[&source.language()], &source, arguments)?, arguments.json),
            Err(error) => (vec![error], false),
        };
        for problem in problems {
            let is_warning = problem.kind() == ErrorKind::Suspicious;
            if arguments.strict || !is_warning {
                status = status.max(console::status(&problem));
            }
            // A file that several templates include has its problems shown once.
            if !is_in_json && shown.insert(problem.to_string()) {
                if is_warning { console::warn(&problem) } else { _ = console::report(problem) }
            }
        }
    }
    Ok(status.into())
}

/// Prints what was asked for on standard output, and gives the problems.
fn check(engine: &Engine, source: &Source, arguments: &Arguments) -> Result<Vec<Error>> {
    let analysis = engine.check(source);
    if arguments.json {
        console::print(json::line(source, &analysis))?;
    } else if arguments.needs && !analysis.problems().iter().any(|problem| problem.kind() == ErrorKind::Syntax) {
        console::print(list_needs(source, &analysis))?;
    }
    Ok(analysis.into_problems())
}

/// The host that scripts of a language are checked against. For a kind of name that the file says nothing of, it has
/// what `pentad run` has.
fn host(reader: &Engine, file: Option<&Path>, language: Language) -> Result<Engine> {
    let mut engine = reader.clone();
    let Some(path) = file else {
        return engine.import_declarations("", ANY_HOST).cloned();
    };
    let text = read_utf8(reader, path)?;
    let tables = text.parse::<toml::Table>().unwrap_or_default();
    if !tables.contains_key("variables") {
        engine.declare_variable("*", Type::Any);
    }
    if !tables.contains_key("operators") {
        host::declare_time(&mut engine, language);
    }
    if !tables.contains_key("functions") && !tables.contains_key("commands") {
        host::declare_commands(&mut engine, language);
    }
    engine.import_declarations(&path.to_string_lossy(), &text).cloned()
}

fn list_needs(source: &Source, analysis: &Analysis) -> String {
    let needs = analysis.needs().iter().map(|need| format!("  {} {}\n", need.kind.name(), need.name));
    let steps = analysis.step_bound().map_or("no bound on its steps".into(), |most| format!("at most {most} steps"));
    format!("{}: {steps}\n{}", source.name(), needs.collect::<String>())
}
