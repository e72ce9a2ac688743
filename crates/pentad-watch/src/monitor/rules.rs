//! The rules in force: each with its identity and policy, an index by variable, and the context that runs them.

use super::{
    names::{Name, Names},
    schedule::Schedule,
    trigger::{Policy, Run},
};
use crate::{
    config::{Config, Override, Trigger},
    report::{Console, problem},
    rule_files::RuleFile,
    time::{self, Time},
};
use foldhash::HashMap;
use jiff::tz::TimeZone;
use pentad::{
    Call, Context, Engine, ErrorKind, Result, Value, Variable,
    internal::rules::{self, error_at},
};
use std::sync::Arc;

pub const CURRENT_TIME: &str = "currentTime";

/// The latest value of each field of a device.
pub type Values = HashMap<Name, Value>;

pub struct Rule {
    /// The same wherever the rule stands and however it is laid out. It is stored, so it must never change.
    pub id: u64,
    pub compiled: Arc<rules::Rule>,
    pub file: Arc<str>,
    pub line: u32,
    pub policy: Policy,
    /// Its variables other than `$currentTime`.
    pub fields: Vec<(Name, Variable)>,
    pub reads_clock: bool,
}

impl Rule {
    /// Whether one run can depend on an earlier one.
    pub fn has_state(&self) -> bool {
        self.reads_clock || self.policy != Policy::default()
    }

    /// Whether running it again on the same values can come to anything.
    pub fn acts_on_same_values(&self) -> bool {
        self.reads_clock || self.policy.trigger == Trigger::Every
    }

    pub fn can_run(&self, values: &Values) -> bool {
        self.fields.iter().all(|(name, _)| values.contains_key(name))
    }
}

/// What a run leaves in its context.
struct Findings {
    calls: Vec<(String, Vec<Value>)>,
    schedule: Schedule,
}

/// The outcome of running a rule.
pub struct Outcome {
    pub run: Result<Run>,
    /// The name and arguments of each action.
    pub calls: Vec<(String, Vec<Value>)>,
    pub next_tick: Option<Time>,
}

fn findings<'a>(call: &'a mut Call) -> Result<&'a mut Findings> {
    call.data().ok_or_else(|| problem("this is for rules only"))
}

/// Declares what rules can count on.
pub fn declare(engine: &mut Engine) {
    engine.on_action(|call| -> Result<()> {
        let action = (call.name().into(), call.arguments()?);
        findings(call).map(|findings| findings.calls.push(action))
    });
    engine.operator("matchCron", |call: &mut Call| -> Result<bool> {
        let (time, pattern): (String, String) = (call.argument(0)?, call.argument(1)?);
        findings(call)?.schedule.match_cron(&time, pattern)
    });
}

pub struct RuleSet {
    /// In file order.
    pub rules: Vec<Rule>,
    by_id: HashMap<u64, u32>,
    by_name: Vec<Vec<u32>>,
    context: Context,
    current_time: Variable,
}

impl RuleSet {
    pub fn new(
        engine: &Engine,
        files: &[RuleFile],
        config: &Config,
        zone: &TimeZone,
        names: &mut Names,
        console: &dyn Console,
    ) -> Result<Self> {
        let mut context = engine.context();
        context.set_data(Findings { calls: Vec::new(), schedule: Schedule::new(zone.clone()) });
        let current_time = context.variable(CURRENT_TIME)?;
        let mut set = Self { rules: Vec::new(), by_id: HashMap::default(), by_name: Vec::new(), context, current_time };
        let (mut copies, mut is_used) = (HashMap::default(), vec![false; config.rules.len()]);
        for file in files {
            let (path, name) = (file.path.canonicalize().ok(), Arc::<str>::from(file.path.to_string_lossy()));
            let in_file = |(_, table): &(usize, &Override)| {
                table.file.as_ref().is_none_or(|named| named.canonicalize().is_ok_and(|named| Some(named) == path))
            };
            let mut tables: Vec<_> = config.rules.iter().enumerate().filter(in_file).collect();
            tables.sort_by_key(|(_, table)| (table.name.is_some(), table.action.is_some(), table.file.is_some()));
            let (mut line, mut counted) = (1, 0);
            for compiled in &file.rules {
                let start = compiled.position.span().start;
                let before = &compiled.position.source()[counted.min(start)..start];
                (line, counted) = (line + memchr::memchr_iter(b'\n', before).count() as u32, start);
                let chosen = tables.iter().filter(|(_, table)| selects(table, compiled, before));
                let policy =
                    policy(config, chosen.inspect(|(index, _)| is_used[*index] = true).map(|(_, table)| *table));
                let copy = copies.entry(compiled.text.as_str()).and_modify(|copy| *copy += 1).or_insert(0);
                let (id, file, compiled) = (identity(&compiled.text, *copy), Arc::clone(&name), Arc::clone(compiled));
                if compiled.variables.is_empty() {
                    let message = "this rule mentions no variable, so nothing will run it".into();
                    console.warn(&error_at(&compiled.position, ErrorKind::Suspicious, message));
                }
                set.add(Rule { id, compiled, file, line, policy, fields: Vec::new(), reads_clock: false }, names)?;
            }
        }
        for (index, _) in is_used.into_iter().enumerate().filter(|(_, is_used)| !is_used) {
            console.warn(&problem(format!("`[[rules]]` table {} of the config fits no rule", index + 1)));
        }
        Ok(set)
    }

