//! Gives every Python operator and native awkward values, of every kind, under tight limits. None may panic or hang.

#![cfg(feature = "python")]

use pentad_stdlib::python::{PYI, write_repr};
use pentad_vm::{BinaryOperator, Heap, Host, IntegerType, Limits, Result, Runtime, State, UnaryOperator, Value};
use std::sync::Arc;

struct Nothing;

impl Host for Nothing {}

fn awkward_values(heap: &mut Heap) -> Result<Vec<Value>> {
    let mut values = vec![Value::NONE, Value::UNSET, Value::bool(true), Value::sized(IntegerType::U64, -1)];
    values.extend([0, -1, 3, 0xd800, i64::MAX, i64::MIN].map(Value::int));
    values.extend([-0.0, 2.5, 5e-324, f64::MAX, f64::NEG_INFINITY, f64::NAN].map(Value::float));
    values.extend([Value::builtin(2), Value::builtin(5), Value::builtin(u32::MAX), Value::function(0)]);
    values.extend(Value::version([1, 2, 3, 4]));
    for bytes in [&i128::MIN.to_le_bytes()[..], &[0x7f; 200], &[0x80; 17]] {
        values.push(heap.new_integer(bytes)?);
    }
    let texts: [&[u8]; 10] = [
        b"",
        b"\x80\x80a\xff \xe2\x82",
        "é Σ\t,ǆ".as_bytes(),
        b"-0x_1f",
        b"%*.*f%(",
        b"{0[0]:{1}.{2}}{",
        b"099999999999999999999,",
        b"#.99999999999999999999",
        b"little",
        b"7",
    ];
    for text in texts {
        values.push(heap.new_text(text)?);
    }
    let (list, map) = (heap.new_list(Vec::new())?, heap.new_map()?);
    heap.edit_list(list, 2)?.extend([list, map]);
    heap.map_insert(map, Value::int(0), map)?;
    let tuple = heap.new_tuple(vec![Value::int(i64::MIN), Value::int(i64::MAX), Value::float(0.5)])?;
    values.extend([
        list,
        map,
        tuple,
        heap.new_bytes(b"\xff a")?,
        heap.new_bytes(b"1")?,
        heap.new_foreign(Arc::new(()))?,
    ]);
    values.push(heap.new_list(vec![Value::float(f64::NAN), Value::int(1), Value::bool(false)])?);
    Ok(values)
}

/// Runs an operation in a new context, on the values that `choices` picks, and prints its result.
fn attempt(choices: &[usize], operation: impl Fn(&mut Runtime<'_>, &[Value]) -> Result<Value>) -> bool {
    let mut state = State::new(Limits { memory: 1 << 16, steps: 2000, integer_bits: 4096, ..Limits::DEFAULT });
    let runtime = &mut Runtime::new(&mut state, &Nothing, &PYI);
    let mut values = awkward_values(&mut runtime.heap).unwrap();
    values.push((PYI.native(b"range").unwrap().run)(runtime, &[i64::MAX, i64::MIN, -1].map(Value::int)).unwrap());
    let arguments: Vec<_> = choices.iter().map(|choice| values[choice % values.len()]).collect();
    let mut text = runtime.heap.buffer();
    operation(runtime, &arguments).and_then(|value| write_repr(runtime, &mut text, value)).is_ok()
}

/// Seeded choices of `count` values.
fn choices(count: usize, rounds: usize) -> impl Iterator<Item = Vec<usize>> {
    let mut state = 1_u64;
    let mut next = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as usize
    };
    (0..rounds).map(move |_| (0..count).map(|_| next()).collect())
}

#[test]
fn no_operands_break_an_operator() {
    for operator in (0..).map_while(BinaryOperator::from_byte) {
        let apply = |runtime: &mut Runtime<'_>, values: &[Value]| (PYI.binary)(runtime, operator, values[0], values[1]);
        let successes = choices(2, 2000).filter(|choices| attempt(choices, apply)).count();
        assert_eq!(successes > 0, !matches!(operator, BinaryOperator::And | BinaryOperator::Or), "{operator:?}");
    }
    for operator in (0..).map_while(UnaryOperator::from_byte) {
        let apply = |runtime: &mut Runtime<'_>, values: &[Value]| (PYI.unary)(runtime, operator, values[0]);
        assert_ne!(choices(1, 200).filter(|choices| attempt(choices, apply)).count(), 0, "{operator:?}");
    }
}

#[test]
fn no_arguments_break_a_native() {
    let always_failing = PYI.natives().filter(|native| {
        let counts = (0..=4).filter(|&count| native.accepts(count));
        let attempts = counts.flat_map(|count| choices(count, [1, 150, 800, 400, 400][count]));
        attempts.filter(|choices| attempt(choices, native.run)).count() == 0
    });
    // The values reach the body of nearly every native. The others want what they lack, or hardly ever draw together.
    let names: Vec<_> = always_failing.map(|native| native.name).collect();
    assert!(names.len() <= 8, "{names:?}");
}
