//! The `pentad` command. Each subcommand is one file under `commands/`.

#![forbid(unsafe_code)]

mod commands;
mod console;
mod host;
mod input;
mod output;
mod scripts;
mod variables;

use clap::{CommandFactory, Parser};
use pentad::internal::quantity;
use std::process::ExitCode;

/// Runs five little languages on one small, fast, sandboxed engine.
#[derive(Parser)]
#[command(
    name = "pentad",
    version,
    after_help = "\
Example:
  pentad run --lang sel -e 'temp > 20' --set temp=23.5

Languages: eve (.es), sel (.sel), fscript (.fscript), fscript2 (.fs), pyi (.pyi, .scr), template (.urscript, .script)
Exit status: 0 done; 1 the script or its data is wrong; 2 wrong usage; 3 a limit was reached"
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let arguments = commands::run_fscript::translate(std::env::args_os().collect());
    console::finish(arguments.and_then(|arguments| Arguments::parse_from(arguments).command.run(Arguments::command)))
}
