//! The methods of `str` and `bytes` that change case or test the classes of characters.

use crate::python::{
    text::{Character, Encoding, Text, finish_like},
    unicode::{self, Case, is_capital, is_case_ignorable, is_cased},
};
use pentad_vm::{Heap, Result, Runtime, Value};

/// A way to choose each letter's case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    All(Case),
    Swapped,
    Sentence,
    Words,
}

pub(super) fn recase(runtime: &mut Runtime<'_>, arguments: &[Value], style: Style) -> Result<Value> {
    let heap = &mut runtime.heap;
    let (text, mut output) = (Text::expect(heap, &arguments[0])?, heap.buffer());
    output.reserve(text.bytes.len())?;
    if let (Style::All(case), false) = (style, text.encoding == Encoding::Utf8) {
        output.push(text.bytes)?;
        let bytes = output.as_mut_slice();
        if case == Case::Upper {
            bytes.make_ascii_uppercase()
        } else {
            bytes.make_ascii_lowercase()
        }
        return finish_like(heap, arguments[0], output);
    }
    let (mut offset, mut follows_letter) = (0, false);
    for character in text {
        heap.charge(2)?;
        let (letter, end) = (character.decoded(), offset + character.0.len());
        let case = match style {
            Style::All(case) => case,
            Style::Swapped if letter.is_uppercase() => Case::Lower,
            Style::Swapped => Case::Upper,
            Style::Sentence if offset == 0 => Case::Title,
            Style::Words if !follows_letter => Case::Title,
            Style::Sentence | Style::Words => Case::Lower,
        };
        follows_letter = is_cased(letter);
        if !follows_letter || style == Style::Swapped && !letter.is_uppercase() && !letter.is_lowercase() {
            output.push(character.0)?;
        } else if letter == 'Σ'
            && case == Case::Lower
            && reaches_letter(text.part(0..offset).rev())
            && !reaches_letter(text.part(end..text.bytes.len()))
        {
            // Sigma has its own form at the end of a word.
            output.push("ς")?;
        } else {
            case.write(&mut output, letter)?;
        }
        offset = end;
    }
    finish_like(heap, arguments[0], output)
}

fn reaches_letter<'a>(characters: impl Iterator<Item = Character<'a>>) -> bool {
    characters.map(Character::decoded).find(|&character| !is_case_ignorable(character)).is_some_and(is_cased)
}

/// Whether `test` holds for each character in turn. Only those that it sees are charged.
fn holds_for_all(heap: &Heap, text: Text<'_>, mut test: impl FnMut(Character<'_>) -> bool) -> Result<bool> {
    for character in text {
        heap.charge(character.0.len())?;
        if !test(character) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether all characters are of a class. `when_empty` is the answer if there are none.
pub(super) fn is_all(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    class: fn(char) -> bool,
    when_empty: bool,
) -> Result<Value> {
    let text = Text::expect(&runtime.heap, &arguments[0])?;
    let holds = holds_for_all(&runtime.heap, text, |character| class(character.decoded()))?;
    Ok(Value::bool(if text.bytes.is_empty() { when_empty } else { holds }))
}

pub(super) fn is_space(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let text = Text::expect(&runtime.heap, &arguments[0])?;
    Ok(Value::bool(!text.bytes.is_empty() && holds_for_all(&runtime.heap, text, |character| text.is_space(character))?))
}

pub(super) fn is_alphanumeric(character: char) -> bool {
    unicode::is_letter(character) || unicode::is_numeric(character)
}

/// Whether there are letters with case, and each passes `test`, which also learns whether it follows another.
pub(super) fn has_case(runtime: &mut Runtime<'_>, arguments: &[Value], test: fn(char, bool) -> bool) -> Result<Value> {
    let (mut has_letter, mut follows_letter) = (false, false);
    let holds = holds_for_all(&runtime.heap, Text::expect(&runtime.heap, &arguments[0])?, |character| {
        let letter = character.decoded();
        let followed = core::mem::replace(&mut follows_letter, is_cased(letter));
        has_letter |= follows_letter;
        !follows_letter || test(letter, followed)
    })?;
    Ok(Value::bool(holds && has_letter))
}

pub(super) fn fits_title(letter: char, follows_letter: bool) -> bool {
    is_capital(letter) != follows_letter
}
