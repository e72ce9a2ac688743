//! The objects that optional modules define. Each module answers for its own type and declines any other.

#[cfg(feature = "fscript-date-time")]
use super::modules::date_time;
#[cfg(feature = "fscript-rbuffer")]
use super::modules::rbuffer::Reader;
#[cfg(feature = "fscript-typed-array")]
use super::modules::typed_array;
#[cfg(feature = "fscript-wbuffer")]
use super::modules::wbuffer::Writer;
use pentad_vm::{Heap, Result, Runtime, Value};

/// What can be done with the objects of one type.
struct Class {
    member: fn(&mut Heap, Value, &[u8]) -> Result<Option<Value>>,
    set_member: fn(&mut Runtime<'_>, Value, &[u8], Value) -> Result<bool>,
    element: fn(&Heap, Value, usize) -> Option<Value>,
}

const OPAQUE: Class = Class { member: |_, _, _| Ok(None), set_member: |_, _, _, _| Ok(false), element: |_, _, _| None };

const CLASSES: &[Class] = &[
    #[cfg(feature = "fscript-typed-array")]
    Class { member: typed_array::member, set_member: typed_array::set_member, element: typed_array::element },
    #[cfg(feature = "fscript-wbuffer")]
    Class { member: Writer::member, ..OPAQUE },
    #[cfg(feature = "fscript-rbuffer")]
    Class { member: Reader::member, ..OPAQUE },
    #[cfg(feature = "fscript-date-time")]
    Class { member: date_time::member, set_member: date_time::set_member, ..OPAQUE },
];

/// The member `name`, if there is one.
pub fn member(heap: &mut Heap, object: Value, name: &[u8]) -> Result<Option<Value>> {
    CLASSES.iter().find_map(|class| (class.member)(heap, object, name).transpose()).transpose()
}

/// Writes the member `name`, and says whether the object has one that can be written.
pub fn set_member(runtime: &mut Runtime<'_>, object: Value, name: &[u8], value: Value) -> Result<bool> {
    CLASSES.iter().try_fold(false, |is_set, class| Ok(is_set || (class.set_member)(runtime, object, name, value)?))
}

/// The element at an index, if there is one.
pub fn element(heap: &Heap, object: Value, index: usize) -> Option<Value> {
    CLASSES.iter().find_map(|class| (class.element)(heap, object, index))
}
