//! A count of steps, so that giving up does not depend on the machine.

use std::cell::Cell;

/// What one method may spend on one function.
pub const PROOF_STEPS: usize = 60_000;

pub struct Budget(Cell<usize>);

impl Budget {
    pub fn new(steps: usize) -> Budget {
        Budget(Cell::new(steps))
    }

    /// Whether there were that many steps left.
    pub fn spend(&self, steps: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(steps));
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
