//! Puts the calls that an instrumented script makes together into explanations.

use super::{Explanation, Listener, Outcome, preview::preview};
use crate::error::Position;
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::cell::RefCell;
use pentad_vm::{Kind, Location, Runtime, Span, Value};

/// The operator that instrumented scripts call, with an [`Event`] and a value that it gives back. No script can spell it.
pub const HOOK: &[u8] = b"@explain";

const MOST_REPEATS: usize = 5;
const MOST_EXPLANATIONS: usize = 2_000;
const MOST_PARTS: usize = 64;
/// A jump in code too deep to be instrumented leaves its explanation open, and a loop could pile those up.
const MOST_OPEN: usize = 1 << 16;

/// What a call of the hook says about the span that it stands at.
#[derive(Clone, Copy)]
pub enum Event {
    /// A run starts.
    Start,
    /// An explanation starts, inside any that is open.
    Begin,
    End,
    Value,
    Taken,
    Skipped,
    /// An operand that was announced as skipped is evaluated after all.
    Reached,
}

impl Event {
    const ALL: [Self; 7] =
        [Self::Start, Self::Begin, Self::End, Self::Value, Self::Taken, Self::Skipped, Self::Reached];
}

/// One context's explanations in the making.
#[derive(Default)]
pub struct Recorder(RefCell<Run>);

#[derive(Default)]
struct Run {
    /// Innermost last; `None` for one that will not be shown.
    open: Vec<Option<Explanation>>,
    /// How often each place has begun, by its file's name and its span.
    repeats: BTreeMap<(String, Span), usize>,
    shown: usize,
}

impl Recorder {
    /// Serves one call of the hook.
    pub fn record(&self, runtime: &Runtime<'_>, arguments: &[Value], listener: Option<&Listener>) -> Value {
        let &[event, value] = arguments else { return Value::NONE };
        if let (Kind::Int(event), Some(location), Some(listener)) = (event.kind(), runtime.location(), listener)
            && let Some(&event) = Event::ALL.get(event as usize)
        {
            let finished = self.0.borrow_mut().note(event, location, &|| preview(runtime, value));
            finished.into_iter().for_each(listener);
        }
        value
    }

    /// Shows how far the innermost expression had come when the run failed.
    pub fn abandon(&self, listener: Option<&Listener>) {
        let innermost = core::mem::take(&mut *self.0.borrow_mut()).end();
        innermost.into_iter().zip(listener).for_each(|(explanation, listener)| listener(explanation));
    }
}

impl Run {
    fn note(&mut self, event: Event, location: Location, value: &dyn Fn() -> String) -> Option<Explanation> {
        match (event, self.open.last_mut()) {
            (Event::Start, _) => *self = Self::default(),
            (Event::Begin, _) => self.begin(location),
            (Event::End, _) => return self.end(),
            (Event::Value, Some(Some(open))) => open.add(location, Outcome::Value(value())),
            (Event::Taken, Some(Some(open))) => open.add(location, Outcome::Taken),
            (Event::Skipped, Some(Some(open))) => open.add(location, Outcome::Skipped),
            (Event::Reached, Some(Some(open))) => {
                open.parts.retain(|(part, outcome)| *outcome != Outcome::Skipped || part.0.span != location.span);
            }
            _ => {}
        }
        None
    }

    fn begin(&mut self, location: Location) {
        if self.open.len() == MOST_OPEN {
            self.open.clear();
        }
        let mut count = usize::MAX;
        if self.shown < MOST_EXPLANATIONS {
            let repeats = self.repeats.entry((location.source.name.clone(), location.span)).or_default();
            *repeats += 1;
            count = *repeats;
        }
        let (position, is_last) = (Position(location), count == MOST_REPEATS);
        self.open.push((count <= MOST_REPEATS).then(|| Explanation { position, parts: Vec::new(), is_last }));
    }

    fn end(&mut self) -> Option<Explanation> {
        let mut explanation = self.open.pop()?.filter(|it| !it.parts.is_empty() && self.shown < MOST_EXPLANATIONS)?;
        self.shown += 1;
        explanation.is_last |= self.shown == MOST_EXPLANATIONS;
        Some(explanation)
    }
}

impl Explanation {
    fn add(&mut self, location: Location, outcome: Outcome) {
        // Several nodes can stand for the same text, and the outermost has its value.
        if matches!(outcome, Outcome::Value(_)) {
            self.parts.retain(|(part, earlier)| part.0.span != location.span || !matches!(earlier, Outcome::Value(_)));
        }
        self.parts.truncate(MOST_PARTS);
        // An operand is announced as skipped ahead of those that stand before it.
        let follows = |(part, earlier): &&(Position, Outcome)| {
            *earlier == Outcome::Skipped && part.0.span.start >= location.span.end
        };
        let is_value = matches!(outcome, Outcome::Value(_));
        let later = self.parts.iter().rev().take_while(|part| is_value && follows(part)).count();
        self.parts.insert(self.parts.len() - later, (Position(location), outcome));
    }
}
