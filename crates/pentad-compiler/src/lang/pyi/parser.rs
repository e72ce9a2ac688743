//! Parses pyi line by line, and pairs the ends of blocks and subs. After an error it goes on with the next line.

mod expression;
mod string;

use super::{
    ast::{Action, Expression, For, Script, Statement, Word},
    lexer, words,
};
use crate::{
    python::excerpt,
    syntax::{Allowance, Cursor, Errors, Nesting},
};
use alloc::{boxed::Box, format, vec::Vec};
use pentad_vm::{Fault, Limits, Result, Span};

const BLANKS_HELP: &str = "a blank ends an argument, so leave the blanks out or put the expression in parentheses";

/// Parses the whole text. With `marks_lines`, each line starts with an [`Action::Line`].
pub fn parse<'a>(text: &'a [u8], limits: &Limits, marks_lines: bool) -> Result<Script<'a>, Vec<Fault>> {
    let mut parser = Parser {
        text,
        limits,
        marks_lines,
        script: Script { allowance: Allowance::new(limits), ..Script::default() },
        nesting: Nesting::new(limits),
        blocks: Vec::new(),
        subs: Vec::new(),
        is_lost: false,
    };
    let (mut errors, mut words, mut start) = (Errors::default(), Vec::new(), 0);
    while start < text.len() && !errors.should_stop() {
        let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |length| start + length);
        let line = Span::new(start, start + text[start..end].trim_ascii_end().len());
        if let Err(fault) = parser.line(line, &mut words) {
            errors.report(words::pasted_punctuation(parser.cursor(line)).unwrap_or(fault));
            parser.is_lost |= words.first().is_some_and(|first| block_title(first.text).is_some())
                || memchr::memchr2(b'{', b'}', &text[line.range()]).is_some();
        }
        start = end + 1;
    }
    for &(_, head) in parser.blocks.iter().filter(|_| !parser.is_lost) {
        let title = block_title(head.text).unwrap_or_default();
        let fault = Fault::syntax(format!("this `{}` has no closing `}}`", excerpt(head.text)), head.span);
        errors.report(fault.with_subject(format!("{title} statement is missing closing bracket }}.")));
    }
    errors.finish(parser.script)
}

/// What PyInterpreter's errors call a statement that can open a block.
fn block_title(command: &[u8]) -> Option<&'static str> {
    match command {
        b"if" => Some("If"),
        b"while" => Some("While"),
        b"for" => Some("For"),
        _ => None,
    }
}

