//! The value of a CSV cell: a number as any spreadsheet writes it, a truth value, nothing, or text.

use crate::{config::DecimalMark, report::problem};
use pentad::{Result, Value};

/// What spreadsheets and data tools write for a missing value.
const MISSING: [&str; 6] = ["-", "NA", "N/A", "#N/A", "NaN", "null"];
/// What stands between thousands, beside the mark that is not the decimal one.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// Reads the cells of one table, and learns its decimal mark from them.
pub struct Numbers {
    given: Option<DecimalMark>,
    /// The mark of the last number that left no doubt, and at first the one that the separator suggests.
    seen: Option<DecimalMark>,
}

impl Numbers {
    pub fn new(given: Option<DecimalMark>, separator: u8) -> Self {
        Self { given, seen: (separator == b',').then_some(DecimalMark::Point) }
    }

    /// Reads a cell without blanks around it. A number that may be a thousand times another is an error.
    pub fn read(&mut self, text: &str) -> Result<Value> {
        let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
        if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.' || first == ',') {
            let is = |word: &str| word.eq_ignore_ascii_case(text);
            return Ok(match () {
                () if is("true") || is("false") => is("true").into(),
                () if MISSING.into_iter().any(is) => Value::None,
                () => text.into(),
            });
        }
        let is_negative = text.starts_with(['-', '−']);
        let read = |mark| number(unsigned, is_negative, mark);
        if self.given.is_some() || !unsigned.contains(['.', ',']) {
            return Ok(read(self.given.unwrap_or(DecimalMark::Point)).unwrap_or_else(|| text.into()));
        }
        let written = if unsigned.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
        let (value, mark) = match (read(DecimalMark::Point), read(DecimalMark::Comma)) {
            (None, None) => return Ok(text.into()),
            (Some(value), None) => (value, DecimalMark::Point),
            (None, Some(value)) => (value, DecimalMark::Comma),
            (Some(_), Some(_)) if self.seen.is_some_and(|seen| seen != written) => {
                return Err(problem(format!("`{text}` may have three decimals or be in the thousands")).with_help(
                    "say which mark this file puts before decimals: `--decimal point` or `--decimal comma`",
                ));
            }
            (Some(point), Some(comma)) => return Ok(if written == DecimalMark::Point { point } else { comma }),
        };
        self.seen = Some(mark);
        Ok(value)
    }
}

/// A number without its sign, if it is one with this decimal mark. A leading zero, as in `007`, marks text.
fn number(text: &str, is_negative: bool, mark: DecimalMark) -> Option<Value> {
    let (decimal, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = mantissa.split_once(decimal).map_or((mantissa, None), |(whole, rest)| (whole, Some(rest)));
    let groups = || whole.split(|character| character == other || GROUP_MARKS.contains(&character));
    let is_grouped = || {
        let fits = |(index, group): (usize, &str)| group.len() == 3 || index == 0 && (1..3).contains(&group.len());
        groups().all(is_digits) && groups().enumerate().all(fits)
    };
    if !(is_digits(whole) || is_grouped())
        || whole.len() > 1 && whole.starts_with('0')
        || !fraction.is_none_or(is_digits)
    {
        return None;
    }
    let mut plain = String::with_capacity(text.len() + 1);
    plain.extend(is_negative.then_some("-").into_iter().chain(groups()));
    if fraction.is_none() && exponent.is_empty() {
        return plain.parse().ok().map(Value::Int);
    }
    plain.extend([".", fraction.unwrap_or(""), exponent]);
    plain.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::Float)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each cell as JSON, or `?` for one that is refused.
    fn read(given: Option<DecimalMark>, separator: u8, cells: &str) -> String {
        let mut numbers = Numbers::new(given, separator);
        let values = cells.split('|').map(|cell| numbers.read(cell).map_or("?".into(), |value| value.to_json()));
        values.collect::<Vec<_>>().join("|")
    }

    #[test]
    fn numbers_are_read_in_every_spelling() {
        let cells = "7|+7|−7|0|21.5|-21,5|,5|5.|1 234,5|1'234.5|1.234,5|1,234.5|1.234.567|0,125|1,5E-3|2e3";
        assert_eq!(
            read(None, b';', cells),
            "7|7|-7|0|21.5|-21.5|0.5|5.0|1234.5|1234.5|1234.5|1234.5|1234567|0.125|0.0015|2000.0"
        );
    }

    #[test]
    fn what_only_looks_like_a_number_is_text() {
        for cell in [
            "007",
            "10.0.0.1",
            "15.06.2026",
            "2026-06-15",
            "06:30",
            "1e",
            "1e999",
            ".",
            "12 34",
            "99999999999999999999",
        ] {
            assert_eq!(read(None, b';', cell), format!("\"{cell}\""));
        }
        assert_eq!(read(None, b',', "TRUE|false|#N/A|-|open"), "true|false|null|null|\"open\"");
    }

    #[test]
    fn three_decimals_are_not_guessed_against_the_evidence() {
        assert_eq!(read(None, b',', "1.234|1,234"), "1.234|?");
        assert_eq!(read(None, b';', "1,234|20,5|1,234|1.234"), "1.234|20.5|1.234|?");
        assert_eq!(read(Some(DecimalMark::Comma), b';', "1.234|1,234"), "1234|1.234");
        assert_eq!(read(Some(DecimalMark::Point), b',', "1.234|1,234"), "1.234|1234");
    }
}
