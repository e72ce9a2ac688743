//! The arguments that name any number of scripts: files, and folders to look through.

use crate::input::{Reading, unreadable};
use pentad::{Engine, Error, ErrorKind, Language, Result, Source};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// Files and folders, standard input or text on the command line.
#[derive(clap::Args)]
pub struct Scripts {
    /// Scripts, folders of them, or - for standard input
    #[arg(required_unless_present = "source", value_name = "FILE|FOLDER")]
    pub paths: Vec<PathBuf>,
    /// The script's text, in place of a file; sel unless --lang says otherwise
    #[arg(short = 'e', value_name = "SOURCE", conflicts_with = "paths", allow_hyphen_values = true)]
    pub source: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Scripts {
    /// An engine for the scripts. One that is not a file may include from the working folder.
    pub fn engine(&self) -> Result<Engine> {
        self.reading.engine_for(self.paths.iter().all(|path| path == "-"))
    }

    /// Each file that is named or that a named folder holds, or the reason why a folder gives none.
    pub fn files(&self) -> Vec<Result<PathBuf>> {
        let mut files = Vec::new();
        for path in &self.paths {
            let count = files.len();
            if path.is_dir() {
                self.search(path, &mut files)
            } else {
                files.push(Ok(path.clone()))
            }
            if files.len() == count {
                let error = Error::new(ErrorKind::File, format!("there are no scripts in `{}`", path.display()));
                files.push(Err(error.with_help("a script is known by its extension; `pentad --help` lists them")));
            }
        }
        files
    }

    /// Reads each script in turn.
    pub fn read<'a>(&'a self, engine: &'a Engine) -> impl Iterator<Item = Result<Source>> + 'a {
        let inline = self.source.iter().map(|text| Ok(self.reading.inline(text)));
        inline.chain(self.files().into_iter().map(|file| self.reading.read(engine, &file?)))
    }

    /// Finds the scripts below a folder, in order of name. Hidden entries and links to folders are passed over.
    fn search(&self, folder: &Path, files: &mut Vec<Result<PathBuf>>) {
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(cause) => return files.push(Err(unreadable(folder, &cause))),
        };
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            let path = entry.path();
            let language = path.extension().and_then(|extension| Language::from_extension(extension.to_str()?));
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.search(&path, files);
            } else if language.is_some()
                && self.reading.lang.is_none_or(|only| Some(only) == language)
                && path.is_file()
            {
                files.push(Ok(path));
            }
        }
    }
}
