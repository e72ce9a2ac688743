//! The `date_time` module. A date has no zone and converts as UTC; only a new one starts at the local time.

use crate::{
    calendar,
    decimal::Digits,
    fscript::{
        convert::{TRUE, count, to_i64},
        failure::{ascii, shown, soft, with_object},
        name::Name,
        shared::now,
        text::{contents, to_text},
    },
};
use core::ops::RangeInclusive;
use pentad_vm::{Buffer, ErrorKind, Heap, IntegerType, Module, Native, Object, Result, Runtime, Value};

const SECONDS_PER_DAY: i64 = 86_400;
const EXPECTED: &str = "a date_time";

/// The members that can be written, in the order of a [`DateTime`]'s parts, and the values that each takes.
const PARTS: [(&str, RangeInclusive<i64>); 6] = [
    ("year", 0..=u32::MAX as i64),
    ("month", 1..=12),
    ("day", 1..=31),
    ("hour", 0..=23),
    ("minute", 0..=59),
    ("second", 0..=59),
];

/// The functions.
pub const MODULE: Module = Module { name: "date_time", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "date_time_create",
        "",
        "The local time now, with the u32 members `year month day hour minute second` and `wday` (Sunday is 0).",
        |runtime, _| {
            let host = runtime.host();
            runtime.heap.new_object(DateTime::at(host.now().div_euclid(1_000_000) + i64::from(host.utc_offset())))
        },
    ),
    Native::new(
        "date_time_from_time",
        "date, seconds",
        "Sets the date from seconds since 1970. Gives true.",
        |runtime, arguments| {
            with_object(runtime, arguments[0], EXPECTED, |runtime, _: DateTime| {
                let new = DateTime::at(to_i64(runtime, arguments[1])?);
                runtime.heap.edit_object(arguments[0], 0, |date| *date = new).map(|()| TRUE)
            })
        },
    ),
    Native::new("date_time_to_time", "date", "The seconds since 1970, as a u64.", |runtime, arguments| {
        with_object(runtime, arguments[0], EXPECTED, |_, date: DateTime| {
            Ok(Value::sized(IntegerType::U64, date.seconds()))
        })
    }),
    Native::new(
        "date_time_set_prop",
        "date, name, value",
        "Writes a member, unless the value is out of its range. Gives true.",
        |runtime, arguments| {
            with_object(runtime, arguments[0], EXPECTED, |runtime, _: DateTime| {
                let name = Name::of(runtime, arguments[1])?;
                if set_member(runtime, arguments[0], &name, arguments[2])? {
                    Ok(TRUE)
                } else {
                    no_such_part(runtime, arguments[1])
                }
            })
        },
    ),
    Native::new("date_time_get_prop", "date, name", "A member.", |runtime, arguments| {
        with_object(runtime, arguments[0], EXPECTED, |runtime, _: DateTime| {
            let name = Name::of(runtime, arguments[1])?;
            member(&mut runtime.heap, arguments[0], &name)?.map_or_else(|| no_such_part(runtime, arguments[1]), Ok)
        })
    }),
    Native::new(
        "date_time_format",
        "date, format",
        "A date, or seconds since 1970, as text. `Y M D h m s` are its parts and `H` the 12-hour clock, doubled for two digits; `MMM` is the month's name, `w` and `W` the weekday's number and name, and `T` is AM or PM.",
        format,
    ),
    Native::new("date_time_set", "date", "Gives false: a script may not set the system's clock.", |_, _| {
        Ok(Value::bool(false))
    }),
    Native::new("is_leap_year", "year", "Whether February has 29 days.", |runtime, arguments| {
        Ok(Value::bool(calendar::is_leap_year(to_i64(runtime, arguments[0])?)))
    }),
    Native::new(
        "get_days_of_month",
        "year, month",
        "The length of a month as a u32, or 0 if there is no such month.",
        |runtime, arguments| {
            let (year, month) = (to_i64(runtime, arguments[0])?, to_i64(runtime, arguments[1])?);
            Ok(count(if (1..=12).contains(&month) { calendar::days_in_month(year, month as u32) as usize } else { 0 }))
        },
    ),
    Native::new("time_now_s", "", "The same as `time_now`.", |runtime, _| Ok(now(runtime, 1_000_000))),
];

