//! What sel and pyi both take from Python: names, literals, suffixes, and the way to the library's functions.

use crate::{
    ir::{Arm, Constant, Expression, Field, Function, Module, Names, Node, Operation},
    syntax::Cursor,
};
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use pentad_stdlib::python;
use pentad_vm::{
    BinaryOperator, ErrorKind, Fault, Kind, Library, Limit, Limits, Native, Result, Span, UnaryOperator, Value,
};

/// Takes letters of any alphabet, digits and underscores.
#[inline]
pub fn eat_name<'a>(cursor: &mut Cursor<'a>) -> &'a [u8] {
    let start = cursor.position;
    loop {
        cursor.eat_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let character = cursor.peek().filter(|byte| !byte.is_ascii()).and_then(|_| cursor.peek_char());
        match character {
            Some(letter) if letter.is_alphanumeric() && !cursor.is_at_lookalike() => {
                cursor.position += letter.len_utf8();
            }
            _ => return &cursor.text[start..cursor.position],
        }
    }
}

/// Takes a string from its opening quote on, and says whether it is closed.
pub fn eat_string(cursor: &mut Cursor<'_>) -> bool {
    let quote = cursor.advance();
    while let Some(byte) = cursor.advance() {
        if byte == b'\\' {
            cursor.advance();
        } else if Some(byte) == quote {
            return true;
        }
    }
    false
}

/// The constant that a name stands for, if it is one of the three.
pub fn named_constant(name: &[u8]) -> Option<Value> {
    match name {
        b"None" => Some(Value::NONE),
        b"True" => Some(Value::bool(true)),
        b"False" => Some(Value::bool(false)),
        _ => None,
    }
}

/// The integer that some digits spell.
pub fn integer(digits: &str, radix: u32, span: Span, limits: &Limits) -> Result<Constant> {
    match i64::from_str_radix(digits, radix) {
        Ok(small) => Ok(Constant::Scalar(Value::int(small))),
        Err(_) => {
            python::parse_integer(digits.as_bytes(), radix, limits).map(Constant::Integer).map_err(|f| f.at(span))
        }
    }
}

/// The float that a literal without underscores spells.
pub fn float(literal: &str, span: Span) -> Result<Constant> {
    let number = literal.parse().map_err(|_| Fault::syntax("this is not a number", span))?;
    Ok(Constant::Scalar(Value::float(number)))
}

/// The content of a string, given the text at `span` between its quotes.
pub fn unescape(text: &str, is_bytes: bool, span: Span) -> Result<Vec<u8>> {
    if !text.contains('\\') {
        return Ok(text.into());
    }
    python::decode_escapes(text, is_bytes).map_err(|(offset, message)| {
        let start = span.start as usize + offset;
        Fault::syntax(message, Span::new(start, start + 1))
    })
}

/// The error for a token that is not what the grammar needs. An empty span is the end of the expression.
#[cold]
pub fn expected(what: &str, text: &[u8], found: Span) -> Fault {
    let token = &text[found.range()];
    let message = match token {
        [] => format!("expected {what}, but the expression ends here"),
        [.., b'"' | b'\''] => format!("expected {what}, found a string"),
        _ => format!("expected {what}, found `{}`", excerpt(token)),
    };
    Fault::syntax(message, found)
}

/// Source text for a message: on one line, and cut if it is long.
pub fn excerpt(text: &[u8]) -> String {
    const LONGEST: usize = 60;
    let text = String::from_utf8_lossy(text);
    let mut characters = text.chars().map(|character| if character.is_control() { ' ' } else { character });
    let mut excerpt: String = characters.by_ref().take(LONGEST).collect();
    excerpt.extend(characters.next().map(|_| '…'));
    excerpt
}

/// Bounds the operators above any leaf of an expression. Mixed precedence deepens a tree without any bracket.
#[derive(Clone, Copy)]
pub struct Depth {
    /// The operators above the operand that is being parsed.
    base: u32,
    /// The operators above the next operand within it.
    next: u32,
    /// The operators above its deepest leaf so far.
    deepest: u32,
    most: u32,
}

impl Depth {
    /// Each level of nesting has room for two operators, and the innermost for one of every kind.
    pub const fn new(limits: &Limits) -> Self {
        Self { base: 0, next: 0, deepest: 0, most: limits.nesting.saturating_mul(2).saturating_add(16) }
    }

    /// Starts on an operand, and gives what to [`leave`](Self::leave) it with.
    pub const fn enter(&mut self) -> Self {
        core::mem::replace(self, Self { base: self.next, deepest: self.next, ..*self })
    }

    /// Puts the operand so far under the operator or suffix at `span`.
    pub fn wrap(&mut self, span: Span) -> Result<()> {
        (self.next, self.deepest) = (self.base + 1, self.deepest + 1);
        if self.deepest > self.most { Err(Fault::limit(Limit::Nesting).at(span)) } else { Ok(()) }
    }

    /// Ends an operand.
    pub fn leave(&mut self, outer: Self) {
        *self = Self { deepest: self.deepest.max(outer.deepest), ..outer };
    }
}

