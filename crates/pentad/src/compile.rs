//! From source to script: picks the front end, and gives it the host's names and files.

use crate::{
    engine::Engine,
    error::{Error, Result},
    language::Language,
    script::Script,
    source::{Include, Origin, Source, Switches},
};
use alloc::{string::String, sync::Arc, vec, vec::Vec};
use pentad_compiler::{Comments, Environment, Options, ir::Module, lang};
use pentad_vm::{self as vm, ErrorKind, Fault, Limit, Program, Role};

/// Calls the function of this name in the front end of a language.
macro_rules! front_end {
    ($language:expr, $function:ident($($argument:expr),*), $missing:expr) => {
        match $language {
            #[cfg(feature = "eve")]
            Language::Eve => lang::eve::$function($($argument),*),
            #[cfg(feature = "sel")]
            Language::Sel => lang::sel::$function($($argument),*),
            #[cfg(feature = "pyi")]
            Language::Pyi => lang::pyi::$function($($argument),*),
            #[cfg(feature = "fscript")]
            Language::Fscript => lang::fscript::$function(lang::fscript::Edition::Classic, $($argument),*),
            #[cfg(feature = "fscript2")]
            Language::Fscript2 => lang::fscript::$function(lang::fscript::Edition::Current, $($argument),*),
            #[cfg(feature = "template")]
            Language::Template => lang::template::$function($($argument),*),
            #[allow(unreachable_patterns)]
            _ => $missing,
        }
    };
}

fn missing(language: Language) -> Vec<Fault> {
    vec![Fault::about(ErrorKind::Format, "this build lacks the language", language.name().as_bytes())]
}

/// The first of a front end's errors.
pub(crate) fn first(faults: Vec<Fault>, source: &Source) -> Error {
    let fault = faults.into_iter().next().unwrap_or_else(|| Fault::new(ErrorKind::Syntax, "the script cannot be read"));
    Error(fault.in_source(&source.file))
}

/// One compilation's view of the host.
pub(crate) struct Compilation<'a> {
    pub engine: &'a Engine,
    pub origin: &'a Origin,
}

impl Environment for Compilation<'_> {
    fn declares(&self, role: Role, name: &[u8]) -> bool {
        self.engine.0.registry.resolve(role, name).is_some()
    }

    fn include(&self, name: &[u8], from: &str) -> vm::Result<Arc<vm::Source>> {
        if let Some(packed) = &self.origin.packed {
            return packed.bundle.include(name, from);
        }
        let include = Include { name: &String::from_utf8_lossy(name), from, main: &self.origin.name };
        let source = match &self.engine.0.loader {
            Some(loader) => loader(include),
            #[cfg(feature = "std")]
            None => self.engine.read_include(include, self.origin.is_file),
            #[cfg(not(feature = "std"))]
            None => return ().include(name, from),
        };
        source.map(|source| source.file).map_err(|Error(fault)| fault)
    }

    fn settled(&self, variable: &[u8]) -> Option<Vec<u8>> {
        self.origin.packed.as_ref()?.bundle.settled.get(variable).cloned()
    }
}

impl Compilation<'_> {
    /// The options for a source, if it is within the source limit.
    pub fn options(&self, source: &Source) -> Result<Options<'_>> {
        let (limits, Switches { unoptimized, keeps_locals, host_operators, line_hooks, .. }) =
            (self.engine.0.limits, source.switches);
        source.packed.iter().try_for_each(|packed| packed.require_script())?;
        if source.text().len() > limits.source as usize {
            let beyond = vm::Span::new(limits.source as usize, limits.source as usize);
            return Err(Error(Fault::limit(Limit::Source).at(beyond).in_source(&source.file)));
        }
        Ok(Options {
            environment: self,
            limits,
            optimize: !unoptimized,
            keeps_locals,
            host_operators,
            line_hooks,
            ..Options::default()
        })
    }

    pub fn compile(&self, source: &Source, is_nested: bool) -> Result<Arc<Program>> {
        let mut options = Options { is_nested, ..self.options(source)? };
        // A run has paid for this in proportion to the text, so the compiler may not make much more of it.
        if is_nested {
            options.limits.source = options.limits.source.min((source.text().len() as u32).saturating_mul(8));
        }
        let module = lower(source, &options).map_err(|faults| first(faults, source))?;
        self.generate(module, source, &options)
    }

    /// The program for a module, which explains itself if the engine has a listener.
    #[cfg_attr(not(feature = "tools"), expect(unused_mut))]
    pub fn generate(&self, mut module: Module, source: &Source, options: &Options<'_>) -> Result<Arc<Program>> {
        #[cfg(feature = "tools")]
        if self.engine.explains() {
            crate::explain::instrument(&mut module, options.is_nested);
        }
        let mut program = pentad_compiler::generate(module, &source.file, options).map_err(Error)?;
        program.is_general_only = source.switches.general_only;
        Ok(Arc::new(program))
    }
}

