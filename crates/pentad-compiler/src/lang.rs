//! The front ends. Each has the same files and the same three entry points, and imports no other.

#[cfg(feature = "eve")]
pub mod eve;
#[cfg(feature = "fscript")]
pub mod fscript;
#[cfg(feature = "pyi")]
pub mod pyi;
#[cfg(feature = "sel")]
pub mod sel;
#[cfg(feature = "template")]
pub mod template;
