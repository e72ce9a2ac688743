//! Instants, and how they are read from events and written in actions.

use crate::{
    action::plain_text,
    config::Config,
    report::{excerpt, problem},
};
use jiff::{
    Timestamp,
    civil::DateTime,
    fmt::{strtime, temporal::Pieces},
    tz::{Offset, TimeZone},
};
use pentad::{Error, ErrorKind, Result, Value};
use std::time::Duration;

/// Milliseconds since 1970, or a length of time in them.
pub type Time = i64;

pub const SECOND: Time = 1000;
pub const MINUTE: Time = 60 * SECOND;
pub const HOUR: Time = 60 * MINUTE;
pub const DAY: Time = 24 * HOUR;

/// The years 1 to 9998. Sums of such times and of [`length`]s cannot overflow.
pub const RANGE: std::ops::Range<Time> = -62_135_596_800 * SECOND..253_370_764_800 * SECOND;

pub fn now() -> Time {
    Timestamp::now().as_millisecond()
}

pub fn length(duration: Duration) -> Time {
    duration.as_millis().min(RANGE.end as u128) as Time
}

/// The start of the second or minute that holds `time`.
pub fn floor(time: Time, unit: Time) -> Time {
    time - time.rem_euclid(unit)
}

pub fn timestamp(time: Time) -> Timestamp {
    Timestamp::from_millisecond(time).unwrap_or(Timestamp::MAX)
}

/// The config's time zone, or else the system's.
pub fn zone(config: &Config) -> Result<TimeZone> {
    let named = |name: &String| {
        TimeZone::get(name).or_else(|_| TimeZone::posix(name)).map_err(|_| {
            Error::new(ErrorKind::Usage, format!("unknown time zone `{name}`"))
                .with_help("give a name such as Europe/Amsterdam or UTC; the tzdata package has them")
        })
    };
    config.timezone.as_ref().map_or_else(|| Ok(TimeZone::system()), named)
}

/// The forms of a date that can be read in one way only, beside ISO 8601.
const DATES: [&str; 5] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%b %d, %Y"];
const CLOCKS: [&str; 7] =
    [" %H:%M:%S%.f", " %H:%M", "T%H:%M:%S%.f", " %H:%M:%S%.f %z", " %I:%M:%S %p", " %I:%M %p", ""];

/// The `--time-format` for days since 30 December 1899, and the numbers that look like those: the years 1982 to 2091.
const SPREADSHEET: &str = "spreadsheet";
const SPREADSHEET_DAYS: std::ops::Range<f64> = 30_000.0..70_000.0;
const SPREADSHEET_1970: f64 = 25_569.0;

/// The runner's time zone, and the way its events write the time.
pub struct Calendar {
    pub zone: TimeZone,
    format: Option<String>,
    /// The one of the known forms that fitted last.
    guess: String,
    /// Whether the last event's time had no offset. Actions then have none either.
    is_local: bool,
    has_read_number: bool,
}

impl Calendar {
    pub fn new(config: &Config) -> Result<Self> {
        Ok(Self {
            zone: zone(config)?,
            format: config.time_format.clone(),
            guess: String::new(),
            is_local: false,
            has_read_number: false,
        })
    }

    pub fn write(&self, time: Time) -> String {
        let (time, offset) = (timestamp(time), self.zone.to_offset(timestamp(time)));
        if self.is_local { offset.to_datetime(time).to_string() } else { time.display_with_offset(offset).to_string() }
    }

    /// Refuses a table whose times begin with a number that may count days as well as seconds.
    pub fn check_cell(&self, value: &Value) -> Result<()> {
        match value.as_float().filter(|number| SPREADSHEET_DAYS.contains(number)) {
            Some(number) if self.format.is_none() && !self.has_read_number => {
                Err(problem(format!("the time `{number}` may count days or seconds"))
                    .with_help("say which: `--time-format spreadsheet` or `--time-format %s`"))
            }
            _ => Ok(()),
        }
    }

    /// Reads an event's time. Of a local time that occurs twice, it takes the one that follows `previous`.
    pub fn read(&mut self, value: &Value, previous: Option<Time>) -> Result<Time> {
        let number = value.as_float().or_else(|| value.as_str()?.trim().parse().ok()).filter(|_| self.format.is_none());
        let time = match (number, value) {
            (Some(number), _) => {
                (self.is_local, self.has_read_number) = (false, true);
                from_epoch(number)
            }
            (None, Value::Text(text)) => self.read_text(text.trim(), previous),
            (None, _) => self.read_text(&value.to_json(), previous),
        };
        time.filter(|time| RANGE.contains(time)).ok_or_else(|| {
            problem(format!("cannot read the time `{}`", excerpt(&plain_text(value)))).with_help(
                "write it as 2026-06-15T06:30:00 or in seconds since 1970, or describe it, as in \
                 `--time-format '%m/%d/%Y %H:%M'`",
            )
        })
    }

    fn read_text(&mut self, text: &str, previous: Option<Time>) -> Option<Time> {
        let (local, offset) = match &self.format {
            Some(format) if format == SPREADSHEET => (from_days(text.parse().ok()?)?, None),
            Some(format) => with_format(format, text)?,
            None => self.recognise(text)?,
        };
        self.is_local = offset.is_none();
        if let Some(offset) = offset {
            return Some(offset.to_timestamp(local).ok()?.as_millisecond());
        }
        let candidates = self.zone.to_ambiguous_timestamp(local);
        let first = candidates.compatible().ok()?.as_millisecond();
        let has_passed = previous.is_some_and(|previous| first < previous - MINUTE);
        Some(if has_passed { candidates.later().ok()?.as_millisecond() } else { first })
    }

    fn recognise(&mut self, text: &str) -> Option<(DateTime, Option<Offset>)> {
        if let Ok(pieces) = Pieces::parse(text) {
            return Some((pieces.date().to_datetime(pieces.time().unwrap_or_default()), pieces.to_numeric_offset()));
        }
        let (text, zone) = text.strip_suffix(" UTC").map_or((text, None), |text| (text, Some(Offset::UTC)));
        // A year of two digits may as well be a day.
        let read = |format: &str| with_format(format, text).filter(|(local, _)| local.year() >= 1000);
        if read(&self.guess).is_none() {
            let mut formats = DATES.iter().flat_map(|date| CLOCKS.map(|clock| [date, clock].concat()));
            self.guess = formats.find(|format| read(format).is_some())?;
        }
        read(&self.guess).map(|(local, offset)| (local, offset.or(zone)))
    }
}

fn with_format(format: &str, text: &str) -> Option<(DateTime, Option<Offset>)> {
    let parts = strtime::parse(format, text).ok()?;
    match parts.timestamp() {
        Some(instant) => Some((Offset::UTC.to_datetime(instant), Some(Offset::UTC))),
        None => Some((parts.to_datetime().ok()?, parts.offset())),
    }
}

/// A spreadsheet's date, to the nearest second.
fn from_days(days: f64) -> Option<DateTime> {
    let seconds = Some(((days - SPREADSHEET_1970) * (DAY / SECOND) as f64).round()).filter(|it| it.is_finite())?;
    Some(Offset::UTC.to_datetime(Timestamp::from_second(seconds as i64).ok()?))
}

/// Seconds since 1970, or if that would be after the year 5000, milliseconds, microseconds or nanoseconds.
fn from_epoch(number: f64) -> Option<Time> {
    let per_second = [1.0, 1e3, 1e6, 1e9].into_iter().find(|per_second| number.abs() / per_second < 1e11)?;
    Some((number / per_second * 1e3).round() as Time)
}
