//! The REPL in a pseudo-terminal, with keys sent as a person types them.

use nix::pty::{Winsize, openpty};
use std::{
    fs::File,
    io::{Read, Write},
    os::unix::process::CommandExt,
    path::Path,
    process::Child,
    sync::mpsc::{Receiver, channel},
    time::Duration,
};

const PROMPT: &str = "fscript2> ";
const UP: &str = "\x1b[A";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// What has been shown and not yet expected.
    unread: String,
    child: Child,
}

impl Terminal {
    #[allow(unsafe_code)]
    fn start(home: &Path) -> Self {
        let pair = openpty(&Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        let mut command = super::command(home, "repl");
        command.env("TERM", "xterm").env("NO_COLOR", "1").env("XDG_STATE_HOME", home);
        command.stdin(pair.slave.try_clone().unwrap()).stdout(pair.slave.try_clone().unwrap()).stderr(pair.slave);
        // SAFETY: both calls are safe between fork and exec. They make the terminal the child's own, so Ctrl-C reaches it.
        unsafe {
            command.pre_exec(|| {
                nix::unistd::setsid()?;
                Ok(nix::errno::Errno::result(nix::libc::ioctl(0, nix::libc::TIOCSCTTY as _, 0)).map(drop)?)
            });
        }
        let (child, keyboard, (sender, screen)) = (command.spawn().unwrap(), File::from(pair.master), channel());
        let (mut display, mut buffer) = (keyboard.try_clone().unwrap(), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(length @ 1..) = display.read(&mut buffer) {
                _ = sender.send(buffer[..length].to_vec());
            }
        });
        let mut terminal = Self { keyboard, screen, unread: String::new(), child };
        terminal.press("", &[PROMPT]);
        terminal
    }

    /// Types, and waits until each of some texts has been shown in turn.
    fn press(&mut self, keys: &str, expected: &[&str]) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        for text in expected {
            while !self.unread.contains(text) {
                let more =
                    self.screen.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no {text:?} in {:?}", self.unread));
                self.unread += &String::from_utf8_lossy(&more);
            }
            self.unread = self.unread.split_once(text).unwrap().1.into();
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn entries_go_on_over_lines_and_names_complete() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::start(home.path());
    terminal.press("var pressure = 20\r", &["\n", PROMPT]);
    terminal.press("function twice(x) {\r", &["... "]);
    terminal.press("return x + x\r", &["\n", "... "]);
    terminal.press("}\r", &["\n", PROMPT]);
    terminal.press("twi\t(pressu\t) + 2\r", &["42\r\n", PROMPT]);
    terminal.press("toupp\t(\"ok\")\r", &["\"OK\"\r\n", PROMPT]);
}

#[test]
fn ctrl_c_stops_the_script_or_drops_the_entry() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::start(home.path());
    for _ in 0..2 {
        terminal.press("n = 6; print(n + 100); while (true) { }\r", &["106"]);
        terminal.press(CTRL_C, &["interrupted", PROMPT]);
    }
    terminal.press("if (n) {\r", &["... "]);
    terminal.press(CTRL_C, &[PROMPT]);
    terminal.press("n + 200\r", &["206\r\n", PROMPT]);
}

#[test]
fn history_lasts_from_one_session_to_the_next() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::start(home.path());
    terminal.press("300 + 21\r", &["321\r\n", PROMPT]);
    terminal.press(&format!("{UP} + 1\r"), &["322\r\n", PROMPT]);
    terminal.press(CTRL_D, &[]);
    assert!(terminal.child.wait().unwrap().success());
    Terminal::start(home.path()).press(&format!("{UP} + 1\r"), &["323\r\n"]);
}
