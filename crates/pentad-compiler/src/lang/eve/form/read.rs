//! Reads the compiled form, as EveScript writes it or as its executor accepts it built by hand.

use crate::{
    lang::eve::{
        ast::{
            Action, Arm, Block, Comparison, Expression, ExpressionKind, If, Literal, Logic, Name, Operand, Script,
            Statement,
        },
        json::{self, Content, Json},
    },
    syntax::Nesting,
};
use alloc::{borrow::Cow, boxed::Box, format, vec::Vec};
use pentad_vm::{ErrorKind, Fault, Limits, Result};

pub fn read<'a>(text: &'a [u8], limits: &Limits) -> Result<Script<'a>> {
    let items = json::parse(text)?;
    let mut reader = Reader { nesting: Nesting::new(limits), limits: *limits };
    Ok(Script { statements: reader.statements(member(Json(&items), "statements")?)?, comments: Vec::new() })
}

struct Reader {
    nesting: Nesting,
    limits: Limits,
}

impl Reader {
    /// Reads a list of statements, or a single one.
    fn statements<'a>(&mut self, json: Json<'_, 'a>) -> Result<Vec<Statement<'a>>> {
        let mut statements = Vec::new();
        if matches!(json.content(), Content::Array) {
            for child in json.children() {
                self.statement(child, &mut statements)?;
            }
        } else {
            self.statement(json, &mut statements)?;
        }
        Ok(statements)
    }

    /// Adds a statement, unless it is an object that is neither an `if` nor an action.
    fn statement<'a>(&mut self, json: Json<'_, 'a>, statements: &mut Vec<Statement<'a>>) -> Result<()> {
        if json.get("if").is_some() {
            statements.push(Statement::If(self.conditional(json)?));
        } else if let Some(function) = json.get("func") {
            statements.push(Statement::Action(self.action(json, name(function)?)?));
        } else if !matches!(json.content(), Content::Object) {
            return Err(expected("a statement", json));
        }
        Ok(())
    }

    fn block<'a>(&mut self, json: Json<'_, 'a>) -> Result<Block<'a>> {
        self.nesting.enter(json.span())?;
        let statements = self.statements(json)?;
        self.nesting.leave();
        Ok(Block { statements, span: json.span() })
    }

    fn conditional<'a>(&mut self, json: Json<'_, 'a>) -> Result<If<'a>> {
        let (mut arms, mut rest) = (Vec::new(), Some(json));
        while let Some(arm) = rest.map(|block| elements(block).map_or(block, |[only]| only))
            && let Some(condition) = arm.get("if")
        {
            arms.push(Arm { condition: self.expression(condition)?, body: self.block(member(arm, "then")?)? });
            rest = arm.get("else").filter(|block| !matches!(block.content(), Content::Null));
        }
        Ok(If::new(arms, rest.map(|block| self.block(block)).transpose()?, json.span()))
    }

    fn action<'a>(&self, json: Json<'_, 'a>, name: Name<'a>) -> Result<Action<'a>> {
        let parameters = member(json, "params")?;
        if !matches!(parameters.content(), Content::Array) {
            let fault = Fault::about(ErrorKind::Arguments, "expected a list of parameters for", name.text.as_bytes());
            return Err(fault.at(parameters.span()));
        }
        Action::new(
            name,
            parameters.children().map(|child| self.operand(child, false)).collect::<Result<_>>()?,
            json.span(),
        )
    }

    fn expression<'a>(&mut self, json: Json<'_, 'a>) -> Result<Expression<'a>> {
        let Some(operator) = json.get("operator") else { return self.operand(json, true) };
        let operator = name(operator)?;
        let kind = match &*operator.text {
            "&&" => self.chain(json, Logic::And),
            "||" => self.chain(json, Logic::Or),
            "!" => self.negation(json),
            _ => self.comparison(json, operator),
        };
        Ok(Expression { kind: kind?, span: json.span() })
    }

    fn negation<'a>(&mut self, json: Json<'_, 'a>) -> Result<ExpressionKind<'a>> {
        let [operand] = operands(json)?;
        Ok(ExpressionKind::Not(Box::new(self.part(operand, true)?)))
    }

    fn comparison<'a>(&mut self, json: Json<'_, 'a>, operator: Name<'a>) -> Result<ExpressionKind<'a>> {
        let [left, right] = operands(json)?;
        let operands = [self.part(left, operator_of(left).is_some())?, self.part(right, operator_of(right).is_some())?];
        Ok(ExpressionKind::Comparison(Box::new(Comparison { operator, operands })))
    }

    fn chain<'a>(&mut self, mut rest: Json<'_, 'a>, logic: Logic) -> Result<ExpressionKind<'a>> {
        let is_nested = |part| operator_of(part).is_some_and(|inner| inner == "||" || inner == logic.spelling());
        let mut parts = Vec::new();
        while operator_of(rest) == Some(logic.spelling()) {
            let [left, right] = operands(rest)?;
            parts.push(self.part(left, is_nested(left))?);
            rest = right;
        }
        parts.push(self.part(rest, is_nested(rest))?);
        Ok(ExpressionKind::Chain(logic, parts))
    }

    /// Reads an operator's operand, which `is_nested` where a script would have a `!` or parentheses.
    fn part<'a>(&mut self, json: Json<'_, 'a>, is_nested: bool) -> Result<Expression<'a>> {
        let outer = self.nesting;
        if is_nested {
            self.nesting.enter(json.span())?;
        }
        let part = self.expression(json);
        self.nesting = outer;
        part
    }

    /// A string that starts with `$` is a variable in a condition, and text among an action's parameters.
    fn operand<'a>(&self, json: Json<'_, 'a>, is_in_condition: bool) -> Result<Expression<'a>> {
        let operand = match (json.content(), json.get("variable"), json.get("string")) {
            (Content::Bool(truth), ..) => Operand::Literal(Literal::Bool(*truth)),
            (Content::Number(text), ..) => Operand::Literal(Literal::number(text, json.span(), &self.limits)?),
            (Content::Text(text), ..) if is_in_condition && text.starts_with('$') => variable(json)?,
            (Content::Text(text), ..) => Operand::Text(text.clone()),
            (_, Some(inner), None) => variable(inner)?,
            (_, None, Some(inner)) => Operand::Text(name(inner)?.text),
            _ => return Err(expected("a variable, a string, a number, `true` or `false`", json)),
        };
        Ok(Expression { kind: ExpressionKind::Operand(operand), span: json.span() })
    }
}

