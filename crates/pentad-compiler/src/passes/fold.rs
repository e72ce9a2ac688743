//! Works out operators on constant numbers at compile time, by calling the same library code as the VM.

use crate::ir::{Constant, Expression, Module, Node, Operation};
use pentad_vm::{BinaryOperator, Fault, Host, Kind, Library, Limits, Result, Runtime, State, UnaryOperator, Value};

/// Anything dearer than this is left to the run, where it is metered.
const BUDGET: Limits = Limits { steps: 200, memory: 4 << 10, integer_bits: 256, ..Limits::DEFAULT };

/// A host that offers nothing and turns a warning into an error, so that a folded operation never loses its warning.
pub struct Strict;

impl Host for Strict {
    fn wants_warnings(&self) -> bool {
        true
    }

    fn warn(&self, _: &Runtime<'_>, warning: Fault) -> Result<()> {
        Err(warning)
    }
}

pub(crate) fn fold(module: &mut Module) {
    module.functions.iter_mut().for_each(|function| fold_expression(&mut function.body, module.library));
}

fn is_number(value: &Value) -> bool {
    matches!(value.kind(), Kind::Bool(_) | Kind::Int(_) | Kind::Unsigned(_) | Kind::Float(_))
}

fn number(expression: &Expression) -> Option<Value> {
    match expression.node {
        Node::Constant(Constant::Scalar(value)) => Some(value).filter(is_number),
        _ => None,
    }
}

fn attempt(library: &'static Library, operation: &dyn Fn(&mut Runtime<'_>) -> Result<Value>) -> Option<Value> {
    operation(&mut Runtime::new(&mut State::new(BUDGET), &Strict, library)).ok().filter(is_number)
}

/// Whether every platform gets the same bits, as compiled files need. They differ in `pow` and in the sign of a NaN.
fn is_portable(operator: BinaryOperator, result: Value) -> bool {
    !matches!(result.kind(), Kind::Float(number) if number.is_nan() || operator == BinaryOperator::Power)
}

fn fold_expression(expression: &mut Expression, library: &'static Library) {
    expression.for_each_child_mut(&mut |child| fold_expression(child, library));
    if let Some(value) = fold_node(&mut expression.node, library) {
        expression.node = Node::Constant(Constant::Scalar(value));
    }
}

/// Folds the constant start of a chain, and gives the value if nothing else is left.
fn fold_node(node: &mut Node, library: &'static Library) -> Option<Value> {
    match node {
        Node::Unary(operator, operand) if *operator != UnaryOperator::Not => {
            let operand = number(operand)?;
            attempt(library, &|runtime| (library.unary)(runtime, *operator, operand))
        }
        Node::Chain(first, links) => {
            let mut value = number(first)?;
            let foldable = links.iter().map_while(|link| {
                let Operation::Binary(operator, right) = &link.operation else { return None };
                let (left, right) = (value, number(right)?);
                value = attempt(library, &|runtime| (library.binary)(runtime, *operator, left, right))
                    .filter(|&result| is_portable(*operator, result))?;
                Some(())
            });
            let folded = foldable.count();
            links.drain(..folded);
            first.node = Node::Constant(Constant::Scalar(value));
            links.is_empty().then_some(value)
        }
        _ => None,
    }
}
