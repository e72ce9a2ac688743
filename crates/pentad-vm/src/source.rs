//! Source text and places in it.

use alloc::{string::String, sync::Arc, vec::Vec};

/// A range of bytes in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`. The source limit keeps both within 32 bits.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub const fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// The span as a range for indexing.
    pub const fn range(self) -> core::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A script's text and the name to show for it.
#[derive(Debug)]
pub struct Source {
    /// Usually a path.
    pub name: String,
    /// UTF-8, except perhaps in comments and in a template's text.
    pub text: Vec<u8>,
}

/// A span together with its source.
#[derive(Clone, Debug)]
pub struct Location {
    /// The file.
    pub source: Arc<Source>,
    /// The place in it.
    pub span: Span,
}

impl Location {
    /// The line and the column in characters at which the span starts, both from 1. Scans the text before it.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = self.source.text.get(..self.span.start as usize).unwrap_or(&self.source.text);
        let line = before.iter().filter(|&&byte| byte == b'\n').count();
        let this_line = before.iter().rev().take_while(|&&byte| byte != b'\n');
        (line + 1, this_line.filter(|&&byte| byte & 0xc0 != 0x80).count() + 1)
    }
}
