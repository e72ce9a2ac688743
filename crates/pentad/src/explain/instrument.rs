//! Puts calls of the recorder into a module's IR.
//!
//! Each part stays where it is in the order of evaluation and is evaluated once: it only becomes the argument of a call
//! that gives it back. What the front ends add of their own, such as a loop's counter, is left alone.

use super::recorder::{Event, HOOK};
use alloc::{boxed::Box, vec, vec::Vec};
use core::mem::{replace, take};
use pentad_compiler::ir::{Arm, Constant, Expression, Link, Local, Module, Node, Operation};
use pentad_vm::{Dialect, Role, Span, UnaryOperator, Value};

/// Parts below this depth are not explained, since the calls make the tree deeper and the code generator recurses.
const DEEPEST: u32 = 48;
/// Of a longer list of operands or branches, the rest is called skipped as a whole.
const MOST_SKIPPED: usize = 8;

/// Instruments a module. One that `is_nested` runs as a part of another's run.
pub fn instrument(module: &mut Module, is_nested: bool) {
    pentad_compiler::skip_reads(module);
    for (index, function) in module.functions.iter_mut().enumerate() {
        let mut pass = Pass {
            dialect: module.library.dialect,
            locals: function.locals,
            chains: 0,
            depth: 0,
            open: 0,
            open_outside_loop: 0,
        };
        pass.statement(&mut function.body, true);
        if index == 0 && !is_nested {
            prefix(&mut function.body, vec![event(Event::Start, Span::default())]);
        }
        function.locals += DEEPEST.min(pass.chains);
    }
}

struct Pass {
    dialect: Dialect,
    /// The function's own locals. After them comes one for each depth, in which a chain keeps its value so far.
    locals: u32,
    /// How many of those are used.
    chains: u32,
    depth: u32,
    /// How many explanations are open here, and how many of them were before the innermost loop.
    open: usize,
    open_outside_loop: usize,
}

fn call(event: Event, value: Expression, span: Span) -> Expression {
    let arguments = vec![Expression::scalar(Value::int(event as i64), span), value];
    Node::Import(Role::Operator, HOOK.into()).at(span).then(Operation::Call(arguments), span)
}

fn event(event: Event, span: Span) -> Expression {
    call(event, Expression::nothing(span), span)
}

fn detach(expression: &mut Expression) -> Expression {
    replace(expression, Expression::nothing(expression.span))
}

/// Passes an expression's value through the hook.
fn wrap(expression: &mut Expression, event: Event) {
    let span = expression.span;
    *expression = call(event, detach(expression), span);
}

fn prefix(expression: &mut Expression, mut steps: Vec<Expression>) {
    if !steps.is_empty() {
        steps.push(detach(expression));
        expression.node = Node::Block(steps);
    }
}

fn cover(left: Span, right: Span) -> Span {
    Span { start: left.start.min(right.start), end: left.end.max(right.end) }
}

/// The text of a branch of the `if` at `whole`, unless it is empty or the author did not write it.
fn extent(branch: &Expression, whole: Span) -> Option<Span> {
    let is_written =
        |it: &&Expression| it.span.start < it.span.end && (it.span != whole || matches!(it.node, Node::Goto(_)));
    let statements = match &branch.node {
        Node::Block(statements) => &statements[..],
        _ => core::slice::from_ref(branch),
    };
    // A rule of eve starts each branch by noting it in a local, at the span of the braces.
    let is_note = |it: &&Expression| matches!(&it.node, Node::SetLocal(_, value) if is_bookkeeping(value));
    statements.iter().filter(is_written).filter(|it| !is_note(it)).map(|it| it.span).reduce(cover)
}

/// Whether a front end made this up and it holds nothing that the author wrote.
fn is_bookkeeping(expression: &Expression) -> bool {
    match &expression.node {
        Node::Import(..) | Node::Peek(_, Constant::Scalar(Value::UNSET)) => true,
        Node::Native(native, _) => matches!(native.name, "@is_object" | "@count" | "@mark" | "@trim" | "@fail"),
        Node::Chain(_, links) => {
            matches!(&links[..], [Link { operation: Operation::Binary(_, right), span }] if right.span == *span)
        }
        _ => false,
    }
}

/// Whether a front end made up an `if`, which therefore has no branches to explain.
fn is_made_up(arms: &[Arm], otherwise: &Expression) -> bool {
    arms.first().is_none_or(|arm| is_bookkeeping(&arm.condition))
        || is_bookkeeping(otherwise) && matches!(otherwise.node, Node::Native(..))
}

