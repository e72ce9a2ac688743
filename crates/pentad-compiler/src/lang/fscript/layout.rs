//! Lays out a formatter's words on lines, and puts the source's comments back between them.
//!
//! A comment keeps its place among the words, and whether it had a line to itself. Every comment is written before the
//! line break that follows it is chosen, which is why a second pass changes nothing.

use super::literal::with_plain_line_ends;
use crate::syntax::DEEPEST_INDENT;
use alloc::vec::Vec;
use pentad_vm::Span;

/// Lines are broken to stay within this many characters, where they can be.
const WIDTH: usize = 100;
const INDENT: usize = 2;

/// What goes before the next word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    /// A new line, indented once more than the statement that it continues.
    Continuation,
    Line,
    EmptyLine,
}

/// Where the output stands, apart from its text.
#[derive(Clone, Copy)]
pub struct Position<'a> {
    length: usize,
    column: usize,
    gap: Gap,
    /// Those not yet written.
    comments: &'a [Span],
}

pub struct Layout<'a> {
    source: &'a [u8],
    output: Vec<u8>,
    position: Position<'a>,
    /// The level of indentation.
    pub depth: usize,
    /// Whether what is being written has to stay on one line.
    is_trial: bool,
    /// Whether that has proved impossible, so that there is no use in going on.
    pub has_overflowed: bool,
}

impl<'a> Layout<'a> {
    pub const fn new(source: &'a [u8], comments: &'a [Span]) -> Self {
        let position = Position { length: 0, column: 0, gap: Gap::None, comments };
        Self { source, output: Vec::new(), position, depth: 0, is_trial: false, has_overflowed: false }
    }

    pub fn finish(mut self) -> Vec<u8> {
        if !self.output.is_empty() {
            self.output.push(b'\n');
        }
        self.output
    }

    /// Asks for at least this gap before the next word.
    pub fn gap(&mut self, gap: Gap) {
        self.position.gap = self.position.gap.max(gap);
    }

    pub fn word(&mut self, word: impl AsRef<[u8]>) {
        let (word, gap) = (word.as_ref(), core::mem::replace(&mut self.position.gap, Gap::None));
        if self.is_trial {
            // The length is tested first so that a huge string is not scanned once for each call around it.
            self.has_overflowed |= gap > Gap::Space || word.len() > 4 * WIDTH || word.contains(&b'\n');
            if self.has_overflowed {
                return;
            }
        }
        match gap {
            _ if self.output.is_empty() => {}
            Gap::None => {}
            Gap::Space if word == b")" || self.output.ends_with(b"(") => {}
            Gap::Space => self.append(b" "),
            Gap::Continuation | Gap::Line | Gap::EmptyLine => {
                self.append(if gap == Gap::EmptyLine { b"\n\n" } else { b"\n" });
                self.position.column =
                    INDENT * (self.depth.min(DEEPEST_INDENT) + usize::from(gap == Gap::Continuation));
                self.output.resize(self.output.len() + self.position.column, b' ');
            }
        }
        if word.contains(&b'\r') {
            self.append(&with_plain_line_ends(word))
        } else {
            self.append(word)
        }
        self.has_overflowed = self.is_trial && self.position.column > WIDTH;
    }

    /// A word with a space on either side.
    pub fn spaced(&mut self, word: &str) {
        self.gap(Gap::Space);
        self.word(word);
        self.gap(Gap::Space);
    }

    fn append(&mut self, text: &[u8]) {
        self.output.extend_from_slice(text);
        self.position.length = self.output.len();
        for &byte in text {
            self.position.column =
                if byte == b'\n' { 0 } else { self.position.column + usize::from(byte & 0xc0 != 0x80) };
        }
    }

    pub fn has_comment_before(&self, offset: u32) -> bool {
        self.position.comments.first().is_some_and(|comment| comment.start < offset)
    }

    /// The line ends in the white space just before an offset of the source.
    fn line_ends_before(&self, offset: u32) -> usize {
        let blank = self.source[..offset as usize].iter().rev().take_while(|byte| byte.is_ascii_whitespace());
        blank.filter(|&&byte| byte == b'\n').count()
    }

    /// Writes the comments before an offset of the source. One that starts or ends a line does so with `line`.
    pub fn comments_before(&mut self, offset: u32, line: Gap) {
        while self.has_comment_before(offset) && !self.has_overflowed {
            self.comment(line, false);
        }
    }

    fn comment(&mut self, line: Gap, may_follow_empty_line: bool) {
        let Some((comment, rest)) = self.position.comments.split_first() else { return };
        self.position.comments = rest;
        self.gap(match self.line_ends_before(comment.start) {
            0 => Gap::Space,
            2.. if may_follow_empty_line => Gap::EmptyLine,
            _ => line,
        });
        let text = self.source[comment.range()].trim_ascii_end();
        self.word(text);
        self.gap(if text.starts_with(b"//") { line } else { Gap::Space });
    }

    /// Writes the comments at the end of a list of lines or before its next item, and says whether it is still empty.
    pub fn comment_lines(&mut self, offset: u32, mut is_first: bool) -> bool {
        while self.has_comment_before(offset) && !self.has_overflowed {
            self.comment(Gap::Line, !is_first);
            is_first = false;
        }
        is_first
    }

    /// Starts the line of the statement or argument at an offset of the source. One empty line before it is kept.
    pub fn item(&mut self, offset: u32, is_first: bool) {
        let is_first = self.comment_lines(offset, is_first);
        self.gap(if !is_first && self.line_ends_before(offset) > 1 { Gap::EmptyLine } else { Gap::Line });
    }

    /// Starts to write something on one line, and gives the place to go back to unless a trial is on already.
    pub fn start_trial(&mut self) -> Option<Position<'a>> {
        (!core::mem::replace(&mut self.is_trial, true)).then_some(self.position)
    }

    /// Says whether what was written stays. If not, it did not fit and has been taken back.
    pub fn end_trial(&mut self, start: Option<Position<'a>>) -> bool {
        let Some(start) = start else { return true };
        self.is_trial = false;
        let fits = !core::mem::take(&mut self.has_overflowed);
        if !fits {
            self.output.truncate(start.length);
            self.position = start;
        }
        fits
    }
}
