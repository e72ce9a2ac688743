//! The `object` module. A plain object is the same map that other languages see, and a path may lead into any object.

use crate::fscript::{
    convert::{TRUE, ZERO},
    failure::{ask, wrong_type},
    member::is_object,
    name::Name,
    path,
    shared::has_succeeded,
    text::to_text,
};
use pentad_vm::{Intrinsic, Module, Native, Request, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "object", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new("object_create", "", "A new, empty object. Its member `#size` counts the others.", |runtime, _| {
        runtime.heap.new_map()
    }),
    Native::new("object_set", "object, path, value", "Writes a member. Gives true.", |runtime, arguments| {
        Name::of(runtime, arguments[1]).and_then(|path| path::set(runtime, arguments[0], &path, arguments[2]))
    })
    .known_as(Intrinsic::SetMember),
    Native::new(
        "object_get",
        "object, path, [default]",
        "A member, or else the default, or else undefined.",
        |runtime, arguments| {
            with_path(runtime, arguments, |runtime, path| {
                Ok(path::get(runtime, arguments[0], path)?.or(arguments.get(2).copied()).unwrap_or(Value::NONE))
            })
        },
    )
    .known_as(Intrinsic::GetMember),
    Native::new(
        "object_remove",
        "object, path",
        "Removes a member. Gives whether there was one.",
        |runtime, arguments| {
            with_path(runtime, arguments, |runtime, path| path::remove(runtime, arguments[0], path).map(Value::bool))
        },
    ),
    Native::new(
        "object_can_exec",
        "object, command, argument",
        "Whether a host's object could run a command.",
        |runtime, arguments| command(runtime, arguments, Request::CanCommand).map(has_succeeded),
    ),
    Native::new(
        "object_exec",
        "object, command, argument",
        "Has a host's object run a command. Gives whether it did.",
        |runtime, arguments| command(runtime, arguments, Request::Command).map(has_succeeded),
    ),
    Native::new(
        "object_exec_ex",
        "object, command, argument",
        "Has a host's object run a command. Gives its value, or 0.",
        |runtime, arguments| Ok(command(runtime, arguments, Request::Command)?.unwrap_or(ZERO)),
    ),
    Native::new("object_ref", "object", "The object itself.", |_, arguments| Ok(arguments[0])),
    Native::new("object_unref", "object", "Does nothing, since objects are collected. Gives true.", |_, _| Ok(TRUE)),
    Native::new(
        "object_forward_events",
        "source, destination",
        "Does nothing, since objects have no events. Gives true.",
        |_, _| Ok(TRUE),
    ),
];

fn with_path(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    work: impl FnOnce(&mut Runtime<'_>, &[u8]) -> Result<Value>,
) -> Result<Value> {
    if !is_object(&runtime.heap, arguments[0]) {
        return wrong_type(runtime, "an object", arguments[0]);
    }
    Name::of(runtime, arguments[1]).and_then(|path| work(runtime, &path))
}

fn command(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    request: fn(Value, Value) -> Request<'static>,
) -> Result<Option<Value>> {
    let name = to_text(runtime, arguments[1])?;
    ask(runtime, arguments[0], request(name, arguments[2]))
}
