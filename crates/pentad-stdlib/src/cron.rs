//! Cron patterns as the croniter package reads them, for eve's `matchCron`.
//!
//! The fields are minute, hour, day of month, month and day of week, then optionally second and year.

mod time;

pub use time::LocalTime;

use crate::decimal::Digits;
use alloc::string::String;
use pentad_vm::{ErrorKind, Fault, Result};

const ALIASES: [(&str, &str); 7] = [
    ("@hourly", "0 * * * *"),
    ("@daily", "0 0 * * *"),
    ("@midnight", "0 0 * * *"),
    ("@weekly", "0 0 * * 0"),
    ("@monthly", "0 0 1 * *"),
    ("@yearly", "0 0 1 1 *"),
    ("@annually", "0 0 1 1 *"),
];

/// What one field of a pattern may hold.
struct Field {
    name: &'static str,
    first: u32,
    last: u32,
    /// Three letters for each value from the first.
    words: &'static str,
}

const MINUTE: Field = Field { name: "minute", first: 0, last: 59, words: "" };
const HOUR: Field = Field { name: "hour", first: 0, last: 23, words: "" };
const DAY: Field = Field { name: "day of the month", first: 1, last: 31, words: "" };
const MONTH: Field = Field { name: "month", first: 1, last: 12, words: "janfebmaraprmayjunjulaugsepoctnovdec" };
const WEEKDAY: Field = Field { name: "day of the week", first: 0, last: 6, words: "sunmontuewedthufrisat" };
const SECOND: Field = Field { name: "second", first: 0, last: 59, words: "" };
const YEAR: Field = Field { name: "year", first: 1970, last: 2099, words: "" };

/// Stands for `L` among the days of the month.
const LAST_DAY: u32 = 0;
/// Stands for `L` among the weeks of the month.
const LAST_WEEK: usize = 5;

/// Values of one field. They are kept modulo 192, which even the years do not span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Set([u64; 3]);

impl Set {
    fn insert(&mut self, value: u32) {
        self.0[value as usize / 64 % 3] |= 1 << (value % 64);
    }

    fn contains(&self, value: impl Into<u32>) -> bool {
        let value = value.into();
        self.0[value as usize / 64 % 3] >> (value % 64) & 1 != 0
    }
}

/// A parsed pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cron {
    minutes: Set,
    hours: Set,
    days: Set,
    /// The days written as `15W`, for which the nearest working day of the same month stands in.
    working_days: Set,
    months: Set,
    /// The days of the week that match in the month's first to fifth seven days, and in its last seven.
    weekdays: [Set; LAST_WEEK + 1],
    /// Whether either day field may match: both are restricted, and neither has the form `15W`, `fri#2` or `L5`.
    takes_either_day: bool,
    seconds: Option<Set>,
    years: Option<Set>,
}

