//! What a compilation needs to know beyond the text.

use alloc::{sync::Arc, vec::Vec};
use pentad_vm::{Limits, Result, Role, Source};

/// What the compiler may ask of the host. The compiler itself does no I/O.
#[allow(unused_variables)]
pub trait Environment {
    /// Whether the host has declared this name already. It may declare more before the run.
    fn declares(&self, role: Role, name: &[u8]) -> bool {
        false
    }

    /// The file that `name` means in an include inside the file called `origin`. One file always has one name.
    fn include(&self, name: &[u8], origin: &str) -> Result<Arc<Source>> {
        Err(pentad_vm::Fault::about(pentad_vm::ErrorKind::Include, "no loader was given to include", name))
    }

    /// The text that a placeholder in an include's name is known to have, when a template goes into a compiled file.
    fn settled(&self, variable: &[u8]) -> Option<Vec<u8>> {
        None
    }
}

/// A host that declares nothing and has no files.
impl Environment for () {}

/// The settings of one compilation.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The host.
    pub environment: &'a dyn Environment,
    /// The source, nesting, include and integer limits apply here.
    pub limits: Limits,
    /// Whether to run the passes that only make code faster.
    pub optimize: bool,
    /// Whether this is the text of an `eval`, or a file included at run time.
    pub is_nested: bool,
    /// Whether variables that would be locals of the top level stay in the context instead, as a REPL needs.
    pub keeps_locals: bool,
    /// eve: whether every operator, `&&` and `!` too, is called as the host's, with all its operands evaluated.
    /// sel: whether a method is the host's attribute, read before its arguments are evaluated and then called.
    pub host_operators: bool,
    /// pyi: whether the host's command `@line` is called with each line's number before the line runs, and its command
    /// `@statement` after each statement, with whether that was a `var`. If `@line` gives true, the run ends there.
    pub line_hooks: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            environment: &(),
            limits: Limits::DEFAULT,
            optimize: true,
            is_nested: false,
            keeps_locals: false,
            host_operators: false,
            line_hooks: false,
        }
    }
}

/// What a formatter does with comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comments {
    /// They stay.
    Keep,
    /// They go.
    Strip,
}
