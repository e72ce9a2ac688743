//! `pentad compile`

use crate::{
    console, host, input, output,
    variables::{Variables, set_all},
};
use pentad::{Error, ErrorKind, Result};
use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

/// Compile a script to a file that loads without its source
#[derive(clap::Args)]
#[command(after_help = "\
--vars and --set settle the includes of a template that are named by data.

Examples:
  pentad compile rules.es -o rules.pbc
  pentad compile rules.es --emit code -o rules.bin
  pentad compile rules.es --emit eve-json")]
pub struct Arguments {
    /// The file to write, or - for standard output [default: the script's name with .pbc; standard output for eve-json]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_name = "FORM", default_value = "pbc")]
    emit: Form,
    #[command(flatten)]
    variables: Variables,
    #[command(flatten)]
    script: input::Script,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Form {
    /// A compiled file: the code, and the script without its comments
    Pbc,
    /// Only the code section, for a device
    Code,
    /// EveScript's compiled form
    EveJson,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let path = destination(arguments)?;
    output::keep_apart(arguments.script.file.as_deref(), &path)?;
    let mut engine = arguments.script.engine()?;
    let source = arguments.script.read(&engine)?;
    host::declare(&mut engine, source.language());
    engine.on_warning(|warning| console::warn(&warning));
    let mut context = engine.context();
    set_all(&mut context, &arguments.variables.read(&engine)?)?;
    let bytes = match arguments.emit {
        Form::Pbc => context.pack(&source)?,
        Form::Code => engine.load(&context.pack(&source)?)?.code_section(),
        Form::EveJson => (engine.to_eve_json(&source)? + "\n").into(),
    };
    output::write(&path, &bytes).map(|()| ExitCode::SUCCESS)
}

fn destination(Arguments { output, emit, script, .. }: &Arguments) -> Result<PathBuf> {
    match (output, emit, script.file.as_deref().filter(|&file| file != Path::new("-"))) {
        (Some(path), ..) => Ok(path.clone()),
        (None, Form::EveJson, _) => Ok("-".into()),
        (None, Form::Pbc, Some(file)) => Ok(file.with_extension("pbc")),
        _ => Err(Error::new(ErrorKind::Usage, "there is no name for the output").with_help("give one with `-o`")),
    }
}
