//! Counts steps. Fuel is handed out in portions, and only between portions are the limit and the interrupt looked at.

use crate::{
    fault::{ErrorKind, Fault, Result},
    limits::Limit,
};
use alloc::sync::Arc;
use core::{
    cell::Cell,
    sync::atomic::{AtomicBool, Ordering},
};

/// Small enough that an interrupt is seen within a fraction of a millisecond, large enough to cost nothing.
const PORTION: u64 = 1 << 14;
/// The steps between two calls of the watcher: about a millisecond.
const WATCH_INTERVAL: u64 = 1 << 18;

/// The step counter of one run. It works through `&self`, so a function can charge while it holds borrowed text.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    /// What is left of the current portion; negative when overdrawn.
    pub fuel: Cell<isize>,
    /// The steps used once the current portion is gone.
    granted: Cell<u64>,
    /// The step count at which the run pauses.
    pause_at: u64,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Called now and then, even inside one long operation. The run is interrupted if it gives true.
    pub watcher: Option<fn() -> bool>,
}

impl Meter {
    /// Starts counting from zero, with an empty portion.
    #[inline]
    pub fn reset(&mut self) {
        self.fuel.set(0);
        self.granted.set(0);
    }

    /// Does what [`reset`](Self::reset) and an endless [`allow`](Self::allow) do, unless an interrupt is waiting.
    #[cfg(feature = "fast")]
    #[inline(always)]
    pub fn begin(&mut self, limit: u64) -> bool {
        let portion = PORTION.min(limit);
        (self.fuel, self.granted, self.pause_at) = (Cell::new(portion as isize), Cell::new(portion), u64::MAX);
        !self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Lets the run go on for `slice` more steps.
    #[inline]
    pub fn allow(&mut self, slice: u64, limit: u64) -> Result<()> {
        self.pause_at = self.used().saturating_add(slice);
        self.refill(limit)
    }

    #[inline]
    pub fn used(&self) -> u64 {
        self.granted.get().wrapping_sub(self.fuel.get() as u64)
    }

    #[inline]
    pub fn wants_pause(&self) -> bool {
        self.used() >= self.pause_at
    }

    #[inline]
    pub fn charge(&self, steps: usize, limit: u64) -> Result<()> {
        let fuel = self.fuel.get() - steps.min(isize::MAX as usize >> 8) as isize;
        self.fuel.set(fuel);
        if fuel < 0 { self.overdrawn(limit) } else { Ok(()) }
    }

    /// Counts work that cannot be refused. The next charge notices.
    pub fn count(&self, steps: usize) {
        self.fuel.set(self.fuel.get() - steps as isize);
    }

    #[cold]
    fn overdrawn(&self, limit: u64) -> Result<()> {
        let is_due = self.granted.get() / WATCH_INTERVAL != self.used().saturating_add(PORTION) / WATCH_INTERVAL;
        if crate::IS_COMPLETE && is_due && self.watcher.is_some_and(|watcher| watcher()) {
            return Err(interrupted());
        }
        self.refill(limit)
    }

    #[inline]
    pub fn refill(&self, limit: u64) -> Result<()> {
        let used = self.used();
        let portion = PORTION.min(limit.min(self.pause_at).saturating_sub(used));
        self.granted.set(used.saturating_add(portion));
        self.fuel.set(portion as isize);
        if used > limit {
            return Err(Fault::limit(Limit::Steps));
        }
        match &self.interrupt {
            Some(flag) if flag.load(Ordering::Relaxed) => {
                flag.store(false, Ordering::Relaxed);
                Err(interrupted())
            }
            _ => Ok(()),
        }
    }
}

#[cold]
fn interrupted() -> Fault {
    Fault::new(ErrorKind::Interrupted, "the script was interrupted")
}
