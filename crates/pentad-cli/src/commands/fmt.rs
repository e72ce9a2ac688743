//! `pentad fmt`

use crate::{console, input};
use pentad::Result;
use std::process::ExitCode;

/// Print a script in the one layout of its language
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pentad fmt --strip-comments rules.es")]
pub struct Arguments {
    /// Leave out the comments
    #[arg(long)]
    strip_comments: bool,
    #[command(flatten)]
    script: input::Script,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let engine = arguments.script.engine()?;
    let source = arguments.script.read(&engine)?;
    console::print(if arguments.strip_comments { engine.strip_comments(&source) } else { engine.format(&source) }?)?;
    Ok(ExitCode::SUCCESS)
}
