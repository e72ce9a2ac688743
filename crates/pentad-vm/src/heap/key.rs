//! When two values are the same key of a map: equal numbers of any type, and equal text, bytes and tuples.

use super::{Heap, wrong_type};
use crate::{
    fault::Result,
    value::{Kind, Value, compare_int_with_float, tag},
};

/// Not keyed: a script that makes keys collide is charged a step for each probe.
#[inline]
fn mix(state: u32, word: u64) -> u32 {
    let product = (word ^ word >> 32 ^ u64::from(state)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product >> 32) as u32
}

#[inline]
pub(super) fn hash_bits(value: Value) -> u32 {
    mix(mix(0, value.head), value.payload)
}

pub(super) fn hash_text(text: &[u8]) -> u32 {
    Value::short_text(text).map_or_else(|| text.iter().fold(0, |state, &byte| mix(state, byte.into())), hash_bits)
}

/// A number as the plain integer that it equals, if there is one, and as a plain double otherwise.
fn normalized(key: Value) -> Value {
    match key.kind() {
        Kind::Bool(value) => Value::int(value.into()),
        Kind::Int(value) => Value::int(value),
        Kind::Float(value) if compare_int_with_float(value as i64, value).is_some_and(|order| order.is_eq()) => {
            Value::int(value as i64)
        }
        Kind::Float(value) => Value::float(value),
        _ => key,
    }
}

impl Heap {
    fn key_content<'a>(&'a self, key: &'a Value) -> Option<&'a [u8]> {
        self.text(key).or(self.bytes(*key)).or(self.big(*key))
    }

    #[inline]
    pub(super) fn hash_key(&self, key: Value, depth: u32) -> Result<u32> {
        if key.tag() == tag::SHORT_TEXT {
            return Ok(hash_bits(key));
        }
        if let Some(content) = self.key_content(&key) {
            self.charge(content.len() / 4)?;
            return Ok(hash_text(content));
        }
        match key.kind() {
            Kind::List => Err(wrong_type("unhashable type: 'list'")),
            Kind::Map => Err(wrong_type("unhashable type: 'dict'")),
            Kind::Tuple => {
                let (depth, items) = (self.descend(depth)?, self.items(key).unwrap_or_default());
                self.charge(items.len())?;
                items.iter().try_fold(0, |state, &item| Ok(mix(state, self.hash_key(item, depth)?.into())))
            }
            _ => Ok(hash_bits(normalized(key))),
        }
    }

    #[inline]
    pub(super) fn is_same_key(&self, left: Value, right: Value, depth: u32) -> Result<bool> {
        if left == right || left.tag() == tag::SHORT_TEXT {
            return Ok(left == right);
        }
        if !left.is_handle() || left.head != right.head {
            return Ok(normalized(left) == normalized(right));
        }
        if let (Some(left), Some(right)) = (self.key_content(&left), self.key_content(&right)) {
            self.charge_bytes(left.len().min(right.len()))?;
            return Ok(left == right);
        }
        let Some((left, right)) = self.items(left).zip(self.items(right)) else { return Ok(false) };
        let depth = self.descend(depth)?;
        self.charge(left.len().min(right.len()))?;
        for (&left, &right) in left.iter().zip(right) {
            if !self.is_same_key(left, right, depth)? {
                return Ok(false);
            }
        }
        Ok(left.len() == right.len())
    }
}
