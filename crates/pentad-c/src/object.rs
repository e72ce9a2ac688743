//! Objects

use crate::{
    call::{Caller, LentCall},
    callback::{Callback, Destructor},
    pointer::{In, Out},
    status::Status,
    value::Value,
};
use pentad::{Operation, Result};
use std::{
    any::Any,
    ffi::{c_char, c_void},
    slice::from_ref,
};

/// What a script asks of an object. Later releases may add requests. Operators are named as Python spells them.
pub type Request = i32;

/// Reads the field of the call's name.
pub const PENTAD_REQUEST_FIELD: Request = 1;
/// Writes argument 0 to that field. The answer is true if it did.
pub const PENTAD_REQUEST_SET_FIELD: Request = 2;
/// Calls the method of the call's name.
pub const PENTAD_REQUEST_METHOD: Request = 3;
/// Reads the item whose key is argument 0.
pub const PENTAD_REQUEST_INDEX: Request = 4;
/// Runs the command of the call's name on argument 0, for fscript's `exec` and `exec_ex`.
pub const PENTAD_REQUEST_COMMAND: Request = 5;
/// The answer is true if that command could run now, for `can_exec`.
pub const PENTAD_REQUEST_CAN_COMMAND: Request = 6;
/// Calls the object itself.
pub const PENTAD_REQUEST_CALL: Request = 7;
/// The operator of the call's name, with argument 0 on its right.
pub const PENTAD_REQUEST_BINARY: Request = 8;
/// The same with argument 0 on its left, when that had no answer.
pub const PENTAD_REQUEST_REFLECTED: Request = 9;
/// The operator of the call's name, on the object alone.
pub const PENTAD_REQUEST_UNARY: Request = 10;
/// A slice, whose start, stop and step are the arguments. One left out is none.
pub const PENTAD_REQUEST_SLICE: Request = 11;
/// Its truth, as a bool. Without an answer it is true.
pub const PENTAD_REQUEST_TRUTH: Request = 12;
/// Its length, as an integer.
pub const PENTAD_REQUEST_LENGTH: Request = 13;
/// Its text, as Python's `str` gives.
pub const PENTAD_REQUEST_TEXT: Request = 14;
/// Its text, as Python's `repr` gives.
pub const PENTAD_REQUEST_REPR: Request = 15;

/// Answers requests to an object with `pentad_return`. Returning `PENTAD_OK` without an answer means that the object
/// has no such member, and the script's language decides what follows.
pub type Responder = Option<extern "C-unwind" fn(call: *mut LentCall, request: Request, data: *mut c_void) -> Status>;

struct HostObject {
    type_name: String,
    callback: Callback<extern "C-unwind" fn(*mut LentCall, Request, *mut c_void) -> Status>,
}

type Answer = Result<Option<pentad::Value>>;

impl HostObject {
    fn ask(&self, request: Request, name: &str, arguments: &[pentad::Value]) -> Answer {
        // C would take such a name for a shorter one.
        if name.contains('\0') {
            return Ok(None);
        }
        self.callback.answer(Caller::Request(name, arguments), |respond, call, data| respond(call, request, data))
    }

    fn agrees(&self, request: Request, name: &str, argument: &pentad::Value) -> Result<bool> {
        Ok(self.ask(request, name, from_ref(argument))? == Some(true.into()))
    }
}

impl pentad::Object for HostObject {
    fn type_name(&self) -> &str {
        &self.type_name
    }

    fn field(&self, name: &str) -> Answer {
        self.ask(PENTAD_REQUEST_FIELD, name, &[])
    }

    fn set_field(&self, name: &str, value: pentad::Value) -> Result<bool> {
        self.agrees(PENTAD_REQUEST_SET_FIELD, name, &value)
    }

    fn call_method(&self, name: &str, arguments: &[pentad::Value]) -> Answer {
        self.ask(PENTAD_REQUEST_METHOD, name, arguments)
    }

    fn index(&self, key: &pentad::Value) -> Answer {
        self.ask(PENTAD_REQUEST_INDEX, "", from_ref(key))
    }

    fn command(&self, name: &str, argument: &pentad::Value) -> Answer {
        self.ask(PENTAD_REQUEST_COMMAND, name, from_ref(argument))
    }

    fn can_command(&self, name: &str, argument: &pentad::Value) -> Result<bool> {
        self.agrees(PENTAD_REQUEST_CAN_COMMAND, name, argument)
    }

    fn operate(&self, operation: Operation<'_>) -> Answer {
        match operation {
            Operation::Call(arguments) => self.ask(PENTAD_REQUEST_CALL, "", arguments),
            Operation::Binary(operator, other) => self.ask(PENTAD_REQUEST_BINARY, operator, from_ref(other)),
            Operation::Reflected(operator, other) => self.ask(PENTAD_REQUEST_REFLECTED, operator, from_ref(other)),
            Operation::Unary(operator) => self.ask(PENTAD_REQUEST_UNARY, operator, &[]),
            Operation::Slice(bounds) => self.ask(PENTAD_REQUEST_SLICE, "", bounds),
            Operation::Truth => self.ask(PENTAD_REQUEST_TRUTH, "", &[]),
            Operation::Length => self.ask(PENTAD_REQUEST_LENGTH, "", &[]),
            Operation::Text => self.ask(PENTAD_REQUEST_TEXT, "", &[]),
            Operation::Repr => self.ask(PENTAD_REQUEST_REPR, "", &[]),
            _ => Ok(None),
        }
    }
}

/// Makes an object, whose type messages call `type_name`. It takes `data`. The value is for the caller to free; the
/// object lives on for as long as any other value, context or engine refers to it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_object_new(
    type_name: In<c_char>,
    callback: Responder,
    data: *mut c_void,
    destroy: Destructor,
    object: Out<Value>,
) -> Status {
    let callback = Callback::new(callback, data, destroy);
    object.fill("object", || {
        let made = HostObject { callback: callback?, type_name: type_name.text("type_name")?.into() };
        Ok(Value::owning(pentad::Value::object(made)))
    })
}

/// The data of a value that is an object of the named type, or else null. The object still owns it.
#[unsafe(no_mangle)]
pub extern "C" fn pentad_object_data(object: Value, type_name: In<c_char>) -> *mut c_void {
    let made = object.object().and_then(|object| (&*object.0 as &dyn Any).downcast_ref::<HostObject>());
    let is_named = |made: &&HostObject| type_name.text("type_name").is_ok_and(|name| name == made.type_name);
    made.filter(is_named).map(|made| made.callback.data()).unwrap_or_default()
}
