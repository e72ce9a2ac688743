//! Calls. A builtin wins over a function of the script, and that over one of the host.

use super::{Hidden, Lowerer, giving, integer, set_local};
use crate::{
    ir::{Constant, Expression, MAXIMUM_ARGUMENTS, Node, Operation},
    lang::fscript::{
        ast::{self, Kind},
        builtin::Builtin,
        edition::HAS_CURRENT,
    },
};
use alloc::{boxed::Box, vec, vec::Vec};
use pentad_vm::{BinaryOperator, Fault, Native, Role, Span, UnaryOperator, Value};

impl Lowerer<'_> {
    pub(super) fn call(&mut self, call: &ast::Call, span: Span) -> Expression {
        let (edition, name, arguments) = (self.script.edition, self.script.slice(call.callee), &call.arguments[..]);
        let Some(builtin) = Builtin::find(edition, name, arguments.len()) else {
            return match if edition.is_current() { self.signatures.get(name) } else { None } {
                Some(&(index, parameters)) => self.script_call(index, parameters, arguments, span),
                None => self.host_call(call, span),
            };
        };
        if !builtin.counts(edition).contains(&arguments.len()) {
            return self.wrong_count(builtin, call, span);
        }
        match (builtin, arguments) {
            (Builtin::Native(native), _) => self.native_call(native, arguments, span),
            (Builtin::If, _) => self.choice(arguments, span),
            (Builtin::Loop(kind), _) => {
                let (head, body) = arguments.split_at(kind.head_length());
                self.loop_(kind, head, body, span)
            }
            (Builtin::Sequence, _) => giving(self.each(arguments), Value::int(0), span),
            (Builtin::Set, [name, value]) => self.set(name, value, span),
            (Builtin::Unset, [name]) => self.unset(name, span),
            (Builtin::Get, [name]) if HAS_CURRENT => self.get(name, span),
            (Builtin::Eval, [code]) if HAS_CURRENT => self.eval(code, span),
            (Builtin::Unary(operator), [operand]) => self.unary(operator, operand, span),
            (Builtin::Minus, [operand]) => self.unary(UnaryOperator::Negate, operand, span),
            (Builtin::Minus, [left, right]) => self.binary(BinaryOperator::Subtract, left, right, span),
            (Builtin::Binary(operator), [left, right]) => self.binary(operator, left, right, span),
            // Only `expr` is left, since the count is right.
            _ => self.block(arguments, span),
        }
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &ast::Expression,
        right: &ast::Expression,
        span: Span,
    ) -> Expression {
        self.expression(left).binary(operator, self.expression(right), span)
    }

    fn eval(&mut self, code: &ast::Expression, span: Span) -> Expression {
        let mut text = self.expression(code);
        if !matches!(code.kind, Kind::Text) {
            text = self.native("str", vec![text], code.span);
        }
        Node::Evaluate(Box::new([text, Expression::text("", span)]), Some(Constant::Scalar(Value::int(0)))).at(span)
    }

    /// The arguments of one call, of which there cannot be any number.
    fn arguments(&mut self, arguments: &[ast::Expression]) -> Vec<Expression> {
        if let Some(excess) = arguments.get(MAXIMUM_ARGUMENTS) {
            let fault = Fault::syntax("this call has too many arguments", excess.span);
            self.errors.report(fault.with_help("split it into several calls"));
        }
        self.each(arguments)
    }

    fn native_call(&mut self, native: &'static Native, arguments: &[ast::Expression], span: Span) -> Expression {
        if HAS_CURRENT && arguments.len() > MAXIMUM_ARGUMENTS && native.name == "array_create" {
            return self.long_array(native, arguments, span);
        }
        Node::Native(native, self.arguments(arguments)).at(span)
    }

    /// Fills an array with more items than one call takes.
    fn long_array(&mut self, create: &'static Native, items: &[ast::Expression], span: Span) -> Expression {
        let array = self.scope.hidden(Hidden::Object);
        let mut steps = vec![set_local(array, Node::Native(create, Vec::new()).at(span))];
        self.scope.depth += 1;
        for part in items.chunks(MAXIMUM_ARGUMENTS - 1) {
            let mut arguments = self.each(part);
            arguments.insert(0, Node::Local(array).at(span));
            steps.push(self.native("array_push", arguments, span));
        }
        self.scope.depth -= 1;
        steps.push(Node::Local(array).at(span));
        Node::Block(steps).at(span)
    }

    fn host_call(&mut self, call: &ast::Call, span: Span) -> Expression {
        let function = Node::Import(Role::Function, self.script.slice(call.callee).into()).at(call.callee);
        function.then(Operation::Call(self.arguments(&call.arguments)), span)
    }

    /// Missing arguments are undefined, and extra ones run in their turn and are dropped.
    fn script_call(&mut self, index: usize, parameters: usize, given: &[ast::Expression], span: Span) -> Expression {
        let (wanted, extra) = given.split_at(parameters.min(given.len()));
        let mut arguments = self.arguments(wanted);
        if !extra.is_empty() {
            let kept = self.scope.hidden(Hidden::Value);
            self.scope.depth += 1;
            let mut steps = self.each(extra);
            self.scope.depth -= 1;
            let Some(last) = arguments.pop() else {
                steps.push(Node::Call(index, arguments).at(span));
                return Node::Block(steps).at(span);
            };
            steps.insert(0, set_local(kept, last));
            steps.push(Node::Local(kept).at(span));
            arguments.push(Node::Block(steps).at(span));
        }
        match self.script.allowance.spend(parameters - arguments.len(), span) {
            Ok(()) => arguments.resize_with(parameters, || Expression::nothing(span)),
            Err(fault) => self.errors.report(fault),
        }
        Node::Call(index, arguments).at(span)
    }

    /// The soft failure of a builtin with the wrong number of arguments. What it would not have run does not run.
    fn wrong_count(&mut self, builtin: Builtin, call: &ast::Call, span: Span) -> Expression {
        let mut arguments = match builtin {
            Builtin::If | Builtin::Loop(_) => call.arguments.iter().map(|argument| integer(0, argument.span)).collect(),
            _ => self.each(&call.arguments),
        };
        if let (Builtin::Set | Builtin::Get | Builtin::Unset, [ast::Expression { kind: Kind::Name, span }, ..]) =
            (builtin, &call.arguments[..])
        {
            arguments[0] = integer(0, *span);
        }
        arguments.insert(0, Expression::text(self.script.slice(call.callee), call.callee));
        if arguments.len() > MAXIMUM_ARGUMENTS {
            let rest = arguments.split_off(MAXIMUM_ARGUMENTS - 1);
            arguments.push(Node::Block(rest).at(span));
        }
        self.native("@wrong_arguments", arguments, span)
    }
}
