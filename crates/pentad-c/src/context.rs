//! Contexts and variables

use crate::{
    call::unset,
    callback::{Destructor, UserData},
    engine::{ContextState, Engine, Owner},
    failure::guard,
    guarded::Guarded,
    pointer::{Handle, In, Out, Owned},
    source::Source,
    status::Status,
    value::Value,
};
use pentad::{Error, ErrorKind, Interrupter, Result, internal::RawText};
use std::{
    ffi::{c_char, c_void},
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
};

/// One user's variables and state. It runs any number of scripts, one at a time, and stays usable after an error.
pub struct Context {
    state: Arc<Guarded<ContextState>>,
    engine: Engine,
    /// Outside the lock, which a run holds.
    pub(crate) interrupter: Interrupter,
    /// The upper half of each of its variables' handles.
    serial: u32,
}

/// A variable of one context, resolved once so that a hot loop need not look its name up. It needs no freeing.
pub type Variable = u64;

impl Handle<Context> {
    #[inline]
    pub(crate) fn with_state<T>(&self, work: impl FnOnce(&mut ContextState) -> Result<T>) -> Result<T> {
        self.get("context")?.state.write(work)
    }

    #[inline]
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut pentad::Context) -> Result<T>) -> Result<T> {
        self.with_state(|state| work(&mut state.context))
    }

    /// Does the work of an exported function that cannot fail once it has the context.
    fn change(&self, work: impl FnOnce(&mut pentad::Context)) -> Status {
        guard(|| {
            self.with(|context| {
                work(context);
                Ok(())
            })
        })
    }

    #[inline]
    fn resolve(&self, state: &ContextState, variable: Variable) -> Result<pentad::Variable> {
        let is_own = variable >> 32 == self.get("context")?.serial.into();
        let found = state.variables.get(variable as u32 as usize).filter(|_| is_own);
        found.copied().ok_or_else(|| Error::new(ErrorKind::Usage, "this variable handle is not of this context"))
    }
}

/// A context for the caller to free, with the declarations and limits that the engine has now.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_new(engine: In<Engine>, context: Out<Owned<Context>>) -> Status {
    static NEXT_SERIAL: AtomicU32 = AtomicU32::new(1);
    context.create("context", || {
        let mut context = engine.snapshot()?.context();
        let (interrupter, serial) = (context.interrupter(), NEXT_SERIAL.fetch_add(1, Ordering::Relaxed));
        let state =
            ContextState { context, variables: Vec::new(), numbers: Default::default(), lent: Default::default() };
        #[expect(clippy::arc_with_non_send_sync, reason = "C moves contexts between threads, behind the lock")]
        let state = Arc::new(Guarded::new("context", state));
        Ok(Context { engine: Engine(Owner::Context(Arc::clone(&state))), state, interrupter, serial })
    })
}

/// Frees a context, or nothing for null. From one of its own callbacks it fails, and frees nothing.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_free(context: Handle<Context>) -> Status {
    context.free(|context| context.state.close())
}

/// The context's own engine, or null for null. What is declared or set there holds for this context alone, and at once:
/// a private function, its own output sink, other limits. It is borrowed from the context.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_engine(context: Handle<Context>) -> *mut Engine {
    context.optional().map(|context| (&raw const context.engine).cast_mut()).unwrap_or_default()
}

/// Writes a variable. eve's `$x` is named "x". The value is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_set(context: Handle<Context>, name: In<c_char>, value: Value) -> Status {
    guard(|| context.with(|context| context.set(name.text("name")?, value.read()?)))
}

/// Writes text that need not be UTF-8 to a variable, for fscript and templates, whose text is bytes. It is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_set_raw_text(
    context: Handle<Context>,
    name: In<c_char>,
    text: In<c_char>,
    length: usize,
) -> Status {
    guard(|| context.with(|context| context.set(name.text("name")?, RawText(text.bytes(length, "text")?))))
}

