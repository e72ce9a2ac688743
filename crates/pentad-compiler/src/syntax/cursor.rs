//! Steps through source bytes, and words the errors for characters that belong to no token.

use alloc::{format, string::String};
use pentad_stdlib::spelling::{lookalike, pasted_punctuation};
use pentad_vm::{Fault, Result, Span};

/// A position in source text, which is UTF-8 except perhaps inside comments.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    /// The whole text.
    pub text: &'a [u8],
    /// The offset of the next byte.
    pub position: usize,
}

impl<'a> Cursor<'a> {
    /// A cursor at the start.
    pub const fn new(text: &'a [u8]) -> Self {
        Self { text, position: 0 }
    }

    /// What is left.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.text.get(self.position..).unwrap_or_default()
    }

    /// The next byte.
    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.peek_at(0)
    }

    /// The byte `offset` after the next.
    #[inline]
    pub fn peek_at(&self, offset: usize) -> Option<u8> {
        self.text.get(self.position + offset).copied()
    }

    /// The next character, unless the text ends or is not UTF-8 here.
    pub fn peek_char(&self) -> Option<char> {
        let rest = self.rest();
        rest[..rest.len().min(4)].utf8_chunks().next()?.valid().chars().next()
    }

    /// Takes the next byte.
    #[inline]
    pub fn advance(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.position += 1)
    }

    /// Takes `expected` if it comes next.
    #[inline]
    pub fn eat(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected.as_bytes());
        self.position += if is_next { expected.len() } else { 0 };
        is_next
    }

    /// Takes bytes while they pass a test.
    #[inline]
    pub fn eat_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| test(byte)).count();
        self.position += length;
        &rest[..length]
    }

    /// Takes one blank other than a line end: also a no-break space, or one of the others that documents leave in text.
    #[inline]
    pub fn eat_blank(&mut self) -> bool {
        let length = match self.rest() {
            [b' ' | b'\t' | 0x0c, ..] => 1,
            [0xc2, 0xa0, ..] => 2,
            [0xe2, 0x80, 0x80..=0x8b | 0xaf, ..] | [0xe3, 0x80, 0x80, ..] | [0xef, 0xbb, 0xbf, ..] => 3,
            _ => 0,
        };
        self.position += length;
        length > 0
    }

    /// Takes blanks and line ends.
    #[inline]
    pub fn skip_white_space(&mut self) {
        while self.eat_blank() || self.eat("\n") || self.eat("\r") {}
    }

    /// The span from `start` to here.
    #[inline]
    pub const fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.position)
    }

    /// The text of a span, such as a string literal, that has to be UTF-8.
    pub fn utf8(&self, span: Span) -> Result<&'a str> {
        core::str::from_utf8(&self.text[span.range()])
            .map_err(|error| not_utf8(span.start as usize + error.valid_up_to()))
    }

    /// Whether the next character is punctuation from a word processor or an input method, which no name may hold.
    pub fn is_at_lookalike(&self) -> bool {
        self.peek_char().and_then(lookalike).is_some()
    }

    /// Takes the next character, which starts no token, and gives the error for it.
    #[cold]
    pub fn unexpected_character(&mut self) -> Fault {
        let start = self.position;
        let Some(character) = self.peek_char() else {
            self.advance();
            self.eat_while(|byte| !byte.is_ascii());
            return not_utf8(start);
        };
        self.position += character.len_utf8();
        let (span, code) = (self.span_from(start), u32::from(character));
        let fault = match pasted_punctuation(character, span) {
            Some(fault) => fault,
            None if character.is_control() => Fault::syntax(format!("unexpected control character U+{code:04X}"), span),
            None => Fault::syntax(format!("unexpected character `{character}`"), span),
        };
        fault.with_subject(String::from(character))
    }
}

fn not_utf8(position: usize) -> Fault {
    Fault::syntax("this text is not UTF-8", Span::new(position, position + 1))
        .with_help("save the file as UTF-8, or name its encoding, as in `--encoding gbk` or `--encoding windows-1252`")
}
