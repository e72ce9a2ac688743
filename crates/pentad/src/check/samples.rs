//! Finds types that cannot work by trying the library's own operations on sample values, so no rule is written twice.

use crate::value::{ToValue, Type, Value, Version, type_of};
use alloc::{vec, vec::Vec};
use pentad_compiler::{Strict, ir::Constant};
use pentad_vm::{self as vm, ErrorKind, Fault, Library, Limits, Result, Runtime, State};

/// An operation that needs more than this is left unjudged.
const BUDGET: Limits = Limits { steps: 2_000, memory: 64 << 10, integer_bits: 256, ..Limits::DEFAULT };

/// What is known of a value before the run.
#[derive(Clone, Copy)]
pub enum Known<'a> {
    Constant(&'a Constant),
    Typed(Type),
}

pub const ANY: Known<'static> = Known::Typed(Type::Any);

impl Known<'_> {
    pub fn type_of(self) -> Type {
        match self {
            Self::Typed(known) => known,
            Self::Constant(Constant::Scalar(value)) => type_of(*value).0,
            Self::Constant(Constant::Text(_)) => Type::Text,
            Self::Constant(Constant::Bytes(_)) => Type::Bytes,
            Self::Constant(Constant::Integer(_)) => Type::Int,
        }
    }

    /// What is known of a value that is this or the other.
    pub fn or(self, other: Self) -> Self {
        if self.type_of() == other.type_of() { Self::Typed(self.type_of()) } else { ANY }
    }

    fn sample(self, heap: &mut vm::Heap, list_is_tuple: bool) -> Result<vm::Value> {
        let sample = match (self, self.type_of()) {
            (Self::Constant(Constant::Scalar(value)), _) => return Ok(*value),
            (Self::Constant(Constant::Text(text)), _) => return heap.new_text(text),
            (Self::Constant(Constant::Bytes(bytes)), _) => return heap.new_bytes(bytes),
            (_, Type::Any) => Value::None,
            (_, Type::Bool) => Value::Bool(true),
            (_, Type::Int) => Value::Int(1),
            (_, Type::Float) => Value::Float(1.0),
            (_, Type::Text) => Value::from("1"),
            (_, Type::Bytes) => Value::Bytes(vec![b'1']),
            (_, Type::List) if list_is_tuple => Value::Tuple(Vec::new()),
            (_, Type::List) => Value::List(Vec::new()),
            (_, Type::Map) => Value::Map(Vec::new()),
            (_, Type::Version) => Value::Version(Version::new(1, 0, 0, 0)),
        };
        sample.store(heap)
    }
}

pub type Operation<'a> = &'a dyn Fn(&mut Runtime<'_>, &[vm::Value]) -> Result<vm::Value>;

/// The type that an operation gives for samples of its operands, or its error. With an operand of any type, any type.
pub fn apply(library: &'static Library, operands: &[Known<'_>], operation: Operation<'_>) -> Result<Type> {
    if operands.iter().any(|operand| matches!(operand, Known::Typed(Type::Any))) {
        return Ok(Type::Any);
    }
    let attempt = |list_is_tuple| {
        let mut state = State::new(BUDGET);
        let samples = operands.iter().map(|operand| operand.sample(&mut state.heap, list_is_tuple));
        let samples = samples.collect::<Result<Vec<_>>>()?;
        operation(&mut Runtime::new(&mut state, &Strict, library), &samples).map(|result| type_of(result).0)
    };
    attempt(false).or_else(|fault| match attempt(true) {
        Err(again) if again.kind == fault.kind => Err(fault),
        other => other,
    })
}

/// Whether an error comes from the types, and not from the values that the samples happen to have.
pub fn is_about_types(fault: &Fault) -> bool {
    matches!(fault.kind, ErrorKind::Type | ErrorKind::Arguments)
}

/// The type that a function of a library gives whatever its arguments are.
pub fn result_of(function: &str) -> Type {
    match function {
        "bool" | ".startswith" | ".endswith" => Type::Bool,
        "int" | "len" | "ord" | ".count" | ".find" => Type::Int,
        "float" => Type::Float,
        "str" | "repr" | "chr" | "@join" | "@format" => Type::Text,
        "@list" | "@tuple" | ".split" => Type::List,
        "@dict" => Type::Map,
        _ => Type::Any,
    }
}
