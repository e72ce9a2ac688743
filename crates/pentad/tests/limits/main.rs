//! Holds the engine to what `docs/limits.md` promises. Tests that need a process are with the command line's.

mod boundaries;
mod control;
mod generator;
mod memory;
mod nesting;
mod properties;
mod size;
mod steps;
mod trial;

use pentad::{Context, Engine, Error, ErrorKind, Language, Limit, Result, Source, Value};

/// An engine that prints nothing and takes any action. The include `N` is a chain of N files.
fn engine() -> Engine {
    let mut engine = Engine::new();
    engine.on_output(|_| ()).on_action(|_| ()).on_include(|include| {
        let below = include.name.parse::<u32>().map_err(Error::host)? - 1;
        let text = if below == 0 { "end".into() } else { format!("\n{{% include {below} %}}") };
        Ok::<_, Error>(Source::new(Language::Template, include.name, text))
    });
    engine
}

fn limited(limit: Limit, value: u64) -> Engine {
    engine().set_limit(limit, value).clone()
}

/// Compiles and runs a script.
fn run(context: &mut Context, language: Language, text: &str) -> Result<Value> {
    context.engine().compile(language, text).and_then(|script| context.run(&script))
}

/// The limit that a result ran into, and the line.
#[track_caller]
fn refusal<T>(result: Result<T>) -> (Limit, usize) {
    let error = result.err().expect("no limit was reached");
    let ErrorKind::Limit(limit) = error.kind() else { panic!("{error:?} is not a limit") };
    (limit, error.position().map_or(0, |position| position.line()))
}

/// Checks that a context still stores variables and runs every language.
#[track_caller]
fn assert_usable(context: &mut Context) {
    context.clear();
    context.set("k", 7).unwrap();
    for (language, text, expected) in [
        (Language::Eve, "if ($k > 1) go()", Value::None),
        (Language::Pyi, "k = k-1", Value::None),
        (Language::Sel, "k * 7", 42.into()),
        (Language::Fscript, "k % 4", 2.into()),
        (Language::Fscript2, "k + 1", 7.into()),
        (Language::Template, "{{ k }}", "6".into()),
    ] {
        assert_eq!(run(context, language, text).unwrap(), expected, "{language}");
    }
}
