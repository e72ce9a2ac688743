//! Prints fscript in its one layout: a statement to a line, and a call that is too long with an argument to a line.
//!
//! The tokens stay as they are, parentheses and the spelling of literals included. Only separators come and go.

use super::{
    ast::{Block, Branch, Call, Expression, Function, Kind, Level, LoopKind, Script},
    layout::{Gap, Layout},
    lexer::leading_operator,
};
use crate::Comments;
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, Span, UnaryOperator};

pub fn print(script: &Script<'_>, comments: Comments) -> Vec<u8> {
    let strips = comments == Comments::Strip;
    let layout = Layout::new(script.text, if strips { &[] } else { &script.comments });
    let mut printer = Printer { script, strips, layout, bare_return_end: None };
    printer.statements(&script.statements, u32::MAX, true);
    printer.layout.finish()
}

struct Printer<'a> {
    script: &'a Script<'a>,
    strips: bool,
    layout: Layout<'a>,
    /// Where in the source the last `return` without a value ends.
    bare_return_end: Option<u32>,
}

impl Printer<'_> {
    fn source(&mut self, span: Span) {
        self.layout.comments_before(span.start, Gap::Continuation);
        self.layout.word(self.script.slice(span));
    }

    /// Statements up to an offset of the source. If their value `is_used`, the last stays even if it is a comment.
    fn statements(&mut self, statements: &[Expression], end: u32, is_used: bool) {
        let is_definition = |statement: &Expression| matches!(statement.kind, Kind::Function(_));
        let result = statements.iter().rposition(|statement| !is_definition(statement)).filter(|_| is_used);
        let mut previous: Option<&Expression> = None;
        for (index, statement) in statements.iter().enumerate() {
            let is_used = result == Some(index);
            if self.layout.has_overflowed {
                return;
            } else if self.strips && matches!(statement.kind, Kind::Remark) && !is_used {
                continue;
            }
            if previous.is_some_and(|previous| !is_definition(previous) && self.would_join(previous, statement)) {
                self.layout.word(";");
            }
            self.layout.item(statement.span.start, previous.is_none());
            match &statement.kind {
                Kind::If(branches) => self.branches(branches, is_used),
                _ => self.expression(statement),
            }
            previous = Some(statement);
        }
        self.layout.comment_lines(end, previous.is_none());
    }

    /// Whether two statements could be read as one without a `;` between them.
    fn would_join(&self, first: &Expression, second: &Expression) -> bool {
        let start = self.script.slice(second.span);
        self.bare_return_end == Some(first.span.end) || start.starts_with(b"(") || leading_operator(start).is_some()
    }

    fn block(&mut self, block: &Block, is_used: bool) {
        self.layout.gap(Gap::Space);
        self.layout.word("{");
        let is_dropped = |statement: &Expression| self.strips && !is_used && matches!(statement.kind, Kind::Remark);
        if !block.statements.iter().all(is_dropped) || self.layout.has_comment_before(block.span.end) {
            self.layout.depth += 1;
            self.statements(&block.statements, block.span.end, is_used);
            self.layout.depth -= 1;
            self.layout.gap(Gap::Line);
        }
        self.layout.word("}");
    }

    fn expression(&mut self, expression: &Expression) {
        let span = expression.span;
        if !matches!(expression.kind, Kind::Missing) {
            self.layout.comments_before(span.start, Gap::Continuation);
        }
        if self.layout.has_overflowed {
            return;
        }
        match &expression.kind {
            Kind::Remark if self.strips => self.layout.word("0"),
            Kind::Scalar(_) | Kind::Text | Kind::Name | Kind::Remark | Kind::Break | Kind::Continue => {
                self.source(span)
            }
            Kind::Missing => {}
            Kind::Group(inner) => {
                self.layout.word("(");
                self.expression(inner);
                self.close(span);
            }
            Kind::Unary(operator, operand) => self.unary(*operator, operand),
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::Conditional(parts) => {
                self.expression(&parts[0]);
                self.link("?", &parts[1], true);
                self.link(":", &parts[2], true);
            }
            Kind::Call(call) => self.call(call, span),
            Kind::Assignment(name, value) => self.assignment(*name, Some(value)),
            Kind::Declaration(name, value) => {
                self.keyword("var");
                self.assignment(*name, value.as_deref());
            }
            Kind::If(branches) => self.branches(branches, true),
            Kind::Loop(kind, head, body) => self.loop_(*kind, head, body),
            Kind::Return(Some(value)) => {
                self.keyword("return");
                self.expression(value);
            }
            Kind::Return(None) => {
                self.layout.word("return");
                self.bare_return_end = Some(span.end);
            }
            Kind::Function(function) => self.function(function),
        }
    }

    /// A word and the space after it.
    fn keyword(&mut self, word: impl AsRef<[u8]>) {
        self.layout.word(word);
        self.layout.gap(Gap::Space);
    }

    /// The parenthesis that ends `span`.
    fn close(&mut self, span: Span) {
        self.layout.comments_before(span.end, Gap::Continuation);
        self.layout.word(")");
    }

    fn unary(&mut self, operator: UnaryOperator, operand: &Expression) {
        self.layout.word(operator.spelling());
        // Without a space, `- 5` would become a literal, perhaps of another type, and `! ==(a, b)` start with `!=`.
        if let (UnaryOperator::Negate, [b'0'..=b'9', ..]) | (_, [b'=', ..]) =
            (operator, self.script.slice(operand.span))
        {
            self.layout.gap(Gap::Space);
        }
        self.expression(operand);
    }

    fn chain(&mut self, first: &Expression, links: &[(BinaryOperator, Expression)]) {
        self.expression(first);
        for (operator, operand) in links {
            if self.layout.has_overflowed {
                return;
            }
            self.link(operator.spelling(), operand, Level::of(*operator) != Level::Comparison);
        }
    }

    /// An operator and what follows it, on a new line if it `may_break` and they do not fit on this one.
    fn link(&mut self, operator: &str, operand: &Expression, may_break: bool) {
        self.layout.comments_before(operand.span.start, Gap::Continuation);
        if may_break {
            let trial = self.layout.start_trial();
            self.layout.spaced(operator);
            self.expression(operand);
            if self.layout.end_trial(trial) {
                return;
            }
            self.layout.gap(Gap::Continuation);
        }
        self.layout.spaced(operator);
        self.layout.depth += usize::from(may_break);
        self.expression(operand);
        self.layout.depth -= usize::from(may_break);
    }

    fn assignment(&mut self, name: Span, value: Option<&Expression>) {
        self.source(name);
        if let Some(value) = value {
            self.layout.spaced("=");
            self.expression(value);
        }
    }

    fn call(&mut self, call: &Call, span: Span) {
        let callee = self.script.slice(call.callee);
        self.layout.word(callee);
        self.layout.word("(");
        let drops_remarks = self.strips && callee == b"seq";
        let arguments =
            call.arguments.iter().filter(|argument| !drops_remarks || !matches!(argument.kind, Kind::Remark));
        let is_list = arguments.clone().nth(1).is_some();
        let trial = if is_list { self.layout.start_trial() } else { None };
        self.list(&mut arguments.clone(), ",");
        self.close(span);
        if !self.layout.end_trial(trial) {
            self.argument_lines(&mut { arguments }, matches!(callee, b"if" | b"while" | b"until"), span);
        }
    }

    fn list(&mut self, items: &mut dyn Iterator<Item = &Expression>, separator: &str) {
        for (index, item) in items.enumerate() {
            if self.layout.has_overflowed {
                return;
            } else if index > 0 {
                self.keyword(separator);
            }
            self.expression(item);
        }
    }

    /// One argument to a line, except that a condition stays beside its keyword.
    fn argument_lines(&mut self, arguments: &mut dyn Iterator<Item = &Expression>, has_condition: bool, span: Span) {
        self.layout.depth += 1;
        for (index, argument) in arguments.enumerate() {
            if index > 0 {
                self.layout.word(",");
            }
            if (index > 0 || !has_condition) && !matches!(argument.kind, Kind::Missing) {
                self.layout.item(argument.span.start, index == 0);
            }
            self.expression(argument);
        }
        self.layout.comment_lines(span.end, false);
        self.layout.depth -= 1;
        self.layout.gap(Gap::Line);
        self.layout.word(")");
    }

    fn head(&mut self, keyword: &[u8], parts: &[Expression], separator: &str) {
        self.keyword(keyword);
        self.layout.word("(");
        self.list(&mut parts.iter(), separator);
        self.layout.word(")");
    }

    fn branches(&mut self, branches: &[Branch], is_used: bool) {
        for (index, Branch { keyword, condition, body }) in branches.iter().enumerate() {
            if self.layout.has_overflowed {
                return;
            } else if index > 0 {
                self.layout.comments_before(keyword.start, Gap::Line);
                self.layout.spaced("else");
            }
            if let Some(condition) = condition {
                self.head(b"if", core::slice::from_ref(condition), "");
            }
            self.block(body, is_used);
        }
    }

    fn loop_(&mut self, kind: LoopKind, head: &Call, body: &Block) {
        self.head(self.script.slice(head.callee), &head.arguments, if kind == LoopKind::For { ";" } else { "," });
        self.block(body, false);
    }

    fn function(&mut self, function: &Function) {
        self.keyword("function");
        self.source(function.name);
        self.layout.word("(");
        for (index, &parameter) in function.parameters.iter().enumerate() {
            if index > 0 {
                self.keyword(",");
            }
            self.source(parameter);
        }
        self.layout.word(")");
        self.block(&function.body, false);
    }
}
