//! Compares sel and pyi with CPython 3.11 on seeded expressions, which `differential.py` generates and evaluates.
//!
//! A value must have the same `repr`, and a failure the same class. Set `PENTAD_SEEDS` to run more seeds than one.

mod support;

use pentad::{ErrorKind, Language, Value};
use std::process::Command;
use support::{Case, Mode};

const EXPRESSIONS_PER_SEED: usize = 5000;
const VARIABLES: &str = r#"{"items": [3, 1.5, -2, true, 3], "table": {"b": "text", "a": [1, null], "key": 2.0}}"#;

/// The reference interpreter. Other versions differ in details, such as how `sum` adds floats.
fn find_python() -> Option<&'static str> {
    ["python3", "python3.11"].into_iter().find(|python| {
        Command::new(python).arg("--version").output().is_ok_and(|output| output.stdout.starts_with(b"Python 3.11."))
    })
}

fn generate(python: &str, language: Language, seed: u32) -> String {
    let output = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/differential.py"))
        .args([language.name(), &seed.to_string(), &EXPRESSIONS_PER_SEED.to_string(), VARIABLES])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn exception_class(kind: ErrorKind) -> Option<&'static str> {
    Some(match kind {
        ErrorKind::Attribute => "AttributeError",
        ErrorKind::Index => "IndexError",
        ErrorKind::Key => "KeyError",
        ErrorKind::Overflow => "OverflowError",
        ErrorKind::Type => "TypeError",
        ErrorKind::Value => "ValueError",
        ErrorKind::ZeroDivision => "ZeroDivisionError",
        _ => return None,
    })
}

/// How Pentad departs from one line of the generator's output, if it does.
fn disagreement(language: Language, line: &str, mode: Mode) -> Option<String> {
    let [expression, class, text] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { panic!("bad line: {line}") };
    let source = if language == Language::Pyi { format!("print repr({expression})") } else { expression.into() };
    let Value::Map(variables) = Value::from_json(VARIABLES).unwrap() else { unreachable!() };
    let outcome = Case { variables, ..Case::new("", language, source) }.run(mode);
    let agrees = match &outcome.error {
        // Pentad evaluates the arguments before it finds that a method is missing, so they may fail first.
        Some(error) if class == "AttributeError" => exception_class(error.kind()).is_some(),
        Some(error) => exception_class(error.kind()) == Some(class),
        None => class == "value" && outcome.output.strip_suffix('\n') == Some(text),
    };
    (!agrees)
        .then(|| format!("{expression}\n  CPython: {class} {text}\n  Pentad: {:?} {:?}", outcome.output, outcome.error))
}

fn check(language: Language) {
    let Some(python) = find_python() else {
        // Written past the test harness, which would hide it.
        let _ =
            std::io::Write::write_all(&mut std::io::stderr(), b"skipped: the differential test needs Python 3.11\n");
        return;
    };
    for seed in 0..std::env::var("PENTAD_SEEDS").map_or(1, |count| count.parse().unwrap()) {
        let lines = generate(python, language, seed);
        assert!(lines.lines().count() > EXPRESSIONS_PER_SEED * 9 / 10);
        let modes = [Mode::Plain, Mode::Unoptimized].into_iter().cycle();
        let failures: Vec<_> =
            lines.lines().zip(modes).filter_map(|(line, mode)| disagreement(language, line, mode)).collect();
        assert!(failures.is_empty(), "seed {seed}: {} disagreements\n{}", failures.len(), failures.join("\n"));
    }
}

#[test]
fn sel_agrees_with_cpython() {
    check(Language::Sel);
}

#[test]
fn pyi_agrees_with_cpython() {
    check(Language::Pyi);
}
