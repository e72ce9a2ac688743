//! Chooses the op for an instruction, from its operands' present values and from the instructions after it.

use super::{
    cursor::Surroundings,
    numbers::{are_integers, exact, integer, mask, on_any, order_texts, prepare_divisor, real},
    op::{Op, OpKind, OpKind as K, WORDS_PER_OP, either, register},
};
use crate::{
    bytecode::{Instruction, Opcode, Operand},
    library::{Dialect, Intrinsic},
    operator::{
        BinaryOperator::{self, *},
        UnaryOperator,
    },
    program::Program,
    value::{Value, tag},
};

/// An operator whose op has been chosen this often sees operands of many types, and gets the op that takes any.
const MOST_CHOICES: u8 = 5;

/// What the link knows of the host's names.
pub(crate) trait Names {
    fn import(&self, index: usize) -> Option<u32>;
    fn is_computed(&self, variable: usize) -> bool;
}

/// Chooses the op at the position in `around`.
#[cold]
pub(crate) fn specialize(around: &mut Surroundings<'_>, names: &dyn Names) {
    let position = around.runtime.position;
    let (Some(program), Some(old)) = (around.runtime.program, around.code.ops.get(position)) else { return };
    let Some(instruction) = program.image.instruction(position).filter(|_| old.kind != K::General) else { return };
    let choices = around.code.choices[position];
    let site = Site {
        around,
        names,
        program,
        dialect: program.library.dialect,
        position,
        is_unstable: choices >= MOST_CHOICES,
    };
    if let Some(op) = site.choose(instruction) {
        around.code.choices[position] = choices.saturating_add((op.kind != old.kind).into());
        around.code.ops[position] = op;
    }
}

struct Site<'a, 'b> {
    around: &'a Surroundings<'b>,
    names: &'a dyn Names,
    program: &'a Program,
    dialect: Dialect,
    position: usize,
    is_unstable: bool,
}

/// A comparison whose result goes straight to a conditional jump.
#[derive(Clone, Copy)]
struct Test {
    /// The comparison under which it jumps.
    operator: BinaryOperator,
    left: Operand,
    right: Operand,
    distance: u16,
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

/// The operator that gives the same with its operands exchanged.
fn mirrored(operator: BinaryOperator) -> Option<BinaryOperator> {
    match operator {
        Less => Some(Greater),
        LessOrEqual => Some(GreaterOrEqual),
        Greater => Some(Less),
        GreaterOrEqual => Some(LessOrEqual),
        Add | Multiply | BitAnd | BitOr | BitXor | Equal | NotEqual => Some(operator),
        _ => None,
    }
}

fn is_register(operand: Operand) -> bool {
    !operand.is_constant()
}

/// Whether `reader` is the only use of what `writer` gives.
fn feeds(writer: Instruction, reader: Operand) -> bool {
    writer.is_transient() && is_register(reader) && writer.a.index() == reader.index()
}

impl Site<'_, '_> {
    fn value(&self, operand: Operand) -> Value {
        let Surroundings { constants, runtime, base, .. } = self.around;
        if operand.is_constant() {
            constants[operand.index()]
        } else {
            runtime.variables.registers[base + operand.index()]
        }
    }

    /// A constant that is a plain integer within `i32`.
    fn small(&self, operand: Operand) -> Option<i64> {
        let value = self.value(operand);
        integer(&value)
            .filter(|&number| operand.is_constant() && value.head == tag::INT && i32::try_from(number).is_ok())
    }

    /// The instruction `offset` further on, if it has this opcode.
    fn ahead(&self, offset: usize, opcode: Opcode) -> Option<Instruction> {
        self.program.image.instruction(self.position + offset).filter(|instruction| instruction.opcode == opcode)
    }

    /// The words from the end of the jump `offset` further on to its target.
    fn words_to(&self, jump: Instruction, offset: usize) -> isize {
        (jump.wide() as isize - (self.position + offset + 1) as isize) * WORDS_PER_OP as isize
    }

    fn distance(&self, jump: Instruction, offset: usize) -> Option<u16> {
        i16::try_from(self.words_to(jump, offset)).ok().map(|words| words as u16)
    }

    /// A variable as a register of the top level.
    fn resident(&self, instruction: Instruction) -> Option<u16> {
        (instruction.wide() < self.program.image.resident.into()).then(|| register(instruction.b))
    }