struct Parser<'a, 'l> {
    text: &'a [u8],
    limits: &'l Limits,
    marks_lines: bool,
    script: Script<'a>,
    nesting: Nesting,
    /// For each open block, the index of its head or its `}else{`, and its keyword.
    blocks: Vec<(usize, Word<'a>)>,
    /// The index of each `sub` that has no closing `return` yet.
    subs: Vec<usize>,
    /// Whether a faulty line may have opened or closed a block, after which unpaired braces prove nothing.
    is_lost: bool,
}

impl<'a> Parser<'a, '_> {
    fn cursor(&self, span: Span) -> Cursor<'a> {
        Cursor { text: &self.text[..span.end as usize], position: span.start as usize }
    }

    fn push(&mut self, action: Action<'a>, span: Span) -> usize {
        self.script.statements.push(Statement { action, line: self.script.lines, span, partner: None });
        self.script.statements.len() - 1
    }

    fn mark_line(&mut self, line: Span) {
        if self.marks_lines {
            self.push(Action::Line, line);
        }
    }

    fn line(&mut self, line: Span, words: &mut Vec<Word<'a>>) -> Result<()> {
        self.script.lines += 1;
        self.mark_line(line);
        words.clear();
        if let Some(comment) = words::split(self.cursor(line), words)? {
            self.script.comments.push((self.script.lines, comment));
        }
        let is_separator = |word: &Word<'_>| word.text == b";";
        let is_alone = words.split(is_separator).filter(|statement| !statement.is_empty()).count() == 1;
        let mut has_sub = false;
        for statement in words.split_mut(is_separator) {
            let [command, arguments @ ..] = statement else { continue };
            let span = command.span.to(arguments.last().unwrap_or(command).span);
            self.script.allowance.spend(2, span)?;
            let has_equals = arguments.first().is_some_and(|word| word.text == b"=");
            let action = self.action(*command, without_marks(arguments), has_equals, span)?;
            let index = self.push(action, span);
            self.pair(index, *command, is_alone)?;
            if command.text == b"sub" && !core::mem::replace(&mut has_sub, true) {
                // A jump to this line lands here.
                self.mark_line(line);
            }
        }
        Ok(())
    }

    /// Opens or closes the block or sub of the statement at `index`, if it has one.
    fn pair(&mut self, index: usize, command: Word<'a>, is_alone: bool) -> Result<()> {
        let statements = &mut self.script.statements;
        match statements[index].action {
            Action::Sub(_) => self.subs.push(index),
            Action::Return => {
                let block = self.blocks.last().map(|(block, _)| *block);
                if let Some(sub) = self.subs.pop_if(|sub| block < Some(*sub)) {
                    statements[sub].partner = Some(index);
                }
            }
            Action::If(_) | Action::While(_) | Action::For(_) | Action::Else | Action::End if !is_alone => {
                return Err(Fault::syntax("this must stand alone on its line", statements[index].span));
            }
            Action::If(_) | Action::While(_) | Action::For(_) => {
                self.nesting.enter(command.span)?;
                self.blocks.push((index, command));
            }
            Action::Else => match self.blocks.last_mut() {
                Some((block, _)) if matches!(statements[*block].action, Action::If(_)) => {
                    statements[core::mem::replace(block, index)].partner = Some(index);
                }
                _ if self.is_lost => {}
                _ => return Err(Fault::syntax("this `else` follows no `if` block", statements[index].span)),
            },
            Action::End => match self.blocks.pop() {
                Some((block, _)) => {
                    self.nesting.leave();
                    (statements[block].partner, statements[index].partner) = (Some(index), Some(block));
                }
                None if self.is_lost => {}
                None => return Err(Fault::syntax("this `}` closes no block", command.span)),
            },
            _ => {}
        }
        Ok(())
    }

    fn action(&self, command: Word<'a>, arguments: &[Word<'a>], has_equals: bool, span: Span) -> Result<Action<'a>> {
        let parse = |word: &Word<'a>| self.argument(*word, arguments);
        Ok(match (command.text, arguments) {
            (b"}", []) => Action::End,
            (b"}", [Word { text: b"else", .. }, Word { text: b"{", .. }]) => Action::Else,
            (b"}", [Word { text: b"else", .. }, Word { text: b"if", .. }, ..] | [Word { text: b"elif", .. }, ..]) => {
                let help = "write `}else{`, and put the `if` on the next line with a block of its own";
                return Err(Fault::syntax("pyi has no `else if`", span).with_help(help));
            }
            (b"}", _) => return Err(Fault::syntax("`}` and `}else{` must stand alone on their line", span)),
            (b"if", [condition, Word { text: b"{", .. }]) => Action::If(parse(condition)?),
            (b"while", [condition, Word { text: b"{", .. }]) => Action::While(parse(condition)?),
            (b"for", [counter, from, to, step @ .., Word { text: b"{", .. }]) if step.len() <= 1 => {
                let (counter, from, to) = (self.name(*counter)?, parse(from)?, parse(to)?);
                Action::For(Box::new(For { counter, from, to, step: step.first().map(parse).transpose()? }))
            }
            (b"{", _) | (_, [.., Word { text: b"{", .. }]) | (b"while" | b"for", _) => {
                return Err(malformed_head(command, arguments, span));
            }
            (b"if", [condition, target] | [condition, Word { text: b"goto", .. }, target]) => {
                let (condition, target) = (parse(condition)?, Box::new(parse(target)?));
                Action::Branch { condition, target, has_goto: arguments.len() == 3 }
            }
            (b"var", [name, value]) => Action::Var(self.name(*name)?, parse(value)?),
            (b"label", [name]) => Action::Label(self.word(*name)?),
            (b"sub", [name]) => Action::Sub(self.word(*name)?),
            (b"goto", [target]) => Action::Goto(parse(target)?),
            (b"gosub", [target]) => Action::Gosub(parse(target)?),
            (b"return", []) => Action::Return,
            (b"exit", []) => Action::Exit,
            (b"if" | b"var" | b"label" | b"sub" | b"goto" | b"gosub" | b"return" | b"exit", _) => {
                return Err(wrong_count(command, arguments.len(), span));
            }
            _ => {
                let name = self.word(command)?;
                Action::Command { name, arguments: arguments.iter().map(parse).collect::<Result<_>>()?, has_equals }
            }
        })
    }

    /// Parses one of a statement's `arguments`.
    fn argument(&self, word: Word<'a>, arguments: &[Word<'a>]) -> Result<Expression<'a>> {
        expression::parse(self.cursor(word.span), self.nesting, &self.script.allowance, self.limits).map_err(|fault| {
            let is_at_edge = fault.span.is_some_and(|at| at.start == word.span.start || at.start == word.span.end);
            let is_ours = fault.help.is_none() && fault.subject.is_none() && !fault.is_fatal();
            match word.text {
                [b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..] | b"++" | b"--" => {
                    fault.with_help("to change a variable, write it out, as in `count = count+1`")
                }
                _ if is_ours && is_at_edge && arguments.len() > 1 => fault.with_help(BLANKS_HELP),
                _ => fault,
            }
        })
    }

    /// A command or a label, which can be any text.
    fn word(&self, word: Word<'a>) -> Result<Word<'a>> {
        let mut cursor = self.cursor(word.span);
        cursor.utf8(word.span)?;
        while let Some(character) = cursor.peek_char().filter(|character| !matches!(character, '"' | '\'')) {
            if character.is_control() && character != '\t' || cursor.is_at_lookalike() {
                return Err(cursor.unexpected_character());
            }
            cursor.position += character.len_utf8();
        }
        Ok(word)
    }

    fn name(&self, word: Word<'a>) -> Result<Word<'a>> {
        if lexer::is_name(self.word(word)?.text) {
            return Ok(word);
        }
        let fault = Fault::syntax(format!("`{}` cannot be the name of a variable", excerpt(word.text)), word.span);
        Err(fault.with_help("a name is letters, digits and `_`, with a blank after it"))
    }
}

/// The words other than `=` and `:`, which are only there for the reader.
fn without_marks<'w, 'a>(words: &'w mut [Word<'a>]) -> &'w [Word<'a>] {
    let mut kept = 0;
    for index in 0..words.len() {
        if !matches!(words[index].text, b"=" | b":") {
            words[kept] = words[index];
            kept += 1;
        }
    }
    &words[..kept]
}

