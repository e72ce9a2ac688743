//! Ops for comparisons, and for the jumps and loops that they decide.

use super::site::{Site, feeds, is_register, mirrored};
use crate::{
    bytecode::{Instruction, Opcode, Operand},
    fast::numbers::{are_integers, exact, integer, integer_range, mask, number_range, order_texts},
    library::Dialect,
    operator::BinaryOperator::{self, *},
    ops::{Op, OpKind as K, either, register},
    value::{Value, tag},
};

/// A comparison whose result goes straight to a conditional jump.
#[derive(Clone, Copy)]
pub(super) struct Test {
    /// The comparison under which it jumps.
    pub operator: BinaryOperator,
    pub left: Operand,
    pub right: Operand,
    pub distance: u16,
}

impl Test {
    /// The same test with its operands exchanged, if that puts a register on the left.
    fn mirrored(self) -> Option<Self> {
        let (left, right) = (Some(self.right).filter(|&operand| is_register(operand))?, self.left);
        Some(Self { operator: mirrored(self.operator)?, left, right, ..self })
    }
}

fn negated(operator: BinaryOperator) -> BinaryOperator {
    match operator {
        Less => GreaterOrEqual,
        LessOrEqual => Greater,
        Greater => LessOrEqual,
        GreaterOrEqual => Less,
        Equal => NotEqual,
        _ => Equal,
    }
}

