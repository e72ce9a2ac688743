//! Dates of the Gregorian calendar, extended back in time. Months and days count from 1.

/// The calendar repeats every 400 years, which have this many days.
const DAYS_PER_ERA: i64 = 146_097;
/// Eras are counted from 1 March of the year 0, which puts each leap day last. This many days later came 1970.
const DAYS_BEFORE_1970: i64 = 719_468;

/// Whether February has 29 days.
pub const fn is_leap_year(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

/// The length of a month.
pub const fn days_in_month(year: i64, month: u32) -> u32 {
    match month {
        2 => 28 + is_leap_year(year) as u32,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from 1 January 1970 to a date whose year fits 48 bits.
pub const fn days_from_date(year: i64, month: u32, day: u32) -> i64 {
    let (year, month) = if month > 2 { (year, month as i64 - 3) } else { (year - 1, month as i64 + 9) };
    let day_of_year = (153 * month + 2) / 5 + day as i64 - 1;
    year.div_euclid(400) * DAYS_PER_ERA + days_before_year(year.rem_euclid(400)) + day_of_year - DAYS_BEFORE_1970
}

/// The year, month and day that come `days` after 1 January 1970. The count must fit 56 bits.
pub const fn date_from_days(days: i64) -> (i64, u32, u32) {
    let days = days + DAYS_BEFORE_1970;
    let day = days.rem_euclid(DAYS_PER_ERA);
    let year = (day - day / 1460 + day / 36_524 - day / (DAYS_PER_ERA - 1)) / 365;
    let day_of_year = (day - days_before_year(year)) as u32;
    let month = (5 * day_of_year + 2) / 153;
    let (year, day) = (days.div_euclid(DAYS_PER_ERA) * 400 + year, day_of_year - (153 * month + 2) / 5 + 1);
    if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
}

/// The day of the week that comes `days` after 1 January 1970, with Sunday as 0.
pub const fn weekday(days: i64) -> u32 {
    (days.rem_euclid(7) as u32 + 4) % 7
}

const fn days_before_year(year_of_era: i64) -> i64 {
    year_of_era * 365 + year_of_era / 4 - year_of_era / 100
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_of_an_era_follows_the_one_before() {
        assert_eq!((days_from_date(1970, 1, 1), weekday(0)), (0, 4));
        let mut days = days_from_date(1800, 1, 1);
        for (year, month) in (1800..=2200).flat_map(|year| (1..=12).map(move |month| (year, month))) {
            for day in 1..=days_in_month(year, month) {
                assert_eq!((days_from_date(year, month, day), date_from_days(days)), (days, (year, month, day)));
                days += 1;
            }
        }
    }
}
