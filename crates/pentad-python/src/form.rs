//! Takes evescript's compiled form apart, into its shape and its leaves, and writes it as JSON for the engine to read.
//!
//! The form is Python's own dicts and lists, which a host may change at any time, so each run walks it afresh. It is as
//! deep as its longest chain of `||` or `else if`, so a chain is followed in a loop.

use crate::data::exactly;
use pyo3::{
    exceptions::{PyKeyError, PyTypeError, PyValueError},
    intern,
    prelude::*,
    types::{PyDict, PyFloat, PyInt, PyList, PyString},
};

/// More than this would not fit the engine's source limit. A form that holds itself ends here.
const MOST_MARKS: usize = 4 << 20;
/// Beyond the engine's nesting limit, which gives the better error.
const DEEPEST: usize = 1024;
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
    VariableParameter,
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
            Self::Variable | Self::VariableParameter | Self::Constant => ("", ""),
        }
    }
}

/// A form taken apart.
pub struct Form<'py> {
    /// All but the names and constants, so forms of one shape can share a program.
    pub shape: Vec<Mark>,
    /// The names and constants in order, each with its mark.
    pub leaves: Vec<(Mark, Object<'py>)>,
}

impl<'py> Form<'py> {
    /// Takes a block apart: one statement, or a list of them.
    pub fn of(block: &Object<'py>) -> PyResult<Self> {
        let mut form = Self { shape: Vec::with_capacity(USUAL_SIZE), leaves: Vec::with_capacity(USUAL_SIZE / 2) };
        form.block(block, 0)?;
        Ok(form)
    }

    #[inline]
    fn leaf(&mut self, mark: Mark, leaf: Object<'py>) {
        self.shape.push(mark);
        self.leaves.push((mark, leaf));
    }

    #[inline]
    fn check_size(&self, depth: usize) -> PyResult<()> {
        if depth > DEEPEST || self.shape.len() > MOST_MARKS {
            return Err(PyValueError::new_err("the compiled form is too large or too deep, or holds itself"));
        }
        Ok(())
    }

