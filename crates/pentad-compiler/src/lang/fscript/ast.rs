//! The syntax tree of fscript, in which every statement is an expression. Names and strings are spans of the source.

use super::edition::Edition;
use crate::syntax::Allowance;
use alloc::{boxed::Box, vec::Vec};
use pentad_vm::{BinaryOperator, Span, UnaryOperator, Value};

pub struct Script<'a> {
    pub edition: Edition,
    pub text: &'a [u8],
    pub statements: Vec<Expression>,
    /// The `//` and `/* */` comments, in order.
    pub comments: Vec<Span>,
    /// What parsing has left of it.
    pub allowance: Allowance,
}

pub struct Expression {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    /// A number, `true` or `false`.
    Scalar(Value),
    Text,
    Name,
    /// `#(..)`, a comment with the value 0.
    Remark,
    /// What follows a trailing comma in the current edition, or a part of `for` that is left out.
    Missing,
    /// In parentheses.
    Group(Box<Expression>),
    Unary(UnaryOperator, Box<Expression>),
    /// Operators of one [`Level`], from left to right.
    Chain(Box<Expression>, Vec<(BinaryOperator, Expression)>),
    /// `condition ? this : that`.
    Conditional(Box<[Expression; 3]>),
    Call(Call),
    /// `name = value`.
    Assignment(Span, Box<Expression>),
    /// `var name`, with or without a value.
    Declaration(Span, Option<Box<Expression>>),
    /// `if (..) {..}` and each `else` after it.
    If(Vec<Branch>),
    /// A loop in block form, whose head is written like a call.
    Loop(LoopKind, Box<Call>, Box<Block>),
    Break,
    Continue,
    Return(Option<Box<Expression>>),
    /// A definition, which only stands at the top level.
    Function(Box<Function>),
}

pub struct Call {
    /// A name or an operator.
    pub callee: Span,
    pub arguments: Vec<Expression>,
}

pub struct Block {
    pub statements: Vec<Expression>,
    /// From brace to brace.
    pub span: Span,
}

pub struct Branch {
    /// The `if` of the first branch, and the `else` of any other.
    pub keyword: Span,
    /// Absent in a final `else`.
    pub condition: Option<Expression>,
    pub body: Block,
}

pub struct Function {
    pub name: Span,
    pub parameters: Vec<Span>,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    While,
    Until,
    For,
    ForIn,
    Repeat,
    RepeatTimes,
}

impl LoopKind {
    /// The loop of the current edition that starts with this word.
    pub fn named(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"while" => Self::While,
            b"until" => Self::Until,
            b"for" => Self::For,
            b"for_in" => Self::ForIn,
            b"repeat" => Self::Repeat,
            b"repeat_times" => Self::RepeatTimes,
            _ => return None,
        })
    }

    /// How many arguments come before the body.
    pub const fn head_length(self) -> usize {
        match self {
            Self::While | Self::Until | Self::RepeatTimes => 1,
            Self::ForIn => 2,
            Self::For => 3,
            Self::Repeat => 4,
        }
    }

    /// How its head is written.
    pub const fn usage(self) -> &'static str {
        match self {
            Self::While => "while (condition)",
            Self::Until => "until (condition)",
            Self::For => "for (start; condition; step)",
            Self::ForIn => "for_in (name, collection)",
            Self::Repeat => "repeat (name, from, to, step)",
            Self::RepeatTimes => "repeat_times (count)",
        }
    }
}

/// How tightly a binary operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Logic,
    Comparison,
    Sum,
    Product,
}

impl Level {
    pub const fn of(operator: BinaryOperator) -> Self {
        use BinaryOperator::*;
        match operator {
            And | Or | BitAnd | BitOr | BitXor => Self::Logic,
            Add | Subtract => Self::Sum,
            Multiply | Divide | Remainder => Self::Product,
            _ => Self::Comparison,
        }
    }
}

impl<'a> Script<'a> {
    /// The source text of a span.
    pub fn slice(&self, span: Span) -> &'a [u8] {
        &self.text[span.range()]
    }

    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            Kind::Function(function) => Some(&**function),
            _ => None,
        })
    }

    /// Visits each place that gives a name a value, with that value where it is written out.
    pub fn each_assignment(&self, visit: &mut dyn FnMut(&'a [u8], Option<&Expression>)) {
        self.statements.iter().for_each(|statement| self.assignments_in(statement, visit));
    }

    fn assignments_in(&self, expression: &Expression, visit: &mut dyn FnMut(&'a [u8], Option<&Expression>)) {
        if let Some((name, value)) = self.assignment(expression) {
            visit(name, value);
        }
        expression.each_child(&mut |child| self.assignments_in(child, visit));
    }

    /// The name that an expression gives a value to, and that value where it is written out.
    pub fn assignment<'e>(&self, expression: &'e Expression) -> Option<(&'a [u8], Option<&'e Expression>)> {
        let call = match &expression.kind {
            Kind::Assignment(name, value) => return Some((without_dollar(self.slice(*name)), Some(value))),
            Kind::Declaration(name, value) => return Some((without_dollar(self.slice(*name)), value.as_deref())),
            Kind::Call(call) => call,
            Kind::Loop(_, head, _) => &**head,
            _ => return None,
        };
        let (target, value) = match (self.slice(call.callee), &call.arguments[..]) {
            (b"set", [target, value]) => (target, Some(value)),
            (b"for_in" | b"repeat", [target, ..]) if self.edition.is_current() => (target, None),
            _ => return None,
        };
        match (&target.kind, self.slice(target.span)) {
            (Kind::Name, name) | (Kind::Text, [_, name @ .., _]) if !name.starts_with(b"$") => Some((name, value)),
            _ => None,
        }
    }
}

/// The variable that `name` or `$name` stands for.
pub fn without_dollar(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"$").unwrap_or(name)
}

impl Kind {
    pub const fn at(self, span: Span) -> Expression {
        Expression { kind: self, span }
    }
}

impl Expression {
    /// Visits the expressions directly inside this one, in the order of the source.
    pub fn each_child<'e>(&'e self, mut visit: &mut dyn FnMut(&'e Self)) {
        match &self.kind {
            Kind::Scalar(_) | Kind::Text | Kind::Name | Kind::Remark | Kind::Missing | Kind::Break | Kind::Continue => {
            }
            Kind::Group(inner) | Kind::Unary(_, inner) | Kind::Assignment(_, inner) => visit(inner),
            Kind::Declaration(_, value) | Kind::Return(value) => value.as_deref().into_iter().for_each(visit),
            Kind::Chain(first, links) => {
                visit(first);
                links.iter().for_each(|(_, operand)| visit(operand));
            }
            Kind::Conditional(parts) => parts.iter().for_each(visit),
            Kind::Call(call) => call.arguments.iter().for_each(visit),
            Kind::If(branches) => {
                for branch in branches {
                    branch.condition.iter().chain(&branch.body.statements).for_each(&mut visit);
                }
            }
            Kind::Loop(_, head, body) => head.arguments.iter().chain(&body.statements).for_each(visit),
            Kind::Function(function) => function.body.statements.iter().for_each(visit),
        }
    }
}