fn variable<'a>(json: Json<'_, 'a>) -> Result<Operand<'a>> {
    let text = name(json)?.text;
    let name = text.strip_prefix('$').ok_or_else(|| expected("a name that starts with `$`", json))?;
    Ok(Operand::Variable(Cow::Owned(name.into())))
}

fn name<'a>(json: Json<'_, 'a>) -> Result<Name<'a>> {
    match json.content() {
        Content::Text(text) => Ok(Name { text: text.clone(), span: json.span() }),
        _ => Err(expected("a string", json)),
    }
}

fn operator_of<'tree>(json: Json<'tree, '_>) -> Option<&'tree str> {
    match json.get("operator")?.content() {
        Content::Text(text) => Some(text),
        _ => None,
    }
}

fn member<'tree, 'a>(json: Json<'tree, 'a>, key: &str) -> Result<Json<'tree, 'a>> {
    json.get(key).ok_or_else(|| expected(&format!("an object with the key `{key}`"), json))
}

fn operands<'tree, 'a, const COUNT: usize>(json: Json<'tree, 'a>) -> Result<[Json<'tree, 'a>; COUNT]> {
    let list = member(json, "operands")?;
    elements(list)
        .ok_or_else(|| expected(if COUNT == 1 { "a list of one operand" } else { "a list of two operands" }, list))
}

/// The elements of an array of exactly this length.
fn elements<'tree, 'a, const COUNT: usize>(json: Json<'tree, 'a>) -> Option<[Json<'tree, 'a>; COUNT]> {
    let mut children = json.children();
    let fits = matches!(json.content(), Content::Array) && json.children().count() == COUNT;
    fits.then(|| core::array::from_fn(|_| children.next().unwrap_or(json)))
}

#[cold]
fn expected(what: &str, json: Json<'_, '_>) -> Fault {
    Fault::syntax(format!("expected {what} in this compiled form"), json.span()).with_subject(what)
}
