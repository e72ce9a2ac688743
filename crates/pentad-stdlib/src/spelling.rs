//! Finds the name or the punctuation that a script's author probably meant.

use alloc::{format, string::String};
use pentad_vm::{Fault, Span};

/// Longer names get no suggestion.
const LONGEST_NAME: usize = 64;

/// ``did you mean `x`?`` for the candidate closest to `name`, if one is close enough to be a slip.
pub fn did_you_mean<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<String> {
    let allowed = (name.len() / 3).clamp(1, 3);
    let close = candidates.into_iter().filter_map(|candidate| {
        let text = candidate.as_ref();
        let is_comparable = name.len() <= LONGEST_NAME && text.len().abs_diff(name.len()) <= allowed && text != name;
        let edits = is_comparable.then(|| distance(name.as_bytes(), text.as_bytes(), allowed))?;
        (edits <= allowed && edits < name.len().max(text.len())).then_some((edits, candidate))
    });
    close.min_by_key(|(edits, _)| *edits).map(|(_, candidate)| ["did you mean `", candidate.as_ref(), "`?"].concat())
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring ASCII case. Any result above `most` only says
/// that there are more than that.
fn distance(left: &[u8], right: &[u8], most: usize) -> usize {
    let alike = left.iter().zip(right).take_while(|(left, right)| left.eq_ignore_ascii_case(right)).count();
    match (&left[alike..], &right[alike..]) {
        ([], rest) | (rest, []) => rest.len(),
        (left, right) if most == 0 || left.len().abs_diff(right.len()) > most => most + 1,
        (left, right) => {
            let is_swap = left.get(1) == right.first() && right.get(1) == left.first();
            let edits = [(1, 1), (1, 0), (0, 1)].into_iter().chain(is_swap.then_some((2, 2)));
            edits.map(|(this, that)| 1 + distance(&left[this..], &right[that..], most - 1)).min().unwrap_or(most + 1)
        }
    }
}

/// The error for punctuation from a word processor or an input method, if `character` is that.
pub fn pasted_punctuation(character: char, span: Span) -> Option<Fault> {
    let (name, plain) = lookalike(character)?;
    let message = format!("unexpected {name} `{character}` (U+{:04X})", u32::from(character));
    Some(Fault::syntax(message, span).with_help(format!("replace it with `{plain}`")))
}

/// What to call a character that only looks like ASCII punctuation, and the ASCII that was meant.
pub fn lookalike(character: char) -> Option<(&'static str, char)> {
    Some(match character {
        '“' | '”' | '„' | '«' | '»' | '″' => ("curly quote", '"'),
        '‘' | '’' | '‚' | '´' | '′' => ("curly quote", '\''),
        '‐'..='—' | '−' => ("dash", '-'),
        '×' => ("multiplication sign", '*'),
        '÷' => ("division sign", '/'),
        '。' => ("ideographic full stop", '.'),
        '、' => ("ideographic comma", ','),
        '【' => ("full-width bracket", '['),
        '】' => ("full-width bracket", ']'),
        '\u{ff01}'..='\u{ff5e}' => ("full-width character", char::from((u32::from(character) - 0xfee0) as u8)),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::did_you_mean;

    #[test]
    fn suggests_only_near_misses() {
        let names = ["pressure", "print", "x"];
        assert_eq!(did_you_mean("presure", names).unwrap(), "did you mean `pressure`?");
        assert_eq!(did_you_mean("pirnt", names).unwrap(), "did you mean `print`?");
        assert_eq!(did_you_mean("PRINT", names).unwrap(), "did you mean `print`?");
        assert_eq!(did_you_mean("y", names), None);
        assert_eq!(did_you_mean("humidity", names), None);
    }
}
