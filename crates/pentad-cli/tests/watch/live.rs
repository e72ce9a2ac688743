//! A runner that stays up: reloads, signals and restarts.

use crate::support::{FAN, Folder};

#[test]
fn a_saved_file_is_reloaded_and_a_broken_one_is_not() {
    let folder = Folder::new(FAN);
    let mut runner = folder.start("--trigger change");
    assert_eq!(runner.send(r#"{"t": 35}"#).next(), "on");
    folder.write("rules.es", "if ($t > ");
    assert_eq!(runner.await_log("the old rules stay").send(r#"{"t": 5}"#).next(), "off");
    folder.write("rules.new", format!("seen($t)\n{FAN}"));
    std::fs::rename(folder.path("rules.new"), folder.path("rules.es")).unwrap();
    runner.await_log("reloaded rules.es: 2 rules").send(r#"{"t": 6}"#);
    assert_eq!(runner.finish().expect(0, &[]).actions(), "seen[6]");
}

#[test]
fn the_clock_ticks_without_events_and_a_signal_ends_it_cleanly() {
    for signal in ["TERM", "INT"] {
        let folder = Folder::new(r#"if ($currentTime matchCron "* * * * * *") tick()"#);
        let mut runner = folder.start("");
        assert_eq!([runner.next(), runner.next()], ["tick", "tick"]);
        runner.signal(signal).expect(0, &["0 events, "]);
    }
}

#[test]
fn a_hold_goes_on_after_a_kill() {
    // The command starts only once the event is saved.
    let config = "actions.seen.command = ['echo', 'saved']\n[[rules]]\naction = 'hot'\nhold = '1h'";
    let folder = Folder::new("seen($t) if ($t > 30) hot()").with("pentad.toml", config);
    let mut runner = folder.start("--state state");
    runner.send(r#"{"t": 35}"#).await_log("saved");
    folder.run("--state state", "").expect(1, &["another runner has it open"]);
    assert_eq!(runner.signal("KILL").actions(), "seen[35]");
    folder.write("pentad.toml", config.replace("1h", "1s"));
    assert_eq!(folder.start("--state state").next(), "hot");
}
