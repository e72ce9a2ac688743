//! Lowers eve to the IR.

use super::ast::{self, ExpressionKind, Literal, Logic, Operand, Script, Statement};
use crate::{
    Options,
    ir::{Arm, Constant, Expression, Function, Local, Module, Names, Node, Operation},
};
use alloc::{boxed::Box, vec, vec::Vec};
use pentad_vm::{Role, Span, UnaryOperator, Value};

/// How many operands of a chain one function holds while they wait for the host's operator.
const OPERANDS_PER_FUNCTION: usize = 256;

pub fn script(script: &Script<'_>, options: &Options<'_>) -> Module {
    let mut lowering = Lowering::new(options);
    let span = script.statements.last().map(Statement::span).unwrap_or_default();
    let body = Node::Block(vec![lowering.block(&script.statements, span), Expression::nothing(span)]);
    lowering.finish(body.at(span))
}

pub struct Lowering {
    has_host_operators: bool,
    variables: Names,
    /// The functions after the top level.
    functions: Vec<Function>,
    next_local: u32,
    locals: u32,
}

impl Lowering {
    pub fn new(options: &Options<'_>) -> Self {
        let has_host_operators = options.host_operators;
        Self { has_host_operators, variables: Names::default(), functions: Vec::new(), next_local: 0, locals: 0 }
    }

    pub fn finish(mut self, body: Expression) -> Module {
        self.functions.insert(0, self.function("main", body));
        let Self { functions, variables, .. } = self;
        Module { library: &pentad_stdlib::eve::LIBRARY, functions, variables, includes: Vec::new() }
    }

    fn function(&self, name: &str, body: Expression) -> Function {
        Function { name: name.into(), include: None, parameters: 0, locals: self.locals, body }
    }

    pub fn new_local(&mut self) -> Local {
        self.next_local += 1;
        self.locals = self.locals.max(self.next_local);
        Local(self.next_local - 1)
    }

    fn block(&mut self, statements: &[Statement<'_>], span: Span) -> Expression {
        let mut lowered = Vec::with_capacity(statements.len());
        for statement in statements {
            lowered.push(match statement {
                Statement::Action(action) => self.action(action),
                Statement::If(statement) => {
                    self.conditional(statement, &mut |lowering, block| lowering.block(&block.statements, block.span))
                }
            });
        }
        Node::Block(lowered).at(span)
    }

    /// Lowers an `if`, leaving its blocks to `lower_block`. A missing `else` is an empty one.
    pub fn conditional(
        &mut self,
        statement: &ast::If<'_>,
        lower_block: &mut dyn FnMut(&mut Self, &ast::Block<'_>) -> Expression,
    ) -> Expression {
        let mut arms = Vec::with_capacity(statement.arms.len());
        for arm in &statement.arms {
            arms.push(Arm { condition: self.expression(&arm.condition), body: lower_block(self, &arm.body) });
        }
        let empty = ast::Block { statements: Vec::new(), span: statement.span };
        Node::If(arms, Box::new(lower_block(self, statement.otherwise.as_ref().unwrap_or(&empty)))).at(statement.span)
    }

    pub fn action(&mut self, action: &ast::Action<'_>) -> Expression {
        let callee = import(Role::Action, &action.name.text, action.name.span);
        callee.then(Operation::Call(self.expressions(&action.arguments)), action.span)
    }

    fn expressions(&mut self, expressions: &[ast::Expression<'_>]) -> Vec<Expression> {
        let mut lowered = Vec::with_capacity(expressions.len());
        for expression in expressions {
            lowered.push(self.expression(expression));
        }
        lowered
    }

    fn expression(&mut self, expression: &ast::Expression<'_>) -> Expression {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Operand(operand) => self.operand(operand).at(span),
            ExpressionKind::Comparison(comparison) => self.comparison(comparison, span),
            ExpressionKind::Not(_) if self.has_host_operators => {
                import(Role::Operator, "!", span).then(Operation::Call(self.expressions(expression.parts())), span)
            }
            ExpressionKind::Not(operand) => {
                Node::Unary(UnaryOperator::Not, Box::new(self.expression(operand))).at(span)
            }
            ExpressionKind::Chain(logic, operands) if self.has_host_operators => {
                self.host_chain(*logic, operands, span)
            }
            ExpressionKind::Chain(Logic::And, operands) => Node::And(self.expressions(operands)).at(span),
            ExpressionKind::Chain(Logic::Or, operands) => Node::Or(self.expressions(operands)).at(span),
        }
    }

    fn comparison(&mut self, comparison: &ast::Comparison<'_>, span: Span) -> Expression {
        let ast::Comparison { operator: name, operands } = comparison;
        match comparison.built_in().filter(|_| !self.has_host_operators) {
            Some(operator) => self.expression(&operands[0]).binary(operator, self.expression(&operands[1]), span),
            None => {
                import(Role::Operator, &name.text, name.span).then(Operation::Call(self.expressions(operands)), span)
            }
        }
    }

    /// Evaluates every operand from the left, then applies the host's operator from the right, as EveScript does.
    ///
    /// The operands wait in locals. A long chain goes on in further functions, so that no frame grows with it.
    fn host_chain(&mut self, logic: Logic, operands: &[ast::Expression<'_>], span: Span) -> Expression {
        let (first_local, mut rest) = (self.next_local, None);
        for part in operands.chunks(OPERANDS_PER_FUNCTION).rev() {
            let mut steps = vec![import(Role::Operator, logic.spelling(), span)];
            for operand in part {
                let value = self.expression(operand);
                steps.push(Node::SetLocal(self.new_local(), Box::new(value)).at(operand.span));
            }
            if let Some(body) = rest {
                self.functions.push(self.function(logic.spelling(), body));
                let call = Node::Call(self.functions.len(), Vec::new()).at(span);
                steps.push(Node::SetLocal(self.new_local(), Box::new(call)).at(span));
            }
            for left in (first_local..self.next_local - 1).rev() {
                let pair = [left, left + 1].map(|local| Node::Local(Local(local)).at(span));
                let result = import(Role::Operator, logic.spelling(), span).then(Operation::Call(pair.into()), span);
                steps.push(Node::SetLocal(Local(left), Box::new(result)).at(span));
            }
            steps.push(Node::Local(Local(first_local)).at(span));
            (self.next_local, rest) = (first_local, Some(Node::Block(steps).at(span)));
        }
        rest.unwrap_or_else(|| Expression::nothing(span))
    }

    fn operand(&mut self, operand: &Operand<'_>) -> Node {
        Node::Constant(match operand {
            Operand::Variable(name) => return Node::Variable(self.variables.variable(name.as_bytes())),
            Operand::Text(text) => Constant::Text(text.as_bytes().into()),
            Operand::Literal(Literal::Bool(truth)) => Constant::Scalar(Value::bool(*truth)),
            Operand::Literal(Literal::Integer(number)) => Constant::Scalar(Value::int(*number)),
            Operand::Literal(Literal::Float(number)) => Constant::Scalar(Value::float(*number)),
            Operand::Literal(Literal::Big(text)) => Constant::Integer(ast::twos_complement(text)),
        })
    }
}

fn import(role: Role, name: &str, span: Span) -> Expression {
    Node::Import(role, name.as_bytes().into()).at(span)
}
