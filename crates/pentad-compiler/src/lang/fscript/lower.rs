//! Turns fscript's tree into IR. Whatever the source spells out is settled here, so that no name is looked up in a run.

mod calls;
mod loops;
mod names;

use super::{
    ast::{self, Kind, Script},
    edition::HAS_CURRENT,
    literal,
};
use crate::{
    Options,
    ir::{Arm, Expression, Function, Local, Module, Names, Node},
    syntax::Errors,
};
use alloc::{
    boxed::Box,
    collections::{BTreeMap, BTreeSet},
    string::String,
    vec,
    vec::Vec,
};
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Result, Span, UnaryOperator, Value};

/// The IR of a script.
pub fn lower(script: &Script<'_>, options: &Options<'_>) -> Result<Module, Vec<Fault>> {
    let mut lowerer = Lowerer {
        script,
        options,
        variables: Names::default(),
        signatures: BTreeMap::new(),
        assigned: BTreeSet::new(),
        scope: Scope::default(),
        errors: Errors::default(),
    };
    if script.edition.is_current() {
        for (index, function) in script.functions().enumerate() {
            lowerer.signatures.insert(script.slice(function.name), (index + 1, function.parameters.len()));
        }
        script.each_assignment(&mut |name, _| _ = lowerer.assigned.insert(name));
    }
    let mut functions = vec![lowerer.top_level()];
    if script.edition.is_current() {
        functions.extend(script.functions().map(|function| lowerer.function(function)));
    }
    let (library, variables) = (script.edition.library(), lowerer.variables);
    lowerer.errors.finish(Module { library, functions, variables, includes: Vec::new() })
}

struct Lowerer<'a> {
    script: &'a Script<'a>,
    options: &'a Options<'a>,
    variables: Names,
    /// The index of each function of the script, and its number of parameters.
    signatures: BTreeMap<&'a [u8], (usize, usize)>,
    /// The names that the script gives a value somewhere.
    assigned: BTreeSet<&'a [u8]>,
    scope: Scope<'a>,
    errors: Errors,
}

/// What belongs to the function being lowered.
#[derive(Default)]
struct Scope<'a> {
    is_function: bool,
    is_in_loop: bool,
    locals: u32,
    /// The locals that the text so far has declared.
    declared: BTreeMap<&'a [u8], Local>,
    /// Classic's `a` to `d`, once they are mentioned.
    registers: [Option<Local>; 4],
    /// The locals that the script cannot name, by purpose and depth.
    hidden: BTreeMap<(Hidden, u32), Local>,
    /// How many of the enclosing constructs are using hidden locals.
    depth: u32,
}

/// What a hidden local is for. Locals are shared only within a purpose, so that a counter never holds anything else.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hidden {
    Counter,
    End,
    Step,
    Object,
    Value,
}

impl Scope<'_> {
    const fn new_local(&mut self) -> Local {
        self.locals += 1;
        Local(self.locals - 1)
    }

    fn hidden(&mut self, purpose: Hidden) -> Local {
        let key = (purpose, self.depth);
        self.hidden.get(&key).copied().unwrap_or_else(|| {
            let local = self.new_local();
            self.hidden.insert(key, local);
            local
        })
    }
}

fn integer(number: i64, span: Span) -> Expression {
    Expression::scalar(Value::int(number), span)
}

fn set_local(local: Local, value: Expression) -> Expression {
    let span = value.span;
    Node::SetLocal(local, Box::new(value)).at(span)
}

/// Runs `steps` and gives `result`.
fn giving(mut steps: Vec<Expression>, result: Value, span: Span) -> Expression {
    steps.push(Expression::scalar(result, span));
    Node::Block(steps).at(span)
}

impl<'a> Lowerer<'a> {
    fn top_level(&mut self) -> Function {
        let span = Span::new(0, self.script.text.len());
        let mut body = self.block(&self.script.statements, span);
        let registers = self.scope.registers.into_iter().flatten();
        let mut steps: Vec<_> = registers.map(|register| set_local(register, integer(0, Span::default()))).collect();
        if !steps.is_empty() {
            steps.push(body);
            body = Node::Block(steps).at(span);
        }
        Function { name: String::from("main"), include: None, parameters: 0, locals: self.scope.locals, body }
    }

    fn function(&mut self, function: &ast::Function) -> Function {
        self.scope = Scope { is_function: true, ..Scope::default() };
        for &parameter in &function.parameters {
            let local = self.scope.new_local();
            self.scope.declared.insert(ast::without_dollar(self.script.slice(parameter)), local);
        }
        let body = giving(self.each(&function.body.statements), Value::int(0), function.body.span);
        let name = String::from_utf8_lossy(self.script.slice(function.name)).into_owned();
        Function { name, include: None, parameters: function.parameters.len() as u32, locals: self.scope.locals, body }
    }

