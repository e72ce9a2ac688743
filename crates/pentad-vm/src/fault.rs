//! The one error type of the inner crates, for syntax errors, run-time errors and warnings alike.
//!
//! A fault is one pointer wide, and its constructors are cold and need no `core::fmt`, which firmware cannot afford.

use crate::{
    limits::Limit,
    source::{Location, Source, Span},
};
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::ops::{Deref, DerefMut};

/// The result of anything that can fail for a script's reasons.
pub type Result<T, E = Fault> = core::result::Result<T, E>;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a script of its language.
    Syntax,
    /// A variable has no value.
    UnknownVariable,
    /// No function, action or command has this name.
    UnknownFunction,
    /// No custom operator has this name.
    UnknownOperator,
    /// A value has no such field or method.
    Attribute,
    /// A function was given the wrong number of arguments, or a command the wrong types.
    Arguments,
    /// An operation does not work on this type.
    Type,
    /// The type is right and the value is not.
    Value,
    /// An index is out of range.
    Index,
    /// A map has no such key.
    Key,
    /// A division or remainder by zero.
    ZeroDivision,
    /// A number is too large for what was asked of it.
    Overflow,
    /// An assertion of the script failed.
    Assertion,
    /// An included file is missing, forbidden or includes itself.
    Include,
    /// A file cannot be read.
    File,
    /// A function of the host failed.
    Host,
    /// A limit was reached.
    Limit(Limit),
    /// The host interrupted the run.
    Interrupted,
    /// A host function suspended a run at a point from which it cannot be resumed.
    Suspended,
    /// A compiled script is damaged, or needs something that this build leaves out.
    Format,
    /// The host used the API in a way that cannot work.
    Usage,
    /// The script runs, but probably not as its author meant.
    Suspicious,
}

/// An error or a warning. Its fields are those of [`Details`].
#[derive(Debug)]
pub struct Fault(Box<Details>);

/// The content of a [`Fault`].
#[derive(Debug)]
pub struct Details {
    /// What went wrong, broadly.
    pub kind: ErrorKind,
    /// One sentence in the words of the script's author: lower case, no full stop, names in backticks.
    pub message: String,
    /// The unknown name or missing key, or for a syntax error what was expected.
    pub subject: Option<String>,
    /// How to fix it.
    pub help: Option<String>,
    /// Where. The VM fills this in for a run-time fault.
    pub span: Option<Span>,
    /// The file that `span` is in.
    pub source: Option<Arc<Source>>,
    /// The calls and includes that led here, innermost first.
    pub trace: Vec<Location>,
    /// The host's own error.
    pub cause: Option<Box<dyn core::error::Error + Send + Sync>>,
}

impl Fault {
    /// A fault without a place.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::from_message(kind, message.into())
    }

    #[cold]
    fn from_message(kind: ErrorKind, message: String) -> Self {
        let trace = Vec::new();
        Self(Box::new(Details {
            kind,
            message,
            subject: None,
            help: None,
            span: None,
            source: None,
            trace,
            cause: None,
        }))
    }

    /// A syntax error.
    #[cold]
    pub fn syntax(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    /// ``{what} `{name}` ``, with `name` as the subject.
    #[cold]
    pub fn about(kind: ErrorKind, what: &str, name: &[u8]) -> Self {
        let name = String::from_utf8_lossy(name);
        Self::new(kind, [what, " `", &name, "`"].concat()).with_subject(name)
    }

    /// The refusal for a limit.
    #[cold]
    pub fn limit(limit: Limit) -> Self {
        let message = match limit {
            Limit::Source => "the source limit was reached",
            Limit::Nesting => "the nesting limit was reached",
            Limit::Includes => "the include depth limit was reached",
            Limit::Calls => "the call depth limit was reached",
            Limit::Memory => "the memory limit was reached",
            Limit::IntegerBits => "the integer size limit was reached",
            Limit::Steps => "the step limit was reached",
        };
        Self::new(ErrorKind::Limit(limit), message)
    }

    /// Sets the span.
    pub fn at(mut self, span: Span) -> Self {
        self.span = Some(span);
        self
    }

    /// Sets the file, unless one is set.
    pub fn in_source(mut self, source: &Arc<Source>) -> Self {
        self.source.get_or_insert_with(|| Arc::clone(source));
        self
    }

    /// Sets the subject.
    pub fn with_subject(mut self, subject: impl Into<String>) -> Self {
        self.subject = Some(subject.into());
        self
    }

    /// Says how to fix it.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Whether the fault comes from the sandbox or the host, so that no language may turn it into a soft failure.
    pub fn is_fatal(&self) -> bool {
        matches!(self.kind, ErrorKind::Limit(_) | ErrorKind::Interrupted | ErrorKind::Suspended | ErrorKind::Host)
    }

    /// The file and span, if both are known.
    pub fn location(&self) -> Option<Location> {
        Some(Location { source: self.source.clone()?, span: self.span? })
    }
}

impl Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}
