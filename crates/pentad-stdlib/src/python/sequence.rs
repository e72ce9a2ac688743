//! Length, indexing, slicing, joining and repetition.

use super::{
    error::error,
    integer::Integer,
    iterate::copy,
    repr::quote,
    text::{Text, finish_like, part_of},
    types::{Range, Type, ask, full_type_name, lossy, type_name},
};
use crate::spelling::did_you_mean;
use alloc::vec::Vec;
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Heap, Kind, Request, Result, Runtime, Value};

/// The length of a value of this library, if it has one.
#[inline]
pub(super) fn length(heap: &Heap, value: Value) -> Result<Option<i64>> {
    Ok(match value.kind() {
        Kind::Text | Kind::Bytes => Some(Text::expect(heap, &value)?.length(heap)? as i64),
        Kind::List | Kind::Tuple => heap.items(value).map(|items| items.len() as i64),
        Kind::Map => heap.map_length(value).map(|length| length as i64),
        _ => heap.object::<Range>(value).map(|range| range.length().try_into()).transpose().map_err(|_| too_large())?,
    })
}

pub(super) fn too_large() -> Fault {
    error!(Overflow, "Python int too large to convert to C ssize_t")
}

/// The position that an index means, counting from the end if it is negative, unless that is outside.
#[inline]
pub(super) fn position(index: i64, length: usize) -> Option<usize> {
    usize::try_from(if index < 0 { index + length as i64 } else { index }).ok().filter(|&position| position < length)
}

/// `container[key]`.
#[inline]
pub(super) fn index(runtime: &mut Runtime<'_>, container: Value, key: Value) -> Result<Value> {
    if let (Some(text), Kind::Int(index)) = (runtime.heap.ascii(&container), key.kind())
        && let Some(character) = position(index, text.len()).and_then(|at| Value::short_text(&[text.as_bytes()[at]]))
    {
        return Ok(character);
    }
    match Type::of(&runtime.heap, container) {
        Type::Dict => match runtime.heap.map_get(container, key)? {
            Some(value) => Ok(value),
            None => Err(missing_key(runtime, container, key)?),
        },
        class @ (Type::Str | Type::Bytes | Type::List | Type::Tuple | Type::Range) => {
            index_sequence(&mut runtime.heap, class, container, key)
        }
        _ => match ask(runtime, container, Request::Binary(BinaryOperator::Index, key))? {
            Some(value) => Ok(value),
            None => Err(not_subscriptable(runtime, container)?),
        },
    }
}

fn index_sequence(heap: &mut Heap, class: Type, sequence: Value, key: Value) -> Result<Value> {
    let Some(index) = Integer::of(heap, key)?.map(|index| index.clamped()) else {
        let found = type_name(heap, key);
        return Err(match class {
            Type::Str => error!(Type, "string indices must be integers, not '{found}'"),
            Type::Bytes => error!(Type, "byte indices must be integers or slices, not {found}"),
            _ => error!(Type, "{} indices must be integers or slices, not {found}", class.name()),
        });
    };
    let out_of_range = || match class {
        Type::Str => error!(Index, "string index out of range"),
        Type::Bytes => error!(Index, "index out of range"),
        Type::Range => error!(Index, "range object index out of range"),
        _ => error!(Index, "{} index out of range", class.name()),
    };
    if let Some(items) = heap.items(sequence) {
        return position(index, items.len()).map(|at| items[at]).ok_or_else(out_of_range);
    }
    if let Some(bytes) = heap.bytes(sequence) {
        return position(index, bytes.len()).map(|at| Value::int(bytes[at].into())).ok_or_else(out_of_range);
    }
    if let Some(range) = heap.object::<Range>(sequence) {
        let at = i128::from(index) + if index < 0 { range.length() } else { 0 };
        let item = (0..range.length()).contains(&at).then(|| Integer::Small(range.start + at * range.step));
        return item.ok_or_else(out_of_range)?.store(heap);
    }
    let text = Text::expect(heap, &sequence)?;
    // Counting the characters is needed only to index from the end.
    let at = position(index, if index < 0 { text.length(heap)? } else { text.bytes.len() }).ok_or_else(out_of_range)?;
    let bytes = Some(text.offsets(heap, at..at + 1)?).filter(|bytes| !bytes.is_empty()).ok_or_else(out_of_range)?;
    heap.slice_text(sequence, bytes)
}

