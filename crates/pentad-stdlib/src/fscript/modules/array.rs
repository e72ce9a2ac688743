//! The `array` module. An array is the same list that other languages see.

use crate::fscript::{
    convert::{TRUE, count, flag, position, to_f64, to_i32, to_i64, to_index, to_size},
    failure::{bad_index, wrong_type},
    member::remove_item,
    operators::{are_equal, order_bytes, order_numbers},
    text::{caseless_difference, contents, join_with, to_texts},
};
use crate::sort::sorted;
use alloc::vec::Vec;
use core::{cmp::Ordering, ops::Add};
use memchr::memmem;
use pentad_vm::{Heap, IntegerType, Intrinsic, Kind, Module, Native, Result, Runtime, Value};

/// The functions.
pub const MODULE: Module = Module { name: "array", natives: NATIVES };

const NATIVES: &[Native] = &[
    Native::new(
        "array_create",
        "values..",
        "A new array. Its members are `size`, `length`, `capacity` and `[i]`.",
        |runtime, arguments| copy(&runtime.heap, arguments).and_then(|items| runtime.heap.new_list(items)),
    ),
    Native::new("array_create_repeated", "value, count", "A new array of `count` copies.", |runtime, arguments| {
        let length = to_size(runtime, arguments[1])?;
        let mut items = runtime.heap.items_with_capacity(length)?;
        items.resize(length, arguments[0]);
        runtime.heap.new_list(items)
    }),
    Native::new(
        "array_create_with_str",
        "text, separator, [type]",
        "Splits a string into a new array, of numbers if the type is `\"int\"` or `\"double\"`.",
        split,
    ),
    Native::new(
        "array_dup",
        "array, [start], [end]",
        "A new array of the elements from `start` to before `end`.",
        duplicate,
    ),
    Native::new(
        "array_push",
        "array, first, more..",
        "Appends values. Gives their number, as a u32.",
        |runtime, arguments| {
            change(runtime, arguments[0], |runtime, _| {
                runtime.heap.edit_list(arguments[0], arguments.len() - 1)?.extend_from_slice(&arguments[1..]);
                Ok(count(arguments.len() - 1))
            })
        },
    )
    .known_as(Intrinsic::Push),
    Native::new("array_pop", "array", "Removes and gives the last element, or undefined.", |runtime, arguments| {
        change(runtime, arguments[0], |runtime, _| {
            Ok(runtime.heap.edit_list(arguments[0], 0)?.pop().unwrap_or(Value::NONE))
        })
    })
    .known_as(Intrinsic::Pop),
    Native::new("array_shift", "array", "Removes and gives the first element, or undefined.", |runtime, arguments| {
        change(runtime, arguments[0], |runtime, _| {
            Ok(remove_item(&mut runtime.heap, arguments[0], 0)?.unwrap_or(Value::NONE))
        })
    }),
    Native::new(
        "array_get",
        "array, index",
        "An element, or 0. In all of these functions a negative index counts from the end.",
        get,
    )
    .known_as(Intrinsic::GetItem),
    Native::new(
        "array_set",
        "array, index, value",
        "Replaces an element. Gives true, or 0 if there is none.",
        |runtime, arguments| {
            change_at(runtime, arguments, |heap, index| {
                heap.edit_list(arguments[0], 0)?[index] = arguments[2];
                Ok(TRUE)
            })
        },
    )
    .known_as(Intrinsic::SetItem),
    Native::new(
        "array_insert",
        "array, index, value",
        "Inserts before an element, or appends past the end. Gives true.",
        insert,
    ),
    Native::new(
        "array_remove",
        "array, index",
        "Removes an element. Gives true, or 0 if there is none.",
        |runtime, arguments| {
            change_at(runtime, arguments, |heap, index| remove_item(heap, arguments[0], index).map(|_| TRUE))
        },
    ),
    Native::new("array_get_and_remove", "array, index", "Removes and gives an element, or 0.", |runtime, arguments| {
        change_at(runtime, arguments, |heap, index| Ok(remove_item(heap, arguments[0], index)?.unwrap_or(Value::NONE)))
    }),
    Native::new("array_clear", "array", "Removes every element. Gives true.", |runtime, arguments| {
        change(runtime, arguments[0], |runtime, _| {
            runtime.heap.edit_list(arguments[0], 0).map(Vec::clear).map(|()| TRUE)
        })
    }),
    Native::new("array_reverse", "array", "Reverses in place. Gives true.", |runtime, arguments| {
        change(runtime, arguments[0], |runtime, length| {
            runtime.heap.charge(length / 2)?;
            runtime.heap.edit_list(arguments[0], 0)?.reverse();
            Ok(TRUE)
        })
    }),
    Native::new(
        "array_index_of",
        "array, value",
        "The index of the first element of the same type and value, or -1.",
        |runtime, arguments| {
            read(runtime, arguments[0], |runtime, items| find(runtime, items.iter().enumerate(), arguments[1]))
        },
    ),
    Native::new(
        "array_last_index_of",
        "array, value",
        "The index of the last element of the same type and value, or -1.",
        |runtime, arguments| {
            read(runtime, arguments[0], |runtime, items| find(runtime, items.iter().enumerate().rev(), arguments[1]))
        },
    ),
    Native::new(
        "array_sort",
        "array, [is_ascending], [ignores_case]",
        "Sorts in place: as strings, i32s or f64s, as the first element decides. Gives true.",
        |runtime, arguments| {
            change(runtime, arguments[0], |runtime, _| {
                let items = sort(runtime, arguments)?;
                runtime.heap.edit_list(arguments[0], 0)?.copy_from_slice(&items);
                Ok(TRUE)
            })
        },
    ),
    Native::new(
        "array_clone_and_sort",
        "array, [is_ascending], [ignores_case]",
        "A new array, sorted as by `array_sort`.",
        |runtime, arguments| {
            with_length(runtime, arguments[0], |runtime, _| {
                sort(runtime, arguments).and_then(|items| runtime.heap.new_list(items))
            })
        },
    ),
    Native::new(
        "array_join",
        "array, separator",
        "The text of each element, with the separator between them.",
        |runtime, arguments| {
            with_length(runtime, arguments[0], |runtime, length| {
                join_with(runtime, arguments[1], length, &|heap, index| heap.items(arguments[0])?.get(index).copied())
            })
        },
    ),
    Native::new("array_size", "array", "The number of elements, as a u32.", |runtime, arguments| {
        read(runtime, arguments[0], |_, items| Ok(count(items.len())))
    })
    .known_as(Intrinsic::Size),
    Native::new("array_is_empty", "array", "Whether it has no elements.", |runtime, arguments| {
        read(runtime, arguments[0], |_, items| Ok(Value::bool(items.is_empty())))
    }),
    Native::new("array_min", "array", "The smallest element as an f64, or 0.0.", |runtime, arguments| {
        read(runtime, arguments[0], |runtime, items| reduce(runtime, items, f64::min).map(Value::float))
    }),
    Native::new("array_max", "array", "The largest element as an f64, or 0.0.", |runtime, arguments| {
        read(runtime, arguments[0], |runtime, items| reduce(runtime, items, f64::max).map(Value::float))
    }),
    Native::new("array_sum", "array", "The sum, as an f64.", |runtime, arguments| {
        read(runtime, arguments[0], |runtime, items| reduce(runtime, items, Add::add).map(Value::float))
    }),
    Native::new("array_avg", "array", "The mean as an f64, or 0.0.", |runtime, arguments| {
        read(runtime, arguments[0], |runtime, items| {
            Ok(Value::float(reduce(runtime, items, Add::add)? / items.len().max(1) as f64))
        })
    }),
];

