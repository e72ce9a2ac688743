//! Splits a template into text, placeholders and directives. Text is skipped from one `{` to the next.

use super::ast::{Condition, Include, Operand, OperandKind, Part};
use crate::syntax::Cursor;
use alloc::{format, string::String, vec::Vec};
use memchr::{memchr, memchr2};
use pentad_stdlib::decimal::parse_float;
use pentad_vm::{BinaryOperator, Fault, Result, Span, Value};

const CONDITION_HELP: &str = "a condition is a name, or a name, an operator and a value; nest `if`s to combine them";

pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// A malformed directive keeps its kind, so that the blocks around it still balance.
pub enum TokenKind {
    Text,
    /// With the span of its name.
    Placeholder(Span),
    If(Option<Condition>),
    Elif(Option<Condition>),
    Else,
    Endif,
    Include(Option<Include>),
}

pub struct Lexer<'a> {
    cursor: Cursor<'a>,
    /// The tag that ended the latest text.
    pending: Option<Token>,
    /// What is wrong with the tag that was scanned last.
    pub fault: Option<Fault>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { cursor: Cursor::new(text), pending: None, fault: None }
    }

    pub fn next_token(&mut self) -> Option<Token> {
        if self.pending.is_some() {
            return self.pending.take();
        }
        let (start, mut end) = (self.cursor.position, self.cursor.text.len());
        while self.pending.is_none() {
            let Some(offset) = memchr(b'{', self.cursor.rest()) else {
                self.cursor.position = end;
                break;
            };
            let brace = self.cursor.position + offset;
            self.cursor.position = brace;
            match self.tag() {
                Some(kind) => (self.pending, end) = (Some(Token { kind, span: self.cursor.span_from(brace) }), brace),
                None => self.cursor.position = brace + 1,
            }
        }
        if start == end {
            self.pending.take()
        } else {
            Some(Token { kind: TokenKind::Text, span: Span::new(start, end) })
        }
    }

    fn tag(&mut self) -> Option<TokenKind> {
        if !self.cursor.eat("{%") {
            return placeholder(&mut self.cursor).map(TokenKind::Placeholder);
        }
        let start = self.cursor.position;
        self.cursor.skip_white_space();
        let is_on_one_line = !self.cursor.text[start..self.cursor.position].contains(&b'\n');
        Some(match self.cursor.eat_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            b"include" => TokenKind::Include(self.argument(Self::include)),
            _ if !is_on_one_line => return None,
            b"if" => TokenKind::If(self.argument(Self::condition)),
            b"elif" => TokenKind::Elif(self.argument(Self::condition)),
            b"else" => {
                let help = "to test another condition, write `{% elif ... %}`";
                self.argument(|lexer| lexer.close(help));
                // An `else if` is best recovered from as what was meant.
                if self.fault.is_some() { TokenKind::Elif(None) } else { TokenKind::Else }
            }
            b"endif" => {
                self.argument(|lexer| lexer.close("`endif` takes no argument"));
                TokenKind::Endif
            }
            _ => return None,
        })
    }

    /// Reads the rest of a directive, or records why that fails and skips it.
    fn argument<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let start = self.cursor.position;
        let result = read(self).map_err(|fault| self.fault = Some(fault)).ok();
        if result.is_none() {
            self.cursor.position = start;
            while self.cursor.peek().is_some_and(|byte| byte != b'\n') && !self.cursor.eat("%}") {
                self.cursor.advance();
            }
        }
        result
    }

    fn skip_blanks(&mut self) -> bool {
        let start = self.cursor.position;
        while self.cursor.eat_blank() {}
        self.cursor.position > start
    }

    fn close(&mut self, help: &str) -> Result<()> {
        self.skip_blanks();
        if self.cursor.eat("%}") { Ok(()) } else { Err(self.expected("`%}`", help)) }
    }

    fn condition(&mut self) -> Result<Condition> {
        use BinaryOperator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        if !self.skip_blanks() || !self.cursor.peek().is_some_and(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            return Err(self.expected("the name of a variable", CONDITION_HELP));
        }
        let name = name(&mut self.cursor);
        self.skip_blanks();
        let operators = [Equal, NotEqual, LessOrEqual, GreaterOrEqual, Less, Greater];
        let comparison = match operators.into_iter().find(|operator| self.cursor.eat(operator.spelling())) {
            Some(operator) => Some((operator, self.operand()?)),
            None => None,
        };
        self.close(match (&self.cursor.text[name.range()], self.cursor.peek()) {
            (b"not", _) => "there is no `not`; write `name == false`, or use `!=`",
            (_, Some(b'=')) => "compare with `==`",
            _ => CONDITION_HELP,
        })?;
        let span = comparison.as_ref().map_or(name, |(_, operand)| name.to(operand.span));
        Ok(Condition { name, comparison, span })
    }

    fn operand(&mut self) -> Result<Operand> {
        self.skip_blanks();
        let (start, mut ahead) = (self.cursor.position, self.cursor);
        let kind = if let Some(parts) = self.quoted()? {
            OperandKind::Text(parts)
        } else if let Some(name) = placeholder(&mut ahead) {
            self.cursor = ahead;
            OperandKind::Variable(name)
        } else {
            let word = ahead.eat_while(|byte| is_name_byte(byte) || byte == b'.' || byte == b'+');
            let kind = match constant(word) {
                Some(value) => OperandKind::Constant(value),
                None if !word.is_empty() && word.iter().copied().all(is_name_byte) => {
                    OperandKind::Variable(ahead.span_from(start))
                }
                None => return Err(self.expected("a value", "write it as in `\"text\"`, `2.5`, `true` or `v5.23.0`")),
            };
            self.cursor = ahead;
            kind
        };
        Ok(Operand { kind, span: self.cursor.span_from(start) })
    }

    fn include(&mut self) -> Result<Include> {
        const HELP: &str = "write it as in `{% include \"tool.urscript\" %}`";
        let keyword_end = self.cursor.position;
        self.cursor.skip_white_space();
        let start = self.cursor.position;
        let name = match self.quoted()? {
            Some(parts) => parts,
            None if start == keyword_end || self.cursor.is_at_lookalike() => {
                return Err(self.expected("the name of a file", HELP));
            }
            None => {
                while !matches!(self.cursor.rest(), [] | [b'"' | b'\'' | b'\r' | b'\n', ..] | [b'%', b'}', ..])
                    && !{ self.cursor }.eat_blank()
                {
                    self.cursor.advance();
                }
                self.parts(self.cursor.span_from(start))?
            }
        };
        let span = self.cursor.span_from(start);
        let mut ahead = self.cursor;
        ahead.skip_white_space();
        if ahead.rest().starts_with(b"%}") {
            self.cursor = ahead;
        }
        self.close(HELP)?;
        if name.is_empty() {
            return Err(Fault::syntax("this `include` names no file", span).with_help(HELP));
        }
        Ok(Include { name, span })
    }

    /// Reads a string, if one starts here.
    fn quoted(&mut self) -> Result<Option<Vec<Part>>> {
        let [quote @ (b'"' | b'\''), rest @ ..] = self.cursor.rest() else { return Ok(None) };
        let start = self.cursor.position + 1;
        let length = memchr2(*quote, b'\n', rest).filter(|&length| rest[length] == *quote);
        let length =
            length.ok_or_else(|| Fault::syntax("this string has no closing quote", Span::new(start - 1, start)))?;
        self.cursor.position = start + length + 1;
        self.parts(Span::new(start, start + length)).map(Some)
    }

    /// Finds the placeholders in a string or a name.
    fn parts(&self, span: Span) -> Result<Vec<Part>> {
        self.cursor.utf8(span)?;
        let mut cursor = Cursor { text: &self.cursor.text[..span.end as usize], position: span.start as usize };
        let (mut parts, mut start) = (Vec::new(), cursor.position);
        let text = |start, end| (start < end).then_some(Part::Text(Span::new(start, end)));
        while let Some(brace) = memchr(b'{', cursor.rest()).map(|offset| cursor.position + offset) {
            cursor.position = brace;
            if let Some(name) = placeholder(&mut cursor) {
                parts.extend(text(start, brace).into_iter().chain([Part::Placeholder(name)]));
                start = cursor.position;
            } else {
                cursor.position = brace + 1;
            }
        }
        parts.extend(text(start, cursor.text.len()));
        Ok(parts)
    }

    #[cold]
    fn expected(&self, what: &str, help: &str) -> Fault {
        let (start, mut cursor) = (self.cursor.position, self.cursor);
        if cursor.peek().is_some_and(|byte| !byte.is_ascii()) {
            return cursor.unexpected_character();
        }
        let found = match cursor.peek() {
            None | Some(b'\r' | b'\n') => "the end of the line".into(),
            Some(_) => {
                if !cursor.eat("%}") && cursor.eat_while(|byte| is_name_byte(byte) || byte == b'.').is_empty() {
                    cursor.advance();
                }
                format!("`{}`", String::from_utf8_lossy(&cursor.text[start..cursor.position]))
            }
        };
        Fault::syntax(format!("expected {what}, found {found}"), cursor.span_from(start))
            .with_subject(what)
            .with_help(help)
    }
}

