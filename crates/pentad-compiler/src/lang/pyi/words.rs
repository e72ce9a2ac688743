//! Cuts a line into words. Blanks and `...` end a word, except inside a string or brackets.

use super::ast::Word;
use crate::{python::eat_string, syntax::Cursor};
use alloc::{format, vec::Vec};
use pentad_vm::{Fault, Result, Span};

/// Adds the words of the line that `cursor` covers, and gives its comment.
///
/// `;` is a word, and so are the braces of a block.
pub fn split<'a>(mut cursor: Cursor<'a>, words: &mut Vec<Word<'a>>) -> Result<Option<Span>> {
    loop {
        while eat_gap(&mut cursor) {}
        let start = cursor.position;
        match cursor.peek() {
            None => return Ok(None),
            Some(b'#') => return Ok(Some(Span::new(start, cursor.text.trim_ascii_end().len()))),
            Some(b';' | b'}') => cursor.position += 1,
            Some(b'{') if opens_block(cursor) => cursor.position += 1,
            Some(_) => eat_word(&mut cursor)?,
        }
        words.push(Word { text: &cursor.text[start..cursor.position], span: cursor.span_from(start) });
    }
}

/// The error for punctuation from a document on a faulty line. It is the cause, whatever the words then looked like.
pub fn pasted_punctuation(mut cursor: Cursor<'_>) -> Option<Fault> {
    loop {
        match cursor.peek().filter(|&byte| byte != b'#')? {
            b'"' | b'\'' => _ = eat_string(&mut cursor),
            _ if cursor.is_at_lookalike() => return Some(cursor.unexpected_character()),
            _ => cursor.position += 1,
        }
    }
}

fn eat_gap(cursor: &mut Cursor<'_>) -> bool {
    cursor.eat_blank() || cursor.eat("...")
}

/// Whether the `{` at the cursor is the last token of its line.
fn opens_block(mut cursor: Cursor<'_>) -> bool {
    cursor.advance();
    while eat_gap(&mut cursor) || cursor.eat(";") {}
    matches!(cursor.peek(), None | Some(b'#'))
}

fn eat_word(cursor: &mut Cursor<'_>) -> Result<()> {
    let start = cursor.position;
    let (mut depth, mut outermost) = (0_u32, start);
    while let Some(byte) = cursor.peek() {
        let here = cursor.position;
        match byte {
            b'#' => break,
            b'"' | b'\'' if eat_string(cursor) => continue,
            b'"' | b'\'' => {
                let fault = Fault::syntax("this string is not closed on its line", Span::new(here, here + 1));
                return Err(fault.with_subject("String not closed on line."));
            }
            b'{' if depth == 0 && opens_block(*cursor) => {
                if &cursor.text[start..here] == b"else" {
                    break;
                }
                let fault = Fault::syntax("this `{` opens no block", Span::new(here, here + 1));
                return Err(fault.with_help("put a blank before it"));
            }
            b'(' | b'[' | b'{' => {
                outermost = if depth == 0 { here } else { outermost };
                depth += 1;
            }
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ if depth == 0 && (byte == b';' || eat_gap(&mut { *cursor })) => break,
            _ => {}
        }
        cursor.position += 1;
    }
    if depth > 0 {
        let message = format!("this `{}` is not closed on its line", char::from(cursor.text[outermost]));
        return Err(Fault::syntax(message, Span::new(outermost, outermost + 1)));
    }
    Ok(())
}
