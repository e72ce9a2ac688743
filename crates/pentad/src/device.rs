//! The way in for a microcontroller: the same machine as [`Engine`](crate::Engine)'s, without its tables of closures
//! and its rich values.
//!
//! The firmware's side is one [`Host`], which knows its names by number. `docs/firmware.md` is the guide to porting.
//!
//! ```
//! use pentad::device::{self, Arguments, Context, Host, Value};
//! use pentad::{Engine, Language, Progress, Result};
//!
//! struct Board {
//!     fan: i64,
//! }
//!
//! impl Host for Board {
//!     fn variable(&self, name: &[u8]) -> Option<u32> {
//!         (name == b"temp").then_some(0)
//!     }
//!
//!     fn function(&self, name: &[u8]) -> Option<u32> {
//!         (name == b"fan").then_some(1)
//!     }
//!
//!     fn call(&mut self, number: u32, arguments: Arguments<'_>) -> Result<Value<'_>> {
//!         match (number, arguments.get(0)) {
//!             (0, _) => return Ok(Value::Float(31.5)),
//!             (_, Some(Value::Int(speed))) => self.fan = speed,
//!             _ => {}
//!         }
//!         Ok(Value::None)
//!     }
//! }
//!
//! // On a PC:
//! let bytes = Engine::new().compile(Language::Eve, "if ($temp > 30) { fan(2) }")?.code_section();
//! // On the device:
//! let (script, mut board, mut context) = (device::load(&bytes)?, Board { fan: 0 }, Context::new(4096));
//! context.start(&script, &mut board)?;
//! while context.resume(&mut board, 100)? == Progress::Paused { /* other work */ }
//! assert_eq!(board.fan, 2);
//! # Ok::<(), pentad::Error>(())
//! ```

mod host;

pub use host::{Arguments, Host, Value};

use crate::{
    compiled::envelope::{Envelope, FILE},
    context::Progress,
    error::{Error, Result},
    script::Script,
};
use alloc::{borrow::Cow, sync::Arc, vec::Vec};
use host::Adapter;
use pentad_vm::{self as vm, Limit, Limits, Machine, Outcome, Program};

/// Checks and verifies a code section, or the one inside a compiled file, and keeps a copy of it.
pub fn load(bytes: &[u8]) -> Result<Script> {
    let (image, mut copy) = (image(bytes).map_err(Error)?, Vec::new());
    copy.try_reserve_exact(image.len()).map_err(|_| Error(vm::Fault::limit(Limit::Memory)))?;
    copy.extend_from_slice(image);
    verify(copy.into())
}

/// As [`load`], for bytes that stay where they are, such as in flash. They need no alignment, and what follows them is
/// ignored, so the slice may be a whole partition.
pub fn load_in_place(bytes: &'static [u8]) -> Result<Script> {
    verify(image(bytes).map_err(Error)?.into())
}

fn image(bytes: &[u8]) -> vm::Result<&[u8]> {
    let (outer, _) = Envelope::open(bytes)?;
    if outer.magic == FILE { outer.code_section()?.0 } else { outer }.image()
}

fn verify(image: Cow<'static, [u8]>) -> Result<Script> {
    Program::load(image, pentad_stdlib::library, None).map(|program| Script::new(Arc::new(program))).map_err(Error)
}

/// One set of variables, and the running of scripts on them. It stays usable after any error.
///
/// It remembers a host's numbers for as long as a script lives, so give it the same [`Host`] each time.
pub struct Context(Machine);

impl Context {
    /// A context whose scripts may hold `memory` bytes. The other limits have their defaults. It allocates nothing yet.
    pub fn new(memory: usize) -> Self {
        Self(Machine::new(Limits { memory: memory.min(isize::MAX as usize), ..Limits::DEFAULT }))
    }

    /// Changes a limit. `u64::MAX` lifts it.
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        let mut limits = self.0.state.heap.limits;
        limits.set(limit, value);
        self.0.set_limits(limits);
    }

    /// Writes a variable. eve's `$x` is named `x`.
    pub fn set(&mut self, name: &str, value: Value<'_>) -> Result<()> {
        let write = |runtime: &mut vm::Runtime<'_>| {
            value.store(&mut runtime.heap).and_then(|value| runtime.set_variable(name.as_bytes(), value))
        };
        self.0.access(&Adapter::new(&mut ()), &vm::Library::EMPTY, write).map_err(Error)
    }

    /// Reads a variable, if it has a value.
    pub fn get(&mut self, name: &str) -> Option<Value<'_>> {
        let find = |runtime: &mut vm::Runtime<'_>| runtime.variables.find(&runtime.heap, name.as_bytes());
        let slot = self.0.access(&Adapter::new(&mut ()), &vm::Library::EMPTY, find).ok()??;
        let vm::State { heap, variables, .. } = &self.0.state;
        variables.lend(slot).filter(|value| !value.is_unset()).map(|value| Value::of(heap, value))
    }

    /// Begins a run that [`resume`](Self::resume) carries out. A run that is not over is abandoned.
    pub fn start(&mut self, script: &Script, host: &mut dyn Host) -> Result<()> {
        self.0.start(&script.program, &Adapter::new(host)).map_err(Error)
    }

    /// Goes on with the run for about `steps` steps, or with `u64::MAX` to its end. The step limit applies to the run as
    /// a whole. A call that [suspended](Error::suspend) the run gives none.
    pub fn resume(&mut self, host: &mut dyn Host, steps: u64) -> Result<Progress<()>> {
        self.0.resume(&Adapter::new(host), steps).map_err(Error).map(|outcome| match outcome {
            Outcome::Finished(_) => Progress::Done(()),
            Outcome::Paused => Progress::Paused,
            Outcome::Suspended => Progress::Suspended,
        })
    }
}

impl core::fmt::Debug for Context {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Context").field("memory", &self.0.state.heap.used()).finish_non_exhaustive()
    }
}
