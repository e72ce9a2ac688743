//! Parses either edition by recursive descent. After an error it goes on with the next statement.

mod blocks;

use super::{
    ast::{Call, Expression, Kind, Level, Script},
    edition::{Edition, HAS_CURRENT, only_in_current},
    lexer::{Lexer, Token, TokenKind, never_closed},
    literal,
};
use crate::syntax::{Allowance, Errors, Nesting};
use alloc::{boxed::Box, collections::BTreeSet, string::String, vec::Vec};
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Limits, Result, Span, UnaryOperator, Value};

/// The tree of a script, or its syntax errors.
pub fn parse<'a>(edition: Edition, text: &'a [u8], limits: &Limits) -> Result<Script<'a>, Vec<Fault>> {
    if edition == Edition::Current && !HAS_CURRENT {
        return Err(alloc::vec![Fault::new(ErrorKind::Format, "this build leaves out fscript2")]);
    }
    let mut lexer = Lexer::new(edition, text);
    let mut parser = Parser {
        edition,
        text,
        token: lexer.next_token(),
        lexer,
        previous: Span::default(),
        errors: Errors::default(),
        nesting: Nesting::new(limits),
        allowance: Allowance::new(limits),
        open_brackets: 0,
        is_end_reported: false,
        detached_parenthesis: None,
    };
    let statements = parser.statements(Some(&mut BTreeSet::new()));
    parser.errors.finish(Script {
        edition,
        text,
        statements,
        comments: parser.lexer.comments,
        allowance: parser.allowance,
    })
}

struct Parser<'a> {
    edition: Edition,
    text: &'a [u8],
    lexer: Lexer<'a>,
    token: Token,
    previous: Span,
    errors: Errors,
    nesting: Nesting,
    allowance: Allowance,
    /// Parentheses and braces taken and not yet closed, which tell where a broken statement ends.
    open_brackets: usize,
    /// Whether an error has run into the end of the script, so that blocks left open are no news.
    is_end_reported: bool,
    /// In classic, where the latest `(` starts that only blanks keep from making a call.
    detached_parenthesis: Option<u32>,
}

/// Operators of one level, the last of which waits for its right operand.
struct OpenChain {
    first: Expression,
    links: Vec<(BinaryOperator, Expression)>,
    operator: BinaryOperator,
}

