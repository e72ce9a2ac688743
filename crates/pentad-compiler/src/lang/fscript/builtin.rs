//! What a callee means before any script or host defines it: a function of the library, or a form that is compiled.

use super::{ast::LoopKind, edition::Edition, lexer::leading_operator};
use core::ops::RangeInclusive;
use pentad_vm::{BinaryOperator, Native, UnaryOperator};

#[derive(Clone, Copy, Debug)]
pub enum Builtin {
    If,
    /// A loop whose body is the arguments after its head.
    Loop(LoopKind),
    /// `seq` and `noop`, which give 0.
    Sequence,
    /// `expr`, which gives its last argument.
    Last,
    Set,
    Get,
    Unset,
    Eval,
    Unary(UnaryOperator),
    Binary(BinaryOperator),
    /// Negates one argument and subtracts two.
    Minus,
    Native(&'static Native),
}

impl Builtin {
    /// The meaning of a name or operator that is called with `count` arguments.
    pub fn find(edition: Edition, callee: &[u8], count: usize) -> Option<Self> {
        let is_current = edition.is_current();
        let native = |name| edition.library().native(name).map(Self::Native);
        Some(match callee {
            b"if" => Self::If,
            b"while" => Self::Loop(LoopKind::While),
            b"seq" | b"noop" => Self::Sequence,
            b"expr" => Self::Last,
            b"set" => Self::Set,
            b"unset" => Self::Unset,
            b"get" if is_current => Self::Get,
            b"eval" if is_current => Self::Eval,
            b"!" | b"not" => Self::Unary(UnaryOperator::Not),
            b"~" => Self::Unary(UnaryOperator::Invert),
            b"minus" => Self::Unary(UnaryOperator::Negate),
            b"-" => Self::Minus,
            b"sub" if count == 2 => Self::Binary(BinaryOperator::Subtract),
            // In classic, these calls give a float where the infix operators give an integer.
            b"+" | b"sum" if is_current && count == 2 => Self::Binary(BinaryOperator::Add),
            b"+" => return native(b"sum"),
            b"%" if !is_current => return native(b"@remainder"),
            b"mul" => Self::Binary(BinaryOperator::Multiply),
            b"div" => Self::Binary(BinaryOperator::Divide),
            b"and" => Self::Binary(BinaryOperator::And),
            b"or" => Self::Binary(BinaryOperator::Or),
            b"less" => Self::Binary(BinaryOperator::Less),
            b"le" => Self::Binary(BinaryOperator::LessOrEqual),
            b"great" => Self::Binary(BinaryOperator::Greater),
            b"ge" => Self::Binary(BinaryOperator::GreaterOrEqual),
            b"eq" => Self::Binary(BinaryOperator::Equal),
            _ => {
                let loop_ = if is_current { LoopKind::named(callee).map(Self::Loop) } else { None };
                // No name of a script starts with `@`, so it cannot reach an internal function.
                return loop_.or_else(|| leading_operator(callee).map(Self::Binary)).or_else(|| native(callee));
            }
        })
    }

    /// The numbers of arguments that it takes.
    pub fn counts(self, edition: Edition) -> RangeInclusive<usize> {
        match self {
            Self::If if edition.is_current() => 2..=usize::MAX,
            Self::If => 3..=3,
            Self::Loop(kind) => kind.head_length() + 1..=usize::MAX,
            Self::Sequence | Self::Last => 0..=usize::MAX,
            Self::Get | Self::Unset | Self::Eval | Self::Unary(_) => 1..=1,
            Self::Set | Self::Binary(_) => 2..=2,
            Self::Minus => 1..=2,
            Self::Native(native) => native.minimum.into()..=native.maximum.map_or(usize::MAX, usize::from),
        }
    }
}
