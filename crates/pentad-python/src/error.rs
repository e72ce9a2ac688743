//! Carries Python's exceptions through the engine unchanged, and turns the engine's own errors into `pentad.Error`.

use pentad::{Error, ErrorKind, Limit};
use pyo3::{prelude::*, types::PyDict};
use std::{error::Error as _, fmt};

/// Each limit with the argument of `pentad.Engine` that sets it.
pub const LIMITS: [(Limit, &str); 7] = [
    (Limit::Steps, "max_steps"),
    (Limit::Memory, "max_memory"),
    (Limit::Source, "max_source"),
    (Limit::Nesting, "max_nesting"),
    (Limit::Calls, "max_calls"),
    (Limit::Includes, "max_includes"),
    (Limit::IntegerBits, "max_integer_bits"),
];

/// An exception on its way through the engine. Showing it would run Python code, so it does not.
#[derive(Debug)]
struct Raised(PyErr);

impl fmt::Display for Raised {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Python raised an exception")
    }
}

impl std::error::Error for Raised {}

/// The error that ends a run and comes out of [`to_python`] as this very exception.
#[cold]
pub fn carry(exception: PyErr) -> Error {
    Error::host(Raised(exception))
}

/// The exception that an error carries.
pub fn carried(py: Python<'_>, error: &Error) -> Option<PyErr> {
    error.source()?.downcast_ref::<Raised>().map(|Raised(exception)| exception.clone_ref(py))
}

/// The exception for an error.
#[cold]
pub fn to_python(error: Error) -> PyErr {
    Python::attach(|py| {
        carried(py, &error).unwrap_or_else(|| describe(py, error).map_or_else(|failure| failure, PyErr::from_value))
    })
}

/// An error as an instance of `pentad.Error`.
pub fn describe(py: Python<'_>, error: Error) -> PyResult<Bound<'_, PyAny>> {
    let limit = LIMITS.iter().find(|(limit, _)| error.kind() == ErrorKind::Limit(*limit)).map(|(_, name)| *name);
    // The engine's advice names the options of the command line.
    let help = limit.map(|name| format!("raise it with `{name}`")).or_else(|| {
        error
            .help()
            .map(|help| help.replace("--include-dir", "include_dirs").replace("--encoding gbk", "encoding='gbk'"))
    });
    let error = help.into_iter().fold(error, Error::with_help);
    let (class, kind) = match error.kind() {
        ErrorKind::Limit(_) => ("LimitError", "limit".into()),
        ErrorKind::Syntax => ("ScriptSyntaxError", "syntax".into()),
        kind => ("Error", snake_case(&format!("{kind:?}"))),
    };
    let (details, position) = (PyDict::new(py), error.position());
    details.set_item("kind", kind)?;
    details.set_item("subject", limit.or(error.subject()))?;
    details.set_item("help", error.help())?;
    details.set_item("report", error.report(false))?;
    if let Some(position) = position {
        details.set_item("file", position.file())?;
        details.set_item("line", position.line())?;
        details.set_item("column", position.column())?;
    }
    py.import("pentad._errors")?.getattr(class)?.call((error.message(),), Some(&details))
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        snake.extend((letter.is_uppercase() && !snake.is_empty()).then_some('_'));
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}
