//! Every device with its values and rule states, and their timers in order of time.

use super::{
    names::{Name, Names},
    rules::{RuleSet, Values},
    trigger::RuleState,
};
use crate::{action::Key, time::Time};
use foldhash::{HashMap, HashSet};
use pentad::Value;
use std::{collections::BTreeSet, sync::Arc};

/// A field that nothing reads is kept in case a reloaded rule does, if it is small and the device has few.
const MOST_UNREAD_FIELDS: usize = 256;
const LONGEST_UNREAD_TEXT: usize = 256;

#[derive(Debug, Default)]
pub struct Device {
    pub key: Key,
    pub values: Values,
    /// By the rule's id.
    pub rules: HashMap<u64, RuleState>,
    /// The time of its last event.
    pub seen: Time,
    /// The time of its last event or timer.
    pub time: Time,
    pub is_unsaved: bool,
    /// Fields whose next value counts as new even if it is the same, since a rule has yet to run well on it.
    pub unseen: HashSet<Name>,
}

impl Device {
    /// Sets a field, and says whether that is news to the rules.
    pub fn update(&mut self, name: Name, value: Value, names: &Names) -> bool {
        let is_unseen = !self.unseen.is_empty() && self.unseen.remove(&name);
        if let Some(latest) = self.values.get_mut(&name).filter(|_| names.is_read(name)) {
            return std::mem::replace(latest, value) != *latest || is_unseen;
        }
        let is_small = || match &value {
            Value::Text(text) => text.len() <= LONGEST_UNREAD_TEXT,
            other => other.as_float().is_some() || other.as_bool().is_some(),
        };
        if names.is_read(name) || is_small() && self.values.len() < MOST_UNREAD_FIELDS {
            self.values.insert(name, value);
        } else {
            self.values.remove(&name);
        }
        true
    }

    /// Brings the states of some rules into the processor's cache. Among many devices each is a miss, and only misses
    /// that come together overlap.
    pub fn fetch_states(&self, rules: impl Iterator<Item = u64>) {
        let states = rules.filter_map(|id| self.rules.get(&id));
        states.for_each(|state| {
            _ = std::hint::black_box((state.branches.is_some(), state.settled.is_some(), state.waiting))
        });
    }

    fn is_waiting(&self) -> bool {
        self.rules.values().any(|state| state.waiting.is_some())
    }
}

/// When, for which device and for which rule. Timers of one instant go in that order.
pub type Timer = (Time, u32, u32);

/// The device without a key is always there, as the first.
pub const KEYLESS: u32 = 0;

pub struct Devices {
    all: Vec<Device>,
    by_key: HashMap<Arc<str>, u32>,
    timers: BTreeSet<Timer>,
    unsaved: Vec<u32>,
    forgotten: Vec<Key>,
}

impl Devices {
    pub fn new(stored: Vec<Device>) -> Self {
        let mut all = vec![Device::default()];
        for device in stored {
            if device.key.is_none() { all[KEYLESS as usize] = device } else { all.push(device) }
        }
        let (by_key, timers, unsaved, forgotten) = Default::default();
        let mut devices = Self { all, by_key, timers, unsaved, forgotten };
        devices.renumber();
        devices
    }

    fn renumber(&mut self) {
        let numbered = || self.all.iter().zip(0..);
        self.by_key = numbered().filter_map(|(device, index)| Some((device.key.clone()?, index))).collect();
        self.unsaved = numbered().filter(|(device, _)| device.is_unsaved).map(|(_, index)| index).collect();
    }

    pub fn iter(&self) -> impl Iterator<Item = &Device> {
        self.all.iter()
    }

    pub fn get(&mut self, index: u32) -> &mut Device {
        &mut self.all[index as usize]
    }

    pub fn find(&self, key: &str) -> Option<u32> {
        self.by_key.get(key).copied()
    }

    pub fn keys(&self) -> usize {
        self.by_key.len()
    }

    pub fn add(&mut self, key: &str, time: Time) -> u32 {
        let (index, key) = (self.all.len() as u32, Arc::<str>::from(key));
        self.by_key.insert(Arc::clone(&key), index);
        self.all.push(Device { key: Some(key), time, ..Device::default() });
        index
    }

