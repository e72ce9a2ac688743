//! Rules over time, on a clock that the test sets.

use super::*;
use crate::time::SECOND;
use pentad::{Language, Source, internal::rules::compile_rules};
use std::{path::Path, sync::Mutex};

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Console for Warnings {
    fn print(&self, _: &str) -> Result<()> {
        Ok(())
    }
    fn flush(&self) -> Result<()> {
        Ok(())
    }
    fn note(&self, _: &str) {}
    fn warn(&self, warning: &Error) {
        self.0.lock().unwrap().push(warning.message().into());
    }
    fn progress(&self, _: &str) {}
}

struct Trial {
    monitor: Monitor<'static>,
    warnings: Arc<Warnings>,
    /// What the seconds of the test count from.
    start: Time,
    now: Time,
    actions: Vec<Action>,
}

fn files(engine: &Engine, rules: &str) -> [RuleFile; 1] {
    let rules = compile_rules(engine, &Source::new(Language::Eve, "rules.es", rules)).unwrap();
    [RuleFile { path: "rules.es".into(), rules: rules.into_iter().map(Arc::new).collect() }]
}

fn keep(actions: &mut Vec<Action>) -> impl FnMut(Action) -> Result<()> {
    |action| {
        actions.push(action);
        Ok(())
    }
}

impl Trial {
    fn new(config: &str, rules: &str) -> Self {
        Self::from("2026-06-15T06:00:00+02:00", config, rules)
    }

    fn from(start: &str, config: &str, rules: &str) -> Self {
        let (mut engine, warnings) = (Engine::new(), Arc::new(Warnings::default()));
        declare(&mut engine);
        let config =
            Config::parse(Path::new("pentad.toml"), &format!("timezone = 'CET-1CEST,M3.5.0,M10.5.0/3'\n{config}"));
        let config = Box::leak(Box::new(config.unwrap()));
        let monitor = Monitor::new(&engine, config, &files(&engine, rules), warnings.clone()).unwrap();
        let start = start.parse::<jiff::Timestamp>().unwrap().as_millisecond();
        let mut trial = Self { monitor, warnings, start, now: start, actions: Vec::new() };
        trial.jump(0);
        trial
    }

    /// Sets the clock.
    fn jump(&mut self, second: i64) -> &mut Self {
        self.now = self.start + second * SECOND;
        self.monitor.advance(self.now, &mut keep(&mut self.actions)).unwrap();
        self
    }

    /// Lets the clock run, a minute at a time.
    fn until(&mut self, second: i64) -> &mut Self {
        ((self.now - self.start) / SECOND..second).step_by(60).for_each(|second| _ = self.jump(second));
        self.jump(second)
    }

    fn event(&mut self, second: i64, json: &str) -> &mut Self {
        let event = self.until(second).monitor.parse(Body::Json(json.into())).unwrap().unwrap();
        self.monitor.apply(event, || self.now, &mut keep(&mut self.actions)).unwrap();
        self
    }

