//! Skips the right operand of fscript2's `&&` and `||` in a condition, where it only reads.
//!
//! The language evaluates both operands, but skipping such a one loses nothing except a warning about a value that does
//! not matter, as in `i < n && array_get(a, i)`. Since that shows, this pass runs whether or not code is optimised, and
//! before any pass that adds calls.

use super::effects::{Writes, only_reads};
use crate::ir::{Expression, Link, Module, Node, Operation, Variable};
use alloc::{collections::BTreeSet, vec, vec::Vec};
use pentad_vm::{BinaryOperator, Dialect, UnaryOperator};

/// Each change between `&&` and `||` makes the tree deeper, so a condition with more stays as it is.
const MOST_CHANGES: usize = 8;

/// Turns each operator whose right operand can be skipped into a [`Node::And`] or [`Node::Or`].
pub fn skip_reads(module: &mut Module) {
    if !cfg!(feature = "fscript2") || module.library.dialect != Dialect::Current {
        return;
    }
    let can_remove = Writes::of(module).can_remove;
    for (index, function) in module.functions.iter_mut().enumerate() {
        let mut pass = Pass { is_tracking: index == 0 && !can_remove, written: BTreeSet::new(), trail: Vec::new() };
        pass.expression(&mut function.body);
    }
}

struct Pass {
    is_tracking: bool,
    /// The variables that have certainly been written here.
    written: BTreeSet<Variable>,
    /// The same in the order in which they were, for going back.
    trail: Vec<Variable>,
}

fn is_or(link: &Link) -> bool {
    matches!(link.operation, Operation::Binary(BinaryOperator::Or, _))
}

impl Pass {
    /// Goes through code that may not run.
    fn optional(&mut self, work: impl FnOnce(&mut Self)) {
        let checkpoint = self.trail.len();
        work(self);
        self.trail.drain(checkpoint..).for_each(|variable| _ = self.written.remove(&variable));
    }

    fn expression(&mut self, expression: &mut Expression) {
        match &mut expression.node {
            Node::If(arms, otherwise) => self.optional(|pass| {
                for arm in arms {
                    pass.condition(&mut arm.condition);
                    pass.optional(|pass| pass.expression(&mut arm.body));
                }
                pass.expression(otherwise);
            }),
            Node::Loop(parts) => {
                self.optional(|pass| pass.condition(&mut parts.condition));
                self.optional(|pass| pass.expression(&mut parts.body));
                self.optional(|pass| pass.expression(&mut parts.step));
            }
            Node::SetVariable(variable, value) => {
                self.expression(value);
                if self.is_tracking && self.written.insert(*variable) {
                    self.trail.push(*variable);
                }
            }
            _ => expression.for_each_child_mut(&mut |child| self.expression(child)),
        }
    }

    fn condition(&mut self, condition: &mut Expression) {
        let (first, links) = match &mut condition.node {
            Node::Unary(UnaryOperator::Not, operand) => return self.condition(operand),
            Node::Chain(first, links) => (first, links),
            _ => return self.expression(condition),
        };
        let is_skipped = |link: &&Link| {
            matches!(&link.operation, Operation::Binary(BinaryOperator::And | BinaryOperator::Or, right)
                if only_reads(right, &|variable| self.written.contains(&variable)))
        };
        let kept = links.len() - links.iter().rev().take_while(is_skipped).count();
        if links[kept..].windows(2).filter(|pair| is_or(&pair[0]) != is_or(&pair[1])).count() > MOST_CHANGES {
            return self.expression(condition);
        }
        let skipped = links.split_off(kept);
        if let Some(last) = links.last() {
            condition.span = last.span;
            self.expression(condition);
        } else {
            *condition = core::mem::replace(&mut **first, Expression::nothing(condition.span));
            self.condition(condition);
        }
        skipped.into_iter().for_each(|link| self.append(condition, link));
    }

    fn append(&mut self, condition: &mut Expression, link: Link) {
        let (is_or, span) = (is_or(&link), link.span);
        let Operation::Binary(_, mut right) = link.operation else { return };
        self.condition(&mut right);
        match (&mut condition.node, is_or) {
            (Node::Or(operands), true) | (Node::And(operands), false) => operands.push(right),
            _ => {
                let operands = vec![core::mem::replace(condition, Expression::nothing(span)), right];
                condition.node = if is_or { Node::Or(operands) } else { Node::And(operands) };
            }
        }
        condition.span = span;
    }
}
