//! Parses sel by precedence climbing.

use super::{
    ast::{Expression, Kind, Suffix},
    lexer::{self, Token, TokenKind},
};
use crate::{
    ir::Constant,
    python::{self, Depth},
    syntax::{Allowance, Cursor, Errors, Nesting},
};
use alloc::{boxed::Box, string::String, vec, vec::Vec};
use pentad_vm::{BinaryOperator, Fault, Limits, Result, Span, UnaryOperator};

// Precedence, from the loosest.
const OR: u8 = 1;
const AND: u8 = 2;
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SUM: u8 = 5;
const TERM: u8 = 6;
const SIGN: u8 = 7;
const POWER: u8 = 8;

const fn precedence(operator: BinaryOperator) -> u8 {
    match operator {
        BinaryOperator::Or => OR,
        BinaryOperator::And => AND,
        BinaryOperator::Add | BinaryOperator::Subtract => SUM,
        BinaryOperator::Power => POWER,
        _ if operator.is_comparison() => COMPARISON,
        _ => TERM,
    }
}

/// Parses the whole text. As in PySEL, characters that start no token are reported in place of any other error.
pub fn parse<'a>(text: &'a [u8], limits: &Limits) -> Result<Expression<'a>, Vec<Fault>> {
    let parse_from = |position| {
        let (start, cursor) = (Token { kind: TokenKind::End, span: Span::default() }, Cursor { text, position });
        let (nesting, depth, allowance) = (Nesting::new(limits), Depth::new(limits), Allowance::new(limits));
        Parser { cursor, token: start, previous: start, pending: None, nesting, depth, allowance, limits }.script()
    };
    let first = match parse_from(0) {
        Ok(expression) => return Ok(expression),
        Err(first) => first,
    };
    lexer::errors(text)?;
    let (mut place, mut errors, mut cursor) = (first.span, Errors::default(), Cursor::new(text));
    errors.report(first);
    while !errors.should_stop()
        && skip_condition(&mut cursor, place.unwrap_or_default()).is_some()
        && let Err(fault) = parse_from(cursor.position)
    {
        place = fault.span;
        errors.report(fault);
    }
    Err(errors.finish(()).err().unwrap_or_default())
}

/// Goes to just behind the first `&&` or `||` from an error on that is in no bracket or `?:`, where it is safe to go on.
fn skip_condition(cursor: &mut Cursor<'_>, error: Span) -> Option<()> {
    let mut open = 0_usize;
    loop {
        let span = lexer::next_token(cursor).ok()?.span;
        match &cursor.text[span.range()] {
            b"(" | b"[" => open += 1,
            b")" | b"]" => open = open.saturating_sub(1),
            b"&&" | b"||" if open == 0 && span.start > error.start => return Some(()),
            b"?" if open == 0 => return None,
            b"" => return None,
            _ => {}
        }
    }
}

struct Parser<'a, 'l> {
    cursor: Cursor<'a>,
    token: Token,
    previous: Token,
    /// The subject of the error if no value comes next.
    pending: Option<&'static str>,
    nesting: Nesting,
    depth: Depth,
    allowance: Allowance,
    limits: &'l Limits,
}

