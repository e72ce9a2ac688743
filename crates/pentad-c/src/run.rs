//! Running

use crate::{
    context::Context,
    error::Position,
    failure::guard,
    pointer::{Handle, In, Out},
    script::Script,
    source::{Language, read_language},
    status::{PENTAD_OK, PENTAD_PAUSED, PENTAD_SUSPENDED, Status},
    value::{Storage, Value, layout::TextView},
};
use pentad::{FromValue, Progress, Result};
use std::ffi::c_char;

/// Runs a script, and copies its value out only if C wants it.
#[inline]
fn run(context: &mut pentad::Context, script: &pentad::Script, result: &Out<Value>) -> Result<Value> {
    if result.is_wanted() {
        context.run(script).map(Value::owning)
    } else {
        context.evaluate(script).map(|()| Value::default())
    }
}

/// Runs a script to its end. Its value is an expression's result, fscript's last value, a template's text, and
/// otherwise none, for the caller to free. `result` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_run(context: Handle<Context>, script: In<Script>, result: Out<Value>) -> Status {
    result.fill_if_wanted(|| context.with(|context| run(context, &script.snapshot()?, &result)))
}

/// Compiles a C string of UTF-8 and runs it once. The result is for the caller to free. `result` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_eval(
    context: Handle<Context>,
    language: Language,
    text: In<c_char>,
    result: Out<Value>,
) -> Status {
    result.fill_if_wanted(|| {
        context.with(|context| {
            let script = context.engine().compile(read_language(language)?, text.text("text")?)?;
            run(context, &script, &result)
        })
    })
}

/// Runs a template without copying its text, which has no terminator and need not be UTF-8. It is borrowed until the
/// context is next used.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_render(context: Handle<Context>, script: In<Script>, text: Out<TextView>) -> Status {
    text.fill("text", || {
        context.with(|context| {
            let text = context.render(&script.snapshot()?)?;
            Ok(TextView { data: In::lend(text).cast(), length: text.len() })
        })
    })
}

/// Begins a run that `pentad_resume` carries out in slices, abandoning any that is not over. The context keeps its own
/// reference to the script.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_start(context: Handle<Context>, script: In<Script>) -> Status {
    guard(|| context.with(|context| context.start(&script.snapshot()?)))
}

/// The status of a slice, and the result if the run is over.
fn slice<T: FromValue>(context: &mut pentad::Context, steps: u64) -> Result<(Status, Option<T>)> {
    Ok(match context.resume(steps)? {
        Progress::Done(result) => (PENTAD_OK, Some(result)),
        Progress::Suspended => (PENTAD_SUSPENDED, None),
        _ => (PENTAD_PAUSED, None),
    })
}

/// Goes on with the run for about `steps` steps. It gives `PENTAD_PAUSED`, `PENTAD_SUSPENDED`, a failure, or
/// `PENTAD_OK` and a result for the caller to free. `result` may be null. Variables may be used between slices.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_resume(context: Handle<Context>, steps: u64, result: Out<Value>) -> Status {
    let (mut progress, mut value) = (PENTAD_OK, None);
    let status = result.fill_if_wanted(|| {
        if result.is_wanted() {
            (progress, value) = context.with(|context| slice(context, steps))?;
        } else {
            (progress, _) = context.with(|context| slice::<()>(context, steps))?;
        }
        Ok(value.map(Value::owning).unwrap_or_default())
    });
    if status == PENTAD_OK { progress } else { status }
}

/// Gives the result of the callback that suspended the run, which is otherwise none. The value is copied.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_provide(context: Handle<Context>, value: Value) -> Status {
    guard(|| context.with(|context| context.provide(value.read()?)))
}

/// Ends the context's current run, or if there is none its next, with `PENTAD_ERROR_INTERRUPTED`. Any thread, callback
/// or signal handler may call this at any time before the context is freed.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_interrupt(context: Handle<Context>) -> Status {
    guard(|| context.get("context").map(|context| context.interrupter.interrupt()))
}

/// Takes back an interrupt that no run has seen yet. It may be called wherever `pentad_interrupt` may.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_clear_interrupt(context: Handle<Context>) -> Status {
    guard(|| context.get("context").map(|context| context.interrupter.clear()))
}

/// Where a paused or suspended run is, borrowed until the context is next used. False if there is no such run.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_position(context: Handle<Context>, position: Out<Position>) -> bool {
    let found = context.with_state(|state| {
        state.lent = Storage::default();
        // The paused run keeps the text alive.
        Ok(state.context.position().map(|place| Position::new(&place, state.lent.lend_text(place.file()).data.raw())))
    });
    position.write_found(found.ok().flatten())
}

/// The steps that the context's paused or last run has taken.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_context_steps(context: Handle<Context>, steps: Out<u64>) -> Status {
    steps.fill("steps", || context.with(|context| Ok(context.steps())))
}
