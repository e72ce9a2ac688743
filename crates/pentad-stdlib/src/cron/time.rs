//! The time that a cron pattern is matched against.

use crate::calendar;
use pentad_vm::{ErrorKind, Fault, Result};

/// What a wall clock and a calendar show. Months and days count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct LocalTime {
    pub year: i32,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

impl LocalTime {
    /// Reads `YYYY-MM-DDTHH:MM:SS`. A blank may stand for the `T`, and a fraction and a zone may follow, to no effect.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text.as_bytes()).ok_or_else(|| {
            Fault::about(ErrorKind::Value, "invalid time", text.as_bytes())
                .with_help("a time is written as in `2026-03-01T06:30:00`")
        })
    }

    fn read(text: &[u8]) -> Option<Self> {
        let (clock, mut rest) = text.split_first_chunk::<19>()?;
        if let [b'.' | b',', b'0'..=b'9', fraction @ ..] = rest {
            rest = &fraction[fraction.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
        }
        let is_zone = match rest {
            [] | [b'Z' | b'z'] => true,
            [b'+' | b'-', offset @ ..] => ["00", "0000", "00:00"].iter().any(|shape| has_shape(offset, shape)),
            _ => false,
        };
        let is_clock = has_shape(&clock[..10], "0000-00-00") && has_shape(&clock[11..], "00:00:00");
        if !(is_clock && b"Tt ".contains(&clock[10]) && is_zone) {
            return None;
        }
        let [century, year, month, day, hour, minute, second] =
            [0, 2, 5, 8, 11, 14, 17].map(|start| (clock[start] - b'0') * 10 + (clock[start + 1] - b'0'));
        let time = Self { year: i32::from(century) * 100 + i32::from(year), month, day, hour, minute, second };
        let is_date = time.year > 0 && (1..=12).contains(&month) && (1..=time.days_in_month()).contains(&day.into());
        (is_date && hour < 24 && minute < 60 && second < 60).then_some(time)
    }

    pub(super) fn days_in_month(self) -> u32 {
        calendar::days_in_month(self.year.into(), self.month.into())
    }

    /// The day of the week, with Sunday as 0, on which a day of this month falls.
    pub(super) fn weekday_of(self, day: u32) -> u32 {
        calendar::weekday(calendar::days_from_date(self.year.into(), self.month.into(), day))
    }
}

/// Whether `text` is `shape` with any digit for each `0`.
fn has_shape(text: &[u8], shape: &str) -> bool {
    text.iter().map(|&byte| if byte.is_ascii_digit() { b'0' } else { byte }).eq(shape.bytes())
}
