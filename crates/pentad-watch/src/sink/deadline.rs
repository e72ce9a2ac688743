//! How long an action may still take.

use crate::report::problem;
use pentad::Result;
use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

#[derive(Clone)]
pub struct Deadline {
    start: Instant,
    timeout: Duration,
    /// Set when the runner can wait no longer.
    is_cancelled: Arc<AtomicBool>,
}

impl Deadline {
    /// How often a waiting action looks at its deadline.
    pub const PULSE: Duration = Duration::from_millis(20);

    pub fn new(timeout: Duration, is_cancelled: Arc<AtomicBool>) -> Self {
        Self { start: Instant::now(), timeout, is_cancelled }
    }

    /// The earlier of this and a time-out from now.
    pub fn within(&self, timeout: Duration) -> Self {
        let is_earlier = timeout < self.timeout.saturating_sub(self.start.elapsed());
        if is_earlier { Self::new(timeout, Arc::clone(&self.is_cancelled)) } else { self.clone() }
    }

    pub fn check(&self) -> Result<()> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(problem("the runner is stopping"));
        }
        if self.start.elapsed() < self.timeout {
            return Ok(());
        }
        Err(problem(format!("timeout after {:?}", self.timeout))
            .with_help("raise the action's `timeout` in the config"))
    }

    pub fn sleep(&self, length: Duration) -> Result<()> {
        let start = Instant::now();
        while let Some(left) = length.checked_sub(start.elapsed()) {
            self.check()?;
            std::thread::sleep(left.min(Self::PULSE));
        }
        Ok(())
    }
}
