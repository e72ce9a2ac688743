//! Parses Python's expressions by precedence climbing.

use crate::{
    ir::Constant,
    lang::pyi::{
        ast::{Expression, Kind, Operator, Suffix},
        lexer::{self, Token, TokenKind},
    },
    python::{self, Depth},
    syntax::{Allowance, Cursor, Nesting},
};
use alloc::{boxed::Box, string::String, vec, vec::Vec};
use pentad_vm::{BinaryOperator, Fault, Limits, Result, Span, UnaryOperator};

// The levels of precedence that need a name, from the loosest.
const OR: u8 = 1;
const AND: u8 = 2;
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 11;
const POWER: u8 = 12;

const fn precedence(operator: BinaryOperator) -> u8 {
    use BinaryOperator::*;
    match operator {
        Or => OR,
        And => AND,
        BitOr => 5,
        BitXor => 6,
        BitAnd => 7,
        ShiftLeft | ShiftRight => 8,
        Add | Subtract => 9,
        Multiply | Divide | FloorDivide | Remainder => 10,
        Power => POWER,
        _ => COMPARISON,
    }
}

/// Parses all that is left of `cursor`.
pub fn parse<'a>(
    cursor: Cursor<'a>,
    nesting: Nesting,
    allowance: &Allowance,
    limits: &Limits,
) -> Result<Expression<'a>> {
    let mut parser = Parser::new(cursor, nesting, Depth::new(limits), allowance, limits)?;
    let expression = parser.expressions()?;
    if parser.token.kind != TokenKind::End {
        return Err(parser.expected("an operator"));
    }
    Ok(expression)
}

/// The cursor stands just after `token`, so that an f-string can take over where a field's expression ends.
pub struct Parser<'a, 'l> {
    pub cursor: Cursor<'a>,
    pub token: Token,
    previous: Token,
    nesting: Nesting,
    depth: Depth,
    allowance: &'l Allowance,
    limits: &'l Limits,
}

impl<'a, 'l> Parser<'a, 'l> {
    fn new(
        mut cursor: Cursor<'a>,
        nesting: Nesting,
        depth: Depth,
        allowance: &'l Allowance,
        limits: &'l Limits,
    ) -> Result<Self> {
        let previous = Token { kind: TokenKind::End, span: cursor.span_from(cursor.position) };
        Ok(Self { token: lexer::next_token(&mut cursor)?, cursor, previous, nesting, depth, allowance, limits })
    }

    /// Parses the expression of the f-string field whose `{` is at `brace`, and gives the parser that stopped after it.
    pub fn field_value(&mut self, cursor: Cursor<'a>, brace: Span) -> Result<(Expression<'a>, Self)> {
        let mut parser = Self::new(cursor, self.nesting, self.depth, self.allowance, self.limits)?;
        parser.nesting.enter(brace)?;
        self.allowance.spend(2, brace)?;
        let value = parser.expressions()?;
        self.depth = parser.depth;
        Ok((value, parser))
    }

    pub fn advance(&mut self) -> Result<()> {
        self.previous = core::mem::replace(&mut self.token, lexer::next_token(&mut self.cursor)?);
        let weight = match self.previous.kind {
            TokenKind::Comma | TokenKind::CloseParenthesis => 0,
            // In a chain of comparisons each operand is stored and read again.
            TokenKind::Operator(operator) if precedence(operator) == COMPARISON => 2,
            _ => 1,
        };
        self.allowance.spend(weight, self.previous.span)
    }

