//! The VM's view of a host: an engine's declarations together with what one context adds.

use crate::{
    engine::Engine,
    error::Error,
    host::{Body, Call, Kind, Random},
    script::Script,
    value::{Object, serve},
};
use alloc::{boxed::Box, collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use core::{any::Any, cell::RefCell};
use pentad_vm::{Dialect, ErrorKind, Fault, Host, Request, Result, Role, Runtime, State, Value};

/// Set in the number of an action that has no declaration; the rest indexes [`Actions::names`].
const ANY_ACTION: u32 = 1 << 31;

/// The number of the hook that explained scripts call.
#[cfg(feature = "tools")]
const EXPLAIN: u32 = ANY_ACTION - 1;

/// About what making and delivering a warning takes.
const WARNING_STEPS: usize = 16;
/// How many unknown names a context remembers its advice for.
const NAMES_REMEMBERED: usize = 32;
/// A suggestion is looked for among this many of the variables.
const VARIABLES_SEARCHED: usize = 10_000;

/// A message about an unknown name, and how many names of variables and of declarations there were.
type Unknown = (String, [usize; 2]);

/// The undeclared actions that scripts have named.
#[derive(Default)]
struct Actions {
    names: Vec<Arc<str>>,
    numbers: BTreeMap<Arc<str>, u32>,
}

/// The host's side of one context.
pub(crate) struct Attachments {
    pub engine: Engine,
    pub data: RefCell<Option<Box<dyn Any + Send>>>,
    pub object: Option<Arc<dyn Object>>,
    actions: RefCell<Actions>,
    random: Random,
    /// The latest warnings about unknown names, with their advice, since a loop can warn on each pass.
    advised: RefCell<Vec<(Unknown, Option<String>)>>,
    #[cfg(feature = "tools")]
    pub recorder: crate::explain::Recorder,
}

impl Attachments {
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            data: RefCell::default(),
            object: None,
            actions: RefCell::default(),
            random: Random::default(),
            advised: RefCell::default(),
            #[cfg(feature = "tools")]
            recorder: crate::explain::Recorder::default(),
        }
    }

    /// Adds "did you mean" to an error about an unknown name.
    #[cold]
    pub fn suggest(&self, mut fault: Fault, state: &State, library: &pentad_vm::Library) -> Fault {
        let (None, Some(name)) = (&fault.help, &fault.subject) else { return fault };
        let kinds: &[Kind] = match fault.kind {
            ErrorKind::UnknownVariable if library.dialect == Dialect::Python => &[Kind::Computed, Kind::Function],
            ErrorKind::UnknownVariable => &[Kind::Computed],
            ErrorKind::UnknownFunction => &[Kind::Function, Kind::Command],
            ErrorKind::UnknownOperator => &[Kind::Operator],
            _ => return fault,
        };
        let declarations = self.engine.0.registry.declarations.iter().filter(|declared| kinds.contains(&declared.kind));
        let natives = library_functions(library).filter(|_| kinds.contains(&Kind::Function));
        let variables = state.variables.entries(&state.heap).filter(|_| !kinds.contains(&Kind::Operator));
        let variables = variables.take(VARIABLES_SEARCHED).filter_map(|(known, _)| {
            let known = state.heap.text(&known).filter(|known| known.len() <= 2 * name.len() + 1)?;
            String::from_utf8(known.into()).ok()
        });
        let others = declarations.map(|declared| declared.name.as_str()).chain(natives.map(|name| -> &str { name }));
        fault.help = pentad_stdlib::spelling::did_you_mean(name, variables.chain(others.map(String::from)));
        fault
    }

    /// As [`suggest`](Self::suggest) for a warning, charging for the search unless its result is remembered.
    fn advise(&self, mut warning: Fault, runtime: &Runtime<'_>) -> Result<Fault> {
        let is_unknown = matches!(warning.kind, ErrorKind::UnknownVariable | ErrorKind::UnknownFunction);
        let (true, None, Some(name)) = (is_unknown, &warning.help, &warning.subject) else { return Ok(warning) };
        let counts = [runtime.variables.count(), self.engine.0.registry.declarations.len()];
        let advised = &mut *self.advised.borrow_mut();
        if let Some((_, help)) =
            advised.iter().find(|((message, then), _)| *then == counts && *message == warning.message)
        {
            warning.help.clone_from(help);
            return Ok(warning);
        }
        let names = counts[0].min(VARIABLES_SEARCHED) + counts[1] + runtime.library.natives().count();
        runtime.heap.charge(counts[0] + names * name.len().min(64))?;
        let warning = self.suggest(warning, runtime, runtime.library);
        advised.truncate(NAMES_REMEMBERED - 1);
        advised.insert(0, ((warning.message.clone(), counts), warning.help.clone()));
        Ok(warning)
    }
}

/// The names that a script can call without any host: the library's functions, and fscript's forms.
pub(crate) fn library_functions(library: &pentad_vm::Library) -> impl Iterator<Item = &'static str> + use<> {
    let names = library.natives().map(|native| native.name).filter(|name| !name.starts_with(['@', '.']));
    #[cfg(feature = "fscript")]
    let names = {
        let dialect = library.dialect;
        let is_known = move |is_classic| dialect == Dialect::Current || dialect == Dialect::Classic && is_classic;
        names.chain(pentad_stdlib::fscript::FORMS.iter().filter(move |it| is_known(it.is_classic)).map(|it| it.name))
    };
    names
}

