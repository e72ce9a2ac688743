//! Splits a script into tokens.

use crate::syntax::Cursor;
use alloc::vec::Vec;
use pentad_vm::{Fault, Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Variable,
    Number,
    Text,
    If,
    Else,
    True,
    False,
    OpenParenthesis,
    CloseParenthesis,
    OpenBrace,
    CloseBrace,
    Comma,
    Not,
    And,
    Or,
    Comparison,
    /// Stands for text that is no token. The lexer holds the reason.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

pub struct Lexer<'a> {
    pub cursor: Cursor<'a>,
    pub comments: Vec<Span>,
    /// What is wrong with the latest token.
    pub fault: Option<Fault>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { cursor: Cursor::new(text), comments: Vec::new(), fault: None }
    }

    pub fn next_token(&mut self) -> Token {
        self.cursor.skip_white_space();
        while self.cursor.peek() == Some(b'#') {
            let start = self.cursor.position;
            self.cursor.eat_while(|byte| byte != b'\n' && byte != b'\r');
            self.comments.push(self.cursor.span_from(start));
            self.cursor.skip_white_space();
        }
        let start = self.cursor.position;
        let result = self.scan(start);
        let kind = result.as_ref().map_or(TokenKind::Invalid, |kind| *kind);
        self.fault = result.err();
        Token { kind, span: self.cursor.span_from(start) }
    }

    fn scan(&mut self, start: usize) -> Result<TokenKind> {
        let (kind, length) = match self.cursor.rest() {
            [] => (TokenKind::End, 0),
            [b'(', ..] => (TokenKind::OpenParenthesis, 1),
            [b')', ..] => (TokenKind::CloseParenthesis, 1),
            [b'{', ..] => (TokenKind::OpenBrace, 1),
            [b'}', ..] => (TokenKind::CloseBrace, 1),
            [b',', ..] => (TokenKind::Comma, 1),
            [b'<' | b'>' | b'=' | b'!', b'=', ..] => (TokenKind::Comparison, 2),
            [b'<' | b'>', ..] => (TokenKind::Comparison, 1),
            [b'!', ..] => (TokenKind::Not, 1),
            [b'&', b'&', ..] => (TokenKind::And, 2),
            [b'|', b'|', ..] => (TokenKind::Or, 2),
            [b'"', ..] => return self.text(start),
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => return self.number(start),
            [b'$', rest @ ..] if word_length(rest) > 0 => (TokenKind::Variable, 1 + word_length(rest)),
            rest => match &rest[..word_length(rest)] {
                b"" => return Err(self.unexpected()),
                b"if" => (TokenKind::If, 2),
                b"else" => (TokenKind::Else, 4),
                b"true" => (TokenKind::True, 4),
                b"false" => (TokenKind::False, 5),
                word => (TokenKind::Word, word.len()),
            },
        };
        self.cursor.position += length;
        Ok(kind)
    }

    fn number(&mut self, start: usize) -> Result<TokenKind> {
        self.cursor.eat("-");
        let whole = self.cursor.eat_while(|byte| byte.is_ascii_digit());
        let lacks_fraction = self.cursor.eat(".") && self.cursor.eat_while(|byte| byte.is_ascii_digit()).is_empty();
        let (message, help) = match whole {
            [b'0', _, ..] => ("a number cannot start with a zero", "remove it, or put the number in quotes"),
            _ if lacks_fraction => ("a number needs a digit after its point", "add a `0`"),
            _ => return Ok(TokenKind::Number),
        };
        Err(Fault::syntax(message, self.cursor.span_from(start)).with_help(help))
    }

    fn text(&mut self, start: usize) -> Result<TokenKind> {
        let mut bad_escape = None;
        self.cursor.advance();
        loop {
            self.cursor.eat_while(|byte| byte != b'"' && byte != b'\\');
            match self.cursor.advance() {
                None => {
                    let fault = Fault::syntax("this string has no closing quote", Span::new(start, start + 1));
                    return Err(fault.with_subject("`\"`"));
                }
                Some(b'"') => break,
                Some(_) => match self.cursor.rest() {
                    [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => self.cursor.position += 1,
                    [b'u', rest @ ..] if rest.get(..4).is_some_and(|code| code.iter().all(u8::is_ascii_hexdigit)) => {}
                    _ => bad_escape = bad_escape.or(Some(self.cursor.span_from(self.cursor.position - 1))),
                },
            }
        }
        self.cursor.utf8(self.cursor.span_from(start))?;
        bad_escape.map_or(Ok(TokenKind::Text), |span| {
            Err(Fault::syntax("this backslash starts no escape", span)
                .with_help("follow it with one of `\" \\ / b f n r t`, or with `u` and four hex digits"))
        })
    }

    #[cold]
    fn unexpected(&mut self) -> Fault {
        let help = match self.cursor.rest() {
            [b';', ..] => "statements need nothing between them; remove it",
            [b'\'', ..] => "strings take double quotes",
            [b'=', ..] => "compare with `==`, `<=` or `>=`",
            [b'&', ..] => "write `&&`",
            [b'|', ..] => "write `||`",
            [b'$', ..] => "a variable is `$` directly followed by a name, as in `$level`",
            [b'/', b'/' | b'*', ..] => "a comment starts with `#`",
            [b'.', b'0'..=b'9', ..] => "a number needs a digit before its point, as in `0.5`",
            [b'+' | b'-' | b'*' | b'/' | b'%', ..] => "there is no arithmetic; have the host compute a variable",
            _ => return self.cursor.unexpected_character(),
        };
        self.cursor.unexpected_character().with_help(help)
    }
}

/// The length of the word that `text` starts with, which may be 0.
pub fn word_length(text: &[u8]) -> usize {
    match text {
        [b'0'..=b'9', ..] => 0,
        _ => text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count(),
    }
}
