//! Pentad's C API. `docs/c.md` is the guide.
//!
//! `include/pentad.h` is generated from this source by `tests/header`: whatever is `pub` in a module is in the header,
//! with its comment, and the first line of the module's comment heads its section.
//!
//! Only C calls these functions. Its pointers arrive as the wrappers of `pointer`, which stand for the rules at the top
//! of the header, so the functions themselves are almost all safe code.

#![allow(unsafe_code)]

mod call;
mod callback;
mod check;
mod context;
mod engine;
mod error;
mod failure;
mod guarded;
mod object;
mod pointer;
mod run;
mod script;
mod services;
mod source;
mod status;
mod value;
