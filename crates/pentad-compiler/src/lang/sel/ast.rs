//! The syntax tree of sel. A run of operators of one precedence is one node, so that length is not depth.

use crate::{ir::Constant, python};
use alloc::{boxed::Box, vec::Vec};
use pentad_vm::{BinaryOperator, Span, UnaryOperator};

/// What can follow a value.
pub type Suffix<'a> = python::Suffix<'a, Expression<'a>>;

/// An expression and its place.
#[derive(Debug)]
pub struct Expression<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

/// The forms of an expression.
#[derive(Debug)]
pub enum Kind<'a> {
    /// A number, a string, `None`, `True` or `False`.
    Literal(Constant),
    Name(&'a [u8]),
    /// `(inner)`
    Group(Box<Expression<'a>>),
    Unary(UnaryOperator, Box<Expression<'a>>),
    /// `a + b - c`, applied from left to right.
    Binary(Box<Expression<'a>>, Vec<(BinaryOperator, Expression<'a>)>),
    /// `a && b && c`
    And(Vec<Expression<'a>>),
    /// `a || b || c`
    Or(Vec<Expression<'a>>),
    /// `a ? b : c ? d : e`, as conditions with their values, and the last value.
    Conditional(Vec<(Expression<'a>, Expression<'a>)>, Box<Expression<'a>>),
    /// `a.b[c](d)`. The span of each suffix starts with the value.
    Postfix(Box<Expression<'a>>, Vec<(Suffix<'a>, Span)>),
}

impl<'a> Kind<'a> {
    pub fn at(self, span: Span) -> Expression<'a> {
        Expression { kind: self, span }
    }
}
