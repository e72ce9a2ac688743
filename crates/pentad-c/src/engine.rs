//! Engines and declarations

use crate::{
    call::{Function, host_function},
    callback::{Callback, Destructor},
    failure::{guard, unknown_constant},
    guarded::Guarded,
    pointer::{Handle, In, Out, Owned, utf8},
    status::Status,
    value::layout::*,
};
use pentad::{Error, ErrorKind, Result};
use std::{
    collections::BTreeMap,
    ffi::{c_char, c_void},
    sync::Arc,
};

/// What a host offers to scripts in every language, and the limits that they run under.
pub struct Engine(pub(crate) Owner);

pub(crate) enum Owner {
    Host(Guarded<pentad::Engine>),
    /// The engine is the context's own, and shares its lock.
    Context(Arc<Guarded<ContextState>>),
}

/// What the lock of a context guards.
pub(crate) struct ContextState {
    pub(crate) context: pentad::Context,
    /// The handles that C has asked for. It gets their numbers, which can be checked.
    pub(crate) variables: Vec<pentad::Variable>,
    pub(crate) numbers: BTreeMap<String, u32>,
    /// The file name of the latest `pentad_context_position`.
    pub(crate) lent: crate::value::Storage,
}

impl In<Engine> {
    /// The engine as it is now, to work with outside its lock.
    pub(crate) fn snapshot(&self) -> Result<pentad::Engine> {
        match &self.get("engine")?.0 {
            Owner::Host(engine) => engine.read(Clone::clone),
            Owner::Context(state) => state.write(|state| Ok(state.context.engine().clone())),
        }
    }
}

impl Handle<Engine> {
    /// Does the work of an exported function that changes an engine.
    pub(crate) fn edit(&self, change: impl FnOnce(&mut pentad::Engine) -> Result<&mut pentad::Engine>) -> Status {
        guard(|| match &self.get("engine")?.0 {
            Owner::Host(engine) => engine.write(|engine| change(engine).map(drop)),
            Owner::Context(state) => state.write(|state| change(state.context.engine_mut()).map(drop)),
        })
    }
}

/// A bound on what a script may use.
pub type Limit = i32;

/// Bytes of source, includes counted each time they are used. 16 MiB by default.
pub const PENTAD_LIMIT_SOURCE: Limit = 1;
/// Depth of syntax, and of data that is read, printed or compared. 256 by default.
pub const PENTAD_LIMIT_NESTING: Limit = 2;
/// Depth of includes. 32 by default.
pub const PENTAD_LIMIT_INCLUDES: Limit = 3;
/// Depth of calls, `gosub` and `eval`. 10,000 by default.
pub const PENTAD_LIMIT_CALLS: Limit = 4;
/// Bytes held by one context. 256 MiB by default.
pub const PENTAD_LIMIT_MEMORY: Limit = 5;
/// Bits in one integer. 65,536 by default.
pub const PENTAD_LIMIT_INTEGER_BITS: Limit = 6;
/// Steps in one run. 100 million by default.
pub const PENTAD_LIMIT_STEPS: Limit = 7;

fn read_limit(limit: Limit) -> Result<pentad::Limit> {
    Ok(match limit {
        PENTAD_LIMIT_SOURCE => pentad::Limit::Source,
        PENTAD_LIMIT_NESTING => pentad::Limit::Nesting,
        PENTAD_LIMIT_INCLUDES => pentad::Limit::Includes,
        PENTAD_LIMIT_CALLS => pentad::Limit::Calls,
        PENTAD_LIMIT_MEMORY => pentad::Limit::Memory,
        PENTAD_LIMIT_INTEGER_BITS => pentad::Limit::IntegerBits,
        PENTAD_LIMIT_STEPS => pentad::Limit::Steps,
        _ => return Err(unknown_constant(limit, "pentad_limit")),
    })
}

/// The types in a set of them.
pub(crate) fn read_types(set: Type) -> Result<Vec<pentad::Type>> {
    const TYPES: [(Type, pentad::Type); 8] = [
        (PENTAD_BOOL, pentad::Type::Bool),
        (PENTAD_INT | PENTAD_BIG_INT, pentad::Type::Int),
        (PENTAD_FLOAT, pentad::Type::Float),
        (PENTAD_TEXT, pentad::Type::Text),
        (PENTAD_BYTES, pentad::Type::Bytes),
        (PENTAD_LIST | PENTAD_TUPLE, pentad::Type::List),
        (PENTAD_MAP, pentad::Type::Map),
        (PENTAD_VERSION, pentad::Type::Version),
    ];
    match set {
        PENTAD_ANY => Ok(vec![pentad::Type::Any]),
        _ if set == PENTAD_NONE || TYPES.iter().fold(set, |rest, (bits, _)| rest & !bits) != 0 => {
            Err(unknown_constant(set, "pentad_type"))
        }
        _ => Ok(TYPES.iter().filter(|(bits, _)| set & bits != 0).map(|&(_, known)| known).collect()),
    }
}