impl Cron {
    /// Reads a pattern.
    pub fn parse(pattern: &str) -> Result<Self> {
        let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(pattern.trim_ascii()));
        let mut fields = alias.map_or(pattern, |(_, fields)| fields).split_ascii_whitespace();
        let [Some(minute), Some(hour), Some(day), Some(month), Some(weekday), second, year, None] =
            core::array::from_fn(|_| fields.next())
        else {
            return Err(Fault::about(
                ErrorKind::Value,
                "wrong number of fields in the cron pattern",
                pattern.as_bytes(),
            )
            .with_help("give minute, hour, day of the month, month and day of the week, as in `30 6 * * mon-fri`"));
        };
        let [day, weekday] = [day, weekday].map(|field| if field == "?" { "*" } else { field });
        let is_placed = day.contains(['w', 'W']) || weekday.contains(['#', 'l', 'L']);
        let mut cron = Self {
            minutes: MINUTE.parse(minute)?,
            hours: HOUR.parse(hour)?,
            months: MONTH.parse(month)?,
            takes_either_day: day != "*" && weekday != "*" && !is_placed,
            seconds: second.map(|field| SECOND.parse(field)).transpose()?,
            years: year.filter(|&field| field != "*").map(|field| YEAR.parse(field)).transpose()?,
            ..Self::default()
        };
        DAY.read_items(day, |item| cron.add_day(item))?;
        WEEKDAY.read_items(weekday, |item| cron.add_weekday(item))?;
        Ok(cron)
    }

    /// Whether the pattern names seconds. Without them it matches whole minutes.
    pub fn has_seconds(&self) -> bool {
        self.seconds.is_some()
    }

    /// Whether the pattern covers this time.
    pub fn matches(&self, time: LocalTime) -> bool {
        let year = u32::try_from(time.year).ok().filter(|year| (YEAR.first..=YEAR.last).contains(year));
        self.minutes.contains(time.minute)
            && self.hours.contains(time.hour)
            && self.seconds.is_none_or(|seconds| seconds.contains(time.second))
            && self.years.is_none_or(|years| year.is_some_and(|year| years.contains(year)))
            && self.matches_date(time)
    }

    /// Whether the pattern allows a date that exists, which 30 February does not.
    pub fn can_match(&self) -> bool {
        // These years start on every day of the week, both with a leap day and without.
        let mut dates = (2000..2028).flat_map(|year| (0..12 * 31_u16).map(move |index| (year, index / 31, index % 31)));
        dates.any(|(year, month, day)| {
            let time = LocalTime { year, month: month as u8 + 1, day: day as u8 + 1, hour: 0, minute: 0, second: 0 };
            u32::from(time.day) <= time.days_in_month() && self.matches_date(time)
        })
    }

    fn matches_date(&self, time: LocalTime) -> bool {
        if !self.months.contains(time.month) {
            return false;
        }
        let (day, last) = (u32::from(time.day), time.days_in_month());
        let is_day = self.days.contains(day)
            || day == last && self.days.contains(LAST_DAY)
            || (1..=DAY.last).any(|named| self.working_days.contains(named) && nearest_working_day(time, named) == day);
        let is_in_week = |week: usize| self.weekdays.get(week).is_some_and(|days| days.contains(time.weekday_of(day)));
        let is_weekday = is_in_week(day.saturating_sub(1) as usize / 7) || day + 7 > last && is_in_week(LAST_WEEK);
        if self.takes_either_day { is_day || is_weekday } else { is_day && is_weekday }
    }

    fn add_day(&mut self, item: &str) -> Option<()> {
        if let Some(day) = item.strip_suffix(['w', 'W']).or_else(|| item.strip_prefix(['w', 'W'])) {
            self.working_days.insert(DAY.value(day)?);
        } else if item.eq_ignore_ascii_case("l") {
            self.days.insert(LAST_DAY);
        } else {
            DAY.add(item, &mut self.days)?;
        }
        Some(())
    }

    fn add_weekday(&mut self, item: &str) -> Option<()> {
        let (days, weeks) = match (item.split_once('#'), item.strip_prefix(['l', 'L'])) {
            (Some((days, week)), _) => {
                let week = number(week).filter(|week| (1..=5).contains(week))? as usize;
                (days, week - 1..week)
            }
            (None, Some(days)) => (days, LAST_WEEK..LAST_WEEK + 1),
            (None, None) => (item, 0..LAST_WEEK),
        };
        self.weekdays[weeks].iter_mut().try_for_each(|set| WEEKDAY.add(days, set))
    }
}

/// The day from Monday to Friday that is nearest to `day` without leaving the month.
fn nearest_working_day(month: LocalTime, day: u32) -> u32 {
    let last = month.days_in_month();
    let day = day.min(last);
    match month.weekday_of(day) {
        6 if day == 1 => 3,
        6 => day - 1,
        0 if day == last => day - 2,
        0 => day + 1,
        _ => day,
    }
}

impl Field {
    fn parse(&self, text: &str) -> Result<Set> {
        let mut set = Set::default();
        self.read_items(text, |item| self.add(item, &mut set))?;
        Ok(set)
    }

    fn read_items(&self, text: &str, mut read: impl FnMut(&str) -> Option<()>) -> Result<()> {
        text.split(',').try_for_each(|item| read(item).ok_or_else(|| self.invalid(item)))
    }

    /// Adds the values of `*`, `a` or `a-b`, each with an optional `/step`.
    fn add(&self, item: &str, set: &mut Set) -> Option<()> {
        let (range, step) = match item.split_once('/') {
            Some((range, step)) => (range, Some(number(step).filter(|&step| step > 0)?)),
            None => (item, None),
        };
        let (start, end) = match range.split_once('-') {
            None if range == "*" => (self.first, self.last),
            None => self.value(range).map(|start| (start, if step.is_some() { self.last } else { start }))?,
            Some((start, "l" | "L")) if self.name == DAY.name => (self.value(start)?, self.last),
            Some((start, end)) => match (self.value(start)?, self.value(end)?) {
                (start, end) if self.name == YEAR.name => (start <= end).then_some((start, end))?,
                // A range that ends where it starts goes once round, as `0-7` does among the days of the week.
                (start, end) if start == end => (self.first, self.last),
                ends => ends,
            },
        };
        let size = self.last - self.first + 1;
        for offset in (0..=(end + size - start) % size).step_by(step.unwrap_or(1) as usize) {
            set.insert(self.first + (start - self.first + offset) % size);
        }
        Some(())
    }

