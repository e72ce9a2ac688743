//! Loops, each of which gives 0. Those that count keep their counter where the script cannot change it.

use super::{Hidden, Lowerer, giving, integer, set_local};
use crate::{
    ir::{Constant, Expression, Local, Loop, Node},
    lang::fscript::{
        ast::{self, LoopKind},
        edition::HAS_CURRENT,
    },
};
use alloc::{boxed::Box, vec, vec::Vec};
use pentad_vm::{BinaryOperator, IntegerType, Kind, Span, UnaryOperator, Value};

/// A loop but for the statements of its body.
struct Plan {
    /// Runs once, before the loop.
    setup: Vec<Expression>,
    /// Its body is what runs at the start of each pass.
    skeleton: Box<Loop>,
}

/// An `i32` that stays the same throughout a loop.
#[derive(Clone, Copy)]
enum Bound {
    Constant(i64),
    Local(Local),
}

impl Bound {
    fn at(self, span: Span) -> Expression {
        match self {
            Self::Constant(number) => integer(number, span),
            Self::Local(local) => Node::Local(local).at(span),
        }
    }
}

impl Plan {
    fn new(setup: Vec<Expression>, condition: Expression, step: Expression) -> Self {
        let body = Expression::nothing(condition.span);
        Self { setup, skeleton: Box::new(Loop { condition, body, step }) }
    }

    /// Counts from the value that `setup` gives the counter up or down to `end`, which is left out.
    fn counting(setup: Vec<Expression>, counter: Local, end: Bound, step: Bound, span: Span) -> Self {
        let current = || Node::Local(counter).at(span);
        let test = |operator| current().binary(operator, end.at(span), span);
        let condition = match step {
            Bound::Constant(..0) => test(BinaryOperator::Greater),
            Bound::Constant(_) => test(BinaryOperator::Less),
            Bound::Local(_) => {
                let is_downward = step.at(span).binary(BinaryOperator::Less, integer(0, span), span);
                is_downward.choose(test(BinaryOperator::Greater), test(BinaryOperator::Less), span)
            }
        };
        Self::new(setup, condition, set_local(counter, current().binary(BinaryOperator::Add, step.at(span), span)))
    }
}

impl Lowerer<'_> {
    pub(super) fn loop_(
        &mut self,
        kind: LoopKind,
        head: &[ast::Expression],
        body: &[ast::Expression],
        span: Span,
    ) -> Expression {
        // The head is neither in this loop nor able to leave an outer one.
        let was_in_loop = core::mem::replace(&mut self.scope.is_in_loop, false);
        let Plan { mut setup, mut skeleton } = self.plan(kind, head);
        self.scope.is_in_loop = true;
        self.scope.depth += 1;
        let mut pass = self.each(body);
        self.scope.depth -= 1;
        self.scope.is_in_loop = was_in_loop;
        pass.insert(0, skeleton.body);
        skeleton.body = Node::Block(pass).at(span);
        setup.push(Node::Loop(skeleton).at(span));
        giving(setup, Value::int(0), span)
    }

    fn plan(&mut self, kind: LoopKind, head: &[ast::Expression]) -> Plan {
        match head {
            [start, condition, step] if HAS_CURRENT => {
                Plan::new(vec![self.expression(start)], self.expression(condition), self.expression(step))
            }
            [name, collection] if HAS_CURRENT => self.for_in(name, collection),
            [name, from, to, step] if HAS_CURRENT => self.repeat(name, [from, to, step]),
            [count] if HAS_CURRENT && kind == LoopKind::RepeatTimes => self.repeat_times(count),
            _ => {
                let span = head[0].span;
                let condition = match kind {
                    LoopKind::Until => self.unary(UnaryOperator::Not, &head[0], span),
                    _ => self.expression(&head[0]),
                };
                Plan::new(Vec::new(), condition, Expression::nothing(span))
            }
        }
    }

    /// An expression converted to an `i32`. It may run between the writes of this loop's hidden locals.
    fn as_integer(&mut self, expression: &ast::Expression) -> Expression {
        self.scope.depth += 1;
        let value = self.expression(expression);
        self.scope.depth -= 1;
        if constant_integer(&value).is_some() { value } else { self.native("int", vec![value], expression.span) }
    }

    fn bound(&mut self, purpose: Hidden, expression: &ast::Expression, setup: &mut Vec<Expression>) -> Bound {
        let value = self.as_integer(expression);
        constant_integer(&value).map(Bound::Constant).unwrap_or_else(|| {
            let local = self.scope.hidden(purpose);
            setup.push(set_local(local, value));
            Bound::Local(local)
        })
    }

    fn repeat(&mut self, name: &ast::Expression, [from, to, step]: [&ast::Expression; 3]) -> Plan {
        let counter = self.scope.hidden(Hidden::Counter);
        let mut setup = vec![set_local(counter, self.as_integer(from))];
        let (end, stride) = (self.bound(Hidden::End, to, &mut setup), self.bound(Hidden::Step, step, &mut setup));
        let mut plan = Plan::counting(setup, counter, end, stride, name.span.to(step.span));
        plan.skeleton.body = self.bind(name, Node::Local(counter).at(name.span));
        plan
    }

    fn repeat_times(&mut self, count: &ast::Expression) -> Plan {
        let counter = self.scope.hidden(Hidden::Counter);
        let mut setup = vec![set_local(counter, integer(0, count.span))];
        let end = self.bound(Hidden::End, count, &mut setup);
        Plan::counting(setup, counter, end, Bound::Constant(1), count.span)
    }

    fn for_in(&mut self, name: &ast::Expression, collection: &ast::Expression) -> Plan {
        let (span, collection) = (collection.span, self.expression(collection));
        let [walked, counter, end] = [Hidden::Object, Hidden::Counter, Hidden::End].map(|use_| self.scope.hidden(use_));
        let setup = vec![
            set_local(walked, self.native("@iterate", vec![collection], span)),
            set_local(end, self.native("@count", vec![Node::Local(walked).at(span)], span)),
            set_local(counter, integer(0, span)),
        ];
        let mut plan = Plan::counting(setup, counter, Bound::Local(end), Bound::Constant(1), span);
        let item = self.native("@item", vec![Node::Local(walked).at(span), Node::Local(counter).at(span)], span);
        plan.skeleton.body = self.bind(name, item);
        plan
    }

    /// Gives the loop's name its value for one pass.
    fn bind(&mut self, name: &ast::Expression, value: Expression) -> Expression {
        self.scope.depth += 1;
        let target = match name.kind {
            ast::Kind::Declaration(declared, None) => self.declare(declared),
            _ => self.target(name),
        };
        let binding = self.write(target, value, name.span);
        self.scope.depth -= 1;
        binding
    }
}

fn constant_integer(expression: &Expression) -> Option<i64> {
    let Node::Constant(Constant::Scalar(value)) = expression.node else { return None };
    let Kind::Int(number) = value.kind() else { return None };
    (value.integer_type() == Some(IntegerType::I32)).then_some(number)
}
