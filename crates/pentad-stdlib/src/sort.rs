//! A stable merge sort whose comparison can fail, so that it is charged and can be interrupted as it goes.

use alloc::vec::Vec;
use pentad_vm::{Result, Runtime, Value};

/// Sorts `items`. `is_before` need not be consistent, which the standard library's sorts insist on.
pub fn sorted(
    runtime: &mut Runtime<'_>,
    mut items: Vec<Value>,
    is_before: impl Fn(&mut Runtime<'_>, Value, Value) -> Result<bool>,
) -> Result<Vec<Value>> {
    runtime.heap.afford(items.len(), 2 * size_of::<Value>())?;
    let (mut merged, mut width) = (runtime.heap.items_with_capacity(items.len())?, 1);
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let (Some(&first), Some(&second)) = (left.first(), right.first()) {
                runtime.heap.charge(1)?;
                let source = if is_before(runtime, second, first)? { &mut right } else { &mut left };
                merged.extend(source.split_off_first());
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        core::mem::swap(&mut items, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(items)
}
