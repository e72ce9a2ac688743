//! `pentad disasm`

use crate::{console, host, input};
use pentad::Result;
use std::process::ExitCode;

/// Show the bytecode of a script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pentad disasm --lang sel -e 'temp > 20 && !away'")]
pub struct Arguments {
    #[command(flatten)]
    script: input::Script,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let mut engine = arguments.script.engine()?;
    let source = arguments.script.read(&engine)?;
    host::declare(&mut engine, source.language());
    console::print(engine.compile_source(&source)?.disassemble())?;
    Ok(ExitCode::SUCCESS)
}
