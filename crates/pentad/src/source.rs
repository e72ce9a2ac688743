//! A script's text before it is compiled.

use crate::{compiled::Contents, language::Language};
use alloc::{string::String, sync::Arc, vec::Vec};

/// A script's text with its language and name. [`Engine::read`](crate::Engine::read) makes one from a file.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) language: Language,
    pub(crate) file: Arc<pentad_vm::Source>,
    /// Whether the name is the path of a file, beside which includes may be read.
    pub(crate) is_file: bool,
    pub(crate) switches: Switches,
    /// The compiled file that it came from.
    pub(crate) packed: Option<Arc<Contents>>,
}

/// Ways to compile that only Pentad's own tools use; see `pentad_compiler::Options`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Switches {
    pub unoptimized: bool,
    pub general_only: bool,
    pub keeps_locals: bool,
    pub host_operators: bool,
    pub line_hooks: bool,
}

impl Source {
    /// A script that errors will call `name`. The text is UTF-8, except perhaps in comments and a template's text.
    pub fn new(language: Language, name: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        let file = Arc::new(pentad_vm::Source { name: name.into(), text: text.into() });
        Self { language, file, is_file: false, switches: Switches::default(), packed: None }
    }

    /// Its language.
    pub fn language(&self) -> Language {
        self.language
    }

    /// What errors call it.
    pub fn name(&self) -> &str {
        &self.file.name
    }

    /// Its text.
    pub fn text(&self) -> &[u8] {
        &self.file.text
    }

    /// Whether it came out of a compiled file, so that its text is not that file's content.
    pub fn is_compiled(&self) -> bool {
        self.packed.is_some()
    }

    /// The name and text of each include that was packed with it. Names are relative to the template's folder.
    pub fn includes(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let files = self.packed.iter().flat_map(|packed| packed.bundle.files.iter().skip(1));
        files.map(|file| (&*file.name, &*file.text))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_switches(self, switches: Switches) -> Self {
        Self { switches, ..self }
    }

    pub(crate) fn origin(&self) -> Origin {
        Origin { name: self.file.name.clone(), is_file: self.is_file, packed: self.packed.clone() }
    }
}

/// The main file of a template, for finding its includes.
#[derive(Debug, Default)]
pub(crate) struct Origin {
    pub name: String,
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    pub is_file: bool,
    /// The compiled file that holds them all.
    pub packed: Option<Arc<Contents>>,
}

/// An include that a template asks for; see [`Engine::on_include`](crate::Engine::on_include).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Include<'a> {
    /// The name as the template gives it.
    pub name: &'a str,
    /// The name of the file that holds the directive.
    pub from: &'a str,
    /// The name of the main template.
    pub main: &'a str,
}

/// Finds the file for an include.
pub(crate) type Loader = dyn Fn(Include<'_>) -> crate::error::Result<Source> + Send + Sync;
