//! The library of a live script: sel's rules for the VM's own values, and a request to the host for the rest.

use pentad_stdlib::python::SEL;
use pentad_vm::{
    BinaryOperator, Dialect, ErrorKind, Fault, Field, Kind, Library, Module, Native, Request, Result, Runtime, Value,
};

// A host function's number is one of these plus an index. A call is the shortest way from an instruction to the host.
/// Reads the variable of that index.
pub const READ: u32 = 0;
/// Applies the function of that index to the arguments.
pub const APPLY: u32 = 1 << 30;
/// Finds the function that the argument names.
pub const FIND: u32 = 2 << 30;
/// Reads the attribute that the argument names, of the object of that index.
pub const ATTRIBUTE: u32 = 3 << 30;
/// The bits of the index.
pub const INDEX: u32 = APPLY - 1;

pub static LIBRARY: Library = Library {
    dialect: Dialect::Python,
    binary,
    unary: |runtime, operator, operand| match is_own(operand) {
        true => (SEL.unary)(runtime, operator, operand),
        false => ask(runtime, operand, Request::Unary(operator)),
    },
    truth: |runtime, value| match is_own(value) {
        true => (SEL.truth)(runtime, value),
        false => ask(runtime, value, Request::Truth).map(|truth| truth == Value::bool(true)),
    },
    get_field,
    call: |runtime, callee, arguments| ask(runtime, callee, Request::Call(arguments)),
    unknown_name: |runtime, _, name| {
        let name = runtime.heap.new_text(name)?;
        runtime.call_host(FIND, &[name])
    },
    modules: &[Module {
        name: "expressions",
        natives: &[Native::new("@slice", "value, start, stop, step", "A slice.", |runtime, arguments| {
            ask(runtime, arguments[0], Request::Slice([arguments[1], arguments[2], arguments[3]]))
        })],
    }],
    ..Library::EMPTY
};

/// Whether a value is the VM's own, and not the number of one of the host's objects.
#[inline]
fn is_own(value: Value) -> bool {
    !matches!(value.kind(), Kind::Builtin(_))
}

fn get_field(runtime: &mut Runtime<'_>, field: Field) -> Result<Value> {
    match field.object.kind() {
        Kind::Builtin(place) => runtime.call_host(ATTRIBUTE | place, core::slice::from_ref(&field.name)),
        _ => ask(runtime, field.object, Request::Field(field.name)),
    }
}

fn binary(runtime: &mut Runtime<'_>, operator: BinaryOperator, left: Value, right: Value) -> Result<Value> {
    if is_own(left) && is_own(right) {
        (SEL.binary)(runtime, operator, left, right)
    } else {
        ask(runtime, left, Request::Binary(operator, right))
    }
}

#[inline]
fn ask(runtime: &mut Runtime<'_>, object: Value, request: Request<'_>) -> Result<Value> {
    runtime.request(object, request)?.ok_or_else(unsupported)
}

#[cold]
pub fn unsupported() -> Fault {
    Fault::new(ErrorKind::Type, "the host's objects cannot do this")
}
