//! Cuts one argument of a statement into Python's tokens, one at a time.

use crate::{
    python::{eat_name, eat_string},
    syntax::Cursor,
};
use pentad_vm::{BinaryOperator, Fault, Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Integer,
    Float,
    /// With its prefix, if it has one.
    String,
    Name,
    /// Includes `and`, `or`, `in` and `is`. `+` and `-` are also prefixes.
    Operator(BinaryOperator),
    Not,
    If,
    Else,
    Tilde,
    /// Only a field of an f-string can use it.
    Equals,
    /// Only a field of an f-string can use it.
    Exclamation,
    Colon,
    Dot,
    Comma,
    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl TokenKind {
    pub const fn is_opening(self) -> bool {
        matches!(self, Self::OpenParenthesis | Self::OpenBracket | Self::OpenBrace)
    }

    pub const fn is_closing(self) -> bool {
        matches!(self, Self::CloseParenthesis | Self::CloseBracket | Self::CloseBrace)
    }
}

/// Takes the next token.
pub fn next_token(cursor: &mut Cursor<'_>) -> Result<Token> {
    while cursor.eat_blank() {}
    let start = cursor.position;
    let kind = match cursor.rest() {
        [] => TokenKind::End,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(cursor)?,
        _ => match eat_name(cursor) {
            prefix if matches!(cursor.peek(), Some(b'"' | b'\'')) && is_string_prefix(prefix) => string(cursor)?,
            [] => punctuation(cursor)?,
            name => keyword(name).unwrap_or(TokenKind::Name),
        },
    };
    Ok(Token { kind, span: cursor.span_from(start) })
}

/// Whether an expression can name a variable so.
pub fn is_name(text: &[u8]) -> bool {
    let mut cursor = Cursor::new(text);
    next_token(&mut cursor).is_ok_and(|token| token.kind == TokenKind::Name)
        && cursor.peek().is_none()
        && crate::python::named_constant(text).is_none()
}

fn keyword(name: &[u8]) -> Option<TokenKind> {
    Some(match name {
        b"and" => TokenKind::Operator(BinaryOperator::And),
        b"or" => TokenKind::Operator(BinaryOperator::Or),
        b"in" => TokenKind::Operator(BinaryOperator::In),
        b"is" => TokenKind::Operator(BinaryOperator::Is),
        b"not" => TokenKind::Not,
        b"if" => TokenKind::If,
        b"else" => TokenKind::Else,
        _ => return None,
    })
}

fn is_string_prefix(name: &[u8]) -> bool {
    ["", "f", "r", "b", "u", "fr", "rf", "br", "rb"].iter().any(|prefix| name.eq_ignore_ascii_case(prefix.as_bytes()))
}

/// A whole word has no unclosed string, but a field of an f-string can.
fn string(cursor: &mut Cursor<'_>) -> Result<TokenKind> {
    let quote = Span::new(cursor.position, cursor.position + 1);
    if eat_string(cursor) { Ok(TokenKind::String) } else { Err(Fault::syntax("this string is not closed", quote)) }
}

/// The radix that a number's prefix gives it.
pub fn radix(number: &[u8]) -> u32 {
    match number {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    }
}

/// Takes digits, each of which may have an underscore before it.
fn eat_digits(cursor: &mut Cursor<'_>, radix: u32) {
    while let [b'_', digit, ..] | [digit, ..] = cursor.rest()
        && char::from(*digit).is_digit(radix)
    {
        cursor.position += 1;
    }
}

fn number(cursor: &mut Cursor<'_>) -> Result<TokenKind> {
    let (start, radix) = (cursor.position, radix(cursor.rest()));
    cursor.position += if radix == 10 { 0 } else { 2 };
    eat_digits(cursor, radix);
    let integer = &cursor.text[start..cursor.position];
    if radix == 10 {
        if cursor.eat(".") && cursor.peek() != Some(b'_') {
            eat_digits(cursor, 10);
        }
        if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] = cursor.rest() {
            cursor.position += 2;
            eat_digits(cursor, 10);
        }
    }
    let is_integer = cursor.position == start + integer.len();

    // Only a word such as `if` may touch a number.
    let mut after = *cursor;
    let tail = eat_name(&mut after);
    if (!tail.is_empty() && keyword(tail).is_none()) || (radix != 10 && integer.len() == 2) {
        return Err(Fault::syntax("this is not a number", after.span_from(start)));
    }
    if is_integer && radix == 10 && integer.starts_with(b"0") && integer.iter().any(|digit| !b"0_".contains(digit)) {
        let fault = Fault::syntax("an integer cannot start with a zero", cursor.span_from(start));
        return Err(fault.with_help("leave the zeros out, or start an octal number with `0o`"));
    }
    Ok(if is_integer { TokenKind::Integer } else { TokenKind::Float })
}

fn punctuation(cursor: &mut Cursor<'_>) -> Result<TokenKind> {
    use BinaryOperator::*;
    // Longer spellings come first.
    const OPERATORS: [BinaryOperator; 18] = [
        Equal,
        NotEqual,
        LessOrEqual,
        GreaterOrEqual,
        ShiftLeft,
        ShiftRight,
        FloorDivide,
        Power,
        Less,
        Greater,
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
        BitAnd,
        BitOr,
        BitXor,
    ];
    let kind = match cursor.rest() {
        [b'(', ..] => TokenKind::OpenParenthesis,
        [b')', ..] => TokenKind::CloseParenthesis,
        [b'[', ..] => TokenKind::OpenBracket,
        [b']', ..] => TokenKind::CloseBracket,
        [b'{', ..] => TokenKind::OpenBrace,
        [b'}', ..] => TokenKind::CloseBrace,
        [b',', ..] => TokenKind::Comma,
        [b'.', ..] => TokenKind::Dot,
        [b':', ..] => TokenKind::Colon,
        [b'~', ..] => TokenKind::Tilde,
        rest => match (OPERATORS.into_iter().find(|operator| cursor.eat(operator.spelling())), rest) {
            (Some(operator), _) => return Ok(TokenKind::Operator(operator)),
            (None, [b'=', ..]) => TokenKind::Equals,
            (None, [b'!', ..]) => TokenKind::Exclamation,
            (None, _) => return Err(cursor.unexpected_character()),
        },
    };
    cursor.position += 1;
    Ok(kind)
}