#[cold]
fn not_subscriptable(runtime: &mut Runtime<'_>, value: Value) -> Result<Fault> {
    Ok(error!(Type, "'{}' object is not subscriptable", full_type_name(runtime, value)?))
}

/// Python's message is only the key, which tells an author little. The subject is a text key itself, or else its `repr`.
#[cold]
pub(super) fn missing_key(runtime: &mut Runtime<'_>, map: Value, key: Value) -> Result<Fault> {
    let quoted = quote(runtime, key)?;
    let fault = Fault::new(ErrorKind::Key, ["the dict has no key ", &quoted].concat());
    let Some(name) = runtime.heap.text(&key).map(lossy) else { return Ok(fault.with_subject(quoted)) };
    Ok(with_suggestion(&runtime.heap, fault, &name, map, core::iter::empty()))
}

/// Makes `name` the subject, and suggests what comes closest among `others` and the first keys of `map`.
pub(super) fn with_suggestion(
    heap: &Heap,
    mut fault: Fault,
    name: &str,
    map: Value,
    others: impl Iterator<Item = &'static str>,
) -> Fault {
    const MOST_KEYS: usize = 1000;
    let keys: Vec<Value> = heap.entries(map).take(MOST_KEYS).map(|(key, _)| key).collect();
    let mut candidates: Vec<&str> = keys.iter().filter_map(|key| heap.ascii(key)).collect();
    others.for_each(|other| candidates.push(other));
    fault.help = did_you_mean(name, candidates);
    fault.with_subject(name)
}

/// A bound of a slice, or an optional `start` or `end` of a method.
#[inline]
pub(super) fn bound(heap: &Heap, value: Option<&Value>) -> Result<Option<i64>> {
    let Some(&value) = value.filter(|value| **value != Value::NONE) else { return Ok(None) };
    let number = Integer::of(heap, value)?.map(|number| number.clamped());
    number.map(Some).ok_or_else(|| error!(Type, "slice indices must be integers or None or have an __index__ method"))
}

/// The positions that a slice picks.
struct Stride {
    start: i64,
    stop: i64,
    step: i64,
}

impl Stride {
    #[inline]
    fn new(heap: &Heap, [start, stop, step]: &[Value; 3], length: i64) -> Result<Self> {
        let step = bound(heap, Some(step))?.unwrap_or(1);
        let (lowest, highest) = match step {
            0 => return Err(error!(Value, "slice step cannot be zero")),
            1.. => (0, length),
            _ => (-1, length - 1),
        };
        let clip = |index: i64| (if index < 0 { index + length } else { index }).clamp(lowest, highest);
        let (first, last) = if step > 0 { (lowest, highest) } else { (highest, lowest) };
        let (start, stop) =
            (bound(heap, Some(start))?.map_or(first, clip), bound(heap, Some(stop))?.map_or(last, clip));
        Ok(Self { start, stop, step })
    }

    /// All the positions that it passes over, in ascending order.
    #[inline]
    fn covered(&self) -> core::ops::Range<usize> {
        let (low, high) = if self.step > 0 { (self.start, self.stop) } else { (self.stop + 1, self.start + 1) };
        low as usize..high.max(low) as usize
    }