fn path_weight(name: &[u8]) -> usize {
    match name.iter().filter(|&&byte| byte == b'.').count() {
        0 => 1,
        1 => 5,
        dots => 8 + dots,
    }
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Span {
        match self.token.kind {
            TokenKind::OpenParenthesis | TokenKind::OpenBrace => self.open_brackets += 1,
            TokenKind::CloseParenthesis | TokenKind::CloseBrace => {
                self.open_brackets = self.open_brackets.saturating_sub(1);
            }
            _ => {}
        }
        self.previous = core::mem::replace(&mut self.token, self.lexer.next_token()).span;
        if let Err(fault) = self.allowance.spend(self.weight(), self.token.span) {
            self.errors.report(fault);
            self.token.kind = TokenKind::End;
        }
        self.previous
    }

    /// What the next token counts as in the allowance. A path or a counting loop becomes many instructions.
    fn weight(&self) -> usize {
        match (self.token.kind, self.slice(self.token.span)) {
            (TokenKind::Comma | TokenKind::Semicolon | TokenKind::CloseParenthesis | TokenKind::CloseBrace, _) => 0,
            (TokenKind::Name, b"for_in" | b"repeat" | b"repeat_times") => 10,
            (TokenKind::Name, name) => path_weight(name),
            (TokenKind::Text, name) if self.slice(self.previous) == b"(" => path_weight(name),
            _ => 1,
        }
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = self.token.kind == kind;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, kind: TokenKind, expected: &str) -> Result<Span> {
        if self.token.kind == kind { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    fn slice(&self, span: Span) -> &'a [u8] {
        &self.text[span.range()]
    }

    /// What stands between the last token and this one.
    fn gap(&self) -> &'a [u8] {
        self.slice(Span { start: self.previous.end, end: self.token.span.start })
    }

    #[cold]
    fn unexpected(&mut self, expected: &str) -> Fault {
        let Token { kind, span } = self.token;
        let quoted = ["`", &String::from_utf8_lossy(self.slice(span)), "`"].concat();
        let (found, span) = match (kind, self.lexer.fault.take()) {
            (TokenKind::Invalid, Some(fault)) => return fault,
            (TokenKind::Assign, _) if !self.edition.is_current() => {
                return only_in_current("assignment with `=`", "write `set(name, value)`, or `==` to compare", span);
            }
            (TokenKind::OpenBrace, _) if !self.edition.is_current() => {
                let instead = "write `if(condition, seq(..), seq(..))` or `while(condition, ..)`";
                return only_in_current("blocks in braces", instead, span);
            }
            (TokenKind::End, _) => ("the end of the script", self.previous),
            (TokenKind::Text, _) => ("a string", span),
            (TokenKind::Remark, _) => ("a `#(..)` comment, which counts as a value", span),
            _ => (quoted.as_str(), span),
        };
        let mut fault = Fault::syntax(["expected ", expected, ", found ", found].concat(), span).with_subject(expected);
        fault.help = self.advice().map(String::from);
        fault
    }

    /// The fix for a habit from another language that would have put this token here.
    fn advice(&self) -> Option<&'static str> {
        Some(match (self.slice(self.previous), self.token.kind) {
            _ if !self.edition.is_current() => return None,
            (b"+" | b"-" | b"*" | b"/" | b"%" | b"&" | b"|" | b"^", TokenKind::Assign) => {
                "there is no `+=` or the like: write `x = x + 1`"
            }
            (_, TokenKind::Assign) => "assign one name at a time, and compare with `==`",
            (_, TokenKind::OpenBrace) => "a block follows `if (..)`, `else`, the head of a loop or `function name(..)`",
            (_, TokenKind::Else) => "`else` comes straight after the `}` of an `if`",
            (_, TokenKind::Function) => "define functions at the top level of the script",
            _ => return None,
        })
    }

    /// The statements of a block, or of the top level, where the names of the `functions` so far are given.
    fn statements(&mut self, mut functions: Option<&mut BTreeSet<&'a [u8]>>) -> Vec<Expression> {
        let (mut statements, nesting, open_brackets) = (Vec::new(), self.nesting, self.open_brackets);
        while !self.errors.should_stop() {
            let start = self.token.span;
            let statement = match (self.token.kind, &mut functions) {
                (TokenKind::End, _) | (TokenKind::CloseBrace, None) => break,
                (TokenKind::Semicolon | TokenKind::Comma, _) => {
                    self.advance();
                    continue;
                }
                (TokenKind::Function, Some(names)) if HAS_CURRENT => self.function(names),
                _ => self.statement(),
            };
            match statement {
                Ok(statement) => statements.push(statement),
                Err(mut fault) => {
                    if fault.help.is_none() && self.detached_parenthesis >= Some(start.start) {
                        fault = fault.with_help("only fscript2 allows blanks between a function's name and `(`");
                    }
                    self.errors.report(fault);
                    self.nesting = nesting;
                    self.skip_statement(start, open_brackets, functions.is_none());
                }
            }
        }
        statements
    }

    /// Goes past the rest of the broken statement that began at `start` inside so many `open_brackets`.
    fn skip_statement(&mut self, start: Span, open_brackets: usize, is_in_block: bool) {
        let mut braces = 0_usize;
        loop {
            let is_outside = self.open_brackets <= open_brackets && self.token.span != start;
            match self.token.kind {
                TokenKind::End => break,
                TokenKind::Semicolon if is_outside => break,
                TokenKind::OpenBrace => braces += 1,
                TokenKind::CloseBrace if braces == 0 && is_in_block => break,
                TokenKind::CloseBrace => braces = braces.saturating_sub(1),
                TokenKind::Name | TokenKind::Var | TokenKind::Function | TokenKind::Return
                    if is_outside && braces == 0 && self.gap().contains(&b'\n') =>
                {
                    break;
                }
                _ => {}
            }
            self.advance();
        }
        self.is_end_reported = self.token.kind == TokenKind::End;
        self.open_brackets = open_brackets;
    }

    fn statement(&mut self) -> Result<Expression> {
        if HAS_CURRENT && self.token.kind == TokenKind::Var {
            return self.declaration();
        }
        let expression = self.conditional()?;
        if self.token.kind == TokenKind::Assign { self.assignment(&expression) } else { Ok(expression) }
    }

    fn declaration(&mut self) -> Result<Expression> {
        let keyword = self.advance();
        let name = self.expect(TokenKind::Name, "a name after `var`")?;
        let value = if self.eat(TokenKind::Assign) { Some(Box::new(self.conditional()?)) } else { None };
        Ok(Kind::Declaration(name, value).at(keyword.to(self.previous)))
    }

    fn assignment(&mut self, target: &Expression) -> Result<Expression> {
        if !self.edition.is_current() {
            return Err(self.unexpected("an operator"));
        } else if !matches!(target.kind, Kind::Name) {
            return Err(Fault::syntax("only a name can be assigned to", target.span).with_help("compare with `==`"));
        }
        self.advance();
        let value = Box::new(self.conditional()?);
        Ok(Kind::Assignment(target.span, value).at(target.span.to(self.previous)))
    }

    fn conditional(&mut self) -> Result<Expression> {
        let condition = self.operation()?;
        if self.eat(TokenKind::Question) { self.choices(condition) } else { Ok(condition) }
    }

    fn choices(&mut self, condition: Expression) -> Result<Expression> {
        let chosen = self.choice()?;
        self.expect(TokenKind::Colon, "`:` and the value for a false condition")?;
        let otherwise = self.choice()?;
        let span = condition.span.to(self.previous);
        Ok(Kind::Conditional(Box::new([condition, chosen, otherwise])).at(span))
    }

    fn choice(&mut self) -> Result<Expression> {
        let choice = self.operation()?;
        if self.token.kind == TokenKind::Question {
            let fault = Fault::syntax("a `? :` inside another needs parentheses", self.token.span);
            return Err(fault.with_help("write `a ? b : (c ? d : e)`"));
        }
        Ok(choice)
    }

    /// Terms and the binary operators between them. A loop serves all levels, which keeps the native stack shallow.
    fn operation(&mut self) -> Result<Expression> {
        let mut chains = Vec::new();
        loop {
            let term = self.term()?;
            if let Some(whole) = self.link(&mut chains, term)? {
                return Ok(whole);
            }
        }
    }

    /// Adds an operand to the open `chains`, and takes the operator after it. Without one, gives the whole operation.
    fn link(&mut self, chains: &mut Vec<OpenChain>, mut operand: Expression) -> Result<Option<Expression>> {
        let next = self.infix();
        let level = next.map(Level::of);
        while let Some(mut chain) = chains.pop_if(|chain| Some(Level::of(chain.operator)) > level) {
            let span = chain.first.span.to(operand.span);
            chain.links.push((chain.operator, operand));
            operand = Kind::Chain(Box::new(chain.first), chain.links).at(span);
        }
        let Some(operator) = next else { return Ok(Some(operand)) };
        let span = self.advance();
        self.check_operator(operator, span)?;
        if operator == BinaryOperator::BitXor && !self.edition.is_current() {
            return Err(only_in_current("`^` between two values", "write `^(a, b)`", span));
        }
        match chains.last_mut().filter(|chain| Some(Level::of(chain.operator)) == level) {
            None => chains.push(OpenChain { first: operand, links: Vec::with_capacity(1), operator }),
            Some(_) if level == Some(Level::Comparison) => {
                let help = "add parentheses, or write `a < b && b < c` for a range";
                return Err(Fault::syntax("comparisons and shifts cannot be chained", span).with_help(help));
            }
            Some(chain) => chain.links.push((core::mem::replace(&mut chain.operator, operator), operand)),
        }
        Ok(None)
    }

    /// The next token, if it is an operator between two operands.
    fn infix(&self) -> Option<BinaryOperator> {
        let TokenKind::Binary(operator) = self.token.kind else { return None };
        // Classic has no infix `^`, so a `^(` that stands apart starts a statement.
        let is_callee = !self.edition.is_current()
            && self.text[self.token.span.start as usize..].starts_with(b"^(")
            && !self.gap().is_empty();
        (!is_callee).then_some(operator)
    }

    fn check_operator(&self, operator: BinaryOperator, span: Span) -> Result<()> {
        if matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight) && !self.edition.is_current() {
            return Err(only_in_current("`<<` and `>>`", "multiply or divide by a power of two", span));
        }
        Ok(())
    }

    fn term(&mut self) -> Result<Expression> {
        let kind = match self.token.kind {
            TokenKind::Name => return self.name(),
            TokenKind::Number => return Ok(self.number(self.token.span)),
            TokenKind::OpenParenthesis => return self.group(),
            TokenKind::Binary(_) | TokenKind::Unary(_) => return self.prefixed(),
            TokenKind::Return if HAS_CURRENT => return self.return_(),
            TokenKind::Text => Kind::Text,
            TokenKind::Remark => Kind::Remark,
            TokenKind::Bool(truth) => Kind::Scalar(Value::bool(truth)),
            TokenKind::Break => Kind::Break,
            TokenKind::Continue => Kind::Continue,
            _ => return Err(self.unexpected("a value")),
        };
        Ok(kind.at(self.advance()))
    }

    /// A number whose sign, or else whose first digit, is at `start`.
    fn number(&mut self, start: Span) -> Expression {
        let span = start.to(self.advance());
        Kind::Scalar(literal::number(self.edition, self.slice(span))).at(span)
    }

    fn name(&mut self) -> Result<Expression> {
        let name = self.advance();
        if self.token.kind == TokenKind::OpenParenthesis {
            if self.edition.is_current() {
                return self.call_or_block_form(name);
            } else if self.gap().is_empty() {
                return self.call(name);
            } else if !self.gap().contains(&b'\n') {
                self.detached_parenthesis = Some(self.token.span.start);
            }
        }
        Ok(Kind::Name.at(name))
    }

    /// What starts with an operator: a call such as `+(1, 2)`, a signed number, or a unary operation.
    fn prefixed(&mut self) -> Result<Expression> {
        let (kind, span) = (self.token.kind, self.advance());
        let is_sign = self.token.kind == TokenKind::Number && self.gap().is_empty();
        let operator = match kind {
            TokenKind::Binary(operator) if self.token.kind == TokenKind::OpenParenthesis => {
                return self.check_operator(operator, span).and_then(|()| self.call(span));
            }
            _ if self.token.kind == TokenKind::OpenParenthesis => return self.call(span),
            TokenKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract) if is_sign => {
                return Ok(self.number(span));
            }
            TokenKind::Binary(BinaryOperator::Subtract) => UnaryOperator::Negate,
            TokenKind::Unary(operator) => operator,
            _ => return Err(Fault::about(ErrorKind::Syntax, "expected a value before", self.slice(span)).at(span)),
        };
        self.nesting.enter(span)?;
        let operand = Box::new(self.term()?);
        self.nesting.leave();
        Ok(Kind::Unary(operator, operand).at(span.to(self.previous)))
    }

    fn open(&mut self) -> Result<Span> {
        let opening = self.expect(TokenKind::OpenParenthesis, "`(`")?;
        self.nesting.enter(opening).map(|()| opening)
    }

    fn close(&mut self, opening: Span, expected: &str) -> Result<Span> {
        if self.token.kind == TokenKind::End {
            return Err(never_closed("`(`", ")", opening));
        }
        self.nesting.leave();
        self.expect(TokenKind::CloseParenthesis, expected)
    }

    fn group(&mut self) -> Result<Expression> {
        let opening = self.open()?;
        let inner = Box::new(self.statement()?);
        Ok(Kind::Group(inner).at(opening.to(self.close(opening, "`)`")?)))
    }

    fn call(&mut self, callee: Span) -> Result<Expression> {
        let arguments = self.arguments()?;
        Ok(Kind::Call(Call { callee, arguments }).at(callee.to(self.previous)))
    }

    fn arguments(&mut self) -> Result<Vec<Expression>> {
        let (is_for, opening) = (self.slice(self.previous) == b"for", self.open()?);
        let mut arguments = Vec::new();
        while !matches!(self.token.kind, TokenKind::CloseParenthesis | TokenKind::End) {
            arguments.push(self.statement()?);
            if !self.eat(TokenKind::Comma) {
                break;
            } else if self.edition.is_current() && self.token.kind == TokenKind::CloseParenthesis {
                arguments.push(Kind::Missing.at(self.previous));
            }
        }
        if is_for && self.token.kind == TokenKind::Semicolon {
            return Err(only_in_current("`for` loops", "write `while(condition, ..)`", self.token.span));
        }
        self.close(opening, "`,` or `)`").map(|_| arguments)
    }
}
