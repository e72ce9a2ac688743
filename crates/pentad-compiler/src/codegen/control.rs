//! Code for statements, conditions and jumps.

use super::emitter::{Emitter, Input, LoopTargets, Target};
use crate::{
    ir::{Arm, Constant, Expression, Link, Local, Loop, Node, Operation},
    passes::effects::is_small,
};
use alloc::vec::Vec;
use pentad_vm::{
    BinaryOperator, Kind, Span, UnaryOperator,
    bytecode::{Opcode, Operand, Table},
};

/// The most operands of fscript's `&&` and `||` that are kept in registers of their own.
const EAGER_OPERANDS: usize = 8;

/// Where to go when a condition has a certain truth. Otherwise control goes on.
#[derive(Clone, Copy)]
struct Branch {
    when: bool,
    target: Target,
}

impl<'a> Emitter<'a, '_> {
    /// A whole function.
    pub fn body(&mut self, body: &'a Expression) {
        self.leave(if self.is_top_level { Opcode::Finish } else { Opcode::Return }, body);
    }

    /// Evaluates an expression and returns or finishes with it, from each branch directly.
    fn leave(&mut self, opcode: Opcode, value: &'a Expression) {
        let free = self.free;
        match &value.node {
            Node::Block(statements) if !statements.is_empty() => {
                let last = statements.len() - 1;
                statements[..last].iter().for_each(|statement| self.statement(statement));
                self.leave(opcode, &statements[last]);
            }
            Node::If(arms, otherwise) => {
                let checkpoint = self.assignments.checkpoint();
                for Arm { condition, body } in arms {
                    let next = self.new_target();
                    self.branch(condition, Branch { when: false, target: next });
                    self.optional(|emitter| emitter.leave(opcode, body));
                    self.place(next);
                }
                self.leave(opcode, otherwise);
                self.assignments.restore(checkpoint);
            }
            Node::Return(_) | Node::Finish(_) => self.statement(value),
            _ => {
                let input = self.input(value, &[]);
                self.emit(opcode, 0, &[input], &[], value.span);
            }
        }
        self.free = free;
    }

    /// Generates code that may not run.
    fn optional(&mut self, generate: impl FnOnce(&mut Self)) {
        let checkpoint = self.assignments.checkpoint();
        generate(self);
        self.assignments.restore(checkpoint);
    }

    /// Evaluates an expression for its effects.
    pub fn statement(&mut self, expression: &'a Expression) {
        let (free, span) = (self.free, expression.span);
        match &expression.node {
            Node::Constant(_) | Node::Local(_) => {}
            Node::SetLocal(local, value) => self.set_local(*local, value, span),
            Node::SetVariable(variable, value) => self.set_variable(*variable, value, span),
            Node::SetField(object, field, value) => self.set_field(object, field, value, span),
            Node::Block(statements) => statements.iter().for_each(|statement| self.statement(statement)),
            Node::If(arms, otherwise) => self.conditional(arms, otherwise, None),
            Node::Loop(parts) => self.repetition(parts, span),
            Node::Return(value) => self.leave(Opcode::Return, value),
            Node::Finish(value) => self.leave(Opcode::Finish, value),
            Node::Break | Node::Continue | Node::Goto(_) | Node::Label(_) | Node::Gosub(_) | Node::Switch(..) => {
                self.transfer(expression);
            }
            Node::Write(text) => {
                let index = self.tables.assembler.add(Table::Texts, 0, text);
                self.emit_wide(Opcode::Write, 0, Input(Operand(0), None), index, span);
            }
            _ => {
                let discarded = self.temporary(span);
                self.evaluate_into(expression, discarded);
            }
        }
        self.free = free;
    }

    fn set_local(&mut self, local: Local, value: &'a Expression, span: Span) {
        if let Some(register) = self.local_register(local) {
            self.evaluate_into(value, register);
            return self.assignments.write(register.0);
        }
        let value = self.input(value, &[]);
        let [room, index] = self.spilled(local, span);
        self.emit(Opcode::StoreSpill, 0, &[room, index, value], &[], span);
    }

    /// Where a statement goes, if all that it does is jump.
    fn jump_target(&mut self, statement: &Expression) -> Option<Target> {
        match &statement.node {
            Node::Break => self.innermost_loop.map(|targets| targets.end),
            Node::Continue => self.innermost_loop.map(|targets| targets.step),
            Node::Goto(label) => Some(self.label(*label)),
            Node::Block(statements) => self.jump_target(statements.first().filter(|_| statements.len() == 1)?),
            _ => None,
        }
    }

    fn transfer(&mut self, statement: &'a Expression) {
        let span = statement.span;
        match &statement.node {
            Node::Label(label) => {
                let target = self.label(*label);
                self.place(target);
                self.assignments.give_up();
            }
            Node::Gosub(label) => {
                let (target, discarded) = (self.label(*label), self.temporary(span));
                self.emit_jump(Opcode::Gosub, false, Input(discarded, None), target, span);
            }
            Node::Switch(choice, labels) => {
                let choice = self.input(choice, &[]);
                self.emit_wide(Opcode::Switch, 0, choice, labels.len() as u32, span);
                for label in labels {
                    let target = self.label(*label);
                    self.jump(target, span);
                }
            }
            _ => self.jump_target(statement).into_iter().for_each(|target| self.jump(target, span)),
        }
    }

    /// An `if`, for its value or only for its effects.
    pub fn conditional(&mut self, arms: &'a [Arm], otherwise: &'a Expression, destination: Option<Operand>) {
        let generate = |emitter: &mut Self, body| match destination {
            Some(destination) => emitter.evaluate_into(body, destination),
            None => emitter.statement(body),
        };
        let has_else = destination.is_some() || !is_empty(otherwise);
        let (end, checkpoint) = (self.new_target(), self.assignments.checkpoint());
        for (index, Arm { condition, body }) in arms.iter().enumerate() {
            if let Some(target) = self.jump_target(body) {
                self.branch(condition, Branch { when: true, target });
                continue;
            }
            let next = self.new_target();
            self.branch(condition, Branch { when: false, target: next });
            self.optional(|emitter| generate(emitter, body));
            if (has_else || index + 1 < arms.len()) && !never_goes_on(body) {
                self.jump(end, Span::new(body.span.end as usize, body.span.end as usize));
            }
            self.place(next);
        }
        generate(self, otherwise);
        self.assignments.restore(checkpoint);
        self.place(end);
    }

    /// A loop is entered at its test, which stands last so that each pass takes one jump.
    fn repetition(&mut self, Loop { condition, body, step }: &'a Loop, span: Span) {
        let [start, next, test, end] = core::array::from_fn(|_| self.new_target());
        let outer = self.innermost_loop.replace(LoopTargets { end, step: next });
        // A small test is written twice instead, so that nothing jumps between the step and the test and they can fuse.
        if self.optimize && is_small(condition) {
            self.optional(|emitter| emitter.branch(condition, Branch { when: false, target: end }));
        } else {
            self.jump(test, span);
        }
        self.place(start);
        self.optional(|emitter| emitter.statement(body));
        self.place(next);
        self.optional(|emitter| emitter.statement(step));
        self.place(test);
        self.optional(|emitter| emitter.branch(condition, Branch { when: true, target: start }));
        self.place(end);
        self.innermost_loop = outer;
    }

    /// The value of `a and b` or `a or b`: the first operand whose truth is `decisive`, or the last.
    pub fn first_decisive(&mut self, operands: &'a [Expression], decisive: bool, destination: Operand, span: Span) {
        let (result, end) = (self.scratch_for(destination, span), self.new_target());
        self.optional(|emitter| {
            for (index, operand) in operands.iter().enumerate() {
                emitter.evaluate_into(operand, result);
                if index + 1 < operands.len() {
                    emitter.emit_jump(Opcode::JumpIf, decisive, Input(result, None), end, operand.span);
                }
            }
        });
        self.place(end);
        self.copy(destination, result, span);
    }

    fn branch(&mut self, condition: &'a Expression, branch: Branch) {
        match &condition.node {
            Node::Constant(Constant::Scalar(value)) if matches!(value.kind(), Kind::Bool(_)) => {
                if value.kind() == Kind::Bool(branch.when) {
                    self.jump(branch.target, condition.span);
                }
            }
            Node::Unary(UnaryOperator::Not, operand) => self.branch(operand, Branch { when: !branch.when, ..branch }),
            Node::And(operands) | Node::Or(operands) if !operands.is_empty() => {
                let decisive = matches!(condition.node, Node::Or(_));
                let (rest, checkpoint) = (operands[1..].iter().map(|it| (decisive, it)), self.assignments.checkpoint());
                self.test_in_turn(&operands[0], rest.collect(), branch, Self::branch);
                self.assignments.restore(checkpoint);
            }
            Node::Chain(first, links) => self.branch_on_value(first, links, branch),
            _ => self.branch_on_value(condition, &[], branch),
        }
    }

    fn branch_on_value(&mut self, first: &'a Expression, links: &'a [Link], branch: Branch) {
        let (free, span) = (self.free, links.last().map_or(first.span, |link| link.span));
        let eager: Vec<_> =
            links.iter().rev().take(EAGER_OPERANDS).map_while(logical).filter(|_| self.optimize).collect();
        // Each operand is evaluated and kept, and only then are they tested, which saves combining their truths.
        let mut kept = Vec::new();
        let head = &links[..links.len() - eager.len()];
        let value = if eager.is_empty() { (self.chain_input(first, links), true) } else { self.keep(first, head) };
        kept.extend(eager.iter().rev().map(|&(decisive, operand)| (decisive, self.keep(operand, &[]))));
        self.test_in_turn(value, kept, branch, |emitter, (input, sense), Branch { when, target }| {
            emitter.emit_jump(Opcode::JumpIf, when == sense, input, target, span);
        });
        self.free = free;
    }

    /// Evaluates a condition into a temporary, leaving out a `!`. The flag is false if there was one.
    fn keep(&mut self, first: &'a Expression, links: &'a [Link]) -> (Input, bool) {
        let (first, sense) = match &first.node {
            Node::Unary(UnaryOperator::Not, operand) if links.is_empty() => (&**operand, false),
            _ => (first, true),
        };
        let (register, free) = (self.temporary(first.span), self.free);
        self.chain(first, links, register);
        self.free = free;
        (Input(register, None), sense)
    }

    /// Tests conditions grouped from the left. Each of `rest` is skipped when what stands before it has the truth given
    /// with it.
    fn test_in_turn<T>(
        &mut self,
        first: T,
        rest: Vec<(bool, T)>,
        mut branch: Branch,
        test: impl Fn(&mut Self, T, Branch),
    ) {
        let mut plan = Vec::with_capacity(rest.len());
        for (decisive, operand) in rest.into_iter().rev() {
            let skip = (decisive != branch.when).then(|| self.new_target());
            plan.push((operand, branch, skip));
            branch = Branch { when: decisive, target: skip.unwrap_or(branch.target) };
        }
        test(self, first, branch);
        for (operand, branch, skip) in plan.into_iter().rev() {
            test(self, operand, branch);
            skip.into_iter().for_each(|skip| self.place(skip));
        }
    }
}

/// The right operand of fscript's `&&` or `||`, and the truth of the left one that decides the result by itself.
fn logical(link: &Link) -> Option<(bool, &Expression)> {
    match &link.operation {
        Operation::Binary(BinaryOperator::And, right) => Some((false, right)),
        Operation::Binary(BinaryOperator::Or, right) => Some((true, right)),
        _ => None,
    }
}

fn is_empty(statement: &Expression) -> bool {
    match &statement.node {
        Node::Block(statements) => statements.iter().all(is_empty),
        node => matches!(node, Node::Constant(_)),
    }
}

fn never_goes_on(statement: &Expression) -> bool {
    match &statement.node {
        Node::Block(statements) => statements.last().is_some_and(never_goes_on),
        node => matches!(node, Node::Return(_) | Node::Finish(_) | Node::Goto(_)),
    }
}