    /// Gives `$t` each value at its second.
    fn readings(&mut self, readings: &[(i64, i32)]) -> &mut Self {
        readings.iter().for_each(|(second, value)| _ = self.event(*second, &format!(r#"{{"t": {value}}}"#)));
        self
    }

    fn reload(&mut self, rules: &str) -> &mut Self {
        self.monitor.reload(&files(&self.monitor.engine, rules)).unwrap();
        self
    }

    fn describe(&mut self, time: impl Fn(&str) -> String) -> String {
        let describe = |action: Action| {
            let arguments: String = action.arguments.iter().map(|value| format!("({})", value.to_json())).collect();
            let key = action.key.map(|key| format!("{key}.")).unwrap_or_default();
            format!("{key}{}{arguments}@{}", action.name, time(&action.time))
        };
        self.actions.drain(..).map(describe).collect::<Vec<_>>().join(" ")
    }

    /// The actions since the last call, each with its second.
    fn fired(&mut self) -> String {
        let start = self.start;
        self.describe(|time| ((time.parse::<jiff::Timestamp>().unwrap().as_millisecond() - start) / SECOND).to_string())
    }

    /// The same, with the local time and its offset.
    fn fired_at(&mut self) -> String {
        self.describe(|time| time[11..22].into())
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.0.lock().unwrap().clone()
    }
}

const FAN: &str = "if ($t > 30) on() else off()";
const ALARM: &str = "if ($t > 30) hot()";
const SPRING: &str = "2026-03-29T01:00:00+01:00";
const AUTUMN: &str = "2026-10-25T01:00:00+02:00";

fn cron(pattern: &str) -> String {
    format!(r#"if ($currentTime matchCron "{pattern}") go()"#)
}

#[test]
fn an_event_runs_the_rules_that_mention_its_fields_in_file_order() {
    let mut trial = Trial::new("", "b($b) both($a, $b) a($a) c($c)");
    trial.event(0, r#"{"a": 1, "b": 2}"#).event(1, r#"{"a": 3, "other": 0}"#);
    assert_eq!(trial.fired(), "b(2)@0 both(1)(2)@0 a(1)@0 both(3)(2)@1 a(3)@1");
}

#[test]
fn unknown_is_not_false() {
    let mut trial = Trial::new("key = 'id'", "if ($a > 1 || $b > 1) yes() else no()");
    trial.event(0, r#"{"id": "x", "a": 0, "b": null}"#).event(1, r#"{"id": "y", "b": 5}"#);
    assert_eq!(trial.fired(), "");
    trial.event(2, r#"{"id": "x", "b": 0}"#).event(3, r#"{"id": "x", "a": NaN, "b": 2}"#);
    assert_eq!(trial.fired(), "x.no@2 x.yes@3");
}

#[test]
fn change_acts_on_other_branches_and_not_on_other_arguments() {
    let mut trial = Trial::new("trigger = 'change'", "if ($t > 30) { hot($t) if ($t > 40) worse() }");
    assert_eq!(
        trial.readings(&[(0, 31), (1, 32), (2, 41), (3, 20), (4, 33)]).fired(),
        "hot(31)@0 hot(41)@2 worse@2 hot(33)@4"
    );
}

#[test]
fn a_hold_ends_without_an_event_and_hides_blips_both_ways() {
    let mut trial = Trial::new("trigger = 'change'\nhold = '30s'", ALARM);
    assert_eq!(trial.readings(&[(0, 35), (29, 20), (40, 35), (50, 36)]).until(100).fired(), "hot@70");
    assert_eq!(trial.readings(&[(100, 20), (110, 35)]).until(200).fired(), "");
    assert_eq!(trial.readings(&[(200, 20), (230, 35)]).until(300).fired(), "hot@260");
}

#[test]
fn every_acts_when_the_hold_ends_and_on_each_run_after() {
    let mut trial = Trial::new("hold = 30", ALARM);
    assert_eq!(
        trial.readings(&[(0, 35), (10, 35), (30, 35), (40, 35), (50, 20), (60, 35)]).until(99).fired(),
        "hot@30 hot@40 hot@90"
    );
}

#[test]
fn a_cooldown_drops_runs_but_only_puts_off_a_change() {
    let readings = [(0, 35), (10, 35), (20, 20)];
    assert_eq!(
        Trial::new("cooldown = '1m'", FAN).readings(&readings).readings(&[(70, 35)]).until(200).fired(),
        "on@0 on@70"
    );
    let mut trial = Trial::new("cooldown = '1m'\ntrigger = 'change'", FAN);
    assert_eq!(trial.readings(&readings).until(200).fired(), "on@0 off@60");
    assert_eq!(trial.readings(&[(200, 35), (210, 20), (220, 35)]).until(400).fired(), "on@200");
}

#[test]
fn the_most_specific_table_sets_a_rules_policy() {
    let config =
        "hold = 1\n[[rules]]\nname = 'slow one'\nhold = 9\n[[rules]]\naction = 'b'\nhold = 5\n[[rules]]\naction = 'z'";
    let mut trial = Trial::new(config, "a($t)\n# name: slow one\n# Why.\nb($t, 1)\nb($t, 2)");
    assert_eq!(trial.readings(&[(0, 0)]).until(10).fired(), "a(0)@1 b(0)(2)@5 b(0)(1)@9");
    assert_eq!(trial.warnings(), ["`[[rules]]` table 3 of the config fits no rule"]);
}

#[test]
fn a_cron_match_fires_once_however_many_events_fall_in_it() {
    let mut trial = Trial::new("", r#"if ($currentTime matchCron "1,3,4 6 * * *" && $t < 30) water()"#);
    trial.readings(&[(0, 20), (60, 20), (61, 35), (62, 20), (170, 35), (190, 20), (200, 20)]);
    assert_eq!(trial.until(600).fired(), "water@60 water@190 water@240");
}

#[test]
fn six_fields_fire_each_matching_second() {
    assert_eq!(Trial::new("", &cron("1 6 * * * 0,1,30")).until(300).fired(), "go@60 go@61 go@90");
    assert_eq!(Trial::new("trigger = 'change'", &cron("* * * * * 59")).until(130).fired(), "go@59 go@119");
    let mut trial = Trial::new("", "if ($currentTime matchCron $when) go()");
    assert_eq!(trial.event(0, r#"{"when": "0 * * * * 20/20"}"#).until(130).fired(), "go@20 go@40");
}

#[test]
fn a_hold_does_not_swallow_a_cron_match() {
    assert_eq!(Trial::new("trigger = 'change'\nhold = '5m'", &cron("2 * * * *")).until(4000).fired(), "go@120 go@3720");
}

#[test]
fn a_rule_about_no_device_runs_once_and_others_run_for_each() {
    let mut trial = Trial::new("key = 'id'", &(cron("1 * * * *") + &cron("1 * * * *").replace("go()", "each($t)")));
    trial.event(0, r#"{"id": "x", "t": 1}"#).event(0, r#"{"id": 7, "t": 2}"#).event(0, r#"{"id": "silent"}"#);
    assert_eq!(trial.until(100).fired(), "go@60 x.each(1)@60 7.each(2)@60");
}

#[test]
fn other_readers_of_the_clock_run_each_minute() {
    let mut trial = Trial::new("trigger = 'change'", r#"if ($currentTime >= "2026-06-15T06:02") late($currentTime)"#);
    assert_eq!(trial.until(600).fired(), r#"late("2026-06-15T06:02:00")@120"#);
}

#[test]
fn a_skipped_time_fires_right_after_the_gap() {
    for trigger in ["trigger = 'every'", "trigger = 'change'"] {
        for pattern in ["30 2 * * *", "0 2 * * *", "*/10 2 * * *", "0 2,3 * * *", "30 2 * * * 15"] {
            assert_eq!(
                Trial::from(SPRING, trigger, &cron(pattern)).until(4 * 3600).fired_at(),
                "go@03:00:00+02",
                "{pattern}"
            );
        }
    }
}

#[test]
fn a_repeated_time_fires_once() {
    for trigger in ["trigger = 'every'", "trigger = 'change'"] {
        for (pattern, times) in [
            ("30 2 * * *", "go@02:30:00+02"),
            ("59 2 * * *", "go@02:59:00+02"),
            ("59 2 * * * 59", "go@02:59:59+02"),
            ("0 2,3 * * *", "go@02:00:00+02 go@03:00:00+01"),
        ] {
            assert_eq!(Trial::from(AUTUMN, trigger, &cron(pattern)).until(4 * 3600).fired_at(), times, "{pattern}");
        }
    }
}

#[test]
fn a_window_stays_open_and_alert_through_the_repeated_hour() {
    let rules = r#"if ($currentTime matchCron "* 2 * * *" && $t < 10) heat() else rest()"#;
    let mut trial = Trial::from(AUTUMN, "trigger = 'change'", rules);
    trial.readings(&[(0, 5), (8000, 15), (8100, 5), (8200, 15), (8300, 5)]).until(4 * 3600);
    let repeated = "rest@02:13:20+01 heat@02:15:00+01 rest@02:16:40+01 heat@02:18:20+01";
    assert_eq!(trial.fired_at(), format!("rest@01:00:00+02 heat@02:00:00+02 {repeated} rest@03:00:00+01"));
}

#[test]
fn a_clock_that_jumps_neither_floods_nor_stalls() {
    let mut trial = Trial::new("", &cron("* * * * *"));
    assert_eq!(trial.jump(180).fired(), "go@0 go@60 go@120 go@180");
    assert_eq!(trial.jump(864_000).jump(864_060).fired(), "go@864000 go@864060");
    assert!(trial.warnings()[0].starts_with("the clock jumped"));
    assert_eq!(trial.jump(863_940).until(864_120).fired(), "go@864120");
    assert_eq!(trial.jump(0).until(60).fired(), "go@0 go@60");
}

#[test]
fn a_rule_keeps_its_state_through_a_reload_unless_it_changed() {
    let mut trial = Trial::new("trigger = 'change'\nhold = 30", &format!("{FAN} {ALARM} {ALARM}"));
    trial.readings(&[(0, 35)]).until(20).reload("\n\nif($t>30){hot()} # Moved.\n if ($t > 31) on() else off()");
    assert_eq!(trial.until(40).actions[0].line, 3);
    assert_eq!(trial.readings(&[(50, 35)]).until(100).fired(), "hot@30 on@80");
}

#[test]
fn a_reloaded_rule_sees_values_that_nothing_read_before() {
    let mut trial = Trial::new("", ALARM);
    trial.event(0, r#"{"door": "open"}"#).reload(r#"if ($currentTime matchCron "1 * * * *") say($door)"#);
    assert_eq!(trial.until(100).fired(), r#"say("open")@60"#);
}

#[test]
fn a_failing_rule_does_nothing_and_holds_up_no_other() {
    let mut trial = Trial::new("key = 'id'", "if (true) { first() if ($t > 30) hot() } seen($t)");
    trial.event(0, r#"{"id": "x", "t": "?"}"#).event(1, r#"{"id": "x", "t": "?"}"#).event(2, r#"{"id": "y", "t": 31}"#);
    assert_eq!(trial.fired(), r#"x.seen("?")@0 x.seen("?")@1 y.first@2 y.hot@2 y.seen(31)@2"#);
    assert_eq!(trial.warnings(), ["the rule failed for `x`: `>` cannot compare a string with a number"]);
    assert_eq!(trial.monitor.failures, 2);
}

#[test]
fn a_repeated_value_still_reaches_a_new_rule_and_a_failing_one() {
    let mut trial = Trial::new("trigger = 'change'", ALARM);
    trial.readings(&[(0, 35), (1, 35)]).reload(FAN).readings(&[(2, 35), (3, 35)]);
    assert_eq!(trial.fired(), "hot@0 on@2");
    assert_eq!(trial.event(4, r#"{"t": "?"}"#).event(5, r#"{"t": "?"}"#).monitor.failures, 2);
}

#[test]
fn a_failed_run_ends_a_hold() {
    let mut trial = Trial::new("trigger = 'change'\nhold = 30", ALARM);
    assert_eq!(trial.readings(&[(0, 35)]).event(10, r#"{"t": "?"}"#).readings(&[(20, 35)]).until(99).fired(), "hot@50");
}

#[test]
fn the_config_computes_variables_and_the_key() {
    let config = "key = 'id'\n[variables]\nid = 'device.name.lower()'\nt = 't / 10 + offset'\nf = 'int(t * 1.8 + 32)'
                  wind = 'outside.wind'\nlimit = '30'";
    let mut trial = Trial::new(config, "temp($t, $f, $limit) wind($wind)");
    trial.event(0, r#"{"device": {"name": "A"}, "t": 200, "outside": {}}"#);
    trial.event(1, r#"{"device": {"name": "A"}, "offset": 1, "outside": {"wind": 3}}"#);
    trial.event(2, r#"{"device": {"name": "a"}, "t": 200}"#).event(3, r#"{"device": {"name": "a"}, "offset": 2}"#);
    assert_eq!(trial.fired(), "a.wind(3)@1 a.temp(21.0)(69)(30)@2");
    assert_eq!(trial.event(4, r#"{"device": {"name": "a"}, "t": "?"}"#).fired(), "");
    assert!(trial.warnings()[0].starts_with("cannot compute `$t`"));
}

#[test]
fn beyond_the_key_limit_the_longest_silent_device_without_a_timer_goes() {
    let mut trial = Trial::new("key = 'id'\nmax_keys = 3\ntrigger = 'change'\nhold = 30", ALARM);
    trial.event(0, r#"{"id": "held", "t": 35}"#);
    (1..10).for_each(|second| _ = trial.event(second, &format!(r#"{{"id": {second}}}"#)));
    assert_eq!(trial.until(60).fired(), "held.hot@30");
    assert_eq!(trial.monitor.keys(), 3);
    assert_eq!(trial.monitor.take_changes().0, (1..8).map(|key| Some(key.to_string().into())).collect::<Vec<_>>());
}

#[test]
fn endless_field_names_take_bounded_room() {
    let mut trial = Trial::new("", ALARM);
    (0..5000).for_each(|index| _ = trial.event(0, &format!(r#"{{"t": 0, "field{index}": 1}}"#)));
    assert_eq!(trial.monitor.devices.get(KEYLESS).values.len(), 256);
    assert_eq!(trial.monitor.names.field("another"), None);
    assert_eq!(trial.reload("late($late)").event(1, r#"{"late": 1}"#).fired(), "late(1)@1");
}
