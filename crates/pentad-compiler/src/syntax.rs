//! What the lexers and parsers of all languages share.

mod cursor;
mod errors;

pub use cursor::Cursor;
pub use errors::{Errors, Nesting};
