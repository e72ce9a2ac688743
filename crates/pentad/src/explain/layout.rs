//! Lays an explanation out as lines of source, each with its parts marked under it.

use super::{Explanation, Outcome};
use crate::error::Position;
use alloc::{format, string::String, vec::Vec};
use core::{fmt, ops::Range};
use unicode_width::UnicodeWidthStr;

/// A part further into its line than this is shown without the start of the line, and no line goes on for longer.
const WIDEST: usize = 160;

impl fmt::Display for Explanation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, origin) = (self.position.source(), (self.position.span().start, self.position.line()));
        let line_of = |offset: usize| {
            let breaks = text[offset.min(origin.0)..offset.max(origin.0)].iter().filter(|&&it| it == b'\n').count();
            if offset < origin.0 { origin.1 - breaks } else { origin.1 + breaks }
        };
        let own = self.parts.iter().filter(|(part, _)| core::ptr::eq(part.source(), text));
        let mut parts: Vec<_> = own.map(|(part, outcome)| (trimmed(part), outcome)).collect();
        parts.sort_by_key(|(span, _)| window(text, span.start).start);
        let width = parts.last().map_or(1, |(span, _)| line_of(span.start).ilog10() as usize + 1);
        write!(formatter, "{:width$}--> {}", "", self.position)?;
        let mut shown = None;
        for (span, outcome) in parts {
            let (window, line) = (window(text, span.start), line_of(span.start));
            if shown.replace(window.start) != Some(window.start) {
                write!(formatter, "\n{line:width$} | {}", printable(&text[window.clone()]).trim_end())?;
            }
            let indent = printable(&text[window.start..span.start]).width();
            let marks = "^".repeat(printable(&text[span.start..span.end.min(window.end)]).width().max(1));
            let label = match outcome {
                Outcome::Value(value) => value,
                Outcome::Taken => "taken",
                Outcome::Skipped => "skipped",
            };
            let last = line_of(span.end);
            let extent = if last == line { String::new() } else { format!(" (to line {last})") };
            write!(formatter, "\n{:width$} | {:indent$}{marks} {label}{extent}", "", "")?;
        }
        if self.is_last {
            write!(formatter, "\n{:width$} = further passes are not shown", "")?;
        }
        Ok(())
    }
}

/// A part's span without white space at its ends, which a template's text has.
fn trimmed(part: &Position) -> Range<usize> {
    let span = part.span();
    let rest = part.source()[span.clone()].trim_ascii_start();
    let start = if rest.is_empty() { span.start } else { span.end - rest.len() };
    start..start + rest.trim_ascii_end().len()
}

/// The stretch of a line in which to show a part that starts at `offset`.
fn window(text: &[u8], offset: usize) -> Range<usize> {
    let before = text[..offset].iter().rev().take(WIDEST).take_while(|&&byte| byte != b'\n').count();
    let start = if before == WIDEST { offset } else { offset - before };
    start..start + text[start..].iter().take(2 * WIDEST).take_while(|&&byte| byte != b'\n').count()
}

fn printable(text: &[u8]) -> String {
    String::from_utf8_lossy(text).replace('\t', "    ").replace(char::is_control, " ")
}