    /// Keeps the `count` devices that were heard from last, those with a hold or cooldown pending before all others.
    pub fn keep(&mut self, count: usize, rules: &RuleSet) {
        let mut ranked: Vec<_> = self.all.iter().enumerate().skip(1).collect();
        ranked.sort_by_cached_key(|(_, device)| (device.is_waiting(), device.seen));
        let mut is_kept = vec![true; self.all.len()];
        for (index, device) in &ranked[..ranked.len().saturating_sub(count)] {
            is_kept[*index] = false;
            self.forgotten.push(device.key.clone());
        }
        let mut is_kept = is_kept.into_iter();
        self.all.retain(|_| is_kept.next() == Some(true));
        self.renumber();
        self.reschedule(rules);
    }

    /// Follows a new set of rules: drops the states of those that are gone, and from `now` on ticks for new ones.
    pub fn adopt(&mut self, rules: &RuleSet, now: Time) {
        let clocked: Vec<_> = rules.rules.iter().filter(|rule| rule.reads_clock).collect();
        for index in 0..self.all.len() as u32 {
            let device = self.get(index);
            device.unseen = device.values.keys().copied().filter(|&name| !rules.mentioning(name).is_empty()).collect();
            let before = device.rules.len();
            device.rules.retain(|id, _| rules.find(*id).is_some_and(|rule| rules.rules[rule as usize].has_state()));
            let has_shrunk = device.rules.len() < before;
            for rule in clocked.iter().filter(|rule| index == KEYLESS || !rule.fields.is_empty()) {
                if rule.can_run(&device.values) {
                    device.rules.entry(rule.id).or_default().tick.get_or_insert(now);
                }
            }
            if has_shrunk {
                self.mark_unsaved(index);
            }
        }
        self.reschedule(rules);
    }

    fn reschedule(&mut self, rules: &RuleSet) {
        self.timers = self.all.iter().zip(0..).flat_map(|(device, index)| timers(device, index, rules)).collect();
    }

    /// Follows a clock that was set back to `now`, for each device that is ahead of it.
    pub fn rewind_all(&mut self, now: Time, rules: &RuleSet) {
        (0..self.all.len() as u32).for_each(|index| self.rewind(index, now, rules));
    }

    pub fn rewind(&mut self, index: u32, now: Time, rules: &RuleSet) {
        let device = &mut self.all[index as usize];
        if device.time > now {
            timers(device, index, rules).for_each(|timer| _ = self.timers.remove(&timer));
            device.rules.values_mut().for_each(|state| state.rewind(now));
            (device.time, device.seen) = (now, now);
            self.timers.extend(timers(device, index, rules));
        }
    }

    pub fn first_timer(&self) -> Option<Timer> {
        self.timers.first().copied()
    }

    pub fn move_timer(&mut self, device: u32, rule: u32, from: Option<Time>, to: Option<Time>) {
        if from != to {
            from.into_iter().for_each(|time| _ = self.timers.remove(&(time, device, rule)));
            self.timers.extend(to.map(|time| (time, device, rule)));
        }
    }

    pub fn mark_unsaved(&mut self, index: u32) {
        if !std::mem::replace(&mut self.get(index).is_unsaved, true) {
            self.unsaved.push(index);
        }
    }

    /// The keys that were forgotten and the devices that changed since the last call.
    pub fn take_changes(&mut self) -> (Vec<Key>, Vec<&Device>) {
        self.unsaved.iter().for_each(|&index| self.all[index as usize].is_unsaved = false);
        (std::mem::take(&mut self.forgotten), self.unsaved.drain(..).map(|index| &self.all[index as usize]).collect())
    }
}

fn timers<'a>(device: &'a Device, index: u32, rules: &'a RuleSet) -> impl Iterator<Item = Timer> + 'a {
    device.rules.iter().filter_map(move |(id, state)| {
        let rule = rules.find(*id)?;
        Some((state.wake(rules.rules[rule as usize].policy)?, index, rule))
    })
}
