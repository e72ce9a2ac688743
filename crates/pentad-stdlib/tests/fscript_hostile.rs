//! fscript's library on input that it was not meant for: it may refuse, but only softly or at a limit.

#![cfg(feature = "fscript-modules")]

use pentad_stdlib::fscript::{CLASSIC, CURRENT};
use pentad_vm::{
    BinaryOperator, ErrorKind, Fault, Field, Host, IntegerType, Library, Limits, Result, Runtime, State, UnaryOperator,
    Value,
};

const LIMITS: Limits = Limits { memory: 1 << 20, ..Limits::DEFAULT };

/// A host that has every warning built.
struct Listener;

impl Host for Listener {
    fn wants_warnings(&self) -> bool {
        true
    }

    fn warn(&self, _: &Runtime<'_>, warning: Fault) -> Result<()> {
        assert!(!warning.message.is_empty() && !warning.is_fatal());
        Ok(())
    }
}

/// A seeded xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn call(runtime: &mut Runtime<'_>, name: &str, arguments: &[Value]) -> Result<Value> {
    (CURRENT.native(name.as_bytes()).unwrap().run)(runtime, arguments)
}

/// Values of every kind, at the edges of their ranges.
fn samples(runtime: &mut Runtime<'_>) -> Result<Vec<Value>> {
    let mut values = vec![Value::NONE, Value::UNSET, Value::bool(true), Value::builtin(1), Value::single(0.5)];
    values.extend([0, 1, 2, -1, 64, i32::MIN.into(), i64::MIN, i64::MAX].map(Value::int));
    values.extend([f64::NAN, f64::INFINITY, -1e300, 2.5].map(Value::float));
    values.extend([Value::sized(IntegerType::U64, -1), Value::sized(IntegerType::I8, -128)]);
    values.extend(Value::version([1, 2, 3, 4]));
    let texts: [&[u8]; 14] = [
        b"",
        b".",
        b"[0]",
        b"[size].[0]",
        b"a.b.#name",
        b"year",
        b"u8",
        b"-;-1-",
        b"%#-0+ 999.999hhd%#.0g",
        b"\x80\xff\xe6",
        b"0x1p99999999999999999999",
        b"-99999999999999999999999",
        b"global.$.",
        br#"{"a":{"b":[1]}}"#,
    ];
    for text in texts {
        values.push(runtime.heap.new_text(text)?);
    }
    let (json, heap) = (values[values.len() - 1], &mut runtime.heap);
    let (binary, cycle) = (heap.new_bytes(b"abc\0d")?, heap.new_map()?);
    heap.map_insert(cycle, Value::int(1), cycle)?;
    values.extend([binary, cycle, heap.new_integer(&[0x80; 200])?, heap.new_foreign(std::sync::Arc::new(()))?]);
    values.extend([heap.new_tuple(values.clone())?, heap.new_list(values.clone())?, heap.new_list(Vec::new())?]);
    for (name, arguments) in [
        ("json_load", &[json][..]),
        ("value_get_binary_data", &[binary]),
        ("wbuffer_create", &[]),
        ("wbuffer_attach", &[binary]),
        ("rbuffer_create", &[binary]),
        ("typed_array_create", &[json, Value::int(1)]),
        ("date_time_create", &[]),
    ] {
        values.push(call(runtime, name, arguments)?);
    }
    Ok(values)
}

/// Has `work` use the library with each sample first and random others after it.
fn exercise(library: &'static Library, name: &str, work: impl Fn(&mut Runtime<'_>, &[Value]) -> Result<Value>) {
    let (mut state, mut random) = (State::new(LIMITS), Random(1));
    let values = samples(&mut Runtime::new(&mut state, &Listener, &CURRENT)).unwrap();
    let mut runtime = Runtime::new(&mut state, &Listener, library);
    for (&first, &second) in values.iter().flat_map(|first| values.iter().map(move |second| (first, second))) {
        let arguments = [first, second, random.pick(&values), random.pick(&values)];
        if let Err(fault) = work(&mut runtime, &arguments) {
            let is_allowed = matches!(fault.kind, ErrorKind::Limit(_) | ErrorKind::ZeroDivision | ErrorKind::Assertion);
            assert!(is_allowed, "`{name}` on {arguments:?}: {}", fault.message);
        }
    }
}

