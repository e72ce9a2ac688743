//! The children of each node, so that a pass need not know every kind.

use super::{Expression, Node, Operation};

/// Writes the shared and the mutable walk from one list.
macro_rules! children {
    ($(#[$meta:meta])* $name:ident, $iterate:ident $(, $mutable:tt)?) => {
        $(#[$meta])*
        pub fn $name<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Expression)) {
            match & $($mutable)? self.node {
                Node::Constant(_) | Node::Local(_) | Node::Variable(_) | Node::Peek(..) | Node::Import(..) => {}
                Node::Break | Node::Continue | Node::Label(_) | Node::Goto(_) | Node::Gosub(_) | Node::Write(_) => {}
                Node::SetLocal(_, child) | Node::SetVariable(_, child) | Node::Unary(_, child) => visit(child),
                Node::Return(child) | Node::Finish(child) | Node::Switch(child, _) => visit(child),
                Node::And(all) | Node::Or(all) | Node::Native(_, all) | Node::Call(_, all) | Node::Block(all) => {
                    all.$iterate().for_each(visit);
                }
                Node::Evaluate(operands, _) => operands.$iterate().for_each(visit),
                Node::SetField(object, _, value) => [object, value].into_iter().for_each(|child| visit(child)),
                Node::Chain(first, links) => {
                    visit(first);
                    for link in links {
                        match & $($mutable)? link.operation {
                            Operation::Binary(_, right) => visit(right),
                            Operation::Call(all) | Operation::Native(_, all) => all.$iterate().for_each(&mut *visit),
                            Operation::Field(_) => {}
                        }
                    }
                }
                Node::If(arms, otherwise) => {
                    for arm in arms {
                        visit(& $($mutable)? arm.condition);
                        visit(& $($mutable)? arm.body);
                    }
                    visit(otherwise);
                }
                Node::Loop(parts) => {
                    visit(& $($mutable)? parts.condition);
                    visit(& $($mutable)? parts.body);
                    visit(& $($mutable)? parts.step);
                }
            }
        }
    };
}

impl Expression {
    children! {
        /// Visits each direct child, in the order of evaluation.
        for_each_child, iter
    }
    children! {
        /// Visits each direct child, in the order of evaluation, to change it.
        for_each_child_mut, iter_mut, mut
    }
}
