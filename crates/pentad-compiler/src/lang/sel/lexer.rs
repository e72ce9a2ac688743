//! Cuts a sel expression into tokens, one at a time.

use crate::{
    python::{eat_name, eat_string},
    syntax::{Cursor, Errors},
};
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, Fault, Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Integer,
    Float,
    String,
    Name,
    /// `+` and `-` are also prefixes.
    Operator(BinaryOperator),
    Not,
    Question,
    Colon,
    Dot,
    Comma,
    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    /// Its span is empty, and just after the last token.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Takes the next token. After an error the cursor is past the text at fault.
pub fn next_token(cursor: &mut Cursor<'_>) -> Result<Token> {
    let previous_end = cursor.position;
    cursor.skip_white_space();
    let start = cursor.position;
    let kind = match cursor.peek() {
        None => return Ok(Token { kind: TokenKind::End, span: Span::new(previous_end, previous_end) }),
        Some(b'0'..=b'9') => number(cursor),
        Some(b'"' | b'\'') if eat_string(cursor) => TokenKind::String,
        Some(b'"' | b'\'') => {
            return Err(Fault::syntax("this string is not closed", Span::new(start, start + 1)).with_subject("string"));
        }
        Some(_) if !eat_name(cursor).is_empty() => TokenKind::Name,
        Some(_) => punctuation(cursor)?,
    };
    Ok(Token { kind, span: cursor.span_from(start) })
}

/// The error for each character that starts no token, and for an unclosed string.
pub fn errors(text: &[u8]) -> Result<(), Vec<Fault>> {
    let (mut cursor, mut errors) = (Cursor::new(text), Errors::default());
    while cursor.peek().is_some() && !errors.should_stop() {
        if let Err(fault) = next_token(&mut cursor) {
            errors.report(fault);
        }
    }
    errors.finish(())
}

fn number(cursor: &mut Cursor<'_>) -> TokenKind {
    cursor.eat_while(|byte| byte.is_ascii_digit());
    if !cursor.eat(".") {
        return TokenKind::Integer;
    }
    cursor.eat_while(|byte| byte.is_ascii_digit());
    TokenKind::Float
}

fn punctuation(cursor: &mut Cursor<'_>) -> Result<TokenKind> {
    use TokenKind::Operator;
    let (kind, length) = match cursor.rest() {
        [b'=', b'=', ..] => (Operator(BinaryOperator::Equal), 2),
        [b'!', b'=', ..] => (Operator(BinaryOperator::NotEqual), 2),
        [b'<', b'=', ..] => (Operator(BinaryOperator::LessOrEqual), 2),
        [b'>', b'=', ..] => (Operator(BinaryOperator::GreaterOrEqual), 2),
        [b'&', b'&', ..] => (Operator(BinaryOperator::And), 2),
        [b'|', b'|', ..] => (Operator(BinaryOperator::Or), 2),
        [b'/', b'/', ..] => (Operator(BinaryOperator::FloorDivide), 2),
        [b'*', b'*', ..] => (Operator(BinaryOperator::Power), 2),
        [b'<', ..] => (Operator(BinaryOperator::Less), 1),
        [b'>', ..] => (Operator(BinaryOperator::Greater), 1),
        [b'+', ..] => (Operator(BinaryOperator::Add), 1),
        [b'-', ..] => (Operator(BinaryOperator::Subtract), 1),
        [b'*', ..] => (Operator(BinaryOperator::Multiply), 1),
        [b'/', ..] => (Operator(BinaryOperator::Divide), 1),
        [b'%', ..] => (Operator(BinaryOperator::Remainder), 1),
        [b'!', ..] => (TokenKind::Not, 1),
        [b'?', ..] => (TokenKind::Question, 1),
        [b':', ..] => (TokenKind::Colon, 1),
        [b'.', ..] => (TokenKind::Dot, 1),
        [b',', ..] => (TokenKind::Comma, 1),
        [b'(', ..] => (TokenKind::OpenParenthesis, 1),
        [b')', ..] => (TokenKind::CloseParenthesis, 1),
        [b'[', ..] => (TokenKind::OpenBracket, 1),
        [b']', ..] => (TokenKind::CloseBracket, 1),
        _ => return Err(unexpected_character(cursor)),
    };
    cursor.position += length;
    Ok(kind)
}

#[cold]
fn unexpected_character(cursor: &mut Cursor<'_>) -> Fault {
    let help = match cursor.peek() {
        Some(b'=') => "write `==` to compare",
        Some(b'&') => "write `&&` for \"and\"; sel has no bitwise operators",
        Some(b'|') => "write `||` for \"or\"; sel has no bitwise operators",
        Some(b'^') => "write `**` for a power; sel has no bitwise operators",
        Some(b'#') => "sel has no comments",
        _ => return cursor.unexpected_character(),
    };
    cursor.unexpected_character().with_help(help)
}

/// The text with LF for each line end, since a string may span lines.
pub fn with_plain_line_ends(text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    for &byte in text {
        while byte == b'\n' && plain.pop_if(|last| *last == b'\r').is_some() {}
        plain.push(byte);
    }
    plain
}
