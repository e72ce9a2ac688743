//! The value type: sixteen bytes that are copied freely.
//!
//! Numbers and text of up to [`SHORT_TEXT`] bytes sit in the value itself. Everything else is a handle into the
//! context's [`Heap`](crate::Heap). Handles are checked on every use, so no bit pattern can break memory safety, and a
//! register is overwritten without looking at what it held.

#[cfg(target_endian = "big")]
compile_error!("short text is laid out for little-endian targets");

/// The longest text held inside a value. Text this short is never on the heap, so it compares by its bits.
pub const SHORT_TEXT: usize = 14;

/// The low byte of a value's head.
pub(crate) mod tag {
    pub const INT: u64 = 0;
    pub const I8: u64 = 1;
    pub const U8: u64 = 2;
    pub const I16: u64 = 3;
    pub const U16: u64 = 4;
    pub const U32: u64 = 5;
    pub const I64: u64 = 6;
    pub const U64: u64 = 7;
    pub const BOOL: u64 = 8;
    /// Every tag below this has an exact `i64` payload, so one test of `left | right` admits two of them.
    pub const FLOAT: u64 = 16;
    pub const F32: u64 = 17;
    /// A `u64` above `i64::MAX`.
    pub const UNSIGNED: u64 = 18;
    pub const NONE: u64 = 19;
    pub const UNSET: u64 = 20;
    pub const RESIDENT: u64 = 21;
    pub const BUILTIN: u64 = 22;
    pub const FUNCTION: u64 = 23;
    pub const VERSION: u64 = 24;
    pub const SHORT_TEXT: u64 = 25;
    // From here on the payload's low half is a handle.
    pub const TEXT: u64 = 26;
    pub const BYTES: u64 = 27;
    pub const BIG: u64 = 28;
    pub const LIST: u64 = 29;
    pub const TUPLE: u64 = 30;
    pub const MAP: u64 = 31;
    pub const OBJECT: u64 = 32;
    pub const FOREIGN: u64 = 33;
}

/// A script's value. `==` compares bits: the same scalar or short text, or the same heap object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Value {
    pub(crate) head: u64,
    pub(crate) payload: u64,
}

/// A value taken apart for matching. The contents of text and containers are read through the heap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// What a variable without a value holds. Only a peek hands it to a library.
    Unset,
    /// Python's `None` and fscript's `undefined`.
    None,
    /// True or false.
    Bool(bool),
    /// An integer of any [`IntegerType`].
    Int(i64),
    /// A `u64` above `i64::MAX`.
    Unsigned(u64),
    /// An integer outside `i64`; see [`Heap::big`](crate::Heap::big).
    Big,
    /// An `f64`, or an `f32` widened to one.
    Float(f64),
    /// Bytes that are normally UTF-8.
    Text,
    /// Python's `bytes` and fscript's binary.
    Bytes,
    /// A sequence that can change.
    List,
    /// A sequence that cannot change.
    Tuple,
    /// Keys and values in insertion order.
    Map,
    /// A software version.
    Version([u32; 4]),
    /// A type or function of a library, in that library's numbering.
    Builtin(u32),
    /// A function of the host, in the host's numbering.
    Function(u32),
    /// An [`Object`](crate::Object) of a library.
    Object,
    /// An object of the host, which answers [`Request`](crate::Request)s.
    Foreign,
}

/// fscript's integer types, in the order of its promotion rule. Other languages see only the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum IntegerType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
}

impl Value {
    /// Python's `None` and fscript's `undefined`.
    pub const NONE: Self = Self::new(tag::NONE, 0);
    /// The content of a variable that has no value.
    pub const UNSET: Self = Self::new(tag::UNSET, 0);
    /// Text of no bytes.
    pub const EMPTY_TEXT: Self = Self::new(tag::SHORT_TEXT, 0);

    #[inline]
    pub(crate) const fn new(head: u64, payload: u64) -> Self {
        Self { head, payload }
    }

    /// True or false.
    #[inline]
    pub const fn bool(value: bool) -> Self {
        Self::new(tag::BOOL, value as u64)
    }

    /// An integer. To fscript it is an `i32` if it fits one, and an `i64` otherwise.
    #[inline]
    pub const fn int(value: i64) -> Self {
        Self::new(tag::INT, value as u64)
    }

