//! Puts any text through all that can be done with a script, and checks what must hold whatever the text is.
//!
//! The property tests and the fuzz targets share this file.

use pentad::{
    Call, Engine, Error, ErrorKind, Language, Limit, Progress, Result, Script, Source, Type, Value, internal::Switches,
};
use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

/// The memory limit of every trial.
pub const MEMORY: usize = 256 << 10;

const VARIABLES: &str = r#"{"x": 3, "y": -2.5, "n": 9223372036854775807, "s": "two words", "on": true, "nil": null,
    "list": [1, 2.5, "é", [4]], "map": {"k": 1, "inner": {"k": []}}, "version": {"$version": "5.9"}}"#;

/// What a host saw of a script, in order.
type Log = Arc<Mutex<Vec<String>>>;

/// An engine with small limits, whose clock and random source stand still.
pub fn engine() -> Engine {
    let mut engine = Engine::new();
    let Ok(Value::Map(variables)) = Value::from_json(VARIABLES) else { panic!("the variables are not an object") };
    for (name, value) in variables {
        engine.value(name.as_str().unwrap(), value);
    }
    engine
        .set_limit(Limit::Steps, 10_000)
        .set_limit(Limit::Memory, MEMORY as u64)
        .set_limit(Limit::Calls, 100)
        .set_limit(Limit::IntegerBits, 2048)
        .clock(|| Duration::from_secs(1_800_000_000))
        .random(|| 0x9e37_79b9_7f4a_7c15)
        .on_sleep(|_| ())
        .on_output(|_| ())
        .match_cron()
        .computed("sensor", || 21.5)
        .function("same", |value: Value| value)
        .command("valve", &[&[Type::Int]], |_: i64| ());
    engine
}

/// Lays an error out as the command line would, which must work for any span.
fn described(error: &Error) -> String {
    assert!(!error.report(false).is_empty());
    format!("{:?}: {}", error.kind(), error.message())
}

/// Runs a script twice in one context, in slices of `slice` steps. Gives all that a host can see of that, unless a limit
/// was reached: where that happens depends on the code.
pub fn observe(engine: &Engine, script: &Script, slice: u64) -> Option<Vec<String>> {
    let (log, mut context) = (Log::default(), engine.context());
    let recorder = || {
        let log = Arc::clone(&log);
        move |entry: String| log.lock().unwrap().push(entry)
    };
    let [print, warn, act, record] = [(); 4].map(|()| recorder());
    context
        .engine_mut()
        .on_output(move |line| print(String::from_utf8_lossy(line).into()))
        .on_warning(move |warning| warn(warning.message().into()))
        .on_action(move |call: &mut Call| call.arguments().map(|arguments| act(format!("{arguments:?}"))));
    for _ in 0..2 {
        let result: Result<Value> = context.start(script).and_then(|()| {
            loop {
                if let Progress::Done(value) = context.resume(slice)? {
                    break Ok(value);
                }
            }
        });
        assert!(context.memory() <= MEMORY + MEMORY / 8, "the context holds {} bytes", context.memory());
        record(result.as_ref().map_or_else(described, |value| format!("{value:?} {}", value.to_json())));
        if result.is_err_and(|error| matches!(error.kind(), ErrorKind::Limit(_))) {
            return None;
        }
    }
    let mut names = context.names().ok()?;
    names.sort();
    for name in names {
        record(format!("{name} = {:?}", context.get::<Value>(&name).ok()?));
    }
    Some(std::mem::take(&mut *log.lock().unwrap()))
}

/// Checks, formats, compiles and runs a script. Gives whether it compiled, and if so whether it stayed within the limits.
pub fn examine(engine: &Engine, language: Language, text: &[u8]) -> Option<bool> {
    let source = Source::new(language, "main", text);
    engine.check(&source).problems().iter().take(3).for_each(|problem| _ = described(problem));
    let formatted = engine.format(&source).inspect_err(|error| _ = described(error));
    let script = engine.compile_source(&source).inspect_err(|error| _ = described(error)).ok()?;
    // EveScript's JSON form can say things that no script can.
    if !(language == Language::Eve && text.contains(&b'{') && text.windows(12).any(|it| it == b"\"statements\"")) {
        let formatted = Source::new(language, "main", formatted.expect("what compiles can be formatted"));
        engine.compile_source(&formatted).expect("what was formatted still compiles");
    }
    let Some(expected) = observe(engine, &script, u64::MAX) else { return Some(false) };
    let plain = Switches::default();
    let (unoptimized, general) = (Switches { unoptimized: true, ..plain }, Switches { general_only: true, ..plain });
    for (switches, slice) in [(plain, 1), (unoptimized, u64::MAX), (general, u64::MAX)] {
        let script = engine.compile_source(&source.clone().with_switches(switches)).unwrap();
        if let Some(found) = observe(engine, &script, slice) {
            assert_eq!(found, expected, "with {switches:?} in slices of {slice}");
        }
    }
    Some(true)
}