impl Site<'_> {
    /// A comparison whose result is kept.
    pub(super) fn comparison(&self, operator: BinaryOperator, a: Operand, b: Operand, c: Operand) -> Option<Op> {
        if b.is_constant() {
            return is_register(c).then(|| self.comparison(mirrored(operator)?, a, c, b))?;
        }
        let (left, right, is_equality) = (self.value(b), self.value(c), matches!(operator, Equal | NotEqual));
        let op = |kind, x| Some(Op { kind, x, a: register(a), b: register(b), c: either(c), k: right });
        if order_texts(&left, &right).is_some() {
            op(K::CompareTexts, mask(operator))
        } else if is_equality && self.dialect != Dialect::Python {
            are_integers(&left, &right).then(|| op(K::CompareIntegers, mask(operator)))?
        } else {
            exact(&left).and(exact(&right)).and(op(K::CompareNumbers, mask(operator)))
        }
    }

    /// A comparison with a constant whose result is kept, and may also decide a jump.
    pub(super) fn with_constant(
        &self,
        operator: BinaryOperator,
        Instruction { a, b, c, .. }: Instruction,
    ) -> Option<Op> {
        let (left, right) = (self.value(b), Some(self.value(c)).filter(|_| is_register(b) && c.is_constant())?);
        let (kinds, k) = if left.is_text() && right.tag() == tag::SHORT_TEXT && matches!(operator, Equal | NotEqual) {
            ([K::EqualsText, K::EqualsTextAnd, K::EqualsTextOr], right)
        } else if are_integers(&left, &right) && self.choices < 2 {
            ([K::IntegerWithin, K::IntegerWithinAnd, K::IntegerWithinOr], integer_range(operator, integer(&right)?)?)
        } else {
            let is_exact = operator != Equal || self.dialect == Dialect::Python;
            let constant = exact(&left).and(exact(&right)).filter(|_| is_exact)?;
            ([K::NumberWithin, K::NumberWithinAnd, K::NumberWithinOr], number_range(operator, constant)?)
        };
        let op = Op { kind: kinds[0], x: (operator == Equal).into(), a: register(a), b: register(b), c: 0, k };
        let jump = self.ahead(1, Opcode::JumpIf).filter(|jump| jump.a.0 == a.index() as u16);
        let deciding =
            jump.and_then(|jump| Some(Op { kind: kinds[1 + usize::from(jump.x)], c: self.distance(jump, 1)?, ..op }));
        deciding.or(Some(op))
    }

    /// The comparison and jump `offset` further on, with a register on the left.
    pub(super) fn test(&self, offset: usize) -> Option<Test> {
        let (compare, jump) = (self.ahead(offset, Opcode::Binary)?, self.ahead(offset + 1, Opcode::JumpIf)?);
        let operator =
            BinaryOperator::from_byte(compare.x).filter(|it| it.is_comparison() && feeds(compare, jump.a))?;
        let (operator, distance) =
            (if jump.x == 0 { negated(operator) } else { operator }, self.distance(jump, offset + 1)?);
        let test = Test { operator, left: compare.b, right: compare.c, distance };
        if is_register(test.left) { Some(test) } else { test.mirrored() }
    }

    pub(super) fn branch(&self, test: Test) -> Option<Op> {
        let Test { operator, left, right, distance } = test;
        let (first, second, is_equality) = (self.value(left), self.value(right), matches!(operator, Equal | NotEqual));
        let op = |kind, x, k| Some(Op { kind, x, a: register(left), b: either(right), c: distance, k });
        if first.is_text() {
            return match operator {
                Equal if right.is_constant() && second.tag() == tag::SHORT_TEXT => op(K::JumpIfText, 0, second),
                NotEqual if right.is_constant() && second.tag() == tag::SHORT_TEXT => op(K::JumpUnlessText, 0, second),
                _ => order_texts(&first, &second).and(op(K::JumpOnTexts, mask(operator), second)),
            };
        }
        if is_register(right) && matches!(operator, Greater | GreaterOrEqual) {
            return self.branch(test.mirrored()?);
        }
        if are_integers(&first, &second) && self.choices < 2 {
            let bound = |change: i64| (second.payload as i64).checked_add(change).map(Value::int);
            return match (operator, right.is_constant()) {
                (Less, false) => op(K::JumpIfLess, 0, second),
                (LessOrEqual, false) => op(K::JumpIfAtMost, 0, second),
                (Equal, false) => op(K::JumpIfEqual, 0, second),
                (_, false) => op(K::JumpIfUnequal, 0, second),
                (Less | LessOrEqual, _) => op(K::JumpIfLessConstant, 0, bound((operator == LessOrEqual).into())?),
                (Greater | GreaterOrEqual, _) => {
                    op(K::JumpIfGreaterConstant, 0, bound(-i64::from(operator == GreaterOrEqual))?)
                }
                (Equal, _) => op(K::JumpIfEqualConstant, 0, second),
                _ => op(K::JumpIfUnequalConstant, 0, second),
            };
        }
        let bound = Value::float(exact(&first).filter(|number| !number.is_nan()).and(exact(&second))?);
        match (operator, right.is_constant()) {
            _ if is_equality => op(K::JumpOnEqualNumbers, (operator == Equal).into(), bound),
            (Less, false) => op(K::JumpIfNumberLess, 0, bound),
            (_, false) => op(K::JumpIfNumberAtMost, 0, bound),
            (Less, _) => op(K::JumpIfNumberLessConstant, 0, bound),
            (LessOrEqual, _) => op(K::JumpIfNumberAtMostConstant, 0, bound),
            (Greater, _) => op(K::JumpIfNumberGreaterConstant, 0, bound),
            _ => op(K::JumpIfNumberAtLeastConstant, 0, bound),
        }
    }

    /// `counter += step`, followed by a test of the counter.
    pub(super) fn loop_end(&self, Instruction { a, b, c, .. }: Instruction) -> Option<Op> {
        let Test { operator, left, right, distance } = self.test(1)?;
        let is_counter = |operand: Operand| is_register(operand) && operand.index() == a.index();
        let (step, bound) = (integer(&self.value(c))?, integer(&self.value(right))?);
        if !is_counter(b) || !is_counter(left) || is_counter(right) || integer(&self.value(b)).is_none() {
            return None;
        }
        let (kind, step, bound) = match (operator, c.is_constant(), right.is_constant()) {
            (Less, false, _) => (K::StrideWhileLess, register(c).into(), 0),
            (LessOrEqual, false, _) => (K::StrideWhileAtMost, register(c).into(), 0),
            (Less, _, false) => (K::LoopWhileLess, step, 0),
            (LessOrEqual, _, false) => (K::LoopWhileAtMost, step, 0),
            (Less | LessOrEqual, ..) => {
                (K::LoopWhileLessConstant, step, bound.checked_add((operator == LessOrEqual).into())?)
            }
            _ => return None,
        };
        Some(Op { kind, x: 0, a: register(a), b: either(right), c: distance, k: Value::new(step as u64, bound as u64) })
    }
}
