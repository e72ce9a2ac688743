//! The Rust API as a host uses it.

use pentad::{BigInt, Call, Context, Engine, Error, ErrorKind, Language, Result, Script, Type, Value, Version};
use std::sync::{
    Arc,
    atomic::{AtomicI64, Ordering},
};

fn counter() -> impl Fn() -> i64 + Send + Sync + 'static {
    let count = Arc::new(AtomicI64::new(0));
    move || count.fetch_add(1, Ordering::Relaxed) + 1
}

#[test]
fn scripts_and_engines_cross_threads() {
    fn is_shared<T: Send + Sync + Clone>() {}
    fn is_sent<T: Send>() {}
    is_shared::<(Script, Engine, Value)>();
    is_sent::<(Context, Error)>();
    let engine = Engine::new();
    let script = engine.compile(Language::Fscript2, "var sum = 0 repeat(i, 0, n, 1) { sum = sum + i } sum").unwrap();
    let sum = |n: i64| {
        let mut context = engine.context();
        context.set("n", n).and_then(|()| context.evaluate::<i64>(&script)).unwrap()
    };
    let sums = std::thread::scope(|scope| [10, 100].map(|n| scope.spawn(move || sum(n))).map(|it| it.join().unwrap()));
    assert_eq!(sums, [45, 4950]);
}

#[test]
fn every_language_sees_the_same_declarations_and_variables() -> Result<()> {
    let mut engine = Engine::new();
    engine.function("twice", |number: i64| number * 2).value("base", 4);
    engine.function("store", |call: &mut Call| call.argument::<i64>(0).and_then(|number| call.set("n", number + 1)));
    let mut context = engine.context();
    for (language, text) in [
        (Language::Eve, "if ($base > 3) store($base)"),
        (Language::Pyi, "n = twice(n)"),
        (Language::Fscript, "set(n, twice(n))"),
        (Language::Fscript2, "n = twice(n * 1) store(n) n = n + 1"),
    ] {
        context.evaluate::<()>(&engine.compile(language, text)?)?;
    }
    assert_eq!(context.run(&engine.compile(Language::Sel, "twice(n)")?)?, Value::Int(84));
    assert_eq!(context.render(&engine.compile(Language::Template, "{{ n }}/{{ base }}")?)?, b"42/4");
    Ok(())
}

#[test]
fn a_computed_variable_is_read_at_each_mention_in_order() -> Result<()> {
    let mut engine = Engine::new();
    engine.computed("next", counter());
    let (script, mut context) = (engine.compile(Language::Sel, "next * 100 + (next * 10 + next)")?, engine.context());
    assert_eq!([context.evaluate::<i64>(&script)?, context.evaluate(&script)?], [123, 456]);
    context.set("next", 1)?;
    assert_eq!(context.evaluate::<i64>(&script)?, 111);
    context.remove("next")?;
    assert_eq!(context.evaluate::<i64>(&script)?, 789);
    Ok(())
}

#[test]
fn handles_work_whichever_script_ran_last() -> Result<()> {
    let engine = Engine::new();
    let scripts = [engine.compile(Language::Sel, "a - b")?, engine.compile(Language::Sel, "b - a")?];
    let mut context = engine.context();
    let (a, b) = (context.variable("a")?, context.variable("b")?);
    for round in 0..6 {
        context.bind(a, round)?;
        context.bind(b, 10)?;
        assert_eq!(
            context.evaluate::<i64>(&scripts[round as usize / 2 % 2])?,
            if round / 2 == 1 { 10 - round } else { round - 10 }
        );
    }
    context.unbind(a)?;
    assert_eq!(context.run(&scripts[0]).unwrap_err().kind(), ErrorKind::UnknownVariable);
    assert_eq!(engine.context().bind(a, 1).unwrap_err().kind(), ErrorKind::Usage);
    Ok(())
}

#[test]
fn a_declaration_made_later_reaches_a_script_that_has_run() -> Result<()> {
    let (script, mut context) = (Engine::new().compile(Language::Fscript, "level()")?, Engine::new().context());
    for expected in 0..3 {
        assert_eq!([context.evaluate::<i64>(&script)?, context.evaluate(&script)?], [expected; 2]);
        context.engine_mut().function("level", move || expected + 1);
    }
    Ok(())
}

