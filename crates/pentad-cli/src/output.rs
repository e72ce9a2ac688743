//! Files that a subcommand writes.

use crate::console;
use pentad::{Error, ErrorKind, Result};
use std::{fs, io::Write, path::Path};

/// Writes a file, or for `-` standard output. A plain file is replaced in one step, so a failure loses nothing and
/// whoever watches it never sees half.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if path == "-" {
        return console::print(bytes);
    }
    let real = path.canonicalize().unwrap_or_else(|_| path.into());
    let written = match fs::metadata(&real) {
        Ok(old) if !old.is_file() || old.permissions().readonly() => fs::write(&real, bytes),
        old => replace(&real, bytes, old.ok().map(|old| old.permissions())),
    };
    written.map_err(|cause| unwritable(path, &cause))
}

pub fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    Error::new(ErrorKind::File, format!("cannot write `{}`: {cause}", path.display()))
}

fn replace(path: &Path, bytes: &[u8], permissions: Option<fs::Permissions>) -> std::io::Result<()> {
    let temporary = path.with_file_name(format!(".pentad-{}.tmp", std::process::id()));
    let mut file = fs::File::create_new(&temporary)?;
    let written = file.write_all(bytes).and_then(|()| permissions.map_or(Ok(()), |it| file.set_permissions(it)));
    // Otherwise a power cut could leave the new name on an empty file.
    let written = written.and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| _ = fs::remove_file(&temporary))
}

/// Refuses an output that is the input, which would be lost.
pub fn keep_apart(input: Option<&Path>, output: &Path) -> Result<()> {
    match (input.map(Path::canonicalize), output.canonicalize()) {
        (Some(Ok(input)), Ok(real)) if input == real => {
            Err(Error::new(ErrorKind::Usage, format!("`{}` is the input, and would be lost", output.display()))
                .with_help("name another file with `-o`"))
        }
        _ => Ok(()),
    }
}