/// Reads a placeholder and gives its name. Where there is none, the cursor is left anywhere.
#[inline]
fn placeholder(cursor: &mut Cursor<'_>) -> Option<Span> {
    cursor.eat("{{").then_some(())?;
    cursor.skip_white_space();
    let name = name(cursor);
    cursor.skip_white_space();
    (name.start < name.end && cursor.eat("}}")).then_some(name)
}

fn name(cursor: &mut Cursor<'_>) -> Span {
    let start = cursor.position;
    cursor.eat_while(is_name_byte);
    cursor.span_from(start)
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'
}

/// The number, bool or version that a word spells.
fn constant(word: &[u8]) -> Option<Value> {
    let is_among =
        |spellings: [&str; 3]| spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling.as_bytes()));
    match word {
        [b'-' | b'.' | b'0'..=b'9', ..] => parse_float(word).map(Value::float),
        [b'v', version @ ..] => {
            // A build number after a hyphen is allowed, and plays no part.
            let version = core::str::from_utf8(version).ok()?;
            let suffixed = version.split_once('-').filter(|(_, build)| build.parse::<u64>().is_ok());
            Value::version(pentad_stdlib::version::parse(suffixed.map_or(version, |(version, _)| version))?)
        }
        _ if is_among(["true", "yes", "on"]) => Some(Value::bool(true)),
        _ => is_among(["false", "no", "off"]).then_some(Value::bool(false)),
    }
}
