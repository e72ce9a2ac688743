//! Lowers sel to the IR, which has a node for each of its forms.

use super::ast::{self, Kind, Suffix};
use crate::{
    Options,
    ir::{Expression, Module, Node},
    python::{self, Builder},
};
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, Fault, Result, Span, UnaryOperator};

/// The module that gives the expression's value.
pub fn lower(expression: ast::Expression<'_>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    let mut lowering =
        Lowering { builder: Builder::new(&pentad_stdlib::python::SEL), has_host_methods: options.host_operators };
    let body = lowering.expression(expression);
    lowering.builder.finish(body, 0)
}

struct Lowering {
    builder: Builder,
    has_host_methods: bool,
}

impl<'a> Lowering {
    fn expression(&mut self, expression: ast::Expression<'a>) -> Expression {
        let span = expression.span;
        match expression.kind {
            Kind::Literal(constant) => Node::Constant(constant).at(span),
            Kind::Name(name) => Node::Variable(self.builder.variables.variable(name)).at(span),
            Kind::Group(inner) => self.expression(*inner),
            Kind::Unary(operator, operand) => self.unary(operator, *operand, span),
            Kind::Binary(first, rest) => self.binary(*first, rest),
            Kind::And(operands) => Node::And(self.all(operands)).at(span),
            Kind::Or(operands) => Node::Or(self.all(operands)).at(span),
            Kind::Conditional(arms, last) => python::conditional(arms, *last, &mut |part| self.expression(part), span),
            Kind::Postfix(value, suffixes) => self.postfix(*value, suffixes),
        }
    }

    fn all(&mut self, operands: Vec<ast::Expression<'a>>) -> Vec<Expression> {
        python::lower_all(operands, &mut |operand| self.expression(operand))
    }

    fn unary(&mut self, operator: UnaryOperator, operand: ast::Expression<'a>, span: Span) -> Expression {
        python::unary(operator, self.expression(operand), span)
    }

    fn binary(&mut self, first: ast::Expression<'a>, rest: Vec<(BinaryOperator, ast::Expression<'a>)>) -> Expression {
        let start = first.span;
        let mut value = self.expression(first);
        for (operator, operand) in rest {
            let span = start.to(operand.span);
            value = value.binary(operator, self.expression(operand), span);
        }
        value
    }

    fn postfix(&mut self, value: ast::Expression<'a>, suffixes: Vec<(Suffix<'a>, Span)>) -> Expression {
        let mut value = self.expression(value);
        for (suffix, span) in suffixes {
            value = match suffix.lower(&mut |operand| self.expression(operand)) {
                python::Suffix::Method(name, arguments) if self.has_host_methods => {
                    let method = self.builder.suffix(value, python::Suffix::Attribute(name), span);
                    self.builder.suffix(method, python::Suffix::Call(arguments), span)
                }
                suffix => self.builder.suffix(value, suffix, span),
            };
        }
        value
    }
}
