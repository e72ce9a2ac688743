//! The one error type, and positions in scripts.

use alloc::{boxed::Box, string::String, string::ToString};
use core::{fmt, ops::Range};
use pentad_vm::{ErrorKind, Fault, Location};

/// The result of anything in Pentad that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a script did not compile or run, or a warning about one.
///
/// It displays as one line, `file:line:column: message`. A host's own error is its [`source`](core::error::Error::source).
///
/// ```
/// use pentad::{Engine, ErrorKind, Language};
///
/// let mut engine = Engine::new();
/// engine.value("pressure", 2.5);
/// let error = engine.eval::<f64>(Language::Sel, "2 * presure").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UnknownVariable);
/// assert_eq!(error.position().unwrap().column(), 5);
/// assert_eq!(error.help(), Some("did you mean `pressure`?"));
/// ```
pub struct Error(pub(crate) Fault);

impl Error {
    /// An error for a host function to return. The engine adds the position.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Fault::new(kind, message))
    }

    /// An error of kind [`ErrorKind::Host`] that carries the host's own. One of Pentad's errors stays as it is.
    pub fn host(cause: impl Into<Box<dyn core::error::Error + Send + Sync>>) -> Self {
        cause.into().downcast::<Self>().map_or_else(
            |cause| {
                let mut fault = Fault::new(ErrorKind::Host, cause.to_string());
                fault.cause = Some(cause);
                Self(fault)
            },
            |own| *own,
        )
    }

    /// What a host function returns to suspend the run; see [`Context::provide`](crate::Context::provide).
    pub fn suspend() -> Self {
        Self::new(ErrorKind::Suspended, "the host suspended a run that cannot be resumed from here")
    }

    /// Replaces the message, keeping the kind and the position.
    #[must_use]
    pub fn with_message(mut self, message: impl Into<String>) -> Self {
        self.0.message = message.into();
        self
    }

    /// Adds a line on how to fix it.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self(self.0.with_help(help))
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, in one sentence without the position. Its wording may change between releases.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to fix it, where that is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The unknown name or missing key that the error is about.
    pub fn subject(&self) -> Option<&str> {
        self.0.subject.as_deref()
    }

    /// Where in a script it happened.
    pub fn position(&self) -> Option<Position> {
        self.0.location().map(Position)
    }

    /// The calls and includes that led there, innermost first. A long chain is cut short.
    pub fn trace(&self) -> impl Iterator<Item = Position> + '_ {
        self.0.trace.iter().cloned().map(Position)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position() {
            write!(formatter, "{position}: ")?;
        }
        formatter.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}: {self}", self.kind())?;
        self.help().map_or(Ok(()), |help| write!(formatter, " ({help})"))
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}

/// A stretch of a script's text. It displays as `file:line:column`.
#[derive(Clone)]
pub struct Position(pub(crate) Location);

impl Position {
    /// The name of the script or included file.
    pub fn file(&self) -> &str {
        &self.0.source.name
    }

    /// The line on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.0.line_and_column().0
    }

    /// The column in characters at which it starts, from 1.
    pub fn column(&self) -> usize {
        self.0.line_and_column().1
    }

    /// Its bytes within the [`source`](Self::source).
    pub fn span(&self) -> Range<usize> {
        let Range { start, end } = self.0.span.range();
        let end = end.min(self.source().len());
        start.min(end)..end
    }

    /// The whole text of the file.
    pub fn source(&self) -> &[u8] {
        &self.0.source.text
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.0.line_and_column();
        write!(formatter, "{}:{line}:{column}", self.file())
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
