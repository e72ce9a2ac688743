//! Rules and their state: events and the time go in, and actions come out.
//!
//! The monitor reads no clock and no file, so a replay and a test take the same way through it as a live run. Holds,
//! cooldowns and ticks are all timers that run one rule again for one device.

mod devices;
mod explain;
mod names;
mod rules;
mod schedule;
#[cfg(test)]
mod tests;
mod trigger;
mod variables;

pub use devices::Device;
pub use names::Names;
pub use rules::declare;
pub use trigger::{RuleState, Wait};

use crate::{
    action::{Action, Key, plain_text},
    config::Config,
    event::{Body, variable_name},
    report::{Console, Throttle, counted, for_key, prefixed, problem},
    rule_files::RuleFile,
    time::{Calendar, DAY, HOUR, MINUTE, Time},
};
use devices::{Devices, KEYLESS};
use names::Name;
use pentad::{
    Engine, Error, ErrorKind, Result, Value,
    internal::rules::{did_you_mean, error_at},
};
use rules::{Outcome, RuleSet, Values};
use std::{borrow::Cow, collections::BTreeSet, sync::Arc};
use trigger::{Run, Verdict};
use variables::{Definitions, Fields, find, is_known};

const DEFAULT_MAX_KEYS: u64 = 100_000;
const LONGEST_KEY: usize = 1024;
/// A time up to this far back is a late event or a small correction, and runs at the time reached. Beyond it, the
/// clock has been set back.
const LATENESS: Time = 3 * HOUR;
/// Timers that are overdue by up to this much run one by one, each at its own time. Beyond it, the clock has jumped,
/// and each runs once.
const LIVE_PATIENCE: Time = 5 * MINUTE;
const REPLAY_PATIENCE: Time = 400 * DAY;

/// Takes each action. Its error ends the run.
pub type Emit<'a> = &'a mut dyn FnMut(Action) -> Result<()>;

/// An event whose key and time are known.
pub struct Parsed {
    fields: Fields,
    key: Option<String>,
    /// Absent unless events carry the time.
    time: Option<Time>,
}

pub struct Monitor<'a> {
    config: &'a Config,
    engine: Engine,
    console: Arc<dyn Console>,
    throttle: Throttle,
    calendar: Calendar,
    pub names: Names,
    key: Option<Name>,
    time_field: Option<Name>,
    definitions: Definitions,
    rules: RuleSet,
    devices: Devices,
    /// The time last given, once there is one.
    now: Option<Time>,
    /// The rules that the current event runs.
    touched: Vec<u32>,
    /// Whether to say which rule runs, and what comes of it.
    pub explains: bool,
    /// Runs of rules and of the config's variables that failed.
    pub failures: u64,
    /// Events from before the last of their key.
    pub late_events: u64,
}

impl<'a> Monitor<'a> {
    /// The engine must have been through [`declare`].
    pub fn new(engine: &Engine, config: &'a Config, files: &[RuleFile], console: Arc<dyn Console>) -> Result<Self> {
        let (mut names, calendar) = (Names::default(), Calendar::new(config)?);
        let [key, time_field] = [&config.key, &config.time_field]
            .map(|field| field.as_ref().map(|field| names.read(&variable_name(field))));
        Ok(Self {
            definitions: Definitions::new(engine, &config.variables, key, &mut names)?,
            rules: RuleSet::new(engine, files, config, &calendar.zone, &mut names, &*console)?,
            devices: Devices::new(Vec::new()),
            engine: engine.clone(),
            throttle: Throttle::new(Arc::clone(&console)),
            config,
            console,
            calendar,
            names,
            key,
            time_field,
            now: None,
            touched: Vec::new(),
            explains: false,
            failures: 0,
            late_events: 0,
        })
    }

    /// Takes the devices of an earlier run, before any event.
    pub fn restore(&mut self, devices: Vec<Device>) {
        self.devices = Devices::new(devices);
    }

    /// Replaces the rules. Those whose text is unchanged keep their state and timers.
    pub fn reload(&mut self, files: &[RuleFile]) -> Result<()> {
        self.rules =
            RuleSet::new(&self.engine, files, self.config, &self.calendar.zone, &mut self.names, &*self.console)?;
        self.now.into_iter().for_each(|now| self.devices.adopt(&self.rules, now));
        Ok(())
    }

    /// The fields that every event must bring itself.
    pub fn required_fields(&self) -> impl Iterator<Item = &str> {
        let names = self.key.into_iter().chain(self.time_field);
        names.filter(|&name| !self.definitions.defines(name)).map(|name| self.names.text(name))
    }

