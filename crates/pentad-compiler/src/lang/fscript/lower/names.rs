//! Reads and writes by name: locals, classic's registers, variables of the context, and paths into objects.
//!
//! In the current edition `a.b` is a member if `a` holds an object and one flat name otherwise, which only the run can
//! tell. The library knows the whole rule. The code made here reaches the likely cases without looking a name up.

use super::{Hidden, Lowerer, giving, integer, set_local};
use crate::{
    ir::{Constant, Expression, Field, Local, Node, Operation, Variable},
    lang::fscript::{
        ast::{self, Kind, without_dollar},
        edition::HAS_CURRENT,
    },
};
use alloc::{boxed::Box, vec};
use pentad_vm::{BinaryOperator, Role, Span, Value};

/// What a name stands for.
pub enum Place {
    Local(Local),
    Variable(Variable),
    /// One of classic's registers that stays in the context, where it reads as 0 until it is set.
    KeptRegister(Variable),
    /// A path into a local: the part after the first dot.
    Member(Local, Box<[u8]>),
    /// A dotted name that starts in the context.
    Dotted(Dotted),
    /// A name that only the run can work out.
    Computed(Box<Expression>),
}

pub struct Dotted {
    name: Box<[u8]>,
    /// Where the variable that may hold an object ends.
    dot: usize,
}

impl Dotted {
    fn root(&self) -> &[u8] {
        &self.name[..self.dot]
    }

    fn path(&self) -> &[u8] {
        &self.name[self.dot + 1..]
    }
}

fn first_dot(name: &[u8]) -> Option<usize> {
    name.iter().position(|&byte| byte == b'.')
}

/// A path without its last segment, if anything is left, and that segment.
fn split_last(path: &[u8]) -> (Option<&[u8]>, &[u8]) {
    path.iter().rposition(|&byte| byte == b'.').map_or((None, path), |dot| (Some(&path[..dot]), &path[dot + 1..]))
}

/// Whether a path asks for the key of a member, which the member itself does not know.
fn asks_for_key(path: &[u8]) -> bool {
    path.split(|&byte| byte == b'.').any(|segment| segment == b"#name")
}

fn field(name: &[u8], whole_name: Option<&[u8]>) -> Field {
    Field { name: name.into(), path: whole_name.map(Box::from) }
}

/// Reads each segment of a path in turn. The library falls back on `whole_name` if the last is missing.
fn follow(object: Expression, path: &[u8], whole_name: Option<&[u8]>, span: Span) -> Expression {
    let (parents, last) = split_last(path);
    let segments = parents.into_iter().flat_map(|parents| parents.split(|&byte| byte == b'.'));
    let parent = segments.fold(object, |object, segment| object.then(Operation::Field(field(segment, None)), span));
    parent.then(Operation::Field(field(last, whole_name)), span)
}

/// Reads a variable. Without a value it is undefined if the read `is_quiet`, and otherwise an unknown name.
fn read_variable(variable: Variable, is_quiet: bool, span: Span) -> Expression {
    if is_quiet { Node::Peek(variable, Constant::Scalar(Value::NONE)) } else { Node::Variable(variable) }.at(span)
}

fn peek_object(variable: Variable, span: Span) -> Expression {
    Node::Peek(variable, Constant::Scalar(Value::UNSET)).at(span)
}

fn set_field(object: Expression, field: Field, value: Expression, span: Span) -> Expression {
    Node::SetField(Box::new(object), Box::new(field), Box::new(value)).at(span)
}

