//! Reads declarations from TOML.

use crate::{
    engine::Engine,
    error::{Error, Result},
    host::{Body, Call, Declaration, Kind, Parameter},
    value::Type,
};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::ops::Range;
use pentad_vm::{self as vm, ErrorKind, Fault, Span};
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

/// The tables that hold signatures.
pub(super) const TABLES: [(&str, Kind); 3] =
    [("functions", Kind::Function), ("commands", Kind::Command), ("operators", Kind::Operator)];

const TYPES: [Type; 9] =
    [Type::Any, Type::Bool, Type::Int, Type::Float, Type::Text, Type::Bytes, Type::List, Type::Map, Type::Version];

type Entry<'a> = Spanned<DeValue<'a>>;

impl Engine {
    /// Adds the declarations in a file such as [`export_declarations`](Self::export_declarations) writes, for
    /// [`check`](Self::check). Errors call the file `name`, and leave the engine as it was.
    ///
    /// A function that the engine already has keeps its body. Any other fails if a script calls it.
    pub fn import_declarations(&mut self, name: &str, text: &str) -> Result<&mut Self> {
        let mut extended = self.clone();
        extended
            .import_file(text)
            .map_err(|fault| Error(fault.in_source(&Arc::new(vm::Source { name: name.into(), text: text.into() }))))?;
        *self = extended;
        Ok(self)
    }

    fn import_file(&mut self, text: &str) -> vm::Result<()> {
        let file = DeTable::parse(text).map_err(|error| {
            wrong(format!("this is not TOML: {}", error.message()), error.span().unwrap_or_default())
        })?;
        for (key, entry) in file.get_ref() {
            match (&**key.get_ref(), TABLES.iter().find(|(table, _)| table == key.get_ref())) {
                ("variables", _) => self.import_variables("", table(entry)?)?,
                ("any_action", _) => match entry.get_ref() {
                    DeValue::Boolean(true) if self.0.any_action.is_none() => _ = self.on_action(only_declared),
                    DeValue::Boolean(_) => {}
                    _ => return Err(wrong("expected `true` or `false`", entry.span())),
                },
                (_, Some(&(_, kind))) => {
                    table(entry)?.iter().try_for_each(|(name, it)| self.import_function(kind, name.get_ref(), it))?;
                }
                (other, None) => {
                    return Err(wrong(format!("unknown table `{other}`"), key.span()).with_help(
                        "the tables are `variables`, `functions` (for eve's actions too), `commands` and `operators`",
                    ));
                }
            }
        }
        Ok(())
    }

    /// The parser bounds how deep tables nest.
    fn import_variables(&mut self, prefix: &str, variables: &DeTable<'_>) -> vm::Result<()> {
        for (name, entry) in variables {
            let path = [prefix, name.get_ref().trim_start_matches('$')].concat();
            match entry.get_ref() {
                DeValue::Table(fields) if fields.is_empty() => _ = self.declare_variable(&path, Type::Map),
                DeValue::Table(fields) => self.import_variables(&(path + "."), fields)?,
                _ => _ = self.declare_variable(&path, named_type(string(entry)?, entry)?),
            }
        }
        Ok(())
    }

    fn import_function(&mut self, kind: Kind, name: &str, entry: &Entry<'_>) -> vm::Result<()> {
        let (mut parameters, mut result) = (None, Type::Any);
        if let DeValue::Table(parts) = entry.get_ref() {
            for (key, part) in parts {
                match &**key.get_ref() {
                    "parameters" => parameters = Some(parameter_list(part)?),
                    "result" => result = named_type(string(part)?, part)?,
                    _ => return Err(wrong("expected `parameters` or `result`", key.span())),
                }
            }
        } else {
            parameters = Some(parameter_list(entry)?);
        }
        let existing = self.0.registry.find(kind, name.as_bytes()).map(|existing| Arc::clone(&existing.body));
        let body = existing.unwrap_or_else(|| -> Arc<Body> {
            Arc::new(|call: &mut Call<'_, '_>| only_declared(call).map(|()| vm::Value::NONE))
        });
        self.edit(|it| it.registry.declare(Declaration { kind, name: name.into(), parameters, result, body }));
        Ok(())
    }
}

fn only_declared(call: &mut Call<'_, '_>) -> Result<()> {
    Err(Error::new(ErrorKind::Host, format!("`{}` is declared for checking, and cannot be called", call.name())))
}

fn wrong(message: impl Into<String>, place: Range<usize>) -> Fault {
    Fault::syntax(message, Span::new(place.start, place.end))
}

fn table<'a, 'b>(entry: &'a Entry<'b>) -> vm::Result<&'a DeTable<'b>> {
    entry.get_ref().as_table().ok_or_else(|| {
        wrong("expected a table", entry.span()).with_help("write its name in brackets, and then a line for each entry")
    })
}

fn string<'a>(entry: &'a Entry<'_>) -> vm::Result<&'a str> {
    entry.get_ref().as_str().ok_or_else(|| wrong("expected a type in quotes, such as \"float\"", entry.span()))
}

fn named_type(name: &str, entry: &Entry<'_>) -> vm::Result<Type> {
    TYPES.into_iter().find(|known| known.name() == name.trim()).ok_or_else(|| {
        let known = TYPES.map(Type::name).join(", ");
        wrong(format!("unknown type `{name}`"), entry.span()).with_help(format!("the types are {known}"))
    })
}

fn parameter_list(entry: &Entry<'_>) -> vm::Result<Vec<Parameter>> {
    let DeValue::Array(list) = entry.get_ref() else {
        return Err(wrong("expected a list of types", entry.span())
            .with_help("write `[\"text\", \"int\"]`, or `{}` for any arguments"));
    };
    let parameter = |entry| {
        let written = string(entry)?;
        let types = written.trim_end_matches('?').split('|').map(|name| named_type(name, entry));
        Ok(Parameter { types: types.collect::<vm::Result<_>>()?, is_optional: written.ends_with('?') })
    };
    list.iter().map(parameter).collect()
}
