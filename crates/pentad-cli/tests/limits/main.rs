//! What `docs/limits.md` promises of the command line: bombs are refused, runs can be stopped, and files just work.

#![cfg(unix)]

mod bombs;
mod files;
mod includes;
mod stopping;

use std::{
    fs,
    process::{Command, Output},
};
use tempfile::TempDir;

/// A scratch folder to run `pentad` in.
struct Folder(TempDir);

/// How a run ended.
#[derive(Debug, PartialEq)]
struct Ending {
    status: Option<i32>,
    output: Vec<u8>,
    errors: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// `pentad run` with the rest of a shell's command line, in 2 GiB of address space where the system can do that.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new("sh");
        let line = format!("ulimit -v 2097152 2>/dev/null; exec \"$0\" run {arguments}");
        command.args(["-c", &line, env!("CARGO_BIN_EXE_pentad")]).current_dir(&self.0);
        command
    }

    fn run(&self, arguments: &str) -> Ending {
        self.command(arguments).output().unwrap().into()
    }
}

impl From<Output> for Ending {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self { status: status.code(), output: stdout, errors: String::from_utf8(stderr).unwrap() }
    }
}

impl Ending {
    fn printing(output: impl Into<Vec<u8>>) -> Self {
        Self { status: Some(0), output: output.into(), errors: String::new() }
    }

    #[track_caller]
    fn assert_fails(&self, status: i32, mentions: &[&str]) {
        let is_right = self.status == Some(status) && mentions.iter().all(|it| self.errors.contains(it));
        assert!(is_right, "expected {status} and {mentions:?}, found {:?} and\n{:.2000}", self.status, self.errors);
    }
}
