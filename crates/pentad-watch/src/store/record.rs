//! A device as the JSON that the store keeps.

use crate::{
    action::Key,
    monitor::{Device, Names, RuleState, Wait},
    time::{RANGE, Time},
};
use pentad::Value;

const WAITS: [(Wait, &str); 2] = [(Wait::Hold, "hold"), (Wait::Cooldown, "cooldown")];

pub fn write(device: &Device, names: &Names) -> Value {
    let values = device.values.iter().map(|(name, value)| (names.text(*name), value.clone()));
    let rules = device.rules.iter().map(|(id, state)| (format!("{id:016x}"), write_state(state.clone())));
    Value::map([
        ("seen", device.seen.into()),
        ("time", device.time.into()),
        ("values", Value::map(values)),
        ("rules", Value::map(rules)),
    ])
}

fn write_state(RuleState { branches, since, settled, fired, waiting, cron, tick }: RuleState) -> Value {
    let (cron_match, cron_fired) = cron.unzip();
    let members: [(&str, Value); 8] = [
        ("branches", branches.into()),
        ("since", since.into()),
        ("settled", settled.into()),
        ("fired", fired.into()),
        ("waiting", WAITS.into_iter().find(|(wait, _)| Some(*wait) == waiting).map(|(_, word)| word).into()),
        ("cron_match", cron_match.into()),
        ("cron_fired", cron_fired.into()),
        ("tick", tick.into()),
    ];
    Value::map(members.into_iter().filter(|(_, value)| *value != Value::None))
}

fn time(record: &Value, name: &str) -> Option<Time> {
    record.get(name)?.as_int().map(|time| time.clamp(RANGE.start, RANGE.end))
}

pub fn read(key: Key, record: Value, names: &mut Names) -> Option<Device> {
    let (Value::Map(values), Value::Map(rules)) = (record.get("values")?, record.get("rules")?) else { return None };
    let mut device = Device { key, seen: time(&record, "seen")?, time: time(&record, "time")?, ..Device::default() };
    for (name, value) in values {
        device.values.extend(names.field(name.as_str()?).map(|name| (name, value.clone())));
    }
    for (id, state) in rules {
        device.rules.insert(u64::from_str_radix(id.as_str()?, 16).ok()?, read_state(state)?);
    }
    Some(device)
}

fn read_state(record: &Value) -> Option<RuleState> {
    let waiting = record.get("waiting").and_then(Value::as_str);
    let cron_fired = if let Some(Value::List(branches)) = record.get("cron_fired") { Some(branches) } else { None };
    Some(RuleState {
        branches: record.get("branches").cloned(),
        since: time(record, "since")?,
        settled: record.get("settled").cloned(),
        fired: time(record, "fired"),
        waiting: WAITS.into_iter().find(|(_, word)| Some(*word) == waiting).map(|(wait, _)| wait),
        cron: time(record, "cron_match").zip(cron_fired.cloned()),
        tick: time(record, "tick"),
    })
}
