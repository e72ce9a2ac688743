//! The host's names. Each keeps its number for good, so linked code stays valid as more are declared.

use super::function::{Body, Parameter};
use crate::value::Type;
use alloc::{string::String, sync::Arc, vec::Vec};
use pentad_vm::Role;

/// What a name was declared as. Each kind has names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Computed,
    Function,
    Command,
    Operator,
}

impl Kind {
    /// The kinds that can serve a role, the preferred one first.
    pub fn serving(role: Role) -> &'static [Self] {
        match role {
            Role::Variable => &[Self::Computed],
            Role::Function => &[Self::Function],
            Role::Command | Role::Action => &[Self::Command, Self::Function],
            Role::Operator => &[Self::Operator],
        }
    }
}

#[derive(Clone)]
#[cfg_attr(not(feature = "tools"), allow(dead_code))]
pub(crate) struct Declaration {
    pub kind: Kind,
    pub name: String,
    /// `None` if it takes any arguments.
    pub parameters: Option<Vec<Parameter>>,
    pub result: Type,
    pub body: Arc<Body>,
}

#[derive(Clone, Default)]
pub(crate) struct Registry {
    /// By number.
    pub declarations: Vec<Declaration>,
    /// The numbers in order of kind and name.
    order: Vec<u32>,
}

impl Registry {
    fn search(&self, kind: Kind, name: &[u8]) -> Result<usize, usize> {
        self.order.binary_search_by_key(&(kind, name), |&number| {
            let declaration = &self.declarations[number as usize];
            (declaration.kind, declaration.name.as_bytes())
        })
    }

    /// Adds a declaration, or replaces the one of that kind and name.
    pub fn declare(&mut self, declaration: Declaration) {
        match self.search(declaration.kind, declaration.name.as_bytes()) {
            Ok(index) => self.declarations[self.order[index] as usize] = declaration,
            Err(index) => {
                self.order.insert(index, self.declarations.len() as u32);
                self.declarations.push(declaration);
            }
        }
    }

    #[cfg(feature = "tools")]
    pub fn find(&self, kind: Kind, name: &[u8]) -> Option<&Declaration> {
        self.search(kind, name).ok().map(|index| &self.declarations[self.order[index] as usize])
    }

    pub fn resolve(&self, role: Role, name: &[u8]) -> Option<u32> {
        Kind::serving(role).iter().find_map(|&kind| self.search(kind, name).ok()).map(|index| self.order[index])
    }
}
