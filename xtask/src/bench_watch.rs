//! `cargo xtask bench-watch`: a replay against `jq -c .`, ten rules against 10,000, and memory over ten million events.
//!
//! It fails if a target is missed. Processor time and memory are read from Linux's `/proc`.

use crate::{Result, build_release};
use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

const DEVICES: u64 = 1000;
const EVENTS: u64 = 500_000;
const RULES: usize = 10_000;
const MEMORY_EVENTS: [u64; 2] = [1_000_000, 10_000_000];
const ROUNDS: usize = 3;
/// The unit of the times in `/proc`.
const TICKS_PER_SECOND: f64 = 100.0;

/// Every event touches all ten.
const TEN_RULES: [&str; 10] = [
    r#"if ($temp > 30) vents("open") else vents("closed")"#,
    r#"if ($temp < 12) heater(true) else heater(false)"#,
    r#"if ($temp > 34 && $humidity < 45) mist(5)"#,
    r#"if ($humidity > 85) alert("damp", $humidity)"#,
    r#"if ($humidity > 80 && $temp > 20 && $mode == "auto") fan(2)"#,
    r#"if ($soil < 25) water(10) else if ($soil > 55) drain()"#,
    r#"if ($battery < 15) alert("battery", $battery)"#,
    r#"if ($mode != "auto") alert("manual")"#,
    r#"if ($temp > 60 || $temp < -20 || $humidity > 100) alert("sensor")"#,
    r#"if (!($soil >= 0 && $soil <= 100)) alert("probe", $soil)"#,
];

/// Each device reports every ten seconds, and its readings rise and fall out of step with the others'.
fn write_events(output: &mut impl Write, events: std::ops::Range<u64>) -> Result<()> {
    for event in events {
        let (device, step) = (event % DEVICES, event / DEVICES);
        let wave = |period: u64, low: u64, high: u64| {
            low + (2 * ((step + device * 37) % period)).abs_diff(period) * (high - low) / period
        };
        let (second, tenths, humidity) = (event * 10 / DEVICES, wave(300, 80, 360), wave(420, 40, 90));
        let (day, hour, minute) = (1 + second / 86_400, second / 3600 % 24, second / 60 % 60);
        write!(
            output,
            r#"{{"device":"house-{device}","time":"2026-05-{day:02}T{hour:02}:{minute:02}:{:02}Z","#,
            second % 60
        )?;
        write!(output, r#""temp":{}.{},"humidity":{humidity},"#, tenths / 10, tenths % 10)?;
        writeln!(output, r#""soil":{},"battery":{},"mode":"auto"}}"#, wave(900, 20, 60), wave(5000, 10, 100))?;
    }
    Ok(output.flush()?)
}

/// The ten rules, spread among rules about other fields.
fn many_rules() -> String {
    let rule = |index: usize| match index % (RULES / TEN_RULES.len()) {
        0 => TEN_RULES[index / (RULES / TEN_RULES.len())].to_owned(),
        _ => format!(r#"if ($level_{index} > 80 && $pump_{} == false) alert("tank", {index})"#, index / 10),
    };
    (0..RULES).map(rule).collect::<Vec<_>>().join("\n")
}

fn watch(pentad: &Path, folder: &Path, rules: &str, events: &str) -> Command {
    let mut command = Command::new(pentad);
    command.current_dir(folder).args(["watch", rules, "--events", events, "--key", "device", "--time-field", "time"]);
    command.args(["--trigger", "change", "--hold", "30s"]).stdout(Stdio::null()).stderr(Stdio::piped());
    command
}

/// The processor seconds of all the children that have ended, over all their threads.
fn children_time() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    Ok(fields.skip(13).take(2).map(str::parse::<f64>).sum::<std::result::Result<f64, _>>()? / TICKS_PER_SECOND)
}

/// Processor and wall seconds, and the last line of standard error.
fn measure(command: &mut Command) -> Result<([f64; 2], String)> {
    let (before, start) = (children_time()?, Instant::now());
    let output = command.output().map_err(|cause| format!("cannot run {:?}: {cause}", command.get_program()))?;
    let log = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(format!("{command:?} failed: {log}").into());
    }
    Ok(([children_time()? - before, start.elapsed().as_secs_f64()], log.lines().last().unwrap_or_default().into()))
}

/// The peak of resident memory in kB after each count of events, in one run.
fn peak_memory(pentad: &Path, folder: &Path) -> Result<Vec<f64>> {
    let mut child = watch(pentad, folder, "ten.es", "-").stdin(Stdio::piped()).spawn()?;
    let (mut input, mut sent, mut peaks) = (BufWriter::new(child.stdin.take().ok_or("no pipe")?), 0, Vec::new());
    for count in MEMORY_EVENTS {
        write_events(&mut input, std::mem::replace(&mut sent, count)..count)?;
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        peaks.push(peak.ok_or("no peak memory in /proc")?.trim().parse()?);
    }
    drop(input);
    let summary = String::from_utf8(child.wait_with_output()?.stderr)?;
    if summary.starts_with(&format!("{sent} events")) { Ok(peaks) } else { Err(summary.into()) }
}

pub fn run() -> Result<()> {
    let pentad = build_release()?;
    let folder = pentad.with_file_name("bench-watch");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("ten.es"), TEN_RULES.join("\n"))?;
    fs::write(folder.join("many.es"), many_rules())?;
    write_events(&mut BufWriter::new(File::create(folder.join("events.jsonl"))?), 0..EVENTS)?;

    let mut jq = Command::new("jq");
    jq.current_dir(&folder).args(["-c", ".", "events.jsonl"]).stdout(Stdio::null());
    let [ten, many] = ["ten.es", "many.es"].map(|rules| watch(&pentad, &folder, rules, "events.jsonl"));
    let mut rows = [("jq -c .", jq), ("10 rules", ten), ("10,000 rules", many)]
        .map(|(name, command)| (name, command, [f64::MAX; 2], String::new()));
    for _ in 0..ROUNDS {
        for (_, command, best, summary) in &mut rows {
            let (times, last_line) = measure(command)?;
            (*best, *summary) = ([best[0].min(times[0]), best[1].min(times[1])], last_line);
        }
    }
    println!("{EVENTS} events from {DEVICES} devices, best of {ROUNDS}");
    for (name, _, [processor, wall], summary) in &rows {
        println!("{name:<14}{processor:>6.2} s of processor{wall:>6.2} s of wall   {summary}");
    }
    let [(_, _, [jq, _], _), (_, _, [ten, _], ten_summary), (_, _, [many, _], many_summary)] = rows;
    if ten_summary != many_summary {
        return Err("the two sets of rules did different work".into());
    }
    let peaks = peak_memory(&pentad, &folder)?;
    MEMORY_EVENTS.iter().zip(&peaks).for_each(|(count, peak)| println!("{peak:>8} kB at most after {count} events"));

    let mut is_met = true;
    for (name, ratio, target) in [
        ("10 rules against jq", ten / jq, 1.0),
        ("10,000 rules against 10", many / ten, 2.0),
        ("memory after 10 million events against 1 million", peaks[1] / peaks[0], 1.1),
    ] {
        println!("{name}: {ratio:.2} (target: below {target})");
        is_met &= ratio < target;
    }
    if is_met { Ok(()) } else { Err("a target was missed".into()) }
}
