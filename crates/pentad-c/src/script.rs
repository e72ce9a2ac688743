//! Compiling

use crate::{
    engine::Engine,
    pointer::{Handle, In, Out, Owned},
    source::{Language, Source, read_file, read_language},
    status::Status,
    value::Value,
};
use std::ffi::{c_char, c_void};

/// A compiled script. It never changes, and any number of contexts and threads can run it at once.
pub struct Script(pentad::Script);

impl In<Script> {
    /// A copy, which outlives a callback that frees the script.
    #[inline]
    pub(crate) fn snapshot(&self) -> pentad::Result<pentad::Script> {
        Ok(self.get("script")?.0.clone())
    }
}

/// Compiles a C string of UTF-8, which is copied, into a script for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_compile(
    engine: In<Engine>,
    language: Language,
    text: In<c_char>,
    script: Out<Owned<Script>>,
) -> Status {
    script.create("script", || engine.snapshot()?.compile(read_language(language)?, text.text("text")?).map(Script))
}

/// Compiles a file, or loads a compiled one, into a script for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_compile_file(
    engine: In<Engine>,
    language: Language,
    path: In<c_char>,
    script: Out<Owned<Script>>,
) -> Status {
    script.create("script", || {
        let engine = engine.snapshot()?;
        engine.compile_source(&read_file(&engine, language, path)?).map(Script)
    })
}

/// Compiles a source, which stays the caller's, into a script for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_compile_source(engine: In<Engine>, source: In<Source>, script: Out<Owned<Script>>) -> Status {
    script.create("script", || engine.snapshot()?.compile_source(&source.snapshot()?).map(Script))
}

/// Verifies and copies the bytes of a compiled file or a code section, into a script for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_load(
    engine: In<Engine>,
    bytes: In<c_void>,
    length: usize,
    script: Out<Owned<Script>>,
) -> Status {
    script.create("script", || engine.snapshot()?.load(bytes.cast().slice(length, "bytes")?).map(Script))
}

/// Frees a script, or nothing for null. A run that has begun goes on.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_script_free(script: Handle<Script>) {
    script.free(|_| Ok(()));
}

/// The language that a script was written in.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_script_language(script: In<Script>, language: Out<Language>) -> Status {
    language.fill("language", || Ok(script.get("script")?.0.language() as Language))
}

/// A script's code alone, which is all that a device needs: bytes for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_script_code_section(script: In<Script>, bytes: Out<Value>) -> Status {
    bytes.fill("bytes", || Ok(Value::owning(pentad::Value::Bytes(script.get("script")?.0.code_section()))))
}

/// A script's bytecode for a person to read: text for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_script_disassemble(script: In<Script>, text: Out<Value>) -> Status {
    text.fill("text", || Ok(Value::owning(script.get("script")?.0.disassemble().into())))
}
