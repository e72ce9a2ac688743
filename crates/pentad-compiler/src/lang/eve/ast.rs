//! The syntax tree of eve, which a script and its compiled form are both read into.

use crate::ir::MAXIMUM_ARGUMENTS;
use alloc::{borrow::Cow, boxed::Box, format, vec, vec::Vec};
use core::fmt;
use pentad_stdlib::decimal::parse_float;
use pentad_vm::{BinaryOperator, Fault, Limit, Limits, Result, Span};

/// The one custom operator whose meaning the tools know.
const MATCH_CRON: &str = "matchCron";

pub struct Script<'a> {
    pub statements: Vec<Statement<'a>>,
    pub comments: Vec<Span>,
}

pub enum Statement<'a> {
    Action(Action<'a>),
    If(If<'a>),
}

pub struct Action<'a> {
    pub name: Name<'a>,
    /// Each is an [`ExpressionKind::Operand`].
    pub arguments: Vec<Expression<'a>>,
    pub span: Span,
}

/// An `if` with all its `else if`s.
pub struct If<'a> {
    pub arms: Vec<Arm<'a>>,
    pub otherwise: Option<Block<'a>>,
    pub span: Span,
}

pub struct Arm<'a> {
    pub condition: Expression<'a>,
    pub body: Block<'a>,
}

#[derive(Default)]
pub struct Block<'a> {
    pub statements: Vec<Statement<'a>>,
    /// From just after the `{`, or what stands before a block without one, to the end of the block.
    pub span: Span,
}

pub struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

/// Only the compiled form can have any operand as a condition, or a condition as an operand.
pub enum ExpressionKind<'a> {
    Operand(Operand<'a>),
    Not(Box<Expression<'a>>),
    Comparison(Box<Comparison<'a>>),
    /// Two or more operands, which group to the right.
    Chain(Logic, Vec<Expression<'a>>),
}

pub struct Comparison<'a> {
    pub operator: Name<'a>,
    pub operands: [Expression<'a>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
}

pub enum Operand<'a> {
    /// Without its `$`.
    Variable(Cow<'a, str>),
    /// Without its quotes, and with its escapes as written.
    Text(Cow<'a, str>),
    Literal(Literal<'a>),
}

/// A constant that a script and JSON write alike.
#[derive(Clone, Copy)]
pub enum Literal<'a> {
    Bool(bool),
    Integer(i64),
    /// The sign and digits of an integer beyond 64 bits.
    Big(&'a str),
    Float(f64),
}

impl Statement<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Action(Action { span, .. }) | Self::If(If { span, .. }) => *span,
        }
    }
}

impl<'a> Action<'a> {
    pub fn new(name: Name<'a>, arguments: Vec<Expression<'a>>, span: Span) -> Result<Self> {
        match arguments.get(MAXIMUM_ARGUMENTS) {
            Some(extra) => {
                Err(Fault::syntax(format!("an action takes at most {MAXIMUM_ARGUMENTS} arguments"), extra.span))
            }
            None => Ok(Self { name, arguments, span }),
        }
    }
}

impl<'a> If<'a> {
    /// Reads an `else` block that holds nothing but an `if` as `else if`.
    pub fn new(mut arms: Vec<Arm<'a>>, mut otherwise: Option<Block<'a>>, span: Span) -> Self {
        if let Some([Statement::If(inner)]) = otherwise.as_mut().map(|block| &mut block.statements[..]) {
            arms.append(&mut inner.arms);
            otherwise = inner.otherwise.take();
        }
        Self { arms, otherwise, span }
    }
}

impl<'a> Expression<'a> {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> &[Self] {
        match &self.kind {
            ExpressionKind::Operand(_) => &[],
            ExpressionKind::Not(operand) => core::slice::from_ref(operand),
            ExpressionKind::Comparison(comparison) => &comparison.operands,
            ExpressionKind::Chain(_, operands) => operands,
        }
    }

    /// The time and the pattern, if this is a `matchCron`.
    pub fn cron_operands(&self) -> Option<&[Self; 2]> {
        match &self.kind {
            ExpressionKind::Comparison(comparison) if comparison.operator.text == MATCH_CRON => {
                Some(&comparison.operands)
            }
            _ => None,
        }
    }

    /// The content, if this is a string.
    pub fn text(&self) -> Option<&str> {
        match &self.kind {
            ExpressionKind::Operand(Operand::Text(text)) => Some(text),
            _ => None,
        }
    }

    fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }
}

/// Visits every part of every condition, in the order of the source.
pub fn walk_conditions<'a>(statements: &[Statement<'a>], visit: &mut impl FnMut(&Expression<'a>)) {
    for statement in statements {
        if let Statement::If(If { arms, otherwise, .. }) = statement {
            for arm in arms {
                arm.condition.walk(visit);
                walk_conditions(&arm.body.statements, visit);
            }
            otherwise.iter().for_each(|block| walk_conditions(&block.statements, visit));
        }
    }
}

impl Comparison<'_> {
    /// The operator, unless it is a custom one.
    pub fn built_in(&self) -> Option<BinaryOperator> {
        use BinaryOperator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        let all = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
        all.into_iter().find(|operator| operator.spelling() == self.operator.text)
    }
}

impl Logic {
    pub const fn spelling(self) -> &'static str {
        match self {
            Self::And => "&&",
            Self::Or => "||",
        }
    }
}

impl<'a> Literal<'a> {
    /// The value of a well-formed number of eve or of JSON.
    pub fn number(text: &'a str, span: Span, limits: &Limits) -> Result<Self> {
        if text.contains(['.', 'e', 'E']) {
            let number = parse_float(text.as_bytes()).filter(|number| number.is_finite());
            return number.map(Self::Float).ok_or_else(|| Fault::syntax("this number is too large", span));
        }
        match text.parse() {
            Ok(number) => Ok(Self::Integer(number)),
            Err(_) if is_too_long(text, limits.integer_bits as usize) => Err(Fault::limit(Limit::IntegerBits).at(span)),
            Err(_) => Ok(Self::Big(text)),
        }
    }
}

/// The little-endian bytes of a decimal integer, without the arithmetic that only Python's library links.
pub fn twos_complement(text: &str) -> Vec<u8> {
    const DIGITS_PER_WORD: usize = 18;
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let mut words = vec![0_u64; digits.len() / DIGITS_PER_WORD + 1];
    for chunk in digits.as_bytes().chunks(DIGITS_PER_WORD) {
        let scale = 10_i128.pow(chunk.len() as u32);
        let mut carry = sign * chunk.iter().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        for word in &mut words {
            carry += i128::from(*word) * scale;
            (*word, carry) = (carry as u64, carry >> 64);
        }
    }
    words.into_iter().flat_map(u64::to_le_bytes).collect()
}

/// Whether an integer has more than `most` bits.
fn is_too_long(text: &str, most: usize) -> bool {
    // A digit is worth between three and four bits, and conversion is quadratic.
    let converted_bits = || {
        let bytes = twos_complement(text.trim_start_matches('-'));
        bytes.iter().rposition(|&byte| byte != 0).map_or(0, |top| 8 * top + 1 + bytes[top].ilog2() as usize)
    };
    (text.len() - 2) * 3 > most || text.len() * 4 > most && converted_bits() > most
}

impl fmt::Display for Literal<'_> {
    fn fmt(&self, output: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => truth.fmt(output),
            Self::Integer(number) => number.fmt(output),
            Self::Big(digits) => output.write_str(digits),
            Self::Float(number) => write!(output, "{number}{}", if number % 1.0 == 0.0 { ".0" } else { "" }),
        }
    }
}
