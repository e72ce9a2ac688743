//! The meaning of each instruction: safe, small and complete. It is all that firmware has, and what the fast loop falls
//! back on for any case that it does not know.
//!
//! An instruction that fails has changed nothing, so it can run again after a collection.

use crate::{
    activation::Activation,
    bytecode::{Instruction, Opcode, Operand, Table, damaged},
    fault::{ErrorKind, Fault, Result},
    host::Role,
    library::{Dialect, Field},
    operator::{BinaryOperator, UnaryOperator},
    runtime::Runtime,
    value::{Kind, Value},
};

/// Up to this many arguments are gathered on the native stack.
const FEW_ARGUMENTS: usize = 6;

/// What an instruction leaves for the machine to do.
pub(crate) enum Flow {
    /// Go on at this position.
    Goto(usize),
    /// Call the code at `target`, with registers from `base` on.
    Call {
        target: usize,
        base: usize,
    },
    Return(Value),
    Finish(Value),
    Evaluate {
        text: Value,
        origin: Value,
    },
}

/// One instruction being run.
pub(crate) struct Step<'a, 'b> {
    pub runtime: &'a mut Runtime<'b>,
    pub activation: &'a Activation,
}

impl Step<'_, '_> {
    pub fn run(&mut self, instruction: Instruction) -> Result<Flow> {
        let Instruction { opcode, x, a, b, c } = instruction;
        let Activation { program, link, position, base, .. } = self.activation;
        let (library, wide) = (program.library, instruction.wide() as usize);
        let next = Flow::Goto(position + instruction.length());
        let result = match opcode {
            _ if !opcode.is_built() => return Err(damaged()),
            Opcode::Move => self.read(b)?,
            Opcode::LoadConstant => link.constants[wide],
            Opcode::LoadVariable => self.variable(wide)?,
            Opcode::PeekVariable => self.peek(wide)?,
            Opcode::StoreVariable => {
                let value = self.read(a)?;
                self.runtime.variables.set(link.variables[wide].slot, value);
                return Ok(next);
            }
            Opcode::Default if self.runtime.variables.registers[base + a.index()].is_unset() => self.read(b)?,
            Opcode::Default | Opcode::Arguments => return Ok(next),
            Opcode::LoadImport => match link.imports[wide] {
                Some(function) => Value::function(function),
                None => {
                    let (role, name) = program.image.pooled(Table::Imports, wide).ok_or_else(damaged)?;
                    (library.unknown_name)(self.runtime, Role::from_byte(role).ok_or_else(damaged)?, name)?
                }
            },
            Opcode::NewSpill => {
                let mut locals = self.runtime.heap.items_with_capacity(wide)?;
                locals.resize(wide, Value::NONE);
                self.runtime.heap.new_list(locals)?
            }
            Opcode::LoadSpill => *self.spilled(b, c)?,
            Opcode::StoreSpill => {
                *self.spilled(a, b)? = self.read(c)?;
                return Ok(next);
            }
            Opcode::Unary => match (UnaryOperator::from_byte(x).ok_or_else(damaged)?, self.read(b)?) {
                (UnaryOperator::Not, operand) => Value::bool(!self.runtime.truth(operand)?),
                (operator, operand) => (library.unary)(self.runtime, operator, operand)?,
            },
            Opcode::Binary => {
                let (left, right) = (self.read(b)?, self.read(c)?);
                (library.binary)(self.runtime, BinaryOperator::from_byte(x).ok_or_else(damaged)?, left, right)?
            }
            Opcode::GetField => {
                let field = self.field(x, b, c)?;
                (library.get_field)(self.runtime, field)?
            }
            Opcode::SetField => {
                let (field, value) = (self.field(x, a, b)?, self.read(c)?);
                return (library.set_field)(self.runtime, field, value).map(|()| next);
            }
            Opcode::Jump => return Ok(Flow::Goto(wide)),
            Opcode::JumpIf => {
                let condition = self.read(a)?;
                return Ok(if self.runtime.truth(condition)? == (x != 0) { Flow::Goto(wide) } else { next });
            }
            Opcode::Switch => {
                let skipped = match self.read(a)?.kind() {
                    Kind::Int(choice) => (choice as u64).min(wide as u64) as usize,
                    _ => wide,
                };
                return Ok(Flow::Goto(position + 1 + skipped));
            }
            Opcode::Call => return Ok(Flow::Call { target: wide, base: base + a.index() }),
            Opcode::Gosub => return Ok(Flow::Call { target: wide, base: *base }),
            Opcode::Return => return self.read(a).map(Flow::Return),
            Opcode::Finish => return self.read(a).map(Flow::Finish),
            Opcode::CallNative | Opcode::CallValue => self.call(instruction)?,
            Opcode::Evaluate => return Ok(Flow::Evaluate { text: self.read(b)?, origin: self.read(c)? }),
            Opcode::Write => {
                let text = program.image.name(Table::Texts, wide);
                return self.runtime.append_output(text).map(|()| next);
            }
        };
        self.runtime.variables.registers[base + a.index()] = result;
        Ok(next)
    }

