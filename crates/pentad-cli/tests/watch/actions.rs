//! Actions that the config binds to commands and scripts.

use crate::support::{Folder, Runner, eventually};

/// Appends its arguments to `log`, each in brackets.
const LOG: &str = r#"'sh', '-c', 'printf "[%s]" "$@" >> log', 'sh'"#;
/// For the key `slow`, waits as long as the file `gate` exists.
const GATED: &str = r#"actions.act.timeout = '1m'
    actions.act.command = ['sh', '-c', 'while [ $0 = slow -a -e gate ]; do sleep 0.02; done; echo $1 >> $0', '{key}', '{0}']"#;

fn gated() -> Folder {
    Folder::new("act($n)").with("pentad.toml", GATED).with("gate", "")
}

#[test]
fn a_value_is_one_argument_and_nothing_more() {
    let config =
        format!("actions.plain.command = [{LOG}]\nactions.placed.command = [{LOG}, '{{key}}={{0}}', '{{args}}']");
    let folder = Folder::new("plain($text, 2) placed($text) unbound($text)").with("pentad.toml", config);
    folder.run("--key id", r#"{"id": "a", "text": "x; touch y $(z) {key}"}"#).expect(0, &["3 actions"]);
    assert_eq!(folder.read("log"), r#"[x; touch y $(z) {key}][2][a=x; touch y $(z) {key}][["x; touch y $(z) {key}"]]"#);
}

#[test]
fn a_replay_runs_them_only_when_asked_and_a_dry_run_never() {
    let folder =
        Folder::new("act($n)").with("pentad.toml", format!("actions.act.command = [{LOG}]")).with("n.csv", "n\n1\n2");
    for options in ["--events n.csv", "--events n.csv --run-actions --dry-run", "--dry-run"] {
        assert_eq!(folder.run(options, "n\n1\n2").expect(0, &[]).actions(), "act[1] act[2]");
    }
    assert_eq!(folder.read("log"), "");
    folder.run("--events n.csv --run-actions", "").expect(0, &[]);
    assert_eq!(folder.read("log"), "[1][2]");
}

#[test]
fn a_slow_action_holds_up_only_the_later_actions_of_its_key() {
    let folder = gated();
    let mut runner = folder.start("--key id");
    runner.send("id,n\nslow,1\nslow,2\nquick,3\nslow,4");
    assert_eq!([(); 4].map(|()| runner.next()), ["slow.act[1]", "slow.act[2]", "quick.act[3]", "slow.act[4]"]);
    eventually("the quick action", || folder.read("quick") == "3\n");
    assert_eq!(folder.read("slow"), "");
    std::fs::remove_file(folder.path("gate")).unwrap();
    runner.finish().expect(0, &[]);
    assert_eq!(folder.read("slow"), "1\n2\n4\n");
}

#[test]
fn a_full_lane_drops_its_own_actions_only() {
    let folder = gated();
    let mut runner = folder.start("--key id");
    runner.send(&format!("id,n\n{}quick,1", format!("slow,{}\n", "x".repeat(100_000)).repeat(25)));
    runner.await_log("`act` for `slow` was dropped");
    eventually("the quick action", || folder.read("quick") == "1\n");
    std::fs::remove_file(folder.path("gate")).unwrap();
    runner.finish().expect(1, &["4 actions dropped"]);
    assert_eq!(folder.read("slow").lines().count(), 21);
}

#[test]
fn a_replay_waits_for_room() {
    let folder = Folder::new("act($n)").with("pentad.toml", GATED);
    folder.write("n.csv", format!("id,n\n{}", format!("a,{}\n", "x".repeat(100_000)).repeat(25)));
    folder.run("--key id --events n.csv --run-actions", "").expect(0, &[]);
    assert_eq!(folder.read("a").lines().count(), 25);
}

#[test]
fn more_keys_than_threads_take_turns() {
    let folder = Folder::new("act($n)").with("pentad.toml", format!("actions.act.command = [{LOG}]"));
    folder.run("--key n", &(0..80).fold("n".to_owned(), |table, key| format!("{table}\n{key}"))).expect(0, &[]);
    assert!((0..80).all(|key| folder.read("log").contains(&format!("[{key}]"))));
}

#[test]
fn unfinished_actions_outlive_a_kill() {
    let folder = gated();
    let mut runner = folder.start("--key id --state state");
    runner.send("id,n\nslow,1\nslow,2\nquick,3");
    eventually("the quick action", || folder.read("quick") == "3\n");
    runner.signal("KILL");
    std::fs::remove_file(folder.path("gate")).unwrap();
    eventually("the command that was running", || folder.read("slow") == "1\n");
    for _ in 0..2 {
        assert_eq!(folder.run("--key id --state state", "").expect(0, &[]).actions(), "");
        assert_eq!(folder.read("slow"), "1\n1\n2\n");
    }
}

#[test]
fn a_stopping_runner_lets_its_actions_end() {
    let config = "actions.act.command = ['sh', '-c', 'echo began; sleep 0.3; echo $0 >> log']";
    let folder = Folder::new("act($n)").with("pentad.toml", config);
    let mut runner = folder.start("");
    runner.send("n\n1\n2").await_log("began");
    runner.signal("TERM").expect(0, &[]);
    assert_eq!(folder.read("log"), "1\n2\n");
}

#[test]
fn failures_are_reported_and_the_next_action_runs() {
    // The test ends only once the `sleep`, which holds standard error, is killed along with its shell.
    let config = format!(
        "[actions]
        fails.command = ['false']
        absent.command = ['./no such program']
        hangs = {{ command = ['sh', '-c', 'sleep 1000; true'], timeout = '50ms' }}
        loops = {{ script = 'loop.fs', timeout = '50ms' }}
        sleeps = {{ script = 'sleep.pyi', timeout = '50ms' }}
        last.command = [{LOG}]"
    );
    let folder =
        Folder::new("if ($n > 0) { fails() absent() hangs() loops() sleeps() last($n) }").with("pentad.toml", config);
    let folder = folder.with("loop.fs", "while (true) {}").with("sleep.pyi", "sleep 1000");
    let words = [
        "rules.es:1: `fails` failed: `false` ended with exit status: 1",
        "`absent` failed: cannot start",
        "`hangs` failed: timeout after 50ms",
        "`loops` failed: timeout",
        "`sleeps` failed: timeout",
        "5 actions failed",
    ];
    folder.run("", "n\n1").expect(1, &words);
    assert_eq!(folder.read("log"), "[1]");
}

#[test]
fn scripts_see_the_action_and_call_the_others() {
    let config = format!("[actions]\nvalve.command = [{LOG}]\nwater.script = 'water.pyi'\nsay.script = 'say.fs'");
    let folder = Folder::new("water($n) say($n, 5)").with("pentad.toml", config);
    let folder = folder.with("water.pyi", "valve key True\nsleep args[0]\nvalve key False\n");
    let folder = folder.with("say.fs", r#"print(action + " " + key); valve(array_get(args, 1))"#);
    assert_eq!(folder.run("--key id", "id,n\na,0.01").expect(0, &["say a\n"]).lines.len(), 2);
    assert_eq!(folder.read("log"), "[a][true][a][false][5]");
}

#[test]
fn a_command_gets_no_secret_and_runs_beside_its_config() {
    let config = r#"actions.act.command = ['sh', '-c', 'echo "<$PENTAD_MQTT_PASSWORD>" > log']"#;
    let folder = Folder::new("act($n)").with("site/pentad.toml", config);
    let mut runner = Runner::start(folder.command("--config site/pentad.toml").env("PENTAD_MQTT_PASSWORD", "hunter2"));
    runner.send("n\n1");
    runner.finish().expect(0, &[]);
    assert_eq!(folder.read("site/log"), "<>\n");
}

#[test]
fn a_wrong_binding_is_refused_at_the_start() {
    for (binding, words) in [
        ("{}", "exactly one of"),
        ("{ command = ['a'], publish = 'b' }", "exactly one of"),
        ("{ command = [] }", "names no program"),
        ("{ command = ['{0}'] }", "must not choose the program"),
        ("{ command = 'echo a' }", "expected a sequence"),
        ("{ publish = 'a/#' }", "no `+` or `#`"),
        ("{ script = 'rules.es' }", "neither an fscript2"),
    ] {
        Folder::new("act($n)")
            .with("pentad.toml", format!("actions.act = {binding}"))
            .run("--dry-run", "")
            .expect(1, &[words]);
    }
}
