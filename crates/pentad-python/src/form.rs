//! Takes evescript's compiled form apart, into its shape and its leaves, and writes it as JSON for the engine to read.
//!
//! The form is Python's own dicts and lists, which a host may change at any time, so each run walks it afresh. It is as
//! deep as its longest chain, so nothing here recurses.

use pyo3::{
    exceptions::{PyKeyError, PyValueError},
    intern,
    prelude::*,
    types::{PyDict, PyList, PyString},
};

/// More than this would not fit the engine's source limit. A form that holds itself ends here.
const MOST_MARKS: usize = 4 << 20;
/// Enough for a typical rule without growing.
const USUAL_SIZE: usize = 64;

type Object<'py> = Bound<'py, PyAny>;

/// A piece of the JSON text. Those from `Action` on each have a leaf.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Comma,
    List,
    EndOfList,
    If,
    Then,
    Else,
    EndOfIf,
    Skipped,
    And,
    Or,
    Not,
    EndOfCall,
    Action,
    /// An action whose `params` is `None`, which is an error only when it is reached.
    BareAction,
    Operator,
    Variable,
    Constant,
}

impl Mark {
    /// The text before its leaf, or all its text, and the text after the leaf.
    const fn text(self) -> (&'static str, &'static str) {
        match self {
            Self::Comma => (",", ""),
            Self::List => ("[", ""),
            Self::EndOfList => ("]", ""),
            Self::If => (r#"{"if":"#, ""),
            Self::Then => (r#","then":"#, ""),
            Self::Else => (r#","else":"#, ""),
            Self::EndOfIf => ("}", ""),
            Self::Skipped => ("{}", ""),
            Self::And => (r#"{"operator":"&&","operands":["#, ""),
            Self::Or => (r#"{"operator":"||","operands":["#, ""),
            Self::Not => (r#"{"operator":"!","operands":["#, ""),
            Self::EndOfCall => ("]}", ""),
            Self::Action | Self::BareAction => (r#"{"func":"#, r#","params":["#),
            Self::Operator => (r#"{"operator":"#, r#","operands":["#),
            Self::Variable => (r#"{"variable":"#, "}"),
            Self::Constant => ("", ""),
        }
    }
}

/// What a piece of the form is, by where it stands.
#[derive(Clone, Copy)]
enum Part {
    Block,
    Statement,
    Expression,
    Parameter,
}

enum Task<'py> {
    Mark(Mark),
    Walk(Part, Object<'py>),
}

/// A form taken apart.
pub struct Form<'py> {
    /// All but the names and constants, so forms of one shape can share a program.
    pub shape: Vec<Mark>,
    /// The names and constants in order, each with its mark.
    pub leaves: Vec<(Mark, Object<'py>)>,
    /// What is left to do, the next thing last.
    tasks: Vec<Task<'py>>,
}

impl<'py> Form<'py> {
    /// Takes a block apart: one statement, or a list of them.
    pub fn of(block: &Object<'py>) -> PyResult<Self> {
        let mut form = Self {
            shape: Vec::with_capacity(USUAL_SIZE),
            leaves: Vec::with_capacity(USUAL_SIZE / 2),
            tasks: Vec::with_capacity(USUAL_SIZE / 2),
        };
        form.tasks.push(Task::Walk(Part::Block, block.clone()));
        while let Some(task) = form.tasks.pop() {
            match task {
                Task::Mark(mark) => form.shape.push(mark),
                Task::Walk(..) if form.shape.len() + form.tasks.len() > MOST_MARKS => {
                    return Err(PyValueError::new_err("the compiled form is too large, or holds itself"));
                }
                Task::Walk(Part::Block, block) if !block.is_instance_of::<PyDict>() => {
                    form.shape.push(Mark::List);
                    form.list(Part::Statement, &block, Mark::EndOfList)?;
                }
                Task::Walk(Part::Block | Part::Statement, statement) => form.statement(statement.cast()?)?,
                Task::Walk(Part::Expression, expression) => form.expression(expression)?,
                Task::Walk(Part::Parameter, parameter) => form.parameter(parameter)?,
            }
        }
        Ok(form)
    }

    fn leaf(&mut self, mark: Mark, leaf: Object<'py>) {
        self.shape.push(mark);
        self.leaves.push((mark, leaf));
    }

    /// Queues the items of a list, or of any other iterable, and gives their number.
    fn list(&mut self, part: Part, items: &Object<'py>, end: Mark) -> PyResult<usize> {
        let items = match items.cast::<PyList>() {
            Ok(list) => list,
            Err(_) => &items.py().get_type::<PyList>().call1((items,))?.cast_into()?,
        };
        let (mut after, mut count) = (end, 0);
        for item in items.iter().rev() {
            self.tasks.extend([Task::Mark(after), Task::Walk(part, item)]);
            (after, count) = (Mark::Comma, count + 1);
        }
        self.tasks.extend((count == 0).then_some(Task::Mark(end)));
        Ok(count)
    }

    fn statement(&mut self, statement: &Bound<'py, PyDict>) -> PyResult<()> {
        let py = statement.py();
        if let Some(condition) = statement.get_item(intern!(py, "if"))? {
            self.shape.push(Mark::If);
            self.tasks.push(Task::Mark(Mark::EndOfIf));
            if let Some(block) = statement.get_item(intern!(py, "else"))?.filter(|block| !block.is_none()) {
                self.tasks.extend([Task::Walk(Part::Block, block), Task::Mark(Mark::Else)]);
            }
            let block = Task::Walk(Part::Block, member(statement, intern!(py, "then"))?);
            self.tasks.extend([block, Task::Mark(Mark::Then), Task::Walk(Part::Expression, condition)]);
        } else if let Some(name) = statement.get_item(intern!(py, "func"))? {
            self.action(statement, name)?;
        } else {
            self.shape.push(Mark::Skipped);
        }
        Ok(())
    }

    fn action(&mut self, action: &Bound<'py, PyDict>, name: Object<'py>) -> PyResult<()> {
        let parameters = member(action, intern!(action.py(), "params"))?;
        if parameters.is_none() {
            self.leaf(Mark::BareAction, name);
            self.shape.push(Mark::EndOfCall);
            return Ok(());
        }
        self.leaf(Mark::Action, name);
        self.list(Part::Parameter, &parameters, Mark::EndOfCall).map(drop)
    }

    fn parameter(&mut self, parameter: Object<'py>) -> PyResult<()> {
        let variable = match parameter.cast::<PyDict>() {
            Ok(dict) if dict.len() == 1 => dict.get_item(intern!(dict.py(), "variable"))?.filter(is_variable),
            _ => None,
        };
        match variable {
            Some(name) => self.leaf(Mark::Variable, name),
            None => self.leaf(Mark::Constant, parameter),
        }
        Ok(())
    }

    fn expression(&mut self, expression: Object<'py>) -> PyResult<()> {
        let (py, Ok(dict)) = (expression.py(), expression.cast::<PyDict>()) else {
            self.leaf(if is_variable(&expression) { Mark::Variable } else { Mark::Constant }, expression);
            return Ok(());
        };
        let Some(operator) = dict.get_item(intern!(py, "operator"))? else {
            let text = dict.get_item(intern!(py, "string"))?.ok_or_else(|| PyKeyError::new_err("operator"))?;
            self.leaf(Mark::Constant, text);
            return Ok(());
        };
        let count = self.list(Part::Expression, &member(dict, intern!(py, "operands"))?, Mark::EndOfCall)?;
        match (operator.cast::<PyString>()?.to_str()?, count) {
            ("&&", 2) => self.shape.push(Mark::And),
            ("||", 2) => self.shape.push(Mark::Or),
            ("!", 1) => self.shape.push(Mark::Not),
            (name, 2) if name != "!" => self.leaf(Mark::Operator, operator),
            (name, _) => return Err(PyValueError::new_err(format!("the operator `{name}` has {count} operands"))),
        }
        Ok(())
    }

    /// The JSON text, with what `write_leaf` gives for each leaf and its number.
    pub fn to_json(&self, write_leaf: impl Fn(usize, Mark, &Object<'py>) -> PyResult<String>) -> PyResult<String> {
        let (mut json, mut leaves) = (String::new(), self.leaves.iter().enumerate());
        for &mark in &self.shape {
            let (before, after) = mark.text();
            json += before;
            if mark >= Mark::Action
                && let Some((number, (_, leaf))) = leaves.next()
            {
                json += &write_leaf(number, mark, leaf)?;
            }
            json += after;
        }
        Ok(json)
    }
}

fn member<'py>(dict: &Bound<'py, PyDict>, key: &Bound<'py, PyString>) -> PyResult<Object<'py>> {
    dict.get_item(key)?.ok_or_else(|| PyKeyError::new_err(key.clone().unbind()))
}

fn is_variable(operand: &Object<'_>) -> bool {
    operand.cast::<PyString>().is_ok_and(|text| text.to_str().is_ok_and(|text| text.starts_with('$')))
}
