//! Builds the syntax tree of a script by recursive descent.

use super::{
    ast::{
        Action, Arm, Block, Comparison, Expression, ExpressionKind, If, Literal, Logic, Name, Operand, Script,
        Statement,
    },
    lexer::{Lexer, Token, TokenKind},
};
use crate::syntax::{Allowance, Errors, Nesting};
use alloc::{borrow::Cow, boxed::Box, format, string::String, vec, vec::Vec};
use pentad_vm::{Fault, Limits, Result, Span};

pub fn parse<'a>(text: &'a [u8], limits: &Limits) -> Result<Script<'a>, Vec<Fault>> {
    let mut lexer = Lexer::new(text);
    let (token, previous) = (lexer.next_token(), Token { kind: TokenKind::End, span: Span::default() });
    let (errors, nesting) = (Errors::default(), Nesting::new(limits));
    let mut parser = Parser {
        lexer,
        token,
        previous,
        errors,
        nesting,
        allowance: Allowance::new(limits),
        limits: *limits,
        is_cut_short: false,
    };
    let mut statements = parser.statements();
    while parser.token.kind == TokenKind::CloseBrace && !parser.errors.should_stop() {
        let span = parser.advance().span;
        parser.errors.report(Fault::syntax("this `}` closes no block", span));
        statements = parser.statements();
    }
    parser.errors.finish(Script { statements, comments: parser.lexer.comments })
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token,
    previous: Token,
    errors: Errors,
    nesting: Nesting,
    allowance: Allowance,
    limits: Limits,
    /// Whether recovery ran into the end of the text, and so may have skipped closing braces.
    is_cut_short: bool,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Token {
        self.previous = core::mem::replace(&mut self.token, self.lexer.next_token());
        let is_free = matches!(self.token.kind, TokenKind::Comma | TokenKind::CloseParenthesis | TokenKind::CloseBrace);
        if let Err(fault) = self.allowance.spend(usize::from(!is_free), self.token.span) {
            self.errors.report(fault);
            self.token.kind = TokenKind::End;
        }
        self.previous
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = self.token.kind == kind;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, kind: TokenKind, what: &str) -> Result<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn text(&self, token: Token) -> &'a str {
        self.lexer.cursor.utf8(token.span).unwrap_or_default()
    }

    fn name(&mut self) -> Name<'a> {
        let token = self.advance();
        Name { text: self.text(token).into(), span: token.span }
    }

    fn statements(&mut self) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        while !matches!(self.token.kind, TokenKind::CloseBrace | TokenKind::End) && !self.errors.should_stop() {
            self.statement(&mut statements);
        }
        statements
    }

    /// Adds a statement, or reports why there is none and skips it.
    fn statement(&mut self, statements: &mut Vec<Statement<'a>>) {
        let (first, nesting) = (self.token, self.nesting);
        let result = match first.kind {
            TokenKind::If => self.conditional().map(Statement::If),
            TokenKind::Word => self.action().map(Statement::Action),
            TokenKind::Else => Err(Fault::syntax("this `else` belongs to no `if`", self.advance().span)
                .with_help("put braces around the statements that the `if` covers")),
            _ => Err(self.expected("`if` or an action")),
        };
        match result {
            Ok(statement) => statements.push(statement),
            Err(fault) => {
                self.recover(fault, nesting);
                // What went wrong may have been the head of an `if`, whose blocks are then no further errors.
                while self.token.kind == TokenKind::OpenBrace && !self.errors.should_stop() {
                    if let Err(fault) = self.block() {
                        self.errors.report(fault);
                    }
                    self.eat(TokenKind::Else);
                }
            }
        }
    }

    /// Reports an error, and skips to a brace, a keyword or a line that starts with an action.
    #[cold]
    fn recover(&mut self, fault: Fault, nesting: Nesting) {
        use TokenKind::{CloseBrace, Else, End, If, OpenBrace, Word};
        self.errors.report(fault);
        self.nesting = nesting;
        while !matches!(self.token.kind, OpenBrace | CloseBrace | If | Else | End) && !self.errors.should_stop() {
            let mut ahead = self.lexer.cursor;
            let gap = &ahead.text[self.previous.span.end as usize..self.token.span.start as usize];
            ahead.skip_white_space();
            if self.token.kind == Word && gap.contains(&b'\n') && ahead.peek() == Some(b'(') {
                break;
            }
            self.advance();
        }
        self.is_cut_short = self.token.kind == End;
    }

    fn conditional(&mut self) -> Result<If<'a>> {
        let (start, mut arms) = (self.advance().span, Vec::new());
        let otherwise = loop {
            self.arm(&mut arms)?;
            if self.errors.should_stop() || !self.eat(TokenKind::Else) {
                break None;
            } else if !self.eat(TokenKind::If) {
                break Some(self.block()?);
            }
        };
        Ok(If::new(arms, otherwise, start.to(self.previous.span)))
    }

    fn arm(&mut self, arms: &mut Vec<Arm<'a>>) -> Result<()> {
        let nesting = self.nesting;
        match self.head() {
            Ok(condition) => arms.push(Arm { condition, body: self.block()? }),
            Err(fault) => {
                self.recover(fault, nesting);
                if matches!(self.token.kind, TokenKind::OpenBrace | TokenKind::Word) {
                    self.block()?;
                }
            }
        }
        Ok(())
    }

    fn head(&mut self) -> Result<Expression<'a>> {
        self.expect(TokenKind::OpenParenthesis, "`(` after `if`")?;
        self.group()
    }

    fn block(&mut self) -> Result<Block<'a>> {
        self.nesting.enter(self.token.span)?;
        let (has_braces, mut statements) = (self.eat(TokenKind::OpenBrace), Vec::new());
        let opening = self.previous.span;
        if has_braces {
            statements = self.statements();
            if !self.eat(TokenKind::CloseBrace) && !core::mem::replace(&mut self.is_cut_short, true) {
                self.errors.report(Fault::syntax("this `{` is never closed", opening).with_subject("`}`"));
            }
        } else {
            self.statement(&mut statements);
        }
        self.nesting.leave();
        Ok(Block { statements, span: Span { start: opening.end, end: self.previous.span.end } })
    }

    fn action(&mut self) -> Result<Action<'a>> {
        let (name, mut arguments) = (self.name(), Vec::new());
        self.expect(TokenKind::OpenParenthesis, "`(` after the name of an action")?;
        while !self.eat(TokenKind::CloseParenthesis) {
            if !arguments.is_empty() {
                self.expect(TokenKind::Comma, "`,` or `)`")?;
            }
            arguments.push(self.operand()?);
        }
        let span = name.span.to(self.previous.span);
        Action::new(name, arguments, span)
    }

    /// A condition and the `)` after it.
    fn group(&mut self) -> Result<Expression<'a>> {
        let condition = self.chain(Logic::Or)?;
        self.expect(TokenKind::CloseParenthesis, "`&&`, `||` or `)`")?;
        Ok(condition)
    }

    fn chain(&mut self, logic: Logic) -> Result<Expression<'a>> {
        let (start, mut operands) = (self.token.span, vec![]);
        loop {
            let (operand, joint) = match logic {
                Logic::Or => (self.chain(Logic::And)?, TokenKind::Or),
                Logic::And => (self.factor()?, TokenKind::And),
            };
            if operands.is_empty() && self.token.kind != joint {
                return Ok(operand);
            }
            operands.push(operand);
            if !self.eat(joint) {
                return Ok(Expression {
                    kind: ExpressionKind::Chain(logic, operands),
                    span: start.to(self.previous.span),
                });
            }
        }
    }

    fn factor(&mut self) -> Result<Expression<'a>> {
        if !matches!(self.token.kind, TokenKind::Not | TokenKind::OpenParenthesis) {
            return self.comparison();
        }
        // `!(` is one level, so that the parentheses which formatting adds after a `!` cannot break a script.
        let start = self.token.span;
        self.nesting.enter(start)?;
        let is_negated = self.eat(TokenKind::Not);
        let inner = if self.eat(TokenKind::OpenParenthesis) { self.group() } else { self.factor() }?;
        self.nesting.leave();
        let span = start.to(self.previous.span);
        Ok(if is_negated { Expression { kind: ExpressionKind::Not(Box::new(inner)), span } } else { inner })
    }

    fn comparison(&mut self) -> Result<Expression<'a>> {
        let left = self.operand()?;
        match (self.token.kind, self.previous.kind) {
            (TokenKind::Comparison | TokenKind::Word, _) => {}
            (_, TokenKind::True | TokenKind::False) => return Ok(left),
            _ => return Err(self.expected("an operator such as `==` or `>`")),
        }
        let (operator, right) = (self.name(), self.operand()?);
        let span = left.span.to(right.span);
        Ok(Expression {
            kind: ExpressionKind::Comparison(Box::new(Comparison { operator, operands: [left, right] })),
            span,
        })
    }

    fn operand(&mut self) -> Result<Expression<'a>> {
        let (text, span) = (self.text(self.token), self.token.span);
        let operand = match self.token.kind {
            TokenKind::Variable => Operand::Variable(text[1..].into()),
            TokenKind::Text => Operand::Text(with_plain_line_ends(&text[1..text.len() - 1])),
            TokenKind::Number => Operand::Literal(Literal::number(text, span, &self.limits)?),
            kind @ (TokenKind::True | TokenKind::False) => Operand::Literal(Literal::Bool(kind == TokenKind::True)),
            _ => return Err(self.expected("a variable, a string, a number, `true` or `false`")),
        };
        self.advance();
        Ok(Expression { kind: ExpressionKind::Operand(operand), span })
    }

    /// The error for a token that is not `what`.
    #[cold]
    fn expected(&mut self, what: &str) -> Fault {
        if let Some(fault) = self.lexer.fault.take() {
            return fault;
        }
        let (found, span) = match self.token.kind {
            TokenKind::End => {
                ("the end of the script".into(), Span { start: self.previous.span.end, ..self.previous.span })
            }
            TokenKind::Text => ("a string".into(), self.token.span),
            _ => (format!("`{}`", self.text(self.token)), self.token.span),
        };
        let mut fault = Fault::syntax(format!("expected {what}, found {found}"), span).with_subject(what);
        fault.help = self.advice(what);
        fault
    }

    /// The fix for what people who know other languages tend to write.
    fn advice(&self, what: &str) -> Option<String> {
        use TokenKind::{And, CloseParenthesis, Comma, Comparison, Number, Or, Variable, Word};
        let (before, found) = (self.text(self.previous), self.text(self.token));
        let is_touching = self.previous.span.end == self.token.span.start;
        let (wants_operand, wants_operator) = (what.starts_with("a variable"), what.starts_with("an operator"));
        Some(match (self.previous.kind, self.token.kind, found) {
            (_, Word, "and") => "write `&&`".into(),
            (_, Word, "or") => "write `||`".into(),
            (_, Word, "not") => "write `!`".into(),
            (_, Word, "True" | "TRUE" | "False" | "FALSE") => format!("write `{}`", found.to_ascii_lowercase()),
            (Number, Word, _) if is_touching => "write the number in full, without an exponent or a unit".into(),
            (_, Word, _) if wants_operand => format!("write `${found}` for a variable, or `\"{found}\"` for a string"),
            (Comma, CloseParenthesis, _) => "remove the last comma".into(),
            (Variable, CloseParenthesis | And | Or, _) if wants_operator => format!("write `{before} == true`"),
            (_, Comparison, _) if what.starts_with("`&&`") => {
                "join comparisons with `&&`, as in `1 < $x && $x < 9`".into()
            }
            _ => return None,
        })
    }
}

/// A string that spans lines means the same however the file was saved.
fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let Some((lines, last)) = text.rsplit_once('\n').filter(|_| text.contains("\r\n")) else { return text.into() };
    lines.split('\n').flat_map(|line| [line.trim_end_matches('\r'), "\n"]).chain([last]).collect()
}
