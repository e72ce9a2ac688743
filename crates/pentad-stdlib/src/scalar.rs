//! Python's rules for numbers, bools and text, which eve, sel and pyi share.
//!
//! They stand apart from the rest of Python so that a device that only runs rules links nothing more.

use core::cmp::Ordering;
use pentad_vm::{Heap, Kind, Result, Value, compare_int_with_float};

/// How `left` stands to `right`, if both are text or both are numbers or bools within 64 bits.
///
/// The inner `None` means unordered, as NaN is. Numbers compare by exact value, and text by code point.
#[inline]
pub fn order(heap: &Heap, left: Value, right: Value) -> Result<Option<Option<Ordering>>> {
    if let (Some(left), Some(right)) = (heap.text(&left), heap.text(&right)) {
        heap.charge_bytes(left.len().min(right.len()))?;
        return Ok(Some(Some(left.cmp(right))));
    }
    let (left, right) = (as_number(left), as_number(right));
    Ok(order_numbers(left, right).or_else(|| Some(order_numbers(right, left)?.map(Ordering::reverse))))
}

/// The truth of none, a bool, a number or text.
#[inline]
pub fn truth(_heap: &Heap, value: Value) -> Option<bool> {
    Some(match value.kind() {
        Kind::None => false,
        Kind::Bool(truth) => truth,
        Kind::Int(number) => number != 0,
        Kind::Unsigned(_) | Kind::Big => true,
        Kind::Float(number) => number != 0.0,
        Kind::Text => value != Value::EMPTY_TEXT,
        _ => return None,
    })
}

#[inline]
fn as_number(value: Value) -> Kind {
    match value.kind() {
        Kind::Bool(truth) => Kind::Int(truth.into()),
        kind => kind,
    }
}

/// Knows each pair of kinds one way round.
#[inline]
fn order_numbers(left: Kind, right: Kind) -> Option<Option<Ordering>> {
    Some(match (left, right) {
        (Kind::Int(left), Kind::Int(right)) => Some(left.cmp(&right)),
        (Kind::Float(left), Kind::Float(right)) => left.partial_cmp(&right),
        (Kind::Int(left), Kind::Float(right)) => compare_int_with_float(left, right),
        (Kind::Unsigned(left), Kind::Unsigned(right)) => Some(left.cmp(&right)),
        (Kind::Unsigned(_), Kind::Int(_)) => Some(Ordering::Greater),
        // Doubles of this size are even, so halving both loses only the integer's last bit.
        (Kind::Unsigned(left), Kind::Float(right)) if right.is_normal() => {
            let half = f64::from_bits(right.to_bits() - (1 << 52));
            compare_int_with_float((left >> 1) as i64, half).map(|order| order.then((left & 1).cmp(&0)))
        }
        (Kind::Unsigned(_), Kind::Float(right)) => compare_int_with_float(1, right),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use pentad_vm::{IntegerType, Limits};

    #[test]
    fn numbers_of_every_kind_order_by_exact_value() {
        let heap = Heap::new(Limits::DEFAULT);
        let ascending = [
            Value::float(f64::NEG_INFINITY),
            Value::int(i64::MIN),
            Value::bool(false),
            Value::float(0.5),
            Value::bool(true),
            Value::int(i64::MAX),
            Value::float(9223372036854775808.0),
            Value::sized(IntegerType::U64, i64::MIN + 1),
            Value::sized(IntegerType::U64, -1),
            Value::float(18446744073709551616.0),
        ];
        for (row, &left) in ascending.iter().enumerate() {
            for (column, &right) in ascending.iter().enumerate() {
                assert_eq!(order(&heap, left, right).unwrap(), Some(Some(row.cmp(&column))), "{row} {column}");
            }
            assert_eq!(order(&heap, Value::float(f64::NAN), left).unwrap(), Some(None));
            assert_eq!(order(&heap, left, Value::EMPTY_TEXT).unwrap(), None);
        }
    }
}
