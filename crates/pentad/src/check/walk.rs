//! Goes through every branch of the IR, working out what it can of each value's type.
//!
//! A variable that the script assigns has a type only if every assignment agrees. So the walk is repeated when an
//! assignment contradicts what earlier code relied on.

mod calls;

use super::{
    NeedKind,
    findings::Findings,
    names::{Names, ancestors},
    samples::{ANY, Known, Operation, apply, is_about_types},
};
use crate::{declarations::Variables, engine::Engine, value::Type};
use alloc::{borrow::Cow, collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use pentad_compiler::ir::{Arm, Constant, Expression, Local, Module, Node, Variable};
use pentad_vm::{Dialect, ErrorKind, Role, Source, Span, UnaryOperator, Value};

/// After this many walks without agreement, nothing that the script assigns has a type.
const MOST_WALKS: usize = 3;

pub fn walk(module: &Module, main: &Arc<Source>, engine: &Engine, variables: &Variables) -> Findings {
    let (library, functions) = (module.library, &module.functions[..]);
    let mut walk = Walk {
        names: Names { engine, variables, library, functions, assignments: BTreeMap::new(), has_computed_names: false },
        spellings: module.variables.in_order().into_iter().map(String::from_utf8_lossy).collect(),
        findings: Findings::new(main),
        types: BTreeMap::new(),
        is_read_first: BTreeMap::new(),
        is_contradicted: false,
        is_in_order: functions.len() == 1,
        function: 0,
        assigning: None,
    };
    functions.iter().for_each(|function| walk.survey(&function.body));
    for count in 1.. {
        for (index, function) in functions.iter().enumerate() {
            walk.function = index;
            walk.findings.file = Arc::clone(function.include.map_or(main, |include| &module.includes[include]));
            walk.types.extend((0..function.parameters).map(|local| (Slot::Local(index, Local(local)), Type::Any)));
            walk.expression(&function.body);
        }
        if !core::mem::take(&mut walk.is_contradicted) {
            break;
        }
        if count == MOST_WALKS {
            walk.types.values_mut().for_each(|known| *known = Type::Any);
        }
        walk.findings = Findings::new(main);
    }
    walk.findings
}

/// Something that the script assigns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Variable(Variable),
    /// With the index of its function.
    Local(usize, Local),
}

struct Walk<'a> {
    names: Names<'a>,
    /// The name of each variable.
    spellings: Vec<Cow<'a, str>>,
    findings: Findings,
    types: BTreeMap<Slot, Type>,
    /// For each assigned name met so far, whether it was read first, and so comes from the host.
    is_read_first: BTreeMap<String, bool>,
    is_contradicted: bool,
    /// Whether the code here runs at most once, after all that stands before it and before all that follows.
    is_in_order: bool,
    function: usize,
    /// The variable whose new value is being worked out.
    assigning: Option<Variable>,
}

/// pyi's `name value` for a name that the script does not make: the call of a command, or else this assignment.
fn command_or_assignment<'a>(arms: &'a [Arm], otherwise: &Expression) -> Option<(&'a Arm, Variable)> {
    match (arms, &otherwise.node) {
        ([arm], Node::SetVariable(variable, _)) if matches!(arm.condition.node, Node::Import(..)) => {
            Some((arm, *variable))
        }
        _ => None,
    }
}

impl<'a> Walk<'a> {
    fn spelling(&self, variable: Variable) -> &str {
        &self.spellings[variable.0 as usize]
    }

    /// Notes what the script assigns, wherever it does.
    fn survey(&mut self, expression: &Expression) {
        let mut assigned = None;
        match &expression.node {
            Node::If(arms, otherwise) if command_or_assignment(arms, otherwise).is_some() => return,
            Node::SetVariable(variable, _) => assigned = Some(self.spelling(*variable).into()),
            Node::SetField(_, field, _) => assigned = field.path.as_ref().map(|it| String::from_utf8_lossy(it).into()),
            Node::Native(native, _) => self.names.has_computed_names |= native.name == "@set",
            Node::Evaluate(..) => self.names.has_computed_names |= self.names.library.dialect != Dialect::Template,
            Node::Label(_) => self.is_in_order = false,
            _ => {}
        }
        assigned.into_iter().for_each(|name| *self.names.assignments.entry(name).or_default() += 1);
        expression.for_each_child(&mut |child| self.survey(child));
    }

