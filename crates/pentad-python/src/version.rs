//! `pentad.Version`.

use pyo3::{exceptions::PyValueError, prelude::*, types::PyType};

/// A software version of four parts, as templates compare and print them.
#[pyclass(module = "pentad", frozen, eq, ord, hash)]
#[derive(PartialEq, Eq, PartialOrd, Hash)]
pub struct Version(pub pentad::Version);

#[pymethods]
impl Version {
    #[new]
    #[pyo3(signature = (major, minor = 0, patch = 0, build = 0))]
    fn new(major: u32, minor: u32, patch: u32, build: u32) -> Self {
        Self(pentad::Version::new(major, minor, patch, build))
    }

    /// Reads two to four numbers joined by dots, with or without a `v` before them.
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        text.parse().map(Self).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    /// Major, minor, patch and build.
    #[getter]
    fn parts(&self) -> (u32, u32, u32, u32) {
        self.0.parts().into()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("Version{:?}", self.parts())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (u32, u32, u32, u32)) {
        (py.get_type::<Self>(), self.parts())
    }
}
