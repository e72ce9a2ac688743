//! Python's view of a value's type, and the two kinds of object that this library adds: ranges and functions.

use alloc::string::String;
use pentad_vm::{Heap, Kind, Native, Object, Request, Result, Runtime, Value};

/// A type. As a value it is the [`Kind::Builtin`] of the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    None,
    Bool,
    Int,
    Float,
    Str,
    Bytes,
    List,
    Tuple,
    Dict,
    Range,
    Class,
    Function,
    Version,
    /// An object of the host or of another language.
    Object,
}

const TYPES: [(Type, &str); 14] = [
    (Type::None, "NoneType"),
    (Type::Bool, "bool"),
    (Type::Int, "int"),
    (Type::Float, "float"),
    (Type::Str, "str"),
    (Type::Bytes, "bytes"),
    (Type::List, "list"),
    (Type::Tuple, "tuple"),
    (Type::Dict, "dict"),
    (Type::Range, "range"),
    (Type::Class, "type"),
    (Type::Function, "builtin_function_or_method"),
    (Type::Version, "version"),
    (Type::Object, "object"),
];

impl Type {
    #[inline]
    pub fn of(heap: &Heap, value: Value) -> Self {
        match value.kind() {
            Kind::None | Kind::Unset => Self::None,
            Kind::Bool(_) => Self::Bool,
            Kind::Int(_) | Kind::Unsigned(_) | Kind::Big => Self::Int,
            Kind::Float(_) => Self::Float,
            Kind::Text => Self::Str,
            Kind::Bytes => Self::Bytes,
            Kind::List => Self::List,
            Kind::Tuple => Self::Tuple,
            Kind::Map => Self::Dict,
            Kind::Version(_) => Self::Version,
            Kind::Builtin(_) if Self::from_value(value).is_some() => Self::Class,
            Kind::Builtin(_) | Kind::Function(_) => Self::Function,
            Kind::Object if heap.object::<Range>(value).is_some() => Self::Range,
            Kind::Object if heap.object::<Function>(value).is_some() => Self::Function,
            Kind::Object | Kind::Foreign => Self::Object,
        }
    }

    /// The type that a value is, as opposed to the one that it has.
    pub fn from_value(value: Value) -> Option<Self> {
        let Kind::Builtin(number) = value.kind() else { return None };
        TYPES.get(number as usize).map(|entry| entry.0)
    }

    pub fn named(name: &[u8]) -> Option<Self> {
        TYPES.iter().find(|entry| entry.1.as_bytes() == name).map(|entry| entry.0)
    }

    pub fn value(self) -> Value {
        Value::builtin(self as u32)
    }

    pub fn name(self) -> &'static str {
        TYPES[self as usize].1
    }

    pub fn includes(self, other: Self) -> bool {
        self == other || (self, other) == (Self::Int, Self::Bool)
    }
}

/// What messages call the type of a value.
pub(super) fn type_name(heap: &Heap, value: Value) -> &'static str {
    heap.any_object(value).map_or_else(|| Type::of(heap, value).name(), Object::type_name)
}

/// Like [`type_name`], but lets an object of the host name its own type.
pub(super) fn full_type_name(runtime: &mut Runtime<'_>, value: Value) -> Result<String> {
    let answer = ask(runtime, value, Request::TypeName)?.unwrap_or(Value::NONE);
    Ok(runtime.heap.text(&answer).map_or_else(|| type_name(&runtime.heap, value).into(), lossy))
}

pub(super) fn lossy(text: &[u8]) -> String {
    String::from_utf8_lossy(text).into_owned()
}

/// The answer of a host's object. Any other value has none.
#[inline]
pub(super) fn ask(runtime: &mut Runtime<'_>, value: Value, request: Request<'_>) -> Result<Option<Value>> {
    if matches!(value.kind(), Kind::Foreign) { runtime.request(value, request) } else { Ok(None) }
}

/// Calls a special method, such as `__float__`, of a host's object that has it.
pub(super) fn ask_method(
    runtime: &mut Runtime<'_>,
    value: Value,
    name: &str,
    arguments: &[Value],
) -> Result<Option<Value>> {
    let name = runtime.heap.new_text(name)?;
    ask(runtime, value, Request::Method(name, arguments))
}

/// What `range` gives. Its parts lie within [`Range::BOUND`], and `step` is not zero.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub start: i128,
    pub stop: i128,
    pub step: i128,
}

impl Range {
    /// Leaves room to add and subtract the parts without overflow.
    pub const BOUND: u128 = 1 << 124;

    pub fn length(&self) -> i128 {
        let distance = (self.stop - self.start) * self.step.signum();
        if distance > 0 { (distance - 1) / self.step.abs() + 1 } else { 0 }
    }

    pub fn contains(&self, number: i128) -> bool {
        let is_between = if self.step > 0 {
            self.start <= number && number < self.stop
        } else {
            self.stop < number && number <= self.start
        };
        is_between && (number - self.start) % self.step == 0
    }

    pub fn has_same_items(&self, other: &Self) -> bool {
        let length = self.length();
        length == other.length() && (length < 1 || self.start == other.start) && (length < 2 || self.step == other.step)
    }
}

impl Object for Range {
    fn type_name(&self) -> &'static str {
        Type::Range.name()
    }
}

/// A builtin or a method that is used as a value.
#[derive(Clone, Copy)]
pub(super) struct Function {
    pub native: &'static Native,
    pub binding: Binding,
}

/// Where a [`Function`] gets its receiver.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binding {
    /// It has none, as `len`.
    Free,
    /// It brings its own, as `name.upper`.
    Bound(Value),
    /// From its first argument, which has this type, as `str.upper`.
    Unbound(Type),
}

impl Function {
    /// The name without `math.` or a method's dot.
    pub fn name(&self) -> &'static str {
        self.native.name.rsplit('.').next().unwrap_or_default()
    }
}

impl Object for Function {
    fn type_name(&self) -> &'static str {
        Type::Function.name()
    }

    fn values(&self) -> &[Value] {
        match &self.binding {
            Binding::Bound(receiver) => core::slice::from_ref(receiver),
            _ => &[],
        }
    }
}
