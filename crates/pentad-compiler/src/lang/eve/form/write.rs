//! Writes the compiled form, with the keys and the spacing that Python gives it.

use crate::lang::eve::{
    ast::{Expression, ExpressionKind, If, Operand, Script, Statement},
    json::write_text,
};
use alloc::string::{String, ToString};

pub fn write(script: &Script<'_>) -> String {
    let mut output = String::from("{\"statements\": ");
    list(&mut output, &script.statements, statement);
    output + "}"
}

fn list<T>(output: &mut String, items: &[T], write_item: fn(&mut String, &T)) {
    output.push('[');
    for (index, item) in items.iter().enumerate() {
        output.push_str(if index == 0 { "" } else { ", " });
        write_item(output, item);
    }
    output.push(']');
}

fn block(output: &mut String, statements: &[Statement<'_>]) {
    match statements {
        [only] => statement(output, only),
        _ => list(output, statements, statement),
    }
}

fn statement(output: &mut String, statement: &Statement<'_>) {
    match statement {
        Statement::Action(action) => {
            output.push_str("{\"func\": ");
            write_text(output, "", &action.name.text);
            output.push_str(", \"params\": ");
            list(output, &action.arguments, argument);
            output.push('}');
        }
        Statement::If(If { arms, otherwise, .. }) => {
            for (index, arm) in arms.iter().enumerate() {
                output.push_str(if index == 0 { "{\"if\": " } else { ", \"else\": {\"if\": " });
                expression(output, &arm.condition);
                output.push_str(", \"then\": ");
                block(output, &arm.body.statements);
            }
            if let Some(otherwise) = otherwise {
                output.push_str(", \"else\": ");
                block(output, &otherwise.statements);
            }
            output.push_str(&"}".repeat(arms.len()));
        }
    }
}

fn argument(output: &mut String, argument: &Expression<'_>) {
    match &argument.kind {
        ExpressionKind::Operand(Operand::Variable(name)) => tagged(output, "variable", "$", name),
        ExpressionKind::Operand(Operand::Text(text)) => write_text(output, "", text),
        _ => expression(output, argument),
    }
}

/// Writes what a plain string would mean something else for.
fn tagged(output: &mut String, tag: &str, prefix: &str, text: &str) {
    output.extend(["{\"", tag, "\": "]);
    write_text(output, prefix, text);
    output.push('}');
}

fn expression(output: &mut String, whole: &Expression<'_>) {
    match &whole.kind {
        ExpressionKind::Operand(Operand::Variable(name)) => write_text(output, "$", name),
        ExpressionKind::Operand(Operand::Text(text)) if text.starts_with('$') => tagged(output, "string", "", text),
        ExpressionKind::Operand(Operand::Text(text)) => write_text(output, "", text),
        ExpressionKind::Operand(Operand::Literal(literal)) => output.push_str(&literal.to_string()),
        ExpressionKind::Not(_) => operation(output, "!", whole.parts()),
        ExpressionKind::Comparison(comparison) => operation(output, &comparison.operator.text, whole.parts()),
        ExpressionKind::Chain(logic, operands) => operation(output, logic.spelling(), operands),
    }
}

/// Writes an operator with one or two operands, or with more as pairs that nest to the right.
fn operation(output: &mut String, operator: &str, operands: &[Expression<'_>]) {
    let levels = operands.len().max(2) - 1;
    for (index, operand) in operands.iter().enumerate() {
        output.push_str(if index == 0 { "" } else { ", " });
        if index < levels {
            output.push_str("{\"operator\": ");
            write_text(output, "", operator);
            output.push_str(", \"operands\": [");
        }
        expression(output, operand);
    }
    output.push_str(&"]}".repeat(levels));
}
