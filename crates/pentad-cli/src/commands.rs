//! The subcommands.

mod check;
mod compile;
mod completions;
mod decompile;
mod disasm;
mod fmt;
mod repl;
mod run;
pub mod run_fscript;
mod watch;

use pentad::Result;
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Arguments),
    Watch(Box<watch::Arguments>),
    Check(check::Arguments),
    Fmt(fmt::Arguments),
    Repl(repl::Arguments),
    Compile(compile::Arguments),
    Decompile(decompile::Arguments),
    Disasm(disasm::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// `grammar` describes the whole command line.
    pub fn run(self, grammar: fn() -> clap::Command) -> Result<ExitCode> {
        match self {
            Self::Run(arguments) => run::run(&arguments),
            Self::Watch(arguments) => watch::run(*arguments),
            Self::Check(arguments) => check::run(&arguments),
            Self::Fmt(arguments) => fmt::run(&arguments),
            Self::Repl(arguments) => repl::run(&arguments),
            Self::Compile(arguments) => compile::run(&arguments),
            Self::Decompile(arguments) => decompile::run(&arguments),
            Self::Disasm(arguments) => disasm::run(&arguments),
            Self::Completions(arguments) => completions::run(&arguments, grammar()),
        }
    }
}
