//! Chains: paths, operators, and calls of the host and of the library.

use super::Walk;
use crate::{
    check::{
        names::HostCall,
        samples::{ANY, Known, apply, result_of},
    },
    host::wrong_count,
    value::Type,
};
use alloc::{format, string::String, vec::Vec};
use pentad_compiler::ir::{Constant, Expression, Link, Node, Operation, Variable};
use pentad_vm::{BinaryOperator, Dialect, ErrorKind, Fault, Field, Native, Role, Span, Value};

type Arguments<'a> = Vec<(Known<'a>, Span)>;

impl<'a> Walk<'a> {
    pub(super) fn chain(&mut self, first: &'a Expression, links: &'a [Link]) -> Known<'a> {
        let (mut known, used) = match (&first.node, links.first().map(|link| &link.operation)) {
            (Node::Import(..) | Node::Variable(_), Some(Operation::Call(arguments))) => {
                let arguments = self.arguments(arguments);
                (self.named_call(first, &arguments, links[0].span), 1)
            }
            (Node::Variable(root) | Node::Peek(root, _), Some(Operation::Field(_))) => self.path(*root, first, links),
            _ => (self.expression(first), 0),
        };
        for Link { operation, span } in &links[used..] {
            known = match operation {
                Operation::Binary(operator, right) => {
                    let right = self.expression(right);
                    self.binary(*operator, known, right, *span)
                }
                Operation::Field(field) => self.field(known, &field.name, *span),
                Operation::Native(native, arguments) => self.native(native, Some(known), arguments, *span),
                Operation::Call(arguments) => {
                    self.arguments(arguments);
                    ANY
                }
            };
        }
        known
    }

    fn arguments(&mut self, arguments: &'a [Expression]) -> Arguments<'a> {
        let mut known = Vec::with_capacity(arguments.len());
        for argument in arguments {
            known.push((self.expression(argument), argument.span));
        }
        known
    }

    /// Reads a variable and the fields after it, and says how many links that took.
    fn path(&mut self, root: Variable, first: &'a Expression, links: &'a [Link]) -> (Known<'a>, usize) {
        let is_python = self.names.library.dialect == Dialect::Python;
        let (mut path, mut used, mut span) = (String::from(self.spelling(root)), 0, first.span);
        for link in links {
            let Operation::Field(field) = &link.operation else { break };
            let name = String::from_utf8_lossy(&field.name);
            if is_python && !self.may_be_field(&path, &name) {
                break;
            }
            path.extend([".", &name]);
            (used, span) = (used + 1, link.span);
            if let Some(whole) = &field.path {
                return (Known::Typed(self.read(&path, whole.starts_with(b"$"), span)), used);
            }
        }
        match used {
            0 => (self.expression(first), 0),
            _ if is_python => (Known::Typed(self.read(&path, false, span)), used),
            // fscript is on its way to a field that it will write.
            _ => (ANY, used),
        }
    }

    /// Whether `path.name` in Python is the host's data, and not a method or a property of the type.
    fn may_be_field(&self, path: &str, name: &str) -> bool {
        /// No host declares a longer path, and each segment costs a look at the whole.
        const LONGEST_PATH: usize = 256;
        match self.names.variables.get(path).unwrap_or(Type::Any) {
            _ if name.starts_with("__") || path.len() > LONGEST_PATH => false,
            Type::Map => self.field_of_sample(Known::Typed(Type::Map), name.as_bytes()).is_err(),
            declared => declared == Type::Any,
        }
    }

    fn field_of_sample(&self, object: Known<'a>, name: &[u8]) -> Result<Type, Fault> {
        apply(self.names.library, &[object], &|runtime, values| {
            let field = Field { object: values[0], name: runtime.heap.new_text(name)?, path: Value::NONE };
            (runtime.library.get_field)(runtime, field)
        })
    }

    fn field(&mut self, object: Known<'a>, name: &[u8], span: Span) -> Known<'a> {
        if object.type_of() != Type::Map
            && let Err(fault) = self.field_of_sample(object, name)
            && fault.kind == ErrorKind::Attribute
        {
            self.findings.report(fault, span);
        }
        ANY
    }

    fn binary(&mut self, operator: BinaryOperator, left: Known<'a>, right: Known<'a>, span: Span) -> Known<'a> {
        use BinaryOperator::{Equal, In, Index, Is, NotEqual, Power, Remainder};
        let (is_python, types) = (self.names.library.dialect == Dialect::Python, (left.type_of(), right.type_of()));
        if is_python && operator == Remainder && matches!(types.0, Type::Text | Type::Bytes) {
            // What a format takes depends on its text.
            return Known::Typed(types.0);
        }
        if is_python
            && matches!(operator, Equal | NotEqual)
            && matches!(
                types,
                (Type::Text, Type::Int | Type::Float | Type::Bool) | (Type::Int | Type::Float | Type::Bool, Type::Text)
            )
            && !matches!((left, right), (Known::Constant(_), Known::Constant(_)))
        {
            let message = format!("this compares {} with {}, which are never equal", types.0.name(), types.1.name());
            let fault = Fault::new(ErrorKind::Suspicious, message)
                .with_help("check the quotes: `\"1\"` is text, and `1` is a number");
            self.findings.report(fault, span);
        }
        let apply = |runtime: &mut pentad_vm::Runtime<'_>, values: &[Value]| {
            (runtime.library.binary)(runtime, operator, values[0], values[1])
        };
        let result = self.attempt(&[left, right], span, &apply);
        match operator {
            _ if operator.is_comparison() || matches!(operator, In | Is) => Known::Typed(Type::Bool),
            // The type of these depends on the values.
            Index | Power => ANY,
            _ => result,
        }
    }

    /// A call of a name that the compiler has not bound.
    fn named_call(&mut self, callee: &'a Expression, arguments: &Arguments<'a>, span: Span) -> Known<'a> {
        let (role, name) = match &callee.node {
            Node::Import(role, name) => (*role, String::from_utf8_lossy(name).into_owned()),
            Node::Variable(variable) => (Role::Function, self.spelling(*variable).into()),
            _ => return ANY,
        };
        let is_declared = self.names.declaration(role, &name).is_some();
        if matches!(callee.node, Node::Variable(_)) && !is_declared {
            if self.names.variables.get(&name).is_some() || self.names.assignments.contains_key(&name) {
                self.expression(callee);
                return ANY;
            } else if self.names.is_built_in(&name) {
                return self.built_in_call(&name, arguments, span);
            }
        }
        if role == Role::Command && !is_declared && self.names.assignments.contains_key(&name) {
            let message = format!("an assignment to `{name}` takes one value, not {}", arguments.len());
            let fault = Fault::new(ErrorKind::Arguments, message).with_help("put the value in parentheses");
            self.findings.report(fault, span);
            return ANY;
        }
        self.names.call(&HostCall { role, name: &name, name_span: callee.span, arguments, span }, &mut self.findings)
    }

    fn built_in_call(&mut self, name: &str, arguments: &Arguments<'a>, span: Span) -> Known<'a> {
        if let Some(native) = self.names.library.native(name.as_bytes()).filter(|it| !it.accepts(arguments.len())) {
            let most = native.maximum.map_or(usize::MAX, usize::from);
            self.findings.report(wrong_count(name, native.minimum.into(), most, arguments.len()), span);
        }
        let operands: Vec<_> = arguments.iter().map(|(known, _)| *known).collect();
        self.attempt(&operands, span, &|runtime, values| {
            let callee = (runtime.library.unknown_name)(runtime, Role::Variable, name.as_bytes())?;
            runtime.call(callee, values)
        });
        Known::Typed(result_of(name))
    }

    pub(super) fn native(
        &mut self,
        native: &Native,
        first: Option<Known<'a>>,
        rest: &'a [Expression],
        span: Span,
    ) -> Known<'a> {
        let operands: Vec<_> = first.into_iter().chain(self.arguments(rest).into_iter().map(|(it, _)| it)).collect();
        self.apply_native(native, &operands, span)
    }

    fn apply_native(&mut self, native: &Native, operands: &[Known<'a>], span: Span) -> Known<'a> {
        let is_template = self.names.library.dialect == Dialect::Template;
        match (native.name, operands) {
            ("@enter", _) => self.include(span),
            // Other failures of pyi depend on the way that the run takes, or on the host's commands.
            ("@fail", [Known::Constant(Constant::Text(kind)), ..]) if kind == b"command" || kind == b"syntax" => {}
            ("@fail", _) => {
                if let Err(fault) = apply(self.names.library, operands, &native.run) {
                    if is_template && fault.kind == ErrorKind::Include {
                        self.include(span);
                    }
                    self.findings.report(fault, span);
                }
            }
            ("@wrong_arguments", _) => {
                self.findings.report(Fault::new(ErrorKind::Arguments, "wrong number of arguments"), span);
            }
            ("@get" | "@read", [Known::Constant(Constant::Text(path))]) => {
                self.read(&String::from_utf8_lossy(path), true, span);
            }
            // A map's item can stand in for a method.
            ("@call_method", [Known::Typed(Type::Map), ..]) => {}
            ("@call_method", [receiver, Known::Constant(Constant::Text(name)), ..]) => {
                self.field(*receiver, name, span);
                self.attempt(operands, span, &native.run);
            }
            (name, [receiver, ..]) => {
                if let Some(method) = name.strip_prefix('.') {
                    self.field(*receiver, method.as_bytes(), span);
                }
                // The samples of containers are empty, which fscript's functions may take for a wrong type.
                let is_container = |known: &Known<'_>| matches!(known.type_of(), Type::List | Type::Map | Type::Bytes);
                let is_fscript = matches!(self.names.library.dialect, Dialect::Classic | Dialect::Current);
                if !(is_fscript && operands.iter().any(is_container)) {
                    let result = self.attempt(operands, span, &native.run);
                    if matches!(name, "@storable" | "@slice" | ".upper" | ".lower" | ".strip" | ".replace") {
                        return result;
                    }
                }
            }
            _ => {}
        }
        Known::Typed(result_of(native.name))
    }
}
