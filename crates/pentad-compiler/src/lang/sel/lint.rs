//! Finds sel's trap: comparisons that look chained, as they would be in Python.

use super::ast::{Expression, Kind, Suffix};
use crate::{ir::Constant, python::excerpt};
use alloc::{format, vec, vec::Vec};
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Span};

/// The warnings for an expression that was parsed from `text`, in order of position.
pub fn lint(expression: &Expression<'_>, text: &[u8]) -> Vec<Fault> {
    let (mut warnings, mut waiting) = (Vec::new(), vec![expression]);
    while let Some(expression) = waiting.pop() {
        match &expression.kind {
            Kind::Literal(_) | Kind::Name(_) => {}
            Kind::Group(inner) | Kind::Unary(_, inner) => waiting.push(inner),
            Kind::Binary(first, rest) => {
                warnings.extend(chained_comparison(first, rest, text));
                waiting.push(first);
                waiting.extend(rest.iter().map(|(_, operand)| operand));
            }
            Kind::And(operands) | Kind::Or(operands) => waiting.extend(operands),
            Kind::Conditional(arms, last) => {
                waiting.extend(arms.iter().flat_map(|(condition, value)| [condition, value]));
                waiting.push(last);
            }
            Kind::Postfix(value, suffixes) => {
                waiting.push(value);
                for (suffix, _) in suffixes {
                    match suffix {
                        Suffix::Attribute(_) => {}
                        Suffix::Method(_, arguments) | Suffix::Call(arguments) => waiting.extend(arguments),
                        Suffix::Index(index) => waiting.push(index),
                        Suffix::Slice(bounds) => waiting.extend(bounds.iter().flatten()),
                    }
                }
            }
        }
    }
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

fn chained_comparison(first: &Expression<'_>, rest: &[(BinaryOperator, Expression<'_>)], text: &[u8]) -> Option<Fault> {
    let [(operator, middle), (_, last), ..] = rest else { return None };
    // `a < b == True` means just what it does.
    let is_bool =
        matches!(last.kind, Kind::Literal(Constant::Scalar(value)) if matches!(value.kind(), pentad_vm::Kind::Bool(_)));
    if !operator.is_comparison() || is_bool {
        return None;
    }
    let quote = |span: Span| excerpt(&text[span.range()]);
    let (left, right) = (quote(first.span.to(middle.span)), quote(middle.span.to(last.span)));
    let message =
        format!("comparisons do not chain: this compares the True or False of `{left}` with `{}`", quote(last.span));
    Some(
        Fault::new(ErrorKind::Suspicious, message)
            .at(first.span.to(last.span))
            .with_help(format!("write `{left} && {right}`")),
    )
}
