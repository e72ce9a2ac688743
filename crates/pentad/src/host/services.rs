//! The output sink, the clock and the other services of a host, with their defaults.

use crate::error::{Error, Result};
use alloc::sync::Arc;
use core::{cell::Cell, time::Duration};
use pentad_vm::Heap;

type Service<F> = Option<Arc<F>>;

#[derive(Clone, Default)]
#[allow(clippy::type_complexity)]
pub(crate) struct Services {
    pub output: Service<dyn Fn(&[u8]) -> Result<()> + Send + Sync>,
    pub warning: Service<dyn Fn(Error) -> Result<()> + Send + Sync>,
    pub sleep: Service<dyn Fn(Duration) -> Result<()> + Send + Sync>,
    pub clock: Service<dyn Fn() -> Duration + Send + Sync>,
    pub random: Service<dyn Fn() -> u64 + Send + Sync>,
    pub utc_offset: i32,
}

impl Services {
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        match &self.output {
            Some(output) => output(bytes),
            #[cfg(feature = "std")]
            None => std::io::Write::write_all(&mut std::io::stdout(), bytes).map_err(Error::host),
            #[cfg(not(feature = "std"))]
            None => Ok(()),
        }
    }

    /// The time since 1970.
    pub fn now(&self) -> Duration {
        match &self.clock {
            Some(clock) => clock(),
            #[cfg(feature = "std")]
            None => std::time::UNIX_EPOCH.elapsed().unwrap_or_default(),
            #[cfg(not(feature = "std"))]
            None => Duration::ZERO,
        }
    }

    pub fn sleep(&self, heap: &Heap, microseconds: u64) -> Result<()> {
        if let Some(sleep) = &self.sleep {
            return sleep(Duration::from_micros(microseconds));
        }
        // A step for each microsecond lets the step limit bound waiting as it bounds work.
        heap.charge(usize::try_from(microseconds).unwrap_or(usize::MAX)).map_err(Error)?;
        #[cfg(feature = "std")]
        {
            const BETWEEN_INTERRUPTS: Duration = Duration::from_millis(10);
            let (start, length) = (std::time::Instant::now(), Duration::from_micros(microseconds));
            while let Some(left) = length.checked_sub(start.elapsed()) {
                std::thread::sleep(left.min(BETWEEN_INTERRUPTS));
                heap.poll().map_err(Error)?;
            }
        }
        Ok(())
    }
}

/// A context's default random source, SplitMix64. It is not fit for secrets.
#[derive(Default)]
pub(crate) struct Random(Cell<u64>);

impl Random {
    pub fn next(&self) -> u64 {
        #[cfg(feature = "std")]
        if self.0.get() == 0 {
            self.0.set(core::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0));
        }
        self.0.set(self.0.get().wrapping_add(0x9e37_79b9_7f4a_7c15));
        let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
        mix(mix(mix(self.0.get(), 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb), 31, 1)
    }
}