/// Year, month, day, hour, minute and second. The day may lie beyond its month, so that parts can be set in any order.
#[derive(Clone, Copy)]
struct DateTime([u32; 6]);

impl Object for DateTime {
    fn type_name(&self) -> &'static str {
        "date_time"
    }
}

impl DateTime {
    /// The date so many seconds after 1970, or the nearest whose year is a `u32`.
    fn at(seconds: i64) -> Self {
        let seconds = seconds.clamp(Self([0, 1, 1, 0, 0, 0]).seconds(), Self([u32::MAX, 12, 31, 23, 59, 59]).seconds());
        let (year, month, day) = calendar::date_from_days(seconds.div_euclid(SECONDS_PER_DAY));
        let time = seconds.rem_euclid(SECONDS_PER_DAY) as u32;
        Self([year as u32, month, day, time / 3600, time / 60 % 60, time % 60])
    }

    fn days(self) -> i64 {
        let [year, month, day, ..] = self.0;
        calendar::days_from_date(year.into(), month, day)
    }

    fn seconds(self) -> i64 {
        let [.., hour, minute, second] = self.0;
        self.days() * SECONDS_PER_DAY + i64::from(hour * 3600 + minute * 60 + second)
    }

    /// Writes what a run of one byte stands for in a format.
    fn write(self, output: &mut Buffer, run: &[u8]) -> Result<()> {
        let ([year, month, day, hour, minute, second], weekday) = (self.0, calendar::weekday(self.days()));
        let name = |names: &'static str, index: u32| &names[3 * index as usize..][..3];
        let number = match run {
            b"YY" => year % 100,
            b"MMM" => return output.push(name("JanFebMarAprMayJunJulAugSepOctNovDec", month - 1)),
            [b'W', ..] => return output.push(name("SunMonTueWedThuFriSat", weekday)),
            [b'T', ..] => return output.push(if hour < 12 { "AM" } else { "PM" }),
            [b'Y', ..] => year,
            [b'M', ..] => month,
            [b'D', ..] => day,
            [b'h', ..] => hour,
            [b'H', ..] => (hour + 11) % 12 + 1,
            [b'm', ..] => minute,
            [b's', ..] => second,
            [b'w', ..] => weekday,
            _ => return output.push(run),
        };
        output.push(if run.len() == 2 && number < 10 { "0" } else { "" })?;
        output.push(&*Digits::unsigned(number.into()))
    }
}

fn part(name: &[u8]) -> Option<usize> {
    PARTS.iter().position(|(known, _)| known.as_bytes() == name)
}

fn no_such_part(runtime: &mut Runtime<'_>, name: Value) -> Result<Value> {
    let name = shown(runtime, name);
    soft(runtime, ErrorKind::Attribute, &["`", &name, "` is none of year, month, day, hour, minute and second"])
}

/// A member, if the object is a date.
pub fn member(heap: &mut Heap, object: Value, name: &[u8]) -> Result<Option<Value>> {
    let number = heap.object::<DateTime>(object).and_then(|date| match name {
        b"wday" => Some(calendar::weekday(date.days())),
        _ => part(name).map(|index| date.0[index]),
    });
    Ok(number.map(|number| count(number as usize)))
}

/// Writes a member, and says whether the object is a date that has it.
pub fn set_member(runtime: &mut Runtime<'_>, object: Value, name: &[u8], value: Value) -> Result<bool> {
    let Some(index) = runtime.heap.object::<DateTime>(object).and(part(name)) else { return Ok(false) };
    let number = to_i64(runtime, value)?;
    if PARTS[index].1.contains(&number) {
        runtime.heap.edit_object(object, 0, |date: &mut DateTime| date.0[index] = number as u32)?;
    } else {
        let digits = Digits::signed(number);
        soft(runtime, ErrorKind::Value, &[PARTS[index].0, " ", ascii(&digits), " is out of range and was ignored"])?;
    }
    Ok(true)
}

fn format(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let date = match runtime.heap.object::<DateTime>(arguments[0]) {
        Some(&date) => date,
        None => DateTime::at(to_i64(runtime, arguments[0])?),
    };
    let (format, mut output) = (to_text(runtime, arguments[1])?, runtime.heap.buffer());
    for run in contents(&runtime.heap, &format).chunk_by(u8::eq) {
        runtime.heap.charge(run.len())?;
        date.write(&mut output, run)?;
    }
    runtime.heap.finish_text(output)
}
