//! Prints sel in its one layout. Literals and parentheses stay as they were written.

use super::{
    ast::{Expression, Kind, Suffix},
    lexer::with_plain_line_ends,
};
use alloc::vec::Vec;

/// A longer expression gets a line for each operand of its outermost `||`, `&&` or `? :`.
const WIDTH: usize = 100;

/// The text of an expression that was parsed from `text`.
pub fn print(expression: &Expression<'_>, text: &[u8]) -> Vec<u8> {
    let mut printer = Printer { text, output: Vec::new() };
    printer.expression(expression);
    if printer.output.len() > WIDTH {
        printer.output.clear();
        printer.separated(expression, "\n  ");
    }
    printer.write("\n");
    with_plain_line_ends(&printer.output)
}

struct Printer<'a> {
    text: &'a [u8],
    output: Vec<u8>,
}

impl Printer<'_> {
    fn write(&mut self, text: impl AsRef<[u8]>) {
        self.output.extend_from_slice(text.as_ref());
    }

    fn expression(&mut self, expression: &Expression<'_>) {
        self.separated(expression, " ");
    }

    /// Writes an expression with `gap` before each of its outermost `||`, `&&` or `:`.
    fn separated(&mut self, expression: &Expression<'_>, gap: &str) {
        match &expression.kind {
            Kind::Literal(_) | Kind::Name(_) => self.write(&self.text[expression.span.range()]),
            Kind::Group(inner) => self.enclosed("(", core::slice::from_ref(inner), ")"),
            Kind::Unary(operator, operand) => {
                self.write(operator.spelling());
                self.expression(operand);
            }
            Kind::Binary(first, rest) => {
                self.expression(first);
                for (operator, operand) in rest {
                    self.write(" ");
                    self.write(operator.spelling());
                    self.write(" ");
                    self.expression(operand);
                }
            }
            Kind::And(operands) => self.list(operands, gap, "&& "),
            Kind::Or(operands) => self.list(operands, gap, "|| "),
            Kind::Conditional(arms, last) => {
                for (condition, value) in arms {
                    self.expression(condition);
                    self.write(" ? ");
                    self.expression(value);
                    self.write(gap);
                    self.write(": ");
                }
                self.expression(last);
            }
            Kind::Postfix(value, suffixes) => {
                self.expression(value);
                // An integer would take the dot for its own.
                let is_integer = self.text[value.span.range()].iter().all(u8::is_ascii_digit);
                if is_integer && matches!(suffixes.first(), Some((Suffix::Attribute(_) | Suffix::Method(..), _))) {
                    self.write(" ");
                }
                for (suffix, _) in suffixes {
                    self.suffix(suffix);
                }
            }
        }
    }

    fn list(&mut self, items: &[Expression<'_>], gap: &str, separator: &str) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.write(gap);
                self.write(separator);
            }
            self.expression(item);
        }
    }

    fn enclosed(&mut self, open: &str, items: &[Expression<'_>], close: &str) {
        self.write(open);
        self.list(items, "", ", ");
        self.write(close);
    }

    fn suffix(&mut self, suffix: &Suffix<'_>) {
        if let Suffix::Attribute(name) | Suffix::Method(name, _) = suffix {
            self.write(".");
            self.write(name);
        }
        match suffix {
            Suffix::Attribute(_) => {}
            Suffix::Method(_, arguments) | Suffix::Call(arguments) => self.enclosed("(", arguments, ")"),
            Suffix::Index(index) => self.enclosed("[", core::slice::from_ref(index), "]"),
            Suffix::Slice(bounds) => {
                let [start, stop, step] = &**bounds;
                self.enclosed("[", start.as_slice(), ":");
                self.enclosed("", stop.as_slice(), if step.is_some() { ":" } else { "" });
                self.enclosed("", step.as_slice(), "]");
            }
        }
    }
}
