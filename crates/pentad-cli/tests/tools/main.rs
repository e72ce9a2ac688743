//! The tools for script authors, run as a user runs them.

mod formatting;
mod snapshots;
#[cfg(unix)]
mod terminal;

use std::{
    io::Read,
    path::Path,
    process::{Command, Stdio},
};

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pentad"));
    command.current_dir(folder).args(arguments.split(' ')).stdin(Stdio::null());
    command
}

/// The exit status, and standard output and error in the order in which they were written.
fn finish(mut command: Command) -> (i32, String) {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut output = String::new();
    reader.read_to_string(&mut output).unwrap();
    (child.wait().unwrap().code().unwrap(), output)
}

fn run(folder: &Path, arguments: &str) -> (i32, String) {
    finish(command(folder, arguments))
}

fn subcommands() -> Vec<String> {
    let (_, help) = run(Path::new("."), "--help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").map(String::from).collect()
}

#[test]
fn every_help_has_an_example() {
    assert!(subcommands().len() >= 9);
    for name in subcommands() {
        let (_, help) = run(Path::new("."), &format!("{name} --help"));
        assert!(
            help.split_once("\nExample").is_some_and(|(_, rest)| rest.contains(&format!("pentad {name}"))),
            "{name}"
        );
    }
}

#[test]
fn completions_know_every_subcommand() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (status, script) = run(Path::new("."), &format!("completions {shell}"));
        assert_eq!(status, 0);
        assert!(subcommands().iter().all(|name| script.contains(name)) && script.contains("max-steps"), "{shell}");
    }
}

#[test]
fn explanations_go_to_standard_error() {
    let output = command(Path::new("."), "run --explain -e x+1 --set x=2").output().unwrap();
    assert_eq!(output.stdout, b"3\n");
    assert!(String::from_utf8(output.stderr).unwrap().contains("^^^ 3"));
}
