//! Pentad's virtual machine: values, bytecode, the verifier and the interpreter. It knows no syntax.
//!
//! This crate is internal and may change in any release. Hosts use the `pentad` crate.

#![no_std]

extern crate alloc;

mod activation;
pub mod bytecode;
mod failure;
#[cfg(feature = "fast")]
mod fast;
mod fault;
mod heap;
mod host;
mod library;
mod limits;
mod link;
mod machine;
mod meter;
mod operator;
#[cfg(feature = "fast")]
mod ops;
mod program;
mod runtime;
mod source;
mod value;
mod variables;

pub use fault::{Details, ErrorKind, Fault, Result};
pub use heap::{Buffer, Heap, Object};
pub use host::{Host, Request, Role};
pub use library::{Dialect, Effect, Field, Intrinsic, Library, Module, Native, NativeBody};
pub use limits::{Limit, Limits};
pub use machine::{Machine, Outcome};
pub use operator::{BinaryOperator, UnaryOperator};
pub use program::{FunctionStart, Positions, Program};
pub use runtime::{Runtime, State};
pub use source::{Location, Source, Span};
pub use value::{IntegerType, Kind, SHORT_TEXT, Value, compare_int_with_float};
pub use variables::Variables;

/// Whether the machine has what eve and the first fscript do without on a small device: the instructions for functions,
/// fields, templates and nested code; places in the source; hashed names; and links kept for programs that take turns.
const IS_COMPLETE: bool = cfg!(feature = "complete");
