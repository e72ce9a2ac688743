//! Tracks which registers have certainly been written, so that few locals need clearing on entry.

use alloc::vec::Vec;

pub(super) struct Assignments {
    /// How many of the first registers are tracked.
    tracked: u16,
    /// As long as the highest register written needs.
    is_written: Vec<bool>,
    /// The registers in the order they became written, for going back.
    trail: Vec<u16>,
    /// The registers that may be read before they are written.
    pub read_early: Vec<u16>,
}

impl Assignments {
    pub fn new(registers: u16) -> Self {
        Self { tracked: registers, is_written: Vec::new(), trail: Vec::new(), read_early: Vec::new() }
    }

    fn is_written(&self, register: u16) -> bool {
        self.is_written.get(usize::from(register)) == Some(&true)
    }

    pub fn write(&mut self, register: u16) {
        if register < self.tracked && !self.is_written(register) {
            self.is_written.resize(self.is_written.len().max(usize::from(register) + 1), false);
            self.is_written[usize::from(register)] = true;
            self.trail.push(register);
        }
    }

    pub fn read(&mut self, register: u16) {
        if !self.is_written(register) {
            self.read_early.push(register);
        }
    }

    /// Stops tracking, at a label: control can come there from anywhere.
    pub fn give_up(&mut self) {
        self.tracked = 0;
        self.is_written.clear();
        self.trail.clear();
    }

    /// A point to [`restore`](Self::restore) after code that may not run.
    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    pub fn restore(&mut self, checkpoint: usize) {
        for register in self.trail.drain(checkpoint.min(self.trail.len())..) {
            self.is_written[usize::from(register)] = false;
        }
    }
}