impl Lowerer<'_> {
    /// What a name written in the source stands for.
    fn place(&mut self, name: &[u8]) -> Place {
        self.local_place(name).unwrap_or_else(|| self.context_place(name))
    }

    fn local_place(&self, name: &[u8]) -> Option<Place> {
        if !self.script.edition.is_current() {
            return None;
        }
        let declared = &self.scope.declared;
        declared.get(name).map(|&local| Place::Local(local)).or_else(|| {
            let dot = first_dot(name)?;
            Some(Place::Member(*declared.get(&name[..dot])?, name[dot + 1..].into()))
        })
    }

    /// What a name stands for where `var` has no say, as in a string.
    fn context_place(&mut self, name: &[u8]) -> Place {
        if self.script.edition.is_current() {
            let start = if name.starts_with(b"global.") { b"global.".len() } else { 0 };
            if let Some(dot) = first_dot(&name[start..]) {
                return Place::Dotted(Dotted { name: name.into(), dot: start + dot });
            }
        } else if let &[letter @ b'a'..=b'd'] = name {
            if self.options.keeps_locals {
                return Place::KeptRegister(self.variables.variable(name));
            }
            let index = usize::from(letter - b'a');
            let register = self.scope.registers[index].unwrap_or_else(|| self.scope.new_local());
            self.scope.registers[index] = Some(register);
            return Place::Local(register);
        }
        Place::Variable(self.variables.variable(name))
    }

    /// What the first argument of `set` or `unset` names.
    pub(super) fn target(&mut self, name: &ast::Expression) -> Place {
        match (&name.kind, self.script.slice(name.span)) {
            (Kind::Name, written) if !written.starts_with(b"$") => self.place(written),
            (Kind::Text, written) if !written.contains(&b'$') => self.context_place(&self.string(name.span)),
            _ => Place::Computed(Box::new(self.expression(name))),
        }
    }

    /// Makes a name a local for the rest of the function.
    pub(super) fn declare(&mut self, name: Span) -> Place {
        let name = without_dollar(self.script.slice(name));
        let is_kept = self.options.keeps_locals && !self.options.is_nested && !self.scope.is_function;
        if !is_kept && self.local_place(name).is_none() {
            let local = self.scope.new_local();
            self.scope.declared.insert(name, local);
        }
        self.place(name)
    }

    /// The value of `RET_OK` or the like.
    fn constant(&self, name: &[u8]) -> Option<Value> {
        #[cfg(feature = "fscript2")]
        if self.script.edition.is_current() {
            return pentad_stdlib::fscript::constant(name);
        }
        let _ = name;
        None
    }

    pub(super) fn name(&mut self, span: Span) -> Expression {
        let written = self.script.slice(span);
        self.read_name(without_dollar(written), written.starts_with(b"$"), span)
    }

    fn read_name(&mut self, name: &[u8], is_quiet: bool, span: Span) -> Expression {
        if let Some(value) = self.constant(name).filter(|_| self.local_place(name).is_none()) {
            return Expression::scalar(value, span);
        }
        let place = self.place(name);
        self.read(place, is_quiet, span)
    }

    pub(super) fn get(&mut self, name: &ast::Expression, span: Span) -> Expression {
        match (&name.kind, self.script.slice(name.span)) {
            (Kind::Name, written) if !written.starts_with(b"$") => return self.read_name(written, true, span),
            (Kind::Text, _) => {
                if let Some(value) = self.constant(&self.string(name.span)) {
                    return Expression::scalar(value, span);
                }
            }
            _ => {}
        }
        let place = self.target(name);
        self.read(place, true, span)
    }

    fn read(&mut self, place: Place, is_quiet: bool, span: Span) -> Expression {
        match place {
            Place::Local(local) => Node::Local(local).at(span),
            Place::Variable(variable) => read_variable(variable, is_quiet, span),
            Place::KeptRegister(variable) => Node::Peek(variable, Constant::Scalar(Value::int(0))).at(span),
            _ if !HAS_CURRENT => Expression::nothing(span),
            Place::Member(local, path) => self.read_member(local, &path, span),
            Place::Dotted(dotted) => self.read_dotted(&dotted, is_quiet, span),
            Place::Computed(name) => self.native("@get", vec![*name], span),
        }
    }

    /// Whether the root of a dotted name probably holds no object. A computed one must not be read twice to find out.
    fn is_likely_flat(&self, dotted: &Dotted) -> bool {
        !self.assigned.contains(dotted.root()) && !self.options.environment.declares(Role::Variable, dotted.root())
    }

    fn is_object(&mut self, value: Expression) -> Expression {
        let span = value.span;
        self.native("@is_object", vec![value], span)
    }

    /// Does what `direct` makes of the object that `parents` lead to. Where they lead to none, `general` leaves it to the
    /// library, for which the rest of the path may be one key, or parts of a document that are yet to be made.
    fn with_parent(
        &mut self,
        object: Expression,
        parents: &[u8],
        direct: &dyn Fn(Expression) -> Expression,
        general: Expression,
    ) -> Expression {
        let (span, parent) = (object.span, self.scope.hidden(Hidden::Object));
        let access =
            self.is_object(Node::Local(parent).at(span)).choose(direct(Node::Local(parent).at(span)), general, span);
        Node::Block(vec![set_local(parent, follow(object, parents, None, span)), access]).at(span)
    }

    fn read_member(&mut self, local: Local, path: &[u8], span: Span) -> Expression {
        let object = || Node::Local(local).at(span);
        let (Some(parents), last) = split_last(path) else { return follow(object(), path, None, span) };
        let general = self.native("@get_path", vec![object(), Expression::text(path, span)], span);
        if asks_for_key(path) {
            return general;
        }
        self.with_parent(object(), parents, &|parent| follow(parent, last, None, span), general)
    }

    fn read_dotted(&mut self, dotted: &Dotted, is_quiet: bool, span: Span) -> Expression {
        if asks_for_key(dotted.path()) {
            let name = Expression::text(&*dotted.name, span);
            return self.native(if is_quiet { "@get" } else { "@read" }, vec![name], span);
        }
        let root = self.variables.variable(dotted.root());
        let whole_name = [if is_quiet { &b"$"[..] } else { b"" }, &dotted.name].concat();
        let member = follow(peek_object(root, span), dotted.path(), Some(&whole_name), span);
        if !self.is_likely_flat(dotted) {
            return member;
        }
        let flat = read_variable(self.variables.variable(&dotted.name), is_quiet, span);
        self.is_object(peek_object(root, span)).choose(member, flat, span)
    }

    pub(super) fn set(&mut self, name: &ast::Expression, value: &ast::Expression, span: Span) -> Expression {
        let place = self.target(name);
        // A computed name may wait in a hidden local.
        self.scope.depth += 1;
        let value = self.expression(value);
        self.scope.depth -= 1;
        self.assign(place, value, span)
    }

    pub(super) fn assignment(&mut self, name: Span, value: &ast::Expression, span: Span) -> Expression {
        let (place, value) = (self.place(without_dollar(self.script.slice(name))), self.expression(value));
        self.assign(place, value, span)
    }

    /// The value comes first, so that `var limit = limit` copies a variable of the context.
    pub(super) fn declaration(&mut self, name: Span, value: Option<&ast::Expression>, span: Span) -> Expression {
        let value = value.map_or_else(|| Expression::nothing(span), |value| self.expression(value));
        let place = self.declare(name);
        self.assign(place, value, span)
    }

    fn assign(&mut self, place: Place, value: Expression, span: Span) -> Expression {
        giving(vec![self.write(place, value, span)], Value::bool(true), span)
    }

    pub(super) fn write(&mut self, place: Place, value: Expression, span: Span) -> Expression {
        match place {
            Place::Local(local) => Node::SetLocal(local, Box::new(value)).at(span),
            Place::Variable(variable) | Place::KeptRegister(variable) => {
                Node::SetVariable(variable, Box::new(value)).at(span)
            }
            Place::Computed(name) if self.has_registers() => self.write_computed(*name, Some(value), span),
            Place::Computed(name) => self.native("@set", vec![*name, value], span),
            _ if !HAS_CURRENT => value,
            Place::Member(local, path) if first_dot(&path).is_none() => {
                set_field(Node::Local(local).at(span), field(&path, None), value, span)
            }
            Place::Member(local, path) => {
                let held = self.scope.hidden(Hidden::Value);
                let write = self.write_path(&|| Node::Local(local).at(span), &path, held, span);
                Node::Block(vec![set_local(held, value), write]).at(span)
            }
            Place::Dotted(dotted) => self.write_dotted(&dotted, value, span),
        }
    }

    fn has_registers(&self) -> bool {
        !self.script.edition.is_current() && !self.options.keeps_locals
    }

    /// Writes a computed name that may turn out to be a register's, or without a value unsets it.
    fn write_computed(&mut self, name: Expression, value: Option<Expression>, span: Span) -> Expression {
        let (key, held) = (self.scope.hidden(Hidden::Object), self.scope.hidden(Hidden::Value));
        let read = |local| Node::Local(local).at(span);
        let mut write = match value {
            Some(_) => self.native("@set", vec![read(key), read(held)], span),
            None => self.native("@unset", vec![read(key)], span),
        };
        for letter in b"abcd".chunks(1) {
            let is_named = read(key).binary(BinaryOperator::Equal, Expression::text(letter, span), span);
            let register = self.context_place(letter);
            write = is_named.choose(self.write(register, read(held), span), write, span);
        }
        let name_span = name.span;
        let (name, value) = (self.native("str", vec![name], name_span), value.unwrap_or_else(|| integer(0, span)));
        giving(vec![set_local(key, name), set_local(held, value), write], Value::bool(true), span)
    }

    /// The value comes first here too, since working it out may change what the root holds.
    fn write_dotted(&mut self, dotted: &Dotted, value: Expression, span: Span) -> Expression {
        let (root, held) = (self.variables.variable(dotted.root()), self.scope.hidden(Hidden::Value));
        let (object, stored) = (|| peek_object(root, span), || Node::Local(held).at(span));
        let write = if first_dot(dotted.path()).is_none() && !self.is_likely_flat(dotted) {
            set_field(object(), field(dotted.path(), Some(&dotted.name)), stored(), span)
        } else {
            let member = self.write_path(&object, dotted.path(), held, span);
            let flat = Node::SetVariable(self.variables.variable(&dotted.name), Box::new(stored())).at(span);
            self.is_object(object()).choose(member, flat, span)
        };
        Node::Block(vec![set_local(held, value), write]).at(span)
    }

    fn write_path(&mut self, object: &dyn Fn() -> Expression, path: &[u8], value: Local, span: Span) -> Expression {
        let value = || Node::Local(value).at(span);
        let (Some(parents), last) = split_last(path) else {
            return set_field(object(), field(path, None), value(), span);
        };
        let general = self.native("@set_path", vec![object(), Expression::text(path, span), value()], span);
        self.with_parent(object(), parents, &|parent| set_field(parent, field(last, None), value(), span), general)
    }

    pub(super) fn unset(&mut self, name: &ast::Expression, span: Span) -> Expression {
        let unset = Expression::scalar(Value::UNSET, span);
        match self.target(name) {
            place @ Place::Local(_) if self.script.edition.is_current() => {
                self.assign(place, Expression::nothing(span), span)
            }
            place @ Place::Local(_) => self.assign(place, integer(0, span), span),
            place @ (Place::Variable(_) | Place::KeptRegister(_)) => self.assign(place, unset, span),
            Place::Computed(name) if self.has_registers() => self.write_computed(*name, None, span),
            Place::Computed(name) => self.native("@unset", vec![*name], span),
            Place::Dotted(dotted) => self.native("@unset", vec![Expression::text(dotted.name, span)], span),
            Place::Member(local, path) => {
                self.native("@set_path", vec![Node::Local(local).at(span), Expression::text(path, span), unset], span)
            }
        }
    }
}
