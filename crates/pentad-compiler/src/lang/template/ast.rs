//! The syntax tree of a template. It holds spans and no text, since nothing in a template is escaped.

use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, Span, Value};

#[derive(Default)]
pub struct Template {
    pub pieces: Vec<Piece>,
    /// The includes of all branches, in order.
    pub includes: Vec<Include>,
    /// For each line that holds a conditional directive, what stands before and after it.
    pub dropped: Vec<[Span; 2]>,
}

pub enum Piece {
    /// Never empty.
    Text(Span),
    /// The name in a placeholder.
    Placeholder(Span),
    /// The name in a placeholder on a line that is dropped. It has to be defined all the same.
    Mention(Span),
    /// An index into [`Template::includes`].
    Include(usize),
    If(If),
}

pub struct If {
    pub arms: Vec<Arm>,
    pub otherwise: Vec<Piece>,
    /// The opening directive.
    pub span: Span,
}

pub struct Arm {
    pub condition: Condition,
    pub body: Vec<Piece>,
}

pub struct Condition {
    pub name: Span,
    pub comparison: Option<(BinaryOperator, Operand)>,
    pub span: Span,
}

pub struct Operand {
    pub kind: OperandKind,
    pub span: Span,
}

pub enum OperandKind {
    Text(Vec<Part>),
    /// A number, a bool or a version.
    Constant(Value),
    /// The name, which may stand in a placeholder.
    Variable(Span),
}

/// A stretch of a string or of a file's name.
#[derive(Clone, Copy)]
pub enum Part {
    Text(Span),
    Placeholder(Span),
}

pub struct Include {
    pub name: Vec<Part>,
    /// The name as written, with any quotes.
    pub span: Span,
}
