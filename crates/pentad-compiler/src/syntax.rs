//! What the lexers and parsers of all languages share.

mod allowance;
mod cursor;
mod errors;

pub use allowance::Allowance;
pub use cursor::Cursor;
pub use errors::{Errors, Nesting};

/// A formatter indents no further than this many levels, or its output could be hundreds of times its input.
pub const DEEPEST_INDENT: usize = 32;
