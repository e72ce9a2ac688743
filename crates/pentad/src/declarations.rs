//! What the host has declared about variables, and all its declarations as a TOML file.

mod export;
mod import;

use crate::{
    engine::Engine,
    value::{Type, Value},
};
use alloc::{collections::BTreeMap, format, string::String};
use core::ops::Bound;

/// Stands for every name that has no declaration of its own.
pub(crate) const WILDCARD: &str = "*";

/// Fields of a value are declared down to this depth.
const DEEPEST_FIELD: usize = 8;

impl Engine {
    /// Tells [`check`](Self::check) of a variable that the host will set in each context. It has no effect on a run.
    ///
    /// A path such as `user.age` declares a field, and the fields of `user` are then checked too. `*` and `user.*`
    /// stand for all other names.
    pub fn declare_variable(&mut self, path: &str, declared: Type) -> &mut Self {
        self.edit(|declarations| _ = declarations.variables.insert(path.into(), declared))
    }
}

/// The type of each variable and field, by its path.
pub(crate) struct Variables(pub BTreeMap<String, Type>);

impl Variables {
    /// Those that have a value, are computed, or are only declared.
    pub fn of(Engine(declarations): &Engine) -> Self {
        let mut variables = Self(BTreeMap::new());
        let computed = declarations.registry.declarations.iter().filter(|it| it.kind == crate::host::Kind::Computed);
        variables.0.extend(computed.map(|it| (it.name.clone(), it.result)));
        declarations.values.iter().for_each(|(name, value)| variables.add_value(name.clone(), value, 0));
        variables.0.extend(declarations.variables.clone());
        variables
    }

    fn add_value(&mut self, path: String, value: &Value, depth: usize) {
        if let (Value::Map(entries), ..DEEPEST_FIELD) = (value, depth) {
            for (name, field) in entries.iter().filter_map(|(key, field)| Some((key.as_str()?, field))) {
                self.add_value(format!("{path}.{name}"), field, depth + 1);
            }
        }
        self.0.insert(path, value.type_of());
    }

    /// The paths below a path, each without that path and its dot.
    pub fn below(&self, path: &str) -> impl Iterator<Item = &str> {
        let start = format!("{path}.");
        let following = self.0.range::<str, _>((Bound::Included(&*start), Bound::Unbounded));
        following.map_while(move |(below, _)| below.strip_prefix(&start))
    }

    pub fn has_fields(&self, path: &str) -> bool {
        self.below(path).next().is_some()
    }

    /// The type of a path that is declared itself or through its fields.
    pub fn get(&self, path: &str) -> Option<Type> {
        self.0.get(path).copied().or_else(|| self.has_fields(path).then_some(Type::Map))
    }

    /// Whether any name may be a variable: none is declared, or the wildcard is.
    pub fn is_open(&self) -> bool {
        self.0.is_empty() || self.0.contains_key(WILDCARD)
    }
}
