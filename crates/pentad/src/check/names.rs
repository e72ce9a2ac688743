//! Holds a script's names and calls to the host's declarations.

use super::{
    NeedKind,
    findings::Findings,
    samples::{ANY, Known, apply},
};
use crate::{
    bridge::library_functions,
    declarations::{Variables, WILDCARD},
    engine::Engine,
    host::{Declaration, Kind, wrong_count, wrong_type},
    value::Type,
};
use alloc::{collections::BTreeMap, format, string::String};
use pentad_stdlib::spelling::did_you_mean;
use pentad_vm::{Dialect, ErrorKind, Fault, Library, Role, Span};

/// The names that a script can reach.
pub struct Names<'a> {
    pub engine: &'a Engine,
    pub variables: &'a Variables,
    pub library: &'static Library,
    /// How often the script assigns each variable.
    pub assignments: BTreeMap<String, usize>,
    /// The functions that the script defines.
    pub functions: &'a [pentad_compiler::ir::Function],
    /// Whether the script assigns to names that only the run can tell.
    pub has_computed_names: bool,
}

/// A path and each path above it, longest first.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    /// Each is looked up, so an absurdly long path has only its first few tried.
    const MOST: usize = 32;
    let end = path.match_indices('.').nth(MOST).map_or(path.len(), |(dot, _)| dot + 1);
    [path].into_iter().chain(path[..end].rmatch_indices('.').map(|(dot, _)| &path[..dot]))
}

impl Names<'_> {
    pub fn declaration(&self, role: Role, name: &str) -> Option<&Declaration> {
        Kind::serving(role).iter().find_map(|&kind| self.engine.0.registry.find(kind, name.as_bytes()))
    }

    /// Whether the language itself gives a name a value, as Python does `int`.
    pub fn is_built_in(&self, name: &str) -> bool {
        self.library.dialect == Dialect::Python && self.unknown(Role::Variable, name).is_none()
    }

    /// The library's error for a name that nobody provides, if it has one.
    fn unknown(&self, role: Role, name: &str) -> Option<Fault> {
        apply(self.library, &[], &|runtime, _| (self.library.unknown_name)(runtime, role, name.as_bytes())).err()
    }

    /// The declared type of a variable or field, or `None` if there is no such thing.
    pub fn type_at(&self, path: &str) -> Option<Type> {
        let Some((known, declared)) = ancestors(path).find_map(|it| Some((it, self.variables.get(it)?))) else {
            return self.variables.is_open().then(|| self.variables.get(WILDCARD).unwrap_or(Type::Any));
        };
        let Some(field) = path[known.len()..].strip_prefix('.') else { return Some(declared) };
        let is_built_in =
            self.library.dialect == Dialect::Current && (field.starts_with('#') || matches!(field, "size" | "length"));
        let is_open = !self.variables.has_fields(known) || self.variables.get(&format!("{known}.{WILDCARD}")).is_some();
        (is_built_in || is_open).then_some(Type::Any)
    }

    /// Notes a variable or field that the host must provide.
    pub fn require_variable(&self, path: &str, span: Span, findings: &mut Findings) {
        findings.need(NeedKind::Variable, path, span);
        if self.type_at(path).is_some() || findings.is_full() {
            return;
        }
        let mut fault = match ancestors(path).find(|above| self.variables.get(above).is_some()) {
            Some(above) => {
                let field = first_segment(&path[above.len() + 1..]);
                let mut fault =
                    Fault::about(ErrorKind::Attribute, &format!("`{above}` has no field"), field.as_bytes());
                fault.help = did_you_mean(field, self.variables.below(above).map(first_segment));
                fault
            }
            None => {
                let is_flat = matches!(self.library.dialect, Dialect::Classic | Dialect::Template);
                let name = if is_flat { path } else { first_segment(path) };
                let mut fault = self.unknown(Role::Variable, name).unwrap_or_else(|| Role::Variable.unknown(b""));
                let known = self.variables.0.keys().chain(self.assignments.keys());
                fault.help = did_you_mean(name, known.flat_map(|known| [known, first_segment(known)]));
                fault
            }
        };
        if self.has_computed_names {
            fault.kind = ErrorKind::Suspicious;
        }
        findings.report(fault, span);
    }

    /// The error for a function, action, command or operator, unless the host provides it.
    pub fn missing(&self, role: Role, name: &str) -> Option<Fault> {
        let is_provided = [name, WILDCARD].iter().any(|name| self.declaration(role, name).is_some());
        if is_provided || role == Role::Action && self.engine.0.any_action.is_some() {
            return None;
        }
        let declared = self.engine.0.registry.declarations.iter().filter(|it| Kind::serving(role).contains(&it.kind));
        let mut known: alloc::vec::Vec<_> = declared.map(|it| it.name.as_str()).collect();
        match role {
            Role::Function => {
                known.extend(library_functions(self.library).map(|name| -> &str { name }));
                known.extend(self.functions.iter().skip(1).map(|function| function.name.as_str()));
            }
            Role::Command => {
                known.extend(["print", "var", "goto", "gosub", "label", "return", "exit"]);
                known.extend(self.variables.0.keys().chain(self.assignments.keys()).map(String::as_str));
            }
            _ => {}
        }
        let mut fault = role.unknown(name.as_bytes());
        fault.help = did_you_mean(name, known);
        Some(fault)
    }

    /// Checks a call of the host, and gives what is known of its result.
    pub fn call(&self, call: &HostCall<'_>, findings: &mut Findings) -> Known<'static> {
        let &HostCall { role, name, name_span, arguments, span } = call;
        findings.need(if role == Role::Operator { NeedKind::Operator } else { NeedKind::Function }, name, name_span);
        let Some(Declaration { kind, parameters, result, .. }) = self.declaration(role, name) else {
            if let Some(fault) = (!findings.is_full()).then(|| self.missing(role, name)).flatten() {
                findings.report(fault, name_span);
            }
            return ANY;
        };
        let Some(parameters) = parameters else { return Known::Typed(*result) };
        let fewest = parameters.iter().rposition(|parameter| !parameter.is_optional).map_or(0, |last| last + 1);
        if !(fewest..=parameters.len()).contains(&arguments.len()) {
            findings.report(wrong_count(name, fewest, parameters.len(), arguments.len()), span);
        }
        for (index, (parameter, (argument, span))) in parameters.iter().zip(arguments).enumerate() {
            let found = argument.type_of();
            if !parameter.types.iter().any(|&allowed| fits(found, allowed, *kind == Kind::Command)) {
                findings.report(wrong_type(name, index, &parameter.types, found.name()), *span);
            }
        }
        Known::Typed(*result)
    }
}

/// A call of something that only the host can provide.
pub struct HostCall<'a> {
    pub role: Role,
    pub name: &'a str,
    pub name_span: Span,
    pub arguments: &'a [(Known<'a>, Span)],
    pub span: Span,
}

fn first_segment(path: &str) -> &str {
    path.split('.').next().unwrap_or(path)
}

/// Whether some value of a type can be passed for a parameter.
fn fits(found: Type, allowed: Type, is_exact: bool) -> bool {
    match (found, allowed) {
        (Type::Any, _) | (_, Type::Any) => true,
        (Type::Int, Type::Float) | (Type::Float, Type::Int) => !is_exact,
        _ => found == allowed,
    }
}
