//! The two editions of fscript.

use pentad_stdlib::fscript;
use pentad_vm::{Fault, Library, Span};

/// Whether this build has the current edition. Code that only it needs is guarded by this, so that firmware drops it.
pub const HAS_CURRENT: bool = cfg!(feature = "fscript2");

/// Which fscript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// As in the 2020 manual.
    Classic,
    /// As it is today.
    Current,
}

impl Edition {
    #[inline(always)]
    pub(super) const fn is_current(self) -> bool {
        HAS_CURRENT && matches!(self, Self::Current)
    }

    pub(super) fn library(self) -> &'static Library {
        #[cfg(feature = "fscript2")]
        if self.is_current() {
            return &fscript::CURRENT;
        }
        &fscript::CLASSIC
    }
}

/// The error for syntax of the current edition in a classic script, with what to do `instead`.
#[cold]
pub fn only_in_current(what: &str, instead: &str, span: Span) -> Fault {
    Fault::syntax(["only fscript2 has ", what].concat(), span)
        .with_help([instead, ", or run the script as fscript2 (a `.fs` file, or `--lang fscript2`)"].concat())
}
