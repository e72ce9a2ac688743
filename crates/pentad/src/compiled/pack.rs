//! Writes compiled files.
//!
//! The code is compiled from the script as the file carries it, so its positions are true of that text, and a later
//! release that compiles it again sees just what this one saw.

use super::{
    Contents,
    bundle::Bundle,
    envelope::{FILE, FORMAT_VERSION, seal},
    fields::Writer,
    positions,
};
use crate::{
    context::Context,
    engine::Engine,
    error::{Error, Result},
    source::Source,
};
use alloc::{string::String, sync::Arc, vec, vec::Vec};
use pentad_vm::{self as vm, Fault, Limit};

impl Engine {
    /// Compiles a script into the bytes of a compiled file, for [`load`](Self::load). They are the same on every platform.
    ///
    /// A template's includes are packed in. One that cannot be read goes to [`on_warning`](Self::on_warning) and fails
    /// only when it is reached. One that is named by data is an error; see [`Context::pack`].
    ///
    /// ```
    /// use pentad::{Engine, Language, Source};
    ///
    /// let engine = Engine::new();
    /// let bytes = engine.pack(&Source::new(Language::Fscript2, "answer.fs", "6*7 // why not"))?;
    /// assert_eq!(engine.context().evaluate::<i64>(&engine.load(&bytes)?)?, 42);
    /// assert_eq!(engine.unpack("answer.pbc", &bytes)?.text(), b"6 * 7\n");
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn pack(&self, source: &Source) -> Result<Vec<u8>> {
        self.context().pack(source)
    }

    /// Writes eve rules in EveScript's compiled form: JSON on one line, which compiles as eve just as the rules do.
    #[cfg(feature = "eve")]
    pub fn to_eve_json(&self, source: &Source) -> Result<String> {
        use crate::compile::{Compilation, first};

        if source.language != crate::Language::Eve {
            let message = ["only eve has a JSON form, and `", source.name(), "` is ", source.language.name()].concat();
            return Err(Error::new(vm::ErrorKind::Usage, message));
        }
        let compilation = Compilation { engine: self, origin: &source.origin() };
        pentad_compiler::lang::eve::to_json(source.text(), &compilation.options(source)?)
            .map_err(|it| first(it, source))
    }
}

impl Context {
    /// As [`Engine::pack`], with this context's variables settling the includes that are named by data. A run in which
    /// the variables name another file fails there.
    pub fn pack(&mut self, source: &Source) -> Result<Vec<u8>> {
        let (language, bundle) = (source.language, self.bundle(source)?);
        let contents = Arc::new(Contents { language, program: None, bundle });
        let (files, packed) = (&contents.bundle.files, Some(Arc::clone(&contents)));
        let carried = Source { file: Arc::clone(&files[0]), packed, ..Source::new(language, "", "") };
        // The author wants an error's place in the text as it was written.
        let engine = self.engine().without_listener();
        let script = engine.compile_source(&carried).map_err(|it| engine.compile_source(source).err().unwrap_or(it))?;
        let mut writer = Writer(script.code_section());
        contents.bundle.write(writer.number(language as u32));
        positions::write(&mut writer, script.program.positions().unwrap_or(&Default::default()), files);
        if u32::try_from(writer.0.len()).is_err() {
            return Err(Error(Fault::limit(Limit::Source)));
        }
        Ok(seal(FILE, FORMAT_VERSION, &writer.0))
    }

    fn bundle(&mut self, source: &Source) -> Result<Bundle> {
        let text = match source.language {
            #[cfg(feature = "template")]
            crate::Language::Template => return super::gather::gather(self, source),
            // The JSON form can hold names, strings and conditions that no script can spell. Then it is carried itself.
            #[cfg(feature = "eve")]
            crate::Language::Eve if pentad_compiler::lang::eve::is_json(source.text()) => {
                let (engine, json) = (self.engine(), self.engine().to_eve_json(source)?);
                let is_same = |text: &Vec<u8>| {
                    engine.to_eve_json(&Source::new(source.language, "", &text[..])).is_ok_and(|again| again == json)
                };
                engine.strip_comments(source).ok().filter(is_same).unwrap_or_else(|| json.into())
            }
            _ => self.engine().strip_comments(source)?,
        };
        Ok(Bundle { files: vec![Arc::new(vm::Source { name: String::new(), text })], ..Bundle::default() })
    }
}