#[cold]
fn wrong_count(command: Word<'_>, found: usize, span: Span) -> Fault {
    let (needed, what, example) = match command.text {
        b"if" => (2, "a condition, and then a label or `{`", "write `if level>5 done` or `if level>5 {`"),
        b"var" => (2, "a name and a value", "write `var level = 5`, with blanks around the `=`"),
        b"label" | b"sub" => (1, "one name", ""),
        b"goto" | b"gosub" => (1, "one label or line number", ""),
        _ => (0, "no argument", ""),
    };
    let mut fault = Fault::syntax(format!("`{}` takes {what}", excerpt(command.text)), span);
    let help = if found > needed && needed == 2 { BLANKS_HELP } else { example };
    fault.help = (!help.is_empty()).then(|| help.into());
    fault.with_subject(format!("{found} tokens found, {needed} needed."))
}

#[cold]
fn malformed_head(command: Word<'_>, arguments: &[Word<'_>], span: Span) -> Fault {
    let Some(title) = block_title(command.text) else {
        let fault = Fault::syntax("only `if`, `while` and `for` open a block, with `{` at the end of their line", span);
        return if command.text == b"else" { fault.with_help("write `}else{` on one line") } else { fault };
    };
    let (most, what) = match command.text {
        b"for" => (5, "a name, a start, an end and perhaps a step"),
        _ => (2, "one condition"),
    };
    let fault = Fault::syntax(format!("`{}` takes {what}, and then `{{`", excerpt(command.text)), span);
    if arguments.len() > most {
        fault.with_subject(format!("{title} statement has more tokens than expected.")).with_help(BLANKS_HELP)
    } else {
        fault.with_subject(format!("{title} statement has less tokens than expected."))
    }
}