    fn each(&mut self, expressions: &[ast::Expression]) -> Vec<Expression> {
        let mut lowered = Vec::with_capacity(expressions.len() + 1);
        for expression in expressions {
            if !matches!(expression.kind, Kind::Function(_)) {
                lowered.push(self.expression(expression));
            }
        }
        lowered
    }

    /// Gives the value of the last statement, or 0 without one.
    fn block(&mut self, statements: &[ast::Expression], span: Span) -> Expression {
        let steps = self.each(statements);
        if steps.is_empty() { integer(0, span) } else { Node::Block(steps).at(span) }
    }

    fn expression(&mut self, expression: &ast::Expression) -> Expression {
        let span = expression.span;
        match &expression.kind {
            Kind::Scalar(value) => Expression::scalar(*value, span),
            Kind::Text => Expression::text(self.string(span), span),
            Kind::Name => self.name(span),
            Kind::Remark => integer(0, span),
            Kind::Group(inner) => self.expression(inner),
            Kind::Unary(operator, operand) => self.unary(*operator, operand, span),
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::Conditional(parts) => self.choice(&parts[..], span),
            Kind::Call(call) => self.call(call, span),
            _ if !HAS_CURRENT => Expression::nothing(span),
            Kind::Missing | Kind::Function(_) => Expression::nothing(span),
            Kind::Assignment(name, value) => self.assignment(*name, value, span),
            Kind::Declaration(name, value) => self.declaration(*name, value.as_deref(), span),
            Kind::If(branches) => self.branches(branches, span),
            Kind::Loop(kind, head, body) => self.loop_(*kind, &head.arguments, &body.statements, span),
            // Outside a loop these are words like any other.
            Kind::Break | Kind::Continue if !self.scope.is_in_loop => self.name(span),
            Kind::Break => Node::Break.at(span),
            Kind::Continue => Node::Continue.at(span),
            Kind::Return(value) => self.return_(value.as_deref(), span),
        }
    }

    fn string(&self, span: Span) -> Vec<u8> {
        literal::string(self.script.edition, self.script.slice(span))
    }

    fn unary(&mut self, operator: UnaryOperator, operand: &ast::Expression, span: Span) -> Expression {
        Node::Unary(operator, Box::new(self.expression(operand))).at(span)
    }

    fn chain(&mut self, first: &ast::Expression, links: &[(BinaryOperator, ast::Expression)]) -> Expression {
        let mut chain = self.expression(first);
        for (operator, operand) in links {
            chain = chain.binary(*operator, self.expression(operand), first.span.to(operand.span));
        }
        chain
    }

    /// Pairs of a condition and its value, and perhaps one more value for when no condition holds.
    fn choice(&mut self, mut parts: &[ast::Expression], span: Span) -> Expression {
        let mut arms = Vec::with_capacity(parts.len() / 2);
        while let [condition, body, rest @ ..] = parts {
            arms.push(Arm { condition: self.expression(condition), body: self.expression(body) });
            parts = rest;
        }
        let otherwise = if let [last] = parts { self.expression(last) } else { integer(0, span) };
        Node::If(arms, Box::new(otherwise)).at(span)
    }

    fn branches(&mut self, branches: &[ast::Branch], span: Span) -> Expression {
        let (mut arms, mut otherwise) = (Vec::with_capacity(branches.len()), Box::new(integer(0, span)));
        for ast::Branch { condition, body, .. } in branches {
            let condition = condition.as_ref().map(|condition| self.expression(condition));
            let body = self.block(&body.statements, body.span);
            match condition {
                Some(condition) => arms.push(Arm { condition, body }),
                None => *otherwise = body,
            }
        }
        Node::If(arms, otherwise).at(span)
    }

    fn return_(&mut self, value: Option<&ast::Expression>, span: Span) -> Expression {
        let value = Box::new(value.map_or_else(|| integer(0, span), |value| self.expression(value)));
        if self.scope.is_function { Node::Return(value) } else { Node::Finish(value) }.at(span)
    }

    /// Calls a function of the library that a construct rests on.
    fn native(&mut self, name: &str, arguments: Vec<Expression>, span: Span) -> Expression {
        let Some(native) = self.script.edition.library().native(name.as_bytes()) else {
            let fault = Fault::about(ErrorKind::Format, "this build leaves out the function", name.as_bytes());
            self.errors.report(fault.at(span));
            return Expression::nothing(span);
        };
        Node::Native(native, arguments).at(span)
    }
}