    fn expression(&mut self, expression: &'a Expression) -> Known<'a> {
        let span = expression.span;
        match &expression.node {
            Node::Constant(constant) => Known::Constant(constant),
            Node::Local(local) => self.recall(Slot::Local(self.function, *local), Type::Any),
            // This only asks whether a variable exists, or holds an object.
            Node::Peek(_, Constant::Scalar(Value::UNSET)) => ANY,
            Node::Variable(variable) => self.variable(*variable, false, span),
            Node::Peek(variable, _) => self.variable(*variable, true, span),
            Node::SetLocal(local, value) => self.assign(Slot::Local(self.function, *local), value),
            Node::SetVariable(variable, value) => self.assign(Slot::Variable(*variable), value),
            Node::Unary(operator, operand) => self.unary(*operator, operand, span),
            Node::Chain(first, links) => self.chain(first, links),
            Node::Native(native, arguments) => self.native(native, None, arguments, span),
            Node::And(operands) | Node::Or(operands) => self.either(operands),
            Node::If(arms, otherwise) => self.conditional(arms, otherwise),
            Node::Block(statements) => self.block(statements),
            _ => self.other(expression),
        }
    }

    fn other(&mut self, expression: &'a Expression) -> Known<'a> {
        let was_in_order = self.is_in_order;
        self.is_in_order &= !matches!(expression.node, Node::Loop(_));
        expression.for_each_child(&mut |child| _ = self.expression(child));
        self.is_in_order = was_in_order;
        match &expression.node {
            Node::Evaluate(..) if self.names.library.dialect == Dialect::Template => self.include(expression.span),
            Node::SetField(_, field, _) => {
                field.path.iter().for_each(|path| self.note_assigned(String::from_utf8_lossy(path).into()));
            }
            _ => {}
        }
        ANY
    }

    fn block(&mut self, statements: &'a [Expression]) -> Known<'a> {
        let mut last = ANY;
        for statement in statements {
            last = self.expression(statement);
        }
        last
    }

    fn either(&mut self, operands: &'a [Expression]) -> Known<'a> {
        let mut result = None;
        for operand in operands {
            let known = self.expression(operand);
            result = Some(known.or(result.unwrap_or(known)));
        }
        result.unwrap_or(ANY)
    }

    fn conditional(&mut self, arms: &'a [Arm], otherwise: &'a Expression) -> Known<'a> {
        if let Some((arm, variable)) = command_or_assignment(arms, otherwise) {
            self.command_or_assignment(arm, variable);
            return ANY;
        }
        let mut result = None;
        for Arm { condition, body } in arms {
            let known = self.expression(condition);
            self.truth(known, condition.span);
            let known = self.expression(body);
            result = Some(known.or(result.unwrap_or(known)));
        }
        let known = self.expression(otherwise);
        known.or(result.unwrap_or(known))
    }

    fn command_or_assignment(&mut self, Arm { condition, body }: &'a Arm, variable: Variable) {
        let name = String::from(self.spelling(variable));
        if self.names.variables.get(&name).is_some() {
            self.findings.need(NeedKind::Variable, &name, condition.span);
            return;
        }
        if self.names.variables.is_open()
            && !self.findings.is_full()
            && let Some(mut fault) = self.names.missing(Role::Command, &name)
        {
            fault.kind = ErrorKind::Suspicious;
            fault.message += ", unless the host sets a variable of that name";
            self.findings.report(fault, condition.span);
        }
        self.expression(body);
    }

    fn truth(&mut self, condition: Known<'a>, span: Span) {
        self.attempt(&[condition], span, &|runtime, values| runtime.truth(values[0]).map(Value::bool));
    }

    fn unary(&mut self, operator: UnaryOperator, operand: &'a Expression, span: Span) -> Known<'a> {
        let operand = self.expression(operand);
        if operator == UnaryOperator::Not {
            self.truth(operand, span);
            return Known::Typed(Type::Bool);
        }
        self.attempt(&[operand], span, &|runtime, values| (runtime.library.unary)(runtime, operator, values[0]))
    }

    /// Tries an operation on samples, and reports it if the types cannot work.
    fn attempt(&mut self, operands: &[Known<'a>], span: Span, operation: Operation<'_>) -> Known<'a> {
        apply(self.names.library, operands, operation).map(Known::Typed).unwrap_or_else(|fault| {
            if is_about_types(&fault) {
                self.findings.report(fault, span);
            }
            ANY
        })
    }

    fn recall(&mut self, slot: Slot, at_first: Type) -> Known<'a> {
        let known = *self.types.entry(slot).or_insert(at_first);
        if self.names.has_computed_names { ANY } else { Known::Typed(known) }
    }

    fn assign(&mut self, slot: Slot, value: &'a Expression) -> Known<'a> {
        let variable = if let Slot::Variable(variable) = slot { Some(variable) } else { self.assigning };
        let outer = core::mem::replace(&mut self.assigning, variable);
        let assigned = self.expression(value).type_of();
        self.assigning = outer;
        let mut declared = None;
        if let Slot::Variable(variable) = slot {
            declared = self.names.variables.get(self.spelling(variable));
            self.note_assigned(self.spelling(variable).into());
        }
        let known = self.types.entry(slot).or_insert(declared.unwrap_or(assigned));
        if *known != assigned && *known != Type::Any {
            (*known, self.is_contradicted) = (Type::Any, true);
        }
        ANY
    }

    fn note_assigned(&mut self, name: String) {
        self.is_read_first.entry(name).or_insert(false);
    }

    fn variable(&mut self, variable: Variable, is_quiet: bool, span: Span) -> Known<'a> {
        let name = String::from(self.spelling(variable));
        let declared = self.read(&name, is_quiet, span);
        if !self.names.assignments.contains_key(&name) {
            return Known::Typed(declared);
        }
        self.recall(Slot::Variable(variable), self.names.variables.get(&name).unwrap_or(Type::Any))
    }

    /// Notes the read of a variable or a path, which may have no value if it `is_quiet`. Gives its declared type.
    fn read(&mut self, path: &str, is_quiet: bool, span: Span) -> Type {
        let assigned = ancestors(path).find_map(|name| Some((name, *self.names.assignments.get(name)?)));
        let Some((name, count)) = assigned else { return self.read_from_host(path, span) };
        let is_only_assignment = count == 1 && self.assigning.is_some_and(|variable| self.spelling(variable) == name);
        let is_certain = !is_quiet && (self.is_in_order || is_only_assignment);
        let is_declared = self.names.variables.get(name).is_some();
        if *self.is_read_first.entry(name.into()).or_insert(is_certain || is_declared) {
            let is_first = self.findings.need(NeedKind::Variable, name, span);
            if is_certain && !self.names.is_built_in(name) && is_first {
                self.names.require_variable(name, span, &mut self.findings);
            }
        }
        Type::Any
    }

    fn read_from_host(&mut self, path: &str, span: Span) -> Type {
        let root = ancestors(path).last().unwrap_or(path);
        if self.names.library.dialect == Dialect::Python && self.names.variables.get(root).is_none() {
            if self.names.declaration(Role::Function, root).is_some() {
                self.findings.need(NeedKind::Function, root, span);
                return Type::Any;
            } else if self.names.is_built_in(root) || self.names.is_built_in(path) {
                return Type::Any;
            }
        }
        self.names.require_variable(path, span, &mut self.findings);
        self.names.type_at(path).unwrap_or(Type::Any)
    }

    /// Notes the include directive at `span`.
    fn include(&mut self, span: Span) {
        let file = Arc::clone(&self.findings.file);
        let directive = String::from_utf8_lossy(file.text.get(span.range()).unwrap_or_default());
        let quoted = directive.split_once(['"', '\'']).and_then(|(_, rest)| rest.rsplit_once(['"', '\'']));
        if !directive.is_empty() {
            self.findings.need(NeedKind::Include, quoted.map_or(&directive, |(name, _)| name), span);
        }
    }
}