fn not_an_array(runtime: &mut Runtime<'_>, value: Value) -> Result<Value> {
    wrong_type(runtime, if value.kind() == Kind::Tuple { "an array that can change" } else { "an array" }, value)
}

/// Gives `work` the elements of an array.
#[inline]
fn read(
    runtime: &mut Runtime<'_>,
    array: Value,
    work: impl FnOnce(&Runtime<'_>, &[Value]) -> Result<Value>,
) -> Result<Value> {
    match runtime.heap.items(array) {
        Some(items) => work(runtime, items),
        None => not_an_array(runtime, array),
    }
}

/// Gives `work` the length of an array.
#[inline]
fn with_length(
    runtime: &mut Runtime<'_>,
    array: Value,
    work: impl FnOnce(&mut Runtime<'_>, usize) -> Result<Value>,
) -> Result<Value> {
    match runtime.heap.items(array).map(<[Value]>::len) {
        Some(length) => work(runtime, length),
        None => not_an_array(runtime, array),
    }
}

/// Gives `work` the length of an array that may be changed, which another language's tuple may not.
#[inline]
fn change(
    runtime: &mut Runtime<'_>,
    array: Value,
    work: impl FnOnce(&mut Runtime<'_>, usize) -> Result<Value>,
) -> Result<Value> {
    if array.kind() == Kind::List { with_length(runtime, array, work) } else { not_an_array(runtime, array) }
}

/// Gives `work` the position that an index names, if there is one among `length` elements.
#[inline]
fn at(
    runtime: &mut Runtime<'_>,
    index: Value,
    length: usize,
    work: impl FnOnce(&mut Heap, usize) -> Result<Value>,
) -> Result<Value> {
    match usize::try_from(to_index(runtime, index, length)?) {
        Ok(index) if index < length => work(&mut runtime.heap, index),
        _ => bad_index(runtime, to_i64(runtime, index)?, length),
    }
}

#[inline]
fn change_at(
    runtime: &mut Runtime<'_>,
    arguments: &[Value],
    work: impl FnOnce(&mut Heap, usize) -> Result<Value>,
) -> Result<Value> {
    change(runtime, arguments[0], |runtime, length| at(runtime, arguments[1], length, work))
}

fn get(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    with_length(runtime, arguments[0], |runtime, length| {
        at(runtime, arguments[1], length, |heap, index| Ok(heap.items(arguments[0]).unwrap_or_default()[index]))
    })
}

/// An index clipped to the gaps between `length` elements.
fn boundary(runtime: &Runtime<'_>, index: Value, length: usize) -> Result<usize> {
    Ok(to_index(runtime, index, length)?.clamp(0, length as i64) as usize)
}

fn insert(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    change(runtime, arguments[0], |runtime, length| {
        let index = boundary(runtime, arguments[1], length)?;
        runtime.heap.charge_bytes((length - index) * size_of::<Value>())?;
        runtime.heap.edit_list(arguments[0], 1)?.insert(index, arguments[2]);
        Ok(TRUE)
    })
}

fn copy(heap: &Heap, values: &[Value]) -> Result<Vec<Value>> {
    let mut items = heap.items_with_capacity(values.len())?;
    items.extend_from_slice(values);
    Ok(items)
}

fn duplicate(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    with_length(runtime, arguments[0], |runtime, length| {
        let start = arguments.get(1).map_or(Ok(0), |&start| boundary(runtime, start, length))?;
        let end = arguments.get(2).map_or(Ok(length), |&end| boundary(runtime, end, length))?;
        let heap = &mut runtime.heap;
        let items = copy(heap, heap.items(arguments[0]).and_then(|items| items.get(start..end)).unwrap_or_default())?;
        heap.new_list(items)
    })
}

fn split(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Value> {
    let [text, separator, element_type] = to_texts(runtime, arguments)?;
    let (length, gap) = (contents(&runtime.heap, &text).len(), contents(&runtime.heap, &separator).len());
    runtime.heap.charge_bytes(length + gap)?;
    // Each element first holds where its field ends, since the text cannot be searched while the heap changes.
    let (heap, mut items, mut start) = (&runtime.heap, Vec::new(), 0);
    for end in memmem::find_iter(contents(heap, &text), contents(heap, &separator)).take_while(|_| gap > 0) {
        heap.charge(1)?;
        heap.push_item(&mut items, Value::int(end as i64))?;
        start = end + gap;
    }
    if start < length {
        heap.push_item(&mut items, Value::int(length as i64))?;
    }
    start = 0;
    for item in &mut items {
        let end = to_size(runtime, *item)?;
        let field = runtime.heap.slice_text(text, start..end)?;
        *item = match contents(&runtime.heap, &element_type) {
            b"int" => Value::int(to_i32(runtime, field)?.into()),
            b"double" => Value::float(to_f64(runtime, field)?),
            _ => field,
        };
        start = end + gap;
    }
    runtime.heap.new_list(items)
}

fn find<'a>(runtime: &Runtime<'_>, items: impl Iterator<Item = (usize, &'a Value)>, wanted: Value) -> Result<Value> {
    for (index, &item) in items {
        runtime.heap.charge(1)?;
        let is_same = match (item.kind(), wanted.kind()) {
            (Kind::Float(left), Kind::Float(right)) => left == right && item.is_single() == wanted.is_single(),
            (Kind::Text, Kind::Text) | (Kind::Bytes, Kind::Bytes) => are_equal(runtime, item, wanted)?,
            _ => item == wanted,
        };
        if is_same {
            return Ok(position(Some(index)));
        }
    }
    Ok(position(None))
}

fn sort(runtime: &mut Runtime<'_>, arguments: &[Value]) -> Result<Vec<Value>> {
    let wanted = if flag(runtime, arguments.get(1), true)? { Ordering::Less } else { Ordering::Greater };
    let ignores_case = flag(runtime, arguments.get(2), false)?;
    let items = copy(&runtime.heap, runtime.heap.items(arguments[0]).unwrap_or_default())?;
    let first = items.first().copied().unwrap_or(Value::NONE);
    sorted(runtime, items, |runtime, left, right| {
        let heap = &runtime.heap;
        let order = if first.is_text() {
            let (left, right) = (contents(heap, &left), contents(heap, &right));
            if ignores_case {
                heap.charge(left.len().min(right.len()) / 8)?;
                Some(caseless_difference(left, right, usize::MAX).cmp(&0))
            } else {
                Some(order_bytes(runtime, left, right)?)
            }
        } else if first.integer_type() == Some(IntegerType::I32) {
            Some(to_i32(runtime, left)?.cmp(&to_i32(runtime, right)?))
        } else {
            order_numbers(runtime, left, right)?
        };
        Ok(order == Some(wanted))
    })
}

fn reduce(runtime: &Runtime<'_>, items: &[Value], combine: impl Fn(f64, f64) -> f64) -> Result<f64> {
    let [first, rest @ ..] = items else { return Ok(0.0) };
    runtime.heap.charge(items.len())?;
    rest.iter().try_fold(to_f64(runtime, *first)?, |result, &item| Ok(combine(result, to_f64(runtime, item)?)))
}