pub(crate) fn lower(source: &Source, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    front_end!(source.language, lower(&source.file, options), Err(missing(source.language)))
}

/// The traps of a script's language.
#[cfg(feature = "tools")]
pub(crate) fn lint(source: &Source, options: &Options<'_>) -> Vec<Fault> {
    front_end!(source.language, lint(source.text(), options), Vec::new())
}

impl Engine {
    /// The same engine, but its scripts do not explain themselves.
    pub(crate) fn without_listener(&self) -> Self {
        #[cfg(feature = "tools")]
        if self.explains() {
            return self.clone().edit(|declarations| declarations.listener = None).clone();
        }
        self.clone()
    }

    fn explains(&self) -> bool {
        #[cfg(feature = "tools")]
        return self.0.listener.is_some();
        #[cfg(not(feature = "tools"))]
        false
    }

    /// Compiles a script's text.
    pub fn compile(&self, language: Language, text: &str) -> Result<Script> {
        self.compile_source(&Source::new(language, "script", text))
    }

    /// Reads and compiles a file, in the language of its extension, or loads a compiled one.
    #[cfg(feature = "std")]
    pub fn compile_file(&self, path: impl AsRef<std::path::Path>) -> Result<Script> {
        self.compile_source(&self.read(path, None)?)
    }

    /// Compiles a named script. The error is the first of its syntax errors.
    pub fn compile_source(&self, source: &Source) -> Result<Script> {
        if let Some(program) = source.packed.as_ref().and_then(|packed| packed.program.clone())
            && source.switches == Switches::default()
            && (!self.explains() || source.text().is_empty())
        {
            return Ok(Script::new(program));
        }
        let origin = (source.language == Language::Template).then(|| Arc::new(source.origin()));
        let program = Compilation { engine: self, origin: origin.as_deref().unwrap_or(&Origin::default()) }
            .compile(source, false)?;
        Ok(Script { program, origin })
    }

    /// Gives a script's text in the one layout of its language, with line feeds unless it is a template.
    pub fn format(&self, source: &Source) -> Result<Vec<u8>> {
        self.print(source, Comments::Keep)
    }

    /// As [`format`](Self::format), without the comments. For eve this is the original's decompiler.
    pub fn strip_comments(&self, source: &Source) -> Result<Vec<u8>> {
        self.print(source, Comments::Strip)
    }

    fn print(&self, source: &Source, comments: Comments) -> Result<Vec<u8>> {
        let compilation = Compilation { engine: self, origin: &source.origin() };
        let options = compilation.options(source)?;
        front_end!(source.language, format(source.text(), comments, &options), Err(missing(source.language)))
            .map_err(|faults| first(faults, source))
    }

    /// Finds templates' includes in place of the file system. The loader must give one file the same name each time, so
    /// that a cycle is seen.
    ///
    /// ```
    /// use pentad::{Engine, Language, Source};
    ///
    /// let mut engine = Engine::new();
    /// engine.value("speed", 3).on_include(|include| Ok(Source::new(Language::Template, include.name, "move({{ speed }})")));
    /// assert_eq!(engine.eval::<String>(Language::Template, "{% include 'move.script' %}")?, "move(3)");
    /// # Ok::<(), pentad::Error>(())
    /// ```
    pub fn on_include(&mut self, loader: impl Fn(Include<'_>) -> Result<Source> + Send + Sync + 'static) -> &mut Self {
        self.edit(|declarations| declarations.loader = Some(Arc::new(loader)))
    }
}
