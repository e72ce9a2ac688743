//! What evaluating an expression can change, which decides when a register may be read late or a test skipped.

use crate::ir::{Constant, Expression, Local, Module, Node, Operation, Variable};
use alloc::collections::BTreeSet;
use pentad_vm::{BinaryOperator, Effect, Kind};

/// A question about a larger expression than this gets the cautious answer, which keeps compiling linear.
const NODES_EXAMINED: u32 = 48;

/// Whether every node of a small expression passes a test.
fn all_nodes(expression: &Expression, test: &dyn Fn(&Node) -> bool) -> bool {
    fn walk(expression: &Expression, test: &dyn Fn(&Node) -> bool, budget: &mut u32) {
        let is_wide = matches!(&expression.node, Node::Chain(_, links) if links.len() > *budget as usize);
        *budget = if !is_wide && test(&expression.node) { *budget - 1 } else { 0 };
        if *budget > 0 {
            expression.for_each_child(&mut |child| {
                if *budget > 0 {
                    walk(child, test, budget);
                }
            });
        }
    }
    let mut budget = NODES_EXAMINED;
    walk(expression, test, &mut budget);
    budget > 0
}

/// Whether the code for an expression can be written twice.
pub(crate) fn is_small(expression: &Expression) -> bool {
    all_nodes(expression, &|node| !matches!(node, Node::Loop(_) | Node::Label(_) | Node::Write(_)))
}

/// Whether the expression reads at most one name and does nothing else.
pub(crate) fn is_leaf(expression: &Expression) -> bool {
    matches!(expression.node, Node::Constant(_) | Node::Local(_) | Node::Variable(_))
}

/// Whether the expression certainly leaves a local as it is.
pub(crate) fn keeps_local(expression: &Expression, local: Local) -> bool {
    all_nodes(expression, &|node| !matches!(node, Node::SetLocal(written, _) if *written == local))
}

/// Whether the expression certainly leaves every variable as it is.
pub(crate) fn keeps_variables(expression: &Expression) -> bool {
    all_nodes(expression, &|node| match node {
        Node::Chain(_, links) => links.iter().all(|link| match &link.operation {
            Operation::Binary(..) | Operation::Field(_) => true,
            Operation::Native(native, _) => native.effect <= Effect::KeepsVariables,
            Operation::Call(_) => false,
        }),
        Node::Native(native, _) => native.effect <= Effect::KeepsVariables,
        Node::SetVariable(..) | Node::SetField(..) | Node::Call(..) | Node::Gosub(_) | Node::Evaluate(..) => false,
        _ => true,
    })
}

/// Whether an fscript expression only reads: it changes nothing, records no error and cannot fail. It may warn.
pub(crate) fn only_reads(expression: &Expression, has_value: &dyn Fn(Variable) -> bool) -> bool {
    let is_safe_divisor = |divisor: &Expression| matches!(divisor.node, Node::Constant(Constant::Scalar(value)) if matches!(value.kind(), Kind::Int(1..)));
    all_nodes(expression, &|node| match node {
        Node::Constant(_) | Node::Local(_) | Node::Unary(..) => true,
        Node::Variable(variable) => has_value(*variable),
        Node::Native(native, _) => native.effect == Effect::Reads,
        Node::Chain(_, links) => links.iter().all(|link| match &link.operation {
            Operation::Binary(operator, right) => *operator != BinaryOperator::Remainder || is_safe_divisor(right),
            Operation::Field(field) => field.path.is_none(),
            Operation::Native(native, _) => native.effect == Effect::Reads,
            Operation::Call(_) => false,
        }),
        _ => false,
    })
}

/// What a whole module does to variables.
pub(crate) struct Writes {
    /// The variables that the script assigns anywhere.
    pub assigned: BTreeSet<Variable>,
    /// Whether the script can take the value from a variable again.
    pub can_remove: bool,
}

impl Writes {
    pub fn of(module: &Module) -> Self {
        let mut writes = Self { assigned: BTreeSet::new(), can_remove: false };
        module.functions.iter().for_each(|function| writes.note(&function.body));
        writes
    }

    fn note(&mut self, expression: &Expression) {
        match &expression.node {
            Node::SetVariable(variable, value) => {
                self.assigned.insert(*variable);
                self.can_remove |= matches!(value.node, Node::Constant(Constant::Scalar(value)) if value.is_unset());
            }
            Node::Native(native, _) => self.can_remove |= native.name == "@unset",
            Node::Evaluate(..) => self.can_remove = true,
            _ => {}
        }
        expression.for_each_child(&mut |child| self.note(child));
    }
}
