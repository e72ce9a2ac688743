//! The arguments that say which script to read, and how.

use crate::quantity;
use pentad::{Engine, Error, ErrorKind, Language, Limit, Result, Source};
use std::{
    fs::File,
    io::{Read, stdin},
    path::{Path, PathBuf},
};

/// What errors call standard input.
const STDIN: &str = "<stdin>";

/// One script: a file, standard input or text on the command line.
#[derive(clap::Args)]
pub struct Script {
    /// The script, or - for standard input
    #[arg(required_unless_present = "source")]
    pub file: Option<PathBuf>,
    /// The script's text, in place of a file; sel unless --lang says otherwise
    #[arg(short = 'e', value_name = "SOURCE", conflicts_with = "file", allow_hyphen_values = true)]
    pub source: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

/// How scripts are read, and the limits on them.
#[derive(clap::Args)]
pub struct Reading {
    /// eve, sel, fscript, fscript2, pyi or template [default: by the file's extension]
    #[arg(long, value_name = "L", value_parser = language)]
    pub lang: Option<Language>,
    /// The encoding of files that are not UTF-8, such as gbk, windows-1252 or shift_jis
    #[arg(long, value_name = "E")]
    encoding: Option<String>,
    /// A further folder that templates may include from
    #[arg(long, value_name = "DIR")]
    include_dir: Vec<PathBuf>,
    /// Steps in one run [default: no limit]
    #[arg(long, value_name = "N", value_parser = quantity::count, help_heading = "Limits")]
    max_steps: Option<u64>,
    /// Memory that a script may hold [default: 256MiB]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Source, includes counted each time they are used [default: 16MiB]
    #[arg(long, value_name = "SIZE", value_parser = quantity::size, help_heading = "Limits")]
    max_source: Option<u64>,
    /// Nesting of syntax and of data, at most 1024 [default: 256]
    #[arg(long, value_name = "N", value_parser = quantity::count, help_heading = "Limits")]
    max_nesting: Option<u64>,
    /// Depth of includes [default: 32]
    #[arg(long, value_name = "N", value_parser = quantity::count, help_heading = "Limits")]
    max_includes: Option<u64>,
    /// Depth of calls, gosub and eval [default: 10000]
    #[arg(long, value_name = "N", value_parser = quantity::count, help_heading = "Limits")]
    max_calls: Option<u64>,
    /// Bits in one integer [default: 65536]
    #[arg(long, value_name = "N", value_parser = quantity::count, help_heading = "Limits")]
    max_integer_bits: Option<u64>,
}

fn language(name: &str) -> Result<Language, String> {
    name.parse().map_err(|error: Error| error.help().unwrap_or(error.message()).into())
}

impl Reading {
    /// An engine with these settings and no declarations.
    pub fn engine(&self) -> Result<Engine> {
        let mut engine = Engine::new();
        let limits = [
            (Limit::Steps, self.max_steps.or(Some(u64::MAX))),
            (Limit::Memory, self.max_memory),
            (Limit::Source, self.max_source),
            (Limit::Nesting, self.max_nesting),
            (Limit::Includes, self.max_includes),
            (Limit::Calls, self.max_calls),
            (Limit::IntegerBits, self.max_integer_bits),
        ];
        for (limit, value) in limits.into_iter().filter_map(|(limit, value)| Some((limit, value?))) {
            engine.set_limit(limit, value);
        }
        if let Some(label) = &self.encoding {
            engine.encoding(label)?;
        }
        for folder in &self.include_dir {
            if !folder.is_dir() {
                return Err(Error::new(
                    ErrorKind::File,
                    format!("`--include-dir {}` is not a folder", folder.display()),
                ));
            }
            engine.include_folder(folder);
        }
        Ok(engine)
    }

    /// As [`engine`](Self::engine). A script that `has_no_file` may include from the working folder.
    pub fn engine_for(&self, has_no_file: bool) -> Result<Engine> {
        let mut engine = self.engine()?;
        if has_no_file {
            engine.include_folder(".");
        }
        Ok(engine)
    }

    /// Reads a file, or for `-` standard input.
    pub fn read(&self, engine: &Engine, path: &Path) -> Result<Source> {
        let source =
            if path == "-" { engine.read_from(STDIN, stdin().lock(), self.lang) } else { engine.read(path, self.lang) };
        source.map_err(|error| self.ask_for_language(error, path))
    }

    /// The name and the undecoded content of a file, or for `-` of standard input, to just beyond the source limit.
    pub fn read_bytes(engine: &Engine, path: &Path) -> Result<(String, Vec<u8>)> {
        let (most, mut content) = (engine.limit(Limit::Source).saturating_add(1), Vec::new());
        let (name, outcome) = if path == "-" {
            (STDIN.into(), stdin().lock().take(most).read_to_end(&mut content))
        } else {
            (path.to_string_lossy(), File::open(path).and_then(|file| file.take(most).read_to_end(&mut content)))
        };
        outcome.map(|_| (name.into(), content)).map_err(|cause| unreadable(path, &cause))
    }

    /// Adds `--lang` to the error for a script whose language is not known.
    pub fn ask_for_language(&self, error: Error, path: &Path) -> Error {
        match (error.kind(), self.lang, error.help()) {
            (ErrorKind::Usage, None, _) if path == "-" => error
                .with_message("standard input has no extension to tell its language by")
                .with_help("name one, as in `--lang fscript2`"),
            (ErrorKind::Usage, None, Some(list)) => {
                let help = format!("name one with `--lang`; {list}");
                error.with_help(help)
            }
            _ => error,
        }
    }

    /// The script that was given with `-e`.
    pub fn inline(&self, text: &str) -> Source {
        Source::new(self.lang.unwrap_or(Language::Sel), "<source>", text)
    }
}

impl Script {
    /// An engine for the script.
    pub fn engine(&self) -> Result<Engine> {
        self.reading.engine_for(self.file.as_ref().is_none_or(|file| file == "-"))
    }

    pub fn read(&self, engine: &Engine) -> Result<Source> {
        let inline = || Ok(self.reading.inline(self.source.as_deref().unwrap_or("")));
        self.file.as_ref().map_or_else(inline, |file| self.reading.read(engine, file))
    }
}

pub fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    Error::new(ErrorKind::File, format!("cannot read `{}`: {cause}", path.display()))
}
