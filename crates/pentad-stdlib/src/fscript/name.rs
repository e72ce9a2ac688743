//! Names of variables and members that are computed while a script runs.

use super::text::{contents, to_text};
use core::ops::Deref;
use pentad_vm::{Buffer, Result, Runtime, SHORT_TEXT, Value};

/// The text of a value, held outside the heap so that the heap can change meanwhile. A short one needs no allocation.
pub enum Name {
    Short([u8; SHORT_TEXT], usize),
    Long(Buffer),
}

impl Name {
    /// The text of any value as a name.
    #[inline]
    pub fn of(runtime: &mut Runtime<'_>, value: Value) -> Result<Self> {
        let text = to_text(runtime, value)?;
        let (text, mut short) = (contents(&runtime.heap, &text), [0; SHORT_TEXT]);
        if let Some(start) = short.get_mut(..text.len()) {
            start.copy_from_slice(text);
            return Ok(Self::Short(short, text.len()));
        }
        // It is about to be split and hashed, byte by byte.
        runtime.heap.charge(text.len() / 4)?;
        let mut long = runtime.heap.buffer();
        long.push(text)?;
        Ok(Self::Long(long))
    }
}

impl Deref for Name {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(bytes, length) => &bytes[..*length],
            Self::Long(bytes) => bytes,
        }
    }
}

/// `$name` and `name` are the same variable.
pub fn without_dollar(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"$").unwrap_or(name)
}

/// Writes the variable with exactly this name. Removing one that was never set makes no slot for it.
pub fn set_flat(runtime: &mut Runtime<'_>, name: &[u8], value: Value) -> Result<()> {
    if value.is_unset() && runtime.variables.find(&runtime.heap, name)?.is_none() {
        return Ok(());
    }
    runtime.set_variable(name, value)
}

/// The number in a name of the form `[12]`.
pub fn index(name: &[u8]) -> Option<usize> {
    let [b'[', digits @ .., b']'] = name else { return None };
    core::str::from_utf8(digits).ok()?.parse().ok()
}