    /// Finds an event's fields, key and time. An event without fields is none, and a malformed one is the error.
    pub fn parse(&mut self, body: Body) -> Result<Option<Parsed>> {
        let (mut fields, is_row) = (Fields::with_capacity(16), matches!(body, Body::Row(_)));
        body.fields(&self.engine, |name, value| {
            fields.extend(is_known(&value).then(|| self.names.field(name)).flatten().map(|name| (name, value)));
        })?;
        if fields.is_empty() {
            return Ok(None);
        }
        self.compute(&mut fields, None);
        let key = self.key.map(|name| self.required(&fields, name, "key").and_then(key_text)).transpose()?;
        let device = key.as_ref().map_or(Some(KEYLESS), |key| self.devices.find(key));
        self.compute(&mut fields, Some(device));
        let previous = device.map(|device| self.devices.get(device).seen).or(self.now);
        let value = self.time_field.map(|name| self.required(&fields, name, "time")).transpose()?;
        value.filter(|_| is_row).map(|value| self.calendar.check_cell(value)).transpose()?;
        let time = value.map(|value| self.calendar.read(value, previous)).transpose()?;
        Ok(Some(Parsed { fields, key, time }))
    }

    fn required<'b>(&self, fields: &'b Fields, name: Name, role: &str) -> Result<&'b Value> {
        find(fields, name).ok_or_else(|| problem(format!("it lacks the {role} field `{}`", self.names.text(name))))
    }

    /// Adds the config's variables: before the key is known, or for a device that may be new.
    fn compute(&mut self, fields: &mut Fields, device: Option<Option<u32>>) {
        if self.config.variables.is_empty() {
            return;
        }
        let latest = device.map(|known| match known {
            Some(index) => Cow::Borrowed(&self.devices.get(index).values),
            None => Cow::Owned(Values::default()),
        });
        for (name, error) in self.definitions.compute(fields, latest.as_deref()) {
            let subject = format!("cannot compute `${}`", self.names.text(name));
            self.failures += 1;
            self.throttle.warn(subject.clone(), || prefixed(subject, error));
        }
    }

    /// Runs the timers that are due before an event, and then the rules that it touches. `clock` is asked for the time
    /// unless events carry it.
    pub fn apply(
        &mut self,
        Parsed { fields, key, time }: Parsed,
        clock: impl FnOnce() -> Time,
        emit: Emit,
    ) -> Result<()> {
        let time = time.unwrap_or_else(clock);
        self.advance(time, emit)?;
        let index = key.map_or(KEYLESS, |key| self.devices.find(&key).unwrap_or_else(|| self.admit(&key, time)));
        if time < self.devices.get(index).time {
            self.note_late_event(index, time);
        }
        let device = self.devices.get(index);
        (device.seen, device.time) = (time, time.max(device.time));
        let (now, mut touched) = (device.time, std::mem::take(&mut self.touched));
        for (name, value) in fields {
            // Most readings repeat the last.
            let is_news = device.update(name, value, &self.names) || self.explains;
            let matters = |rule: &&u32| is_news || self.rules.rules[**rule as usize].acts_on_same_values();
            touched.extend(self.rules.mentioning(name).iter().filter(matters));
        }
        touched.sort_unstable();
        touched.dedup();
        device.fetch_states(touched.iter().map(|&rule| self.rules.rules[rule as usize].id));
        self.devices.mark_unsaved(index);
        let result = touched.drain(..).try_for_each(|rule| self.run(index, rule, now, false, emit));
        self.touched = touched;
        result
    }

    /// Makes a device, and first room for it. Forgetting many at once keeps a flood of new keys linear.
    fn admit(&mut self, key: &str, time: Time) -> u32 {
        let most = usize::try_from(self.config.max_keys.unwrap_or(DEFAULT_MAX_KEYS)).unwrap_or(usize::MAX).max(1);
        if self.devices.keys() >= most {
            let kept = most - most.div_ceil(16);
            let forgotten = counted((self.devices.keys() - kept) as u64, "key");
            self.devices.keep(kept, &self.rules);
            self.throttle.warn("keys".into(), || {
                problem(format!("the limit of {most} keys was reached: forgot the {forgotten} silent for longest"))
                    .with_help("raise it with `--max-keys`")
            });
        }
        self.devices.add(key, time)
    }

    #[cold]
    fn note_late_event(&mut self, index: u32, time: Time) {
        let device = self.devices.get(index);
        if self.time_field.is_some() && time < device.seen {
            self.late_events += 1;
            self.throttle.warn("late".into(), || {
                let [time, seen] = [time, device.seen].map(|time| self.calendar.write(time));
                problem(format!("an event of {time} follows one of {seen}{}", for_key(&device.key)))
                    .with_help("events are taken in the order given, so sort them by time")
            });
        }
        if time < device.time - LATENESS {
            self.devices.rewind(index, time, &self.rules);
        }
    }

    /// Runs the timers that are due at `now`.
    pub fn advance(&mut self, now: Time, emit: Emit) -> Result<()> {
        let (last, is_live) = (self.now.replace(now), self.time_field.is_none());
        if last.is_none() {
            self.devices.rewind(KEYLESS, now, &self.rules);
            self.devices.adopt(&self.rules, now);
        }
        // A recording that is sorted by device goes back in time with each, and leaves the others where they are.
        if last.map_or(is_live, |last| now < last - if is_live { LATENESS } else { REPLAY_PATIENCE }) {
            self.devices.rewind_all(now, &self.rules);
        }
        // What fell due while the runner was down runs once, now.
        let patience = if is_live { last.map_or(0, |_| LIVE_PATIENCE) } else { REPLAY_PATIENCE };
        while let Some((due, index, rule)) = self.devices.first_timer().filter(|(due, ..)| *due <= now) {
            if now - due > patience && last.is_some() {
                let [due, now] = [due, now].map(|time| self.calendar.write(time));
                let message = format!("the clock jumped from {due} to {now}, and the ticks between are left out");
                self.throttle.warn("jump".into(), || problem(message));
            }
            let device = self.devices.get(index);
            let time = device.time.max(if now - due > patience { now } else { due });
            device.time = time;
            self.run(index, rule, time, true, emit)?;
        }
        Ok(())
    }

    /// When [`advance`](Self::advance) next has something to do.
    pub fn next_timer(&self) -> Option<Time> {
        self.devices.first_timer().map(|(due, ..)| due)
    }

    fn run(&mut self, index: u32, number: u32, now: Time, is_timer: bool, emit: Emit) -> Result<()> {
        let device = self.devices.get(index);
        if self.explains {
            let (rule, time) = (&self.rules.rules[number as usize], self.calendar.write(now));
            self.console.note(&explain::heading(rule, device, &self.names, &time, is_timer));
        }
        let outcome = self.rules.run(number, &device.values, now);
        let rule = &self.rules.rules[number as usize];
        let Some(Outcome { run, calls, next_tick }) = outcome else {
            let stale = is_timer.then(|| device.rules.remove(&rule.id)?.wake(rule.policy)).flatten();
            self.devices.move_timer(index, number, stale, None);
            return Ok(());
        };
        let run = run.map_err(|mut error| {
            if error.kind() == ErrorKind::Type && error.help().is_none() {
                error =
                    error.with_help("a number that comes as text can be converted in the config: `t = \"float(t)\"`");
            }
            self.failures += 1;
            device.unseen.extend(rule.fields.iter().map(|(name, _)| name));
            let words = format_args!("the rule failed{}", for_key(&device.key));
            self.throttle.warn(format!("{} {}", rule.id, error.message()), || prefixed(words, error));
        });
        let mut verdict = if run.is_ok() { Verdict::Act } else { Verdict::Failed };
        if rule.has_state() {
            let state = device.rules.entry(rule.id).or_default();
            let (wake, before) = (state.wake(rule.policy), is_timer.then(|| state.clone()));
            match run {
                Ok(run) => {
                    let is_tick = is_timer && (state.branches.is_some() || rule.fields.is_empty());
                    verdict = state.decide(rule.policy, Run { is_tick, ..run }, now);
                }
                Err(()) => state.interrupt(),
            }
            // A live tick that changes nothing is not worth a write to flash.
            let is_news = before.is_some_and(|before| before != *state || self.time_field.is_some());
            state.tick = next_tick;
            let next = state.wake(rule.policy);
            self.devices.move_timer(index, number, wake, next);
            if is_news {
                self.devices.mark_unsaved(index);
            }
        }
        if self.explains {
            self.console.note(&explain::conclusion(verdict, !calls.is_empty(), &self.calendar));
        }
        for (name, arguments) in calls.into_iter().filter(|_| verdict == Verdict::Act) {
            let (file, key) = (Arc::clone(&rule.file), self.devices.get(index).key.clone());
            emit(Action { name, arguments, file, line: rule.line, key, time: self.calendar.write(now) })?;
        }
        Ok(())
    }

    /// The keys that were forgotten and the devices that changed since the last call.
    pub fn take_changes(&mut self) -> (Vec<Key>, Vec<&Device>, &Names) {
        let (forgotten, changed) = self.devices.take_changes();
        (forgotten, changed, &self.names)
    }

    pub fn keys(&self) -> u64 {
        self.devices.keys() as u64
    }

    /// The holds and cooldowns that have yet to end.
    pub fn waiting(&self) -> u64 {
        let states = self.devices.iter().flat_map(|device| device.rules.values());
        states.filter(|state| state.waiting.is_some()).count() as u64
    }

    /// A warning for each variable that kept a rule from ever running, which is how a misspelling shows.
    pub fn silent_variables(&self) -> impl Iterator<Item = Error> {
        let known: BTreeSet<_> = self.devices.iter().flat_map(|device| device.values.keys().copied()).collect();
        let mut told = known.clone();
        let mentions = self.rules.rules.iter().flat_map(|rule| rule.fields.iter().map(move |(name, _)| (rule, *name)));
        mentions.filter(move |(_, name)| told.insert(*name)).map(move |(rule, name)| {
            let name = self.names.text(name);
            let message = format!("`${name}` never had a value, so this rule never ran");
            let warning = error_at(&rule.compiled.position, ErrorKind::Suspicious, message);
            did_you_mean(name, known.iter().map(|name| self.names.text(*name)))
                .into_iter()
                .fold(warning, Error::with_help)
        })
    }
}

fn key_text(value: &Value) -> Result<String> {
    let text = plain_text(value);
    match value {
        Value::List(_) | Value::Tuple(_) | Value::Map(_) => Err(problem("its key is neither text nor a number")),
        _ if text.len() > LONGEST_KEY => Err(problem(format!("its key is longer than {LONGEST_KEY} bytes"))),
        _ => Ok(text),
    }
}
