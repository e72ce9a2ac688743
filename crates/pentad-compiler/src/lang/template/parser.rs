//! Builds the syntax tree of a template: drops each line that holds a conditional directive, and nests the blocks.

use super::{
    ast::{Arm, Condition, If, Piece, Template},
    lexer::{Lexer, Token, TokenKind},
};
use crate::syntax::{Allowance, Errors, Nesting};
use alloc::{format, vec::Vec};
use core::mem::take;
use memchr::{memchr, memrchr};
use pentad_vm::{Fault, Limits, Result, Span};

pub fn parse(text: &[u8], limits: &Limits) -> Result<Template, Vec<Fault>> {
    let (mut lexer, template, nesting) = (Lexer::new(text), Template::default(), Nesting::new(limits));
    let mut parser = Parser { text, template, open: Vec::new(), line: Line::Kept, nesting, errors: Errors::default() };
    let allowance = Allowance::new(limits);
    while let Some(token) = lexer.next_token().filter(|_| !parser.errors.should_stop()) {
        if let Some(fault) = lexer.fault.take() {
            parser.errors.report(fault);
        }
        let weight = match token.kind {
            TokenKind::Text => 1,
            TokenKind::Placeholder(_) => 2,
            // The strings of a directive can hold any number of placeholders.
            _ => 2 * memchr::memchr_iter(b'{', &text[token.span.range()]).count(),
        };
        if let Err(fault) = allowance.spend(weight, token.span).and_then(|()| parser.token(token)) {
            parser.errors.report(fault);
        }
    }
    if let Some(block) = parser.open.last() {
        let fault = Fault::syntax("this `if` has no `endif`", block.span).with_subject("`endif`");
        parser.errors.report(fault.with_help("each file has to close the blocks that it opens"));
    }
    parser.errors.finish(parser.template)
}

struct Parser<'a> {
    text: &'a [u8],
    /// Its pieces are those of the innermost branch.
    template: Template,
    open: Vec<OpenBlock>,
    line: Line,
    nesting: Nesting,
    errors: Errors,
}

/// What becomes of the rest of the current line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Kept,
    Dropped,
    /// Dropped, and its second directive has been reported.
    Crowded,
}

/// An `if` whose `endif` is still to come.
struct OpenBlock {
    /// The pieces before it.
    outer: Vec<Piece>,
    arms: Vec<Arm>,
    /// That of the current branch, unless it is the `else` or malformed.
    condition: Option<Condition>,
    has_else: bool,
    span: Span,
}

impl Parser<'_> {
    fn token(&mut self, Token { kind, span }: Token) -> Result<()> {
        match kind {
            TokenKind::Text => self.text(span),
            TokenKind::Placeholder(name) if self.line == Line::Kept => {
                self.template.pieces.push(Piece::Placeholder(name))
            }
            TokenKind::Placeholder(name) => self.template.pieces.push(Piece::Mention(name)),
            TokenKind::Include(_) if self.line != Line::Kept => self.report_crowding(span),
            TokenKind::Include(None) => {}
            TokenKind::Include(Some(include)) => {
                self.template.pieces.push(Piece::Include(self.template.includes.len()));
                self.template.includes.push(include);
            }
            TokenKind::If(condition) => {
                self.drop_line(span);
                self.nesting.enter(span)?;
                let outer = take(&mut self.template.pieces);
                self.open.push(OpenBlock { outer, arms: Vec::new(), condition, has_else: false, span });
            }
            TokenKind::Elif(condition) => self.next_branch("elif", span)?.condition = condition,
            TokenKind::Else => self.next_branch("else", span)?.has_else = true,
            TokenKind::Endif => {
                self.drop_line(span);
                let mut block = self.open.pop().ok_or_else(|| stray("endif", span))?;
                self.nesting.leave();
                let otherwise = block.end_branch(take(&mut self.template.pieces));
                self.template.pieces = block.outer;
                self.template.pieces.push(Piece::If(If { arms: block.arms, otherwise, span: block.span }));
            }
        }
        Ok(())
    }

    fn text(&mut self, mut span: Span) {
        if self.line != Line::Kept {
            let Some(length) = memchr(b'\n', &self.text[span.range()]) else { return };
            span.start += length as u32 + 1;
            self.line = Line::Kept;
            if let Some([_, after]) = self.template.dropped.last_mut() {
                after.end = span.start;
            }
        }
        if span.start < span.end {
            self.template.pieces.push(Piece::Text(span));
        }
    }

    fn next_branch(&mut self, keyword: &str, span: Span) -> Result<&mut OpenBlock> {
        self.drop_line(span);
        let block = self.open.last_mut().ok_or_else(|| stray(keyword, span))?;
        if block.has_else {
            return Err(Fault::syntax(format!("this `{keyword}` comes after the `else` of its `if`"), span));
        }
        block.end_branch(take(&mut self.template.pieces));
        Ok(block)
    }

    /// Takes back what stands before a conditional directive on its line, and skips what follows it there.
    fn drop_line(&mut self, directive: Span) {
        if self.line != Line::Kept {
            return self.report_crowding(directive);
        }
        self.line = Line::Dropped;
        let mut mentions = Vec::new();
        while let Some(piece) = self.template.pieces.pop_if(|piece| !matches!(piece, Piece::If(_) | Piece::Mention(_)))
        {
            match piece {
                Piece::Text(span) => {
                    if let Some(length) = memrchr(b'\n', &self.text[span.range()]) {
                        self.template.pieces.push(Piece::Text(Span { end: span.start + length as u32 + 1, ..span }));
                        break;
                    }
                }
                Piece::Placeholder(name) => mentions.push(Piece::Mention(name)),
                _ => self.report_crowding(directive),
            }
        }
        self.template.pieces.extend(mentions.into_iter().rev());
        let (start, end) = (directive.start as usize, directive.end as usize);
        let line_start = memrchr(b'\n', &self.text[..start]).map_or(0, |position| position + 1);
        self.template.dropped.push([Span::new(line_start, start), Span::new(end, self.text.len())]);
    }

    fn report_crowding(&mut self, span: Span) {
        if core::mem::replace(&mut self.line, Line::Crowded) != Line::Crowded {
            let fault = Fault::syntax("a line with `if`, `elif`, `else` or `endif` can hold no second directive", span);
            self.errors.report(fault.with_help("give each directive a line of its own"));
        }
    }
}

impl OpenBlock {
    /// Makes an arm of `body`, or gives it back if the branch has no condition.
    fn end_branch(&mut self, mut body: Vec<Piece>) -> Vec<Piece> {
        self.arms.extend(self.condition.take().map(|condition| Arm { condition, body: take(&mut body) }));
        body
    }
}

fn stray(keyword: &str, span: Span) -> Fault {
    Fault::syntax(format!("this `{keyword}` belongs to no `if`"), span)
}
