//! `pentad fmt`

use crate::{console, input::Reading, output, scripts::Scripts};
use pentad::{Engine, Error, ErrorKind, Result};
use std::{path::Path, process::ExitCode};

/// Put scripts in the one layout of their language
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pentad fmt rules.es
  pentad fmt --write scripts/
  pentad fmt --check scripts/")]
pub struct Arguments {
    /// Replace the files instead of printing, keeping their encoding and line ends
    #[arg(long, conflicts_with_all = ["check", "source", "strip_comments"])]
    write: bool,
    /// Change nothing, list the files that would change, and exit with 1 if there are any
    #[arg(long, conflicts_with_all = ["source", "strip_comments"])]
    check: bool,
    /// Leave out the comments
    #[arg(long)]
    strip_comments: bool,
    #[command(flatten)]
    scripts: Scripts,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (engine, paths) = (arguments.scripts.engine()?, &arguments.scripts.paths);
    if arguments.write && paths.iter().any(|path| path == "-") {
        return Err(Error::new(ErrorKind::Usage, "standard input cannot be replaced").with_help("leave out `--write`"));
    }
    if arguments.write || arguments.check {
        let mut status = ExitCode::SUCCESS;
        for file in arguments.scripts.files() {
            match file.and_then(|file| update(&engine, &file, arguments)) {
                Ok(true) => {}
                Ok(false) => status = ExitCode::FAILURE,
                Err(error) => status = console::report(error),
            }
        }
        return Ok(status);
    }
    if paths.len() > 1 || paths.iter().any(|path| path.is_dir()) {
        return Err(Error::new(ErrorKind::Usage, "only one script can be printed")
            .with_help("add `--write` to replace the files, or `--check` to list those that would change"));
    }
    for source in arguments.scripts.read(&engine) {
        let format = if arguments.strip_comments { Engine::strip_comments } else { Engine::format };
        console::print(format(&engine, &source?)?)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Replaces or lists a file if its layout would change, and says whether it is in the layout now.
fn update(engine: &Engine, path: &Path, arguments: &Arguments) -> Result<bool> {
    let reading = &arguments.scripts.reading;
    let (name, content) = Reading::read_bytes(engine, path)?;
    let formatted =
        engine.format_file(&name, &content, reading.lang).map_err(|it| reading.ask_for_language(it, path))?;
    match formatted == content {
        true => Ok(true),
        false if arguments.write => output::write(path, &formatted).map(|()| true),
        false => console::print(format!("{name}\n")).map(|()| false),
    }
}
