//! The syntax that the current edition adds: blocks, the forms that take them, functions and `return`.

use super::Parser;
use crate::lang::fscript::{
    ast::{Block, Branch, Call, Expression, Function, Kind, LoopKind},
    lexer::{TokenKind, never_closed},
};
use alloc::{boxed::Box, collections::BTreeSet, vec::Vec};
use pentad_vm::{ErrorKind, Fault, Result, Span};

impl<'a> Parser<'a> {
    /// What follows a name and `(`. With no more arguments than its head takes, `if` or a loop needs a block.
    pub(super) fn call_or_block_form(&mut self, callee: Span) -> Result<Expression> {
        let word = self.slice(callee);
        let kind = LoopKind::named(word);
        let arguments = if kind == Some(LoopKind::For) { self.for_head() } else { self.arguments() }?;
        let has_block = self.token.kind == TokenKind::OpenBrace;
        match kind {
            None if word == b"if" && arguments.len() == 1 => self.branches(callee, arguments),
            Some(kind) if has_block || arguments.len() == kind.head_length() => {
                self.loop_(kind, Box::new(Call { callee, arguments }))
            }
            _ => Ok(Kind::Call(Call { callee, arguments }).at(callee.to(self.previous))),
        }
    }

    fn for_head(&mut self) -> Result<Vec<Expression>> {
        let opening = self.open()?;
        let mut parts = alloc::vec![self.statement_unless(TokenKind::Semicolon)?];
        self.expect(TokenKind::Semicolon, "`;` after the start of `for`")?;
        parts.push(self.statement()?);
        self.expect(TokenKind::Semicolon, "`;` after the condition of `for`")?;
        parts.push(self.statement_unless(TokenKind::CloseParenthesis)?);
        self.close(opening, "`)`").map(|_| parts)
    }

    fn statement_unless(&mut self, end: TokenKind) -> Result<Expression> {
        if self.token.kind == end { Ok(Kind::Missing.at(self.previous)) } else { self.statement() }
    }

    fn loop_(&mut self, kind: LoopKind, head: Box<Call>) -> Result<Expression> {
        let start = head.callee;
        if head.arguments.len() != kind.head_length() {
            let message = ["this loop is written `", kind.usage(), " { .. }`"].concat();
            return Err(Fault::syntax(message, start.to(self.previous)));
        }
        let body = Box::new(self.block()?);
        Ok(Kind::Loop(kind, head, body).at(start.to(self.previous)))
    }

    /// The blocks of an `if` whose `head` has been read.
    fn branches(&mut self, start: Span, mut head: Vec<Expression>) -> Result<Expression> {
        let (mut branches, mut keyword, mut condition) = (Vec::with_capacity(1), start, head.pop());
        loop {
            let is_last = condition.is_none();
            branches.push(Branch { keyword, condition, body: self.block()? });
            if is_last || !self.eat(TokenKind::Else) {
                return Ok(Kind::If(branches).at(start.to(self.previous)));
            }
            keyword = self.previous;
            condition = self.further_condition()?;
        }
    }

    fn further_condition(&mut self) -> Result<Option<Expression>> {
        if self.slice(self.token.span) != b"if" {
            return Ok(None);
        }
        self.advance();
        let opening = self.open()?;
        let condition = self.statement()?;
        self.close(opening, "`)`").map(|_| Some(condition))
    }

    fn block(&mut self) -> Result<Block> {
        if !self.eat(TokenKind::OpenBrace) {
            return Err(self.unexpected("`{`").with_help("a body needs braces, even around one statement"));
        }
        let opening = self.previous;
        self.nesting.enter(opening)?;
        let statements = self.statements(None);
        self.nesting.leave();
        if !self.eat(TokenKind::CloseBrace) && !core::mem::replace(&mut self.is_end_reported, true) {
            self.errors.report(never_closed("`{`", "}", opening));
        }
        Ok(Block { statements, span: opening.to(self.previous) })
    }

    /// A definition, whose name must not be among the `names` of the earlier ones.
    pub(super) fn function(&mut self, names: &mut BTreeSet<&'a [u8]>) -> Result<Expression> {
        let keyword = self.advance();
        let name = self.expect(TokenKind::Name, "a name after `function`")?;
        if !names.insert(self.slice(name)) {
            let fault = Fault::about(ErrorKind::Syntax, "there is already a function called", self.slice(name));
            self.errors.report(fault.at(name).with_help("rename or remove one of the two"));
        }
        let (opening, mut parameters) = (self.open()?, Vec::new());
        while self.token.kind != TokenKind::CloseParenthesis {
            self.eat(TokenKind::Var);
            parameters.push(self.expect(TokenKind::Name, "the name of a parameter")?);
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.close(opening, "`,` or `)`")?;
        let body = self.block()?;
        Ok(Kind::Function(Box::new(Function { name, parameters, body })).at(keyword.to(self.previous)))
    }

    pub(super) fn return_(&mut self) -> Result<Expression> {
        use TokenKind::{CloseBrace, CloseParenthesis, Colon, Comma, End, Semicolon};
        let keyword = self.advance();
        if matches!(self.token.kind, Semicolon | CloseBrace | End | Comma | CloseParenthesis | Colon) {
            return Ok(Kind::Return(None).at(keyword));
        }
        self.nesting.enter(keyword)?;
        let value = Box::new(self.statement()?);
        self.nesting.leave();
        Ok(Kind::Return(Some(value)).at(keyword.to(self.previous)))
    }
}
