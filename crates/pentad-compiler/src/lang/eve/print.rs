//! Prints a syntax tree as EveScript's decompiler does, with the comments put back by their places in the source.

use super::{
    ast::{Action, Block, Expression, ExpressionKind, If, Logic, Name, Operand, Statement},
    lexer::{Lexer, TokenKind, word_length},
};
use crate::syntax::DEEPEST_INDENT;
use alloc::{format, string::ToString, vec::Vec};
use pentad_vm::{ErrorKind, Fault, Span};

pub struct Printed {
    pub text: Vec<u8>,
    /// The first name or string, from a compiled form, that would not read back as itself.
    pub unwritable: Option<Fault>,
}

pub fn statements(statements: &[Statement<'_>], source: &[u8], comments: &[Span]) -> Printed {
    let mut printer = Printer { output: Vec::new(), unwritable: None, source, comments, depth: 0 };
    printer.statements(statements);
    printer.comments_before(u32::MAX);
    Printed { text: printer.output, unwritable: printer.unwritable }
}

struct Printer<'a> {
    output: Vec<u8>,
    unwritable: Option<Fault>,
    source: &'a [u8],
    /// Those still to be printed.
    comments: &'a [Span],
    depth: usize,
}

impl Printer<'_> {
    fn push(&mut self, text: &str) {
        self.output.extend_from_slice(text.as_bytes());
    }

    fn start_line(&mut self, text: &str) {
        self.output.resize(self.output.len() + 2 * self.depth.min(DEEPEST_INDENT), b' ');
        self.push(text);
    }

    /// Ends a line whose code ends at `position` in the source, with the comment that follows it there.
    fn end_line(&mut self, position: u32) {
        let gap = self.comments.first().and_then(|comment| self.source.get(position as usize..comment.start as usize));
        if gap.is_some_and(|gap| gap.iter().all(|byte| b" \t".contains(byte))) {
            self.push(" ");
            self.comment();
        }
        self.push("\n");
    }

    fn comment(&mut self) {
        if let Some(comment) = self.comments.split_off_first() {
            self.output.extend_from_slice(self.source[comment.range()].trim_ascii_end());
        }
    }

    fn comments_before(&mut self, position: u32) {
        while self.comments.first().is_some_and(|comment| comment.start < position) {
            self.start_line("");
            self.comment();
            self.push("\n");
        }
    }

    fn statements(&mut self, statements: &[Statement<'_>]) {
        for (index, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Action(action) => self.action(action),
                Statement::If(statement) => {
                    self.conditional(statement);
                    if index + 1 < statements.len() {
                        self.start_line("\n");
                    }
                }
            }
        }
    }

    fn action(&mut self, action: &Action<'_>) {
        self.comments_before(action.span.end);
        self.start_line("");
        self.word(&action.name);
        self.push("(");
        self.separated(&action.arguments, ", ", u8::MAX);
        self.push(")");
        self.end_line(action.span.end);
    }

    fn conditional(&mut self, statement: &If<'_>) {
        self.comments_before(statement.arms.first().map_or(0, |arm| arm.body.span.start));
        for (index, arm) in statement.arms.iter().enumerate() {
            self.start_line(if index == 0 { "if (" } else { "} else if (" });
            self.expression(&arm.condition, u8::MAX);
            self.push(") {");
            self.block(&arm.body);
        }
        if let Some(block) = &statement.otherwise {
            self.start_line("} else {");
            self.block(block);
        }
        self.start_line("}");
        self.end_line(statement.span.end);
    }

    fn block(&mut self, block: &Block<'_>) {
        self.end_line(block.span.start);
        self.depth += 1;
        self.statements(&block.statements);
        self.comments_before(block.span.end);
        self.depth -= 1;
    }

    fn separated(&mut self, expressions: &[Expression<'_>], separator: &str, level: u8) {
        for (index, expression) in expressions.iter().enumerate() {
            self.push(if index == 0 { "" } else { separator });
            self.expression(expression, level);
        }
    }

    /// Adds parentheses if the expression binds more loosely than `outer_level`.
    fn expression(&mut self, expression: &Expression<'_>, outer_level: u8) {
        let level = match expression.kind {
            ExpressionKind::Operand(_) => 0,
            ExpressionKind::Not(_) => 1,
            ExpressionKind::Comparison(_) => 2,
            ExpressionKind::Chain(Logic::And, _) => 3,
            ExpressionKind::Chain(Logic::Or, _) => 4,
        };
        self.push(if level > outer_level { "(" } else { "" });
        match &expression.kind {
            ExpressionKind::Operand(operand) => self.operand(operand, expression.span),
            ExpressionKind::Not(operand) => {
                self.push("!");
                self.expression(operand, level);
            }
            ExpressionKind::Comparison(comparison) => {
                self.expression(&comparison.operands[0], 0);
                self.push(" ");
                match comparison.built_in() {
                    Some(operator) => self.push(operator.spelling()),
                    None => self.word(&comparison.operator),
                }
                self.push(" ");
                self.expression(&comparison.operands[1], 0);
            }
            ExpressionKind::Chain(Logic::And, operands) => self.separated(operands, " && ", level),
            ExpressionKind::Chain(Logic::Or, operands) => self.separated(operands, " || ", level),
        }
        self.push(if level > outer_level { ")" } else { "" });
    }

    fn operand(&mut self, operand: &Operand<'_>, span: Span) {
        match operand {
            Operand::Variable(name) => {
                self.require(!name.is_empty() && word_length(name.as_bytes()) == name.len(), "name", span);
                self.push("$");
                self.push(name);
            }
            Operand::Text(text) => {
                let quoted = format!("\"{text}\"");
                self.require(is_token(&quoted, TokenKind::Text) && !text.contains("\r\n"), "string", span);
                self.push(&quoted);
            }
            Operand::Literal(literal) => self.push(&literal.to_string()),
        }
    }

    fn word(&mut self, name: &Name<'_>) {
        self.require(is_token(&name.text, TokenKind::Word), "name", name.span);
        self.push(&name.text);
    }

    fn require(&mut self, is_writable: bool, what: &str, span: Span) {
        if !is_writable && self.unwritable.is_none() {
            let fault = Fault::new(ErrorKind::Value, format!("this {what} cannot be written in a script"));
            self.unwritable = Some(fault.at(span).with_help("keep the script in its compiled form"));
        }
    }
}

fn is_token(text: &str, kind: TokenKind) -> bool {
    let token = Lexer::new(text.as_bytes()).next_token();
    token.kind == kind && token.span == Span::new(0, text.len())
}
