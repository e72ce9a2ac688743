//! `--timeout` and Ctrl-C stop a run and say where it was.

use crate::{Ending, Folder};
use std::{
    io::{BufRead, BufReader, Read},
    process::{Command, Stdio},
};

#[test]
fn a_timeout_stops_loops_builtins_and_sleep() {
    // The scripts start on their second line, so the place does not depend on when the time is up.
    for (name, script) in [
        ("a.fscript", "\nwhile(true, noop())"),
        ("a.fs", "\nwhile (true) {}"),
        ("a.fs", "\nsleep_ms(100000000)"),
        ("a.pyi", "\ngoto 2"),
        ("a.pyi", "\nsleep 100000"),
        ("a.pyi", "\nprint sum(range(10**18))"),
        ("a.pyi", "\nprint pow(3**40000,3**40000,7**20000)"),
    ] {
        let ending = Folder::new().write(name, script).run(&format!("{name} --timeout 100ms"));
        ending.assert_fails(3, &["the time limit", "--timeout", &format!("{name}:2:")]);
    }
}

#[test]
fn a_timeout_spans_all_repeats_and_does_not_delay_a_quick_run() {
    Folder::new().run("-e 1+1 --repeat 1000000000000 --timeout 100ms").assert_fails(3, &["the time limit"]);
    assert_eq!(Folder::new().run("-e 1+1 --timeout 1d"), Ending::printing("2\n"));
}

#[test]
fn control_c_says_where_the_script_was() {
    let folder = Folder::new();
    // The warning shows that the run has begun.
    let mut command = folder.write("a.fs", "print('so far')\nbegun; while (true) {}").command("a.fs");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut reader, mut errors) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    reader.read_line(&mut String::new()).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    reader.read_to_string(&mut errors).unwrap();
    let errors = errors[errors.find("error: ").unwrap_or(0)..].into();
    let ending = Ending { errors, ..child.wait_with_output().unwrap().into() };
    ending.assert_fails(130, &["interrupted", "a.fs:2:"]);
    assert_eq!(ending.output, b"so far \n");
}
