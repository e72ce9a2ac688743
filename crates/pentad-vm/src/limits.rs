//! The bounds on what a script may use.

/// A level takes up to 8 KiB of native stack, so this many fit the 8 MiB of a usual main thread.
const MOST_NESTING: u32 = 1024;

/// One of the bounds in [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes of source, includes counted each time they are used.
    Source,
    /// Depth of syntax, and of data that is read, printed or compared. Each level needs up to 8 KiB of the
    /// thread's stack, so this one goes no higher than 1,024.
    Nesting,
    /// Depth of includes.
    Includes,
    /// Depth of calls, `gosub` and `eval`.
    Calls,
    /// Bytes held by one context.
    Memory,
    /// Bits in one integer.
    IntegerBits,
    /// Steps in one run.
    Steps,
}

/// The value of each [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Limits {
    pub source: u32,
    pub nesting: u32,
    pub includes: u32,
    pub calls: u32,
    pub memory: usize,
    pub integer_bits: u32,
    pub steps: u64,
}

impl Limits {
    /// What holds unless the host says otherwise.
    pub const DEFAULT: Self = Self {
        source: 16 << 20,
        nesting: 256,
        includes: 32,
        calls: 10_000,
        memory: 256 << 20,
        integer_bits: 65_536,
        steps: 100_000_000,
    };

    /// The value of one limit.
    pub const fn get(&self, limit: Limit) -> u64 {
        match limit {
            Limit::Source => self.source as u64,
            Limit::Nesting => self.nesting as u64,
            Limit::Includes => self.includes as u64,
            Limit::Calls => self.calls as u64,
            Limit::Memory => self.memory as u64,
            Limit::IntegerBits => self.integer_bits as u64,
            Limit::Steps => self.steps,
        }
    }

    /// Changes one limit. A value too large for it means its largest.
    pub fn set(&mut self, limit: Limit, value: u64) {
        let narrow = u32::try_from(value).unwrap_or(u32::MAX);
        match limit {
            Limit::Source => self.source = narrow,
            Limit::Nesting => self.nesting = narrow.min(MOST_NESTING),
            Limit::Includes => self.includes = narrow,
            Limit::Calls => self.calls = narrow,
            Limit::Memory => self.memory = value.min(isize::MAX as u64) as usize,
            Limit::IntegerBits => self.integer_bits = narrow,
            Limit::Steps => self.steps = value,
        }
    }
}
