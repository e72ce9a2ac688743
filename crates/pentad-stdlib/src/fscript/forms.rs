//! The calls that the compiler turns into instructions, listed for the reference and for suggestions.

/// A call that looks like a function's and is not one.
#[derive(Debug)]
pub struct Form {
    /// What scripts call it.
    pub name: &'static str,
    /// In the notation of [`Native::new`](pentad_vm::Native::new).
    pub parameters: &'static str,
    /// One line on what it does.
    pub help: &'static str,
    /// Whether the first edition has it too.
    pub is_classic: bool,
}

const fn both(name: &'static str, parameters: &'static str, help: &'static str) -> Form {
    Form { name, parameters, help, is_classic: true }
}

const fn current(name: &'static str, parameters: &'static str, help: &'static str) -> Form {
    Form { name, parameters, help, is_classic: false }
}

/// Every form that has a name.
pub static FORMS: &[Form] = &[
    both(
        "if",
        "condition, then, otherwise",
        "Runs one branch and gives its value. fscript2 takes any number of conditions, each with its branch, and gives 0 if none holds and no branch is left.",
    ),
    both("while", "condition, statements..", "Runs the statements for as long as the condition holds."),
    current("until", "condition, statements..", "Runs the statements for as long as the condition does not hold."),
    both("seq", "statements..", "Runs the statements. Gives 0."),
    both("expr", "statements..", "Runs the statements. Gives the value of the last."),
    both("noop", "", "Gives 0."),
    both("set", "name, value", "Writes a variable, named bare or by any string. Gives true."),
    both("unset", "name", "Removes a variable. Gives true."),
    current("get", "name", "The value of a variable, or undefined."),
    current(
        "eval",
        "code",
        "Runs a string as a script in the same context. Gives its value, or 0 after a syntax error.",
    ),
    both("minus", "number", "The same as `-number`."),
    both("mul", "left, right", "The same as `left * right`: an f64."),
    both("div", "left, right", "The same as `left / right`: an f64, which is infinite after a division by zero."),
    both("and", "left, right", "The same as `left && right`. Both operands run."),
    both("or", "left, right", "The same as `left || right`. Both operands run."),
    both("not", "value", "The same as `!value`."),
    both("less", "left, right", "The same as `left < right`."),
    both("le", "left, right", "The same as `left <= right`."),
    both("great", "left, right", "The same as `left > right`."),
    both("ge", "left, right", "The same as `left >= right`."),
    both("eq", "left, right", "The same as `left == right`."),
];
