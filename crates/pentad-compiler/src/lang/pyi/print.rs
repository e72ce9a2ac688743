//! Prints pyi in its one layout. A line number can be the target of a jump, so no line is added, moved or dropped.

use super::{
    ast::{Action, Expression, Script, Statement},
    lexer::{TokenKind, next_token},
    symbols::Symbols,
};
use crate::{
    Comments,
    syntax::{Cursor, DEEPEST_INDENT},
};
use alloc::vec::Vec;
use pentad_vm::BinaryOperator;

/// The text of a script that was parsed from `text`.
pub fn print(script: &Script<'_>, text: &[u8], comments: Comments) -> Vec<u8> {
    let mut printer = Printer { text, symbols: Symbols::of(script), output: Vec::new() };
    let mut statements = script.statements.iter().enumerate().peekable();
    let mut comments = script.comments.iter().filter(|_| comments == Comments::Keep).peekable();
    let (mut depth, mut is_closing) = (0, alloc::vec![false; script.statements.len()]);
    for line in 1..=script.lines {
        let start = printer.output.len();
        while let Some((index, statement)) = statements.next_if(|(_, statement)| statement.line == line) {
            depth -= usize::from(is_closing[index]);
            printer.begin(start, depth, " ; ");
            printer.statement(statement);
            if let Some(partner) = statement.partner.filter(|&partner| partner > index) {
                is_closing[partner] = true;
                depth += 1;
            }
        }
        if let Some((_, comment)) = comments.next_if(|comment| comment.0 == line) {
            printer.begin(start, depth, "  ");
            printer.write(&text[comment.range()]);
        }
        printer.write("\n");
    }
    printer.output
}

struct Printer<'a> {
    text: &'a [u8],
    symbols: Symbols<'a>,
    output: Vec<u8>,
}

impl<'a> Printer<'a> {
    fn write(&mut self, text: impl AsRef<[u8]>) {
        self.output.extend_from_slice(text.as_ref());
    }

    /// Indents the line that starts at `start`, or writes `separator` if it has begun.
    fn begin(&mut self, start: usize, depth: usize, separator: &str) {
        if self.output.len() == start {
            self.output.resize(start + 2 * depth.min(DEEPEST_INDENT), b' ');
        } else {
            self.write(separator);
        }
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        match &statement.action {
            Action::Line => {}
            Action::Var(name, value) => {
                self.write([b"var ", name.text].concat());
                self.argument(" = ", value);
            }
            Action::Command { name, arguments, has_equals } => {
                // Only the author knows whether any other name is the host's variable or its command.
                let is_assignment = self.symbols.assigned_by(&statement.action).is_some()
                    || *has_equals && arguments.len() == 1 && name.text != b"print";
                self.write(name.text);
                for argument in arguments {
                    self.argument(if is_assignment { " = " } else { " " }, argument);
                }
            }
            Action::Label(name) => self.write([b"label ", name.text].concat()),
            Action::Sub(name) => self.write([b"sub ", name.text].concat()),
            Action::Goto(target) => self.argument("goto ", target),
            Action::Gosub(target) => self.argument("gosub ", target),
            Action::Branch { condition, target, has_goto } => {
                self.argument("if ", condition);
                self.argument(if *has_goto { " goto " } else { " " }, target);
            }
            Action::Return => self.write("return"),
            Action::Exit => self.write("exit"),
            Action::If(condition) => self.argument("if ", condition),
            Action::Else => self.write("}else{"),
            Action::While(condition) => self.argument("while ", condition),
            Action::For(head) => {
                self.write([b"for ", head.counter.text].concat());
                self.argument(" = ", &head.from);
                self.argument(" ... ", &head.to);
                head.step.iter().for_each(|step| self.argument(" : ", step));
            }
            Action::End => self.write("}"),
        }
        if matches!(statement.action, Action::If(_) | Action::While(_) | Action::For(_)) {
            self.write(" {");
        }
    }

    /// Writes an expression's own tokens: spaced as in Python inside brackets, and outside them with no blank at all.
    fn argument(&mut self, before: &str, expression: &Expression<'_>) {
        self.write(before);
        let span = expression.span;
        let mut cursor = Cursor { text: &self.text[..span.end as usize], position: span.start as usize };
        let (mut brackets, mut previous, mut is_after_prefix) = (Vec::new(), TokenKind::End, false);
        while let Ok(token) = next_token(&mut cursor)
            && token.kind != TokenKind::End
        {
            if brackets.last().is_some_and(|&bracket| !is_after_prefix && is_spaced(previous, token.kind, bracket)) {
                self.write(" ");
            }
            self.write(&self.text[token.span.range()]);
            if token.kind.is_opening() {
                brackets.push(token.kind);
            } else if token.kind.is_closing() {
                brackets.pop();
            }
            let is_sign = matches!(token.kind, TokenKind::Operator(BinaryOperator::Add | BinaryOperator::Subtract));
            is_after_prefix = token.kind == TokenKind::Tilde || is_sign && !ends_value(previous);
            previous = token.kind;
        }
    }
}

fn ends_value(kind: TokenKind) -> bool {
    kind.is_closing() || matches!(kind, TokenKind::Integer | TokenKind::Float | TokenKind::String | TokenKind::Name)
}

/// Whether a blank goes between two tokens inside `bracket`.
fn is_spaced(previous: TokenKind, next: TokenKind, bracket: TokenKind) -> bool {
    match (previous, next) {
        // An integer would take the dot for its own.
        (TokenKind::Integer, TokenKind::Dot) => true,
        (TokenKind::Dot, _) | (_, TokenKind::Dot | TokenKind::Comma | TokenKind::Colon) => false,
        _ if previous.is_opening() || next.is_closing() => false,
        (TokenKind::Colon, _) => bracket == TokenKind::OpenBrace,
        _ => !(next.is_opening() && ends_value(previous)),
    }
}
