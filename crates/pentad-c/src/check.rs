//! Checking and explaining

use crate::{
    callback::{Callback, Destructor},
    engine::{Engine, read_types},
    failure::{Error, unknown_constant},
    pointer::{Handle, In, Out, Owned, utf8},
    source::Source,
    status::Status,
    value::{Value, layout::Type},
};
use pentad::ErrorKind;
use std::ffi::{c_char, c_void};

/// What `pentad_check` found out about a script.
pub struct Analysis {
    problems: Vec<Error>,
    needs: Vec<pentad::Need>,
    step_bound: Option<u64>,
}

/// Takes several lines that show why a condition came out as it did. It borrows the text, which has no terminator.
pub type Listener = Option<extern "C-unwind" fn(text: *const c_char, length: usize, data: *mut c_void)>;

/// Tells `pentad_check` of a variable that the host will set, of one type or `PENTAD_ANY`. It has no effect on a run.
/// The path is copied: "user.age" declares a field, and "*" and "user.*" stand for all other names.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_declare_variable(engine: Handle<Engine>, path: In<c_char>, declared: Type) -> Status {
    engine.edit(|engine| match *read_types(declared)? {
        [declared] => Ok(engine.declare_variable(path.text("path")?, declared)),
        _ => Err(unknown_constant(declared, "pentad_type")),
    })
}

/// The engine's names and types as the file that `pentad check --host` reads: text for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_export_declarations(engine: In<Engine>, text: Out<Value>) -> Status {
    text.fill("text", || Ok(Value::owning(engine.snapshot()?.export_declarations().into())))
}

/// Copies the declarations in such a file, which errors call `name`. A function that the engine has keeps its callback
/// and gains the types of its parameters, for `pentad_check`. Any other fails if a script calls it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_import_declarations(
    engine: Handle<Engine>,
    name: In<c_char>,
    text: In<c_char>,
    length: usize,
) -> Status {
    engine.edit(|engine| engine.import_declarations(name.text("name")?, utf8(text.bytes(length, "text")?, "text")?))
}

/// Finds a script's syntax errors, its language's traps, and whatever does not fit the engine's declarations, without
/// running it. It succeeds whatever it finds, and gives an analysis for the caller to free.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_check(engine: In<Engine>, source: In<Source>, analysis: Out<Owned<Analysis>>) -> Status {
    analysis.create("analysis", || {
        let found = engine.snapshot()?.check(&source.snapshot()?);
        let (needs, step_bound) = (found.needs().into(), found.step_bound());
        Ok(Analysis { problems: found.into_problems().into_iter().map(Error::new).collect(), needs, step_bound })
    })
}

/// Frees an analysis, or nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_analysis_free(analysis: Handle<Analysis>) {
    analysis.free(|_| Ok(()));
}

/// Whether any problem is more than a warning. True for null, so that a check which failed is not taken for a pass.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_analysis_has_errors(analysis: In<Analysis>) -> bool {
    let is_error = |problem: &Error| problem.inner.kind() != ErrorKind::Suspicious;
    analysis.optional().is_none_or(|analysis| analysis.problems.iter().any(is_error))
}

/// The problem at `index` in order of position, or null after the last. A warning has the status
/// `PENTAD_ERROR_SUSPICIOUS`. It is borrowed from the analysis.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_analysis_problem(analysis: In<Analysis>, index: usize) -> *const Error {
    analysis.optional().and_then(|analysis| analysis.problems.get(index)).map(std::ptr::from_ref).unwrap_or_default()
}

/// What the script takes from its host, as a list of maps for the caller to free. Each has a "kind" (variable,
/// function, operator or include), a "name", and the "file", "line" and "column" of its first use.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_analysis_needs(analysis: In<Analysis>, needs: Out<Value>) -> Status {
    let describe = |pentad::Need { kind, name, position, .. }: &pentad::Need| {
        pentad::Value::map::<_, pentad::Value>([
            ("kind", kind.name().into()),
            ("name", name.as_str().into()),
            ("file", position.file().into()),
            ("line", (position.line() as i64).into()),
            ("column", (position.column() as i64).into()),
        ])
    };
    needs.fill("needs", || {
        Ok(Value::owning(pentad::Value::List(analysis.get("analysis")?.needs.iter().map(describe).collect())))
    })
}

/// The most steps that a run can take, apart from work that grows with the data. False if the script can loop.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_analysis_step_bound(analysis: In<Analysis>, steps: Out<u64>) -> bool {
    steps.write_found(analysis.optional().and_then(|analysis| analysis.step_bound))
}

/// Has scripts that are compiled afterwards explain their conditions to a callback as they run. It takes `data`.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_engine_on_explain(
    engine: Handle<Engine>,
    callback: Listener,
    data: *mut c_void,
    destroy: Destructor,
) -> Status {
    let listener = Callback::new(callback, data, destroy).map(|callback| {
        move |explanation: pentad::Explanation| {
            let text = explanation.to_string();
            (callback.function)(text.as_ptr().cast(), text.len(), callback.data());
        }
    });
    engine.edit(|engine| Ok(engine.on_explain(listener?)))
}