#[test]
fn clear_restores_the_engines_values() -> Result<()> {
    let mut engine = Engine::new();
    engine.value("items", vec![1]);
    let (script, mut context) =
        (engine.compile(Language::Fscript2, "array_push(items, 2) extra = 1")?, engine.context());
    context.evaluate::<()>(&script)?;
    assert_eq!((context.get::<Vec<u8>>("items")?, context.names()?.len()), (Some(vec![1, 2]), 2));
    context.clear();
    assert_eq!((context.get::<Vec<u8>>("items")?, context.get::<i64>("extra")?), (Some(vec![1]), None));
    Ok(())
}

#[test]
fn values_come_back_as_they_went_in() -> Result<()> {
    let mut context = Engine::new().context();
    let big = Value::BigInt(BigInt::from_le_bytes(&(-1_i128 << 100).to_le_bytes()));
    assert_eq!(big.to_json(), "-1267650600228229401496703205376");
    let pair = Value::Tuple(vec![Value::None, Version::new(5, 9, 0, 1_102_099).into()]);
    let value = Value::map([
        (big.clone(), Value::Bytes(vec![0, 255])),
        (pair, "text that needs the heap: é".into()),
        (1.5.into(), big),
    ]);
    context.set("x", &value)?;
    assert_eq!(context.get("x")?, Some(value));
    context.set("x", u64::MAX)?;
    assert_eq!((context.get("x")?, context.get::<i64>("x").unwrap_err().kind()), (Some(u64::MAX), ErrorKind::Value));
    Ok(())
}

#[test]
fn wrong_arguments_are_an_error_except_in_fscript() {
    let mut engine = Engine::new();
    engine.function("valve", |number: u8, _open: Option<bool>| number).command("wait", &[&[Type::Float]], |_: f64| ());
    for (language, text, expected) in [
        (Language::Sel, "valve()", "`valve` takes 1 to 2 arguments, not 0"),
        (Language::Sel, "valve('a')", "argument 1 of `valve`: expected int, found text"),
        (Language::Eve, "valve(300)", "argument 1 of `valve`: this int is out of range"),
        (Language::Pyi, "wait 1", "argument 1 of `wait`: expected float, found int"),
        (Language::Pyi, "print wait(1.0)", "name 'wait' is not defined"),
    ] {
        assert_eq!(engine.eval::<()>(language, text).unwrap_err().message(), expected);
    }
    assert_eq!(engine.eval::<i64>(Language::Fscript, "valve() + valve(2 * 3)").unwrap(), 6);
    assert!(engine.on_warning(Err::<(), _>).eval::<()>(Language::Fscript, "valve()").is_err());
}

#[test]
fn a_hosts_error_is_the_cause_and_is_never_soft() {
    let mut engine = Engine::new();
    engine.function("parse", |text: String| text.parse::<i64>());
    let error = engine.eval::<()>(Language::Fscript2, "1\n parse('x')").unwrap_err();
    assert_eq!((error.kind(), error.position().unwrap().to_string().as_str()), (ErrorKind::Host, "script:2:2"));
    assert!(std::error::Error::source(&error).unwrap().is::<std::num::ParseIntError>());
}

#[test]
fn a_function_may_run_another_script() -> Result<()> {
    let mut engine = Engine::new();
    engine.function("calculate", |text: String| Engine::new().eval::<Value>(Language::Sel, &text));
    assert_eq!(engine.eval::<i64>(Language::Fscript, r#"calculate("2 ** 5") + 1"#)?, 33);
    let error = engine.eval::<()>(Language::Fscript, r#"calculate("1 / 0")"#).unwrap_err();
    assert_eq!((error.kind(), error.trace().count()), (ErrorKind::ZeroDivision, 1));
    Ok(())
}

#[test]
fn json_is_strict_and_keeps_order_and_kinds() {
    let text = r#"{"z":20.0,"a":[20,-1e-7,"\u0001\"😀"],"v":{"$version":"5.9.0.0"}}"#;
    assert_eq!(Value::from_json(text).unwrap().to_json(), text);
    assert_eq!(Value::from_json(r#""\ud83d\ude00\ud83d""#).unwrap(), "😀\u{fffd}".into());
    for wrong in ["", "[1,]", "{\"a\":1,}", "01", "1.", "[1 2]", "\"\\x\"", "\"a", "{a:1}", "1 1", "-", "\"\\u+123\""] {
        assert_eq!(Value::from_json(wrong).unwrap_err().kind(), ErrorKind::Syntax, "{wrong}");
    }
}
