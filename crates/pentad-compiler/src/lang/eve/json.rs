//! JSON with spans, as one flat vector. The compiled form is as deep as its longest chain, so nothing here recurses.

use crate::syntax::Cursor;
use alloc::{borrow::Cow, format, string::String, vec::Vec};
use pentad_vm::{Fault, Result, Span};

pub enum Content<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    Text(Cow<'a, str>),
    Array,
    /// Its children are keys and values in turn.
    Object,
}

/// A value, followed in the vector by everything inside it.
pub struct Item<'a> {
    content: Content<'a>,
    span: Span,
    descendants: u32,
}

/// A value and everything inside it.
#[derive(Clone, Copy)]
pub struct Json<'tree, 'a>(pub &'tree [Item<'a>]);

impl<'tree, 'a> Json<'tree, 'a> {
    pub fn content(self) -> &'tree Content<'a> {
        &self.0[0].content
    }

    pub fn span(self) -> Span {
        self.0[0].span
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let mut rest = &self.0[1..];
        core::iter::from_fn(move || rest.split_off(..=rest.first()?.descendants as usize).map(Json))
    }

    /// The last value under a key, if this is an object.
    pub fn get(self, name: &str) -> Option<Self> {
        let mut children = self.children().take_while(|_| matches!(self.content(), Content::Object));
        let members = core::iter::from_fn(|| children.next().zip(children.next()));
        members
            .filter(|(key, _)| matches!(key.content(), Content::Text(key) if key == name))
            .last()
            .map(|(_, value)| value)
    }
}

/// Reads one value, which comes first in the result.
pub fn parse(text: &[u8]) -> Result<Vec<Item<'_>>> {
    let (mut cursor, mut items, mut open) = (Cursor::new(text), Vec::new(), Vec::new());
    loop {
        items.push(item(&mut cursor)?);
        let mut is_first = matches!(items[items.len() - 1].content, Content::Array | Content::Object);
        open.extend(is_first.then_some(items.len() - 1));
        let is_in_object = loop {
            cursor.skip_white_space();
            let Some(&index) = open.last() else {
                return if cursor.peek().is_none() { Ok(items) } else { Err(expected(cursor, "the end of the file")) };
            };
            let is_object = matches!(items[index].content, Content::Object);
            if cursor.eat(if is_object { "}" } else { "]" }) {
                items[index].descendants = (items.len() - index - 1) as u32;
                items[index].span.end = cursor.position as u32;
                open.pop();
                is_first = false;
            } else if is_first || cursor.eat(",") {
                break is_object;
            } else {
                return Err(expected(cursor, if is_object { "`,` or `}`" } else { "`,` or `]`" }));
            }
        };
        if is_in_object {
            items.push(key(&mut cursor)?);
        }
    }
}

/// Reads a key and its colon.
fn key<'a>(cursor: &mut Cursor<'a>) -> Result<Item<'a>> {
    cursor.skip_white_space();
    let key =
        if cursor.peek() == Some(b'"') { item(cursor)? } else { return Err(expected(*cursor, "a key in quotes")) };
    cursor.skip_white_space();
    if cursor.eat(":") { Ok(key) } else { Err(expected(*cursor, "`:`")) }
}

/// Reads a scalar, or the opening bracket of anything else.
fn item<'a>(cursor: &mut Cursor<'a>) -> Result<Item<'a>> {
    cursor.skip_white_space();
    let start = cursor.position;
    let content = match cursor.peek() {
        Some(b'-' | b'0'..=b'9') => Content::Number(number(cursor)?),
        _ if cursor.eat("\"") => Content::Text(text(cursor)?),
        _ if cursor.eat("{") => Content::Object,
        _ if cursor.eat("[") => Content::Array,
        _ if cursor.eat("true") => Content::Bool(true),
        _ if cursor.eat("false") => Content::Bool(false),
        _ if cursor.eat("null") => Content::Null,
        _ => return Err(expected(*cursor, "a value")),
    };
    Ok(Item { content, span: cursor.span_from(start), descendants: 0 })
}

fn number<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let digits = |cursor: &mut Cursor<'_>| match cursor.eat_while(|byte| byte.is_ascii_digit()) {
        [] => Err(expected(*cursor, "a digit")),
        _ => Ok(()),
    };
    let start = cursor.position;
    cursor.eat("-");
    if !cursor.eat("0") {
        digits(cursor)?;
    }
    if cursor.eat(".") {
        digits(cursor)?;
    }
    if cursor.eat("e") || cursor.eat("E") {
        cursor.position += usize::from(matches!(cursor.peek(), Some(b'+' | b'-')));
        digits(cursor)?;
    }
    cursor.utf8(cursor.span_from(start))
}

/// Reads the rest of a string.
fn text<'a>(cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>> {
    let mut text = Cow::Borrowed("");
    loop {
        let start = cursor.position;
        cursor.eat_while(|byte| byte != b'"' && byte != b'\\' && byte >= b' ');
        text += cursor.utf8(cursor.span_from(start))?;
        if cursor.eat("\"") {
            return Ok(text);
        } else if cursor.peek() != Some(b'\\') {
            return Err(expected(*cursor, "a closing quote"));
        }
        let before = *cursor;
        text.to_mut().push(escape(cursor).ok_or_else(|| expected(before, "an escape such as `\\n` or `\\u00e9`"))?);
    }
}

fn escape(cursor: &mut Cursor<'_>) -> Option<char> {
    if let Some(index) = b"\"\\/bfnrt".iter().position(|&letter| cursor.peek_at(1) == Some(letter)) {
        cursor.position += 2;
        return Some(b"\"\\/\x08\x0c\n\r\t"[index].into());
    }
    let units = core::iter::from_fn(|| {
        let digits = cursor.rest().strip_prefix(b"\\u")?.get(..4)?;
        cursor.position += 6;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
    });
    char::decode_utf16(units).next()?.ok()
}

#[cold]
fn expected(cursor: Cursor<'_>, what: &str) -> Fault {
    let span = Span::new(cursor.position, cursor.position + cursor.peek_char().map_or(0, char::len_utf8));
    Fault::syntax(format!("expected {what} in this JSON"), span)
        .with_subject(what)
        .with_help("a file that starts with `{` is read as EveScript's compiled form")
}

/// Writes `prefix`, which needs no escapes, and `text` as one string.
pub fn write_text(output: &mut String, prefix: &str, text: &str) {
    output.extend(["\"", prefix]);
    for character in text.chars() {
        match character {
            '"' | '\\' => output.extend(['\\', character]),
            '\n' => output.push_str("\\n"),
            ..' ' => output.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => output.push(character),
        }
    }
    output.push('"');
}
