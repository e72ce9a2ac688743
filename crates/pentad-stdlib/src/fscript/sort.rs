//! A stable sort whose comparison can fail, so that it is charged and can be interrupted as it goes.

use alloc::vec::Vec;
use pentad_vm::{Heap, Result, Value};

/// A sorted copy of `items`. `is_before` need not be consistent.
pub fn sorted(heap: &Heap, items: &[Value], is_before: impl Fn(Value, Value) -> Result<bool>) -> Result<Vec<Value>> {
    heap.afford(items.len(), 2 * size_of::<Value>())?;
    let (mut runs, mut merged) = (heap.items_with_capacity(items.len())?, heap.items_with_capacity(items.len())?);
    runs.extend_from_slice(items);
    let mut width = 1;
    while width < runs.len() {
        for pair in runs.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
                heap.charge(1)?;
                if is_before(*second, *first)? {
                    merged.push(*second);
                    right = right_rest;
                } else {
                    merged.push(*first);
                    left = left_rest;
                }
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        core::mem::swap(&mut runs, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(runs)
}
