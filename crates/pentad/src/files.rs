//! Scripts and includes on disk. An include never leaves the folders that it is allowed.

use crate::{
    compiled,
    decode::unreadable,
    engine::Engine,
    error::{Error, Result},
    language::Language,
    source::{Include, Source},
};
use alloc::{format, string::String, vec::Vec};
use pentad_vm::{ErrorKind, Fault};
use std::{
    fs::File,
    io::Read,
    path::{Component, Path, PathBuf},
};

/// No system takes a longer path, and data can make a name of any length.
const LONGEST_NAME: usize = 4096;

impl Engine {
    /// Lets templates include files from a folder and those below it. The folder of a template that was
    /// [read](Self::read) from a file is always allowed, and is searched first.
    pub fn include_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.edit(|declarations| declarations.include_folders.push(folder.into()))
    }

    /// Reads a script from a file, as [`read_from`](Self::read_from) does.
    pub fn read(&self, path: impl AsRef<Path>, language: Option<Language>) -> Result<Source> {
        let name = path.as_ref().to_string_lossy();
        let file = File::open(&path).map_err(|cause| unreadable(&name, cause))?;
        Ok(Source { is_file: true, ..self.read_from(&name, file, language)? })
    }

    /// Reads a script from a stream. A compiled file is known by its first bytes and [unpacked](Self::unpack).
    ///
    /// Anything else is decoded as by [`read_text`](Self::read_text). Without a language, the extension of `name`
    /// decides, and `.json` means eve's compiled form.
    pub fn read_from(&self, name: &str, mut reader: impl Read, language: Option<Language>) -> Result<Source> {
        let mut bytes = Vec::new();
        let mut read_more = |bytes: &mut Vec<u8>, count| {
            reader.by_ref().take(count).read_to_end(bytes).map_err(|cause| unreadable(name, cause))
        };
        read_more(&mut bytes, 4)?;
        let extension = Path::new(name).extension().and_then(|it| it.to_str()).unwrap_or("").to_ascii_lowercase();
        if compiled::has_magic(&bytes) || extension == "pbc" {
            read_more(&mut bytes, self.largest_compiled_file())?;
            let source = self.unpack(name, &bytes)?;
            return match language.filter(|&language| language != source.language) {
                Some(other) => Err(Error::new(
                    ErrorKind::Usage,
                    format!("`{name}` was compiled from {}, not {other}", source.language),
                )),
                None => Ok(source),
            };
        }
        let implied = if extension == "json" { Some(Language::Eve) } else { Language::from_extension(&extension) };
        let language = language.or(implied).ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("the extension of `{name}` names no language"))
                .with_help(Language::list())
        })?;
        let mut text = self.read_text(name, bytes.chain(reader))?;
        // Where lines end in CR alone, a comment would otherwise swallow the rest of the script.
        if language != Language::Template && !text.contains(&b'\n') {
            text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        Ok(Source::new(language, name, text))
    }

    /// Looks in the main file's folder, then in that of the including file, then in the include folders.
    pub(crate) fn read_include(&self, Include { name, from, main }: Include<'_>, main_is_file: bool) -> Result<Source> {
        if name.len() > LONGEST_NAME {
            return Err(Error::new(ErrorKind::Include, "the name of this include is too long for a file"));
        }
        let own = main_is_file.then(|| folder_of(main));
        let folders = || self.0.include_folders.iter().map(PathBuf::as_path);
        let allowed: Vec<_> =
            own.into_iter().chain(folders()).filter_map(|it| Some((it, it.canonicalize().ok()?))).collect();
        let mut is_outside = false;
        for folder in own.into_iter().chain((from != main).then(|| folder_of(from))).chain(folders()) {
            let path = folder.join(name);
            // A missing file is judged by its name, so that the error does not tell what exists outside.
            let real = resolve(&path);
            match allowed.iter().find_map(|(shown, root)| Some(shown.join(real.strip_prefix(root).ok()?))) {
                None => is_outside = true,
                Some(shown) if path.is_file() => {
                    let shown: String = shown.strip_prefix(".").unwrap_or(&shown).to_string_lossy().into();
                    let file = File::open(&real).map_err(|cause| unreadable(&shown, cause));
                    let text = file.and_then(|file| self.read_text(&shown, file)).map_err(as_include_error)?;
                    return Ok(Source::new(Language::Template, shown, text));
                }
                Some(_) => {}
            }
        }
        Err(Error(if is_outside || allowed.is_empty() {
            Fault::about(ErrorKind::Include, "no allowed folder holds the include", name.as_bytes())
                .with_help("move it into the main file's folder, or allow its folder with `--include-dir`")
        } else {
            Fault::about(ErrorKind::Include, "cannot find the include", name.as_bytes())
        }))
    }
}

fn as_include_error(mut error: Error) -> Error {
    if error.kind() == ErrorKind::File {
        error.0.kind = ErrorKind::Include;
    }
    error
}

fn folder_of(file: &str) -> &Path {
    Path::new(file).parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a path leads, following links for as far as it exists.
fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let (mut resolved, mut exists) = (Path::new(".").canonicalize().unwrap_or_default(), true);
        for component in path.components() {
            if component == Component::ParentDir {
                _ = resolved.pop()
            } else {
                resolved.push(component)
            }
            exists = exists && resolved.canonicalize().map(|real| resolved = real).is_ok();
        }
        resolved
    })
}
