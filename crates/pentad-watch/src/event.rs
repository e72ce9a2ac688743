//! Events as sources hand them to the runner, and the fields that they hold.

use crate::report::problem;
use pentad::{Engine, Error, Result, Value};
use std::{
    borrow::Cow,
    sync::{Arc, mpsc::SyncSender},
};

/// The most bytes in one event.
pub const LARGEST: usize = 1 << 20;

/// What the runner's one thread waits for.
pub enum Input {
    /// Lines of a file or of standard input, with their numbers.
    Lines(Vec<(u64, Body)>),
    /// A broker's message, and what acknowledges it.
    Message { topic: String, payload: Result<Vec<u8>>, receipt: Box<dyn FnOnce() + Send> },
    /// The broker has taken the subscriptions.
    Subscribed,
    /// A bound action has ended.
    ActionEnded,
    /// The source has no more to give.
    End(Result<()>),
}

/// The bounded queue into the runner. A source that finds it full waits.
pub type Inbox = SyncSender<Input>;

/// An event before it is parsed, so that a queue of them takes little more memory than their text.
pub enum Body {
    /// A JSON object.
    Json(Vec<u8>),
    /// Cells with the names of their columns.
    Row(Vec<(Arc<str>, Value)>),
    /// A JSON object, or a bare value that is named after the last part of its topic.
    Message { topic: String, payload: Vec<u8> },
    /// Something that the source could not read.
    Malformed(Error),
}

pub fn oversized() -> Error {
    problem("it is larger than 1 MiB")
}

pub fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| problem("it is not UTF-8"))
}

impl Body {
    /// Gives each field to `take`, or none of them if the event is malformed.
    pub fn fields(self, engine: &Engine, mut take: impl FnMut(&str, Value)) -> Result<()> {
        match self {
            Self::Malformed(error) => return Err(error),
            Self::Row(cells) => cells.into_iter().for_each(|(name, value)| take(&name, value)),
            Self::Json(text) => object(engine, utf8(&text).map_err(with_encoding_help)?, &mut take)?,
            Self::Message { topic, payload } => {
                match utf8(&payload)?.trim_start_matches('\u{feff}').trim() {
                    // This is how a retained message is cleared.
                    "" => return Ok(()),
                    text if text.starts_with('{') => object(engine, text, &mut take)?,
                    text => {
                        let value = engine.parse_json("payload", text).unwrap_or_else(|_| text.into());
                        take(topic.rsplit('/').next().unwrap_or_default(), value);
                    }
                }
                take("topic", topic.into());
            }
        }
        Ok(())
    }
}

pub fn with_encoding_help(error: Error) -> Error {
    error.with_help("save the file as UTF-8, or name its encoding, as in `--encoding windows-1252`")
}

fn object(engine: &Engine, text: &str, take: &mut impl FnMut(&str, Value)) -> Result<()> {
    let parsed = engine.parse_json_members(text).map_err(|error| {
        problem(format!("{} at column {}", error.message(), error.position().map_or(1, |place| place.column())))
    })?;
    let fields = parsed.ok_or_else(|| problem("it is not a JSON object"))?;
    fields.into_iter().for_each(|(name, value)| take(&name, value));
    Ok(())
}

/// The variable for a field: `soil-moisture` and `soil moisture` are `$soil_moisture`.
pub fn variable_name(field: &str) -> Cow<'_, str> {
    let is_gap = |character: char| !character.is_alphanumeric() && character != '_';
    if !field.contains(is_gap) {
        return field.into();
    }
    field.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").into()
}
