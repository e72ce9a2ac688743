//! Parses string literals, and the fields of f-strings by the rules of Python 3.11.

use super::expression::Parser;
use crate::{
    ir::Constant,
    lang::pyi::{
        ast::{Kind, Part},
        lexer::TokenKind,
    },
    python,
    syntax::Cursor,
};
use alloc::vec::Vec;
use pentad_vm::{Fault, Result, Span};

/// How far a part of an f-string is inside fields.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Text,
    Spec,
    /// The spec of a field in a spec, which can hold no more fields.
    InnerSpec,
}

impl<'a> Parser<'a, '_> {
    /// Takes a string and all that follow it directly, which join it.
    pub(super) fn strings(&mut self) -> Result<Kind<'a>> {
        let (mut parts, mut are_bytes) = (Vec::new(), None);
        while self.token.kind == TokenKind::String {
            let span = self.token.span;
            let prefix = Cursor::new(self.text()).eat_while(|byte| byte.is_ascii_alphabetic());
            let has = |letter: u8| prefix.iter().any(|byte| byte.to_ascii_lowercase() == letter);
            if *are_bytes.get_or_insert(has(b'b')) != has(b'b') {
                return Err(Fault::syntax("bytes and text cannot be joined", span));
            }
            let inside = Span::new(span.start as usize + prefix.len() + 1, span.end as usize - 1);
            if has(b'b') && !self.text().is_ascii() {
                let fault = Fault::syntax("a bytes literal can only hold ASCII characters", span);
                return Err(fault.with_help("write other bytes as `\\xHH`, or call `.encode()` on a string"));
            } else if has(b'f') {
                let mut cursor =
                    Cursor { text: &self.cursor.text[..inside.end as usize], position: inside.start as usize };
                self.formatted(&mut cursor, has(b'r'), Place::Text, &mut parts)?;
            } else {
                add_text(&mut parts, self.content(inside, has(b'r'), has(b'b'))?);
            }
            self.advance()?;
        }
        let text = match &mut parts[..] {
            [] => Vec::new(),
            [Part::Text(text)] => core::mem::take(text),
            _ => return Ok(Kind::Formatted(parts)),
        };
        Ok(Kind::Literal(if are_bytes == Some(true) { Constant::Bytes(text) } else { Constant::Text(text) }))
    }

    fn content(&self, span: Span, is_raw: bool, is_bytes: bool) -> Result<Vec<u8>> {
        let text = self.cursor.utf8(span)?;
        if is_raw { Ok(text.into()) } else { python::unescape(text, is_bytes, span) }
    }

    /// Takes text and fields up to the end of the string, or in a spec up to its `}`.
    fn formatted(
        &mut self,
        cursor: &mut Cursor<'a>,
        is_raw: bool,
        place: Place,
        parts: &mut Vec<Part<'a>>,
    ) -> Result<()> {
        loop {
            let start = cursor.position;
            cursor.eat_while(|byte| byte != b'{' && byte != b'}');
            add_text(parts, self.content(cursor.span_from(start), is_raw, false)?);
            let brace = Span::new(cursor.position, cursor.position + 1);
            match (cursor.rest(), place) {
                ([], _) | ([b'}', ..], Place::Spec | Place::InnerSpec) => return Ok(()),
                ([first, second, ..], Place::Text) if first == second => {
                    add_text(parts, [*first].into());
                    cursor.position += 2;
                }
                ([b'}', ..], _) => {
                    return Err(Fault::syntax("this `}` closes no field", brace).with_help("write `}}` for a brace"));
                }
                (_, Place::Text) => self.field(cursor, is_raw, Place::Spec, parts)?,
                (_, Place::Spec) => self.field(cursor, is_raw, Place::InnerSpec, parts)?,
                (_, Place::InnerSpec) => return Err(Fault::syntax("fields nest only one deep", brace)),
            }
        }
    }

    /// Takes a field from its `{` on. `place` is where its spec is.
    fn field(&mut self, cursor: &mut Cursor<'a>, is_raw: bool, place: Place, parts: &mut Vec<Part<'a>>) -> Result<()> {
        let start = cursor.position;
        let brace = Span::new(start, start + 1);
        cursor.position += 1;
        let (value, mut parser) = self.field_value(*cursor, brace)?;
        if cursor.text[value.span.range()].contains(&b'\\') {
            return Err(Fault::syntax("the expression in a field cannot hold a backslash", value.span));
        }
        let shows_source = parser.token.kind == TokenKind::Equals;
        if shows_source {
            parser.advance()?;
            add_text(parts, cursor.utf8(Span { start: brace.end, end: parser.token.span.start })?.into());
        }
        if !matches!(
            parser.token.kind,
            TokenKind::Exclamation | TokenKind::Colon | TokenKind::CloseBrace | TokenKind::End
        ) {
            return Err(parser.expected("`}`"));
        }
        cursor.position = parser.token.span.start as usize;

        let mut conversion = "";
        if cursor.eat("!") {
            let unknown = || Fault::syntax("expected `r`, `s` or `a` after `!`", parser.token.span);
            conversion = ["r", "s", "a"].into_iter().find(|letter| cursor.eat(letter)).ok_or_else(unknown)?;
        }
        let mut spec = Vec::new();
        if cursor.eat(":") {
            self.formatted(cursor, is_raw, place, &mut spec)?;
        } else if shows_source && conversion.is_empty() {
            conversion = "r";
        }
        if !cursor.eat("}") {
            return Err(
                Fault::syntax("this field is not closed", brace).with_help("add `}`, or write `{{` for a brace")
            );
        }
        parts.push(Part::Field { value, conversion, spec, span: cursor.span_from(start) });
        Ok(())
    }
}

fn add_text(parts: &mut Vec<Part<'_>>, text: Vec<u8>) {
    match parts.last_mut() {
        _ if text.is_empty() => {}
        Some(Part::Text(last)) => last.extend(text),
        _ => parts.push(Part::Text(text)),
    }
}
