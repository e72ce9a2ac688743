//! Compiled files: a code section, which is all that a device needs, and the script for everyone else.
//!
//! `docs/compiled-files.md` gives the layout.

mod bundle;
pub(crate) mod envelope;
mod fields;
#[cfg(all(feature = "compiler", feature = "template"))]
mod gather;
#[cfg(feature = "compiler")]
mod pack;
mod positions;

use crate::{
    engine::Engine,
    error::{Error, Result},
    language::Language,
    script::Script,
};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use bundle::Bundle;
use envelope::{CODE, Envelope, FORMAT_VERSION};
use fields::Reader;
use pentad_vm::{self as vm, ErrorKind, Fault, Limit, Program, bytecode};

/// More than the code, positions and text that one byte of source can become.
const BYTES_PER_SOURCE_BYTE: u64 = 64;

/// What a compiled file, or a code section by itself, holds.
#[derive(Debug)]
#[cfg_attr(not(feature = "compiler"), expect(dead_code))]
pub(crate) struct Contents {
    pub language: Language,
    /// None if the code is of another bytecode version.
    pub program: Option<Arc<Program>>,
    /// Empty for a code section.
    pub bundle: Bundle,
}

/// Whether bytes start as a compiled file or a code section does, and as no script can.
#[cfg(all(feature = "std", feature = "compiler"))]
pub(crate) fn has_magic(bytes: &[u8]) -> bool {
    bytes.starts_with(&envelope::FILE) || bytes.starts_with(&CODE)
}

fn damaged() -> Fault {
    Fault::new(ErrorKind::Format, "the compiled file is damaged")
}

impl Contents {
    /// Errors and positions call the script `name`.
    fn read(name: &str, bytes: &[u8]) -> vm::Result<Self> {
        let (outer, rest) = Envelope::open(bytes)?;
        if !rest.is_empty() {
            return Err(Fault::new(ErrorKind::Format, "other data follows the end of the compiled file"));
        }
        if outer.magic == CODE {
            let program = Program::load(outer.image()?.to_vec().into(), pentad_stdlib::library, None)?;
            let language = Language::from_id(program.library().id);
            return Ok(Self { language, program: Some(Arc::new(program)), bundle: Bundle::default() });
        }
        let (code, rest) = outer.code_section()?;
        let mut reader = Reader(rest);
        let id = reader.number().ok_or_else(damaged)?;
        let language = Language::ALL.iter().copied().find(|&language| language as u32 == id);
        let language =
            language.ok_or_else(|| Fault::new(ErrorKind::Format, "this release lacks the script's language"))?;
        let bundle = Bundle::read(&mut reader, name).ok_or_else(damaged)?;
        let Ok(image) = code.image() else { return Ok(Self { language, program: None, bundle }) };
        let positions =
            positions::read(&mut reader, &bundle.files).filter(|_| reader.0.is_empty()).ok_or_else(damaged)?;
        let program = Program::load(image.to_vec().into(), pentad_stdlib::library, Some(positions.into()))?;
        if program.library().id != language as u8 {
            return Err(damaged());
        }
        Ok(Self { language, program: Some(Arc::new(program)), bundle })
    }

    /// Fails for a code section, which has no text to work on.
    #[cfg(feature = "compiler")]
    pub fn require_script(&self) -> Result<()> {
        if self.bundle.files.is_empty() {
            return Err(Error::new(ErrorKind::Format, "a code section does not carry its script")
                .with_help("use the source, or the whole compiled file"));
        }
        Ok(())
    }
}

impl Engine {
    /// Loads a compiled file or a code section, after checking its checksums and verifying its code.
    ///
    /// A whole file from a release with other bytecode is compiled again from the script that it carries.
    pub fn load(&self, bytes: &[u8]) -> Result<Script> {
        #[cfg(feature = "compiler")]
        return self.compile_source(&self.unpack("script", bytes)?);
        #[cfg(not(feature = "compiler"))]
        self.open("script", bytes)?.program.map(Script::new).ok_or_else(|| Error(envelope::other_bytecode()))
    }

    /// Opens a compiled file and gives the script that it carries, which errors will call `name`. Compiling that takes
    /// the file's code, and its [includes](crate::Source::includes) instead of any others.
    #[cfg(feature = "compiler")]
    pub fn unpack(&self, name: &str, bytes: &[u8]) -> Result<crate::Source> {
        let contents = self.open(name, bytes)?;
        let mut source = crate::Source::new(contents.language, name, "");
        source.file = contents.bundle.files.first().cloned().unwrap_or(source.file);
        Ok(crate::Source { packed: Some(Arc::new(contents)), ..source })
    }

    pub(crate) fn largest_compiled_file(&self) -> u64 {
        (self.limit(Limit::Source) + 16) * BYTES_PER_SOURCE_BYTE
    }

    fn open(&self, name: &str, bytes: &[u8]) -> Result<Contents> {
        let is_too_large = bytes.len() as u64 > self.largest_compiled_file();
        let contents = if is_too_large { Err(Fault::limit(Limit::Source)) } else { Contents::read(name, bytes) };
        contents.map_err(|mut fault| {
            fault.message = ["cannot load `", name, "`: ", &fault.message].concat();
            Error(fault)
        })
    }
}

impl Script {
    /// Its code alone, with a checksum: all that a [device](crate::device) needs. [`Engine::load`] takes it too.
    ///
    /// Unlike a whole compiled file, it runs only on releases with the same bytecode.
    pub fn code_section(&self) -> Vec<u8> {
        envelope::seal(CODE, bytecode::VERSION, self.program.image())
    }
}

/// Verifies the bare image inside a code section, with no checksum in the way of a fuzzer.
pub fn load_image(image: &[u8]) -> Result<Script> {
    Program::load(image.to_vec().into(), pentad_stdlib::library, None).map(|it| Script::new(it.into())).map_err(Error)
}

/// The versions of this release, then every instruction, operator and library function that stored code can name.
pub fn bytecode_description() -> String {
    let mut text = format!("format {FORMAT_VERSION}\nbytecode {}\n", bytecode::VERSION);
    for byte in 0..=u8::MAX {
        text.extend(bytecode::Opcode::from_byte(byte).map(|it| format!("opcode {byte} {it:?} {:?}\n", it.parts())));
        text.extend(vm::BinaryOperator::from_byte(byte).map(|it| format!("binary {byte} {it:?}\n")));
        text.extend(vm::UnaryOperator::from_byte(byte).map(|it| format!("unary {byte} {it:?}\n")));
        text.extend(vm::Role::from_byte(byte).map(|it| format!("role {byte} {it:?}\n")));
        for native in pentad_stdlib::library(byte).into_iter().flat_map(vm::Library::natives) {
            let most = native.maximum.map_or(String::new(), |maximum| format!("{maximum}"));
            text += &format!("{} {} {}..{most}\n", Language::from_id(byte), native.name, native.minimum);
        }
    }
    text
}