    /// The low bits of `bits`, as an integer of the given type.
    #[inline]
    pub const fn sized(integer_type: IntegerType, bits: i64) -> Self {
        let (head, number) = match integer_type {
            IntegerType::I8 => (tag::I8, bits as i8 as i64),
            IntegerType::U8 => (tag::U8, bits as u8 as i64),
            IntegerType::I16 => (tag::I16, bits as i16 as i64),
            IntegerType::U16 => (tag::U16, bits as u16 as i64),
            IntegerType::I32 => (tag::INT, bits as i32 as i64),
            IntegerType::U32 => (tag::U32, bits as u32 as i64),
            IntegerType::I64 => (tag::I64, bits),
            IntegerType::U64 if bits >= 0 => (tag::U64, bits),
            IntegerType::U64 => (tag::UNSIGNED, bits),
        };
        Self::new(head, number as u64)
    }

    /// A double.
    #[inline]
    pub const fn float(value: f64) -> Self {
        Self::new(tag::FLOAT, value.to_bits())
    }

    /// fscript's `f32`.
    #[inline]
    pub const fn single(value: f32) -> Self {
        // Widening would change a signalling NaN, which is what some floats are with their bytes swapped.
        let bits = value.to_bits() as u64;
        let not_a_number = (bits >> 31) << 63 | 0x7ff << 52 | (bits & 0x7f_ffff) << 29;
        Self::new(tag::F32, if value.is_nan() { not_a_number } else { (value as f64).to_bits() })
    }

    /// A version, unless its first part needs more than 24 bits.
    pub const fn version([major, minor, patch, build]: [u32; 4]) -> Option<Self> {
        if major >> 24 != 0 {
            return None;
        }
        let head = tag::VERSION | (major as u64) << 8 | (minor as u64) << 32;
        Some(Self::new(head, (patch as u64) << 32 | build as u64))
    }

    /// A type or function of a library.
    pub const fn builtin(number: u32) -> Self {
        Self::new(tag::BUILTIN, number as u64)
    }

    /// A function of the host.
    pub const fn function(number: u32) -> Self {
        Self::new(tag::FUNCTION, number as u64)
    }

