//! Prints a template with one blank between the parts of each tag. Its text and its strings stay byte for byte.

use super::{
    ast::{Condition, OperandKind},
    lexer::{Lexer, Token, TokenKind},
};
use alloc::{vec, vec::Vec};

/// Prints a template that parses.
pub fn template(text: &[u8]) -> Vec<u8> {
    let (mut lexer, mut output) = (Lexer::new(text), Vec::with_capacity(text.len()));
    while let Some(Token { kind, span }) = lexer.next_token() {
        let words: Vec<&[u8]> = match kind {
            TokenKind::Placeholder(name) => vec![b"{{", &text[name.range()], b"}}"],
            TokenKind::If(Some(condition)) => conditional(b"{% if", &condition, text),
            TokenKind::Elif(Some(condition)) => conditional(b"{% elif", &condition, text),
            TokenKind::Else => vec![b"{% else %}"],
            TokenKind::Endif => vec![b"{% endif %}"],
            TokenKind::Include(Some(include)) => vec![b"{% include", &text[include.span.range()], b"%}"],
            _ => vec![&text[span.range()]],
        };
        output.extend(words.join(&b' '));
    }
    output
}

fn conditional<'a>(opening: &'a [u8], condition: &Condition, text: &'a [u8]) -> Vec<&'a [u8]> {
    let mut words = vec![opening, &text[condition.name.range()]];
    if let Some((operator, operand)) = &condition.comparison {
        words.push(operator.spelling().as_bytes());
        match operand.kind {
            OperandKind::Variable(name) if name != operand.span => words.extend([b"{{", &text[name.range()], b"}}"]),
            _ => words.push(&text[operand.span.range()]),
        }
    }
    words.push(b"%}");
    words
}