    #[inline]
    fn each(&mut self, items: Object<'py>, walk: impl Fn(&mut Self, Object<'py>) -> PyResult<()>) -> PyResult<()> {
        for (index, item) in to_list(items)?.into_iter().enumerate() {
            if index > 0 {
                self.shape.push(Mark::Comma);
            }
            walk(self, item)?;
        }
        Ok(())
    }

    fn block(&mut self, block: &Object<'py>, depth: usize) -> PyResult<()> {
        if let Some(statement) = as_dict(block) {
            return self.statement(statement.clone(), depth);
        }
        self.shape.push(Mark::List);
        self.each(block.clone(), |form, statement| form.statement(statement.cast_into()?, depth))?;
        self.shape.push(Mark::EndOfList);
        Ok(())
    }

    fn statement(&mut self, mut statement: Bound<'py, PyDict>, depth: usize) -> PyResult<()> {
        let (py, mut arms) = (statement.py(), 0);
        loop {
            self.check_size(depth)?;
            let Some(condition) = statement.get_item(intern!(py, "if"))? else {
                break self.action(&statement)?;
            };
            arms += 1;
            self.shape.push(Mark::If);
            self.expression(condition, depth + 1)?;
            self.shape.push(Mark::Then);
            self.block(&member(&statement, intern!(py, "then"))?, depth + 1)?;
            let otherwise = if statement.len() > 2 { statement.get_item(intern!(py, "else"))? } else { None };
            let Some(otherwise) = otherwise.filter(|block| !block.is_none()) else { break };
            self.shape.push(Mark::Else);
            match as_dict(&otherwise) {
                Some(next) => statement = next.clone(),
                None => break self.block(&otherwise, depth + 1)?,
            }
        }
        (0..arms).for_each(|_| self.shape.push(Mark::EndOfIf));
        Ok(())
    }

    fn action(&mut self, action: &Bound<'py, PyDict>) -> PyResult<()> {
        let Some(name) = action.get_item(intern!(action.py(), "func"))? else {
            self.shape.push(Mark::Skipped);
            return Ok(());
        };
        let parameters = member(action, intern!(action.py(), "params"))?;
        if parameters.is_none() {
            self.leaf(Mark::BareAction, name);
        } else {
            self.leaf(Mark::Action, name);
            self.each(parameters, Self::parameter)?;
        }
        self.shape.push(Mark::EndOfCall);
        Ok(())
    }

    fn parameter(&mut self, parameter: Object<'py>) -> PyResult<()> {
        let variable = match as_dict(&parameter) {
            Some(dict) if dict.len() == 1 => dict.get_item(intern!(dict.py(), "variable"))?.filter(is_variable),
            _ => None,
        };
        match variable {
            Some(name) => self.leaf(Mark::VariableParameter, name),
            None => self.leaf(Mark::Constant, parameter),
        }
        Ok(())
    }

    fn expression(&mut self, mut expression: Object<'py>, depth: usize) -> PyResult<()> {
        let (py, mut calls) = (expression.py(), 0);
        loop {
            let Some(dict) = as_dict(&expression) else {
                break self.leaf(if is_variable(&expression) { Mark::Variable } else { Mark::Constant }, expression);
            };
            self.check_size(depth)?;
            let Some(operator) = dict.get_item(intern!(py, "operator"))? else {
                let text = dict.get_item(intern!(py, "string"))?.ok_or_else(|| PyKeyError::new_err("operator"))?;
                break self.leaf(Mark::Constant, text);
            };
            let operands = to_list(member(dict, intern!(py, "operands"))?)?;
            let count = operands.len();
            match (text_of(&operator).ok_or_else(|| PyTypeError::new_err("an operator's name must be a str"))?, count) {
                ("&&", 2) => self.shape.push(Mark::And),
                ("||", 2) => self.shape.push(Mark::Or),
                ("!", 1) => self.shape.push(Mark::Not),
                (name, 2) if name != "!" => self.leaf(Mark::Operator, operator),
                (name, _) => return Err(PyValueError::new_err(format!("the operator `{name}` has {count} operands"))),
            }
            if count == 2 {
                self.expression(operands.get_item(0)?, depth + 1)?;
                self.shape.push(Mark::Comma);
            }
            (expression, calls) = (operands.get_item(count - 1)?, calls + 1);
        }
        (0..calls).for_each(|_| self.shape.push(Mark::EndOfCall));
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

#[inline(always)]
fn member<'py>(dict: &Bound<'py, PyDict>, key: &Bound<'py, PyString>) -> PyResult<Object<'py>> {
    dict.get_item(key)?.ok_or_else(|| PyKeyError::new_err(key.clone().unbind()))
}

// Allowing for a subclass takes a call in the stable ABI, so each of these tries the usual types first.

#[inline]
fn is_number(object: &Object<'_>) -> bool {
    object.is_exact_instance_of::<PyInt>() || object.is_exact_instance_of::<PyFloat>()
}

#[inline]
fn as_dict<'a, 'py>(object: &'a Object<'py>) -> Option<&'a Bound<'py, PyDict>> {
    let is_other = || object.is_exact_instance_of::<PyString>() || is_number(object);
    exactly(object).or_else(|| if is_other() { None } else { object.cast().ok() })
}

#[inline]
fn text_of<'a>(object: &'a Object<'_>) -> Option<&'a str> {
    let text = exactly::<PyString>(object);
    text.or_else(|| if is_number(object) { None } else { object.cast().ok() })?.to_str().ok()
}

/// The items of a list, or of any other iterable.
#[inline]
fn to_list(items: Object<'_>) -> PyResult<Bound<'_, PyList>> {
    let py = items.py();
    items.cast_into_exact().or_else(|other| Ok(py.get_type::<PyList>().call1((other.into_inner(),))?.cast_into()?))
}

#[inline]
fn is_variable(operand: &Object<'_>) -> bool {
    text_of(operand).is_some_and(|text| text.starts_with('$'))
}
