//! Lowers pyi's statements to the IR.
//!
//! Every variable is the context's. `if` and `while` blocks keep their shape, with labels inside them where jumps land.
//! A jump to a constant line is direct, and all others go through one table at the end.

mod expression;
mod storable;

use super::{
    ast::{self, Action, For, Script, Statement, Word},
    flow::{Flow, Target},
    symbols::Symbols,
};
use crate::{
    Options,
    ir::{Constant, Expression, Label, Local, Loop, Module, Node, Operation, Variable},
    python::{Builder, excerpt},
    syntax::Allowance,
};
use alloc::{boxed::Box, format, vec, vec::Vec};
use core::mem::take;
use pentad_vm::{BinaryOperator, Fault, Result, Role, Span, Value};

/// Holds the line of a computed jump on its way to the table.
const JUMP_LINE: Local = Local(0);
/// What an error that waits for the run, with the tests around it, counts as in the allowance.
const FAILURE_WEIGHT: usize = 10;

/// The module that runs the script.
pub fn lower(script: Script<'_>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    let symbols = Symbols::of(&script);
    let mut builder = Builder::new(&pentad_stdlib::python::PYI);
    let flow = Flow::of(&script, &symbols, &mut builder.variables);
    let labels = Labels::of(&script, &flow);
    let mut lowering = Lowering {
        builder,
        options,
        allowance: script.allowance,
        symbols,
        flow,
        labels,
        index: 0,
        code: Vec::new(),
        blocks: Vec::new(),
        next_local: 1,
        locals: 1,
    };
    let end = script.statements.last().map_or(0, |last| last.span.end);
    lowering.prologue();
    for statement in script.statements {
        let span = statement.span;
        lowering.statement(statement);
        lowering.allowance.spend(0, span).map_err(|fault| vec![fault])?;
    }
    lowering.epilogue(Span { start: end, end });
    lowering.builder.finish(Node::Block(lowering.code).at(Span { start: 0, end }), lowering.locals)
}

/// The places that are jumped to.
struct Labels {
    /// The label before each statement that needs one, and at the end.
    statements: Vec<Option<Label>>,
    /// The table of lines, if any jump is computed.
    table: Option<Label>,
}

impl Labels {
    fn of(script: &Script<'_>, flow: &Flow) -> Self {
        let (mut statements, mut count) = (vec![None; script.statements.len() + 1], 0);
        let mut need = |index: usize| {
            if statements[index].is_none() {
                statements[index] = Some(Label(count));
                count += 1;
            }
        };
        for (index, (statement, step)) in script.statements.iter().zip(&flow.steps).enumerate() {
            match (&statement.action, step.target) {
                (Action::For(_), _) => need(index + 1),
                (Action::If(_) | Action::Else | Action::While(_) | Action::End, _) => {}
                (_, Some(Target::Statement(target))) => need(target),
                _ => {}
            }
        }
        let has_table = flow.steps.iter().any(|step| step.target == Some(Target::AnyLine));
        if has_table {
            flow.entries.iter().for_each(|&entry| need(entry as usize));
        }
        Self { statements, table: has_table.then_some(Label(count)) }
    }
}

/// A block whose `}` is still to come. `outer` is the code before its head.
enum Block<'a> {
    If { outer: Vec<Expression>, condition: Expression, body: Option<Expression> },
    While { outer: Vec<Expression>, condition: Expression },
    For(Counting<'a>),
}

/// What the `}` of a `for` needs.
struct Counting<'a> {
    counter: Word<'a>,
    to: ast::Expression<'a>,
    step: Option<ast::Expression<'a>>,
    is_rising: Option<bool>,
}

struct Lowering<'a, 'o> {
    builder: Builder,
    options: &'o Options<'o>,
    allowance: Allowance,
    symbols: Symbols<'a>,
    flow: Flow,
    labels: Labels,
    /// The index of the statement that is being lowered.
    index: usize,
    /// The innermost `if` or `while` block so far, or the top level.
    code: Vec<Expression>,
    /// The open blocks, each with the span of its head.
    blocks: Vec<(Block<'a>, Span)>,
    /// Locals are temporaries, and none outlives its statement.
    next_local: u32,
    locals: u32,
}

fn set_local(local: Local, value: Expression) -> Expression {
    let span = value.span;
    Node::SetLocal(local, Box::new(value)).at(span)
}

fn when(condition: Expression, body: Expression, span: Span) -> Expression {
    condition.choose(body, Expression::nothing(span), span)
}

fn finish(span: Span) -> Expression {
    Node::Finish(Box::new(Expression::nothing(span))).at(span)
}

fn command(name: &[u8], span: Span) -> Expression {
    Node::Import(Role::Command, name.into()).at(span)
}

impl<'a> Lowering<'a, '_> {
    fn temporary(&mut self) -> Local {
        self.next_local += 1;
        self.locals = self.locals.max(self.next_local);
        Local(self.next_local - 1)
    }

