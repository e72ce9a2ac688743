//! Builtins and types as values: finding them by name, and calling them.

use super::{
    builtins::BUILTINS,
    convert::CONSTRUCTORS,
    error::{error, wrong_count},
    math::MATH,
    types::{Binding, Function, Type, ask, full_type_name, lossy, type_name},
};
use pentad_vm::{Native, Request, Result, Role, Runtime, Value};

/// What the original pyi calls its version.
const PYI_VERSION: &str = "09.02.21";

pub(super) fn call(runtime: &mut Runtime<'_>, callee: Value, arguments: &[Value]) -> Result<Value> {
    if let Some(class) = Type::from_value(callee) {
        let native = constructor(class).ok_or_else(|| error!(Type, "cannot create '{}' instances", class.name()))?;
        return run(runtime, Function { native, binding: Binding::Free }, arguments);
    }
    let Some(&function) = runtime.heap.object::<Function>(callee) else {
        return match ask(runtime, callee, Request::Call(arguments))? {
            Some(result) => Ok(result),
            None => Err(error!(Type, "'{}' object is not callable", full_type_name(runtime, callee)?)),
        };
    };
    match (function.binding, arguments.first()) {
        (Binding::Bound(receiver), _) => run(runtime, function, &[&[receiver], arguments].concat()),
        (Binding::Unbound(class), None) => {
            Err(error!(Type, "unbound method {}.{}() needs an argument", class.name(), function.name()))
        }
        (Binding::Unbound(class), Some(&receiver)) if !class.includes(Type::of(&runtime.heap, receiver)) => {
            let (name, class, found) = (function.name(), class.name(), type_name(&runtime.heap, receiver));
            Err(error!(Type, "descriptor '{name}' for '{class}' objects doesn't apply to a '{found}' object"))
        }
        _ => run(runtime, function, arguments),
    }
}

fn constructor(class: Type) -> Option<&'static Native> {
    CONSTRUCTORS.iter().find(|native| native.name == class.name())
}

/// Checks the count of `arguments`, which include any receiver, as the verifier does for a direct call.
fn run(runtime: &mut Runtime<'_>, function: Function, arguments: &[Value]) -> Result<Value> {
    let native = function.native;
    if native.accepts(arguments.len()) {
        return (native.run)(runtime, arguments);
    }
    let written = |count: usize| count - usize::from(function.binding != Binding::Free);
    let maximum = native.maximum.map(|maximum| written(maximum.into()));
    Err(wrong_count(function.name(), written(native.minimum.into()), maximum, written(arguments.len())))
}

/// sel knows only the four types that it converts with.
pub(super) fn sel_name(_: &mut Runtime<'_>, role: Role, name: &[u8]) -> Result<Value> {
    match Type::named(name) {
        Some(class @ (Type::Str | Type::Int | Type::Float | Type::Bool)) if role != Role::Command => Ok(class.value()),
        _ => undefined(role, name),
    }
}

pub(super) fn pyi_name(runtime: &mut Runtime<'_>, role: Role, name: &[u8]) -> Result<Value> {
    let class = Type::named(name).filter(|&class| constructor(class).is_some());
    match (role, class, BUILTINS.iter().chain(MATH).find(|native| native.name.as_bytes() == name)) {
        (Role::Command, ..) => undefined(role, name),
        (Role::Variable, ..) if name == b"version" => runtime.heap.new_text(PYI_VERSION),
        (_, Some(class), _) => Ok(class.value()),
        (.., Some(native)) => runtime.heap.new_object(Function { native, binding: Binding::Free }),
        _ => undefined(role, name),
    }
}

/// A command that the host lacks is no error yet: the statement may be an assignment.
fn undefined(role: Role, name: &[u8]) -> Result<Value> {
    if role == Role::Command {
        return Ok(Value::NONE);
    }
    let mut fault = role.unknown(name);
    fault.message = alloc::format!("name '{}' is not defined", lossy(name));
    Err(fault)
}
