//! Sources

use crate::{
    engine::Engine,
    failure::unknown_constant,
    pointer::{Handle, In, Out, Owned},
    status::Status,
    value::Value,
};
use pentad::Result;
use std::ffi::{c_char, c_void};

/// A script's text with its language and name, before it is compiled.
pub struct Source(pub(crate) pentad::Source);

/// A language that Pentad runs.
pub type Language = i32;

/// For a file: the language that its extension names.
pub const PENTAD_BY_EXTENSION: Language = 0;
/// EveScript: rules of the form "when this, do that".
pub const PENTAD_EVE: Language = 1;
/// PySEL: one expression, with Python's values.
pub const PENTAD_SEL: Language = 2;
/// PyInterpreter: step-by-step sequences.
pub const PENTAD_PYI: Language = 3;
/// AWTK fscript as in its 2020 manual.
pub const PENTAD_FSCRIPT: Language = 4;
/// AWTK fscript today, with blocks, functions, arrays and JSON.
pub const PENTAD_FSCRIPT2: Language = 5;
/// Universal Robots' ScriptReader: templates.
pub const PENTAD_TEMPLATE: Language = 6;

pub(crate) fn read_language(language: Language) -> Result<pentad::Language> {
    Ok(match language {
        PENTAD_EVE => pentad::Language::Eve,
        PENTAD_SEL => pentad::Language::Sel,
        PENTAD_PYI => pentad::Language::Pyi,
        PENTAD_FSCRIPT => pentad::Language::Fscript,
        PENTAD_FSCRIPT2 => pentad::Language::Fscript2,
        PENTAD_TEMPLATE => pentad::Language::Template,
        _ => return Err(unknown_constant(language, "pentad_language")),
    })
}

pub(crate) fn read_file(engine: &pentad::Engine, language: Language, path: In<c_char>) -> Result<pentad::Source> {
    engine.read(path.path("path")?, (language != PENTAD_BY_EXTENSION).then(|| read_language(language)).transpose()?)
}

/// A script's text as a value for C to free.
fn text_value(text: Vec<u8>) -> Value {
    Value::owning(String::from_utf8(text).map_or_else(|cause| pentad::Value::Bytes(cause.into_bytes()), Into::into))
}

impl In<Source> {
    /// A copy, which outlives a callback that frees the source.
    pub(crate) fn snapshot(&self) -> Result<pentad::Source> {
        Ok(self.get("source")?.0.clone())
    }
}

/// The language of a name such as "eve" or "fscript2". The name is not kept.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_language_parse(name: In<c_char>, language: Out<Language>) -> Status {
    language.fill("language", || Ok(name.text("name")?.parse::<pentad::Language>()? as Language))
}

/// Copies a script's text into a source for the caller to free, which errors will call `name`. The text is UTF-8,
/// except perhaps in comments and a template's plain text.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_source_new(
    language: Language,
    name: In<c_char>,
    text: In<c_char>,
    length: usize,
    source: Out<Owned<Source>>,
) -> Status {
    source.create("source", || {
        Ok(Source(pentad::Source::new(read_language(language)?, name.text("name")?, text.bytes(length, "text")?)))
    })
}

/// Reads and decodes a file, or unpacks a compiled one, into a source for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_source_read(
    engine: In<Engine>,
    language: Language,
    path: In<c_char>,
    source: Out<Owned<Source>>,
) -> Status {
    source.create("source", || read_file(&engine.snapshot()?, language, path).map(Source))
}

/// Copies the script that the bytes of a compiled file carry into a source for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_source_unpack(
    engine: In<Engine>,
    name: In<c_char>,
    bytes: In<c_void>,
    length: usize,
    source: Out<Owned<Source>>,
) -> Status {
    source.create("source", || {
        engine.snapshot()?.unpack(name.text("name")?, bytes.cast().slice(length, "bytes")?).map(Source)
    })
}

/// Frees a source, or nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_source_free(source: Handle<Source>) {
    source.free(|_| Ok(()));
}

/// The text of a source, for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_source_text(source: In<Source>, text: Out<Value>) -> Status {
    text.fill("text", || Ok(text_value(source.get("source")?.0.text().into())))
}

/// A script in the one layout of its language: text for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_format(engine: In<Engine>, source: In<Source>, text: Out<Value>) -> Status {
    text.fill("text", || engine.snapshot()?.format(&source.snapshot()?).map(text_value))
}

/// As `pentad_format`, without the comments: text for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_strip_comments(engine: In<Engine>, source: In<Source>, text: Out<Value>) -> Status {
    text.fill("text", || engine.snapshot()?.strip_comments(&source.snapshot()?).map(text_value))
}

/// The content of a compiled file, with a template's includes packed in: bytes for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_pack(engine: In<Engine>, source: In<Source>, bytes: Out<Value>) -> Status {
    bytes.fill("bytes", || Ok(Value::owning(pentad::Value::Bytes(engine.snapshot()?.pack(&source.snapshot()?)?))))
}

/// eve rules in EveScript's compiled form, which is JSON: text for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_to_eve_json(engine: In<Engine>, source: In<Source>, json: Out<Value>) -> Status {
    json.fill("json", || Ok(Value::owning(engine.snapshot()?.to_eve_json(&source.snapshot()?)?.into())))
}
