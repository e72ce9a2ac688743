//! What a script does with each name. Variables, labels and the host's variables share one namespace.

use super::ast::{Action, Expression, Kind, Script};
use alloc::collections::BTreeMap;

/// What is known of one name.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symbol {
    /// The line of the last `label` or `sub` of this name.
    pub label: Option<u32>,
    /// Whether a `var` or a `for` makes it.
    pub is_declared: bool,
    /// Whether any statement may write it.
    pub is_written: bool,
}

impl Symbol {
    /// Whether the script itself makes it.
    pub const fn is_made(self) -> bool {
        self.is_declared || self.label.is_some()
    }

    /// Whether its value is whatever the host or the library gives it.
    pub const fn is_untouched(self) -> bool {
        !self.is_written && self.label.is_none()
    }

    /// The line of a label that never changes.
    pub fn constant(self) -> Option<u32> {
        self.label.filter(|_| !self.is_written)
    }
}

/// The names that a script makes or writes.
pub struct Symbols<'a>(BTreeMap<&'a [u8], Symbol>);

impl<'a> Symbols<'a> {
    pub fn of(script: &Script<'a>) -> Self {
        let mut symbols = BTreeMap::<_, Symbol>::new();
        for statement in &script.statements {
            if let Action::Label(name) | Action::Sub(name) = &statement.action {
                symbols.entry(name.text).or_default().label = Some(statement.line);
            } else if let Some(name) = written_name(&statement.action) {
                let symbol = symbols.entry(name).or_default();
                symbol.is_written = true;
                symbol.is_declared |= !matches!(statement.action, Action::Command { .. });
            }
        }
        Self(symbols)
    }

    pub fn get(&self, name: &[u8]) -> Symbol {
        self.0.get(name).copied().unwrap_or_default()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'a [u8], Symbol)> {
        self.0.iter().map(|(name, symbol)| (*name, *symbol))
    }

    /// The variable of the script's own that a statement writes.
    pub fn assigned_by(&self, action: &Action<'a>) -> Option<&'a [u8]> {
        written_name(action).filter(|name| self.get(name).is_made())
    }

    /// The line that a jump goes to, if that is an integer literal or a label that never changes.
    pub fn line(&self, target: &Expression<'_>) -> Option<i64> {
        match (&target.ungrouped().kind, target.scalar().map(|value| value.kind())) {
            (Kind::Name(name), _) => self.get(name).constant().map(i64::from),
            (_, Some(pentad_vm::Kind::Int(line))) => Some(line),
            _ => None,
        }
    }
}

/// The name that a statement writes, unless it turns out to be a command of the host.
fn written_name<'a>(action: &Action<'a>) -> Option<&'a [u8]> {
    match action {
        Action::Var(name, _) => Some(name.text),
        Action::For(head) => Some(head.counter.text),
        Action::Command { name, arguments, .. } if arguments.len() == 1 && name.text != b"print" => Some(name.text),
        _ => None,
    }
}