impl Pass {
    /// Goes one level down, unless that is too deep.
    fn descend(&mut self, work: impl FnOnce(&mut Self)) {
        if self.depth + 1 < DEEPEST {
            self.depth += 1;
            work(self);
            self.depth -= 1;
        }
    }

    /// Code outside any expression. Each expression in it gets an explanation of its own.
    fn statement(&mut self, expression: &mut Expression, is_used: bool) {
        let span = expression.span;
        match &mut expression.node {
            Node::Constant(_) | Node::Label(_) | Node::Goto(_) | Node::Gosub(_) | Node::Write(_) | Node::Switch(..) => {
            }
            // A template tries the names and conditions of its branches ahead, only to see that they are valid.
            Node::Variable(_) | Node::Unary(..) if self.dialect == Dialect::Template => {}
            Node::Block(statements) => {
                let count = statements.len();
                for (index, statement) in statements.iter_mut().enumerate() {
                    self.descend(|pass| pass.statement(statement, is_used && index + 1 == count));
                }
            }
            Node::If(arms, otherwise) if !is_made_up(arms, otherwise) => {
                let first = arms[0].condition.span;
                self.branches(arms, otherwise, span, Some(is_used));
                prefix(expression, vec![event(Event::Begin, first)]);
            }
            Node::Loop(parts) => {
                let outer = replace(&mut self.open_outside_loop, self.open);
                match &mut parts.condition {
                    // fscript's `until` is a `while` on the opposite of what the author wrote.
                    Expression { node: Node::Unary(UnaryOperator::Not, inner), span }
                        if inner.span == *span && self.dialect == Dialect::Current =>
                    {
                        self.root(inner, true)
                    }
                    Expression { node: Node::If(arms, otherwise), .. } if is_made_up(arms, otherwise) => {}
                    condition => self.root(condition, true),
                }
                [&mut parts.body, &mut parts.step]
                    .into_iter()
                    .for_each(|it| self.descend(|pass| pass.statement(it, false)));
                self.open_outside_loop = outer;
            }
            Node::Break | Node::Continue => self.leave(expression, self.open_outside_loop),
            Node::Return(_) | Node::Finish(_) => self.leave(expression, 0),
            Node::SetLocal(..) | Node::SetVariable(..) | Node::SetField(..) => self.operands_as_statements(expression),
            _ => self.root(expression, is_used),
        }
    }

    fn operands_as_statements(&mut self, expression: &mut Expression) {
        expression.for_each_child_mut(&mut |child| self.descend(|pass| pass.statement(child, true)));
    }

    /// Ends the explanations that a jump leaves, so that `remaining` stay open.
    fn leave(&mut self, jump: &mut Expression, remaining: usize) {
        let (open, span) = (replace(&mut self.open, remaining), jump.span);
        self.operands_as_statements(jump);
        prefix(jump, (remaining..open).map(|_| event(Event::End, span)).collect());
        self.open = open;
    }

    fn root(&mut self, expression: &mut Expression, is_used: bool) {
        if is_bookkeeping(expression) || matches!(expression.node, Node::Constant(_)) {
            return;
        }
        self.open += 1;
        self.part(expression, is_used);
        self.open -= 1;
        wrap(expression, Event::End);
        prefix(expression, vec![event(Event::Begin, expression.span)]);
    }

    /// A part of an expression, whose value is recorded if it `is_shown`.
    fn part(&mut self, expression: &mut Expression, is_shown: bool) {
        let (span, is_fscript) = (expression.span, matches!(self.dialect, Dialect::Classic | Dialect::Current));
        if is_bookkeeping(expression) {
            return;
        }
        match &mut expression.node {
            Node::Constant(_) => return,
            Node::Local(_) if !is_fscript => return,
            Node::Loop(_) | Node::Break | Node::Continue | Node::Return(_) | Node::Finish(_) => {
                return self.statement(expression, false);
            }
            Node::SetLocal(..) | Node::SetVariable(..) | Node::SetField(..) => return self.operands(expression),
            Node::Block(steps) => {
                let count = steps.len();
                for (index, step) in steps.iter_mut().enumerate() {
                    self.descend(|pass| pass.part(step, is_shown && index + 1 == count));
                }
                return;
            }
            Node::If(arms, otherwise) if is_made_up(arms, otherwise) => {}
            Node::If(arms, otherwise) => self.branches(arms, otherwise, span, None),
            Node::And(operands) | Node::Or(operands) => {
                let announcements = self.lazy_operands(operands);
                prefix(expression, announcements);
            }
            Node::Chain(first, links) => {
                let (first, links) = (detach(first), take(links));
                *expression = self.chain(first, links, span);
            }
            Node::Native(native, _) if matches!(native.name, "@iterate" | "print") => return self.operands(expression),
            Node::Native(native, _) if native.name == "@item" => {}
            _ => self.operands(expression),
        }
        if is_shown && span.start < span.end {
            wrap(expression, Event::Value);
        }
    }

