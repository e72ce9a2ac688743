//! Whether a run of a rule acts: the trigger, the hold, the cooldown and once-per-match for cron.

use crate::{config::Trigger, time::Time};
use pentad::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Policy {
    pub trigger: Trigger,
    pub hold: Time,
    pub cooldown: Time,
}

/// What one run of a rule found.
pub struct Run {
    /// Says which branches it took.
    pub branches: Value,
    pub has_actions: bool,
    /// Whether only the clock has changed since the last run.
    pub is_tick: bool,
    /// The start of the minute or second in which a cron pattern matched.
    pub cron_match: Option<Time>,
}

/// Whether the actions of a run are due, and if not, why.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Act,
    Unchanged,
    /// Until this time.
    Held(Time),
    /// Until this time.
    Cooling(Time),
    Repeated,
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wait {
    Hold,
    Cooldown,
}

/// What one rule remembers about one device.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RuleState {
    /// The branches of the last run, and since when they have been taken.
    pub branches: Option<Value>,
    pub since: Time,
    /// The last branches that outlasted the hold and had their turn.
    pub settled: Option<Value>,
    pub fired: Option<Time>,
    pub waiting: Option<Wait>,
    /// The last cron match that fired, and the branches that have fired in it.
    pub cron: Option<(Time, Vec<Value>)>,
    /// When the clock next runs the rule.
    pub tick: Option<Time>,
}

impl RuleState {
    /// Notes a run, and says whether its actions are due.
    pub fn decide(&mut self, policy: Policy, run: Run, now: Time) -> Verdict {
        if self.branches.as_ref() != Some(&run.branches) {
            // A clock does not flap, and a hold of five minutes must not swallow a match that lasts one.
            self.since = if run.is_tick { now - policy.hold } else { now };
            self.branches = Some(run.branches.clone());
        }
        self.waiting = None;
        let (on_change, held) = (policy.trigger == Trigger::Change, self.since + policy.hold);
        if on_change && self.settled == self.branches {
            return Verdict::Unchanged;
        }
        if now < held {
            self.waiting = (on_change || run.has_actions).then_some(Wait::Hold);
            return Verdict::Held(held);
        }
        if run.has_actions {
            if let Some(cooled) = self.fired.map(|fired| fired + policy.cooldown).filter(|&cooled| now < cooled) {
                // A change is put off and never dropped, or a pump would stay on.
                self.waiting = on_change.then_some(Wait::Cooldown);
                return Verdict::Cooling(cooled);
            }
            let hold_has_just_fired = policy.hold > 0 && now == held && self.fired == Some(now);
            if hold_has_just_fired || run.cron_match.is_some_and(|start| !self.claim_match(start, &run.branches)) {
                return Verdict::Repeated;
            }
            self.fired = Some(now);
        }
        self.settled = Some(run.branches);
        Verdict::Act
    }

    /// Whether these branches have yet to fire for the cron match that began at `start`.
    fn claim_match(&mut self, start: Time, branches: &Value) -> bool {
        self.cron.take_if(|(last, _)| *last != start);
        let (_, fired) = self.cron.get_or_insert((start, Vec::new()));
        let is_new = !fired.contains(branches);
        fired.extend(is_new.then(|| branches.clone()));
        is_new
    }

    /// Notes a run that failed: nothing is known to have lasted.
    pub fn interrupt(&mut self) {
        (self.branches, self.waiting) = (None, None);
    }

    /// When the rule must run again without an event.
    pub fn wake(&self, policy: Policy) -> Option<Time> {
        let waited = self.waiting.map(|wait| match wait {
            Wait::Hold => self.since + policy.hold,
            Wait::Cooldown => self.fired.unwrap_or(self.since) + policy.cooldown,
        });
        waited.into_iter().chain(self.tick).min()
    }

    /// Follows a clock that was set back to `now`.
    pub fn rewind(&mut self, now: Time) {
        (self.since, self.cron) = (self.since.min(now), None);
        [&mut self.fired, &mut self.tick].into_iter().flatten().for_each(|time| *time = now.min(*time));
    }
}
