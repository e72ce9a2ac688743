//! Pentad runs five little languages on one small, fast, sandboxed engine, so that people can change what a device or an
//! application does without rebuilding it.
//!
//! ```
//! use pentad::{Engine, Language};
//!
//! let mut engine = Engine::new();
//! engine.function("fahrenheit", |celsius: f64| celsius * 1.8 + 32.0);
//! assert_eq!(engine.eval::<f64>(Language::Sel, "fahrenheit(20 + 5)")?, 77.0);
//! # Ok::<(), pentad::Error>(())
//! ```
//!
//! - An [`Engine`] holds what the host declares, and the [`Limit`]s. Every language sees the same declarations.
//! - A [`Script`] is compiled once. It is immutable, cheap to clone and `Send + Sync`.
//! - A [`Context`] holds one user's variables, and runs scripts any number of times.
//!
//! ```
//! use pentad::{Engine, Language};
//!
//! let engine = Engine::new();
//! let rule = engine.compile(Language::Sel, "temp > 20 && mode != 'away'")?;
//! let mut context = engine.context();
//! context.set("mode", "home")?;
//! let temp = context.variable("temp")?;
//! for (reading, expected) in [(18.5, false), (23.0, true)] {
//!     context.bind(temp, reading)?;
//!     assert_eq!(context.evaluate::<bool>(&rule)?, expected);
//! }
//! # Ok::<(), pentad::Error>(())
//! ```
//!
//! No script can crash or hang its host: a panic is a bug. The crate is `no_std` without its `std` feature.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod bridge;
#[cfg(feature = "tools")]
mod check;
#[cfg(feature = "compiler")]
mod compile;
mod compiled;
mod context;
#[cfg(feature = "cron")]
mod cron;
#[cfg(feature = "tools")]
mod declarations;
#[cfg(feature = "std")]
mod decode;
pub mod device;
mod engine;
mod error;
#[cfg(feature = "tools")]
mod explain;
#[cfg(all(feature = "std", feature = "compiler"))]
mod files;
mod host;
mod language;
#[cfg(all(feature = "compiler", feature = "sel"))]
mod live;
#[cfg(feature = "std")]
mod quantity;
#[cfg(feature = "report")]
mod report;
#[cfg(all(feature = "std", feature = "tools"))]
mod rewrite;
#[cfg(all(feature = "compiler", feature = "eve", feature = "sel", feature = "cron"))]
mod rules;
mod script;
#[cfg(all(feature = "tools", feature = "fscript2"))]
mod session;
#[cfg(feature = "compiler")]
mod source;
mod value;

#[cfg(feature = "tools")]
pub use check::{Analysis, Need, NeedKind};
pub use context::{Context, Interrupter, Progress, Variable};
pub use engine::Engine;
pub use error::{Error, Position, Result};
#[cfg(feature = "tools")]
pub use explain::{Explanation, Outcome};
pub use host::{Call, HostFunction, Returned};
pub use language::Language;
pub use pentad_vm::{ErrorKind, Limit};
pub use script::Script;
#[cfg(feature = "compiler")]
pub use source::{Include, Source};
pub use value::{BigInt, FromValue, Object, Operation, ToValue, Type, Value, Version};

/// What Pentad's own tools and bindings need beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod internal {
    /// Sizes, counts and durations as people write them.
    #[cfg(feature = "std")]
    pub mod quantity {
        pub use crate::quantity::{count, duration, size};
    }
    /// What the event runner needs of eve and sel.
    #[cfg(all(feature = "compiler", feature = "eve", feature = "sel", feature = "cron"))]
    pub mod rules {
        pub use crate::rules::{Rule, compile_expression, compile_rules, error_at, parse_cron, parse_time};
        pub use pentad_stdlib::{
            cron::{Cron, LocalTime},
            spelling::did_you_mean,
        };
    }
    pub use crate::compiled::{bytecode_description, load_image};
    #[cfg(feature = "encodings")]
    pub use crate::decode::decode_stream;
    #[cfg(feature = "std")]
    pub use crate::decode::tidy_toml;
    #[cfg(all(feature = "compiler", feature = "sel"))]
    pub use crate::live::{BinaryOperator, LiveScript, Plain, Runner, UnaryOperator, World};
    #[cfg(all(feature = "tools", feature = "fscript2"))]
    pub use crate::session::{Entry, Session};
    #[cfg(feature = "compiler")]
    pub use crate::source::Switches;
    #[cfg(any(feature = "sel", feature = "pyi"))]
    pub use crate::value::Repr;
    pub use crate::value::{Json, RawText};
    #[cfg(all(feature = "compiler", feature = "pyi"))]
    pub use pentad_compiler::lang::pyi::split_line;
}

/// Makes the Rust examples of the manual doctests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../../README.md")]
    struct Readme;
    #[doc = include_str!("../../../docs/rust.md")]
    struct Rust;
    #[doc = include_str!("../../../docs/tools.md")]
    struct Tools;
    #[doc = include_str!("../../../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../../../docs/firmware.md")]
    struct Firmware;
}
