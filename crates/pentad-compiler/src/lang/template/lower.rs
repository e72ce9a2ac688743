//! Lowers a template to the IR, each file as one function.
//!
//! Names and conditions in branches that are not taken must be valid too. So each distinct one inside a block is
//! evaluated once before the outermost `if`, unless the file has evaluated it already.

use super::{
    ast::{Condition, If, Include, OperandKind, Part, Piece},
    files::{File, Target},
};
use crate::{
    Options,
    ir::{Arm, Expression, Function, Local, Module, Names, Node, Operation, Variable},
};
use alloc::{boxed::Box, collections::BTreeSet, format, string::String, sync::Arc, vec, vec::Vec};
use pentad_stdlib::template::{ENTER, FAIL, JOIN, LEAVE, LIBRARY, MARK, TRIM, WRITE, failure_code};
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Native, Source, Span, UnaryOperator, Value};

/// Holds the length that the output had when the file began or its latest include ended.
const OWN_START: Local = Local(0);

pub fn files(files: &[File], options: &Options<'_>) -> Module {
    let (mut variables, mut functions) = (Names::default(), Vec::with_capacity(files.len()));
    for (index, file) in files.iter().enumerate() {
        let mut steps = match file.errors.first() {
            Some(fault) => vec![fail(fault, fault.span.unwrap_or_default())],
            None => Lowering::new(files, file, &mut variables).template(),
        };
        let span = Span::default();
        // The caller enters a file that was compiled with it. One that is compiled by itself has to do that itself.
        if index == 0 && (options.is_nested || !file.targets.is_empty()) {
            steps.insert(0, enter(&file.source, span));
            steps.push(call(&LEAVE, [], span));
        }
        steps.push(Expression::nothing(span));
        let name = if index == 0 { "main".into() } else { file.source.name.clone() };
        let body = Node::Block(steps).at(span);
        functions.push(Function { name, include: index.checked_sub(1), parameters: 0, locals: 1, body });
    }
    let includes = files.iter().skip(1).map(|file| Arc::clone(&file.source)).collect();
    Module { library: &LIBRARY, functions, variables, includes }
}

struct Lowering<'a> {
    files: &'a [File],
    file: &'a File,
    variables: &'a mut Names,
    /// Whether only the run can tell if the file's own text ends in a line feed.
    trims_at_run_time: bool,
    /// Whether what is being lowered might not run.
    is_guarded: bool,
    checks: Vec<Expression>,
    checked_variables: BTreeSet<Variable>,
    checked_conditions: BTreeSet<&'a [u8]>,
}

impl<'a> Lowering<'a> {
    fn new(files: &'a [File], file: &'a File, variables: &'a mut Names) -> Self {
        Self {
            files,
            file,
            variables,
            trims_at_run_time: !matches!(file.template.pieces.last(), None | Some(Piece::Text(_) | Piece::Include(_))),
            is_guarded: false,
            checks: Vec::new(),
            checked_variables: BTreeSet::new(),
            checked_conditions: BTreeSet::new(),
        }
    }