/// The host for one call into the VM.
pub(crate) struct Bridge<'a> {
    pub attachments: &'a Attachments,
    /// The running script, whose includes may be named by data.
    #[cfg_attr(not(feature = "compiler"), expect(dead_code))]
    pub script: Option<&'a Script>,
}

impl Bridge<'_> {
    fn invoke(&self, runtime: &mut Runtime<'_>, name: &str, body: &Body, arguments: &[Value]) -> Result<Value> {
        let mut data = self.attachments.data.try_borrow_mut().ok();
        let data = data.as_mut().and_then(|data| data.as_deref_mut());
        let mut call = Call { runtime, name, arguments, data, is_misuse: false };
        match body(&mut call) {
            Err(Error(fault))
                if call.is_misuse && matches!(call.runtime.library.dialect, Dialect::Classic | Dialect::Current) =>
            {
                runtime.warn(|| fault).map(|()| Value::int(0))
            }
            result => result.map_err(|Error(mut fault)| {
                // An error from a script that the function ran belongs to this call now.
                fault.trace.clear();
                fault
            }),
        }
    }
}

impl Host for Bridge<'_> {
    fn resolve(&self, role: Role, name: &[u8]) -> Option<u32> {
        let declarations = &self.attachments.engine.0;
        declarations.registry.resolve(role, name).or_else(|| {
            #[cfg(feature = "tools")]
            if role == Role::Operator && name == crate::explain::HOOK {
                return Some(EXPLAIN);
            }
            declarations.any_action.as_ref().filter(|_| role == Role::Action)?;
            let Actions { names, numbers } = &mut *self.attachments.actions.borrow_mut();
            Some(*numbers.entry(String::from_utf8_lossy(name).into()).or_insert_with_key(|name| {
                names.push(Arc::clone(name));
                ANY_ACTION | (names.len() - 1) as u32
            }))
        })
    }

    fn call(&self, runtime: &mut Runtime<'_>, function: u32, arguments: &[Value]) -> Result<Value> {
        let declarations = &self.attachments.engine.0;
        if let Some(declared) = declarations.registry.declarations.get(function as usize) {
            return self.invoke(runtime, &declared.name, &*declared.body, arguments);
        }
        #[cfg(feature = "tools")]
        if function == EXPLAIN {
            return Ok(self.attachments.recorder.record(runtime, arguments, declarations.listener.as_deref()));
        }
        let name = self.attachments.actions.borrow().names.get((function ^ ANY_ACTION) as usize).cloned();
        let (name, body) = name.zip(declarations.any_action.as_deref()).ok_or_else(|| Role::Function.unknown(b"?"))?;
        self.invoke(runtime, &name, body, arguments)
    }

    fn request(&self, runtime: &mut Runtime<'_>, object: Option<Value>, request: Request<'_>) -> Result<Option<Value>> {
        serve(runtime, object, self.attachments.object.as_ref(), request)
    }

    fn write(&self, bytes: &[u8]) -> Result<()> {
        self.attachments.engine.0.services.write(bytes).map_err(|Error(fault)| fault)
    }

    fn wants_warnings(&self) -> bool {
        self.attachments.engine.0.services.warning.is_some()
    }

    fn warn(&self, runtime: &Runtime<'_>, warning: Fault) -> Result<()> {
        let Some(handler) = &self.attachments.engine.0.services.warning else { return Ok(()) };
        runtime.heap.charge(WARNING_STEPS)?;
        handler(Error(self.attachments.advise(warning, runtime)?)).map_err(|Error(fault)| fault)
    }

    fn now(&self) -> i64 {
        self.attachments.engine.0.services.now().as_micros().try_into().unwrap_or(i64::MAX)
    }

    fn utc_offset(&self) -> i32 {
        self.attachments.engine.0.services.utc_offset
    }

    fn random(&self) -> u64 {
        self.attachments.engine.0.services.random.as_ref().map_or_else(|| self.attachments.random.next(), |next| next())
    }

    fn sleep(&self, runtime: &mut Runtime<'_>, microseconds: u64) -> Result<()> {
        self.attachments.engine.0.services.sleep(&runtime.heap, microseconds).map_err(|Error(fault)| fault)
    }

    #[cfg(feature = "compiler")]
    fn compile(&self, runtime: &mut Runtime<'_>, text: &[u8], from: &[u8]) -> Result<Arc<pentad_vm::Program>> {
        use crate::{
            compile::Compilation,
            language::Language,
            source::{Origin, Source},
        };
        use pentad_compiler::Environment;

        /// What the compiler needs for each byte of dense source.
        const MEMORY_PER_BYTE: usize = 192;
        const STEPS_PER_BYTE: usize = 16;

        let (language, unnamed) = (Language::from_id(runtime.library.id), Origin::default());
        let origin = self.script.and_then(|script| script.origin.as_deref()).unwrap_or(&unnamed);
        let compilation = Compilation { engine: &self.attachments.engine, origin };
        let mut source = Source::new(language, "eval", text);
        if language == Language::Template {
            source.file = compilation.include(text, &String::from_utf8_lossy(from))?;
        } else {
            runtime.heap.afford(text.len(), MEMORY_PER_BYTE)?;
        }
        runtime.heap.charge(source.text().len().saturating_mul(STEPS_PER_BYTE))?;
        compilation.compile(&source, true).map_err(|Error(fault)| fault)
    }
}
