//! Shows why a script did what it did: the value of each part of each expression, and the branches taken and skipped.
//!
//! A script that is compiled to be explained has calls of a recorder put into its IR. No other script pays anything.

mod instrument;
mod layout;
mod preview;
mod recorder;

pub(crate) use instrument::instrument;
pub(crate) use recorder::{HOOK, Recorder};

use crate::{engine::Engine, error::Position};
use alloc::{string::String, sync::Arc, vec::Vec};

/// Takes each explanation.
pub(crate) type Listener = dyn Fn(Explanation) + Send + Sync;

/// How one condition or expression was worked out. It displays as the source with each part's outcome under it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Where the condition or expression is.
    pub position: Position,
    /// Its parts and the branches that depend on it, in the order of evaluation. After 64, only the last is kept.
    pub parts: Vec<(Position, Outcome)>,
    /// Whether this place has now been explained so often that it will not be again in this run.
    pub is_last: bool,
}

/// What became of one part of an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It had this value, which is spelled as in the script's language and cut if it is long.
    Value(String),
    /// This branch was taken.
    Taken,
    /// This operand, condition or branch was not evaluated.
    Skipped,
}

impl Engine {
    /// Makes the scripts that are compiled from now on explain themselves to `listener` as they run.
    ///
    /// They do just what they otherwise would, but take more steps. A run explains each place at most five times, and
    /// gives at most 2,000 explanations.
    ///
    /// ```
    /// use pentad::{Engine, Language};
    /// use std::sync::mpsc::channel;
    ///
    /// let (sender, explanations) = channel();
    /// let mut engine = Engine::new();
    /// engine.value("temp", 18).on_explain(move |explanation| _ = sender.send(explanation));
    /// assert!(!engine.eval::<bool>(Language::Sel, "temp > 20 && open")?);
    /// assert!(explanations.try_recv().unwrap().to_string().contains("^^^^ skipped"));
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn on_explain(&mut self, listener: impl Fn(Explanation) + Send + Sync + 'static) -> &mut Self {
        self.edit(|declarations| declarations.listener = Some(Arc::new(listener)))
    }
}
