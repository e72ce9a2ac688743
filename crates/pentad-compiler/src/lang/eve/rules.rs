//! Lowers one top-level statement as a rule, whose value says which way it went.
//!
//! The ways through a rule are numbered densely: those of an `if` are its blocks' ways one after another, and those of
//! a block are the digits of a mixed-radix number, one for each statement. Each branch adds its share to a local.

use super::{
    ast::{self, Statement},
    lower::Lowering,
    print,
};
use crate::{
    Options,
    ir::{Expression, Local, Module, Node},
};
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use pentad_vm::{BinaryOperator, Span, Value};

/// A top-level statement that can run by itself.
#[derive(Debug)]
pub struct Rule {
    /// Runs the statement. Two runs give equal values exactly when they take the same branches. The value is an
    /// integer, or text in a rule with more ways through it than 63 bits can count.
    pub module: Module,
    /// Where the statement is.
    pub span: Span,
    /// The statement in the one layout, without comments. Rules with the same text give the same values.
    pub text: String,
    /// The variables that it mentions, without their `$`, each once.
    pub variables: Vec<String>,
    /// The strings that stand to the right of a `matchCron`, in order.
    pub cron_patterns: Vec<String>,
}

impl Rule {
    pub(super) fn new(statement: &Statement<'_>, options: &Options<'_>) -> Self {
        let (statements, span) = (core::slice::from_ref(statement), statement.span());
        let mut lowering = Lowering::new(options);
        let mut path = Path { local: lowering.new_local(), is_text: count_ways(statements).is_none(), branches: 0 };
        let start = Expression::scalar(if path.is_text { Value::EMPTY_TEXT } else { Value::int(0) }, span);
        let mut steps = vec![Node::SetLocal(path.local, Box::new(start)).at(span)];
        path.statements(&mut lowering, statements, 1, &mut steps);
        steps.push(Node::Local(path.local).at(span));
        let module = lowering.finish(Node::Block(steps).at(span));

        let mut cron_patterns = Vec::new();
        ast::walk_conditions(statements, &mut |part| {
            cron_patterns.extend(part.cron_operands().and_then(|[_, pattern]| pattern.text()).map(String::from));
        });
        let variables =
            module.variables.in_order().into_iter().map(|name| String::from_utf8_lossy(name).into()).collect();
        let text = String::from_utf8_lossy(&print::statements(statements, &[], &[]).text).into();
        Self { module, span, text, variables, cron_patterns }
    }
}

/// The number of ways through a block, if it fits.
fn count_ways(statements: &[Statement<'_>]) -> Option<i64> {
    let mut product = 1_i64;
    for statement in statements {
        if let Statement::If(statement) = statement {
            let mut sum = i64::from(statement.otherwise.is_none());
            for block in statement.arms.iter().map(|arm| &arm.body).chain(&statement.otherwise) {
                sum = sum.checked_add(count_ways(&block.statements)?)?;
            }
            product = product.checked_mul(sum)?;
        }
    }
    Some(product)
}

/// Adds the code that records the way taken.
struct Path {
    local: Local,
    /// Whether each branch appends its number to a text instead.
    is_text: bool,
    branches: usize,
}

impl Path {
    /// Lowers statements whose ways are `weight` apart, and counts those ways.
    fn statements(
        &mut self,
        lowering: &mut Lowering,
        statements: &[Statement<'_>],
        weight: i64,
        steps: &mut Vec<Expression>,
    ) -> i64 {
        let mut product = 1_i64;
        for statement in statements {
            match statement {
                Statement::Action(action) => steps.push(lowering.action(action)),
                Statement::If(statement) => {
                    let (weight, mut sum) = (weight.saturating_mul(product), 0_i64);
                    steps.push(lowering.conditional(statement, &mut |lowering, block| {
                        let mut body = Vec::from_iter(self.record(sum.saturating_mul(weight), block.span));
                        sum = sum.saturating_add(self.statements(lowering, &block.statements, weight, &mut body));
                        Node::Block(body).at(block.span)
                    }));
                    product = product.saturating_mul(sum);
                }
            }
        }
        product
    }

    fn record(&mut self, share: i64, span: Span) -> Option<Expression> {
        self.branches += 1;
        let share = match share {
            _ if self.is_text => Expression::text(format!("{} ", self.branches), span),
            0 => return None,
            _ => Expression::scalar(Value::int(share), span),
        };
        let sum = Node::Local(self.local).at(span).binary(BinaryOperator::Add, share, span);
        Some(Node::SetLocal(self.local, Box::new(sum)).at(span))
    }
}