    /// Evaluates a value now, and gives the local that holds it.
    fn hold(&mut self, value: Expression) -> Local {
        let local = self.temporary();
        self.allowance.count(3);
        self.code.push(set_local(local, value));
        local
    }

    /// Gives their lines to the labels that the script also writes. The others are constants.
    fn prologue(&mut self) {
        for (name, symbol) in self.symbols.iter().filter(|(_, symbol)| symbol.is_written) {
            if let Some(line) = symbol.label {
                let line = Box::new(Expression::scalar(Value::int(line.into()), Span::default()));
                self.code.push(Node::SetVariable(self.builder.variables.variable(name), line).at(Span::default()));
            }
        }
    }

    fn epilogue(&mut self, span: Span) {
        self.place_label(span);
        self.code.push(finish(span));
        if let Some(table) = self.labels.table {
            // There is no line 0, so its entry is never picked.
            let entries = self.flow.entries.iter().take(1).chain(&self.flow.entries);
            let labels = entries.filter_map(|&entry| self.labels.statements[entry as usize]).collect();
            let switch = Node::Switch(Box::new(Node::Local(JUMP_LINE).at(span)), labels);
            self.code.extend([Node::Label(table).at(span), switch.at(span), finish(span)]);
        }
    }

    fn place_label(&mut self, span: Span) {
        self.code.extend(self.labels.statements[self.index].map(|label| Node::Label(label).at(span)));
    }

    /// The label that the current statement jumps to, unless the jump is computed.
    fn direct_target(&self) -> Option<Label> {
        let Some(Target::Statement(target)) = self.flow.steps[self.index].target else { return None };
        self.labels.statements[target]
    }

    fn statement(&mut self, Statement { action, line, span, .. }: Statement<'a>) {
        self.place_label(span);
        self.next_local = 1;
        match action {
            Action::Line => {
                let line = Expression::scalar(Value::int(line.into()), span);
                let stops = command(b"@line", span).then(Operation::Call(vec![line]), span);
                self.code.push(when(stops, finish(span), span));
            }
            Action::Var(name, value) => self.declare(name, value, span),
            Action::Command { name, arguments, .. } => {
                self.command(name, arguments, span);
                self.report(false, span);
            }
            Action::Label(_) => self.report(false, span),
            Action::Sub(name) => self.skip_sub(name, span),
            Action::Goto(target) => self.jump(None, target, Node::Goto, span),
            Action::Gosub(target) => self.jump(None, target, Node::Gosub, span),
            Action::Branch { condition, target, .. } => self.jump(Some(condition), *target, Node::Goto, span),
            Action::Return => {
                self.report(false, span);
                self.code.push(Node::Return(Box::new(Expression::nothing(span))).at(span));
            }
            Action::Exit => self.code.push(finish(span)),
            Action::If(condition) => {
                let condition = self.condition(condition);
                self.blocks.push((Block::If { outer: take(&mut self.code), condition, body: None }, span));
            }
            Action::Else => {
                if let Some((Block::If { body, .. }, head)) = self.blocks.last_mut() {
                    *body = Some(Node::Block(take(&mut self.code)).at(head.to(span)));
                }
            }
            Action::While(condition) => {
                let condition = self.condition(condition);
                self.blocks.push((Block::While { outer: take(&mut self.code), condition }, span));
            }
            Action::For(head) => {
                let is_rising = head.is_rising();
                self.allowance.count(4);
                let For { counter, from, to, step } = *head;
                self.declare(counter, from, span);
                self.blocks.push((Block::For(Counting { counter, to, step, is_rising }), span));
            }
            Action::End => self.close_block(span),
        }
        self.index += 1;
    }

    /// The call that tells the host of a finished statement, if it wants to know.
    fn hook(&self, is_var: bool, span: Span) -> Option<Expression> {
        let call = || Operation::Call(vec![Expression::scalar(Value::bool(is_var), span)]);
        self.options.line_hooks.then(|| command(b"@statement", span).then(call(), span))
    }

    fn report(&mut self, is_var: bool, span: Span) {
        self.code.extend(self.hook(is_var, span));
    }

    fn condition(&mut self, condition: ast::Expression<'a>) -> Expression {
        let condition = self.expression(condition);
        self.reported(condition)
    }

