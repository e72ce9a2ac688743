//! Chooses the op for an instruction, from its operands' present values and from the instructions after it.

mod comparison;
mod operators;
mod site;

use crate::{
    activation::Activation,
    bytecode::{Instruction, Opcode, Operand},
    library::{Dialect, Intrinsic},
    operator::UnaryOperator,
    ops::{Op, OpKind as K, either, register},
    runtime::State,
    value::{Value, tag},
};
use site::{Site, feeds, is_register};

/// Chooses the op at an activation's position.
pub(super) fn specialize(state: &State, activation: &mut Activation) {
    let &mut Activation { ref program, ref mut link, position, base, .. } = activation;
    let (old, choices) = (link.code.ops[position].kind, link.code.choices[position]);
    let Some(instruction) = program.image.instruction(position).filter(|_| old != K::General) else { return };
    let site = Site { state, program, link, dialect: program.library.dialect, position, base, choices };
    if let Some(op) = site.choose(instruction) {
        link.code.choices[position] = choices.saturating_add((op.kind != old).into());
        link.code.ops[position] = op;
    }
}

impl Site<'_> {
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
            Opcode::LoadConstant => Some(Op { k: self.link.constants[wide], ..giving(K::Constant) }),
            Opcode::LoadImport => {
                self.link.imports[wide].map(|it| Op { k: Value::function(it), ..giving(K::Constant) })
            }
            Opcode::LoadVariable => self.resident(instruction).map(|b| Op { b, ..giving(K::LoadVariable) }),
            Opcode::PeekVariable => self.peek(instruction),
            Opcode::StoreVariable => {
                self.resident(instruction).map(|b| Op { a: either(a), b, ..Op::new(K::StoreVariable) })
            }
            Opcode::Default => Some(giving(K::Present)),
            Opcode::Unary if is_register(b) && has_rules => match UnaryOperator::from_byte(x)? {
                UnaryOperator::Not => Some(Op { b: register(b), ..giving(K::Not) }),
                UnaryOperator::Invert => Some(Op { b: register(b), ..giving(K::Invert) }),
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
            Opcode::Finish if is_register(a) => Some(giving(K::Finish)),
            Opcode::Finish => Some(Op { k: self.value(a), ..Op::new(K::FinishConstant) }),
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
        if self.link.variables[peek.wide() as usize].computed.is_some() {
            return None;
        }
        let test = || {
            let (call, jump) = (self.ahead(1, Opcode::CallNative)?, self.ahead(3, Opcode::JumpIf)?);
            let is_test = matches!(self.program.natives[usize::from(call.b.0)].intrinsic, Some(Intrinsic::IsObject));
            let is_fused =
                is_test && feeds(peek, self.ahead(2, Opcode::Arguments)?.a) && feeds(call, jump.a) && jump.x == 0;
            is_fused.then_some(Op { a: variable, c: self.distance(jump, 3)?, ..Op::new(K::JumpUnlessObject) })
        };
        test().or(Some(Op { a: register(peek.a), b: variable, ..Op::new(K::PeekVariable) }))
    }

    /// A field's name, if in a map it means nothing but the entry of that name.
    fn plain_name(&self, name: Operand) -> Option<Value> {
        let value = self.value(name);
        let text = self.state.heap.text(&value).filter(|_| name.is_constant())?;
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
        if b.is_constant() || !c.is_constant() || self.is_unstable() {
            return None;
        }
        let is_size = ["size", "length"].iter().any(|name| Value::short_text(name.as_bytes()) == Some(self.value(c)));
        match object.head {
            tag::LIST if is_size && self.dialect == Dialect::Current => {
                Some(op([K::ListSize, K::ListSizePath][usize::from(x)]))
            }
            tag::FOREIGN | tag::BUILTIN if x == 0 => Some(Op { k: self.value(c), ..op(K::HostField) }),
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
        let kind = match (self.program.natives[usize::from(call.b.0)].intrinsic, count) {
            (Some(Intrinsic::Minimum), 2) => K::Minimum,
            (Some(Intrinsic::Maximum), 2) => K::Maximum,
            _ if first.is_constant() => K::CallNative,
            (Some(Intrinsic::GetItem), 2) if is_register(second) => K::GetItem,
            (Some(Intrinsic::GetItem), 2) => K::GetConstantItem,
            (Some(Intrinsic::SetItem), 3) => K::SetItem,
            (Some(Intrinsic::Push), 2) => K::Push,
            (Some(Intrinsic::Pop), 1) => K::Pop,
            (Some(Intrinsic::GetMember), 2 | 3) => K::GetMember,
            (Some(Intrinsic::SetMember), 3) => K::SetMember,
            (Some(Intrinsic::Round), 1) => K::Round,
            (Some(Intrinsic::Length), 1) => K::Length,
            (Some(Intrinsic::Size), 1) => K::Size,
            (Some(Intrinsic::Substring), 3) => K::Substring,
            (Some(Intrinsic::CodePoint), 1) => K::CodePoint,
            (Some(Intrinsic::ToInteger), 1) => K::ToInteger,
            (Some(Intrinsic::ToDouble), 1) => K::ToDouble,
            (Some(Intrinsic::Floor), 1) => K::Floor,
            (Some(Intrinsic::Absolute), 1) => K::Absolute,
            (Some(Intrinsic::Clamp), 3) => K::Clamp,
            (Some(Intrinsic::Bit), 2) => K::Bit,
            (Some(Intrinsic::Storable), 1) => K::Storable,
            (Some(Intrinsic::Real(_)), 1) => K::Real,
            (Some(Intrinsic::GetElement(_)), 2) => K::GetElement,
            (Some(Intrinsic::SetElement(_)), 3) => K::SetElement,
            _ => K::CallNative,
        };
        let op = Op { kind, b: either(first), ..op };
        let tested = self.jump_on(call, 2).filter(|_| kind == K::GetItem && self.is_first_choice());
        Some(tested.map_or(op, |(when, c)| Op { kind: K::JumpOnItem, x: when.into(), a: op.b, b: op.c, c, ..op }))
    }
}
