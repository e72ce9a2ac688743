//! The languages, by name and by file extension.

use crate::error::{Error, Result};
use alloc::{string::String, vec::Vec};
use pentad_vm::ErrorKind;

/// A language that Pentad runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// EveScript: rules of the form "when this, do that".
    Eve = 1,
    /// PySEL: one expression, with Python's values.
    Sel = 2,
    /// PyInterpreter: step-by-step sequences.
    Pyi = 3,
    /// AWTK fscript as in its 2020 manual: tiny scripts for tiny devices.
    Fscript = 4,
    /// AWTK fscript today, with blocks, functions, arrays and JSON.
    Fscript2 = 5,
    /// Universal Robots' ScriptReader: templates that generate scripts from data.
    Template = 6,
}

impl Language {
    /// Every language, whether or not this build has its feature.
    pub const ALL: &[Self] = &[Self::Eve, Self::Sel, Self::Fscript, Self::Fscript2, Self::Pyi, Self::Template];

    /// The name that `--lang` and [`str::parse`] take.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Eve => "eve",
            Self::Sel => "sel",
            Self::Pyi => "pyi",
            Self::Fscript => "fscript",
            Self::Fscript2 => "fscript2",
            Self::Template => "template",
        }
    }

    /// The extensions of its files, without the dot.
    pub const fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Eve => &["es"],
            Self::Sel => &["sel"],
            Self::Pyi => &["pyi", "scr"],
            Self::Fscript => &["fscript"],
            Self::Fscript2 => &["fs"],
            Self::Template => &["urscript", "script"],
        }
    }

    /// The language of files with this extension, in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let has_it = |language: &Self| language.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension));
        Self::ALL.iter().copied().find(has_it)
    }

    /// The language of a library, whose id is its discriminant.
    pub(crate) fn from_id(id: u8) -> Self {
        Self::ALL.iter().copied().find(|&language| language as u8 == id).unwrap_or(Self::Eve)
    }

    /// Every name with its extensions, for a message.
    pub(crate) fn list() -> String {
        let describe = |language: &Self| [language.name(), " (.", &language.extensions().join(", ."), ")"].concat();
        ["the languages are ", &Self::ALL.iter().map(describe).collect::<Vec<_>>().join(", ")].concat()
    }
}

impl core::str::FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown =
            || pentad_vm::Fault::about(ErrorKind::Usage, "unknown language", name.as_bytes()).with_help(Self::list());
        Self::ALL
            .iter()
            .copied()
            .find(|language| language.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error(unknown()))
    }
}

impl core::fmt::Display for Language {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.pad(self.name())
    }
}