    /// A condition that finishes its statement, so that the host hears of it before the branch is taken.
    fn reported(&mut self, condition: Expression) -> Expression {
        let span = condition.span;
        let Some(hook) = self.hook(false, span) else { return condition };
        let local = self.temporary();
        Node::Block(vec![set_local(local, condition), hook, Node::Local(local).at(span)]).at(span)
    }

    fn close_block(&mut self, end: Span) {
        let Some((block, head)) = self.blocks.pop() else { return };
        let span = head.to(end);
        let mut leave = |outer| Node::Block(core::mem::replace(&mut self.code, outer)).at(span);
        let closed = match block {
            Block::If { outer, condition, body: None } => when(condition, leave(outer), span),
            Block::If { outer, condition, body: Some(body) } => condition.choose(body, leave(outer), span),
            Block::While { outer, condition } => {
                Node::Loop(Box::new(Loop { condition, body: leave(outer), step: Expression::nothing(span) })).at(span)
            }
            Block::For(counting) => self.count(counting, head),
        };
        self.code.push(closed);
    }

    /// Steps the counter of a `for`, and gives the jump back to its body.
    fn count(&mut self, Counting { counter, to, step, is_rising }: Counting<'a>, span: Span) -> Expression {
        let variable = self.builder.variables.variable(counter.text);
        let read = || Node::Variable(variable).at(counter.span);
        let compare = |is_rising, to| {
            read().binary(if is_rising { BinaryOperator::Less } else { BinaryOperator::Greater }, to, span)
        };
        let step = step.map_or(Expression::scalar(Value::int(1), span), |step| self.expression(step));
        let is_storable = self.is_storable(&read()) && self.is_storable(&step);
        let advance = |this: &mut Self, step| {
            let sum = read().binary(BinaryOperator::Add, step, span);
            let assignment = this.store(variable, sum, is_storable, span);
            this.code.push(assignment);
        };
        let goes_on = if let Some(is_rising) = is_rising {
            advance(self, step);
            compare(is_rising, self.expression(to))
        } else {
            let step = self.hold(step);
            advance(self, Node::Local(step).at(span));
            let to = self.expression(to);
            let to = self.hold(to);
            let [up, down] = [true, false].map(|is_rising| compare(is_rising, Node::Local(to).at(span)));
            let zero = Expression::scalar(Value::int(0), span);
            Node::Local(step).at(span).binary(BinaryOperator::Greater, zero, span).choose(up, down, span)
        };
        let back = self.direct_target().map_or(Expression::nothing(span), |body| Node::Goto(body).at(span));
        when(self.reported(goes_on), back, span)
    }

    fn skip_sub(&mut self, name: Word<'a>, span: Span) {
        self.report(false, span);
        let skip = match self.direct_target() {
            Some(after) => Node::Goto(after).at(span),
            None => self.fail("syntax", &format!("the sub `{}` has no `return`", excerpt(name.text)), name.text, span),
        };
        self.code.push(skip);
    }

    fn jump(
        &mut self,
        condition: Option<ast::Expression<'a>>,
        target: ast::Expression<'a>,
        go: fn(Label) -> Node,
        span: Span,
    ) {
        let mut condition = condition.map(|condition| self.expression(condition));
        let jump = match (self.direct_target(), self.labels.table) {
            (None, Some(table)) => {
                // The target is evaluated even if the condition is false, but only judged if it is true.
                condition = condition.map(|condition| {
                    let span = condition.span;
                    Node::Local(self.hold(condition)).at(span)
                });
                let (place, line) = (target.span, self.expression(target));
                let line = Node::Local(self.hold(line)).at(place);
                let line = self.builder.pass(line, "@line_number", Vec::new(), place);
                Node::Block(vec![set_local(JUMP_LINE, line), go(table).at(span)]).at(span)
            }
            (label, _) => label.map_or(Expression::nothing(span), |label| go(label).at(span)),
        };
        let jump = match condition {
            Some(condition) => when(self.reported(condition), jump, span),
            None => {
                self.report(false, span);
                jump
            }
        };
        self.code.push(jump);
    }

    fn store(&mut self, variable: Variable, mut value: Expression, is_storable: bool, span: Span) -> Expression {
        if !is_storable {
            let span = value.span;
            value = self.builder.pass(value, "@storable", Vec::new(), span);
        }
        Node::SetVariable(variable, Box::new(value)).at(span)
    }

    fn assign(&mut self, name: Word<'a>, value: ast::Expression<'a>, span: Span) {
        let (variable, value) = (self.builder.variables.variable(name.text), self.expression(value));
        let is_storable = self.is_storable(&value);
        let assignment = self.store(variable, value, is_storable, span);
        self.code.push(assignment);
    }

