//! Bounds the memory of a compilation, which the size of the source does not: one byte can be a whole statement.
//!
//! The unit is a token, whose share of the tree, the IR and the code is up to about 200 bytes. Closing brackets and
//! separators build nothing and are free, and what a front end expands into more code counts as several.

use core::cell::Cell;
use pentad_vm::{Fault, Limit, Limits, Result, Span};

/// Three tokens for every eight bytes of the source limit come to little over 1 GiB by default.
const TOKENS_PER_8_BYTES: u32 = 3;
/// A lower source limit counts as this one, so that it bounds only the bytes.
const LEAST_SOURCE: u32 = 32 << 10;

/// How many more tokens a script may have. Once it is overdrawn it stays so.
#[derive(Clone, Debug, Default)]
pub struct Allowance(Cell<i64>);

impl Allowance {
    /// The whole allowance.
    pub fn new(limits: &Limits) -> Self {
        Self(Cell::new((limits.source.max(LEAST_SOURCE) / 8 * TOKENS_PER_8_BYTES).into()))
    }

    /// Counts tokens where it is not convenient to fail.
    #[inline]
    pub fn count(&self, tokens: usize) {
        self.0.set(self.0.get() - tokens as i64);
    }

    /// Counts the tokens at `span`, and fails if there have been too many.
    #[inline]
    pub fn spend(&self, tokens: usize, span: Span) -> Result<()> {
        self.count(tokens);
        if self.0.get() < 0 { Err(too_much_code(span)) } else { Ok(()) }
    }
}

#[cold]
fn too_much_code(span: Span) -> Fault {
    let mut fault = Fault::limit(Limit::Source).at(span);
    fault.message += ": the script has too much code to compile";
    fault
}
