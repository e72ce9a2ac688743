//! Scripts and includes on disk. An include never leaves the folders that it is allowed.

use crate::{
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
    path::{Component, Path, PathBuf},
};

impl Engine {
    /// Lets templates include files from a folder and those below it. The folder of a template that was
    /// [read](Self::read) from a file is always allowed, and is searched first.
    pub fn include_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.edit(|declarations| declarations.include_folders.push(folder.into()))
    }

    /// Reads a script from a file, as [`read_text`](Self::read_text) does. Without a language, the extension decides.
    pub fn read(&self, path: impl AsRef<Path>, language: Option<Language>) -> Result<Source> {
        let (path, name) = (path.as_ref(), path.as_ref().to_string_lossy());
        let file = File::open(path).map_err(|cause| unreadable(&name, cause))?;
        let language = language.or_else(|| Language::from_extension(path.extension()?.to_str()?)).ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("the extension of `{name}` names no language"))
                .with_help(Language::list())
        })?;
        let text = self.read_text(&name, file)?;
        Ok(Source { is_file: true, ..Source::new(language, name, text) })
    }

    /// Looks in the main file's folder, then in that of the including file, then in the include folders.
    pub(crate) fn read_include(&self, Include { name, from, main }: Include<'_>, main_is_file: bool) -> Result<Source> {
        let own = main_is_file.then(|| folder_of(main));
        let folders = || self.0.include_folders.iter().map(PathBuf::as_path);
        let allowed: Vec<_> =
            own.into_iter().chain(folders()).filter_map(|it| Some((it, it.canonicalize().ok()?))).collect();
        let mut is_outside = false;
        for folder in own.into_iter().chain((from != main).then(|| folder_of(from))).chain(folders()) {
            let path = folder.join(name);
            // A missing file is judged by its name, so that the error does not tell what exists outside.
            let real = path
                .canonicalize()
                .unwrap_or_else(|_| resolve_dots(&folder.canonicalize().unwrap_or_default().join(name)));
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

fn resolve_dots(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir { _ = resolved.pop() } else { resolved.push(component) }
    }
    resolved
}