    /// `None` leaves the op as it is, to be looked at again.
    fn choose(&self, instruction: Instruction) -> Option<Op> {
        let Instruction { opcode, x, a, b, .. } = instruction;
        let (wide, giving) = (instruction.wide() as usize, |kind| Op { a: register(a), ..Op::new(kind) });
        let has_rules = self.dialect != Dialect::Template;
        let chosen = match opcode {
            Opcode::Binary => return self.binary(instruction),
            Opcode::GetField => return self.get_field(instruction),
            Opcode::Move if is_register(b) => Some(Op { b: register(b), ..giving(K::Move) }),
            Opcode::LoadConstant => Some(Op { k: self.around.constants[wide], ..giving(K::Constant) }),
            Opcode::LoadImport => {
                self.names.import(wide).map(|it| Op { k: Value::function(it), ..giving(K::Constant) })
            }
            Opcode::LoadVariable => self.resident(instruction).map(|b| Op { b, ..giving(K::LoadVariable) }),
            Opcode::PeekVariable => self.peek(instruction),
            Opcode::StoreVariable => {
                self.resident(instruction).map(|b| Op { a: either(a), b, ..Op::new(K::StoreVariable) })
            }
            Opcode::Default => Some(giving(K::Present)),
            Opcode::Unary if is_register(b) && has_rules => match UnaryOperator::from_byte(x)? {
                UnaryOperator::Not => Some(Op { b: register(b), ..giving(K::Not) }),
                UnaryOperator::Negate => Some(Op { b: register(b), ..giving(K::Negate) }),
                _ => None,
            },
            Opcode::SetField => self.set_field(instruction),
            Opcode::Jump => Some(Op { k: Value::int(self.words_to(instruction, 0) as i64), ..Op::new(K::Jump) }),
            Opcode::JumpIf if is_register(a) && (has_rules || self.value(a).head == tag::BOOL) => self
                .distance(instruction, 0)
                .map(|c| Op { c, ..giving(if x == 0 { K::JumpIfFalse } else { K::JumpIfTrue }) }),
            Opcode::Call | Opcode::Gosub => Some(self.call(instruction)),
            Opcode::Return if is_register(a) => Some(giving(K::Return)),
            Opcode::Return => Some(Op { k: self.value(a), ..Op::new(K::ReturnConstant) }),
            Opcode::Finish => Some(Op { a: either(a), ..Op::new(K::Finish) }),
            Opcode::CallNative | Opcode::CallValue => self.call_with_arguments(instruction),
            Opcode::Write => Some(Op { k: Value::new(wide as u64, 0), ..Op::new(K::Write) }),
            _ => None,
        };
        Some(chosen.unwrap_or(Op::new(K::General)))
    }

    fn call(&self, call: Instruction) -> Op {
        let k = Value::new(self.position as u64 + 1, self.words_to(call, 0) as u64);
        Op {
            a: register(call.a),
            b: if call.opcode == Opcode::Call { register(call.a) } else { 0 },
            k,
            ..Op::new(K::Call)
        }
    }

    fn peek(&self, peek: Instruction) -> Option<Op> {
        let variable = self.resident(peek)?;
        if self.names.is_computed(peek.wide() as usize) {
            return None;
        }
        let test = || {
            let (call, jump) = (self.ahead(1, Opcode::CallNative)?, self.ahead(3, Opcode::JumpIf)?);
            let is_test = matches!(self.around.natives[usize::from(call.b.0)].intrinsic, Some(Intrinsic::IsObject));
            let is_fused =
                is_test && feeds(peek, self.ahead(2, Opcode::Arguments)?.a) && feeds(call, jump.a) && jump.x == 0;
            is_fused.then_some(Op { a: variable, c: self.distance(jump, 3)?, ..Op::new(K::JumpUnlessObject) })
        };
        test().or(Some(Op { a: register(peek.a), b: variable, ..Op::new(K::PeekVariable) }))
    }

    /// A field's name, if in a map it means nothing but the entry of that name.
    fn plain_name(&self, name: Operand) -> Option<Value> {
        let value = self.value(name);
        let text = self.around.runtime.heap.text(&value).filter(|_| name.is_constant())?;
        let is_method = || self.program.library.natives().any(|it| it.name.as_bytes().strip_prefix(b".") == Some(text));
        match self.dialect {
            Dialect::Python => !text.starts_with(b"__") && !is_method(),
            Dialect::Current => !matches!(text, [b'[' | b'#', ..]),
            _ => false,
        }
        .then_some(value)
    }

