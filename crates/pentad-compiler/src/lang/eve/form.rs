//! EveScript's compiled form, which its users store as JSON.
//!
//! The form nests `a && b && c` and `else if` to the right. Both directions follow such a chain in a loop, and it does
//! not count as nesting.

mod read;
mod write;

pub use read::read;
pub use write::write;