    /// Visits the picked ones among the [covered](Self::covered) items.
    fn pick<T>(&self, covered: impl DoubleEndedIterator<Item = T>, visit: impl FnMut(T) -> Result<()>) -> Result<()> {
        let distance = usize::try_from(self.step.unsigned_abs()).unwrap_or(usize::MAX);
        match self.step {
            1.. => covered.step_by(distance).try_for_each(visit),
            _ => covered.rev().step_by(distance).try_for_each(visit),
        }
    }
}

/// `sequence[start:stop:step]`.
pub(super) fn slice(runtime: &mut Runtime<'_>, sequence: Value, bounds: [Value; 3]) -> Result<Value> {
    if sequence.kind() == Kind::Map {
        return Err(error!(Type, "unhashable type: 'slice'"));
    }
    let Some(length) = length(&runtime.heap, sequence)? else {
        return match ask(runtime, sequence, Request::Slice(bounds))? {
            Some(value) => Ok(value),
            None => Err(not_subscriptable(runtime, sequence)?),
        };
    };
    let heap = &mut runtime.heap;
    let stride = Stride::new(heap, &bounds, length)?;
    if let Some(text) = Text::of(heap, &sequence) {
        let covered = text.offsets(heap, stride.covered())?;
        if stride.step == 1 {
            return part_of(heap, sequence, covered);
        }
        let mut buffer = heap.buffer();
        heap.charge(covered.len())?;
        stride.pick(text.part(covered), |character| buffer.push(character.0))?;
        return finish_like(heap, sequence, buffer);
    }
    if let Some(range) = heap.object::<Range>(sequence) {
        let part = |origin: i128, count: i64| {
            let number = range.step.checked_mul(count.into()).and_then(|distance| distance.checked_add(origin));
            number.filter(|number| number.unsigned_abs() < Range::BOUND).ok_or_else(too_large)
        };
        let (start, stop) = (part(range.start, stride.start)?, part(range.start, stride.stop)?);
        return heap.new_object(Range { start, stop, step: part(0, stride.step)? });
    }
    let covered = heap.items(sequence).and_then(|items| items.get(stride.covered())).unwrap_or_default();
    if stride.step == 1 {
        return sequence_like(heap, sequence, copy(heap, covered)?);
    }
    let mut items = heap.items_with_capacity((covered.len() as u64).div_ceil(stride.step.unsigned_abs()) as usize)?;
    stride.pick(covered.iter(), |&item| heap.push_item(&mut items, item))?;
    sequence_like(heap, sequence, items)
}

fn sequence_like(heap: &mut Heap, model: Value, items: Vec<Value>) -> Result<Value> {
    if model.kind() == Kind::Tuple { heap.new_tuple(items) } else { heap.new_list(items) }
}

/// `left + right` for two bytes, two lists or two tuples.
pub(super) fn concatenate(heap: &mut Heap, left: Value, right: Value) -> Result<Value> {
    if let Some((start, end)) = heap.bytes(left).zip(heap.bytes(right)) {
        let mut buffer = heap.buffer();
        buffer.reserve(start.len() + end.len())?;
        buffer.push(start)?;
        buffer.push(end)?;
        return heap.finish_bytes(buffer);
    }
    let (start, end) = heap.items(left).zip(heap.items(right)).unwrap_or_default();
    let mut items = heap.items_with_capacity(start.len() + end.len())?;
    items.extend_from_slice(start);
    items.extend_from_slice(end);
    sequence_like(heap, left, items)
}

/// `sequence * count` for a str, bytes, a list or a tuple.
pub(super) fn repeat(heap: &mut Heap, sequence: Value, count: usize) -> Result<Value> {
    if let Some(text) = Text::of(heap, &sequence) {
        let mut buffer = heap.buffer();
        buffer.push_repeated(text.bytes, count)?;
        return finish_like(heap, sequence, buffer);
    }
    let pattern = heap.items(sequence).unwrap_or_default();
    let total = pattern.len().saturating_mul(count);
    let mut items = heap.items_with_capacity(total)?;
    items.extend(pattern.iter().cycle().take(total));
    sequence_like(heap, sequence, items)
}