    fn get_field(&self, Instruction { x, a, b, c, .. }: Instruction) -> Option<Op> {
        let (object, op) = (self.value(b), |kind| Op { a: register(a), b: register(b), ..Op::new(kind) });
        if b.is_constant() || !c.is_constant() || self.is_unstable {
            return None;
        }
        let is_size = ["size", "length"].iter().any(|name| Value::short_text(name.as_bytes()) == Some(self.value(c)));
        match object.head {
            tag::LIST if is_size && self.dialect == Dialect::Current => {
                Some(op([K::ListSize, K::ListSizePath][usize::from(x)]))
            }
            tag::MAP => Some(
                self.plain_name(c)
                    .map_or(Op::new(K::General), |k| Op { k, ..op([K::GetField, K::GetPath][usize::from(x)]) }),
            ),
            _ => None,
        }
    }

    fn set_field(&self, Instruction { x, a, b, c, .. }: Instruction) -> Option<Op> {
        let k = self.plain_name(b).filter(|_| is_register(a) && self.dialect == Dialect::Current)?;
        Some(Op { a: register(a), b: either(c), k, ..Op::new([K::SetField, K::SetPath][usize::from(x)]) })
    }

    fn call_with_arguments(&self, call: Instruction) -> Option<Op> {
        let count = Some(call.argument_count()).filter(|&count| count <= 4)?;
        let words = (1..call.length()).filter_map(|offset| self.ahead(offset, Opcode::Arguments));
        let mut arguments = [Operand(0); 4];
        words.flat_map(|word| [word.a, word.b, word.c]).zip(&mut arguments[..count]).for_each(|(from, to)| *to = from);
        let packed = arguments.iter().rev().fold(0, |packed, &argument| packed << 16 | u64::from(either(argument)));
        let ([first, second, ..], k) = (arguments, Value::new(call.b.0.into(), packed));
        let op =
            Op { kind: K::CallValue, x: count as u8, a: register(call.a), b: either(call.b), c: either(second), k };
        if call.opcode == Opcode::CallValue {
            return Some(op);
        }
        let kind = match (self.around.natives[usize::from(call.b.0)].intrinsic, count) {
            (Some(Intrinsic::Minimum), 2) => K::Minimum,
            (Some(Intrinsic::Maximum), 2) => K::Maximum,
            _ if first.is_constant() => K::CallNative,
            (Some(Intrinsic::GetItem), 2) if is_register(second) => K::GetItem,
            (Some(Intrinsic::GetItem), 2) => K::GetConstantItem,
            (Some(Intrinsic::SetItem), 3) => K::SetItem,
            (Some(Intrinsic::Push), 2) => K::Push,
            (Some(Intrinsic::Length), 1) => K::Length,
            (Some(Intrinsic::Size), 1) => K::Size,
            (Some(Intrinsic::Substring), 3) => K::Substring,
            (Some(Intrinsic::CodePoint), 1) => K::CodePoint,
            (Some(Intrinsic::ToInteger), 1) => K::ToInteger,
            (Some(Intrinsic::ToDouble), 1) => K::ToDouble,
            (Some(Intrinsic::Floor), 1) => K::Floor,
            (Some(Intrinsic::Absolute), 1) => K::Absolute,
            (Some(Intrinsic::Clamp), 3) => K::Clamp,
            (Some(Intrinsic::Storable), 1) => K::Storable,
            (Some(Intrinsic::Real(_)), 1) => K::Real,
            _ => K::CallNative,
        };
        let op = Op { kind, b: either(first), ..op };
        let tested = self.jump_on(call, 2).filter(|_| kind == K::GetItem && self.is_first_choice());
        Some(tested.map_or(op, |(when, c)| Op { kind: K::JumpOnItem, x: when.into(), a: op.b, b: op.c, c, ..op }))
    }

