//! Finds cron patterns that cannot work, and conditions that cannot be true.
//!
//! The second rests on what comparisons with constants imply: a range for each variable, and the values ruled out.
//! Every condition is visited twice, so alternatives are tried one by one and never multiplied out.

use super::ast::{self, Comparison, Expression, ExpressionKind, If, Literal, Logic, Operand, Script, Statement};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};
use pentad_stdlib::cron::{Cron, LocalTime};
use pentad_vm::{BinaryOperator, ErrorKind, Fault};

pub fn script(script: &Script<'_>) -> Vec<Fault> {
    let mut warnings = Vec::new();
    ast::walk_conditions(&script.statements, &mut |part| warnings.extend(check_cron(part)));
    check_block(&script.statements, &mut Facts::default(), &mut warnings);
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

fn check_cron(expression: &Expression<'_>) -> Option<Fault> {
    let [time, pattern] = expression.cron_operands()?;
    let mut fault = match (time.text().map(LocalTime::parse), pattern.text().map(Cron::parse)) {
        (Some(Err(fault)), _) => fault.at(time.span),
        (_, Some(Err(fault))) => fault.at(pattern.span),
        (_, Some(Ok(cron))) if !cron.can_match() => {
            Fault::new(ErrorKind::Suspicious, "this cron pattern names a date that never comes")
                .at(pattern.span)
                .with_help("write `L` for the last day of the month")
        }
        _ => return None,
    };
    fault.kind = ErrorKind::Suspicious;
    Some(fault)
}

/// An action may change what the variables read, so `facts` hold for the first statement only.
fn check_block<'a>(statements: &'a [Statement<'_>], facts: &mut Facts<'a>, warnings: &mut Vec<Fault>) {
    for (index, statement) in statements.iter().enumerate() {
        match statement {
            Statement::If(statement) if index == 0 => check_conditional(statement, facts, warnings),
            Statement::If(statement) => check_conditional(statement, &mut Facts::default(), warnings),
            Statement::Action(_) => {}
        }
    }
}

fn check_conditional<'a>(statement: &'a If<'_>, facts: &mut Facts<'a>, warnings: &mut Vec<Fault>) {
    let start = facts.changes.len();
    for arm in &statement.arms {
        let before = facts.changes.len();
        if facts.assume(&arm.condition, true) {
            check_block(&arm.body.statements, facts, warnings);
        } else {
            warnings.push(impossible(&arm.condition));
        }
        facts.undo(before);
        if !facts.assume(&arm.condition, false) {
            facts.undo(before);
        }
    }
    if let Some(block) = &statement.otherwise {
        check_block(&block.statements, facts, warnings);
    }
    facts.undo(start);
}

#[cold]
fn impossible(condition: &Expression<'_>) -> Fault {
    let (message, help) = if Facts::default().assume(condition, true) {
        ("the conditions before this one leave it no way to be true", "test the narrower condition first")
    } else if matches!(condition.kind, ExpressionKind::Comparison(_)) {
        ("this comparison of two constants is never true", "write a variable as `$name`, without quotes")
    } else {
        ("this condition can never be true", "check the direction of each comparison, and whether `&&` should be `||`")
    };
    Fault::new(ErrorKind::Suspicious, message).at(condition.span).with_help(help)
}

/// A constant, or a bound beyond all of them. Ordering a number against a string is an error, so any order will do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Point<'a> {
    Lowest,
    /// The bits of a double, arranged to sort as it does.
    Number(i64),
    Text(&'a str),
    Highest,
}

/// The first and last value that a variable may have. Each is a point, or just below (-1) or above (1) it.
type Range<'a> = [(Point<'a>, i8); 2];

const ANY: Range<'static> = [(Point::Lowest, 0), (Point::Highest, 0)];

enum Change<'a> {
    Narrowed(&'a str, Range<'a>),
    Excluded(&'a str, Point<'a>),
}

/// What is known of the variables at some place.
#[derive(Default)]
struct Facts<'a> {
    ranges: BTreeMap<&'a str, Range<'a>>,
    excluded: BTreeSet<(&'a str, Point<'a>)>,
    changes: Vec<Change<'a>>,
}

impl<'a> Facts<'a> {
    /// Adds what follows from a condition having this truth, and says whether it still may.
    fn assume(&mut self, condition: &'a Expression<'_>, truth: bool) -> bool {
        match &condition.kind {
            // A bare `false` is how people switch a rule off.
            ExpressionKind::Operand(_) => true,
            ExpressionKind::Not(operand) => self.assume(operand, !truth),
            ExpressionKind::Comparison(comparison) => self.assume_comparison(comparison, truth).unwrap_or(true),
            ExpressionKind::Chain(logic, operands) if (*logic == Logic::And) == truth => {
                operands.iter().all(|operand| self.assume(operand, truth))
            }
            ExpressionKind::Chain(_, operands) => operands.iter().any(|operand| {
                let before = self.changes.len();
                let is_possible = self.assume(operand, truth);
                self.undo(before);
                is_possible
            }),
        }
    }

    fn assume_comparison(&mut self, comparison: &'a Comparison<'_>, truth: bool) -> Option<bool> {
        use core::cmp::Ordering::{Equal, Greater, Less};
        let (operator, [left, right]): (BinaryOperator, _) = (comparison.built_in()?, &comparison.operands);
        let (name, constant, orders) = match (&left.kind, &right.kind) {
            (ExpressionKind::Operand(Operand::Variable(name)), _) => (&**name, point(right)?, [Less, Equal, Greater]),
            (_, ExpressionKind::Operand(Operand::Variable(name))) => (&**name, point(left)?, [Greater, Equal, Less]),
            _ => return Some(operator.holds(Some(point(left)?.cmp(&point(right)?))) == truth),
        };
        let [may_be_below, may_be_equal, may_be_above] = orders.map(|order| operator.holds(Some(order)) == truth);
        let [low, high] = self.ranges.entry(name).or_insert(ANY);
        self.changes.push(Change::Narrowed(name, [*low, *high]));
        if !may_be_below {
            *low = (*low).max((constant, i8::from(!may_be_equal)));
        }
        if !may_be_above {
            *high = (*high).min((constant, -i8::from(!may_be_equal)));
        }
        if !may_be_equal && self.excluded.insert((name, constant)) {
            self.changes.push(Change::Excluded(name, constant));
        }
        Some(low < high || low == high && !self.excluded.contains(&(name, low.0)))
    }

    /// Forgets all but the first `count` changes.
    fn undo(&mut self, count: usize) {
        for change in self.changes.drain(count..).rev() {
            match change {
                Change::Narrowed(name, range) => drop(self.ranges.insert(name, range)),
                Change::Excluded(name, point) => drop(self.excluded.remove(&(name, point))),
            }
        }
    }
}

/// The constant that an operand is, unless a double cannot hold it exactly.
fn point<'a>(operand: &'a Expression<'_>) -> Option<Point<'a>> {
    let number = match operand.kind {
        ExpressionKind::Operand(Operand::Literal(Literal::Bool(truth))) => f64::from(truth),
        ExpressionKind::Operand(Operand::Literal(Literal::Integer(number))) if number.unsigned_abs() >> 53 == 0 => {
            number as f64
        }
        ExpressionKind::Operand(Operand::Literal(Literal::Float(number))) => number,
        _ => return operand.text().map(Point::Text),
    };
    let magnitude = number.abs().to_bits() as i64;
    Some(Point::Number(if number < 0.0 { -magnitude } else { magnitude }))
}
