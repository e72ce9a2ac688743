//! Run-time errors. They use CPython's words, which the Python package passes on in the exception for their kind.

use core::fmt::Arguments;
use pentad_vm::{ErrorKind, Fault};

/// A fault of the named [`ErrorKind`] with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)*) => {
        $crate::python::error::formatted(pentad_vm::ErrorKind::$kind, format_args!($($message)*))
    };
}
pub(super) use error;

#[cold]
pub(super) fn formatted(kind: ErrorKind, message: Arguments<'_>) -> Fault {
    Fault::new(kind, alloc::fmt::format(message))
}

/// The error for calling `name` with `given` arguments, where it takes from `minimum` to `maximum`.
#[cold]
pub(super) fn wrong_count(name: &str, minimum: usize, maximum: Option<usize>, given: usize) -> Fault {
    let (bound, count) = match maximum {
        Some(maximum) if maximum == minimum => ("exactly", maximum),
        Some(maximum) if given > maximum => ("at most", maximum),
        _ => ("at least", minimum),
    };
    match count {
        0 => error!(Type, "{name}() takes no arguments ({given} given)"),
        1 => error!(Type, "{name}() takes {bound} one argument ({given} given)"),
        _ => error!(Type, "{name}() takes {bound} {count} arguments ({given} given)"),
    }
}
