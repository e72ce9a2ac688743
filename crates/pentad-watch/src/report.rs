//! What the runner says: actions on standard output, and problems and the summary on standard error.

use crate::action::Key;
use pentad::{Error, ErrorKind, Result};
use std::{
    collections::HashMap,
    fmt::Display,
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

/// Where the runner's words go.
pub trait Console: Send + Sync {
    /// Writes to standard output, perhaps into a buffer.
    fn print(&self, line: &str) -> Result<()>;
    /// Empties that buffer.
    fn flush(&self) -> Result<()>;
    /// Writes a line to standard error.
    fn note(&self, line: &str);
    /// Shows a problem that the runner outlives.
    fn warn(&self, warning: &Error);
    /// Shows a passing line if a person is watching. An empty one takes it away.
    fn progress(&self, line: &str);
}

/// An error in the user's data or config.
pub fn problem(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Value, message)
}

/// Puts words before an error's message.
pub fn prefixed(prefix: impl Display, error: Error) -> Error {
    let message = format!("{prefix}: {}", error.message());
    error.with_message(message)
}

pub fn unreadable(path: impl AsRef<Path>, cause: impl Display) -> Error {
    Error::new(ErrorKind::File, format!("cannot read `{}`: {cause}", path.as_ref().display()))
}

/// `1 event`, `2 events`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The start of a text that came from outside, safe to put in a log.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 100;
    let mut shown = String::new();
    for character in text.chars().take(SHOWN) {
        if character.is_control() { shown.extend(character.escape_debug()) } else { shown.push(character) }
    }
    shown + if text.chars().nth(SHOWN).is_some() { "..." } else { "" }
}

/// Words that name a device in a message.
pub fn for_key(key: &Key) -> String {
    key.as_ref().map(|key| format!(" for `{}`", excerpt(key))).unwrap_or_default()
}

/// Shows a warning that may come with every event at most once a minute.
pub struct Throttle {
    console: Arc<dyn Console>,
    /// When each subject was last shown, and how often it has come since.
    shown: HashMap<String, (Instant, u64)>,
}

impl Throttle {
    const QUIET: Duration = Duration::from_secs(60);
    const MOST_SUBJECTS: usize = 1000;

    pub fn new(console: Arc<dyn Console>) -> Self {
        Self { console, shown: HashMap::new() }
    }

    pub fn warn(&mut self, subject: String, warning: impl FnOnce() -> Error) {
        if self.shown.len() >= Self::MOST_SUBJECTS {
            self.shown.clear();
        }
        let warning = match self.shown.get_mut(&subject) {
            Some((last, missed)) if last.elapsed() < Self::QUIET => return *missed += 1,
            Some(&mut (_, missed @ 1..)) => prefixed(format_args!("after {missed} more like it"), warning()),
            _ => warning(),
        };
        self.console.warn(&warning);
        self.shown.insert(subject, (Instant::now(), 0));
    }
}