/// What can follow a value. `T` is an expression of the language.
#[derive(Debug)]
pub enum Suffix<'a, T> {
    /// `.name`
    Attribute(&'a [u8]),
    /// `.name(arguments)`
    Method(&'a [u8], Vec<T>),
    /// `(arguments)`
    Call(Vec<T>),
    /// `[index]`
    Index(Box<T>),
    /// `[start:stop:step]`
    Slice(Box<[Option<T>; 3]>),
}

/// Gathers the module that a script lowers to.
pub struct Builder {
    /// The rules of the language.
    pub library: &'static Library,
    /// The variables named so far.
    pub variables: Names,
    /// Kept for the end, so that lowering, which recurses, has no errors to pass up.
    missing: Option<Fault>,
}

impl Builder {
    /// A builder without any variables.
    pub fn new(library: &'static Library) -> Self {
        Self { library, variables: Names::default(), missing: None }
    }

    /// The module with this top level.
    pub fn finish(self, body: Expression, locals: u32) -> Result<Module, Vec<Fault>> {
        if let Some(fault) = self.missing {
            return Err(vec![fault]);
        }
        let main = Function { name: String::new(), include: None, parameters: 0, locals, body };
        Ok(Module { library: self.library, functions: vec![main], variables: self.variables, includes: Vec::new() })
    }

    /// The library's function that is called `prefix` and then `name`.
    pub fn member(&self, prefix: &str, name: &[u8]) -> Option<&'static Native> {
        self.library.natives().find(|native| {
            native.name.len() == prefix.len() + name.len()
                && native.name.as_bytes().strip_prefix(prefix.as_bytes()) == Some(name)
        })
    }

    /// A function that the library provides for front ends.
    pub fn internal(&mut self, name: &str, span: Span) -> Option<&'static Native> {
        let native = self.library.native(name.as_bytes());
        if native.is_none() {
            self.missing = Some(Fault::about(ErrorKind::Format, "this build leaves out", name.as_bytes()).at(span));
        }
        native
    }

    /// Passes a value, and further arguments, to a function that the library provides for front ends.
    pub fn pass(&mut self, value: Expression, name: &str, arguments: Vec<Expression>, span: Span) -> Expression {
        match self.internal(name, span) {
            Some(native) => value.then(Operation::Native(native, arguments), span),
            None => value,
        }
    }

    /// Applies a suffix whose operands are lowered. `span` runs from the start of the value to the end of the suffix.
    pub fn suffix(&mut self, value: Expression, suffix: Suffix<'_, Expression>, span: Span) -> Expression {
        match suffix {
            Suffix::Attribute(name) => value.then(Operation::Field(Field { name: name.into(), path: None }), span),
            Suffix::Method(name, mut arguments) => match self.member(".", name) {
                Some(method) if method.accepts(arguments.len() + 1) => {
                    value.then(Operation::Native(method, arguments), span)
                }
                _ => {
                    arguments.insert(0, Expression::text(name, span));
                    self.pass(value, "@call_method", arguments, span)
                }
            },
            Suffix::Call(arguments) => value.then(Operation::Call(arguments), span),
            Suffix::Index(index) => value.binary(BinaryOperator::Index, *index, span),
            Suffix::Slice(bounds) => {
                let bounds = bounds.map(|bound| bound.unwrap_or_else(|| Expression::nothing(span)));
                self.pass(value, "@slice", bounds.into(), span)
            }
        }
    }
}

impl<'a, T> Suffix<'a, T> {
    /// Lowers the operands, from left to right.
    pub fn lower(self, lower: &mut dyn FnMut(T) -> Expression) -> Suffix<'a, Expression> {
        match self {
            Self::Attribute(name) => Suffix::Attribute(name),
            Self::Method(name, arguments) => Suffix::Method(name, lower_all(arguments, lower)),
            Self::Call(arguments) => Suffix::Call(lower_all(arguments, lower)),
            Self::Index(index) => Suffix::Index(Box::new(lower(*index))),
            Self::Slice(mut bounds) => {
                let mut lowered = Box::<[Option<Expression>; 3]>::default();
                for (bound, place) in bounds.iter_mut().zip(lowered.iter_mut()) {
                    *place = bound.take().map(&mut *lower);
                }
                Suffix::Slice(lowered)
            }
        }
    }
}

/// Lowers each of a list. A plain loop takes far less stack than `collect` in a debug build, and this is recursive.
pub fn lower_all<T>(operands: Vec<T>, lower: &mut dyn FnMut(T) -> Expression) -> Vec<Expression> {
    let mut lowered = Vec::with_capacity(operands.len());
    for operand in operands {
        lowered.push(lower(operand));
    }
    lowered
}

/// Lowers conditions with their values, and the value for when none holds.
pub fn conditional<T>(arms: Vec<(T, T)>, last: T, lower: &mut dyn FnMut(T) -> Expression, span: Span) -> Expression {
    let mut lowered = Vec::with_capacity(arms.len());
    for (condition, value) in arms {
        lowered.push(Arm { condition: lower(condition), body: lower(value) });
    }
    Node::If(lowered, Box::new(lower(last))).at(span)
}

/// A sign applied to a number, which to its author is one literal.
pub fn signed(operator: UnaryOperator, number: Value) -> Option<Value> {
    match (operator, number.kind()) {
        (UnaryOperator::Negate, Kind::Int(number)) => number.checked_neg().map(Value::int),
        (UnaryOperator::Negate, Kind::Float(number)) => Some(Value::float(-number)),
        (UnaryOperator::Plus, Kind::Int(_) | Kind::Float(_)) => Some(number),
        _ => None,
    }
}

/// Applies a prefix operator.
pub fn unary(operator: UnaryOperator, operand: Expression, span: Span) -> Expression {
    if let Node::Constant(Constant::Scalar(number)) = operand.node
        && let Some(number) = signed(operator, number)
    {
        return Expression::scalar(number, span);
    }
    Node::Unary(operator, Box::new(operand)).at(span)
}
