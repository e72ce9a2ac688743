//! Lowers pyi's expressions to the IR, binding builtins and `math` where nothing can hide them.

use super::{Lowering, set_local};
use crate::{
    ir::{Expression, MAXIMUM_ARGUMENTS, Node},
    lang::pyi::ast::{self, Kind, Operator, Part, Suffix},
    python::{self, excerpt},
};
use alloc::{format, string::String, vec, vec::Vec};
use pentad_stdlib::{python::math_constant, spelling::did_you_mean};
use pentad_vm::{Role, Span, UnaryOperator, Value};

/// The operators of a chain, each with its right operand.
type Operands<'a> = Vec<(Operator, ast::Expression<'a>)>;

impl<'a> Lowering<'a, '_> {
    pub(super) fn expression(&mut self, expression: ast::Expression<'a>) -> Expression {
        let span = expression.span;
        match expression.kind {
            Kind::Literal(constant) => Node::Constant(constant).at(span),
            Kind::Formatted(parts) => self.formatted(parts, span),
            Kind::Name(name) => self.name(name, span),
            Kind::Group(inner) => self.expression(*inner),
            Kind::List(items) => self.display("@list", items, span),
            Kind::Tuple(items) => self.display("@tuple", items, span),
            Kind::Dict(items) => self.display("@dict", items, span),
            Kind::Unary(operator, operand) => self.unary(operator, *operand, span),
            Kind::Binary(first, rest) => self.binary(*first, rest),
            Kind::Comparison(first, rest) if rest.len() == 1 => self.binary(*first, rest),
            Kind::Comparison(first, rest) => self.comparisons(*first, rest, span),
            Kind::And(operands) => Node::And(self.all(operands)).at(span),
            Kind::Or(operands) => Node::Or(self.all(operands)).at(span),
            Kind::Conditional(arms, last) => python::conditional(arms, *last, &mut |part| self.expression(part), span),
            Kind::Postfix(value, suffixes) => self.postfix(*value, suffixes),
        }
    }

    pub(super) fn all(&mut self, operands: Vec<ast::Expression<'a>>) -> Vec<Expression> {
        python::lower_all(operands, &mut |operand| self.expression(operand))
    }

    pub(super) fn internal(&mut self, name: &str, arguments: Vec<Expression>, span: Span) -> Expression {
        let native = self.builder.internal(name, span);
        native.map_or(Expression::nothing(span), |native| Node::Native(native, arguments).at(span))
    }

    fn name(&mut self, name: &[u8], span: Span) -> Expression {
        match self.symbols.get(name).constant() {
            Some(line) => Expression::scalar(Value::int(line.into()), span),
            None => Node::Variable(self.builder.variables.variable(name)).at(span),
        }
    }

    fn unary(&mut self, operator: UnaryOperator, operand: ast::Expression<'a>, span: Span) -> Expression {
        python::unary(operator, self.expression(operand), span)
    }

    fn binary(&mut self, first: ast::Expression<'a>, rest: Operands<'a>) -> Expression {
        let start = first.span;
        let mut value = self.expression(first);
        for (operator, operand) in rest {
            let span = start.to(operand.span);
            value = apply(value, operator, self.expression(operand), span);
        }
        value
    }

    /// `a < b < c` is `a < b and b < c`, with `b` evaluated once.
    fn comparisons(&mut self, first: ast::Expression<'a>, rest: Operands<'a>, span: Span) -> Expression {
        let (first_local, count) = (self.next_local, rest.len());
        // A pair's left operand is still needed while its right one is stored, so two locals take turns.
        let locals = [self.temporary(), self.temporary()];
        let (mut left_span, mut left) = (first.span, self.expression(first));
        let mut pairs = Vec::with_capacity(count);
        for (operator, operand) in rest {
            let (right_span, mut right) = (operand.span, self.expression(operand));
            let again = match &right.node {
                Node::Constant(constant) => Node::Constant(constant.clone()),
                Node::Variable(variable) if self.flow.is_assigned(*variable, self.index) => Node::Variable(*variable),
                _ => Node::Local(locals[pairs.len() % 2]),
            };
            if let Node::Local(local) = again
                && pairs.len() + 1 < count
            {
                right = Node::Block(vec![set_local(local, right), Node::Local(local).at(right_span)]).at(right_span);
            }
            pairs.push(apply(left, operator, right, left_span.to(right_span)));
            (left_span, left) = (right_span, again.at(right_span));
        }
        self.next_local = first_local;
        Node::And(pairs).at(span)
    }

    fn display(&mut self, maker: &str, items: Vec<ast::Expression<'a>>, span: Span) -> Expression {
        let items = self.all(items);
        let mut pieces = self.in_pieces(maker, items, span).into_iter();
        let first = pieces.next().unwrap_or_else(|| self.internal(maker, Vec::new(), span));
        pieces.fold(first, |container, more| self.builder.pass(container, "@extend", vec![more], span))
    }

    /// As many calls of a function as it takes to pass it all the arguments.
    fn in_pieces(&mut self, name: &str, arguments: Vec<Expression>, span: Span) -> Vec<Expression> {
        let (mut calls, mut arguments) = (Vec::new(), arguments.into_iter());
        while arguments.len() > 0 {
            calls.push(self.internal(name, arguments.by_ref().take(MAXIMUM_ARGUMENTS).collect(), span));
        }
        calls
    }

    fn formatted(&mut self, parts: Vec<Part<'a>>, whole: Span) -> Expression {
        let mut texts = Vec::with_capacity(parts.len());
        for part in parts {
            texts.push(match part {
                Part::Text(text) => Expression::text(text, whole),
                Part::Field { value, conversion, spec, span } => {
                    let value = self.expression(value);
                    let arguments = vec![value, Expression::text(conversion, span), self.formatted(spec, span)];
                    self.internal("@format", arguments, span)
                }
            });
        }
        while texts.len() > 1 {
            texts = self.in_pieces("@join", texts, whole);
        }
        texts.pop().unwrap_or_else(|| Expression::text("", whole))
    }

    fn postfix(&mut self, value: ast::Expression<'a>, suffixes: Vec<(Suffix<'a>, Span)>) -> Expression {
        let mut suffixes = suffixes.into_iter();
        let bound = if let Kind::Name(name) = value.kind { self.bind(name, &mut suffixes) } else { None };
        let mut value = match bound {
            Some(bound) => bound,
            None => self.expression(value),
        };
        for (suffix, span) in suffixes {
            let suffix = suffix.lower(&mut |operand| self.expression(operand));
            value = self.builder.suffix(value, suffix, span);
        }
        value
    }

    /// Whether neither the script nor the host gives a name a meaning of its own.
    fn is_builtin(&self, name: &[u8]) -> bool {
        let is_hosts =
            [Role::Function, Role::Variable].iter().any(|&role| self.options.environment.declares(role, name));
        self.symbols.get(name).is_untouched() && !is_hosts
    }

    /// Takes a name together with its first suffix, if that makes a call of a builtin or a member of `math`.
    fn bind(&mut self, name: &[u8], suffixes: &mut vec::IntoIter<(Suffix<'a>, Span)>) -> Option<Expression> {
        match *suffixes.as_slice().first()? {
            (Suffix::Attribute(member) | Suffix::Method(member, _), span)
                if name == b"math" && self.is_builtin(name) =>
            {
                Some(self.math(member, suffixes.next().and_then(arguments), span))
            }
            (Suffix::Call(ref given), span) if self.is_builtin(name) => {
                let native = self.builder.library.native(name).filter(|native| native.accepts(given.len()))?;
                Some(Node::Native(native, self.all(suffixes.next().and_then(arguments)?)).at(span))
            }
            _ => None,
        }
    }

    /// `math.name`, or a call of it.
    fn math(&mut self, name: &[u8], arguments: Option<Vec<ast::Expression<'a>>>, span: Span) -> Expression {
        let arguments = arguments.map(|arguments| self.all(arguments));
        let member = match (self.builder.member("math.", name), math_constant(name)) {
            (Some(native), _) if arguments.as_ref().is_some_and(|arguments| native.accepts(arguments.len())) => {
                return Node::Native(native, arguments.unwrap_or_default()).at(span);
            }
            (Some(native), _) => Node::Variable(self.builder.variables.variable(native.name)).at(span),
            (None, Some(constant)) => Expression::scalar(constant, span),
            (None, None) => return self.missing_from_math(name, span),
        };
        match arguments {
            Some(arguments) => self.builder.suffix(member, python::Suffix::Call(arguments), span),
            None => member,
        }
    }

    #[cold]
    fn missing_from_math(&mut self, name: &[u8], span: Span) -> Expression {
        let functions = self.builder.library.natives().filter_map(|native| native.name.strip_prefix("math."));
        let members = functions.chain(["pi", "e", "tau", "inf", "nan"]);
        let guess = did_you_mean(&String::from_utf8_lossy(name), members).map(|guess| format!("; {guess}"));
        let message = format!("module `math` has no attribute `{}`{}", excerpt(name), guess.unwrap_or_default());
        self.fail("attribute", &message, name, span)
    }
}

fn apply(left: Expression, operator: Operator, right: Expression, span: Span) -> Expression {
    let result = left.binary(operator.binary, right, span);
    if operator.is_negated { python::unary(UnaryOperator::Not, result, span) } else { result }
}

fn arguments<'a>((suffix, _): (Suffix<'a>, Span)) -> Option<Vec<ast::Expression<'a>>> {
    match suffix {
        Suffix::Method(_, arguments) | Suffix::Call(arguments) => Some(arguments),
        _ => None,
    }
}
