//! What fscript's library does with a host, and that its cases leave no function out.

mod support;

use pentad::{Engine, Language, Object, Operation, Result, Value};
use pentad_stdlib::fscript::{CLASSIC, CURRENT, FORMS};
use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
    time::Duration,
};
use support::{Log, script_cases};

/// The names that the library's cases of a language call.
fn called(language: Language) -> BTreeSet<String> {
    let cases = script_cases(language).into_iter().filter(|case| case.name.contains("/library"));
    let sources: String = cases.map(|case| case.source + "\n").collect();
    let calls = sources.split_inclusive('(').filter_map(|piece| piece.strip_suffix('('));
    calls
        .filter_map(|before| before.rsplit(|it: char| !it.is_alphanumeric() && it != '_').next())
        .map(Into::into)
        .collect()
}

#[test]
fn every_function_has_a_case() {
    let (classic, current) = (called(Language::Fscript), called(Language::Fscript2));
    let is_shared = |name: &str| CLASSIC.modules[0].natives.iter().any(|native| native.name == name);
    let mut missing: Vec<_> = CLASSIC.natives().map(|native| native.name).filter(|&it| !classic.contains(it)).collect();
    missing.extend(CURRENT.natives().map(|native| native.name).filter(|&it| !is_shared(it) && !current.contains(it)));
    missing.extend(FORMS.iter().map(|form| form.name).filter(|&it| !classic.contains(it) && !current.contains(it)));
    missing.retain(|name| !name.starts_with('@'));
    assert_eq!(missing, [""; 0]);
}

/// Has a speed, two sensors and one command.
struct Pump(Mutex<Value>);

impl Object for Pump {
    fn field(&self, name: &str) -> Result<Option<Value>> {
        Ok((name == "speed").then(|| self.0.lock().unwrap().clone()))
    }

    fn set_field(&self, name: &str, value: Value) -> Result<bool> {
        Ok((name == "speed").then(|| *self.0.lock().unwrap() = value).is_some())
    }

    fn index(&self, key: &Value) -> Result<Option<Value>> {
        Ok(key.as_int().filter(|&index| index < 2).map(|index| Value::from(20 + index)))
    }

    fn command(&self, name: &str, argument: &Value) -> Result<Option<Value>> {
        Ok((name == "start").then(|| std::mem::replace(&mut *self.0.lock().unwrap(), argument.clone())))
    }

    fn can_command(&self, name: &str, _: &Value) -> Result<bool> {
        Ok(name == "start")
    }

    fn operate(&self, operation: Operation<'_>) -> Result<Option<Value>> {
        Ok(match operation {
            Operation::Length => Some(Value::from(2)),
            Operation::Text => Some(Value::from("P7")),
            _ => None,
        })
    }
}

/// What a script prints with a pump as its context's object and another as `pump`.
fn printed(language: Language, text: &str) -> String {
    let (mut engine, log) = (Engine::new(), Log::default());
    let (output, slept) = (log.clone(), log.clone());
    engine.on_output(move |line| output.push(line)).on_sleep(move |time| slept.push(format!("slept {time:?} ")));
    engine.clock(|| Duration::from_micros(1_700_000_000_123_456)).utc_offset(3600).random(|| 7);
    engine.function("file_read_text", |name: String| name + " read");
    let mut context = engine.context();
    context.set_object(Arc::new(Pump(Mutex::new(Value::from(0)))));
    context.set("pump", Value::object(Pump(Mutex::new(Value::from(0))))).unwrap();
    context.set("payload", Value::Bytes(b"on\0off".to_vec())).unwrap();
    context.run(&engine.compile(language, text).unwrap()).unwrap();
    log.take().replace(" \n", "\n")
}

#[test]
fn commands_reach_the_host() {
    assert_eq!(printed(Language::Fscript, r#"print(exec("start", 1), exec("stop", 1))"#), "true false\n");
    let script = r#"
        print(can_exec("start", 0), can_exec("stop", 0), exec("start", 5), exec_ex("start", 6))
        print(object_can_exec(pump, "start", 0), object_exec(pump, "start", 8), object_exec_ex(pump, "start", 9))"#;
    assert_eq!(printed(Language::Fscript2, script), "true false true 5\ntrue true 8\n");
}

#[test]
fn paths_reach_into_the_objects_of_the_host() {
    let script = r#"
        pump.speed = 3
        object_set(pump, "speed", pump.speed + 1)
        print(pump, "is " + pump, object_get(pump, "speed"), $pump.flow, len(pump), pump.[1])
        for_in (reading, pump) { print(reading) }"#;
    assert_eq!(printed(Language::Fscript2, script), "P7 is P7 4 undefined 2 21\n20\n21\n");
}

#[test]
fn time_and_chance_come_from_the_host() {
    let script = r#"
        print(time_now(), time_now_ms(), time_now_us(), random(), random(10, 15), char_at_random("abc"))
        print(sleep_ms(20), date_time_format(date_time_create(), "Y-M-D h:m:s"))"#;
    let expected = "1700000000 1700000000123 1700000000123456 7 12 b\nslept 20ms true 2023-11-14 23:13:20\n";
    assert_eq!(printed(Language::Fscript2, script), expected);
}

#[test]
fn a_host_can_add_what_reaches_outside() {
    assert_eq!(printed(Language::Fscript2, r#"print(file_read_text("a"))"#), "a read\n");
}

#[test]
fn bytes_of_the_host_can_be_read_as_text() {
    assert_eq!(printed(Language::Fscript, "print(str(payload, true), str(payload))"), "on binary\n");
}
