//! `pentad._native`, the Rust half of the Python package. The public names are in the Python half, beside this.
//!
//! There are three ways in, which differ in what a script sees of Python's values:
//!
//! - `engine` is the sandbox, and copies plain `data` in and out.
//! - `expression` and `rules`, for pysel and evescript, leave every object to Python; see `world`.
//! - `sequence`, for PyInterpreter, copies scalars and lends anything else.

#![cfg(feature = "extension")]

mod data;
mod engine;
mod error;
mod expression;
mod form;
mod operator;
mod rules;
mod run;
mod sequence;
mod shared;
mod version;
mod world;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        engine::{Context, Engine, Script},
        expression::Evaluator,
        operator::{both, either},
        rules::{compile_rules, decompile_rules, run_rules},
        sequence::{Sequence, decode_file, split_line},
        version::Version,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