impl<'a> Parser<'a, '_> {
    fn advance(&mut self) -> Result<()> {
        self.previous = self.token;
        self.token = lexer::next_token(&mut self.cursor)?;
        let is_free = matches!(self.token.kind, TokenKind::Comma | TokenKind::CloseParenthesis);
        self.allowance.spend(usize::from(!is_free), self.token.span)
    }

    /// Takes a token that a value may follow.
    fn advance_to(&mut self, pending: &'static str) -> Result<()> {
        self.pending = Some(pending);
        self.advance()
    }

    /// Takes a token that opens a level of nesting.
    fn open(&mut self, pending: &'static str) -> Result<()> {
        self.nesting.enter(self.token.span)?;
        self.advance_to(pending)
    }

    /// Takes the token that closes a level of nesting.
    fn close(&mut self, kind: TokenKind, spelling: &'static str) -> Result<()> {
        if self.token.kind != kind {
            return Err(self.expected(&["`", spelling, "`"].concat(), Some(spelling)));
        }
        self.nesting.leave();
        self.advance_to("expr")
    }

    fn span_from(&self, start: Span) -> Span {
        start.to(self.previous.span)
    }

    fn text(&self, token: Token) -> &'a [u8] {
        &self.cursor.text[token.span.range()]
    }

    fn script(&mut self) -> Result<Expression<'a>> {
        self.advance()?;
        self.pending = (self.token.kind == TokenKind::End).then_some("expr");
        let expression = self.expression()?;
        if self.token.kind != TokenKind::End {
            return Err(self.expected("an operator", None));
        }
        Ok(expression)
    }

    fn expression(&mut self) -> Result<Expression<'a>> {
        let (outer, first) = (self.depth.enter(), self.binary(OR)?);
        let expression = if self.token.kind == TokenKind::Question { self.conditional(first) } else { Ok(first) };
        self.depth.leave(outer);
        expression
    }

    fn conditional(&mut self, mut last: Expression<'a>) -> Result<Expression<'a>> {
        self.depth.wrap(self.token.span)?;
        let (start, mut arms) = (last.span, Vec::new());
        while self.token.kind == TokenKind::Question {
            self.open("expr")?;
            arms.push((last, self.expression()?));
            self.close(TokenKind::Colon, ":")?;
            last = self.binary(OR)?;
        }
        Ok(Kind::Conditional(arms, Box::new(last)).at(self.span_from(start)))
    }

    fn operator(&self) -> Option<(BinaryOperator, u8)> {
        let TokenKind::Operator(operator) = self.token.kind else { return None };
        Some((operator, precedence(operator)))
    }

    /// An expression with no operator looser than `loosest`.
    fn binary(&mut self, loosest: u8) -> Result<Expression<'a>> {
        let outer = self.depth.enter();
        let mut left = match self.token.kind {
            TokenKind::Not if loosest <= NOT => self.unary(UnaryOperator::Not, NOT),
            TokenKind::Operator(BinaryOperator::Subtract) => self.unary(UnaryOperator::Negate, SIGN),
            TokenKind::Operator(BinaryOperator::Add) => self.unary(UnaryOperator::Plus, SIGN),
            _ => self.postfix(),
        }?;
        while let Some((_, level)) = self.operator()
            && level >= loosest
        {
            self.depth.wrap(self.token.span)?;
            left = match level {
                OR | AND => self.logical(left, level),
                POWER => self.power(left),
                _ => self.chain(left, level),
            }?;
        }
        self.depth.leave(outer);
        Ok(left)
    }

    fn unary(&mut self, operator: UnaryOperator, level: u8) -> Result<Expression<'a>> {
        let start = self.token.span;
        self.open("expr")?;
        let operand = Box::new(self.binary(level)?);
        self.nesting.leave();
        Ok(Kind::Unary(operator, operand).at(self.span_from(start)))
    }

    fn logical(&mut self, first: Expression<'a>, level: u8) -> Result<Expression<'a>> {
        let (start, operator, mut operands) = (first.span, self.token.kind, Vec::with_capacity(4));
        operands.push(first);
        while self.token.kind == operator {
            self.advance_to("expr")?;
            operands.push(self.binary(level + 1)?);
        }
        let kind = if level == OR { Kind::Or } else { Kind::And };
        Ok(kind(operands).at(self.span_from(start)))
    }

    fn chain(&mut self, first: Expression<'a>, level: u8) -> Result<Expression<'a>> {
        let (start, mut rest) = (first.span, Vec::new());
        while let Some((operator, next_level)) = self.operator()
            && next_level == level
        {
            self.advance_to("expr")?;
            rest.push((operator, self.binary(level + 1)?));
        }
        Ok(Kind::Binary(Box::new(first), rest).at(self.span_from(start)))
    }

    /// `**` groups to the right, so each one nests.
    fn power(&mut self, base: Expression<'a>) -> Result<Expression<'a>> {
        self.open("expr")?;
        let exponent = self.binary(SIGN)?;
        self.nesting.leave();
        let span = self.span_from(base.span);
        Ok(Kind::Binary(Box::new(base), vec![(BinaryOperator::Power, exponent)]).at(span))
    }

    fn postfix(&mut self) -> Result<Expression<'a>> {
        let value = if self.token.kind == TokenKind::OpenParenthesis { self.group() } else { self.atom() }?;
        if !matches!(self.token.kind, TokenKind::Dot | TokenKind::OpenParenthesis | TokenKind::OpenBracket) {
            return Ok(value);
        }
        self.depth.wrap(self.token.span)?;
        let mut suffixes = Vec::new();
        loop {
            let suffix = match self.token.kind {
                TokenKind::Dot => self.attribute(),
                TokenKind::OpenParenthesis => self.arguments().map(Suffix::Call),
                TokenKind::OpenBracket => self.subscript(),
                _ => break,
            }?;
            suffixes.push((suffix, self.span_from(value.span)));
        }
        let span = self.span_from(value.span);
        Ok(Kind::Postfix(Box::new(value), suffixes).at(span))
    }

    fn attribute(&mut self) -> Result<Suffix<'a>> {
        self.advance()?;
        if self.token.kind != TokenKind::Name {
            return Err(self.expected("a name after `.`", Some("identifier")));
        }
        let name = self.text(self.token);
        self.advance()?;
        if self.token.kind != TokenKind::OpenParenthesis {
            return Ok(Suffix::Attribute(name));
        }
        Ok(Suffix::Method(name, self.arguments()?))
    }

    fn arguments(&mut self) -> Result<Vec<Expression<'a>>> {
        let mut arguments = Vec::new();
        self.open(")")?;
        let mut has_more = self.token.kind != TokenKind::CloseParenthesis;
        while has_more {
            arguments.push(self.expression()?);
            has_more = self.token.kind == TokenKind::Comma;
            if has_more {
                self.advance_to("expr")?;
            }
        }
        self.close(TokenKind::CloseParenthesis, ")")?;
        Ok(arguments)
    }

    fn subscript(&mut self) -> Result<Suffix<'a>> {
        self.open("]")?;
        if matches!(self.token.kind, TokenKind::End | TokenKind::CloseBracket) {
            self.pending = Some("expr | :");
        }
        let start = if self.token.kind == TokenKind::Colon { None } else { Some(self.expression()?) };
        let suffix = match start {
            Some(index) if self.token.kind != TokenKind::Colon => Suffix::Index(Box::new(index)),
            start => self.slice(start)?,
        };
        self.close(TokenKind::CloseBracket, "]")?;
        Ok(suffix)
    }

    fn slice(&mut self, start: Option<Expression<'a>>) -> Result<Suffix<'a>> {
        let mut bounds = Box::new([start, None, None]);
        for bound in &mut bounds[1..] {
            if self.token.kind == TokenKind::Colon {
                self.advance_to("expr | :")?;
                if !matches!(self.token.kind, TokenKind::Colon | TokenKind::CloseBracket) {
                    *bound = Some(self.expression()?);
                }
            }
        }
        Ok(Suffix::Slice(bounds))
    }

    fn group(&mut self) -> Result<Expression<'a>> {
        let start = self.token.span;
        self.open(")")?;
        let inner = Box::new(self.expression()?);
        self.close(TokenKind::CloseParenthesis, ")")?;
        Ok(Kind::Group(inner).at(self.span_from(start)))
    }

    fn atom(&mut self) -> Result<Expression<'a>> {
        let span = self.token.span;
        let kind = match self.token.kind {
            TokenKind::Integer => Kind::Literal(python::integer(self.cursor.utf8(span)?, 10, span, self.limits)?),
            TokenKind::Float => Kind::Literal(python::float(self.cursor.utf8(span)?, span)?),
            TokenKind::String => Kind::Literal(Constant::Text(self.string(span)?)),
            TokenKind::Name => {
                let name = self.text(self.token);
                python::named_constant(name).map_or(Kind::Name(name), |value| Kind::Literal(Constant::Scalar(value)))
            }
            _ => return Err(self.expected("a value", self.pending)),
        };
        self.advance()?;
        Ok(kind.at(span))
    }

    fn string(&self, span: Span) -> Result<Vec<u8>> {
        let inside = Span { start: span.start + 1, end: span.end - 1 };
        let text = self.cursor.utf8(inside)?;
        if !text.contains('\r') {
            return python::unescape(text, false, inside);
        }
        // Offsets in the plain text are not those of the source, so an error points at the whole string.
        let plain = lexer::with_plain_line_ends(text.as_bytes());
        python::unescape(&String::from_utf8_lossy(&plain), false, inside).map_err(|fault| fault.at(span))
    }

    #[cold]
    fn expected(&self, what: &str, pending: Option<&str>) -> Fault {
        let mut fault = python::expected(what, self.cursor.text, self.token.span);
        fault.subject = pending.map(String::from);
        fault.help = self.advice().map(String::from);
        fault
    }

    /// The fix for what is most likely a habit from Python.
    fn advice(&self) -> Option<&'static str> {
        let touches = self.previous.span.end == self.token.span.start;
        Some(match (self.previous.kind, self.token.kind, self.text(self.token)) {
            (.., b"and") => "write `&&` for `and`",
            (.., b"or") => "write `||` for `or`",
            (.., b"if") => "write `condition ? value : other`",
            (TokenKind::Name, ..) if self.text(self.previous) == b"not" => "write `!` for `not`",
            (TokenKind::Operator(_), TokenKind::Not, _) => "put the `!` and what it negates in parentheses",
            (TokenKind::Integer | TokenKind::Float, TokenKind::Name, _) if touches => {
                "a number is digits with at most one dot; to call a method of one, put it in parentheses"
            }
            (_, TokenKind::Dot, _) => "write a zero before the dot of a fraction, as in `0.5`",
            (_, TokenKind::OpenBracket, _) => "a list cannot be written out in sel; pass it in as a variable",
            _ => return None,
        })
    }
}
