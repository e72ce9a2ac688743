//! Pentad's compiler: five front ends, one IR and one code generator. It does no I/O.
//!
//! This crate is internal and may change in any release. Hosts use the `pentad` crate.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod codegen;
pub mod ir;
pub mod lang;
mod options;
mod passes;
#[cfg(any(feature = "sel", feature = "pyi"))]
mod python;
pub mod syntax;

pub use codegen::generate;
pub use options::{Comments, Environment, Options};
pub use passes::{fold::Strict, skips::skip_reads};
