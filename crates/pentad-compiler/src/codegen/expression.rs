//! Code for the nodes that compute a value.

use super::{
    emitter::{Emitter, Input},
    tables::entry,
};
use crate::{
    ir::{Constant, Expression, Field, Link, Node, Operation, Variable},
    passes::effects::{is_leaf, keeps_local, keeps_variables},
};
use alloc::vec::Vec;
use pentad_vm::{
    Native, Span, Value,
    bytecode::{Entry, Opcode, Operand},
};

/// Beyond this many later operands, an earlier one is copied without asking whether they could change it.
const OPERANDS_EXAMINED: usize = 8;

fn plain(register: Operand) -> Input {
    Input(register, None)
}

fn operands(operation: &Operation) -> &[Expression] {
    match operation {
        Operation::Binary(_, right) => core::slice::from_ref(right),
        Operation::Call(arguments) | Operation::Native(_, arguments) => arguments,
        Operation::Field(_) => &[],
    }
}

impl<'a> Emitter<'a, '_> {
    /// Evaluates an expression to an operand that still holds its value after `later` has been evaluated.
    pub fn input(&mut self, expression: &'a Expression, later: &[Expression]) -> Input {
        let all_later = |test: &dyn Fn(&Expression) -> bool| later.len() <= OPERANDS_EXAMINED && later.iter().all(test);
        match expression.node {
            Node::Constant(ref constant) => return self.constant(entry(constant), expression.span),
            Node::Local(local) => {
                if let Some(register) = self.local_register(local).filter(|_| all_later(&|it| keeps_local(it, local))) {
                    self.assignments.read(register.0);
                    return plain(register);
                }
            }
            Node::Variable(variable) => {
                // Reading a host's variable can call the host or fail, so it keeps its place in the order.
                let is_own = self.writes.assigned.contains(&variable);
                let can_wait = all_later(&|it| self.is_operand(it) || is_own && keeps_variables(it));
                if let Some(register) = self.variable_register(variable).filter(|_| can_wait) {
                    return Input(register, Some(expression.span));
                }
            }
            _ => {}
        }
        let register = self.temporary(expression.span);
        self.evaluate_into(expression, register);
        self.mark_transient(register);
        plain(register)
    }

    /// Whether an expression needs no instruction of its own.
    fn is_operand(&self, expression: &Expression) -> bool {
        match expression.node {
            Node::Variable(variable) => self.variable_register(variable).is_some(),
            _ => is_leaf(expression),
        }
    }

    /// Adds the operand of each expression to `inputs`.
    fn inputs(&mut self, mut inputs: Vec<Input>, expressions: &'a [Expression]) -> Vec<Input> {
        for (index, expression) in expressions.iter().enumerate() {
            inputs.push(self.input(expression, &expressions[index + 1..]));
        }
        inputs
    }

    /// Evaluates an expression into a register, which only its last instruction on each path writes.
    pub fn evaluate_into(&mut self, expression: &'a Expression, destination: Operand) {
        let free = self.free;
        // Each precedence is a chain inside a chain, so their way down takes as little native stack as it can.
        match &expression.node {
            Node::Chain(first, links) => self.chain(first, links, destination),
            _ => self.evaluate_other(expression, destination),
        }
        self.free = free;
    }

    fn evaluate_other(&mut self, expression: &'a Expression, destination: Operand) {
        let span = expression.span;
        match &expression.node {
            Node::Constant(_) | Node::Local(_) | Node::Variable(_) | Node::Peek(..) | Node::Import(..) => {
                self.load(expression, destination);
            }
            Node::Unary(operator, operand) => {
                let operand = self.input(operand, &[]);
                self.emit(Opcode::Unary, *operator as u8, &[plain(destination), operand], &[], span);
            }
            Node::Native(native, arguments) => self.native(native, None, arguments, destination, span),
            Node::Call(function, arguments) => self.call(*function, arguments, destination, span),
            Node::Evaluate(operands, fallback) => self.evaluate(operands, fallback.as_ref(), destination, span),
            Node::And(operands) => self.first_decisive(operands, false, destination, span),
            Node::Or(operands) => self.first_decisive(operands, true, destination, span),
            Node::If(arms, otherwise) => self.conditional(arms, otherwise, Some(destination)),
            Node::Block(statements) if !statements.is_empty() => {
                let last = statements.len() - 1;
                statements[..last].iter().for_each(|statement| self.statement(statement));
                self.evaluate_into(&statements[last], destination);
            }
            _ => {
                self.statement(expression);
                self.load_constant(Entry::Scalar(Value::NONE), destination, span);
            }
        }
    }

    fn load_constant(&mut self, constant: Entry<'a>, destination: Operand, span: Span) {
        let index = self.tables.constant(constant);
        self.emit_wide(Opcode::LoadConstant, 0, plain(destination), index, span);
    }

    fn load(&mut self, expression: &'a Expression, destination: Operand) {
        let (span, to) = (expression.span, plain(destination));
        match &expression.node {
            Node::Constant(constant) => self.load_constant(entry(constant), destination, span),
            Node::Local(local) if self.local_register(*local).is_none() => {
                let [room, index] = self.spilled(*local, span);
                self.emit(Opcode::LoadSpill, 0, &[to, room, index], &[], span);
            }
            Node::Variable(variable) if self.variable_register(*variable).is_none() => {
                self.emit_wide(Opcode::LoadVariable, 0, to, variable.0, span);
            }
            Node::Peek(variable, fallback) => {
                self.emit_wide(Opcode::PeekVariable, 0, to, variable.0, span);
                self.default(Some(fallback), destination, span);
            }
            Node::Import(role, name) => {
                let import = self.tables.import(*role, name);
                self.emit_wide(Opcode::LoadImport, 0, to, import, span);
            }
            _ => {
                let Input(register, _) = self.input(expression, &[]);
                self.emit(Opcode::Move, 0, &[to, plain(register)], &[], span);
            }
        }
    }

    fn default(&mut self, fallback: Option<&'a Constant>, destination: Operand, span: Span) {
        if let Some(fallback) = fallback.filter(|fallback| **fallback != Constant::Scalar(Value::UNSET)) {
            let fallback = self.constant(entry(fallback), span);
            self.emit(Opcode::Default, 0, &[plain(destination), fallback], &[], span);
        }
    }

    pub fn copy(&mut self, destination: Operand, source: Operand, span: Span) {
        if destination != source {
            self.mark_transient(source);
            self.emit(Opcode::Move, 0, &[plain(destination), plain(source)], &[], span);
        }
    }

    /// The destination itself if it is the newest temporary, and otherwise a new one.
    pub fn scratch_for(&mut self, destination: Operand, span: Span) -> Operand {
        if self.is_temporary(destination) && destination.0 + 1 == self.free {
            destination
        } else {
            self.temporary(span)
        }
    }

    /// The operand for the object of a field. A path reads a variable's register as it is, unset or not.
    fn object(&mut self, object: &'a Expression, field: &Field, later: &[Expression]) -> Input {
        if let Node::Peek(variable, Constant::Scalar(Value::UNSET)) = object.node
            && field.path.is_some()
            && later.iter().all(keeps_variables)
            && let Some(register) = self.variable_register(variable)
        {
            return plain(register);
        }
        self.input(object, later)
    }

    /// Emits a `GetField` or `SetField`, whose field name goes at `index` among the parts.
    fn field(&mut self, opcode: Opcode, field: &'a Field, mut parts: [Input; 3], index: usize, span: Span) {
        parts[index] = self.constant(Entry::Text(&field.name), span);
        let path = field.path.as_ref().map(|path| self.constant(Entry::Text(path), span));
        self.emit(opcode, path.is_some().into(), &parts, path.as_slice(), span);
    }

    pub fn set_field(&mut self, object: &'a Expression, field: &'a Field, value: &'a Expression, span: Span) {
        let object = self.object(object, field, core::slice::from_ref(value));
        let value = self.input(value, &[]);
        self.field(Opcode::SetField, field, [object, value, value], 1, span);
    }

    pub fn set_variable(&mut self, variable: Variable, value: &'a Expression, span: Span) {
        if let Some(register) = self.variable_register(variable) {
            return self.evaluate_into(value, register);
        }
        let value = self.input(value, &[]);
        self.emit_wide(Opcode::StoreVariable, 0, value, variable.0, span);
    }

    /// The operand for the value of `first` passed through `links`.
    pub fn chain_input(&mut self, first: &'a Expression, links: &'a [Link]) -> Input {
        if links.is_empty() {
            return self.input(first, &[]);
        }
        let register = self.temporary(first.span);
        self.chain(first, links, register);
        self.free = register.0 + 1;
        self.mark_transient(register);
        plain(register)
    }

    /// Evaluates `first` passed through `links` into a register.
    pub fn chain(&mut self, first: &'a Expression, links: &'a [Link], destination: Operand) {
        let Some((last, earlier)) = links.split_last() else { return self.evaluate_into(first, destination) };
        let so_far = if earlier.is_empty() { destination } else { self.scratch_for(destination, first.span) };
        let free = self.free;
        let mut left = match &links[0].operation {
            Operation::Field(field) => self.object(first, field, &[]),
            operation => self.input(first, operands(operation)),
        };
        for link in earlier {
            self.link(left, link, so_far);
            self.mark_transient(so_far);
            (left, self.free) = (plain(so_far), free);
        }
        self.link(left, last, destination);
    }

    fn link(&mut self, left: Input, link: &'a Link, destination: Operand) {
        match &link.operation {
            Operation::Binary(operator, right) => {
                let parts = [plain(destination), left, self.input(right, &[])];
                self.emit(Opcode::Binary, *operator as u8, &parts, &[], link.span);
            }
            Operation::Field(field) => self.get_field(left, field, destination, link.span),
            Operation::Native(native, rest) => self.native(native, Some(left), rest, destination, link.span),
            Operation::Call(arguments) => self.call_value(left, arguments, destination, link.span),
        }
    }

    fn get_field(&mut self, object: Input, field: &'a Field, destination: Operand, span: Span) {
        self.field(Opcode::GetField, field, [plain(destination), object, object], 2, span);
    }

    fn call_value(&mut self, callee: Input, arguments: &'a [Expression], destination: Operand, span: Span) {
        let arguments = self.inputs(Vec::new(), arguments);
        self.emit_call(Opcode::CallValue, [plain(destination), callee], &arguments, span);
    }

    fn native(
        &mut self,
        native: &Native,
        first: Option<Input>,
        rest: &'a [Expression],
        destination: Operand,
        span: Span,
    ) {
        let arguments = self.inputs(Vec::from_iter(first), rest);
        let native = plain(Operand(self.tables.native(native)));
        self.emit_call(Opcode::CallNative, [plain(destination), native], &arguments, span);
    }

    fn emit_call(&mut self, opcode: Opcode, [destination, callee]: [Input; 2], arguments: &[Input], span: Span) {
        let count = self.count(arguments.len(), span);
        self.emit(opcode, 0, &[destination, callee, plain(Operand(count))], arguments, span);
    }

    fn call(&mut self, function: usize, arguments: &'a [Expression], destination: Operand, span: Span) {
        let base = self.scratch_for(destination, span);
        for (index, argument) in arguments.iter().enumerate() {
            let register = if index == 0 { base } else { self.temporary(span) };
            self.evaluate_into(argument, register);
        }
        self.emit_wide(Opcode::Call, 0, plain(base), function as u32, span);
        self.copy(destination, base, span);
    }

    fn evaluate(
        &mut self,
        operands: &'a [Expression; 2],
        fallback: Option<&'a Constant>,
        destination: Operand,
        span: Span,
    ) {
        let parts = self.inputs(alloc::vec![plain(destination)], operands);
        self.emit(Opcode::Evaluate, fallback.is_some().into(), &parts, &[], span);
        self.default(fallback, destination, span);
    }
}
