//! Values as a host sees them: plain, owned Rust data, copied into and out of a context.

mod convert;
mod json;
mod number;
mod object;
mod transfer;

#[cfg(any(feature = "sel", feature = "pyi"))]
pub use convert::Repr;
pub use convert::{FromValue, RawText, ToValue};
pub(crate) use convert::{load_variable, type_of};
pub use json::Json;
pub(crate) use json::{Members, members as json_members};
pub use number::{BigInt, Version};
pub use object::{Object, Operation};
pub(crate) use transfer::{load_all, serve};

use alloc::{string::String, sync::Arc, vec::Vec};

/// Any value that passes between a host and a script.
///
/// ```
/// use pentad::{Engine, Language, Value};
///
/// let engine = Engine::new();
/// let mut context = engine.context();
/// context.set("user", Value::from_json(r#"{"name": "Ada", "scores": [3, 4.5]}"#)?)?;
/// let scores = context.run(&engine.compile(Language::Sel, "user.scores * 2")?)?;
/// assert_eq!(scores.to_json(), "[3,4.5,3,4.5]");
/// # Ok::<(), pentad::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Python's `None`, fscript's `undefined`, JSON's `null`.
    #[default]
    None,
    /// True or false.
    Bool(bool),
    /// An integer that fits 64 bits.
    Int(i64),
    /// Any other integer.
    BigInt(BigInt),
    /// A double.
    Float(f64),
    /// Text.
    Text(String),
    /// Bytes. A script's text that is not UTF-8 arrives as these too.
    Bytes(Vec<u8>),
    /// A list, or fscript's array.
    List(Vec<Value>),
    /// Python's tuple.
    Tuple(Vec<Value>),
    /// A dict, or fscript's object: keys and values in order.
    Map(Vec<(Value, Value)>),
    /// A template's software version.
    Version(Version),
    /// An object of the host, shared and not copied.
    Object(Arc<dyn Object>),
    /// Something that only makes sense inside a script, such as a type or a buffer, by its description.
    Opaque(String),
}

impl Value {
    /// A map from pairs of keys and values.
    pub fn map<K: Into<Self>, V: Into<Self>>(entries: impl IntoIterator<Item = (K, V)>) -> Self {
        Self::Map(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
    }

    /// An object of the host.
    pub fn object(object: impl Object) -> Self {
        Self::Object(Arc::new(object))
    }

    /// The bool that this is.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(truth) = self { Some(*truth) } else { None }
    }

    /// The integer that this is.
    pub fn as_int(&self) -> Option<i64> {
        if let Self::Int(number) = self { Some(*number) } else { None }
    }

    /// The double that this is, or the one nearest to the [`Int`](Self::Int) that it is.
    pub fn as_float(&self) -> Option<f64> {
        if let Self::Float(number) = self { Some(*number) } else { self.as_int().map(|number| number as f64) }
    }

    /// The text that this is.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The value under a text key of a map.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter().rev().find(|(candidate, _)| candidate.as_str() == Some(key)).map(|(_, value)| value)
    }

    /// Its type. That of none, an object or an opaque value is [`Type::Any`].
    pub fn type_of(&self) -> Type {
        match self {
            Self::Bool(_) => Type::Bool,
            Self::Int(_) | Self::BigInt(_) => Type::Int,
            Self::Float(_) => Type::Float,
            Self::Text(_) => Type::Text,
            Self::Bytes(_) => Type::Bytes,
            Self::List(_) | Self::Tuple(_) => Type::List,
            Self::Map(_) => Type::Map,
            Self::Version(_) => Type::Version,
            Self::None | Self::Object(_) | Self::Opaque(_) => Type::Any,
        }
    }
}

macro_rules! value_from {
    ($($variant:ident: $($source:ty),*;)*) => {$($(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

value_from! {
    Bool: bool;
    Int: i8, u8, i16, u16, i32, u32, i64;
    Float: f32, f64;
    Text: &str, String;
    Version: Version;
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

/// The type of a parameter or variable that a host declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// Anything.
    Any,
    /// True or false.
    Bool,
    /// An integer.
    Int,
    /// A double.
    Float,
    /// Text.
    Text,
    /// Bytes.
    Bytes,
    /// A list or tuple.
    List,
    /// A map.
    Map,
    /// A software version.
    Version,
}

impl Type {
    /// What messages call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Any => "any",
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Float => "float",
            Self::Text => "text",
            Self::Bytes => "bytes",
            Self::List => "list",
            Self::Map => "map",
            Self::Version => "version",
        }
    }
}
