//! The lines that `--explain` puts around the engine's account of a rule's conditions.

use super::{devices::Device, names::Names, rules::Rule, trigger::Verdict};
use crate::{report::for_key, time::Calendar};

/// Which rule is about to run, or why it cannot.
pub fn heading(rule: &Rule, device: &Device, names: &Names, time: &str, is_timer: bool) -> String {
    let cause = if is_timer { "a timer" } else { "an event" };
    let heading = format!("rule {}:{}{}, on {cause} at {time}", rule.file, rule.line, for_key(&device.key));
    match rule.fields.iter().find(|(name, _)| !device.values.contains_key(name)) {
        Some((name, _)) => format!("{heading}\n=> skipped: `${}` has no value yet\n", names.text(*name)),
        None => heading,
    }
}

pub fn conclusion(verdict: Verdict, has_actions: bool, calendar: &Calendar) -> String {
    let words = match verdict {
        Verdict::Failed => "failed".into(),
        _ if !has_actions => "no action in these branches".into(),
        Verdict::Act => "acts".into(),
        Verdict::Unchanged => "does not act: it took the same branches the last time".into(),
        Verdict::Held(until) => format!("does not act: held until {}", calendar.write(until)),
        Verdict::Cooling(until) => format!("does not act: cooling down until {}", calendar.write(until)),
        Verdict::Repeated => "does not act: it has already fired for this time".into(),
    };
    format!("=> {words}\n")
}