    fn binary(&self, instruction: Instruction) -> Option<Op> {
        let Instruction { x, a, b, c, .. } = instruction;
        let (operator, left, right) = (BinaryOperator::from_byte(x)?, self.value(b), self.value(c));
        if left.is_unset() || right.is_unset() {
            return None;
        }
        let any = |kind| Op { x, a: register(a), b: either(b), c: either(c), ..Op::new(kind) };
        let chosen = match operator {
            _ if self.is_unstable || self.dialect == Dialect::Template => None,
            Add if left.is_text() || right.is_text() => Some(any(K::JoinTexts)),
            Index if self.dialect == Dialect::Python && is_register(b) => match left.tag() {
                tag::LIST if integer(&right).is_some_and(|index| index >= 0) => Some(any(K::Index)),
                tag::TEXT | tag::SHORT_TEXT
                    if self.around.runtime.heap.ascii(&left).is_some() && integer(&right) >= Some(0) =>
                {
                    Some(any(K::IndexText))
                }
                tag::MAP if c.is_constant() && right.is_text() => Some(Op { k: right, c: 0, ..any(K::GetField) }),
                _ => None,
            },
            _ if operator.is_comparison() => {
                self.test(0).and_then(|test| self.branch(test)).or_else(|| self.comparison(operator, a, b, c))
            }
            _ if on_any(self.dialect, operator, &left, &right).is_none() => None,
            ShiftLeft | ShiftRight if b.is_constant() || self.small(c).is_none() => {
                Some(any(if operator == ShiftLeft { K::ShiftLeft } else { K::ShiftRight }))
            }
            _ => self.fused(instruction, operator).or_else(|| self.arithmetic(operator, a, b, c)),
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
        let is_integral = are_integers(&left, &right) && self.around.code.choices[self.position] < 2;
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

    /// A comparison whose result is kept.
    fn comparison(&self, operator: BinaryOperator, a: Operand, b: Operand, c: Operand) -> Option<Op> {
        if b.is_constant() {
            return is_register(c).then(|| self.comparison(mirrored(operator)?, a, c, b))?;
        }
        let (left, right, is_equality) = (self.value(b), self.value(c), matches!(operator, Equal | NotEqual));
        let op = |kind, x| Some(Op { kind, x, a: register(a), b: register(b), c: either(c), k: right });
        if is_equality && c.is_constant() && left.is_text() && right.tag() == tag::SHORT_TEXT {
            op(K::EqualsText, (operator == Equal).into())
        } else if order_texts(&left, &right).is_some() {
            op(K::CompareTexts, mask(operator))
        } else if is_equality && self.dialect != Dialect::Python {
            are_integers(&left, &right).then(|| op(K::CompareIntegers, mask(operator)))?
        } else {
            exact(&left).and(exact(&right)).and(op(K::CompareNumbers, mask(operator)))
        }
    }

    /// The comparison and jump `offset` further on, with a register on the left.
    fn test(&self, offset: usize) -> Option<Test> {
        let (compare, jump) = (self.ahead(offset, Opcode::Binary)?, self.ahead(offset + 1, Opcode::JumpIf)?);
        let operator =
            BinaryOperator::from_byte(compare.x).filter(|it| it.is_comparison() && feeds(compare, jump.a))?;
        let (operator, distance) =
            (if jump.x == 0 { negated(operator) } else { operator }, self.distance(jump, offset + 1)?);
        let test = Test { operator, left: compare.b, right: compare.c, distance };
        if is_register(test.left) { Some(test) } else { test.mirrored() }
    }

    fn branch(&self, test: Test) -> Option<Op> {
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
        if are_integers(&first, &second) && self.around.code.choices[self.position] < 2 {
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

    /// Whether the op has never missed. Fused ops take only the commonest types, so one that missed is taken apart.
    fn is_first_choice(&self) -> bool {
        self.around.code.choices[self.position] == 0
    }

    /// The sense and distance of a jump `offset` further on that only tests what `writer` gives.
    fn jump_on(&self, writer: Instruction, offset: usize) -> Option<(bool, u16)> {
        let jump = self.ahead(offset, Opcode::JumpIf).filter(|jump| feeds(writer, jump.a))?;
        Some((jump.x != 0, self.distance(jump, offset)?))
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
        let is_item = matches!(self.around.natives[usize::from(call.b.0)].intrinsic, Some(Intrinsic::GetItem));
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

    /// `counter += step`, followed by a test of the counter.
    fn loop_end(&self, Instruction { a, b, c, .. }: Instruction) -> Option<Op> {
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

impl Test {
    /// The same test with its operands exchanged, if that puts a register on the left.
    fn mirrored(self) -> Option<Self> {
        let (left, right) = (Some(self.right).filter(|&operand| is_register(operand))?, self.left);
        Some(Self { operator: mirrored(self.operator)?, left, right, ..self })
    }
}
