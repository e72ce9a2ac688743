//! Makes TOML as forgiving of what documents leave in text as scripts are.

use crate::error::{Error, Result};
use alloc::{string::String, sync::Arc};
use pentad_stdlib::spelling::pasted_punctuation;
use pentad_vm::{Source, Span};

/// How each kind of string, and a comment, starts and ends.
const ENCLOSURES: [(&str, &str); 5] = [("\"\"\"", "\"\"\""), ("'''", "'''"), ("\"", "\""), ("'", "'"), ("#", "\n")];

/// Turns no-break spaces between tokens into blanks, and refuses pasted punctuation there. Errors call the text `name`.
pub fn tidy_toml(name: &str, text: &str) -> Result<String> {
    let (mut tidy, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(character) = rest.chars().next() {
        let start = text.len() - rest.len();
        if let Some(fault) = pasted_punctuation(character, Span::new(start, start + character.len_utf8())) {
            return Err(Error(fault.in_source(&Arc::new(Source { name: name.into(), text: text.into() }))));
        }
        let (token, after) = rest.split_at(enclosed_length(rest.as_bytes()).unwrap_or(character.len_utf8()));
        tidy += if character == '\u{a0}' { " " } else { token };
        rest = after;
    }
    Ok(tidy)
}

/// The length of the string or comment that `text` starts with.
fn enclosed_length(text: &[u8]) -> Option<usize> {
    let (opening, closing) = ENCLOSURES.iter().find(|(opening, _)| text.starts_with(opening.as_bytes()))?;
    let mut length = opening.len();
    while length < text.len() && !text[length..].starts_with(closing.as_bytes()) {
        length += if text[length] == b'\\' && text[0] == b'"' { 2 } else { 1 };
    }
    // A long string may end in quotes of its own.
    let quotes = text.iter().skip(length).take_while(|&&byte| opening.len() == 3 && byte == text[0]).count();
    Some(text.len().min(length + quotes.max(closing.len())))
}

#[test]
fn only_what_is_between_tokens_changes() {
    let text = r#"a~=~"~\"“" #~“
b~=~['''~'~'''',~'\',~"~"]"#;
    let expected = r#"a = "~\"“" #~“
b = ['''~'~'''', '\', "~"]"#;
    assert_eq!(tidy_toml("", &text.replace('~', "\u{a0}")).unwrap(), expected.replace('~', "\u{a0}"));
}
