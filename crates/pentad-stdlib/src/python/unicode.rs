//! Python's classes of characters and its case mappings.

use pentad_vm::{Buffer, Result};
use unicode_properties::{GeneralCategory as Category, GeneralCategoryGroup as Group, UnicodeGeneralCategory};

pub(super) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\x1c'..='\x1f')
}

pub(super) fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\x1c'..='\x1e' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub(super) fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || !character.is_ascii() && character.general_category_group() == Group::Letter
}

pub(super) fn is_decimal(character: char) -> bool {
    character.is_ascii_digit() || !character.is_ascii() && character.general_category() == Category::DecimalNumber
}

/// The ASCII digit for a decimal digit of any script. Unicode keeps those in runs of ten that start at zero.
pub(super) fn to_ascii_digit(character: char) -> Option<u8> {
    let run = ('\0'..=character).rev().take_while(|&earlier| is_decimal(earlier)).count();
    Some(b'0' + (run.checked_sub(1)? % 10) as u8)
}

/// Decimal digits, and those that are raised, lowered or enclosed.
pub(super) fn is_digit(character: char) -> bool {
    is_decimal(character)
        || matches!(u32::from(character),
            0xb2 | 0xb3 | 0xb9 | 0x1369..=0x1371 | 0x19da | 0x2070 | 0x2074..=0x2079 | 0x2080..=0x2089 | 0x2460..=0x2468
            | 0x2474..=0x247c | 0x2488..=0x2490 | 0x24ea | 0x24f5..=0x24fd | 0x24ff | 0x2776..=0x277e | 0x2780..=0x2788
            | 0x278a..=0x2792 | 0x10a40..=0x10a43 | 0x10e60..=0x10e68 | 0x11052..=0x1105a | 0x1f100..=0x1f10a)
}

pub(super) fn is_numeric(character: char) -> bool {
    /// Letters by category, which have a numeric value all the same.
    const IDEOGRAPHS: &str = "㐅㒃㠪㭍一七万三九二五亖亿什仟仨伍佰億兆兩八六十千卄卅卌叁参參叄四壱壹幺廾廿弌弍弎弐拾捌柒漆玖百肆萬貮貳贰阡陆陌陸零\
        \u{f96b}\u{f973}\u{f978}\u{f9b2}\u{f9d1}\u{f9d3}\u{f9fd}\u{20001}\u{20064}\u{200e2}\u{20121}\u{2092a}\u{20983}\
        \u{2098c}\u{2099c}\u{20aea}\u{20afd}\u{20b19}\u{22390}\u{22998}\u{23b1b}\u{2626d}\u{2f890}";
    character.is_numeric() || !character.is_ascii() && IDEOGRAPHS.contains(character)
}

pub(super) fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~') || !matches!(character.general_category_group(), Group::Other | Group::Separator)
}

/// Whether it is an upper-case letter, or a title-case one such as `ǅ`.
pub(super) fn is_capital(character: char) -> bool {
    character.is_uppercase() || !character.is_ascii() && character.general_category() == Category::TitlecaseLetter
}

pub(super) fn is_cased(character: char) -> bool {
    character.is_lowercase() || is_capital(character)
}

/// Whether it is skipped when looking for the end of a word.
pub(super) fn is_case_ignorable(character: char) -> bool {
    use Category::*;
    matches!(character.general_category(), NonspacingMark | EnclosingMark | Format | ModifierLetter | ModifierSymbol)
        || "'.:·\u{387}\u{55f}\u{5f4}‘’\u{2024}\u{2027}\u{fe13}\u{fe52}\u{fe55}＇．：".contains(character)
}

/// A form of a letter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Lower,
    Upper,
    Title,
    Folded,
}

impl Case {
    /// Appends the character in this form, which may take several.
    pub fn write(self, output: &mut Buffer, character: char) -> Result<()> {
        let (code, mut upper) = (u32::from(character), character.to_uppercase());
        let mut push = |character| output.push_char(character);
        let from_code = |code| char::from_u32(code).unwrap_or(character);
        match (self, code) {
            (Self::Lower, _) | (Self::Folded, 0x131) => character.to_lowercase().try_for_each(push),
            (Self::Upper, _) | (Self::Folded, 0x13a0..=0x13fd | 0xab70..=0xabbf) => upper.try_for_each(push),
            (Self::Folded, 0x1e9e) => output.push("ss"),
            (Self::Folded, _) => upper.flat_map(char::to_lowercase).try_for_each(push),
            // Digraphs come in threes, with the title form in the middle.
            (Self::Title, 0x1c4..=0x1cc) => push(from_code(0x1c5 + (code - 0x1c4) / 3 * 3)),
            (Self::Title, 0x1f1..=0x1f3) => push('ǲ'),
            // Georgian starts no word with a capital.
            (Self::Title, 0x10d0..=0x10ff | 0x1fbc | 0x1fcc | 0x1ffc) => push(character),
            // Greek keeps an iota below its letter.
            (Self::Title, 0x1f80..=0x1faf) => push(from_code(code | 8)),
            (Self::Title, 0x1fb3 | 0x1fc3 | 0x1ff3) => push(from_code(code + 9)),
            (Self::Title, 0x1fb2 | 0x1fb4 | 0x1fb7 | 0x1fc2 | 0x1fc4 | 0x1fc7 | 0x1ff2 | 0x1ff4 | 0x1ff7) => {
                upper.map(|part| if part == '\u{399}' { '\u{345}' } else { part }).try_for_each(push)
            }
            // Of a ligature, only the first letter is raised.
            (Self::Title, 0xdf | 0x587 | 0xfb00..=0xfb17) => {
                upper.next().into_iter().chain(upper.flat_map(char::to_lowercase)).try_for_each(push)
            }
            (Self::Title, _) => upper.try_for_each(push),
        }
    }
}
