//! The syntax tree of pyi.
//!
//! A jump can land on any line, so statements are one flat list in which the two ends of a block name each other.

use crate::{ir::Constant, python};
use alloc::{boxed::Box, vec::Vec};
use pentad_vm::{BinaryOperator, Span, UnaryOperator, Value};

/// A whole script.
#[derive(Debug, Default)]
pub struct Script<'a> {
    pub statements: Vec<Statement<'a>>,
    /// Each comment with the number of its line.
    pub comments: Vec<(u32, Span)>,
    /// How many lines there are.
    pub lines: u32,
    /// What parsing has left of it.
    pub allowance: crate::syntax::Allowance,
}

/// A statement, or a line that opens or closes a block.
#[derive(Debug)]
pub struct Statement<'a> {
    pub action: Action<'a>,
    /// Counted from 1.
    pub line: u32,
    pub span: Span,
    /// The index of the statement that closes this block or sub. For a `}`, that of the one which it closes.
    pub partner: Option<usize>,
}

/// What a statement does.
#[derive(Debug)]
pub enum Action<'a> {
    /// The start of a line, where the host wants to hear of each.
    Line,
    /// `var name value`
    Var(Word<'a>, Expression<'a>),
    /// `name arguments..`: an assignment, `print`, or a command of the host.
    Command {
        name: Word<'a>,
        arguments: Vec<Expression<'a>>,
        has_equals: bool,
    },
    Label(Word<'a>),
    Sub(Word<'a>),
    Goto(Expression<'a>),
    Gosub(Expression<'a>),
    /// `if condition [goto] target`
    Branch {
        condition: Expression<'a>,
        target: Box<Expression<'a>>,
        has_goto: bool,
    },
    Return,
    Exit,
    /// `if condition {`
    If(Expression<'a>),
    /// `}else{`
    Else,
    /// `while condition {`
    While(Expression<'a>),
    For(Box<For<'a>>),
    /// `}`
    End,
}

/// `for counter from to [step] {`
#[derive(Debug)]
pub struct For<'a> {
    pub counter: Word<'a>,
    pub from: Expression<'a>,
    pub to: Expression<'a>,
    pub step: Option<Expression<'a>>,
}

/// A run of text between blanks.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a [u8],
    pub span: Span,
}

/// What can follow a value.
pub type Suffix<'a> = python::Suffix<'a, Expression<'a>>;

/// An expression and its place.
#[derive(Debug)]
pub struct Expression<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

/// The forms of an expression. A run of operators of one precedence is one node, so that length is not depth.
#[derive(Debug)]
pub enum Kind<'a> {
    /// A number, a string, `None`, `True` or `False`.
    Literal(Constant),
    /// An f-string, and the strings beside it.
    Formatted(Vec<Part<'a>>),
    Name(&'a [u8]),
    /// `(inner)`
    Group(Box<Expression<'a>>),
    List(Vec<Expression<'a>>),
    Tuple(Vec<Expression<'a>>),
    /// Keys and values in turn.
    Dict(Vec<Expression<'a>>),
    Unary(UnaryOperator, Box<Expression<'a>>),
    /// `a + b - c`, applied from left to right.
    Binary(Box<Expression<'a>>, Vec<(Operator, Expression<'a>)>),
    /// `a < b <= c`, which holds if each pair does.
    Comparison(Box<Expression<'a>>, Vec<(Operator, Expression<'a>)>),
    And(Vec<Expression<'a>>),
    Or(Vec<Expression<'a>>),
    /// `b if a else d if c else e`, as conditions with their values, and the last value.
    Conditional(Vec<(Expression<'a>, Expression<'a>)>, Box<Expression<'a>>),
    /// `a.b[c](d)`. The span of each suffix starts with the value.
    Postfix(Box<Expression<'a>>, Vec<(Suffix<'a>, Span)>),
}

/// An operator between two operands.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub binary: BinaryOperator,
    /// For `not in` and `is not`.
    pub is_negated: bool,
}

/// A piece of an f-string.
#[derive(Debug)]
pub enum Part<'a> {
    Text(Vec<u8>),
    /// `{value!conversion:spec}`
    Field {
        value: Expression<'a>,
        conversion: &'static str,
        spec: Vec<Part<'a>>,
        span: Span,
    },
}

impl<'a> Kind<'a> {
    pub fn at(self, span: Span) -> Expression<'a> {
        Expression { kind: self, span }
    }
}

impl Expression<'_> {
    /// The expression inside any parentheses.
    pub fn ungrouped(&self) -> &Self {
        let mut expression = self;
        while let Kind::Group(inner) = &expression.kind {
            expression = inner;
        }
        expression
    }

    /// The value of a literal that needs no heap, with or without a sign.
    pub fn scalar(&self) -> Option<Value> {
        match &self.ungrouped().kind {
            Kind::Literal(Constant::Scalar(value)) => Some(*value),
            Kind::Unary(operator, operand) => python::signed(*operator, operand.scalar()?),
            _ => None,
        }
    }
}

impl For<'_> {
    /// Whether the counter goes up, if the step is a literal that says so.
    pub fn is_rising(&self) -> Option<bool> {
        match self.step.as_ref().map_or(Some(Value::int(1)), Expression::scalar)?.kind() {
            pentad_vm::Kind::Int(step) => Some(step > 0),
            pentad_vm::Kind::Float(step) => Some(step > 0.0),
            _ => None,
        }
    }
}
