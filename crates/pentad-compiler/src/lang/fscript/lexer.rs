//! Splits fscript into tokens. A sign is always a token of its own, which the parser may join to a number.

use super::edition::{Edition, only_in_current};
use crate::syntax::Cursor;
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, Fault, Result, Span, UnaryOperator};

/// What a token is. Its text is found through its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    Text,
    Bool(bool),
    /// `#(..)`, which is a value.
    Remark,
    Binary(BinaryOperator),
    /// `!` or `~`.
    Unary(UnaryOperator),
    Assign,
    Question,
    Colon,
    Comma,
    Semicolon,
    OpenParenthesis,
    CloseParenthesis,
    OpenBrace,
    CloseBrace,
    Var,
    Function,
    Return,
    Else,
    Break,
    Continue,
    /// Text that is no token; [`Lexer::fault`] says why.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Each comes before any that it starts with.
const OPERATORS: [BinaryOperator; 18] = {
    use BinaryOperator::*;
    [
        ShiftLeft,
        ShiftRight,
        LessOrEqual,
        GreaterOrEqual,
        Equal,
        NotEqual,
        And,
        Or,
        Less,
        Greater,
        BitAnd,
        BitOr,
        BitXor,
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
    ]
};

/// The binary operator that `text` starts with.
pub fn leading_operator(text: &[u8]) -> Option<BinaryOperator> {
    text.first().filter(|byte| b"<>=!&|^+-*/%".contains(byte))?;
    OPERATORS.into_iter().find(|operator| text.starts_with(operator.spelling().as_bytes()))
}

pub struct Lexer<'a> {
    cursor: Cursor<'a>,
    edition: Edition,
    /// The `//` and `/* */` comments passed so far.
    pub comments: Vec<Span>,
    /// What is wrong with the last [`TokenKind::Invalid`].
    pub fault: Option<Fault>,
}

impl<'a> Lexer<'a> {
    pub const fn new(edition: Edition, text: &'a [u8]) -> Self {
        Self { cursor: Cursor::new(text), edition, comments: Vec::new(), fault: None }
    }

    pub fn next_token(&mut self) -> Token {
        loop {
            self.cursor.skip_white_space();
            let start = self.cursor.position;
            let kind = match self.cursor.rest() {
                // In classic, `a/*(b, c)` divides by a product.
                [b'/', b'/' | b'*', rest @ ..] if self.edition.is_current() || !rest.starts_with(b"(") => {
                    match self.comment(start) {
                        Ok(()) => continue,
                        Err(fault) => Err(fault),
                    }
                }
                _ => self.token(start),
            };
            let kind = kind.unwrap_or_else(|fault| {
                self.fault = Some(fault);
                TokenKind::Invalid
            });
            return Token { kind, span: self.cursor.span_from(start) };
        }
    }

    fn comment(&mut self, start: usize) -> Result<()> {
        let opening = Span::new(start, start + 2);
        let mut is_closed = self.cursor.eat("//");
        if is_closed {
            self.cursor.eat_while(|byte| !matches!(byte, b'\n' | b'\r'));
        } else {
            self.cursor.position += 2;
            while !is_closed && self.cursor.peek().is_some() {
                self.cursor.eat_while(|byte| byte != b'*');
                is_closed = self.cursor.advance().is_some() && self.cursor.eat("/");
            }
        }
        if !self.edition.is_current() {
            return Err(only_in_current("`//` and `/* */` comments", "write `#(a comment)`", opening));
        }
        self.comments.push(self.cursor.span_from(start));
        if is_closed { Ok(()) } else { Err(never_closed("comment", "*/", opening)) }
    }

    fn token(&mut self, start: usize) -> Result<TokenKind> {
        if let Some(operator) = leading_operator(self.cursor.rest()) {
            self.cursor.position += operator.spelling().len();
            return Ok(TokenKind::Binary(operator));
        }
        let kind = match self.cursor.rest() {
            [] => return Ok(TokenKind::End),
            [b'0'..=b'9', ..] => return Ok(self.number()),
            // In classic `.5` is a name, whose text converts to a half.
            [b'.', b'0'..=b'9', ..] if !self.edition.is_current() => return self.name(start),
            [b'.', b'0'..=b'9', ..] => {
                self.number();
                let fault = Fault::syntax("a number needs a digit before its point", self.cursor.span_from(start));
                return Err(fault.with_help("add a `0`"));
            }
            [quote @ (b'"' | b'\''), ..] => return self.text(*quote, start),
            [b'#', ..] => return self.remark(start),
            [b'!', ..] => TokenKind::Unary(UnaryOperator::Not),
            [b'~', ..] => TokenKind::Unary(UnaryOperator::Invert),
            [b'=', ..] => TokenKind::Assign,
            [b'?', ..] => TokenKind::Question,
            [b':', ..] => TokenKind::Colon,
            [b',', ..] => TokenKind::Comma,
            [b';', ..] => TokenKind::Semicolon,
            [b'(', ..] => TokenKind::OpenParenthesis,
            [b')', ..] => TokenKind::CloseParenthesis,
            [b'{', ..] => TokenKind::OpenBrace,
            [b'}', ..] => TokenKind::CloseBrace,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$', ..] => return self.name(start),
            _ if self.wide_letter().is_some() => return self.name(start),
            _ => return Err(self.cursor.unexpected_character()),
        };
        self.cursor.advance();
        Ok(kind)
    }

