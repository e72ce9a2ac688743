//! Rust types as arguments, results and variables. Scalars and text go straight to and from the heap.

use super::{
    Type, Value, Version,
    transfer::{Loader, as_utf8, store, text_or_bytes},
};
use alloc::{string::String, vec::Vec};
use pentad_vm::{self as vm, ErrorKind, Fault, Heap, IntegerType, Kind, Result, Runtime};

/// A Rust type that a script can be given: `()`, bools, numbers, strings, [`Version`], [`Value`], and options, slices
/// and vectors of those. Other types go by way of [`Value`]; the trait is not for hosts to implement.
pub trait ToValue {
    #[doc(hidden)]
    const TYPE: Type;

    #[doc(hidden)]
    fn store(&self, heap: &mut Heap) -> Result<vm::Value>;

    /// The value, if making it needs no heap.
    #[doc(hidden)]
    fn immediate(&self) -> Option<vm::Value> {
        None
    }
}

/// A Rust type that can be taken from a script: `()`, which takes and ignores anything, bools, numbers, `String`,
/// [`Version`], [`Value`], and options and vectors of those. The trait is not for hosts to implement.
///
/// An integer is accepted as a float, and a whole float as an integer, since fscript's `*` and `/` always give floats.
pub trait FromValue: Sized {
    #[doc(hidden)]
    const TYPE: Type;

    /// Whether an argument of this type may be left out.
    #[doc(hidden)]
    const IS_OPTIONAL: bool = false;

    #[doc(hidden)]
    fn load(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<Self>;

    /// The result, if taking it needs no heap.
    #[doc(hidden)]
    fn from_immediate(_value: vm::Value) -> Option<Self> {
        None
    }

    /// The result, if it can be made straight from a template's output.
    #[doc(hidden)]
    fn from_output(_text: &[u8]) -> Option<Self> {
        None
    }
}

/// Reads a variable that is stored in the context.
pub(crate) fn load_variable<T: FromValue>(runtime: &mut Runtime<'_>, name: &str) -> Result<Option<T>> {
    let value = runtime.variables.find(&runtime.heap, name.as_bytes())?.map(|slot| runtime.variables.get(slot));
    value.filter(|value| !value.is_unset()).map(|value| T::load(runtime, value)).transpose()
}

/// The type of a script's value, and what to call it.
pub(crate) fn type_of(value: vm::Value) -> (Type, &'static str) {
    let known = match value.kind() {
        Kind::Bool(_) => Type::Bool,
        Kind::Int(_) | Kind::Unsigned(_) | Kind::Big => Type::Int,
        Kind::Float(_) => Type::Float,
        Kind::Text => Type::Text,
        Kind::Bytes => Type::Bytes,
        Kind::List | Kind::Tuple => Type::List,
        Kind::Map => Type::Map,
        Kind::Version(_) => Type::Version,
        Kind::None | Kind::Unset => return (Type::Any, "no value"),
        Kind::Builtin(_) | Kind::Function(_) => return (Type::Any, "a function"),
        Kind::Object | Kind::Foreign => return (Type::Any, "an object"),
    };
    (known, known.name())
}

#[cold]
fn mismatch(expected: Type, value: vm::Value) -> Fault {
    match type_of(value) {
        (found, _) if found == expected => {
            Fault::new(ErrorKind::Value, ["this ", found.name(), " is out of range"].concat())
        }
        (_, found) => Fault::new(ErrorKind::Type, ["expected ", expected.name(), ", found ", found].concat()),
    }
}

/// Implements both traits for types that never need the heap.
macro_rules! scalar {
    ($($rust:ty),* => $script:ident, $to:expr, $from:expr) => {$(
        impl ToValue for $rust {
            const TYPE: Type = Type::$script;

            fn store(&self, _: &mut Heap) -> Result<vm::Value> {
                self.immediate().ok_or_else(|| Fault::new(ErrorKind::Value, "this value is out of range"))
            }

            #[inline]
            fn immediate(&self) -> Option<vm::Value> {
                let convert: fn($rust) -> Option<vm::Value> = $to;
                convert(*self)
            }
        }

        impl FromValue for $rust {
            const TYPE: Type = Type::$script;

            fn load(_: &mut Runtime<'_>, value: vm::Value) -> Result<Self> {
                Self::from_immediate(value).ok_or_else(|| mismatch(Type::$script, value))
            }

            #[inline]
            fn from_immediate(value: vm::Value) -> Option<Self> {
                let convert: fn(Kind) -> Option<$rust> = $from;
                convert(value.kind())
            }
        }
    )*};
}

#[inline]
fn from_integer(number: i128) -> Option<vm::Value> {
    Some(i64::try_from(number).map_or(vm::Value::sized(IntegerType::U64, number as i64), vm::Value::int))
}

#[inline]
fn to_integer(kind: Kind) -> Option<i128> {
    match kind {
        Kind::Int(number) => Some(number.into()),
        Kind::Unsigned(number) => Some(number.into()),
        Kind::Float(number) => Some(number as i64)
            .filter(|&whole| vm::compare_int_with_float(whole, number).is_some_and(|order| order.is_eq()))
            .map(i128::from),
        _ => None,
    }
}

#[inline]
fn to_float(kind: Kind) -> Option<f64> {
    match kind {
        Kind::Float(number) => Some(number),
        Kind::Int(number) => Some(number as f64),
        Kind::Unsigned(number) => Some(number as f64),
        _ => None,
    }
}

scalar!(() => Any, |()| Some(vm::Value::NONE), |_| Some(()));
scalar!(bool => Bool, |truth| Some(vm::Value::bool(truth)), |kind| if let Kind::Bool(truth) = kind { Some(truth) } else { None });
scalar!(i8, u8, i16, u16, i32, u32, i64, u64, isize, usize => Int, |number| from_integer(number as i128), |kind| to_integer(kind)?.try_into().ok());
scalar!(f64 => Float, |number| Some(vm::Value::float(number)), to_float);
scalar!(f32 => Float, |number| Some(vm::Value::float(number.into())), |kind| to_float(kind).map(|number| number as f32));
scalar!(Version => Version, |Version(parts)| vm::Value::version(parts), |kind| if let Kind::Version(parts) = kind { Some(Version(parts)) } else { None });

macro_rules! text {
    ($($rust:ty),*) => {$(
        impl ToValue for $rust {
            const TYPE: Type = Type::Text;

            fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
                heap.new_text(self)
            }

            #[inline]
            fn immediate(&self) -> Option<vm::Value> {
                vm::Value::short_text(self.as_bytes())
            }
        }
    )*};
}