    fn text(&self, span: Span) -> &'a [u8] {
        &self.file.source.text[span.range()]
    }

    fn template(mut self) -> Vec<Expression> {
        let (pieces, span) = (&self.file.template.pieces, Span::default());
        let mut steps = Vec::with_capacity(pieces.len() + 4);
        steps.extend(self.mark(span));
        for piece in pieces {
            let step = self.piece(piece);
            steps.append(&mut self.checks);
            steps.push(step);
        }
        if self.trims_at_run_time {
            steps.push(call(&TRIM, [Node::Local(OWN_START).at(span)], span));
        } else if let Some(Expression { node: Node::Write(text), .. }) = steps.last_mut() {
            text.pop_if(|last| *last == b'\n');
        }
        steps
    }

    fn mark(&self, span: Span) -> Option<Expression> {
        self.trims_at_run_time.then(|| Node::SetLocal(OWN_START, Box::new(call(&MARK, [], span))).at(span))
    }

    fn piece(&mut self, piece: &Piece) -> Expression {
        match piece {
            Piece::Text(span) => Node::Write(self.text(*span).into()).at(*span),
            Piece::Placeholder(name) => call(&WRITE, [self.variable(*name)], *name),
            Piece::Mention(name) => self.variable(*name),
            Piece::Include(index) => self.include(*index),
            Piece::If(block) => self.conditional(block),
        }
    }

    fn block(&mut self, pieces: &[Piece], span: Span) -> Expression {
        let mut steps = Vec::with_capacity(pieces.len());
        for piece in pieces {
            steps.push(self.piece(piece));
        }
        Node::Block(steps).at(span)
    }

    fn conditional(&mut self, block: &If) -> Expression {
        let (was_guarded, mut arms) = (self.is_guarded, Vec::with_capacity(block.arms.len()));
        for arm in &block.arms {
            let condition = self.checked_condition(&arm.condition);
            self.is_guarded = true;
            arms.push(Arm { condition, body: self.block(&arm.body, arm.condition.span) });
        }
        let otherwise = self.block(&block.otherwise, block.span);
        self.is_guarded = was_guarded;
        Node::If(arms, Box::new(otherwise)).at(block.span)
    }

    fn checked_condition(&mut self, condition: &Condition) -> Expression {
        // Evaluating a condition reads its variables, so they need no checks of their own.
        let is_guarded = core::mem::replace(&mut self.is_guarded, false);
        if self.checked_conditions.insert(self.text(condition.span)) && is_guarded {
            let check = Node::Unary(UnaryOperator::Not, Box::new(self.condition(condition)));
            self.checks.push(check.at(condition.span));
        }
        let lowered = self.condition(condition);
        self.is_guarded = is_guarded;
        lowered
    }

    fn condition(&mut self, condition: &Condition) -> Expression {
        let left = self.variable(condition.name);
        let Some((operator, operand)) = &condition.comparison else { return left };
        let right = match &operand.kind {
            OperandKind::Text(parts) => self.joined(parts, operand.span),
            OperandKind::Constant(value) => Expression::scalar(*value, operand.span),
            OperandKind::Variable(name) => self.variable(*name),
        };
        left.binary(*operator, right, condition.span)
    }

    fn variable(&mut self, name: Span) -> Expression {
        let variable = self.variables.variable(self.text(name));
        if self.checked_variables.insert(variable) && self.is_guarded {
            self.checks.push(Node::Variable(variable).at(name));
        }
        Node::Variable(variable).at(name)
    }

    /// A string with its placeholders replaced.
    fn joined(&mut self, parts: &[Part], span: Span) -> Expression {
        let (start, rest) = match parts {
            [Part::Text(start), rest @ ..] => (self.text(*start), rest),
            _ => (&[][..], parts),
        };
        rest.iter().fold(Expression::text(start, span), |text, part| {
            let part = match *part {
                Part::Text(text) => Expression::text(self.text(text), text),
                Part::Placeholder(name) => self.variable(name),
            };
            text.then(Operation::Native(&JOIN, vec![part]), span)
        })
    }

    fn include(&mut self, index: usize) -> Expression {
        let include = &self.file.template.includes[index];
        let mut steps = self.reach(include, &self.file.targets[index]);
        steps.extend(self.mark(include.span));
        Node::Block(steps).at(include.span)
    }

    fn reach(&mut self, include: &Include, target: &Target) -> Vec<Expression> {
        let span = include.span;
        match target {
            Target::File(file) => {
                vec![
                    enter(&self.files[*file].source, span),
                    Node::Call(*file, Vec::new()).at(span),
                    call(&LEAVE, [], span),
                ]
            }
            Target::Refused(fault) => vec![fail(fault, span)],
            Target::Deferred => {
                let origin = Expression::text(self.file.source.name.as_bytes(), span);
                vec![Node::Evaluate(Box::new([self.joined(&include.name, span), origin]), None).at(span)]
            }
            Target::Settled(name, target) => {
                let message = format!("this include was compiled as `{}`", String::from_utf8_lossy(name));
                let other = Fault::new(ErrorKind::Include, message + ", and the variables now name another file")
                    .with_help("compile the template again with these variables");
                let spelled = self.joined(&include.name, span);
                let is_same = spelled.binary(BinaryOperator::Equal, Expression::text(&name[..], span), span);
                vec![is_same.choose(Node::Block(self.reach(include, target)).at(span), fail(&other, span), span)]
            }
        }
    }
}

fn call<const COUNT: usize>(native: &'static Native, arguments: [Expression; COUNT], span: Span) -> Expression {
    Node::Native(native, arguments.into()).at(span)
}

fn enter(source: &Source, span: Span) -> Expression {
    let size = Expression::scalar(Value::int(source.text.len() as i64), span);
    call(&ENTER, [Expression::text(source.name.as_bytes(), span), size], span)
}

/// Raises `fault` when it is reached.
fn fail(fault: &Fault, span: Span) -> Expression {
    let text =
        |text: Option<&String>| text.map_or(Expression::nothing(span), |text| Expression::text(text.as_bytes(), span));
    let code = Expression::scalar(failure_code(fault.kind), span);
    call(&FAIL, [code, text(Some(&fault.message)), text(fault.subject.as_ref()), text(fault.help.as_ref())], span)
}
