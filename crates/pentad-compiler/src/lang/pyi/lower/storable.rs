//! Proves that a value is one that a variable can hold: a bool, an int, a float, a str or bytes.
//!
//! Operators, indexing and slices never lead out of those five types, and a variable that the script has assigned holds
//! one of them.

use super::Lowering;
use crate::ir::{Constant, Expression, Node, Operation};
use pentad_vm::{BinaryOperator, Native, UnaryOperator, Value};

impl Lowering<'_, '_> {
    /// Whether the expression, in the current statement, can only give such a value or fail.
    pub(super) fn is_storable(&self, expression: &Expression) -> bool {
        match &expression.node {
            Node::Constant(constant) => *constant != Constant::Scalar(Value::NONE),
            Node::Variable(variable) => self.flow.is_assigned(*variable, self.index),
            Node::Unary(operator, operand) => *operator == UnaryOperator::Not || self.is_storable(operand),
            Node::And(operands) | Node::Or(operands) => self.are_storable(operands),
            Node::If(arms, last) => arms.iter().all(|arm| self.is_storable(&arm.body)) && self.is_storable(last),
            Node::Native(native, arguments) => always_gives(native) || keeps(native) && self.are_storable(arguments),
            Node::Chain(first, links) => {
                for link in links.iter().rev() {
                    match &link.operation {
                        Operation::Binary(BinaryOperator::In | BinaryOperator::Is, _) => return true,
                        Operation::Binary(operator, _) if operator.is_comparison() => return true,
                        Operation::Binary(BinaryOperator::Index, _) => {}
                        Operation::Binary(_, operand) if self.is_storable(operand) => {}
                        Operation::Native(native, _) if keeps(native) => {}
                        _ => return false,
                    }
                }
                self.is_storable(first)
            }
            _ => false,
        }
    }

    fn are_storable(&self, expressions: &[Expression]) -> bool {
        for expression in expressions {
            if !self.is_storable(expression) {
                return false;
            }
        }
        true
    }
}

/// Whether the function gives a storable value whatever its arguments are.
fn always_gives(native: &Native) -> bool {
    const BUILTINS: [&str; 16] = [
        "@format", "@join", "all", "any", "bin", "bool", "bytes", "chr", "float", "format", "hex", "int", "len", "ord",
        "repr", "str",
    ];
    match native.name.strip_prefix("math.") {
        Some(name) => !matches!(name, "frexp" | "modf" | "prod"),
        None => BUILTINS.contains(&native.name),
    }
}

/// Whether the function gives a storable value for storable arguments, or the method for a storable receiver.
fn keeps(native: &Native) -> bool {
    const NAMES: [&str; 14] = [
        "abs", "max", "min", "pow", "round", "@slice", ".count", ".find", ".format", ".join", ".lower", ".replace",
        ".strip", ".upper",
    ];
    NAMES.contains(&native.name)
}
