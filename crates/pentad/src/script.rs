//! A compiled script.

use crate::language::Language;
use alloc::{string::String, sync::Arc};
use pentad_vm::Program;

/// A compiled script: immutable, cheap to clone, and `Send + Sync`. Any [`Context`](crate::Context) can run it.
#[derive(Clone)]
pub struct Script {
    pub(crate) program: Arc<Program>,
    /// Where it came from, if it may have to find includes while it runs.
    #[cfg(feature = "compiler")]
    pub(crate) origin: Option<Arc<crate::source::Origin>>,
}

impl Script {
    /// A script that has all its includes.
    pub(crate) fn new(program: Arc<Program>) -> Self {
        Self {
            program,
            #[cfg(feature = "compiler")]
            origin: None,
        }
    }

    /// The language that it was written in.
    pub fn language(&self) -> Language {
        Language::from_id(self.program.library().id)
    }

    /// Its bytecode, for a person to read. The layout may change between releases.
    pub fn disassemble(&self) -> String {
        self.program.listing()
    }
}

impl core::fmt::Debug for Script {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Script").field("language", &self.language()).finish_non_exhaustive()
    }
}