    fn declare(&mut self, name: Word<'a>, value: ast::Expression<'a>, span: Span) {
        self.assign(name, value, span);
        self.report(true, span);
    }

    /// `name arguments..`
    fn command(&mut self, name: Word<'a>, arguments: Vec<ast::Expression<'a>>, span: Span) {
        let is_print = name.text == b"print";
        let is_hosts = self.options.environment.declares(Role::Command, name.text);
        let is_assignment = self.symbols.get(name.text).is_made() && !is_print;
        let statement = match <[_; 1]>::try_from(arguments) {
            Ok([value]) if is_assignment => return self.reassign(name, value, span),
            Ok([value]) if is_hosts => self.call_command(name, vec![value], span),
            Ok([value]) if is_print => {
                let value = self.expression(value);
                self.builder.pass(value, "@print", Vec::new(), span)
            }
            Ok([value]) => self.call_or_assign(name, value, span),
            Err(arguments) if is_hosts => self.call_command(name, arguments, span),
            Err(arguments) if is_print => {
                let message = format!("`print` takes one value, not {}", arguments.len());
                self.fail(
                    "arguments",
                    &message,
                    format!("{} tokens found, 1 needed.", arguments.len()).as_bytes(),
                    span,
                )
            }
            Err(arguments) => {
                let message = if is_assignment {
                    format!("an assignment to `{}` takes one value, not {}", excerpt(name.text), arguments.len())
                } else if name.text.contains(&b'(') {
                    format!("unknown command `{}`: put a blank before the `(`", excerpt(name.text))
                } else {
                    format!("unknown command `{}`", excerpt(name.text))
                };
                self.require(command(name.text, name.span), &message, name);
                self.call_command(name, arguments, span)
            }
        };
        self.code.push(statement);
    }

    fn call_command(&mut self, name: Word<'a>, arguments: Vec<ast::Expression<'a>>, span: Span) -> Expression {
        command(name.text, name.span).then(Operation::Call(self.all(arguments)), span)
    }

    /// Assigns to a variable that the script makes, though perhaps not before it gets here.
    fn reassign(&mut self, name: Word<'a>, value: ast::Expression<'a>, span: Span) {
        let variable = self.builder.variables.variable(name.text);
        if !self.flow.is_assigned(variable, self.index) {
            let message = format!("`{}` is assigned before a `var` has made it", excerpt(name.text));
            self.require(exists(variable, name), &message, name);
        }
        self.assign(name, value, span);
    }

    /// `name value`, where only the run can tell whether the host has a command or a variable of that name.
    fn call_or_assign(&mut self, name: Word<'a>, value: ast::Expression<'a>, span: Span) -> Expression {
        let variable = self.builder.variables.variable(name.text);
        let is_known = Node::Or(vec![command(name.text, name.span), exists(variable, name)]).at(name.span);
        let message = format!("`{0}` is neither a command nor a variable made with `var {0}`", excerpt(name.text));
        self.require(is_known, &message, name);
        let (place, value) = (value.span, self.expression(value));
        let is_storable = self.is_storable(&value);
        let value = self.hold(value);
        let call = command(name.text, name.span).then(Operation::Call(vec![Node::Local(value).at(place)]), span);
        let assignment = self.store(variable, Node::Local(value).at(place), is_storable, span);
        command(name.text, name.span).choose(call, assignment, span)
    }

    /// Stops the run, for want of the command `name`, unless a condition holds.
    fn require(&mut self, condition: Expression, message: &str, name: Word<'a>) {
        let failure = self.fail("command", message, name.text, name.span);
        self.code.push(condition.choose(Expression::nothing(name.span), failure, name.span));
    }

    /// An error that is harmless until it is reached.
    fn fail(&mut self, kind: &str, message: &str, subject: &[u8], span: Span) -> Expression {
        self.allowance.count(FAILURE_WEIGHT);
        let arguments = [kind.as_bytes(), message.as_bytes(), subject].map(|text| Expression::text(text, span));
        self.internal("@fail", arguments.into(), span)
    }
}

/// Whether a variable has a value. A plain read would fall back on the builtins.
fn exists(variable: Variable, name: Word<'_>) -> Expression {
    let span = name.span;
    if name.text == b"version" {
        return Expression::scalar(Value::bool(true), span);
    }
    let value = Node::Peek(variable, Constant::Scalar(Value::UNSET)).at(span);
    let is_unset = value.binary(BinaryOperator::Is, Expression::scalar(Value::UNSET, span), span);
    crate::python::unary(pentad_vm::UnaryOperator::Not, is_unset, span)
}
