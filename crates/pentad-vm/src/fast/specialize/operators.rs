//! Ops for binary operators, alone or fused with what follows them.

use super::site::{Site, feeds, is_register, mirrored};
use crate::{
    bytecode::{Instruction, Opcode, Operand},
    fast::numbers::{are_integers, integer, on_any, prepare_divisor, real},
    library::{Dialect, Intrinsic},
    operator::BinaryOperator::{self, *},
    ops::{Op, OpKind, OpKind as K, either, register},
    value::{Value, tag},
};

impl Site<'_> {
    pub(super) fn binary(&self, instruction: Instruction) -> Option<Op> {
        let Instruction { x, a, b, c, .. } = instruction;
        let (operator, left, right) = (BinaryOperator::from_byte(x)?, self.value(b), self.value(c));
        if left.is_unset() || right.is_unset() {
            return None;
        }
        let any = |kind| Op { x, a: register(a), b: either(b), c: either(c), ..Op::new(kind) };
        let chosen = match operator {
            _ if self.is_unstable() || self.dialect == Dialect::Template => None,
            Add if left.is_text() || right.is_text() => Some(any(K::JoinTexts)),
            Index if self.dialect == Dialect::Python && is_register(b) => match left.tag() {
                tag::LIST if integer(&right).is_some_and(|index| index >= 0) => Some(any(K::Index)),
                tag::TEXT | tag::SHORT_TEXT if self.state.heap.ascii(&left).is_some() && integer(&right) >= Some(0) => {
                    Some(any(K::IndexText))
                }
                tag::MAP if c.is_constant() && right.is_text() => Some(Op { k: right, c: 0, ..any(K::GetField) }),
                _ => None,
            },
            _ if operator.is_comparison() => self
                .test(0)
                .and_then(|test| self.branch(test))
                .or_else(|| self.with_constant(operator, instruction))
                .or_else(|| self.comparison(operator, a, b, c)),
            _ if on_any(self.dialect, operator, &left, &right).is_none() => None,
            Power => Some(any(K::Power)),
            Remainder if self.dialect == Dialect::Python && !are_integers(&left, &right) => Some(any(K::AnyRemainder)),
            ShiftLeft | ShiftRight if b.is_constant() || self.small(c).is_none() => {
                Some(any(if operator == ShiftLeft { K::ShiftLeft } else { K::ShiftRight }))
            }
            _ => self.fused(instruction, operator).or_else(|| self.arithmetic(operator, a, b, c)).or(Some(any(
                match operator {
                    Remainder => K::AnyRemainder,
                    BitAnd => K::AnyBitAnd,
                    BitOr => K::AnyBitOr,
                    BitXor => K::AnyBitXor,
                    _ => K::Binary,
                },
            ))),
        };
        Some(chosen.unwrap_or(any(K::Binary)))
    }

    fn arithmetic(&self, operator: BinaryOperator, a: Operand, b: Operand, c: Operand) -> Option<Op> {
        let op = |kind, k| Some(Op { kind, x: 0, a: register(a), b: register(b), c: either(c), k });
        let (left, right) = (self.value(b), self.value(c));
        if b.is_constant() {
            return match (operator, mirrored(operator)) {
                _ if c.is_constant() => None,
                (_, Some(operator)) => self.arithmetic(operator, a, c, b),
                (Subtract | Divide, _) => {
                    let kind = if operator == Subtract { K::SubtractFromConstant } else { K::DivideConstantBy };
                    Some(Op { kind, x: 0, a: register(a), b: register(c), c: either(b), k: Value::float(real(&left)?) })
                }
                _ => None,
            };
        }
        // Once an op has met a double it stays with the kind that takes both.
        let is_integral = are_integers(&left, &right) && self.choices < 2;
        let pick = |kinds: [OpKind; 4]| match (is_integral, c.is_constant(), self.small(c)) {
            (true, false, _) => op(kinds[0], right),
            (true, _, Some(_)) => op(kinds[1], right),
            (_, false, _) => op(kinds[2], right),
            _ => op(kinds[3], Value::float(real(&right)?)),
        };
        let bits = |registers, constant| {
            if is_register(c) { op(registers, right) } else { self.small(c).and(op(constant, right)) }
        };
        match operator {
            Add => pick([K::AddIntegers, K::AddIntegerConstant, K::AddNumbers, K::AddNumberConstant]),
            Subtract => {
                pick([K::SubtractIntegers, K::SubtractIntegerConstant, K::SubtractNumbers, K::SubtractNumberConstant])
            }
            Multiply => {
                pick([K::MultiplyIntegers, K::MultiplyIntegerConstant, K::MultiplyNumbers, K::MultiplyNumberConstant])
            }
            Divide if is_register(c) => op(K::DivideNumbers, right),
            Divide => op(K::DivideNumberConstant, Value::float(real(&right)?)),
            Remainder if is_register(c) => op(K::Remainder, right),
            Remainder => op(K::RemainderConstant, prepare_divisor(&right)?),
            FloorDivide if is_register(c) => op(K::FloorDivide, right),
            FloorDivide => op(K::FloorDivideConstant, prepare_divisor(&right)?),
            BitAnd => bits(K::BitAnd, K::BitAndConstant),
            BitOr => bits(K::BitOr, K::BitOrConstant),
            BitXor => bits(K::BitXor, K::BitXorConstant),
            ShiftLeft => op(K::ShiftLeftConstant, right),
            ShiftRight => op(K::ShiftRightConstant, right),
            And if is_register(c) => op(K::And, right),
            Or if is_register(c) => op(K::Or, right),
            _ => None,
        }
    }

    /// An op for an operator and what follows it.
    fn fused(&self, first: Instruction, operator: BinaryOperator) -> Option<Op> {
        let testing = |kind, b, c, k| Op { kind, x: 0, a: register(first.b), b, c, k };
        match operator {
            Add if are_integers(&self.value(first.b), &self.value(first.c)) => {
                self.loop_end(first).or_else(|| self.item_at_sum(first))
            }
            _ if !self.is_first_choice() => None,
            Add | Subtract | Multiply => self.two_operators(first, operator),
            _ if first.b.is_constant() || !first.c.is_constant() => None,
            BitAnd => {
                let ((when, distance), mask) = (self.jump_on(first, 1)?, self.small(first.c)?);
                Some(testing(if when { K::JumpIfAnyBit } else { K::JumpIfNoBit }, 0, distance, Value::int(mask)))
            }
            Remainder => {
                let test =
                    self.test(1).filter(|test| feeds(first, test.left) && matches!(test.operator, Equal | NotEqual))?;
                let kind = if test.operator == Equal { K::JumpIfRemainder } else { K::JumpUnlessRemainder };
                let expected = self.small(test.right)?.try_into().ok()?;
                Some(testing(kind, expected, test.distance, prepare_divisor(&self.value(first.c))?))
            }
            _ => None,
        }
    }

    /// A sum that is only the index of an `array_get`.
    fn item_at_sum(&self, sum: Instruction) -> Option<Op> {
        let (call, Instruction { a: array, b: index, .. }) =
            (self.ahead(1, Opcode::CallNative)?, self.ahead(2, Opcode::Arguments)?);
        let is_item = matches!(self.program.natives[usize::from(call.b.0)].intrinsic, Some(Intrinsic::GetItem));
        let is_fused =
            is_item && feeds(sum, index) && is_register(array) && is_register(sum.b) && self.is_first_choice();
        let k = Value::new(0, either(sum.c).into());
        is_fused.then_some(Op {
            kind: K::GetItemAtSum,
            x: 0,
            a: register(call.a),
            b: register(array),
            c: register(sum.b),
            k,
        })
    }

    /// Arithmetic on doubles whose result goes straight into more of it.
    fn two_operators(&self, first: Instruction, operator: BinaryOperator) -> Option<Op> {
        let second = self.ahead(1, Opcode::Binary)?;
        let (is_left, is_right) = (feeds(first, second.b), feeds(first, second.c));
        let (b, c) =
            if first.b.is_constant() && operator == Multiply { (first.c, first.b) } else { (first.b, first.c) };
        let third = if is_left { second.c } else { second.b };
        let is_double = |operand| is_register(operand) && self.value(operand).head == tag::FLOAT;
        if is_left == is_right || !is_double(b) || !is_double(third) || !(c.is_constant() || is_double(c)) {
            return None;
        }
        let kind = match (operator, BinaryOperator::from_byte(second.x)?, c.is_constant()) {
            (Multiply, Add, false) => K::MultiplyAdd,
            (Multiply, Subtract, false) if is_left => K::MultiplySubtract,
            (Multiply, Subtract, false) => K::MultiplySubtractFrom,
            (Multiply, Multiply, false) => K::MultiplyMultiply,
            (Add, Add, false) => K::AddAdd,
            (Subtract, Add, false) => K::SubtractAdd,
            (Subtract, Multiply, false) => K::SubtractMultiply,
            (Multiply, Add, true) => K::ScaleAdd,
            (Multiply, Multiply, true) => K::ScaleMultiply,
            _ => return None,
        };
        let k = Value::new(register(third).into(), real(&self.value(c))?.to_bits());
        Some(Op { kind, x: 0, a: register(second.a), b: register(b), c: either(c), k })
    }
}