    /// Text that needs no heap, if it is short enough.
    #[inline]
    pub fn short_text(text: &[u8]) -> Option<Self> {
        // Two overlapping loads cover any length without a call to `memcpy`.
        let length = text.len();
        let bits = if length > SHORT_TEXT {
            return None;
        } else if !cfg!(feature = "fast") {
            text.iter().rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte))
        } else if let (Some(first), Some(last)) = (text.first_chunk::<8>(), text.last_chunk::<8>()) {
            u128::from(u64::from_le_bytes(*first)) | u128::from(u64::from_le_bytes(*last)) << (8 * (length - 8))
        } else if let (Some(first), Some(last)) = (text.first_chunk::<4>(), text.last_chunk::<4>()) {
            u128::from(
                u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4)),
            )
        } else {
            u128::from(text.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte)))
        };
        Some(Self::from_short_bits(bits, length))
    }

    #[inline]
    pub(crate) fn from_short_bits(bits: u128, length: usize) -> Self {
        Self::new(tag::SHORT_TEXT | (length as u64) << 8 | (bits as u64) << 16, (bits >> 48) as u64)
    }

    #[inline]
    pub(crate) fn short_bits(self) -> u128 {
        u128::from(self.head >> 16) | u128::from(self.payload) << 48
    }

    #[inline]
    pub(crate) fn short_length(self) -> usize {
        usize::from((self.head >> 8) as u8).min(SHORT_TEXT)
    }

    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn short_bytes(&self) -> &[u8] {
        // SAFETY: a value is two `u64`s without padding, so it is sixteen initialised bytes.
        let bytes = unsafe { &*core::ptr::from_ref(self).cast::<[u8; 16]>() };
        &bytes[2..2 + self.short_length()]
    }

    /// A copy that is read as two words. One wide load would stall on the two narrow stores that usually just wrote it.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) fn copied(&self) -> Self {
        // SAFETY: both are references to initialised words.
        unsafe { Self::new(core::ptr::read_volatile(&self.head), core::ptr::read_volatile(&self.payload)) }
    }

    #[inline]
    pub(crate) const fn tag(self) -> u64 {
        self.head & 0xff
    }

    #[inline]
    pub(crate) const fn handle(self) -> usize {
        self.payload as u32 as usize
    }

    /// Its bits, for telling constants apart.
    pub const fn to_bits(self) -> [u64; 2] {
        [self.head, self.payload]
    }

    /// Takes the value apart.
    #[inline]
    pub const fn kind(self) -> Kind {
        let Self { head, payload } = self;
        match self.tag() {
            tag::INT..=tag::U64 => Kind::Int(payload as i64),
            tag::UNSIGNED => Kind::Unsigned(payload),
            tag::BOOL => Kind::Bool(payload != 0),
            tag::FLOAT | tag::F32 => Kind::Float(f64::from_bits(payload)),
            tag::NONE => Kind::None,
            tag::BUILTIN => Kind::Builtin(payload as u32),
            tag::FUNCTION => Kind::Function(payload as u32),
            tag::VERSION => {
                Kind::Version([head as u32 >> 8, (head >> 32) as u32, (payload >> 32) as u32, payload as u32])
            }
            tag::SHORT_TEXT | tag::TEXT => Kind::Text,
            tag::BYTES => Kind::Bytes,
            tag::BIG => Kind::Big,
            tag::LIST => Kind::List,
            tag::TUPLE => Kind::Tuple,
            tag::MAP => Kind::Map,
            tag::OBJECT => Kind::Object,
            tag::FOREIGN => Kind::Foreign,
            _ => Kind::Unset,
        }
    }

    /// The type that fscript sees in an integer. A bool has none.
    #[inline]
    pub const fn integer_type(self) -> Option<IntegerType> {
        Some(match self.head {
            tag::INT if self.payload as i64 == self.payload as i32 as i64 => IntegerType::I32,
            tag::INT | tag::I64 => IntegerType::I64,
            tag::I8 => IntegerType::I8,
            tag::U8 => IntegerType::U8,
            tag::I16 => IntegerType::I16,
            tag::U16 => IntegerType::U16,
            tag::U32 => IntegerType::U32,
            tag::U64 | tag::UNSIGNED => IntegerType::U64,
            _ => return None,
        })
    }

    /// Whether this is fscript's `f32`.
    pub const fn is_single(self) -> bool {
        self.head == tag::F32
    }

    /// The `f32` that this value was made from, bit for bit.
    pub fn as_single(self) -> Option<f32> {
        let wide = f64::from_bits(self.payload);
        let not_a_number = (self.payload >> 63 << 31 | 0xff << 23 | self.payload >> 29 & 0x7f_ffff) as u32;
        self.is_single().then(|| if wide.is_nan() { f32::from_bits(not_a_number) } else { wide as f32 })
    }

    /// Whether this is text, short or long.
    #[inline]
    pub const fn is_text(self) -> bool {
        matches!(self.tag(), tag::SHORT_TEXT | tag::TEXT)
    }

    /// Whether this is [`Value::UNSET`].
    #[inline]
    pub const fn is_unset(self) -> bool {
        self.head == tag::UNSET
    }

    /// Whether the value refers to the heap.
    #[inline]
    pub const fn is_handle(self) -> bool {
        self.tag() >= tag::TEXT
    }
}

/// Orders an integer against a double by exact value. `None` if the double is not a number.
pub fn compare_int_with_float(integer: i64, float: f64) -> Option<core::cmp::Ordering> {
    use core::cmp::Ordering;
    const BEYOND_I64: f64 = 9_223_372_036_854_775_808.0;
    match (integer as f64).partial_cmp(&float)? {
        Ordering::Equal if float >= BEYOND_I64 => Some(Ordering::Less),
        // Rounding may have hidden a difference; the double is whole here, so compare as integers.
        Ordering::Equal => Some(integer.cmp(&(float as i64))),
        unequal => Some(unequal),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use core::cmp::Ordering;

    #[test]
    fn a_value_is_sixteen_bytes() {
        assert_eq!(size_of::<Value>(), 16);
    }

    #[test]
    fn short_text_of_every_length_reads_back() {
        let letters = b"abcdefghijklmno";
        for length in 0..=SHORT_TEXT {
            assert_eq!(Value::short_text(&letters[..length]).unwrap().short_bytes(), &letters[..length]);
        }
        assert_eq!(Value::short_text(letters), None);
    }

    #[test]
    fn integers_compare_with_floats_exactly() {
        assert_eq!(compare_int_with_float((1 << 53) + 1, 9007199254740992.0), Some(Ordering::Greater));
        assert_eq!(compare_int_with_float(i64::MAX, 9223372036854775808.0), Some(Ordering::Less));
        assert_eq!(compare_int_with_float(2, 2.0), Some(Ordering::Equal));
        assert_eq!(compare_int_with_float(2, f64::NAN), None);
    }
}