    fn add(&mut self, mut rule: Rule, names: &mut Names) -> Result<()> {
        let index = self.rules.len() as u32;
        for variable in &rule.compiled.variables {
            if variable == CURRENT_TIME {
                rule.reads_clock = true;
                continue;
            }
            let name = names.read(variable);
            rule.fields.push((name, self.context.variable(variable)?));
            self.by_name.resize_with(self.by_name.len().max(name.index() + 1), Vec::new);
            self.by_name[name.index()].push(index);
        }
        self.by_id.insert(rule.id, index);
        self.rules.push(rule);
        Ok(())
    }

    pub fn find(&self, id: u64) -> Option<u32> {
        self.by_id.get(&id).copied()
    }

    /// The rules that mention a name, in file order.
    pub fn mentioning(&self, name: Name) -> &[u32] {
        self.by_name.get(name.index()).map_or(&[], Vec::as_slice)
    }

    /// Runs a rule, unless one of its variables has no value.
    pub fn run(&mut self, index: u32, values: &Values, now: Time) -> Option<Outcome> {
        let (rule, context) = (&self.rules[index as usize], &mut self.context);
        let mut bound = Ok(());
        for (name, variable) in &rule.fields {
            bound = bound.and(context.bind(*variable, values.get(name)?));
        }
        if rule.reads_clock {
            let text = context.data::<Findings>()?.schedule.begin(now).to_owned();
            bound = bound.and(context.bind(self.current_time, text));
        }
        let branches = bound.and_then(|()| context.run(&rule.compiled.script));
        let Findings { calls, schedule } = context.data()?;
        let (calls, schedule) = (std::mem::take(calls), rule.reads_clock.then_some(&*schedule));
        // With `change`, readings must still get through in a repeated hour, and the clock alone changes nothing there.
        let cron_match = schedule.and_then(|schedule| schedule.matched(rule.policy.trigger == Trigger::Every));
        let run = branches.map(|branches| Run { branches, has_actions: !calls.is_empty(), is_tick: false, cron_match });
        Some(Outcome { run, calls, next_tick: schedule.map(|schedule| schedule.next_tick) })
    }
}

/// Whether a `[[rules]]` table of the rule's file is about it. `before` is the text from the start of the last rule.
fn selects(table: &Override, rule: &rules::Rule, before: &[u8]) -> bool {
    let has_name = |name: &String| {
        let text = String::from_utf8_lossy(before);
        let mut comments = text.trim_end().lines().rev().map_while(|line| line.trim().strip_prefix('#'));
        comments.any(|comment| comment.trim().strip_prefix("name:").is_some_and(|found| found.trim() == name))
    };
    table.action.as_ref().is_none_or(|action| rule.actions.contains(action)) && table.name.as_ref().is_none_or(has_name)
}

/// The runner's policy, changed by each table in turn.
fn policy<'a>(config: &Config, tables: impl Iterator<Item = &'a Override>) -> Policy {
    let (mut trigger, mut hold, mut cooldown) = (config.trigger, config.hold, config.cooldown);
    for table in tables {
        (trigger, hold, cooldown) = (table.trigger.or(trigger), table.hold.or(hold), table.cooldown.or(cooldown));
    }
    let [hold, cooldown] = [hold, cooldown].map(|duration| duration.map_or(0, time::length));
    Policy { trigger: trigger.unwrap_or_default(), hold, cooldown }
}

/// FNV-1a of a rule's text and of how many equal rules stand before it.
fn identity(text: &str, copy: u32) -> u64 {
    let bytes = text.bytes().chain(copy.to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
