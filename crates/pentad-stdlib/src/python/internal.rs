//! The natives that the sel and pyi front ends build their syntax from.

use super::{
    builtins::format,
    convert::update,
    error::error,
    format::convert,
    integer::expect_index,
    iterate::{copy, tuple_of},
    methods::call_method,
    operator::insert_all,
    repr::{shorten, write_plain, write_str},
    sequence::{concatenate, slice},
    text::expect_str,
    types::{Type, full_type_name, lossy},
};
use pentad_vm::{ErrorKind, Fault, Intrinsic, Kind, Native, Result, Runtime, SHORT_TEXT, Value};

/// What expressions need.
pub(super) static EXPRESSIONS: [Native; 8] = [
    Native::new("@call_method", "receiver, name, arguments..", "Calls any method.", |runtime, arguments| {
        call_method(runtime, arguments[0], arguments[1], &arguments[2..])
    }),
    Native::new("@list", "items..", "A list display.", |runtime, items| {
        copy(&runtime.heap, items).and_then(|items| runtime.heap.new_list(items))
    })
    .known_as(Intrinsic::Plain),
    Native::new("@tuple", "items..", "A tuple display.", |runtime, items| tuple_of(&mut runtime.heap, items))
        .known_as(Intrinsic::Plain),
    Native::new("@dict", "pairs..", "A dict display, of keys and values in turn.", |runtime, pairs| {
        let map = runtime.heap.new_map()?;
        insert_all(&mut runtime.heap, map, pairs).map(|()| map)
    }),
    Native::new("@extend", "container, more", "Continues a display that is too long for one call.", extend),
    Native::new("@slice", "value, start, stop, step", "A slice.", |runtime, arguments| {
        slice(runtime, arguments[0], [arguments[1], arguments[2], arguments[3]])
    })
    .known_as(Intrinsic::Plain),
    Native::new("@join", "texts..", "The parts of an f-string as one text.", join).known_as(Intrinsic::Plain),
    Native::new("@format", "value, conversion, spec", "One field of an f-string.", |runtime, arguments| {
        let conversion = expect_str(&runtime.heap, &arguments[1])?.first().copied();
        convert(runtime, arguments[0], conversion.as_slice()).and_then(|value| format(runtime, value, arguments[2]))
    })
    .known_as(Intrinsic::Plain),
];

/// What the statements of pyi need.
pub(super) static STATEMENTS: [Native; 4] = [
    Native::new("@print", "value", "Prints a value on a line.", print),
    Native::new("@storable", "value", "The value, if a variable can hold it.", storable).known_as(Intrinsic::Storable),
    Native::new("@line_number", "value", "The value, if a jump can go there.", line_number),
    Native::new("@fail", "kind, message, subject", "An error that counts only once its line is reached.", fail),
];

fn extend(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let (heap, container, more) = (&mut runtime.heap, arguments[0], arguments[1]);
    match container.kind() {
        Kind::Map => update(runtime, container, Some(&more))?,
        Kind::Tuple => return concatenate(heap, container, more),
        _ => {
            let more = copy(heap, heap.items(more).unwrap_or_default())?;
            heap.edit_list(container, more.len())?.extend(more);
        }
    }
    Ok(container)
}

fn join(runtime: &mut Runtime<'_>, texts: &[Value]) -> Result<Value> {
    let heap = &mut runtime.heap;
    let length = texts.iter().try_fold(0_usize, |length, text| Some(length.saturating_add(heap.text(text)?.len())));
    if length.is_some_and(|length| length <= SHORT_TEXT) {
        return texts.iter().try_fold(Value::EMPTY_TEXT, |joined, &text| heap.concatenate(joined, text));
    }
    let mut output = heap.buffer();
    output.reserve(length.unwrap_or(0))?;
    texts.iter().try_for_each(|&text| write_str(runtime, &mut output, text))?;
    runtime.heap.finish_text(output)
}

/// The error for a value of the wrong type, whose subject is in the form of the original's `ArgError`.
#[cold]
fn wrong_type(runtime: &mut Runtime<'_>, value: Value, rule: &str) -> Result<Fault> {
    let (mut text, class) = (runtime.heap.buffer(), full_type_name(runtime, value)?);
    write_str(runtime, &mut text, value)?;
    let subject = alloc::format!("{} of type <class '{class}'>", shorten(&runtime.heap, &text)?);
    Ok(error!(Arguments, "{rule}, not {class}").with_subject(subject))
}

fn print(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let value = arguments[0];
    if !matches!(Type::of(&runtime.heap, value), Type::Bool | Type::Int | Type::Float | Type::Str) {
        let fault = wrong_type(runtime, value, "`print` takes a bool, int, float or str")?;
        return Err(fault.with_help("put the value in `str(...)`"));
    }
    runtime.edit_output(|heap, output| {
        match heap.text(&value) {
            Some(text) => output.push(text)?,
            None => write_plain(heap, output, value)?,
        }
        output.push("\n")
    })?;
    runtime.print_output().map(|()| Value::NONE)
}

fn storable(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    match Type::of(&runtime.heap, arguments[0]) {
        Type::Bool | Type::Int | Type::Float | Type::Str | Type::Bytes => Ok(arguments[0]),
        _ => Err(wrong_type(runtime, arguments[0], "a variable holds a bool, int, float, str or bytes")?),
    }
}

fn line_number(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    if Type::of(&runtime.heap, arguments[0]) != Type::Int {
        return Err(wrong_type(runtime, arguments[0], "a jump takes a label or a line number")?);
    }
    match expect_index(&runtime.heap, arguments[0])? {
        line @ 1.. => Ok(Value::int(line)),
        line => Err(error!(Value, "cannot jump to line {line}: lines count from 1")),
    }
}

fn fail(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let text = |position: usize| expect_str(&runtime.heap, &arguments[position]);
    let kind = match text(0)? {
        b"arguments" => ErrorKind::Arguments,
        b"attribute" => ErrorKind::Attribute,
        b"command" => ErrorKind::UnknownFunction,
        _ => ErrorKind::Syntax,
    };
    let mut fault = Fault::new(kind, lossy(text(1)?));
    fault.subject = runtime.heap.text(&arguments[2]).filter(|subject| !subject.is_empty()).map(lossy);
    Err(fault)
}