    /// Takes all that looks like one number, so that `12V` is not a number and a name.
    fn number(&mut self) -> TokenKind {
        let digits = self.cursor.eat_while(|byte| byte.is_ascii_alphanumeric() || b"._".contains(&byte));
        let is_at_exponent = matches!(digits, [.., b'e' | b'E']) && digits.contains(&b'.');
        if is_at_exponent && matches!(self.cursor.rest(), [b'+' | b'-', b'0'..=b'9', ..]) {
            self.cursor.advance();
            self.cursor.eat_while(|byte| byte.is_ascii_alphanumeric());
        }
        TokenKind::Number
    }

    /// Goes past the closing quote, and says whether there was one.
    fn skip_quoted(&mut self, quote: u8) -> bool {
        while let Some(byte) = self.cursor.advance() {
            if byte == quote {
                return true;
            } else if byte == b'\\' {
                self.cursor.advance();
            }
        }
        false
    }

    fn text(&mut self, quote: u8, start: usize) -> Result<TokenKind> {
        self.cursor.advance();
        let (opening, is_closed) = (self.cursor.span_from(start), self.skip_quoted(quote));
        let span = self.cursor.span_from(start);
        if quote == b'\'' && !self.edition.is_current() {
            return Err(only_in_current("strings in single quotes", "use double quotes", opening));
        } else if !is_closed {
            return Err(never_closed("string", if quote == b'"' { "\"" } else { "'" }, opening));
        }
        self.cursor.utf8(span).map(|_| TokenKind::Text)
    }

    fn remark(&mut self, start: usize) -> Result<TokenKind> {
        self.cursor.advance();
        while self.cursor.eat_blank() {}
        if !self.cursor.eat("(") {
            self.cursor.eat_while(|byte| byte != b'\n');
            let fault = Fault::syntax("expected `(` after `#`", Span::new(start, start + 1));
            return Err(fault.with_help("write `#(a comment)`"));
        }
        let (opening, mut depth) = (self.cursor.span_from(start), 1_usize);
        while depth > 0 {
            match self.cursor.advance() {
                None => return Err(never_closed("comment", ")", opening)),
                Some(b'(') => depth += 1,
                Some(b')') => depth -= 1,
                Some(b'"') => _ = self.skip_quoted(b'"'),
                Some(_) => {}
            }
        }
        Ok(TokenKind::Remark)
    }

    /// The next character, if it is outside ASCII and may be part of a name.
    fn wide_letter(&self) -> Option<char> {
        self.cursor.peek().filter(|byte| !byte.is_ascii())?;
        let is_other = { self.cursor }.eat_blank() || self.cursor.is_at_lookalike();
        self.cursor.peek_char().filter(|letter| !is_other && !letter.is_control())
    }

    fn name(&mut self, start: usize) -> Result<TokenKind> {
        self.cursor.eat("$");
        loop {
            self.cursor.eat_while(|byte| byte.is_ascii_alphanumeric() || b"._[]#".contains(&byte));
            let Some(letter) = self.wide_letter() else { break };
            self.cursor.position += letter.len_utf8();
        }
        let (span, is_current) = (self.cursor.span_from(start), self.edition.is_current());
        Ok(match &self.cursor.text[span.range()] {
            b"$" => return Err(Fault::syntax("expected a name after `$`", span)),
            b"true" => TokenKind::Bool(true),
            b"false" => TokenKind::Bool(false),
            b"var" if is_current => TokenKind::Var,
            b"function" if is_current => TokenKind::Function,
            b"return" if is_current => TokenKind::Return,
            b"else" if is_current => TokenKind::Else,
            b"break" if is_current => TokenKind::Break,
            b"continue" if is_current => TokenKind::Continue,
            name if is_current || name.is_ascii() => TokenKind::Name,
            _ => return Err(only_in_current("names with letters outside ASCII", "put text in double quotes", span)),
        })
    }
}

/// The error for a string, comment or bracket that is still open at the end of the script.
#[cold]
pub fn never_closed(what: &str, closing: &str, opening: Span) -> Fault {
    Fault::syntax(["this ", what, " is never closed"].concat(), opening)
        .with_help(["end it with `", closing, "`"].concat())
}