    fn eat(&mut self, kind: TokenKind) -> Result<bool> {
        if self.token.kind == kind { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expect(&mut self, kind: TokenKind, what: &str) -> Result<()> {
        if self.eat(kind)? { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Takes a token that opens a level of nesting.
    fn open(&mut self) -> Result<()> {
        self.nesting.enter(self.token.span)?;
        self.advance()
    }

    fn close(&mut self, kind: TokenKind, what: &str) -> Result<()> {
        self.nesting.leave();
        self.expect(kind, what)
    }

    fn span_from(&self, start: Span) -> Span {
        start.to(self.previous.span)
    }

    pub fn text(&self) -> &'a [u8] {
        &self.cursor.text[self.token.span.range()]
    }

    /// An expression, or a tuple without its parentheses.
    fn expressions(&mut self) -> Result<Expression<'a>> {
        let (outer, first) = (self.depth.enter(), self.expression()?);
        let expression = if self.token.kind == TokenKind::Comma { self.tuple(first) } else { Ok(first) };
        self.depth.leave(outer);
        expression
    }

    fn tuple(&mut self, first: Expression<'a>) -> Result<Expression<'a>> {
        self.depth.wrap(self.token.span)?;
        let (start, mut items) = (first.span, vec![first]);
        self.advance()?;
        self.items(&mut items)?;
        Ok(Kind::Tuple(items).at(self.span_from(start)))
    }

    fn is_at_list_end(&self) -> bool {
        use TokenKind::{Colon, End, Equals, Exclamation};
        self.token.kind.is_closing() || matches!(self.token.kind, End | Colon | Equals | Exclamation)
    }

    /// Expressions with commas between them, and perhaps one after.
    fn items(&mut self, items: &mut Vec<Expression<'a>>) -> Result<()> {
        while !self.is_at_list_end() {
            items.push(self.expression()?);
            if !self.eat(TokenKind::Comma)? {
                break;
            }
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<Expression<'a>> {
        let (outer, first) = (self.depth.enter(), self.binary(OR)?);
        let expression = if self.token.kind == TokenKind::If { self.conditional(first) } else { Ok(first) };
        self.depth.leave(outer);
        expression
    }

    fn conditional(&mut self, mut last: Expression<'a>) -> Result<Expression<'a>> {
        self.depth.wrap(self.token.span)?;
        let (start, mut arms) = (last.span, Vec::new());
        while self.eat(TokenKind::If)? {
            arms.push((self.binary(OR)?, last));
            self.expect(TokenKind::Else, "`else`")?;
            last = self.binary(OR)?;
        }
        Ok(Kind::Conditional(arms, Box::new(last)).at(self.span_from(start)))
    }

    /// The precedence of the operator that comes next, or 0.
    fn level(&self) -> u8 {
        match self.token.kind {
            TokenKind::Operator(operator) => precedence(operator),
            TokenKind::Not => COMPARISON,
            _ => 0,
        }
    }

    /// Takes the operator that comes next.
    fn operator(&mut self) -> Result<Operator> {
        self.advance()?;
        let TokenKind::Operator(binary) = self.previous.kind else {
            self.expect(TokenKind::Operator(BinaryOperator::In), "`in` after `not`")?;
            return Ok(Operator { binary: BinaryOperator::In, is_negated: true });
        };
        Ok(Operator { binary, is_negated: binary == BinaryOperator::Is && self.eat(TokenKind::Not)? })
    }

    /// An expression with no operator looser than `loosest`.
    fn binary(&mut self, loosest: u8) -> Result<Expression<'a>> {
        let outer = self.depth.enter();
        let mut left = match self.token.kind {
            TokenKind::Not if loosest <= NOT => self.unary(UnaryOperator::Not, NOT),
            TokenKind::Operator(BinaryOperator::Subtract) => self.unary(UnaryOperator::Negate, SIGN),
            TokenKind::Operator(BinaryOperator::Add) => self.unary(UnaryOperator::Plus, SIGN),
            TokenKind::Tilde => self.unary(UnaryOperator::Invert, SIGN),
            _ => self.postfix(),
        }?;
        while self.level() >= loosest {
            self.depth.wrap(self.token.span)?;
            left = match self.level() {
                level @ (OR | AND) => self.logical(left, level),
                POWER => self.power(left),
                level => self.chain(left, level),
            }?;
        }
        self.depth.leave(outer);
        Ok(left)
    }

    fn unary(&mut self, operator: UnaryOperator, level: u8) -> Result<Expression<'a>> {
        let start = self.token.span;
        self.open()?;
        let operand = Box::new(self.binary(level)?);
        self.nesting.leave();
        Ok(Kind::Unary(operator, operand).at(self.span_from(start)))
    }

    fn logical(&mut self, first: Expression<'a>, level: u8) -> Result<Expression<'a>> {
        let (start, operator, mut operands) = (first.span, self.token.kind, vec![first]);
        while self.eat(operator)? {
            operands.push(self.binary(level + 1)?);
        }
        let kind = if level == OR { Kind::Or } else { Kind::And };
        Ok(kind(operands).at(self.span_from(start)))
    }

    fn chain(&mut self, first: Expression<'a>, level: u8) -> Result<Expression<'a>> {
        let (start, mut rest) = (first.span, Vec::with_capacity(1));
        while self.level() == level {
            rest.push((self.operator()?, self.binary(level + 1)?));
        }
        let kind = if level == COMPARISON { Kind::Comparison } else { Kind::Binary };
        Ok(kind(Box::new(first), rest).at(self.span_from(start)))
    }

    /// `**` groups to the right, so each one nests.
    fn power(&mut self, base: Expression<'a>) -> Result<Expression<'a>> {
        self.nesting.enter(self.token.span)?;
        let rest = vec![(self.operator()?, self.binary(SIGN)?)];
        self.nesting.leave();
        let span = self.span_from(base.span);
        Ok(Kind::Binary(Box::new(base), rest).at(span))
    }

    fn postfix(&mut self) -> Result<Expression<'a>> {
        let start = self.token.span;
        let kind = match self.token.kind {
            TokenKind::OpenParenthesis => self.group(),
            TokenKind::OpenBracket => self.enclosed(TokenKind::CloseBracket, "`,` or `]`").map(Kind::List),
            TokenKind::OpenBrace => self.dict(),
            TokenKind::String => self.strings(),
            _ => self.atom(),
        }?;
        self.suffixes(kind.at(self.span_from(start)))
    }

    fn suffixes(&mut self, value: Expression<'a>) -> Result<Expression<'a>> {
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
        let name = self.text();
        self.expect(TokenKind::Name, "a name after `.`")?;
        if self.token.kind != TokenKind::OpenParenthesis {
            return Ok(Suffix::Attribute(name));
        }
        Ok(Suffix::Method(name, self.arguments()?))
    }

    fn arguments(&mut self) -> Result<Vec<Expression<'a>>> {
        self.enclosed(TokenKind::CloseParenthesis, "`,` or `)`")
    }

    fn enclosed(&mut self, closing: TokenKind, what: &str) -> Result<Vec<Expression<'a>>> {
        let mut items = Vec::new();
        self.open()?;
        self.items(&mut items)?;
        self.close(closing, what)?;
        Ok(items)
    }

    fn subscript(&mut self) -> Result<Suffix<'a>> {
        self.open()?;
        let start = if self.token.kind == TokenKind::Colon { None } else { Some(self.expressions()?) };
        let suffix = match start {
            Some(index) if self.token.kind != TokenKind::Colon => Suffix::Index(Box::new(index)),
            start => self.slice(start)?,
        };
        self.close(TokenKind::CloseBracket, "`]`")?;
        Ok(suffix)
    }

    fn slice(&mut self, start: Option<Expression<'a>>) -> Result<Suffix<'a>> {
        let mut bounds = Box::new([start, None, None]);
        for bound in &mut bounds[1..] {
            if self.eat(TokenKind::Colon)? && !self.is_at_list_end() {
                *bound = Some(self.expression()?);
            }
        }
        Ok(Suffix::Slice(bounds))
    }

    fn group(&mut self) -> Result<Kind<'a>> {
        self.open()?;
        let kind = match self.token.kind {
            TokenKind::CloseParenthesis => Kind::Tuple(Vec::new()),
            _ => Kind::Group(Box::new(self.expressions()?)),
        };
        self.close(TokenKind::CloseParenthesis, "`)`")?;
        Ok(kind)
    }

    fn dict(&mut self) -> Result<Kind<'a>> {
        let mut items = Vec::new();
        self.open()?;
        while self.token.kind != TokenKind::CloseBrace {
            items.push(self.expression()?);
            self.expect(TokenKind::Colon, "`:` after the key")?;
            items.push(self.expression()?);
            if !self.eat(TokenKind::Comma)? {
                break;
            }
        }
        self.close(TokenKind::CloseBrace, "`,` or `}`")?;
        Ok(Kind::Dict(items))
    }

    fn atom(&mut self) -> Result<Kind<'a>> {
        let kind = match self.token.kind {
            TokenKind::Integer | TokenKind::Float => Kind::Literal(self.number()?),
            TokenKind::Name => match python::named_constant(self.text()) {
                Some(value) => Kind::Literal(Constant::Scalar(value)),
                None => Kind::Name(self.text()),
            },
            _ => return Err(self.expected("a value")),
        };
        self.advance()?;
        Ok(kind)
    }

    fn number(&self) -> Result<Constant> {
        let span = self.token.span;
        let literal = self.cursor.utf8(span)?.replace('_', "");
        match lexer::radix(self.text()) {
            _ if self.token.kind == TokenKind::Float => python::float(&literal, span),
            10 => python::integer(&literal, 10, span, self.limits),
            radix => python::integer(&literal[2..], radix, span, self.limits),
        }
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Fault {
        use TokenKind::{Equals, Exclamation, Operator};
        let mut fault = python::expected(what, self.cursor.text, self.token.span);
        let help = match (self.previous.kind, self.token.kind) {
            (Operator(BinaryOperator::BitAnd), Operator(BinaryOperator::BitAnd)) => Some("write `(a)and(b)`"),
            (Operator(BinaryOperator::BitOr), Operator(BinaryOperator::BitOr)) => Some("write `(a)or(b)`"),
            (_, Exclamation) => Some("write `not(a)`"),
            (_, Equals) => Some("write `==` to compare; arguments cannot be given by name"),
            _ if self.text() == b"for" => Some("pyi has no comprehensions; use a `for` block"),
            _ => None,
        };
        fault.help = help.map(String::from);
        fault
    }
}
