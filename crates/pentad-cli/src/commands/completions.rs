//! `pentad completions`

use crate::console;
use clap_complete::Shell;
use pentad::Result;
use std::process::ExitCode;

/// Print the script that lets a shell complete pentad's arguments
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(pentad completions bash)
  pentad completions fish > ~/.config/fish/completions/pentad.fish")]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut command: clap::Command) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "pentad", &mut script);
    console::print(script).map(|()| ExitCode::SUCCESS)
}