#[test]
fn every_function_takes_every_value() {
    for library in [&CLASSIC, &CURRENT] {
        for native in library.natives() {
            for count in (0..=4).filter(|&count| native.accepts(count)) {
                exercise(library, native.name, |runtime, arguments| (native.run)(runtime, &arguments[..count]));
            }
        }
    }
}

#[test]
fn every_operator_takes_every_value() {
    for library in [&CLASSIC, &CURRENT] {
        for operator in (0..).map_while(BinaryOperator::from_byte) {
            exercise(library, operator.spelling(), |runtime, it| (library.binary)(runtime, operator, it[0], it[1]));
        }
        for operator in (0..).map_while(UnaryOperator::from_byte) {
            exercise(library, operator.spelling(), |runtime, it| (library.unary)(runtime, operator, it[0]));
        }
        exercise(library, "a call", |runtime, it| (library.call)(runtime, it[0], &it[1..]));
    }
    exercise(&CURRENT, "a field", |runtime, it| {
        let field = Field { object: it[0], name: it[1], path: it[2] };
        (CURRENT.set_field)(runtime, field, it[3]).and_then(|()| (CURRENT.get_field)(runtime, field))
    });
}

/// Loads `input`, and gives what saving the document makes of it, if it is one.
fn resave(format: &str, input: &[u8]) -> Option<Vec<u8>> {
    let mut state = State::new(LIMITS);
    let mut runtime = Runtime::new(&mut state, &Listener, &CURRENT);
    let input = runtime.heap.new_bytes(input).unwrap();
    let saved = call(&mut runtime, &format!("{format}_load"), &[input])
        .and_then(|document| call(&mut runtime, &format!("{format}_save"), &[document]));
    match saved {
        Ok(saved) => runtime.heap.bytes(saved).map(<[u8]>::to_vec),
        Err(fault) if matches!(fault.kind, ErrorKind::Limit(_)) => None,
        Err(fault) => panic!("{}", fault.message),
    }
}

#[test]
fn damaged_documents_are_refused_or_survive_a_round_trip() {
    let json = br#"{"a":[1,-2.5e3,true,null,{"\u00b0\ud83d\ude42":"x\n"}],"b":{},"c":12345678901}"#;
    let universal = b"{i\x01a[$U#i\x02\x01\x02U\x01b{#i\x01i\x01kHi\x031.5i\x01c[ZNd\x3f\x80\0\0CxSI\0\x01y[$T#i\x02]}";
    for (format, valid) in [("json", &json[..]), ("ubjson", &universal[..])] {
        assert!(resave(format, valid).is_some());
        for length in 0..valid.len() {
            assert_eq!(resave(format, &valid[..length]), None, "{format} cut to {length} bytes");
        }
        let (mut random, mut accepted) = (Random(2), 0);
        for _ in 0..5000 {
            let mut damaged = valid.to_vec();
            for _ in 0..=random.below(3) {
                let byte = if random.below(2) == 0 { random.pick(valid) } else { random.below(256) as u8 };
                damaged[random.below(valid.len())] = byte;
            }
            // JSON rounds its floats once, so only the second save must be stable.
            if let Some(saved) = resave(format, &damaged).map(|first| resave(format, &first).unwrap()) {
                assert_eq!(resave(format, &saved).as_ref(), Some(&saved), "{format}: {}", damaged.escape_ascii());
                accepted += 1;
            }
        }
        assert!((100..4900).contains(&accepted), "{format}: {accepted} accepted");
    }
}
