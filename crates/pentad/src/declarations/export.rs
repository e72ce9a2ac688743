//! Writes an engine's declarations as TOML.

use super::{Variables, import::TABLES};
use crate::{
    engine::Engine,
    host::{Declaration, Parameter},
    value::{Type, Value},
};
use alloc::{format, string::String, vec::Vec};

impl Engine {
    /// The names and types that this engine declares, as the file that `pentad check --host` and
    /// [`import_declarations`](Self::import_declarations) read.
    ///
    /// ```
    /// use pentad::{Engine, Type};
    ///
    /// let mut engine = Engine::new();
    /// engine.declare_variable("temp", Type::Float).function("double", |number: i64| number * 2);
    /// let file = engine.export_declarations();
    /// assert!(file.contains("temp = \"float\""));
    /// assert!(file.contains("double = { parameters = [\"int\"], result = \"int\" }"));
    /// ```
    pub fn export_declarations(&self) -> String {
        let mut file = String::from(if self.0.any_action.is_some() { "any_action = true\n\n" } else { "" });
        file += "[variables]\n";
        for (path, declared) in Variables::of(self).0 {
            file += &format!("{} = \"{}\"\n", key(&path), declared.name());
        }
        for (table, kind) in TABLES {
            file += &format!("\n[{table}]\n");
            for declaration in self.0.registry.declarations.iter().filter(|it| it.kind == kind) {
                file += &format!("{} = {}\n", key(&declaration.name), signature(declaration));
            }
        }
        file
    }
}

fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    // A string of JSON is one of TOML, but for this character.
    if is_bare { name.into() } else { Value::from(name).to_json().replace('\x7f', "\\u007f") }
}

fn signature(Declaration { parameters, result, .. }: &Declaration) -> String {
    let parameters = parameters.as_ref().map(|all| all.iter().map(parameter).collect::<Vec<_>>().join(", "));
    match (parameters, result) {
        (None, Type::Any) => "{}".into(),
        (None, _) => format!("{{ result = \"{}\" }}", result.name()),
        (Some(parameters), Type::Any) => format!("[{parameters}]"),
        (Some(parameters), _) => format!("{{ parameters = [{parameters}], result = \"{}\" }}", result.name()),
    }
}

fn parameter(Parameter { types, is_optional }: &Parameter) -> String {
    let names: Vec<_> = types.iter().map(|allowed| allowed.name()).collect();
    format!("\"{}{}\"", names.join("|"), if *is_optional { "?" } else { "" })
}
