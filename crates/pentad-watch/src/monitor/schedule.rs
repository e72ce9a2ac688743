//! `$currentTime` and `matchCron` on the runner's clock, across daylight saving.
//!
//! While local time repeats itself, cron patterns see the last second before it went back: no match comes twice, and
//! a window such as `* 22-5 * * *` stays open. Right after a gap they also see each time that was skipped.

use crate::time::{MINUTE, SECOND, Time, floor, timestamp};
use foldhash::HashMap;
use jiff::{
    civil::DateTime,
    tz::{Offset, TimeZone},
};
use pentad::{
    Result,
    internal::rules::{Cron, LocalTime, parse_cron, parse_time},
};

/// Patterns can come from events, so the cache is emptied at this size.
const MOST_PATTERNS: usize = 16_384;
const LONGEST_CACHED: usize = 128;

/// One second, as rules see it.
struct Moment {
    start: Time,
    /// The value of `$currentTime`.
    text: String,
    /// The second that cron patterns see.
    seen: Time,
    local: LocalTime,
    /// In the first minute after a gap: when that was, the offset before it, and its length.
    gap: Option<(Time, Offset, Time)>,
}

fn local_time(offset: Offset, time: Time) -> LocalTime {
    let local: DateTime = offset.to_datetime(timestamp(time));
    let [month, day, hour, minute, second] =
        [local.month(), local.day(), local.hour(), local.minute(), local.second()].map(|part| part as u8);
    LocalTime { year: local.year().into(), month, day, hour, minute, second }
}

impl Moment {
    fn new(zone: &TimeZone, start: Time) -> Self {
        let offset = zone.to_offset(timestamp(start));
        let text = offset.to_datetime(timestamp(start)).to_string();
        let mut moment = Self { start, text, seen: start, local: local_time(offset, start), gap: None };
        if let Some(transition) = zone.preceding(timestamp(start + SECOND)).next() {
            let at = transition.timestamp().as_millisecond();
            let before = zone.to_offset(timestamp(at - SECOND));
            let shift = Time::from(offset.seconds() - before.seconds()) * SECOND;
            if start < at - shift {
                (moment.seen, moment.local) = (at - SECOND, local_time(before, at - SECOND));
            } else if shift > 0 && start < at + MINUTE {
                moment.gap = Some((at, before, shift));
            }
        }
        moment
    }

    fn matches(&self, cron: &Cron, unit: Time) -> bool {
        cron.matches(self.local)
            || self.gap.is_some_and(|(at, before, length)| {
                let mut skipped = (at..at + length).step_by(unit as usize);
                self.start < at + unit && skipped.any(|time| cron.matches(local_time(before, time)))
            })
    }
}

/// The clock as one run of a rule sees it, and what the run's patterns found.
pub struct Schedule {
    zone: TimeZone,
    moment: Moment,
    patterns: HashMap<String, Cron>,
    /// A second or a minute, by the finest pattern that matched.
    matched: Option<Time>,
    /// When a pattern may next give another answer.
    pub next_tick: Time,
}

impl Schedule {
    pub fn new(zone: TimeZone) -> Self {
        Self { moment: Moment::new(&zone, 0), zone, patterns: HashMap::default(), matched: None, next_tick: 0 }
    }

    /// Begins a run, and gives `$currentTime`.
    pub fn begin(&mut self, now: Time) -> &str {
        if self.moment.start != floor(now, SECOND) {
            self.moment = Moment::new(&self.zone, floor(now, SECOND));
        }
        (self.matched, self.next_tick) = (None, floor(now, MINUTE) + MINUTE);
        &self.moment.text
    }

    /// The start of the minute or second that matched in this run. With `stands_still`, all of a repeated hour belongs
    /// to the match before it.
    pub fn matched(&self, stands_still: bool) -> Option<Time> {
        self.matched.map(|unit| floor(if stands_still { self.moment.seen } else { self.moment.start }, unit))
    }

    /// The operator.
    pub fn match_cron(&mut self, time: &str, pattern: String) -> Result<bool> {
        let cron = self.parse(pattern)?;
        if time != self.moment.text {
            return Ok(cron.matches(parse_time(time)?));
        }
        let (unit, Moment { start, local, .. }) = (if cron.has_seconds() { SECOND } else { MINUTE }, &self.moment);
        let is_match = self.moment.matches(&cron, unit);
        if is_match {
            self.matched = Some(self.matched.unwrap_or(unit).min(unit));
        }
        if unit == SECOND {
            let next =
                (local.second + 1..60).position(|second| is_match || cron.matches(LocalTime { second, ..*local }));
            self.next_tick =
                next.map_or(self.next_tick, |wait| self.next_tick.min(start + (1 + wait as Time) * SECOND));
        }
        Ok(is_match)
    }

    fn parse(&mut self, pattern: String) -> Result<Cron> {
        if let Some(cron) = self.patterns.get(&pattern) {
            return Ok(cron.clone());
        }
        if self.patterns.len() >= MOST_PATTERNS {
            self.patterns.clear();
        }
        let cron = parse_cron(&pattern)?;
        if pattern.len() <= LONGEST_CACHED {
            self.patterns.insert(pattern, cron.clone());
        }
        Ok(cron)
    }
}
