//! Under the name `runFScript`, the program takes the arguments of AWTK's tool of that name.

use pentad::{Error, ErrorKind, Language, Result};
use std::{ffi::OsString, path::Path};

/// The arguments of `pentad` that mean the same as these, the program's name first.
pub fn translate(arguments: Vec<OsString>) -> Result<Vec<OsString>> {
    let program = arguments.first().and_then(|program| Path::new(program).file_stem());
    if !program.is_some_and(|name| name.eq_ignore_ascii_case("runFScript")) {
        return Ok(arguments);
    }
    let (Some(code), times, None) =
        (arguments.get(1).and_then(|code| code.to_str()), arguments.get(2), arguments.get(3))
    else {
        return Err(Error::new(ErrorKind::Usage, "usage: runFScript 'CODE' [TIMES], or runFScript @FILE [TIMES]"));
    };
    let mut translated: Vec<OsString> = vec!["pentad".into(), "run".into()];
    translated.extend(times.into_iter().flat_map(|times| ["--repeat".into(), times.clone()]));
    let script = match code.strip_prefix('@') {
        Some(file) if has_language(file) => vec!["--", file],
        Some(file) => vec!["--lang", "fscript", "--", file],
        None => vec!["--lang", "fscript", "-e", code],
    };
    translated.extend(script.into_iter().map(OsString::from));
    Ok(translated)
}

fn has_language(file: &str) -> bool {
    Path::new(file).extension().and_then(|extension| Language::from_extension(extension.to_str()?)).is_some()
}
