//! What a language tells the VM: the meaning of its operators, and its functions.

use crate::{
    fault::{ErrorKind, Fault, Result},
    heap::Heap,
    host::Role,
    operator::{BinaryOperator, UnaryOperator},
    runtime::Runtime,
    value::Value,
};

/// The family of value rules that a library follows. The fast loop does the commonest cases of each by itself, and a
/// test holds it to the library's results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// eve, sel and pyi.
    Python,
    /// fscript as in its 2020 manual.
    Classic,
    /// fscript today.
    Current,
    /// Templates, for which the fast loop assumes nothing.
    Template,
}

/// A language's rules. Each entry must cope with every kind of value, since languages can share a context.
///
/// These are function pointers so that a firmware image links only the libraries that it names.
#[derive(Debug)]
pub struct Library {
    /// The number by which a compiled file names this library.
    pub id: u8,
    /// The family of value rules.
    pub dialect: Dialect,
    /// Applies an operator to its left and right operands.
    pub binary: fn(&mut Runtime<'_>, BinaryOperator, Value, Value) -> Result<Value>,
    /// Applies an operator other than `!`.
    pub unary: fn(&mut Runtime<'_>, UnaryOperator, Value) -> Result<Value>,
    /// Judges a condition other than a bool.
    pub truth: fn(&mut Runtime<'_>, Value) -> Result<bool>,
    /// Reads a field.
    pub get_field: fn(&mut Runtime<'_>, Field) -> Result<Value>,
    /// Writes a field.
    pub set_field: fn(&mut Runtime<'_>, Field, Value) -> Result<()>,
    /// Calls a value other than a function of the host.
    pub call: fn(&mut Runtime<'_>, Value, &[Value]) -> Result<Value>,
    /// Gives the value of a name that neither the context nor the host has, or the error for it.
    pub unknown_name: fn(&mut Runtime<'_>, Role, &[u8]) -> Result<Value>,
    /// Every function that a program of this language can call by instruction, under distinct names.
    pub modules: &'static [Module],
}

/// The operands of a field access.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// What has the field. With a `path`, this is unset where it is a variable without a value.
    pub object: Value,
    /// The field's name.
    pub name: Value,
    /// The whole dotted name, where the front end gave it for the library to fall back on; otherwise none.
    pub path: Value,
}

impl Library {
    /// The entries of a language that lacks the construct: use as `..Library::EMPTY`.
    pub const EMPTY: Self = Self {
        id: 0,
        dialect: Dialect::Template,
        binary: |_, _, _, _| Err(unsupported()),
        unary: |_, _, _| Err(unsupported()),
        truth: |_, _| Err(unsupported()),
        get_field: |_, _| Err(unsupported()),
        set_field: |_, _, _| Err(unsupported()),
        call: |_, _, _| Err(unsupported()),
        unknown_name: |_, role, name| Err(role.unknown(name)),
        modules: &[],
    };

    /// Every function.
    pub fn natives(&self) -> impl Iterator<Item = &'static Native> + use<> {
        self.modules.iter().flat_map(|module| module.natives)
    }

    /// The function with this name.
    pub fn native(&self, name: &[u8]) -> Option<&'static Native> {
        self.natives().find(|native| native.name.as_bytes() == name)
    }
}

fn unsupported() -> Fault {
    Fault::new(ErrorKind::Type, "this language has no such operation")
}

impl Role {
    /// The error for a name that nobody provides in this role.
    #[cold]
    pub fn unknown(self, name: &[u8]) -> Fault {
        let kind = match self {
            Self::Variable => ErrorKind::UnknownVariable,
            Self::Operator => ErrorKind::UnknownOperator,
            Self::Function | Self::Command | Self::Action => ErrorKind::UnknownFunction,
        };
        Fault::about(kind, &["unknown ", self.spelling()].concat(), name)
    }
}

/// A named group of functions.
#[derive(Debug)]
pub struct Module {
    /// The heading in the reference.
    pub name: &'static str,
    /// Its functions.
    pub natives: &'static [Native],
}

/// The body of a [`Native`]. The verifier proves that the number of arguments is one that it accepts.
pub type NativeBody = fn(&mut Runtime<'_>, &[Value]) -> Result<Value>;

/// A function written in Rust, declared once for dispatch, argument checks, suggestions and the reference.
#[derive(Debug)]
pub struct Native {
    /// What scripts and compiled files call it. One that only front ends use starts with `@`.
    pub name: &'static str,
    /// As given to [`Native::new`].
    #[cfg(feature = "help")]
    pub parameters: &'static str,
    /// One line on what it does.
    #[cfg(feature = "help")]
    pub help: &'static str,
    /// The fewest arguments.
    pub minimum: u8,
    /// The most arguments, or `None` for any number.
    pub maximum: Option<u8>,
    /// The body.
    pub run: NativeBody,
    /// Which function it is, if the fast loop knows it.
    #[cfg(feature = "fast")]
    pub(crate) intrinsic: Option<Intrinsic>,
    /// What it may change.
    pub effect: Effect,
}

/// The most that a call can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Nothing, and in fscript it cannot fail, though it may warn.
    Reads,
    /// Objects, but no variable.
    KeepsVariables,
    /// Anything.
    Any,
}

/// A function whose commonest cases the fast loop does by itself. None of them writes a variable.
#[derive(Clone, Copy, Debug)]
pub enum Intrinsic {
    /// Nothing is special about it but that it writes no variable.
    Plain,
    /// fscript's element of an array, by index.
    GetItem,
    /// `array_set`
    SetItem,
    /// `array_push`, and Python's `append`.
    Push,
    /// `array_pop`
    Pop,
    /// `object_get`
    GetMember,
    /// `object_set`
    SetMember,
    /// `len`
    Length,
    /// `array_size`
    Size,
    /// `substr`
    Substring,
    /// `ord`
    CodePoint,
    /// `int`
    ToInteger,
    /// The conversion to a double.
    ToDouble,
    /// A `floor` that gives an integer.
    Floor,
    /// A `round` that gives an integer.
    Round,
    /// An `abs` that keeps an integer one.
    Absolute,
    /// A `min` that gives an argument unchanged.
    Minimum,
    /// A `max` that gives an argument unchanged.
    Maximum,
    /// A `clamp` that gives an argument unchanged.
    Clamp,
    /// `bit_get`
    Bit,
    /// pyi's check that a variable can hold a value.
    Storable,
    /// fscript's test for a value with members.
    IsObject,
    /// A function of one number, wherever its result is finite.
    Real(fn(f64) -> f64),
    /// Reads an element of a library's own container by its index, wherever this function gives it.
    GetElement(fn(&Heap, Value, usize) -> Option<Value>),
    /// Replaces such an element and gives true, wherever this function does.
    SetElement(fn(&mut Heap, Value, usize, &Value) -> Option<()>),
}

impl Native {
    /// Declares a function. `parameters` reads like `"text, [start], more.."`: brackets mark an optional parameter, and
    /// two dots any number of arguments, none included.
    pub const fn new(name: &'static str, parameters: &'static str, help: &'static str, run: NativeBody) -> Self {
        let (mut required, mut optional, mut is_variadic) = (!parameters.is_empty() as u8, 0, false);
        let mut rest = parameters.as_bytes();
        while let [first, tail @ ..] = rest {
            match (first, tail) {
                (b',', _) => required += 1,
                (b'[', _) => (required, optional) = (required - 1, optional + 1),
                (b'.', [b'.', ..]) => (required, is_variadic) = (required - 1, true),
                _ => {}
            }
            rest = tail;
        }
        let _ = help;
        Self {
            name,
            #[cfg(feature = "help")]
            parameters,
            #[cfg(feature = "help")]
            help,
            minimum: required,
            maximum: if is_variadic { None } else { Some(required + optional) },
            run,
            #[cfg(feature = "fast")]
            intrinsic: None,
            effect: Effect::Any,
        }
    }

    /// Tells the fast loop which function this is.
    pub const fn known_as(mut self, intrinsic: Intrinsic) -> Self {
        #[cfg(feature = "fast")]
        {
            self.intrinsic = Some(intrinsic);
        }
        self.effect = match intrinsic {
            Intrinsic::Plain
            | Intrinsic::SetItem
            | Intrinsic::SetElement(_)
            | Intrinsic::Push
            | Intrinsic::Pop
            | Intrinsic::GetMember
            | Intrinsic::SetMember => Effect::KeepsVariables,
            _ => Effect::Reads,
        };
        self
    }

    /// Whether it can be called with `count` arguments.
    pub fn accepts(&self, count: usize) -> bool {
        count >= self.minimum.into() && self.maximum.is_none_or(|maximum| count <= maximum.into())
    }

    /// Whether it exists for front ends only.
    pub fn is_internal(&self) -> bool {
        self.name.starts_with('@')
    }
}
