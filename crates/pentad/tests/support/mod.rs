//! Test cases as data, and a host that runs them in-process as `pentad run` does.

// Each test program uses its own part of this.
#![allow(dead_code)]

use pentad::{
    Call, Context, Engine, Error, Language, Progress, Result, Script, Source, Type, Value,
    internal::{Repr, Switches},
};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

/// A script and what it should do.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub language: Language,
    pub source: String,
    pub files: Vec<(String, String)>,
    pub variables: Vec<(Value, Value)>,
    pub is_decompiled: bool,
    pub output: Option<String>,
    /// Lines that the error's report must each hold, if the script fails.
    pub error: Option<String>,
    /// Lines that the warnings must each hold; empty if there must be none.
    pub warnings: Option<String>,
}

/// How to run a case. Every way must give the same result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Plain,
    Unoptimized,
    WithoutFastLoop,
    PausedAtEveryStep,
}

pub const MODES: [Mode; 4] = [Mode::Plain, Mode::Unoptimized, Mode::WithoutFastLoop, Mode::PausedAtEveryStep];

/// What a script did.
#[derive(Debug)]
pub struct Outcome {
    pub output: String,
    pub warnings: String,
    pub error: Option<Error>,
}

/// What a host has been given to print.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<u8>>>);

impl Log {
    pub fn push(&self, bytes: impl AsRef<[u8]>) {
        self.0.lock().unwrap().extend(bytes.as_ref());
    }

    pub fn take(&self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut *self.0.lock().unwrap())).into()
    }
}

/// An engine with the declarations of `pentad run`, which prints to `output`.
pub fn engine(language: Language, output: &Log) -> Engine {
    let (mut engine, printed, actions) = (Engine::new(), output.clone(), output.clone());
    engine.on_output(move |line| printed.push(line));
    if language == Language::Eve {
        engine.match_cron().on_action(move |call: &mut Call| -> Result<()> {
            let action = Value::map([("action", Value::from(call.name())), ("args", Value::List(call.arguments()?))]);
            actions.push(action.to_json() + "\n");
            Ok(())
        });
    } else if language == Language::Pyi {
        engine.command("sleep", &[&[Type::Int, Type::Float]], |_: f64| ()).function("millis", || 0.0);
    }
    engine
}

fn finish<T: pentad::FromValue>(context: &mut Context, script: &Script, mode: Mode) -> Result<T> {
    if mode != Mode::PausedAtEveryStep {
        return context.evaluate(script);
    }
    context.start(script)?;
    loop {
        if let Progress::Done(value) = context.resume(1)? {
            return Ok(value);
        }
    }
}

/// Runs a script, and adds to `output` what `pentad run` prints of its value.
pub fn run_script(context: &mut Context, script: &Script, mode: Mode, output: &Log) -> Result<()> {
    match script.language() {
        Language::Sel => finish(context, script, mode).map(|Repr(text)| output.push(text + "\n")),
        Language::Template => finish(context, script, mode).map(|text: String| output.push(text)),
        _ => finish(context, script, mode),
    }
}

impl Case {
    pub fn new(name: impl Into<String>, language: Language, source: impl Into<String>) -> Self {
        let (name, source, files, variables) = (name.into(), source.into(), Vec::new(), Vec::new());
        Self {
            name,
            language,
            source,
            files,
            variables,
            is_decompiled: false,
            output: None,
            error: None,
            warnings: None,
        }
    }