    fn value(&self, text: &str) -> Option<u32> {
        let word = || self.words.as_bytes().chunks(3).position(|word| word.eq_ignore_ascii_case(text.as_bytes()));
        match number(text) {
            Some(7) if self.name == WEEKDAY.name => Some(0),
            Some(value) => (self.first..=self.last).contains(&value).then_some(value),
            None => word().map(|index| self.first + index as u32),
        }
    }

    #[cold]
    fn invalid(&self, item: &str) -> Fault {
        let [first, last] = [self.first, self.last].map(|value| Digits::unsigned(value.into()));
        let range = [String::from_utf8_lossy(&first), " to ".into(), String::from_utf8_lossy(&last)].concat();
        Fault::new(ErrorKind::Value, ["invalid ", self.name, " `", item, "` in the cron pattern"].concat())
            .with_help(["the ", self.name, " runs from ", &range, ", and a step is at least 1"].concat())
    }
}

/// Reads digits. A number too large for 32 bits counts as the largest that fits.
fn number(text: &str) -> Option<u32> {
    let append = |sum: u32, digit: char| Some(sum.saturating_mul(10).saturating_add(digit.to_digit(10)?));
    text.chars().try_fold(0, append).filter(|_| !text.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    #[test]
    fn patterns_pick_these_days_of_august_2026() {
        let patterns: [(&str, &[u8]); 14] = [
            ("0 0 28-3/2 * *", &[1, 3, 28, 30]),
            ("0 0 L,10/10 * ?", &[10, 20, 30, 31]),
            ("0 0 29-L AUG *", &[29, 30, 31]),
            ("0 0 13 * fri", &[7, 13, 14, 21, 28]),
            ("0 0 * * fri#2,L1", &[14, 31]),
            ("0 0 * * 7#5", &[30]),
            ("0 0 1-20 * fri#2,L1", &[14]),
            ("0 0 5 * * 0 2025-2025", &[]),
            ("0 0 1W,15w,23W * *", &[3, 14, 24]),
            ("0 0 ? * 0-7/6", &[1, 2, 8, 9, 15, 16, 22, 23, 29, 30]),
            ("0 0 5 * * 0 2020/2", &[5]),
            ("0 0 5 * * 0 2025", &[]),
            ("0 0 5 * * 1", &[]),
            (" @Monthly ", &[1]),
        ];
        for (pattern, expected) in patterns {
            let cron = Cron::parse(pattern).unwrap();
            let time = |day| LocalTime { year: 2026, month: 8, day, hour: 0, minute: 0, second: 0 };
            assert_eq!((1..=31).filter(|&day| cron.matches(time(day))).collect::<Vec<_>>(), expected, "{pattern}");
        }
    }

    #[test]
    fn malformed_patterns_are_refused() {
        let fields = ["60", "*/0", "1,", "-1", "1-", "1-2-3", "?", "L", "mon", "+1", "1/2/3", "99999999999"];
        for minute in fields {
            assert!(Cron::parse(&[minute, " * * * *"].concat()).is_err(), "{minute}");
        }
        for pattern in ["", "@never", "* * 0 * *", "* * * * 8", "* * * * 1#6", "* * * * * * 1969", "* * * * * * * *"] {
            assert!(Cron::parse(pattern).is_err(), "{pattern}");
        }
    }

    #[test]
    fn only_dates_that_exist_can_match() {
        for (pattern, expected) in [("0 0 30 2 *", false), ("0 0 29 2 *", true), ("0 0 * 2 3#5", true)] {
            assert_eq!(Cron::parse(pattern).unwrap().can_match(), expected, "{pattern}");
        }
    }

    #[test]
    fn times_may_carry_a_fraction_and_a_zone() {
        let expected = LocalTime { year: 2028, month: 2, day: 29, hour: 6, minute: 30, second: 5 };
        for text in ["2028-02-29T06:30:05", "2028-02-29 06:30:05.25Z", "2028-02-29T06:30:05-08:00"] {
            assert_eq!(LocalTime::parse(text).unwrap(), expected);
        }
        for text in ["2026-02-29T06:30:05", "2028-02-29T24:00:00", "2028-02-29", "2028-02-29T06:30:05 pm"] {
            assert!(LocalTime::parse(text).is_err(), "{text}");
        }
    }
}
