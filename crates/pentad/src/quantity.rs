//! Sizes, counts and durations as people write them on a command line or in a config.

use alloc::string::String;
use core::time::Duration;

/// A number followed by one of `units`, in either case, as a multiple of the smallest.
fn with_unit(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().replace('_', "");
    let number = text.trim_end_matches(|character: char| character.is_alphabetic());
    let (_, factor) = units.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0).map(|number| number * factor)
}

/// Reads `64MiB`, `500kB` or a number of bytes.
pub fn size(text: &str) -> Result<u64, String> {
    const KIB: f64 = 1024.0;
    let binary = [
        ("KiB", KIB),
        ("K", KIB),
        ("MiB", KIB * KIB),
        ("M", KIB * KIB),
        ("GiB", KIB * KIB * KIB),
        ("G", KIB * KIB * KIB),
    ];
    let decimal = [("", 1.0), ("B", 1.0), ("kB", 1e3), ("MB", 1e6), ("GB", 1e9)];
    let bytes = with_unit(text, &binary).or_else(|| with_unit(text, &decimal));
    bytes.map(|bytes| bytes as u64).ok_or_else(|| "expected a size such as 64MiB or 500kB".into())
}

/// Reads `5000`, `1_000_000` or `1e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let count = with_unit(text, &[("", 1.0)]).filter(|count| count.fract() == 0.0);
    count.map(|count| count as u64).ok_or_else(|| "expected a whole number such as 1000000".into())
}

/// Reads `500ms`, `2s`, `5m`, `1.5h`, `1d` or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let units = [("", 1.0), ("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)];
    let duration = with_unit(text, &units).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a duration such as 500ms, 2s, 5m or 1h".into())
}