    /// Calls `work` with an engine and the script, whose files exist meanwhile.
    pub fn with_source<T>(&self, output: &Log, work: impl FnOnce(Engine, Source) -> T) -> T {
        let (engine, main) = (engine(self.language, output), format!("main.{}", self.language.extensions()[0]));
        if self.files.is_empty() {
            return work(engine, Source::new(self.language, main, self.source.as_str()));
        }
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in self.files.iter().chain([&(main.clone(), self.source.clone())]) {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let source = engine.read(folder.path().join(main), None).unwrap();
        work(engine, source)
    }

    pub fn context(&self, engine: &Engine) -> Result<Context> {
        let mut context = engine.context();
        self.variables.iter().try_for_each(|(name, value)| context.set(name.as_str().unwrap(), value))?;
        Ok(context)
    }

    pub fn run(&self, mode: Mode) -> Outcome {
        let (output, warnings) = (Log::default(), Log::default());
        let result = self.with_source(&output, |mut engine, source| {
            let warned = warnings.clone();
            engine.on_warning(move |warning| warned.push(describe(&warning) + "\n"));
            if self.is_decompiled {
                return engine.strip_comments(&source).map(|text| output.push(text));
            }
            let switches = Switches {
                unoptimized: mode == Mode::Unoptimized,
                general_only: mode == Mode::WithoutFastLoop,
                ..Switches::default()
            };
            let script = engine.compile_source(&source.with_switches(switches))?;
            run_script(&mut self.context(&engine)?, &script, mode, &output)
        });
        Outcome { output: output.take(), warnings: warnings.take(), error: result.err() }
    }

    fn comparable(&self, text: &str) -> String {
        let lines = text.split('\n');
        match self.language {
            _ if self.is_decompiled => text.trim_end_matches('\n').into(),
            Language::Eve => {
                lines.map(|line| Value::from_json(line).map_or(line.into(), |it| it.to_json()) + "\n").collect()
            }
            Language::Fscript | Language::Fscript2 => {
                lines.map(|line| line.trim_end_matches(' ').to_owned() + "\n").collect()
            }
            _ => text.into(),
        }
    }

    /// What is wrong with an outcome, if anything.
    pub fn judge(&self, outcome: &Outcome) -> Option<String> {
        let holds = |found: &str, expected: &str| expected.lines().all(|line| found.contains(line));
        let is_right = match (&self.error, &outcome.error) {
            (Some(expected), Some(error)) => holds(&describe(error), expected),
            (expected, error) => expected.is_none() && error.is_none(),
        } && self
            .output
            .as_ref()
            .is_none_or(|expected| self.comparable(expected) == self.comparable(&outcome.output))
            && self
                .warnings
                .as_ref()
                .is_none_or(|it| holds(&outcome.warnings, it) && it.is_empty() == outcome.warnings.is_empty());
        let Self { name, output, error, warnings, .. } = self;
        (!is_right).then(|| {
            format!("{name}\n  expected {output:?}, error {error:?}, warnings {warnings:?}\n  found {outcome:?}")
        })
    }
}

/// `Kind: file:line:column: message (help)`
pub fn describe(error: &Error) -> String {
    format!("{error:?}")
}

/// Fails with every complaint that `check` has about the cases.
pub fn assert_all(cases: &[Case], check: impl Fn(&Case) -> Option<String>) {
    assert!(!cases.is_empty());
    let failures: Vec<_> = cases.iter().filter_map(check).collect();
    assert!(failures.is_empty(), "{} of {} cases failed:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

/// Runs each case in every mode.
pub fn assert_all_pass(cases: &[Case]) {
    assert_all(cases, |case| {
        MODES.iter().find_map(|&mode| Some(format!("{mode:?}: {}", case.judge(&case.run(mode))?)))
    });
}

fn test_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../pentad/tests").join(path)
}

fn entries(value: Option<&Value>) -> Vec<(Value, Value)> {
    if let Some(Value::Map(entries)) = value { entries.clone() } else { Vec::new() }
}

/// The conformance cases of a language.
pub fn conformance_cases(language: Language) -> Vec<Case> {
    let file =
        fs::read_to_string(test_path(&format!("conformance/{}.jsonl", language.name().trim_end_matches('2')))).unwrap();
    let cases = file.split_terminator('\n').map(|line| Value::from_json(line).unwrap()).filter_map(|case| {
        let text = |key| case.get(key).and_then(Value::as_str).map(String::from);
        let file = |(name, text): (Value, Value)| (name.as_str().unwrap().into(), text.as_str().unwrap().into());
        ((text("edition").as_deref() == Some("current")) == (language == Language::Fscript2)).then(|| Case {
            files: entries(case.get("files")).into_iter().map(file).collect(),
            variables: entries(case.get("vars")),
            is_decompiled: text("command").is_some_and(|command| command == "decompile"),
            output: text("stdout"),
            error: (case.get("fails") == Some(&Value::Bool(true))).then(|| text("mentions").unwrap_or_default()),
            ..Case::new(text("id").unwrap(), language, text("source").unwrap())
        })
    });
    cases.collect()
}

/// The cases under `scripts/` for a language; `scripts.rs` describes their format.
pub fn script_cases(language: Language) -> Vec<Case> {
    let folder = fs::read_dir(test_path(&format!("scripts/{language}"))).into_iter().flatten();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut cases = Vec::new();
    for path in paths {
        let text = format!("\n{}", fs::read_to_string(&path).unwrap());
        cases.extend(text.split("\n=== ").skip(1).map(|case| parse_case(&path, language, case)));
    }
    cases
}

fn parse_case(path: &Path, language: Language, text: &str) -> Case {
    let mut sections =
        text.trim_end_matches('\n').split("\n--- ").map(|section| section.split_once('\n').unwrap_or((section, "")));
    let (name, source) = sections.next().unwrap();
    let mut case = Case::new(format!("{language}/{}: {name}", path.file_name().unwrap().display()), language, source);
    for (heading, body) in sections {
        match heading.split_once(' ').unwrap_or((heading, "")) {
            ("vars", "") => case.variables = entries(Some(&Value::from_json(body).unwrap())),
            ("file", name) => case.files.push((name.into(), body.into())),
            ("output", "") if language == Language::Template || body.is_empty() => case.output = Some(body.into()),
            ("output", "") => case.output = Some(format!("{body}\n")),
            ("error", "") => case.error = Some(body.into()),
            ("warnings", "") => case.warnings = Some(body.into()),
            _ => panic!("{}: unknown section `{heading}`", case.name),
        }
    }
    assert!(case.output.is_some() || case.error.is_some() || case.warnings.is_some(), "{} expects nothing", case.name);
    case
}

/// Every case of every language.
pub fn all_cases() -> Vec<Case> {
    Language::ALL.iter().flat_map(|&language| [conformance_cases(language), script_cases(language)]).flatten().collect()
}
