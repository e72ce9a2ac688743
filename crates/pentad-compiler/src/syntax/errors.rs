//! Collects the syntax errors of one pass, and bounds how deep a parser goes.

use alloc::vec::Vec;
use pentad_vm::{Fault, Limit, Limits, Result, Span};

/// More errors than this say nothing new, and a file of noise should not cost memory for each byte.
const MOST_ERRORS: usize = 50;

/// The errors that a parser has recovered from.
#[derive(Debug, Default)]
pub struct Errors(Vec<Fault>);

impl Errors {
    /// Records an error, unless the last one started at the same place or the parser should have stopped.
    pub fn report(&mut self, fault: Fault) {
        let start = |fault: &Fault| fault.span.map(|span| span.start);
        if !self.should_stop() && self.0.last().is_none_or(|last| start(last) != start(&fault)) {
            self.0.push(fault);
        }
    }

    /// Whether to give up: a limit was reached, or there are errors enough.
    pub fn should_stop(&self) -> bool {
        self.0.len() >= MOST_ERRORS || self.0.last().is_some_and(Fault::is_fatal)
    }

    /// The tree if nothing was reported, and otherwise the errors.
    pub fn finish<T>(self, tree: T) -> Result<T, Vec<Fault>> {
        if self.0.is_empty() { Ok(tree) } else { Err(self.0) }
    }
}

/// The depth of a parser's recursion. Every cycle of calls in a parser passes through [`enter`](Self::enter).
#[derive(Clone, Copy, Debug)]
pub struct Nesting {
    remaining: u32,
}

impl Nesting {
    /// The top level.
    pub const fn new(limits: &Limits) -> Self {
        Self { remaining: limits.nesting }
    }

    /// Goes into the bracket, block or prefix operator at `span`.
    pub fn enter(&mut self, span: Span) -> Result<()> {
        self.remaining = self.remaining.checked_sub(1).ok_or_else(|| Fault::limit(Limit::Nesting).at(span))?;
        Ok(())
    }

    /// Comes out again.
    pub const fn leave(&mut self) {
        self.remaining += 1;
    }
}