    fn operand(&mut self, operand: &mut Expression) {
        self.descend(|pass| pass.part(operand, true));
    }

    fn operands(&mut self, expression: &mut Expression) {
        expression.for_each_child_mut(&mut |child| self.operand(child));
    }

    /// The operands of `&&` or `||`. Gives the events that call all but the first skipped until they are reached.
    fn lazy_operands(&mut self, operands: &mut [Expression]) -> Vec<Expression> {
        let (mut announcements, end) = (Vec::new(), operands.last().map(|last| last.span).unwrap_or_default());
        for (index, operand) in operands.iter_mut().enumerate() {
            let span = if index == MOST_SKIPPED { cover(operand.span, end) } else { operand.span };
            self.operand(operand);
            if (1..=MOST_SKIPPED).contains(&index) {
                announcements.push(event(Event::Skipped, span));
                prefix(operand, vec![event(Event::Reached, span)]);
            }
        }
        announcements
    }

    /// The conditions and branches of an `if`. As a statement, whose value is used or not, its explanation ends where a
    /// branch begins.
    fn branches(&mut self, arms: &mut [Arm], otherwise: &mut Expression, whole: Span, as_statement: Option<bool>) {
        let mut spans: Vec<_> =
            arms.iter().flat_map(|arm| [Some(arm.condition.span), extent(&arm.body, whole)]).collect();
        spans.push(extent(otherwise, whole));
        let (end, own) = (spans.iter().rev().find_map(|span| *span), usize::from(as_statement.is_some()));
        let skip = |span: &Option<Span>| span.map(|span| event(Event::Skipped, span));
        let enter = |pass: &mut Self, branch: &mut Expression, index: usize| {
            let mut steps = Vec::from_iter(spans[index].map(|span| event(Event::Taken, span)));
            match &spans[index + 1..] {
                [next, rest @ ..] if rest.len() >= MOST_SKIPPED => {
                    steps.extend(skip(&next.zip(end).map(|(next, end)| cover(next, end))))
                }
                rest => steps.extend(rest.iter().filter_map(skip)),
            }
            steps.extend(as_statement.map(|_| event(Event::End, whole)));
            match as_statement {
                Some(is_used) => pass.descend(|pass| pass.statement(branch, is_used)),
                None => pass.operand(branch),
            }
            prefix(branch, steps);
        };
        let previous = |index: usize| Vec::from_iter(index.checked_sub(1).and_then(|body| skip(&spans[body])));
        for (index, Arm { condition, body }) in arms.iter_mut().enumerate() {
            self.open += own;
            self.operand(condition);
            self.open -= own;
            prefix(condition, previous(2 * index));
            enter(self, body, 2 * index + 1);
        }
        enter(self, otherwise, 2 * arms.len());
        prefix(otherwise, previous(2 * arms.len()));
    }

    /// Records a chain's value after each link but the last. It waits in a local, so a long chain stays flat.
    fn chain(&mut self, mut value: Expression, links: Vec<Link>, whole: Span) -> Expression {
        let continues = |link: &Link| matches!(link.operation, Operation::Call(_) | Operation::Field(_));
        let is_name = matches!(value.node, Node::Variable(_) | Node::Peek(..) | Node::Local(_));
        if !(is_name && links.first().is_some_and(continues)) {
            self.operand(&mut value);
        }
        let (local, mut steps, mut links) = (Local(self.locals + self.depth), Vec::new(), links.into_iter().peekable());
        while let Some(Link { mut operation, span }) = links.next() {
            match &mut operation {
                Operation::Binary(_, right) => self.operand(right),
                Operation::Call(all) | Operation::Native(_, all) => all.iter_mut().for_each(|it| self.operand(it)),
                Operation::Field(_) => {}
            }
            value = value.then(operation, span);
            if links.peek().is_some_and(|next| !continues(next)) {
                steps.push(Node::SetLocal(local, Box::new(call(Event::Value, value, span))).at(span));
                (value, self.chains) = (Node::Local(local).at(span), self.chains.max(self.depth + 1));
            }
        }
        value.span = whole;
        prefix(&mut value, steps);
        value
    }
}
