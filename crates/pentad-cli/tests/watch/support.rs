//! A folder to work in, and a runner whose output a test can wait for.

use pentad::Value;
use std::{
    io::{BufRead, BufReader, Read, Write},
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::mpsc::{Receiver, channel},
    time::{Duration, Instant},
};

/// Only a test that is failing waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);
pub const FAN: &str = "if ($t > 30) on() else off()";

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder that holds `rules.es`.
    pub fn new(rules: &str) -> Self {
        Self(tempfile::tempdir().unwrap()).with("rules.es", rules)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A file's text, which is empty if it is missing.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn pentad(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pentad"));
        command.current_dir(&self.0).args(arguments.split_whitespace()).env("TZ", "UTC0");
        command.env_remove("PENTAD_MQTT_PASSWORD");
        command
    }

    /// `pentad watch rules.es`, with `pentad.toml` if there is one.
    pub fn command(&self, arguments: &str) -> Command {
        let config = if self.path("pentad.toml").exists() { "--config pentad.toml" } else { "" };
        self.pentad(&format!("watch rules.es {config} {arguments}"))
    }

    pub fn start(&self, arguments: &str) -> Runner {
        Runner::start(&mut self.command(arguments))
    }

    pub fn run(&self, arguments: &str, input: &str) -> Outcome {
        let mut runner = self.start(arguments);
        runner.send(input);
        runner.finish()
    }
}

pub struct Runner {
    child: Child,
    output: Receiver<String>,
    errors: Receiver<String>,
    log: String,
}

/// What a runner printed that no test has waited for, and all of its standard error.
#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub lines: Vec<String>,
    pub log: String,
}

fn lines_of(reader: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it)));
    receiver
}

/// An action's line as `key.name[arguments]`.
pub fn brief(line: &str) -> String {
    let action = Value::from_json(line).unwrap();
    let text = |name| action.get(name).unwrap().as_str();
    let (key, arguments) = (text("key").map(|key| format!("{key}.")), action.get("args").unwrap().to_json());
    key.unwrap_or_default() + text("action").unwrap() + if arguments == "[]" { "" } else { &arguments }
}

impl Runner {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (output, errors) = (lines_of(child.stdout.take().unwrap()), lines_of(child.stderr.take().unwrap()));
        Self { child, output, errors, log: String::new() }
    }

    /// Writes to its standard input, which it may have closed.
    pub fn send(&mut self, lines: &str) -> &mut Self {
        _ = writeln!(self.child.stdin.as_mut().unwrap(), "{lines}");
        self
    }

    /// Waits for the next action.
    #[track_caller]
    pub fn next(&mut self) -> String {
        match self.output.recv_timeout(PATIENCE) {
            Ok(line) => brief(&line),
            Err(_) => panic!("no action came\n{}{}", self.log, Vec::from_iter(self.errors.try_iter()).join("\n")),
        }
    }

    /// Waits for a line of standard error that holds these words.
    #[track_caller]
    pub fn await_log(&mut self, words: &str) -> &mut Self {
        while let Ok(line) = self.errors.recv_timeout(PATIENCE) {
            self.log += &(line.clone() + "\n");
            if line.contains(words) {
                return self;
            }
        }
        panic!("`{words}` is missing from\n{}", self.log)
    }

    /// Closes its input and waits for its end.
    pub fn finish(mut self) -> Outcome {
        self.child.stdin = None;
        self.wait()
    }

    pub fn signal(self, name: &str) -> Outcome {
        signal(&self.child, name);
        self.wait()
    }

    fn wait(mut self) -> Outcome {
        eventually("the runner's end", || self.child.try_wait().unwrap().is_some());
        // A killed runner's commands still hold its standard error.
        let status = self.child.wait().unwrap().code();
        let log = self
            .errors
            .iter()
            .take(status.map_or(0, |_| usize::MAX))
            .fold(self.log.clone(), |log, line| log + &line + "\n");
        Outcome { status, lines: self.output.iter().collect(), log }
    }
}

pub fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -s {name} {}", child.id())]).status().unwrap().success());
}

impl Drop for Runner {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Outcome {
    pub fn actions(&self) -> String {
        self.lines.iter().map(|line| brief(line)).collect::<Vec<_>>().join(" ")
    }

    pub fn times(&self) -> Vec<String> {
        self.lines
            .iter()
            .map(|line| Value::from_json(line).unwrap().get("time").unwrap().as_str().unwrap().into())
            .collect()
    }

    /// Checks the status, and that standard error has each of these.
    #[track_caller]
    pub fn expect(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.log);
        for words in words {
            assert!(self.log.contains(words), "`{words}` is missing from\n{}", self.log);
        }
        self
    }
}