/// Copies a variable into a value for the caller to free. One without a value gives `PENTAD_ERROR_UNKNOWN_VARIABLE`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_get(context: Handle<Context>, name: In<c_char>, value: Out<Value>) -> Status {
    value.fill("value", || {
        let name = name.text("name")?;
        context.with(|context| context.get(name))?.map(Value::owning).ok_or_else(|| unset(name))
    })
}

/// Takes the value from a variable.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_remove(context: Handle<Context>, name: In<c_char>) -> Status {
    guard(|| context.with(|context| context.remove(name.text("name")?)))
}

/// Puts every variable back as it was in a new context. Handles stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_clear(context: Handle<Context>) -> Status {
    context.change(pentad::Context::clear)
}

/// The names of the variables that have a value: a list for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_names(context: Handle<Context>, names: Out<Value>) -> Status {
    names.fill("names", || Ok(Value::owning(context.with(pentad::Context::names)?.into())))
}

/// A handle to a variable, which need not have a value yet. It is valid for as long as the context.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_variable(
    context: Handle<Context>,
    name: In<c_char>,
    variable: Out<Variable>,
) -> Status {
    variable.fill("variable", || {
        let (name, serial) = (name.text("name")?, context.get("context")?.serial);
        context.with_state(|ContextState { context, variables, numbers, .. }| {
            let resolved = context.variable(name)?;
            let number = *numbers.entry(name.into()).or_insert_with(|| {
                variables.push(resolved);
                (variables.len() - 1) as u32
            });
            Ok(u64::from(serial) << 32 | u64::from(number))
        })
    })
}

/// Writes a variable through its handle. The value is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_bind(context: Handle<Context>, variable: Variable, value: Value) -> Status {
    guard(|| context.with_state(|state| state.context.bind(context.resolve(state, variable)?, value.read()?)))
}

/// Takes the value from a variable through its handle.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_unbind(context: Handle<Context>, variable: Variable) -> Status {
    guard(|| context.with_state(|state| state.context.unbind(context.resolve(state, variable)?)))
}

/// Gives `target` the value of `source`, sharing a list or map instead of copying it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_assign(context: Handle<Context>, target: Variable, source: Variable) -> Status {
    guard(|| {
        context
            .with_state(|state| state.context.assign(context.resolve(state, target)?, context.resolve(state, source)?))
    })
}

/// Keeps a pointer for callbacks to reach through `pentad_call_context_data`. It takes `data`, and lets go of the last.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_set_data(context: Handle<Context>, data: *mut c_void, destroy: Destructor) -> Status {
    let data = UserData::new(data, destroy);
    context.change(|context| context.set_data(data))
}

/// What was given to `pentad_context_set_data`, or null. The context still owns it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_data(context: Handle<Context>, data: Out<*mut c_void>) -> Status {
    data.fill("data", || {
        context.with(|context| Ok(context.data::<UserData>().map(|it| it.pointer).unwrap_or_default()))
    })
}

/// Sets the object whose commands fscript's `exec` runs. The context shares it, and the value stays the caller's.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_set_object(context: Handle<Context>, object: Value) -> Status {
    match object.object() {
        Some(object) => context.change(|context| context.set_object(Arc::clone(&object.0))),
        None => guard(|| Err(Error::new(ErrorKind::Usage, "`object` is not an object"))),
    }
}

/// As `pentad_pack`, with the context's variables settling includes that data names: bytes for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_pack(context: Handle<Context>, source: In<Source>, bytes: Out<Value>) -> Status {
    bytes.fill("bytes", || Ok(Value::owning(pentad::Value::Bytes(context.with(|it| it.pack(&source.snapshot()?))?))))
}

/// The bytes that count towards the memory limit now, garbage included.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_memory(context: Handle<Context>, bytes: Out<usize>) -> Status {
    bytes.fill("bytes", || context.with(|context| Ok(context.memory())))
}

/// Frees garbage now, and so lets go of the objects that scripts no longer hold. It also happens by itself.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_collect_garbage(context: Handle<Context>) -> Status {
    context.change(pentad::Context::collect_garbage)
}
