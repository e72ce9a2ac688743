//! The runner against Mosquitto.

use crate::{
    mosquitto::{Mosquitto, free_port, tool},
    support::{FAN, Folder, Runner, brief},
};
use std::{collections::BTreeSet, process::Command};

fn subscribed(folder: &Folder, options: &str) -> Runner {
    let mut runner = folder.start(options);
    runner.await_log("subscribed to");
    runner
}

#[test]
fn payloads_are_objects_or_bare_values() {
    let folder = Folder::new("t($t, $topic) door($front_door)");
    let Some(broker) = Mosquitto::new(&folder, "") else { return };
    let (mut runner, mut client) = (subscribed(&folder, &broker.options()), broker.client());
    client.publish("sensors/a", format!(r#"{{"t": 1, "pad": "{}"}}"#, "x".repeat(500_000)));
    client
        .publish("sensors/big", vec![b'1'; (1 << 20) + 1])
        .publish("sensors/bad", "{oops")
        .publish("sensors/t", [0xff]);
    client.publish("sensors/t", "").publish("sensors/b/t", "21.5\n").publish("sensors/front-door", "OPEN");
    let expected =
        [r#"t[1,"sensors/a"]"#, r#"t[21.5,"sensors/b/t"]"#, r#"t[21.5,"sensors/front-door"]"#, r#"door["OPEN"]"#];
    assert_eq!(expected.map(|_| runner.next()), expected);
    let words =
        ["message 2 on `sensors/big`: skipped the event: it is larger", "`sensors/bad`: skipped", "3 events skipped"];
    runner.signal("TERM").expect(0, &words);
}

#[test]
fn no_event_is_lost_to_a_kill_and_none_repeats_after_a_clean_stop() {
    const EVENTS: usize = 900;
    let folder = Folder::new("seen($n)");
    let Some(broker) = Mosquitto::new(&folder, "") else { return };
    let options = broker.options() + " --state state";
    let (mut runner, mut client, mut seen) = (subscribed(&folder, &options), broker.client(), BTreeSet::new());
    // Each kill comes while messages stream in, and more arrive while nothing runs.
    for start in (0..EVENTS).step_by(300) {
        (start..start + 150).for_each(|number| _ = client.publish("sensors/n", number.to_string()));
        seen.insert(runner.next());
        seen.extend(runner.signal("KILL").lines.iter().map(|line| brief(line)));
        (start + 150..start + 300).for_each(|number| _ = client.publish("sensors/n", number.to_string()));
        runner = folder.start(&options);
    }
    client.publish("sensors/n", "last");
    while !seen.contains(r#"seen["last"]"#) {
        seen.insert(runner.next());
    }
    assert_eq!(seen.len(), EVENTS + 1);
    runner.signal("TERM").expect(0, &[]);
    client.publish("sensors/n", "after");
    assert_eq!(folder.start(&options).next(), r#"seen["after"]"#);
}

#[test]
fn values_branches_and_a_hold_outlive_a_kill_and_a_reload() {
    let config =
        "key = 'topic'\ntrigger = 'change'\nactions.seen.publish = 'saved'\n[[rules]]\naction = 'hot'\nhold = '1h'";
    let rules = "if ($t > $limit) hot($t)\nif ($t > 0) seen()\n";
    let folder = Folder::new(rules).with("pentad.toml", config);
    let Some(broker) = Mosquitto::new(&folder, "") else { return };
    let (options, mut saved) = (broker.options() + " --state state", broker.client().subscribe("saved"));
    let mut runner = subscribed(&folder, &options);
    broker.client().publish("sensors/a", r#"{"t": 35, "limit": 30}"#);
    saved.next();
    folder.write("rules.es", format!("door($door)\n{rules}"));
    runner.await_log("reloaded");
    broker.client().publish("sensors/a", r#"{"door": 1}"#);
    assert_eq!([runner.next(), runner.next()], ["sensors/a.seen", "sensors/a.door[1]"]);
    runner.signal("KILL");
    folder.write("pentad.toml", config.replace("1h", "1ms"));
    let mut runner = folder.start(&options);
    assert_eq!(runner.next(), "sensors/a.hot[35]");
    broker.client().publish("sensors/a", r#"{"t": 36}"#).publish("sensors/b", r#"{"t": 1}"#);
    // The door's event may not have been acknowledged.
    assert_eq!(std::iter::repeat_with(|| runner.next()).find(|it| !it.contains("door")).unwrap(), "sensors/b.seen");
}

#[test]
fn it_waits_for_a_broker_and_outlives_its_restarts() {
    let folder = Folder::new(FAN);
    let Some(mut broker) = Mosquitto::new(&folder, "persistence true") else { return };
    broker.stop("KILL");
    let mut runner = folder.start(&(broker.options() + " --state state"));
    runner.await_log("cannot reach");
    broker.start();
    runner.await_log("subscribed to");

    // A broker that is killed has saved nothing.
    broker.stop("KILL");
    runner.await_log("lost 127.0.0.1");
    broker.start();
    runner.await_log("has forgotten the session").await_log("subscribed to");

    // One that is stopped keeps the session, and with it what comes before the runner is back.
    broker.stop("TERM");
    broker.start();
    broker.client().publish("sensors/t", "35").publish("sensors/t", "5");
    assert_eq!([runner.next(), runner.next()], ["on", "off"]);
    assert_eq!(runner.signal("TERM").expect(0, &[]).log.matches("forgotten").count(), 1);
}

#[test]
fn a_publish_waits_for_the_broker_and_keeps_values_in_their_place() {
    let config = "[actions.fan]\npublish = 'fans/{key}/set'\npayload = { speed = '{0}' }\nretain = true";
    let folder = Folder::new("fan($t)").with("pentad.toml", config);
    let Some(mut broker) = Mosquitto::new(&folder, "") else { return };
    broker.stop("KILL");
    let mut runner = folder.start(&format!("--key id --mqtt mqtt://127.0.0.1:{}", broker.port));
    runner
        .send(&(0..300).fold("id,t".to_owned(), |table, speed| format!("{table}\na/#,{speed}")))
        .await_log("cannot reach");
    broker.start();
    runner.finish().expect(0, &["300 actions"]);
    assert_eq!(broker.client().subscribe("fans/#").next(), r#"fans/a%2F%23/set {"speed":299}"#);
}

#[test]
fn many_devices_publish_at_once_and_are_not_heard_back() {
    let folder =
        Folder::new("echo($n)").with("pentad.toml", "[actions.echo]\npublish = 'sensors/echo/n'\npayload = '{0}'");
    let Some(broker) = Mosquitto::new(&folder, "") else { return };
    let options = broker.options() + " --key n --state state";
    subscribed(&folder, &options).signal("TERM");
    let (mut client, mut echoes) = (broker.client(), broker.client().subscribe("sensors/echo/n"));
    (0..500).for_each(|number| _ = client.publish("sensors/n", number.to_string()));
    let runner = folder.start(&options);
    assert_eq!((0..500).map(|_| echoes.next()).collect::<BTreeSet<_>>().len(), 500);
    runner.signal("TERM").expect(0, &["500 events, 500 keys, 500 actions\n"]);
}

#[test]
fn a_restart_brings_no_retained_message_again_and_drops_old_filters() {
    let folder = Folder::new("seen($n)");
    let Some(broker) = Mosquitto::new(&folder, "") else { return };
    let (options, mut client) = (broker.options() + " --state state", broker.client());
    client.retain("sensors/n", "1");
    let mut runner = subscribed(&folder, &format!("{options} --subscribe old/#"));
    assert_eq!(runner.next(), "seen[1]");
    runner.signal("TERM");
    let mut runner = subscribed(&folder, &options);
    client.publish("old/n", "2").publish("sensors/n", "3");
    assert_eq!(runner.next(), "seen[3]");
}

#[test]
fn a_dry_run_takes_nothing_from_the_real_session() {
    let folder = Folder::new("seen($n)");
    let Some(broker) = Mosquitto::new(&folder, "") else { return };
    let options = broker.options() + " --state state";
    subscribed(&folder, &options).signal("TERM");
    let mut runner = subscribed(&folder, &format!("{options} --dry-run"));
    broker.client().publish("sensors/n", "1");
    assert_eq!(runner.next(), "seen[1]");
    runner.signal("TERM");
    assert_eq!(folder.start(&options).next(), "seen[1]");
}

#[test]
fn tls_and_passwords_work_and_secrets_stay_out_of_the_log() {
    let (Some(openssl), Some(passwd)) = (tool("openssl"), tool("mosquitto_passwd")) else { return };
    let (folder, port) = (Folder::new(FAN).with("secret", "hunter2\n"), free_port());
    let run = |program, arguments: &str| {
        let output = Command::new(program).current_dir(folder.path("")).args(arguments.split(' ')).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    };
    let signed = " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
    for (name, more) in [("ca", ""), ("stranger", ""), ("broker", signed), ("client", signed)] {
        let key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes";
        run(&openssl, &format!("req -x509 {key} -subj /CN={name} -keyout {name}.key -out {name}.pem{more}"));
    }
    run(&passwd, "-c -b passwords pi hunter2");
    let files = "cafile ca.pem\ncertfile broker.pem\nkeyfile broker.key\npassword_file passwords";
    let Some(broker) =
        Mosquitto::new(&folder, &format!("listener {port} 127.0.0.1\nrequire_certificate true\n{files}"))
    else {
        return;
    };
    let start = |authority: &str, more: &str, password: &str| {
        let client = "certificate_file = 'client.pem'\nkey_file = 'client.key'";
        folder.write("pentad.toml", format!("[mqtt]\nca_file = '{authority}.pem'\n{client}\n{more}"));
        let options = format!("--mqtt mqtts://pi@127.0.0.1:{port} --subscribe sensors/#");
        Runner::start(folder.command(&options).env("PENTAD_MQTT_PASSWORD", password))
    };
    let mut logs = String::new();
    for (more, password) in [("", "hunter2"), ("password_file = 'secret'", "")] {
        let mut runner = start("ca", more, password);
        runner.await_log("subscribed to");
        broker.client().publish("sensors/t", "35");
        assert_eq!(runner.next(), "on");
        logs += &runner.signal("TERM").log;
    }
    logs += &start("ca", "", "hunter3").finish().expect(1, &["refused the user name or the password"]).log;
    logs += &start("ca", "password = 'hunter2'", "").finish().expect(1, &["unknown field `password`"]).log;
    let mut runner = start("stranger", "", "hunter2");
    runner.await_log("invalid peer certificate");
    logs += &runner.signal("TERM").log;
    logs += &folder.run(&format!("--mqtt mqtts://pi:hunter2@127.0.0.1:{port} --subscribe a"), "").expect(2, &[]).log;
    assert!(!logs.contains("hunter"), "{logs}");
}
