//! Python's own operators, by their spelling.

use pyo3::{
    basic::CompareOp,
    exceptions::PyTypeError,
    prelude::*,
    sync::PyOnceLock,
    types::{PyBool, PySlice},
};

type Object<'py> = Bound<'py, PyAny>;

/// `left operator right`, where `[]` is indexing.
pub fn binary<'py>(operator: &str, left: &Object<'py>, right: &Object<'py>) -> PyResult<Object<'py>> {
    match operator {
        "[]" => left.get_item(right),
        "==" => left.rich_compare(right, CompareOp::Eq),
        "!=" => left.rich_compare(right, CompareOp::Ne),
        "<" => left.rich_compare(right, CompareOp::Lt),
        "<=" => left.rich_compare(right, CompareOp::Le),
        ">" => left.rich_compare(right, CompareOp::Gt),
        ">=" => left.rich_compare(right, CompareOp::Ge),
        "+" => left.add(right),
        "-" => left.sub(right),
        "*" => left.mul(right),
        "/" => left.div(right),
        "//" => left.floor_div(right),
        "%" => left.rem(right),
        "**" => left.pow(right, left.py().None()),
        "&" => left.bitand(right),
        "|" => left.bitor(right),
        "^" => left.bitxor(right),
        "<<" => left.lshift(right),
        ">>" => left.rshift(right),
        "in" => right.contains(left).map(|is_in| PyBool::new(left.py(), is_in).to_owned().into_any()),
        _ => Err(PyTypeError::new_err(format!("Python has no operator {operator}"))),
    }
}

/// `operator operand`, for a sign or `~`.
pub fn unary<'py>(operator: &str, operand: &Object<'py>) -> PyResult<Object<'py>> {
    match operator {
        "-" => operand.neg(),
        "+" => operand.pos(),
        _ => operand.bitnot(),
    }
}

/// `object[start:stop:step]`, given the tuple of the three.
pub fn slice<'py>(object: &Object<'py>, bounds: impl pyo3::call::PyCallArgs<'py>) -> PyResult<Object<'py>> {
    object.get_item(object.py().get_type::<PySlice>().call1(bounds)?)
}

/// evescript's default `&&`: `left and right`.
#[pyfunction]
#[pyo3(signature = (left, right, /))]
pub fn both<'py>(left: &Object<'py>, right: &Object<'py>) -> PyResult<Object<'py>> {
    Ok(if left.is_truthy()? { right } else { left }.clone())
}

/// evescript's default `||`: `left or right`.
#[pyfunction]
#[pyo3(signature = (left, right, /))]
pub fn either<'py>(left: &Object<'py>, right: &Object<'py>) -> PyResult<Object<'py>> {
    Ok(if left.is_truthy()? { left } else { right }.clone())
}

/// `callee(left, right)`, which for evescript's default operators is done without a call.
#[inline]
pub fn without_call<'py>(
    callee: &Object<'py>,
    left: &Object<'py>,
    right: &Object<'py>,
) -> Option<PyResult<Object<'py>>> {
    use CompareOp::{Eq, Ge, Gt, Le, Lt, Ne};
    static KNOWN: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
    let py = callee.py();
    let known = KNOWN.get_or_try_init(py, || {
        let logic = ["both", "either"].map(|name| ("pentad._native", name));
        let comparisons = ["eq", "ne", "lt", "le", "gt", "ge"].map(|name| ("_operator", name));
        let find = |(module, name)| py.import(module)?.getattr(name).map(Bound::unbind);
        logic.into_iter().chain(comparisons).map(find).collect()
    });
    Some(match known.ok()?.iter().position(|known| known.is(callee))? {
        0 => both(left, right),
        1 => either(left, right),
        index => left.rich_compare(right, [Eq, Ne, Lt, Le, Gt, Ge][index - 2]),
    })
}
