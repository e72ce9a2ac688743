//! Events from files and from standard input.

use crate::support::{FAN, Folder, Runner};

const SHOW: &str = "show($t, $note)";

#[test]
fn an_action_is_one_line_of_json() {
    let folder = Folder::new("\n# Why.\nif ($t > 30) {\n  say($note, 2.0, true)\n}");
    let event = r#"{"id": 7, "at": "2026-06-15T06:00:00.25Z", "t": 31, "note": "a \"b\"\n"}"#;
    let outcome =
        folder.run("--key id --time-field at --timezone CET-1", event).expect(0, &["1 event, 1 key, 1 action\n"]);
    let line = r#"{"action":"say","args":["a \"b\"\n",2.0,true],"file":"rules.es","line":3,"key":"7","time":"2026-06-15T07:00:00.25+01:00"}"#;
    assert_eq!(outcome.lines, [line]);
}

#[test]
fn bad_events_are_reported_with_their_line_and_skipped() {
    let large = format!(r#"{{"id": 1, "t": 35, "pad": "{}"}}"#, "x".repeat(1 << 20));
    let deep = "[".repeat(100_000);
    let lines = [
        "oops",
        r#"{"id": 1, "t": 35}"#,
        "",
        r#"{"id": 1,"#,
        &large,
        "[1]",
        r#"{"t": 1}"#,
        &deep,
        r#"{"id": 1, "t": 5}"#,
    ];
    let words = [
        ":1: skipped the event: expected a value in the JSON, found `o` at column 1",
        ":4: skipped the event: expected a key",
        ":5: skipped the event: it is larger than 1 MiB",
        ":6: skipped the event: it is not a JSON object",
        ":7: skipped the event: it lacks the key field `id`",
        ":8: skipped the event: the nesting limit",
        "2 events, 1 key, 2 actions, 6 events skipped",
    ];
    let folder = Folder::new(FAN).with("events.jsonl", lines.join("\r\n"));
    assert_eq!(folder.run("--key id --events events.jsonl", "").expect(1, &words).actions(), "1.on 1.off");
    assert_eq!(folder.run("--key id", &lines.join("\n")).expect(1, &words).actions(), "1.on 1.off");
}

#[test]
fn a_table_is_read_however_it_was_saved() {
    let plain = "id,t,note\na,21.5,é\na,,\"x, \"\"y\"\"\"\n1.10,-3,007\n";
    let wide = |order: fn(u16) -> [u8; 2], mark: &str| [mark, plain].concat().encode_utf16().flat_map(order).collect();
    let tables: [(&str, Vec<u8>); 10] = [
        ("", plain.into()),
        ("", ["\u{feff}", &plain.replace('\n', "\r\n")].concat().into()),
        ("", plain.replace('\n', "\r").into()),
        ("", wide(u16::to_le_bytes, "\u{feff}")),
        ("", wide(u16::to_be_bytes, "")),
        ("--encoding windows-1252", plain.chars().map(|character| character as u8).collect()),
        ("", "sep=;\nReadings, t;;\n;;\nID; T ;Note;\na;21,5;é;\n;;\n\na;;\"x, \"\"y\"\"\"\n1.10;-3;007".into()),
        ("", "id\tt\tnote\na\t\"21,5\"\té\nid\tt\tnote\na\t#N/A\t\"x, \"\"y\"\"\"\n1.10\t−3\t007\n".into()),
        ("", "note,id,t,\"other\"\né,a,21.5,\"two\nlines\"\n\"x, \"\"y\"\"\",a\n007,1.10,-3,\"1,234\"\n".into()),
        ("", plain.replace("id,t,note", "\"$id\",\"$t\",\"$note\"").into()),
    ];
    for (index, (options, table)) in tables.iter().enumerate() {
        for name in ["events.csv", "events.txt"] {
            let outcome = Folder::new(SHOW).with(name, table).run(&format!("--key id --events {name} {options}"), "");
            let expected = r#"a.show[21.5,"é"] a.show[21.5,"x, \"y\""] 1.10.show[-3,"007"]"#;
            assert_eq!(outcome.expect(0, &[]).actions(), expected, "table {index}");
        }
    }
}

#[test]
fn a_bad_row_costs_no_other() {
    let table = b"t,note\n1,\"stray\n2,b\n3,c,extra\n4,\xe9\n\"1,234\",e\n6,\"f\"\n";
    let words = [
        "events.csv:2: skipped the event: a quote is never closed",
        "events.csv:4: skipped the event: it has more cells",
        "events.csv:5: skipped the event: it is not UTF-8",
        "events.csv:6: skipped the event: column `t`: `1,234` may have three decimals",
    ];
    let outcome = Folder::new(SHOW).with("events.csv", table).run("--events events.csv", "");
    assert_eq!(outcome.expect(1, &words).actions(), r#"show[2,"b"] show[6,"f"]"#);
}

#[test]
fn mistakes_in_names_are_pointed_out() {
    let folder = Folder::new("if ($tmep > 30) on()").with("events.csv", "house,temp\na,35\n");
    folder.run("--events events.csv", "").expect(0, &["`$tmep` never had a value", "did you mean `temp`?"]);
    folder.run("--events events.csv --key id", "").expect(1, &["has no column `id`, only house, temp"]);
    folder.run("--events missing.csv", "").expect(1, &["cannot read `missing.csv`"]);
    folder.run("--timezone Mars/Olympus", "").expect(2, &["unknown time zone"]);
    folder.run("--subscribe a/b", "").expect(2, &["there is no broker"]);
    folder.with("pentad.toml", "\nhlod = '5s'").run("", "").expect(1, &["pentad.toml:2: unknown field `hlod`"]);
    Folder::new(r#"if ($currentTime matchCron "61 * * * *") on()"#).run("", "").expect(1, &["invalid minute `61`"]);
}

#[test]
fn rules_are_checked_against_the_declarations() {
    let host = "[variables]\ntemp = 'float'\n[functions]\nsay = ['text']";
    let config = "host = 'host.toml'\nkey = 'id'\nvariables.f = 'temp * 2'\nactions.fan.command = ['true']";
    let folder = Folder::new("").with("host.toml", host).with("pentad.toml", config);
    for (rules, status, words) in [
        (r#"if ($f > 1 && $currentTime matchCron "* * * * *") { say($topic) fan($id, $temp) }"#, 0, "0 events"),
        ("if ($temp > 9 && $temp < 1) fan()", 0, "warning: "),
        ("if ($tmep > 1) fan()", 1, "did you mean `temp`?"),
        ("if ($temp > 1) fna()", 1, "did you mean `fan`?"),
        ("if ($temp > 1) say()", 1, "`say` takes 1 argument"),
        (r#"if ($temp > "hot") fan()"#, 1, "compare"),
    ] {
        folder.write("rules.es", rules);
        folder.run("", "").expect(status, &[words]);
    }
    Folder::new("if ($a near 1) any()").run("", "").expect(1, &["unknown operator `near`"]);
}

#[test]
fn explain_says_why_a_rule_did_or_did_not_act() {
    let folder = Folder::new("if ($t > 30 && $door == 0) on()");
    let (options, table) = ("--time-field at --trigger change --hold 5s", "at,t,door\n0,35,\n1,,0\n9,36,");
    let outcome = folder.run(&format!("{options} --explain"), table).expect(0, &["^^ 35"]);
    assert_eq!(outcome.lines, folder.run(options, table).lines);
    let verdicts: Vec<_> = outcome.log.lines().filter_map(|line| line.strip_prefix("=> ")).collect();
    let held = "does not act: held until 1970-01-01T00:00:06+00:00";
    let unchanged = "does not act: it took the same branches the last time";
    assert_eq!(verdicts, ["skipped: `$door` has no value yet", held, "acts", unchanged]);
}

#[test]
fn times_are_read_in_every_unambiguous_form() {
    let folder = Folder::new(FAN);
    let time = |text: &str, options: &[&str]| {
        let mut runner = Runner::start(folder.command("--time-field at").args(options));
        runner.send(&format!(r#"{{"t": 1, "at": {text}}}"#));
        runner.finish()
    };
    for text in ["1781505000", "1781505000.0", "1781505000000", "\"1781505000\"", "\"2026-06-15 08:30+02:00\""] {
        assert_eq!(time(text, &[]).times(), ["2026-06-15T06:30:00+00:00"], "{text}");
    }
    for text in
        ["2026-06-15T06:30:00", "2026-06-15 6:30", "2026/06/15 06:30:00", "15.6.2026 06:30", "Jun 15, 2026 6:30 AM"]
    {
        assert_eq!(time(&format!("\"{text}\""), &[]).times(), ["2026-06-15T06:30:00"], "{text}");
    }
    for text in ["\"06/07/2026 06:30\"", "\"15.06.26 06:30\"", "1e300", "true", "\"9999-12-31T23:59:59Z\""] {
        time(text, &[]).expect(1, &["cannot read the time", "--time-format"]);
    }
    assert_eq!(time("\"06/07/2026 06:30\"", &["--time-format", "%d/%m/%Y %H:%M"]).times(), ["2026-07-06T06:30:00"]);
}

#[test]
fn a_spreadsheets_day_numbers_are_not_taken_for_seconds() {
    let (folder, table) = (Folder::new(FAN), "at;t\n46154,270833;1");
    folder.run("--time-field at", table).expect(1, &["may count days or seconds"]);
    assert_eq!(folder.run("--time-field at --time-format spreadsheet", table).times(), ["2026-05-12T06:30:00"]);
    assert_eq!(folder.run("--time-field at --time-format %s", "at,t\n43200,1").times(), ["1970-01-01T12:00:00+00:00"]);
    folder.run("--time-field at", "at,t\n0,1\n43200,1").expect(0, &["2 events"]);
}

#[test]
fn local_times_go_on_through_the_repeated_hour() {
    let table = "at,t\n2026-10-25 02:20,5\n2026-10-25 02:50,35\n2026-10-25 02:20,35\n";
    let options = "--time-field at --timezone CET-1CEST,M3.5.0,M10.5.0/3 --trigger change --hold 20m";
    assert_eq!(Folder::new(FAN).run(options, table).times(), ["2026-10-25T02:40:00", "2026-10-25T02:10:00"]);
}

#[test]
fn a_file_sorted_by_device_gives_each_its_own_times() {
    let table = "id,at,t\na,0,35\na,86400,35\nb,0,35\nb,10,5\nb,86400,5\n";
    let outcome = Folder::new(FAN).run("--key id --time-field at --trigger change --hold 30s", table).expect(0, &[]);
    assert_eq!(outcome.actions(), "a.on b.off");
    assert_eq!(outcome.times(), ["1970-01-01T00:00:30+00:00", "1970-01-01T00:00:40+00:00"]);
    Folder::new(FAN).run("--time-field at", "at,t\n9,1\n5,1").expect(0, &["sort them by time", "1 event out of order"]);
}

#[test]
fn one_wild_time_does_not_stop_the_clock() {
    let folder = Folder::new(r#"if ($currentTime matchCron "5 * * * *") tick()"#);
    let outcome = folder.run("--time-field at --key id", "id,at\na,0\nb,4000000000\na,100\na,400");
    assert_eq!(outcome.expect(0, &["the clock jumped"]).times(), ["1970-01-01T00:05:00+00:00"]);
}

#[test]
fn a_file_can_have_its_own_policy_and_may_be_compiled() {
    let config = "trigger = 'change'\n[[rules]]\nfile = 'log.pbc'\ntrigger = 'every'";
    let folder = Folder::new(FAN).with("log.es", "log($t)").with("pentad.toml", config);
    assert!(folder.pentad("compile log.es -o log.pbc").status().unwrap().success());
    assert_eq!(folder.run("log.pbc", "t\n35\n36").expect(0, &[]).actions(), "on log[35] log[36]");
}

#[test]
fn the_example_and_the_manuals_configs_load() {
    let config = include_str!("../../../../examples/greenhouse/pentad.toml");
    let folder = Folder::new(include_str!("../../../../examples/greenhouse/rules.es")).with("pentad.toml", config);
    let events = "topic,at,temp\ngreenhouse/north/temp,0,5\ngreenhouse/north/temp,120,5";
    let outcome = folder.run("--events - --time-field at --dry-run", events).expect(0, &[]);
    assert_eq!(outcome.actions(), r#"north.alert["cold night",5] north.vents["closed"]"#);
    let blocks: Vec<_> = include_str!("../../../../docs/watch.md").split("```toml").skip(1).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        folder.write("pentad.toml", block.split("```").next().unwrap());
        folder.write("water.pyi", "vents 1\nsleep 600\nvents 0");
        folder.run("--dry-run", "").expect(0, &[]);
    }
}

const STORED_RULES: &str = r#"
    if ($t > 30) on($note) else off()
    if ($currentTime matchCron "*/2 * * * *" && $t > 0) tick()"#;
const STORED_OPTIONS: &str = "--key id --time-field at --trigger change --hold 30s --cooldown 100s";

#[test]
fn a_replay_in_pieces_gives_what_the_whole_gives() {
    let event = |index: usize| {
        format!(r#"{{"id": {}, "at": {}, "t": {}, "note": [{index}]}}"#, index % 3, index * 17, index * index % 61)
    };
    let (events, folder) = (Vec::from_iter((0..60).map(event)), Folder::new(STORED_RULES));
    let whole = folder.run(STORED_OPTIONS, &events.join("\n")).expect(0, &[]).lines;
    let piece = |events: &[String]| folder.run(&format!("{STORED_OPTIONS} --state state"), &events.join("\n")).lines;
    assert!(whole.len() > 30);
    assert_eq!(events.chunks(7).flat_map(piece).collect::<Vec<_>>(), whole);
}

/// The fixture is what `kill -9` left of a runner with these rules and options. Device `a` has fired `on` at second 30
/// and waits out its cooldown, and `b` is in a hold. The command for `on` was still running.
#[test]
fn a_store_of_format_1_still_opens() {
    let folder = Folder::new(STORED_RULES).with("state/state.redb", include_bytes!("state-format-1.redb"));
    let folder = folder.with("pentad.toml", "actions.on.command = ['echo', 'ran', '{key}', '{0}']");
    let outcome = folder.run(&format!("{STORED_OPTIONS} --state state"), r#"{"id": "c", "at": 135}"#);
    let outcome = outcome.expect(0, &["ran a first\n", "ran b second\n", "3 keys"]);
    assert_eq!(outcome.actions(), r#"b.on["second"] b.tick a.off a.tick"#);
}

#[test]
fn a_dry_run_reads_the_state_and_leaves_it() {
    let (folder, options) = (Folder::new(FAN), "--state state --trigger change");
    assert_eq!(folder.run(&format!("{options} --dry-run"), "t\n35").actions(), "on");
    assert!(!folder.path("state").exists());
    assert_eq!(folder.run(options, "t\n35").actions(), "on");
    assert_eq!(folder.run(&format!("{options} --dry-run"), "t\n35\n5").actions(), "off");
    assert_eq!(folder.run(options, "t\n35").actions(), "");
}

#[test]
fn a_damaged_store_is_refused_and_kept() {
    let folder = Folder::new(FAN).with("state/state.redb", "something else".repeat(1000));
    folder.run("--state state", "").expect(1, &["cannot use the state in `state/state.redb`"]);
    assert_eq!(folder.read("state/state.redb"), "something else".repeat(1000));
}