    /// An operand's content, and the variable that it is if that has no value.
    fn content(&self, operand: Operand) -> (Value, Option<usize>) {
        let Activation { program, link, base, bottom, .. } = self.activation;
        if operand.is_constant() {
            return (link.constants[operand.index()], None);
        }
        let value = self.runtime.variables.registers[base + operand.index()];
        let is_variable = base == bottom && operand.0 < program.image.resident;
        (value, (value.is_unset() && is_variable).then_some(operand.index()))
    }

    fn read(&mut self, operand: Operand) -> Result<Value> {
        let (value, variable) = self.content(operand);
        let Some(variable) = variable else { return Ok(value) };
        self.runtime.operand = Some(operand);
        let value = self.variable(variable)?;
        self.runtime.operand = None;
        Ok(value)
    }

    fn peek(&mut self, variable: usize) -> Result<Value> {
        let binding = self.activation.link.variables[variable];
        match (self.runtime.variables.get(binding.slot), binding.computed) {
            (value, Some(computed)) if value.is_unset() => self.runtime.call_host(computed, &[]),
            (value, _) => Ok(value),
        }
    }

    fn variable(&mut self, variable: usize) -> Result<Value> {
        let Activation { program, link, .. } = self.activation;
        match (self.peek(variable)?, link.variables[variable].function) {
            (value, _) if !value.is_unset() => Ok(value),
            (_, Some(function)) if program.library.dialect == Dialect::Python => Ok(Value::function(function)),
            _ => (program.library.unknown_name)(
                self.runtime,
                Role::Variable,
                program.image.name(Table::Variables, variable),
            ),
        }
    }

    fn spilled(&mut self, room: Operand, index: Operand) -> Result<&mut Value> {
        let (room, index) = (self.read(room)?, self.read(index)?);
        self.runtime.heap.edit_list(room, 0)?.get_mut(index.payload as usize).ok_or_else(damaged)
    }

    fn argument(&mut self, index: usize) -> Result<Value> {
        let Activation { program, position, .. } = self.activation;
        let Instruction { a, b, c, .. } = program.image.instruction(position + 1 + index / 3).ok_or_else(damaged)?;
        self.read([a, b, c][index % 3])
    }

    fn field(&mut self, has_path: u8, object: Operand, name: Operand) -> Result<Field> {
        if has_path == 0 {
            return Ok(Field { object: self.read(object)?, name: self.read(name)?, path: Value::NONE });
        }
        let (value, variable) = self.content(object);
        let object = variable.map_or(Ok(value), |variable| self.peek(variable))?;
        Ok(Field { object, name: self.read(name)?, path: self.argument(0)? })
    }

    fn call(&mut self, instruction: Instruction) -> Result<Value> {
        let is_native = instruction.opcode == Opcode::CallNative;
        let callee = if is_native { Value::NONE } else { self.read(instruction.b)? };
        let (count, mut few, mut many) =
            (instruction.argument_count(), [Value::NONE; FEW_ARGUMENTS], alloc::vec::Vec::new());
        if count > FEW_ARGUMENTS {
            many = self.runtime.heap.items_with_capacity(count)?;
            many.resize(count, Value::NONE);
        }
        let arguments = few.get_mut(..count).unwrap_or(&mut many);
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = self.argument(index)?;
        }
        let result = if is_native {
            (self.activation.program.natives[usize::from(instruction.b.0)].run)(self.runtime, arguments)
        } else {
            self.runtime.call(callee, arguments)
        };
        // Only here is there a register for the value that the host will resume with.
        self.runtime.can_suspend = result.is_err();
        result
    }
}

#[cold]
pub(crate) fn stray_return() -> Fault {
    Fault::new(ErrorKind::Value, "`return` was reached without a `gosub` to return from")
}
