//! `pentad decompile`

use crate::{console, input, output};
use pentad::{Error, ErrorKind, Result, Source};
use std::{
    fs,
    path::{Component, Path, PathBuf},
    process::ExitCode,
};

/// Give back the script of a compiled file, or of EveScript's JSON form
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pentad decompile rules.pbc
  pentad decompile rules.json
  pentad decompile cell.pbc -o recovered/cell.urscript")]
pub struct Arguments {
    /// The compiled file, or - for standard input
    file: PathBuf,
    /// The file to write, with a template's includes beside it [default: standard output]
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    reading: input::Reading,
}

pub fn run(Arguments { file, output: path, reading }: &Arguments) -> Result<ExitCode> {
    output::keep_apart(Some(file), path)?;
    let engine = reading.engine()?;
    let source = reading.read(&engine, file)?;
    // A code section has no text, and the printer refuses it.
    let is_carried = source.is_compiled() && !source.text().is_empty();
    let text = if is_carried { source.text().into() } else { engine.strip_comments(&source)? };
    if !is_carried && let Err(error) = engine.format(&Source::new(source.language(), "<output>", &text[..])) {
        console::warn(&error.with_help("the JSON form holds something that no script can say, so keep that file"));
    }
    if path != "-" {
        write_includes(&source, path)?;
    }
    output::write(path, &text)?;
    if let (true, count @ 1..) = (path == "-", source.includes().count()) {
        console::note(format_args!("note: `-o FOLDER/FILE` also writes the files that this includes ({count})"));
    }
    Ok(ExitCode::SUCCESS)
}

/// Writes nothing outside the main file's folder, and nothing over a file that differs.
fn write_includes(source: &Source, main: &Path) -> Result<()> {
    let (folder, mut files) = (main.parent().unwrap_or(Path::new("")), Vec::new());
    for (name, text) in source.includes() {
        let path = folder.join(name);
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
            console::warn(&Error::new(ErrorKind::Include, format!("`{name}` is outside the folder, and is left out")));
        } else if path == main || path.symlink_metadata().is_ok() && fs::read(&path).ok().as_deref() != Some(text) {
            let message = format!("the include `{name}` would replace `{}`", path.display());
            return Err(Error::new(ErrorKind::File, message).with_help("write into an empty folder"));
        } else {
            files.push((path, text));
        }
    }
    let create =
        |file: &Path| file.parent().map_or(Ok(()), fs::create_dir_all).map_err(|it| output::unwritable(file, &it));
    create(main)?;
    files.iter().try_for_each(|(path, text)| create(path).and_then(|()| output::write(path, text)))
}
