//! Statuses

use pentad::{ErrorKind, Limit};

/// How a call went. Later releases may add positive statuses. Negative ones are the host's own: one that a callback
/// returns comes back unchanged from the run.
pub type Status = i32;

/// Success.
pub const PENTAD_OK: Status = 0;
/// From `pentad_resume` alone: the slice of steps is used up.
pub const PENTAD_PAUSED: Status = 1;
/// From a callback, to suspend the run, and then from `pentad_resume`.
pub const PENTAD_SUSPENDED: Status = 2;
/// A pointer that is needed is null.
pub const PENTAD_ERROR_NULL: Status = 10;
/// A name or a text value is not UTF-8.
pub const PENTAD_ERROR_UTF8: Status = 11;
/// The context or engine is in use, by a run that led to this call or by another thread. Nothing was done.
pub const PENTAD_ERROR_BUSY: Status = 12;
/// The host used the API in another way that cannot work.
pub const PENTAD_ERROR_USAGE: Status = 13;
/// A bug in Pentad. The context or engine that was in use can only be freed.
pub const PENTAD_ERROR_INTERNAL: Status = 14;
/// The text is not a script of its language.
pub const PENTAD_ERROR_SYNTAX: Status = 20;
/// A variable has no value.
pub const PENTAD_ERROR_UNKNOWN_VARIABLE: Status = 21;
/// No function, action or command has this name.
pub const PENTAD_ERROR_UNKNOWN_FUNCTION: Status = 22;
/// No operator has this name.
pub const PENTAD_ERROR_UNKNOWN_OPERATOR: Status = 23;
/// A value has no such field or method.
pub const PENTAD_ERROR_ATTRIBUTE: Status = 24;
/// A function was given the wrong number of arguments, or a command the wrong types.
pub const PENTAD_ERROR_ARGUMENTS: Status = 25;
/// An operation does not work on this type.
pub const PENTAD_ERROR_TYPE: Status = 26;
/// The type is right and the value is not.
pub const PENTAD_ERROR_VALUE: Status = 27;
/// An index is out of range.
pub const PENTAD_ERROR_INDEX: Status = 28;
/// A map has no such key.
pub const PENTAD_ERROR_KEY: Status = 29;
/// A division or remainder by zero.
pub const PENTAD_ERROR_ZERO_DIVISION: Status = 30;
/// A number is too large for what was asked of it.
pub const PENTAD_ERROR_OVERFLOW: Status = 31;
/// An assertion of the script failed.
pub const PENTAD_ERROR_ASSERTION: Status = 32;
/// An included file is missing, forbidden or includes itself.
pub const PENTAD_ERROR_INCLUDE: Status = 33;
/// A file cannot be read.
pub const PENTAD_ERROR_FILE: Status = 34;
/// A callback failed.
pub const PENTAD_ERROR_HOST: Status = 35;
/// The host interrupted the run.
pub const PENTAD_ERROR_INTERRUPTED: Status = 36;
/// A callback suspended a run that cannot be resumed, such as one begun by `pentad_run`.
pub const PENTAD_ERROR_CANNOT_SUSPEND: Status = 37;
/// A compiled file is damaged, or needs something that this release lacks.
pub const PENTAD_ERROR_FORMAT: Status = 38;
/// A warning: the script runs, but probably not as its author meant.
pub const PENTAD_ERROR_SUSPICIOUS: Status = 39;
/// `PENTAD_LIMIT_SOURCE` was reached.
pub const PENTAD_ERROR_LIMIT_SOURCE: Status = 101;
/// `PENTAD_LIMIT_NESTING` was reached.
pub const PENTAD_ERROR_LIMIT_NESTING: Status = 102;
/// `PENTAD_LIMIT_INCLUDES` was reached.
pub const PENTAD_ERROR_LIMIT_INCLUDES: Status = 103;
/// `PENTAD_LIMIT_CALLS` was reached.
pub const PENTAD_ERROR_LIMIT_CALLS: Status = 104;
/// `PENTAD_LIMIT_MEMORY` was reached.
pub const PENTAD_ERROR_LIMIT_MEMORY: Status = 105;
/// `PENTAD_LIMIT_INTEGER_BITS` was reached.
pub const PENTAD_ERROR_LIMIT_INTEGER_BITS: Status = 106;
/// `PENTAD_LIMIT_STEPS` was reached.
pub const PENTAD_ERROR_LIMIT_STEPS: Status = 107;

/// The statuses that stand for a kind of error in the Rust API.
pub(crate) const KINDS: &[(Status, ErrorKind)] = &[
    (PENTAD_ERROR_USAGE, ErrorKind::Usage),
    (PENTAD_ERROR_SYNTAX, ErrorKind::Syntax),
    (PENTAD_ERROR_UNKNOWN_VARIABLE, ErrorKind::UnknownVariable),
    (PENTAD_ERROR_UNKNOWN_FUNCTION, ErrorKind::UnknownFunction),
    (PENTAD_ERROR_UNKNOWN_OPERATOR, ErrorKind::UnknownOperator),
    (PENTAD_ERROR_ATTRIBUTE, ErrorKind::Attribute),
    (PENTAD_ERROR_ARGUMENTS, ErrorKind::Arguments),
    (PENTAD_ERROR_TYPE, ErrorKind::Type),
    (PENTAD_ERROR_VALUE, ErrorKind::Value),
    (PENTAD_ERROR_INDEX, ErrorKind::Index),
    (PENTAD_ERROR_KEY, ErrorKind::Key),
    (PENTAD_ERROR_ZERO_DIVISION, ErrorKind::ZeroDivision),
    (PENTAD_ERROR_OVERFLOW, ErrorKind::Overflow),
    (PENTAD_ERROR_ASSERTION, ErrorKind::Assertion),
    (PENTAD_ERROR_INCLUDE, ErrorKind::Include),
    (PENTAD_ERROR_FILE, ErrorKind::File),
    (PENTAD_ERROR_HOST, ErrorKind::Host),
    (PENTAD_ERROR_INTERRUPTED, ErrorKind::Interrupted),
    (PENTAD_ERROR_CANNOT_SUSPEND, ErrorKind::Suspended),
    (PENTAD_ERROR_FORMAT, ErrorKind::Format),
    (PENTAD_ERROR_SUSPICIOUS, ErrorKind::Suspicious),
    (PENTAD_ERROR_LIMIT_SOURCE, ErrorKind::Limit(Limit::Source)),
    (PENTAD_ERROR_LIMIT_NESTING, ErrorKind::Limit(Limit::Nesting)),
    (PENTAD_ERROR_LIMIT_INCLUDES, ErrorKind::Limit(Limit::Includes)),
    (PENTAD_ERROR_LIMIT_CALLS, ErrorKind::Limit(Limit::Calls)),
    (PENTAD_ERROR_LIMIT_MEMORY, ErrorKind::Limit(Limit::Memory)),
    (PENTAD_ERROR_LIMIT_INTEGER_BITS, ErrorKind::Limit(Limit::IntegerBits)),
    (PENTAD_ERROR_LIMIT_STEPS, ErrorKind::Limit(Limit::Steps)),
];
