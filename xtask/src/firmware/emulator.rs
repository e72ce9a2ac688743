//! Runs an image under QEMU, feeds its line and reads its console.

use super::build::folder;
use crate::Result;
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

const MACHINE: &str =
    "-M mps2-an386 -display none -monitor none -serial none -semihosting-config enable=on,target=native";
/// An image that takes longer than this has hung.
const PATIENCE: Duration = Duration::from_secs(120);

/// A message for the line: its kind and content.
pub type Message = (u8, Vec<u8>);

/// The most that an image had in use, in bytes.
#[derive(Clone, Copy)]
pub struct Peaks {
    pub heap: u64,
    pub stack: u64,
}

/// What an image wrote before a line that starts with `== `, and the rest of that line.
#[derive(Debug, PartialEq)]
pub struct Reply {
    pub output: String,
    pub status: String,
}

/// What an image did from its reset to its exit.
pub struct Transcript {
    pub replies: Vec<Reply>,
    pub peaks: Peaks,
    /// The bytes of heap in use at the end.
    pub held: u64,
}

pub struct Emulator {
    image: PathBuf,
}

/// The QEMU that `.ci/firmware` unpacked, or else the one on the path.
fn qemu() -> Command {
    let unpacked = folder().join("qemu");
    let program = unpacked.join("usr/bin/qemu-system-arm");
    if !program.exists() {
        return Command::new("qemu-system-arm");
    }
    let mut command = Command::new(program);
    let libraries =
        ["usr/lib", "lib"].map(|it| unpacked.join(it).join(format!("{}-linux-gnu", std::env::consts::ARCH)));
    command.env("LD_LIBRARY_PATH", std::env::join_paths(libraries).unwrap_or_default());
    command
}

impl Emulator {
    pub fn new(image: &Path) -> Self {
        Self { image: image.into() }
    }

    /// Fails unless the image exits by itself, with a report on its memory.
    pub fn run(&self, messages: &[Message]) -> Result<Transcript> {
        let (console, mut replies, mut output) = (self.console(messages)?, Vec::new(), String::new());
        for line in console.split_inclusive('\n') {
            match line.strip_prefix("== ") {
                Some(status) => {
                    replies.push(Reply { output: std::mem::take(&mut output), status: status.trim_end().into() })
                }
                None => output += line,
            }
        }
        let report = replies.last().map_or("", |reply| &reply.status);
        match report.split([' ', ',']).filter_map(|word| word.parse().ok()).collect::<Vec<u64>>()[..] {
            [stack, heap, held] => Ok(Transcript { replies, peaks: Peaks { heap, stack }, held }),
            _ => Err(format!("its last words are `{report}`, and not its peaks").into()),
        }
    }

    fn console(&self, messages: &[Message]) -> Result<String> {
        let framed =
            |(kind, content): &Message| [&[*kind][..], &(content.len() as u32).to_le_bytes(), content].concat();
        fs::write(folder().join("line.bin"), messages.iter().flat_map(framed).collect::<Vec<_>>())?;
        let (log, mut qemu) = (self.image.with_extension("log"), qemu());
        qemu.current_dir(folder()).args(MACHINE.split(' ')).args(["-append", "line.bin", "-kernel"]);
        qemu.arg(self.image.strip_prefix(folder())?).stdin(Stdio::null()).stdout(File::create(&log)?);
        let missing =
            |cause| format!("cannot start qemu-system-arm ({cause}): install it, or on Debian run `.ci/firmware`");
        let (mut child, start) = (qemu.spawn().map_err(missing)?, Instant::now());
        while child.try_wait()?.is_none() {
            if start.elapsed() > PATIENCE {
                child.kill()?;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        match child.wait()? {
            status if status.success() => Ok(String::from_utf8_lossy(&fs::read(log)?).into()),
            status => Err(format!("it crashed or hung ({status}); its console is in {}", log.display()).into()),
        }
    }
}
