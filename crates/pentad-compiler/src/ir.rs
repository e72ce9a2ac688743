//! The intermediate representation: one tree of expressions that every front end lowers to.
//!
//! Statements are expressions too, and cost nothing where their value is not used. Parts are evaluated left to right.
//! A flat chain of any length is one node with a vector, so the tree is only as deep as the script's nesting.

mod visit;

use alloc::{boxed::Box, collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use pentad_vm::{BinaryOperator, Library, Native, Role, Source, Span, UnaryOperator, Value};

/// The most arguments in one call. A front end splits a longer list display into several.
pub const MAXIMUM_ARGUMENTS: usize = 16_000;

/// A whole script.
#[derive(Debug)]
pub struct Module {
    /// The rules that it runs under.
    pub library: &'static Library,
    /// The first is the top level. It ends the run with the value of its body, as every other returns it.
    pub functions: Vec<Function>,
    /// The variables of the context that it names.
    pub variables: Names,
    /// The files that it includes.
    pub includes: Vec<Arc<Source>>,
}

/// A function of the script, its top level, or an included file.
#[derive(Debug)]
pub struct Function {
    /// For listings.
    pub name: String,
    /// The index in [`Module::includes`] of the file that its spans are in; `None` for the main file.
    pub include: Option<usize>,
    /// The first locals, which a caller must all give.
    pub parameters: u32,
    /// The number of locals, parameters included. The others start as none.
    pub locals: u32,
    /// What it does.
    pub body: Expression,
}

/// A variable of the context, by its index in [`Module::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(pub u32);

/// A local of the current function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Local(pub u32);

/// A place to jump to in the current function. Front ends number them densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(pub u32);

/// The variables of a module, numbered in order of first mention.
#[derive(Debug, Default)]
pub struct Names(BTreeMap<Box<[u8]>, Variable>);

impl Names {
    /// The variable with this name.
    pub fn variable(&mut self, name: impl AsRef<[u8]>) -> Variable {
        let next = Variable(self.0.len() as u32);
        self.0.get(name.as_ref()).copied().unwrap_or_else(|| *self.0.entry(name.as_ref().into()).or_insert(next))
    }

    /// Each variable's name, by its number.
    pub fn in_order(&self) -> Vec<&[u8]> {
        let mut names = alloc::vec![&[][..]; self.0.len()];
        for (name, variable) in &self.0 {
            names[variable.0 as usize] = name;
        }
        names
    }
}

/// A value known at compile time.
#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// Any value that needs no heap. Assigning [`Value::UNSET`] removes a variable.
    Scalar(Value),
    /// Text of any length.
    Text(Vec<u8>),
    /// Bytes.
    Bytes(Vec<u8>),
    /// An integer in little-endian two's complement.
    Integer(Vec<u8>),
}

/// A node and the source that it stands for. A node that the author did not write takes the span of its cause.
#[derive(Debug)]
pub struct Expression {
    /// What it does.
    pub node: Node,
    /// What an error in it points at.
    pub span: Span,
}

