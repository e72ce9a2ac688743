//! The value rules of templates, and the functions that a compiled template calls.

mod compare;
mod include;
mod text;

pub use include::failure_code;

use pentad_vm::{Dialect, Kind, Library, Module, Native, Value};

/// The rules of templates.
pub static LIBRARY: Library = Library {
    id: 6,
    dialect: Dialect::Template,
    binary: compare::binary,
    truth: compare::truth,
    modules: &[Module { name: "template", natives: &[WRITE, JOIN, MARK, TRIM, ENTER, LEAVE, FAIL] }],
    ..Library::EMPTY
};

/// Stands for a placeholder in the text.
pub const WRITE: Native = Native::new("@write", "value", "Adds a value's text to the output.", text::write);
/// Stands for a placeholder in a string.
pub const JOIN: Native = Native::new("@join", "text, value", "Gives a text followed by a value's text.", text::join);
/// Starts a stretch of a file's own output.
pub const MARK: Native = Native::new("@mark", "", "Gives the length of the output.", text::mark);
/// Ends a file's own output.
pub const TRIM: Native = Native::new("@trim", "mark", "Removes a final line feed that came after a mark.", text::trim);
/// Comes before a file that includes or is included.
pub const ENTER: Native = Native::new("@enter", "name, size", "Notes that a file is being rendered.", include::enter);
/// Comes after such a file.
pub const LEAVE: Native = Native::new("@leave", "", "Notes that the innermost file is done.", include::leave);
/// Stands for an include that could not be compiled.
pub const FAIL: Native = Native::new("@fail", "code, message, subject, help", "Raises an error.", include::fail);

/// What messages call a value's type.
fn describe(value: Value) -> &'static str {
    match value.kind() {
        Kind::Unset | Kind::None => "null",
        Kind::Bool(_) => "a boolean",
        Kind::Int(_) | Kind::Unsigned(_) | Kind::Big | Kind::Float(_) => "a number",
        Kind::Text => "a string",
        Kind::Version(_) => "a version",
        Kind::Bytes => "bytes",
        Kind::List | Kind::Tuple => "a list",
        Kind::Builtin(_) | Kind::Function(_) => "a function",
        Kind::Map | Kind::Object | Kind::Foreign => "an object",
    }
}
