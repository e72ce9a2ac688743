//! Integers of any size, and software versions.

use crate::error::{Error, Result};
use alloc::{string::String, vec::Vec};
use core::fmt;
use pentad_vm::{ErrorKind, Fault};

/// An integer of any size. It displays in decimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BigInt(Vec<u8>);

/// The largest power of ten in a `u32`, and its digits.
const CHUNK: (u64, usize) = (1_000_000_000, 9);

fn negate(limbs: &mut [u32]) {
    let mut carry = true;
    limbs.iter_mut().for_each(|limb| (*limb, carry) = (!*limb).overflowing_add(carry.into()));
}

impl BigInt {
    /// The integer with this little-endian two's complement form.
    pub fn from_le_bytes(mut bytes: &[u8]) -> Self {
        while let [.., below, top] = *bytes
            && top == if below < 0x80 { 0 } else { 0xff }
        {
            bytes = &bytes[..bytes.len() - 1];
        }
        Self(if bytes.is_empty() { alloc::vec![0] } else { bytes.into() })
    }

    /// Its shortest little-endian two's complement form.
    pub fn as_le_bytes(&self) -> &[u8] {
        &self.0
    }

    /// From decimal digits. The time is quadratic, so callers bound their number.
    pub(crate) fn from_digits(digits: &[u8], is_negative: bool) -> Self {
        let mut limbs = alloc::vec![0_u32; digits.len() / CHUNK.1 + 2];
        for chunk in digits.rchunks(CHUNK.1).rev() {
            let mut carry = chunk.iter().fold(0, |number, digit| number * 10 + u64::from(digit - b'0'));
            for limb in &mut limbs {
                carry += u64::from(*limb) * CHUNK.0;
                (*limb, carry) = (carry as u32, carry >> 32);
            }
        }
        if is_negative {
            negate(&mut limbs);
        }
        Self::from_le_bytes(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
    }
}

impl fmt::Display for BigInt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_negative = self.0.last().is_some_and(|&top| top >= 0x80);
        let sign = if is_negative { u32::MAX } else { 0 };
        let limb = |bytes: &[u8]| bytes.iter().rev().fold(sign, |limb, &byte| limb << 8 | u32::from(byte));
        let (mut limbs, mut digits) = (self.0.chunks(4).map(limb).collect::<Vec<_>>(), Vec::new());
        if is_negative {
            negate(&mut limbs);
        }
        while !limbs.is_empty() {
            let mut rest = 0;
            for limb in limbs.iter_mut().rev() {
                rest = rest << 32 | u64::from(*limb);
                (*limb, rest) = ((rest / CHUNK.0) as u32, rest % CHUNK.0);
            }
            digits.extend((0..CHUNK.1 as u32).map(|place| char::from(b'0' + (rest / 10_u64.pow(place) % 10) as u8)));
            limbs.pop_if(|top| *top == 0);
        }
        let length = digits.iter().rposition(|&digit| digit != '0').map_or(1, |top| top + 1);
        formatter.pad_integral(!is_negative, "", &digits[..length].iter().rev().collect::<String>())
    }
}

/// A software version of four parts, as templates compare and print them.
///
/// ```
/// use pentad::Version;
///
/// assert_eq!("5.23".parse::<Version>()?.to_string(), "5.23.0.0");
/// assert!(Version::new(5, 9, 0, 0) < Version::new(5, 23, 0, 0));
/// # Ok::<(), pentad::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub(crate) [u32; 4]);

impl Version {
    /// The version `major.minor.patch.build`.
    pub const fn new(major: u32, minor: u32, patch: u32, build: u32) -> Self {
        Self([major, minor, patch, build])
    }

    /// Its four parts.
    pub const fn parts(self) -> [u32; 4] {
        self.0
    }
}

/// Reads two to four numbers joined by dots, with or without a `v` before them.
impl core::str::FromStr for Version {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || Fault::about(ErrorKind::Value, "expected a version such as 5.23.0, not", text.as_bytes());
        let parts = pentad_stdlib::version::parse(text.strip_prefix('v').unwrap_or(text));
        parts.map(Self).ok_or_else(|| Error(wrong()))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch, build] = self.0;
        write!(formatter, "{major}.{minor}.{patch}.{build}")
    }
}