/// What an expression does. Those that name no result give none.
#[derive(Debug)]
pub enum Node {
    /// Gives a constant.
    Constant(Constant),
    /// Reads a local.
    Local(Local),
    /// Reads a variable. Without a value it is the host's computed variable, or (Python's dialect only) the host's
    /// function, or else what the library makes of an unknown name.
    Variable(Variable),
    /// Reads a variable, computed or not, and gives the constant where it has no value.
    Peek(Variable, Constant),
    /// Gives the host's function of this name, or else what the library makes of an unknown name.
    Import(Role, Box<[u8]>),
    /// Writes a local.
    SetLocal(Local, Box<Expression>),
    /// Writes a variable.
    SetVariable(Variable, Box<Expression>),
    /// Writes a field: the object, the field and the value.
    SetField(Box<Expression>, Box<Field>, Box<Expression>),
    /// Applies an operator.
    Unary(UnaryOperator, Box<Expression>),
    /// Passes a value through each link in turn: `a + b - c`, or `a.b[c](d)`.
    Chain(Box<Expression>, Vec<Link>),
    /// Gives the first false operand, or the last, and evaluates no more than that takes.
    And(Vec<Expression>),
    /// Gives the first true operand, or the last, and evaluates no more than that takes.
    Or(Vec<Expression>),
    /// Calls a library function with a number of arguments that it accepts.
    Native(&'static Native, Vec<Expression>),
    /// Calls the function at this index in [`Module::functions`], with one argument for each parameter.
    Call(usize, Vec<Expression>),
    /// Compiles and runs more code through [`Host::compile`](pentad_vm::Host::compile), and gives its value. The
    /// operands are the text and its origin. With a constant, a syntax error is a warning and gives that instead.
    Evaluate(Box<[Expression; 2]>, Option<Constant>),
    /// Evaluates each in turn and gives the last.
    Block(Vec<Expression>),
    /// Gives the body of the first arm whose condition is true, or else the last expression.
    If(Vec<Arm>, Box<Expression>),
    /// Loops.
    Loop(Box<Loop>),
    /// Leaves the innermost loop.
    Break,
    /// Goes on to the step of the innermost loop.
    Continue,
    /// Returns from the function or the last [`Gosub`](Node::Gosub); an error at the top level without one.
    Return(Box<Expression>),
    /// Ends the run with a value.
    Finish(Box<Expression>),
    /// Marks a place. It must stand where a statement does, not inside an operand.
    Label(Label),
    /// Jumps.
    Goto(Label),
    /// Jumps, and comes back here on a [`Return`](Node::Return).
    Gosub(Label),
    /// Jumps to the label that an integer picks, counting from 0. Goes on to what follows if it picks none.
    Switch(Box<Expression>, Vec<Label>),
    /// Adds bytes to the output, straight from the program.
    Write(Vec<u8>),
}

/// One step of a [`Node::Chain`].
#[derive(Debug)]
pub struct Link {
    /// What is done to the value so far.
    pub operation: Operation,
    /// From the start of the chain to the end of this link.
    pub span: Span,
}

/// What a [`Link`] does to the value so far.
#[derive(Debug)]
pub enum Operation {
    /// Uses it as the left operand.
    Binary(BinaryOperator, Expression),
    /// Reads a field of it.
    Field(Field),
    /// Calls it.
    Call(Vec<Expression>),
    /// Uses it as the first argument of a library function, before these.
    Native(&'static Native, Vec<Expression>),
}

/// The field that is read or written.
#[derive(Debug)]
pub struct Field {
    /// Its name.
    pub name: Box<[u8]>,
    /// Handed to the library as [`Field::path`](pentad_vm::Field::path). Where the object is a [`Node::Peek`] that gives
    /// [`Value::UNSET`], the two become one instruction.
    pub path: Option<Box<[u8]>>,
}

/// A condition and what it guards.
#[derive(Debug)]
pub struct Arm {
    /// Judged by the library's truth.
    pub condition: Expression,
    /// Runs if the condition is true.
    pub body: Expression,
}

/// `while condition { body; step }`.
#[derive(Debug)]
pub struct Loop {
    /// Tested before each pass.
    pub condition: Expression,
    /// The body.
    pub body: Expression,
    /// Runs after the body and after a [`Node::Continue`].
    pub step: Expression,
}

impl Node {
    /// The node with its span.
    pub fn at(self, span: Span) -> Expression {
        Expression { node: self, span }
    }
}

impl Expression {
    /// A constant that needs no heap.
    pub fn scalar(value: Value, span: Span) -> Self {
        Node::Constant(Constant::Scalar(value)).at(span)
    }

    /// A text constant.
    pub fn text(text: impl Into<Vec<u8>>, span: Span) -> Self {
        Node::Constant(Constant::Text(text.into())).at(span)
    }

    /// Does nothing and gives none.
    pub fn nothing(span: Span) -> Self {
        Self::scalar(Value::NONE, span)
    }

    /// Applies one more link, extending this chain if it is one, so that a loop of these builds a flat tree.
    pub fn then(self, operation: Operation, span: Span) -> Self {
        let link = Link { operation, span };
        match self.node {
            Node::Chain(first, mut links) => {
                links.push(link);
                Node::Chain(first, links).at(span)
            }
            _ => Node::Chain(Box::new(self), alloc::vec![link]).at(span),
        }
    }

    /// `self operator right`.
    pub fn binary(self, operator: BinaryOperator, right: Self, span: Span) -> Self {
        self.then(Operation::Binary(operator, right), span)
    }

    /// `if self { body } else { otherwise }`.
    pub fn choose(self, body: Self, otherwise: Self, span: Span) -> Self {
        Node::If(alloc::vec![Arm { condition: self, body }], Box::new(otherwise)).at(span)
    }
}
