//! How sel and pyi reach a host's objects.

mod support;

use pentad::{Engine, ErrorKind, Language, Object, Operation, Result, Value};
use support::{Log, engine};

/// Answers each operation with a description of it.
struct Echo;

impl Object for Echo {
    fn field(&self, name: &str) -> Result<Option<Value>> {
        Ok(Some(format!("field {name}").into()))
    }

    fn call_method(&self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
        Ok(Some(format!("method {name} of {}", arguments.len()).into()))
    }

    fn index(&self, key: &Value) -> Result<Option<Value>> {
        Ok(Some(format!("item {}", key.to_json()).into()))
    }

    fn operate(&self, operation: Operation<'_>) -> Result<Option<Value>> {
        Ok(Some(match operation {
            Operation::Call(arguments) => format!("call of {}", arguments.len()).into(),
            Operation::Binary(operator, other) => format!("echo {operator} {}", other.to_json()).into(),
            Operation::Reflected(operator, other) => format!("{} {operator} echo", other.to_json()).into(),
            Operation::Unary(operator) => format!("{operator}echo").into(),
            Operation::Slice([start, stop, _]) => format!("{} to {}", start.to_json(), stop.to_json()).into(),
            Operation::Truth => false.into(),
            Operation::Length => 2.into(),
            Operation::Text => "text".into(),
            _ => "<echo>".into(),
        }))
    }
}

/// Supports nothing.
struct Stone;

impl Object for Stone {
    fn type_name(&self) -> &str {
        "Stone"
    }
}

fn host(output: &Log) -> Engine {
    let mut engine = engine(Language::Pyi, output);
    engine.value("echo", Value::object(Echo)).value("stone", Value::object(Stone));
    engine.function("double", |number: i64| 2 * number);
    engine
}

#[test]
fn an_object_is_asked_for_every_operation() {
    let output = Log::default();
    let engine = host(&output);
    for (expression, expected) in [
        ("echo.level", "field level"),
        ("echo.upper()", "method upper of 0"),
        ("echo.upper(1, 2)", "method upper of 2"),
        ("echo.open(1)", "method open of 1"),
        ("echo(1, 2)", "call of 2"),
        ("echo[3]", "item 3"),
        ("echo[1:]", "1 to null"),
        ("echo // 2", "echo // 2"),
        ("'a' * echo", "\"a\" * echo"),
        ("1 < echo", "1 < echo"),
        ("~echo", "~echo"),
        ("1 in echo", "True"),
        ("bool(echo), bool(stone), len(echo)", "(False, True, 2)"),
        ("'%s %r' % (echo, echo)", "text <echo>"),
        ("f'{echo} {echo:>5}'", "text method __format__ of 1"),
        ("list(echo), [stone]", "(['item 0', 'item 1'], [<Stone object>])"),
        ("stone == stone, stone == 1, stone is stone", "(True, False, True)"),
        ("map(double, [1, 2])", "[2, 4]"),
    ] {
        engine.eval::<()>(Language::Pyi, &format!("print str(({expression}))")).unwrap();
        assert_eq!(output.take().trim_end(), expected, "{expression}");
    }
}

#[test]
fn what_an_object_lacks_is_pythons_error() {
    let engine = host(&Log::default());
    for (expression, kind, message) in [
        ("stone.level", ErrorKind::Attribute, "'Stone' object has no attribute 'level'"),
        ("stone.upper()", ErrorKind::Attribute, "'Stone' object has no attribute 'upper'"),
        ("stone()", ErrorKind::Type, "'Stone' object is not callable"),
        ("stone[0]", ErrorKind::Type, "'Stone' object is not subscriptable"),
        ("stone[:1]", ErrorKind::Type, "'Stone' object is not subscriptable"),
        ("1 + stone", ErrorKind::Type, "unsupported operand type(s) for +: 'int' and 'Stone'"),
        ("stone < 1", ErrorKind::Type, "'<' not supported between instances of 'Stone' and 'int'"),
        ("-stone", ErrorKind::Type, "bad operand type for unary -: 'Stone'"),
        ("float(stone)", ErrorKind::Type, "float() argument must be a string or a real number, not 'Stone'"),
    ] {
        let error = engine.eval::<Value>(Language::Sel, expression).unwrap_err();
        assert_eq!((error.kind(), error.message()), (kind, message));
    }
}

#[test]
fn an_object_may_list_its_items() {
    struct Pins;

    impl Object for Pins {
        fn call_method(&self, name: &str, _: &[Value]) -> Result<Option<Value>> {
            Ok((name == "__iter__").then(|| vec!["in", "out"].into()))
        }
    }

    let mut engine = Engine::new();
    engine.value("pins", Value::object(Pins));
    assert_eq!(engine.eval::<String>(Language::Sel, "'/'.join(pins)").unwrap(), "in/out");
}

#[test]
fn a_stream_of_small_garbage_does_not_grow_the_heap() {
    let mut context = Engine::new().context();
    for number in 0..200_000 {
        context.set("latest", vec![number]).unwrap();
        assert!(context.memory() < 1 << 20, "{} bytes after {number} lists", context.memory());
    }
}
