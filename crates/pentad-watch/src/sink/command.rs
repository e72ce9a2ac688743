//! An action that starts a program. No shell is involved, so a value is never more than its one argument.

use super::{deadline::Deadline, template::Template};
use crate::{
    action::{Action, plain_text},
    config::{Config, PASSWORD_VARIABLE},
    report::problem,
};
use pentad::{Error, Result};
use std::{
    path::{Path, PathBuf},
    process::{self, Child, Stdio},
    time::Duration,
};

pub struct Command {
    program: PathBuf,
    arguments: Vec<Template>,
    folder: PathBuf,
    /// The variables of the environment that hold secrets.
    hidden: Vec<String>,
}

impl Command {
    pub fn new(words: &[String], config: &Config) -> Result<Self> {
        let (program, arguments) = words.split_first().ok_or_else(|| problem("the command names no program"))?;
        if Template::parse(program)?.has_places() {
            return Err(problem("an event must not choose the program, so its name can have no places"));
        }
        let folder = std::path::absolute(Path::new(".").join(&config.folder)).map_err(Error::host)?;
        Ok(Self {
            program: if program.contains('/') { folder.join(program) } else { program.into() },
            arguments: arguments.iter().map(|argument| Template::parse(argument)).collect::<Result<_>>()?,
            folder,
            hidden: config.mqtt.password_env.iter().cloned().chain([PASSWORD_VARIABLE.into()]).collect(),
        })
    }

    pub fn run(&self, action: &Action, deadline: &Deadline) -> Result<()> {
        let mut command = process::Command::new(&self.program);
        for argument in &self.arguments {
            command.arg(argument.text(action)?);
        }
        if !self.arguments.iter().any(Template::has_places) {
            command.args(action.arguments.iter().map(plain_text));
        }
        // Standard output is for the actions' lines alone.
        command.current_dir(&self.folder).stdin(Stdio::null()).stdout(std::io::stderr());
        self.hidden.iter().for_each(|name| _ = command.env_remove(name));
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let name = self.program.display();
        let mut child = command.spawn().map_err(|cause| problem(format!("cannot start `{name}`: {cause}")))?;
        let mut pause = Duration::from_micros(500);
        loop {
            match child.try_wait().map_err(Error::host)? {
                Some(status) if status.success() => return Ok(()),
                Some(status) => return Err(problem(format!("`{name}` ended with {status}"))),
                None => deadline.sleep(pause).inspect_err(|_| kill(&mut child))?,
            }
            pause = Deadline::PULSE.min(pause * 3 / 2);
        }
    }
}

/// Ends a program together with those that it started.
fn kill(child: &mut Child) {
    #[cfg(unix)]
    let _ = nix::sys::signal::killpg(nix::unistd::Pid::from_raw(child.id() as i32), nix::sys::signal::SIGKILL);
    _ = child.kill();
    _ = child.wait();
}
