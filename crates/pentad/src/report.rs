//! An error laid out for a person: the source line, a caret, the fix and the calls that led there.

use crate::error::{Error, Position};
use alloc::{format, string::String, vec::Vec};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use core::ops::Range;

/// A line of more than this many bytes on either side of the caret is cut before it is laid out.
const CONTEXT_BYTES: usize = 400;
const CALLS_SHOWN: usize = 8;

impl Error {
    /// The error with its source line and a caret, in terminal colours if asked.
    pub fn report(&self, colored: bool) -> String {
        self.render(Level::ERROR, colored)
    }

    /// As [`report`](Self::report), headed as a warning.
    pub fn report_as_warning(&self, colored: bool) -> String {
        self.render(Level::WARNING, colored)
    }

    fn render(&self, level: Level<'_>, colored: bool) -> String {
        let (position, mut group) = (self.position(), Group::with_title(level.primary_title(self.message())));
        if let Some(position) = &position {
            let (line, caret) = excerpt(position);
            let snippet = Snippet::source(line).path(position.file()).line_start(position.line());
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(caret)));
        }
        group = group.elements(self.help().map(|help| Level::HELP.message(help)));
        let mut calls: Vec<_> = self.trace().map(|position| format!("reached from {position}")).collect();
        calls.dedup();
        group = group.elements(calls.into_iter().take(CALLS_SHOWN).map(|call| Level::NOTE.message(call)));
        if colored { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// The first line of a position, and the part of it to underline.
fn excerpt(position: &Position) -> (String, Range<usize>) {
    let (text, span) = (position.source(), position.span());
    let start = text[..span.start].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let is_line_end = |&byte: &u8| byte == b'\n' || byte == b'\r';
    let length = text[span.start..].iter().take(CONTEXT_BYTES).take_while(|byte| !is_line_end(byte)).count();
    let (end, mut line) = (span.start + length, String::new());
    // What is cut from the front still counts towards the column.
    let shown = start.max(span.start.saturating_sub(CONTEXT_BYTES));
    line.extend(text[start..shown].iter().filter(|&&byte| byte & 0xc0 != 0x80).map(|_| ' '));
    let mut add = |part: Range<usize>| {
        line += &String::from_utf8_lossy(&text[part]);
        line.len()
    };
    let caret = add(shown..span.start)..add(span.start..span.end.min(end));
    add(span.end.min(end)..end);
    // An empty last line would not be shown at all.
    line.push('\n');
    (line, caret)
}
