//! The functions that AWTK's visual editor puts into the scripts that it generates.

use crate::fscript::{
    convert::{TRUE, ZERO},
    name::Name,
    text::join,
    variables,
};
use pentad_vm::{Module, Native, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "editor", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "flow_set",
        "prefix, name, value",
        "Writes the variable `prefix.name`. Gives true.",
        |runtime, arguments| dotted(runtime, arguments).and_then(|name| variables::set(runtime, &name, arguments[2])),
    ),
    Native::new(
        "flow_get",
        "prefix, name, [default]",
        "The variable `prefix.name`, or else the default, or else undefined.",
        |runtime, arguments| {
            let name = dotted(runtime, arguments)?;
            Ok(variables::get(runtime, &name)?.or(arguments.get(2).copied()).unwrap_or(Value::NONE))
        },
    ),
    Native::new("member_var", "name", "Does nothing. Gives true.", |_, _| Ok(TRUE)),
    Native::new("global_var", "name", "Does nothing. Gives true.", |_, _| Ok(TRUE)),
    Native::new("define_param", "name", "Does nothing. Gives 0.", |_, _| Ok(ZERO)),
];

fn dotted(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Name> {
    let dot = runtime.heap.new_text(".")?;
    join(runtime, dot, &arguments[..2]).and_then(|name| Name::of(runtime, name))
}