/// The release of the library, such as "1.2.3". It is static.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_library_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// An engine with no declarations and the default limits, for the caller to free. It is never null. A change to an
/// engine affects only the contexts that are made afterwards.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_new() -> Owned<Engine> {
    let mut engine = pentad::Engine::new();
    engine.on_output(print);
    Some(Box::new(Engine(Owner::Host(Guarded::new("engine", engine)))))
}

/// Writes through C's `stdout`, so that a script's lines and the host's stay in order when they are buffered.
fn print(text: &[u8]) -> Result<()> {
    unsafe extern "C" {
        safe fn putchar(byte: std::ffi::c_int) -> std::ffi::c_int;
    }
    let is_written = text.iter().all(|&byte| putchar(byte.into()) >= 0);
    if is_written { Ok(()) } else { Err(Error::host(std::io::Error::last_os_error())) }
}

/// Frees an engine, or nothing for null. Its scripts and contexts stay usable.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_free(engine: Handle<Engine>) -> Status {
    engine.free(|engine| match &engine.0 {
        Owner::Host(engine) => engine.close(),
        Owner::Context(_) => {
            Err(Error::new(ErrorKind::Usage, "this engine belongs to a context, and is freed with it"))
        }
    })
}

/// Changes a limit. `UINT64_MAX` lifts it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_set_limit(engine: Handle<Engine>, limit: Limit, value: u64) -> Status {
    engine.edit(|engine| Ok(engine.set_limit(read_limit(limit)?, value)))
}

/// The value of a limit.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_limit(engine: In<Engine>, limit: Limit, value: Out<u64>) -> Status {
    value.fill("value", || Ok(engine.snapshot()?.limit(read_limit(limit)?)))
}

/// Declares a variable that each context starts with its own copy of. The value is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_value(engine: Handle<Engine>, name: In<c_char>, value: Value) -> Status {
    engine.edit(|engine| Ok(engine.value(name.text("name")?, value.read()?)))
}

/// Declares a variable that is computed on each read, such as a data source of eve (named without its `$`). It takes
/// `data`. As with all declarations, a later one of the same kind and name replaces it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_computed(
    engine: Handle<Engine>,
    name: In<c_char>,
    callback: Function,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let read = Callback::new(callback, data, destroy).map(host_function);
    engine.edit(|engine| Ok(engine.computed(name.text("name")?, read?)))
}

/// Declares a function, which also serves as an action in eve and a statement in pyi. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_function(
    engine: Handle<Engine>,
    name: In<c_char>,
    callback: Function,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let function = Callback::new(callback, data, destroy).map(host_function);
    engine.edit(|engine| Ok(engine.function(name.text("name")?, function?)))
}

/// Declares a binary operator for eve, written as a word. Its operands are arguments 0 and 1. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_operator(
    engine: Handle<Engine>,
    name: In<c_char>,
    callback: Function,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let operator = Callback::new(callback, data, destroy).map(host_function);
    engine.edit(|engine| Ok(engine.operator(name.text("name")?, operator?)))
}

/// Declares a statement of pyi or an action of eve that expressions cannot call. It takes `data`.
///
/// `types` holds the set of types allowed for each of the `count` arguments, such as `PENTAD_INT | PENTAD_FLOAT`. It
/// is copied. `PENTAD_INT` allows big integers too, and `PENTAD_LIST` tuples. None and objects need `PENTAD_ANY`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_command(
    engine: Handle<Engine>,
    name: In<c_char>,
    types: In<Type>,
    count: usize,
    callback: Function,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let command = Callback::new(callback, data, destroy).map(host_function);
    engine.edit(|engine| {
        let types = types.slice(count, "types")?.iter().map(|&set| read_types(set)).collect::<Result<Vec<_>>>()?;
        Ok(engine.command(name.text("name")?, &types.iter().map(Vec::as_slice).collect::<Vec<_>>(), command?))
    })
}

/// Handles each action of eve that has no declaration of its own; `pentad_call_name` says which. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_on_action(
    engine: Handle<Engine>,
    callback: Function,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let action = Callback::new(callback, data, destroy).map(host_function);
    engine.edit(|engine| Ok(engine.on_action(action?)))
}

/// Declares eve's operator `matchCron`, which tests a local time such as "2026-03-01T06:30:00" against a cron pattern.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_match_cron(engine: Handle<Engine>) -> Status {
    engine.edit(|engine| Ok(engine.match_cron()))
}

/// Reads JSON within the engine's limits, into a value for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_parse_json(engine: In<Engine>, text: In<c_char>, length: usize, value: Out<Value>) -> Status {
    value.fill("value", || {
        engine.snapshot()?.parse_json("JSON", utf8(text.bytes(length, "text")?, "text")?).map(Value::owning)
    })
}