text!(str, String);

/// Text that need not be UTF-8, as C hosts of fscript and templates have.
#[derive(Clone, Copy, Debug)]
pub struct RawText<'a>(pub &'a [u8]);

impl ToValue for RawText<'_> {
    const TYPE: Type = Type::Text;

    fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
        heap.new_text(self.0)
    }
}

impl FromValue for String {
    const TYPE: Type = Type::Text;

    fn load(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<Self> {
        let text = runtime.heap.text(&value).ok_or_else(|| mismatch(Type::Text, value))?;
        runtime.heap.charge_bytes(text.len())?;
        Self::from_output(text).ok_or_else(|| Fault::new(ErrorKind::Value, "this text is not UTF-8"))
    }

    fn from_output(text: &[u8]) -> Option<Self> {
        as_utf8(text).map(Self::from)
    }
}

impl ToValue for Value {
    const TYPE: Type = Type::Any;

    fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
        store(heap, self, 0)
    }

    #[inline]
    fn immediate(&self) -> Option<vm::Value> {
        match self {
            Self::Bool(truth) => truth.immediate(),
            Self::Int(number) => number.immediate(),
            Self::Float(number) => number.immediate(),
            Self::Text(text) => text.immediate(),
            _ => None,
        }
    }
}

impl FromValue for Value {
    const TYPE: Type = Type::Any;

    fn load(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<Self> {
        Loader::new(runtime).load(value, 0)
    }

    #[inline]
    fn from_immediate(value: vm::Value) -> Option<Self> {
        match value.kind() {
            Kind::None => Some(Self::None),
            Kind::Bool(truth) => Some(Self::Bool(truth)),
            Kind::Int(number) => Some(Self::Int(number)),
            Kind::Float(number) => Some(Self::Float(number)),
            _ => None,
        }
    }

    fn from_output(text: &[u8]) -> Option<Self> {
        Some(text_or_bytes(text))
    }
}

impl<T: ToValue + ?Sized> ToValue for &T {
    const TYPE: Type = T::TYPE;

    fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
        (**self).store(heap)
    }

    #[inline]
    fn immediate(&self) -> Option<vm::Value> {
        (**self).immediate()
    }
}

impl<T: ToValue> ToValue for Option<T> {
    const TYPE: Type = Type::Any;

    fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
        self.as_ref().map_or(Ok(vm::Value::NONE), |value| value.store(heap))
    }
}

impl<T: FromValue> FromValue for Option<T> {
    const TYPE: Type = T::TYPE;
    const IS_OPTIONAL: bool = true;

    fn load(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<Self> {
        (value != vm::Value::NONE).then(|| T::load(runtime, value)).transpose()
    }
}

impl<T: ToValue> ToValue for [T] {
    const TYPE: Type = Type::List;

    fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
        let mut items = heap.items_with_capacity(self.len())?;
        for item in self {
            items.push(item.store(heap)?);
        }
        heap.new_list(items)
    }
}

impl<T: ToValue> ToValue for Vec<T> {
    const TYPE: Type = Type::List;

    fn store(&self, heap: &mut Heap) -> Result<vm::Value> {
        self.as_slice().store(heap)
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    const TYPE: Type = Type::List;

    fn load(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<Self> {
        let items = runtime.heap.items(value).ok_or_else(|| mismatch(Type::List, value))?.to_vec();
        // Items that share one large value would each copy it, so the whole is measured first.
        if items.iter().any(|item| item.is_handle()) {
            Loader::new(runtime).load(value, 0)?;
        }
        runtime.heap.charge(items.len())?;
        items.into_iter().map(|item| T::load(runtime, item)).collect()
    }
}

/// Any value as Python's `repr` shows it, cycles included.
#[cfg(any(feature = "sel", feature = "pyi"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repr(pub String);

#[cfg(any(feature = "sel", feature = "pyi"))]
impl FromValue for Repr {
    const TYPE: Type = Type::Any;

    fn load(runtime: &mut Runtime<'_>, value: vm::Value) -> Result<Self> {
        super::transfer::describe(runtime, value).map(Self)
    }
}
