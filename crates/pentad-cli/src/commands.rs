//! The subcommands.

mod compile;
mod decompile;
mod disasm;
mod fmt;
mod run;
pub mod run_fscript;
mod watch;

use pentad::Result;
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Arguments),
    Watch(Box<watch::Arguments>),
    Fmt(fmt::Arguments),
    Compile(compile::Arguments),
    Decompile(decompile::Arguments),
    Disasm(disasm::Arguments),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Run(arguments) => run::run(&arguments),
            Self::Watch(arguments) => watch::run(*arguments),
            Self::Fmt(arguments) => fmt::run(&arguments),
            Self::Compile(arguments) => compile::run(&arguments),
            Self::Decompile(arguments) => decompile::run(&arguments),
            Self::Disasm(arguments) => disasm::run(&arguments),
        }
    }
}
