//! Counts steps against the embedder's two limits. Exhausting the budget is an error. Exhausting a slice only
//! pauses the run, which can then be resumed.

use crate::diagnostic::error::{Error, ErrorKind, Result};

/// Bulk operations cost one step for this many bytes.
const BYTES_PER_STEP: usize = 64;
/// The largest budget or slice. The faster tiers count steps in an `i64`.
const MOST: u64 = i64::MAX as u64;

#[derive(Clone, Copy, Default)]
pub struct Meter {
    budget: Option<u64>,
    /// The steps left in the slice. An instruction that costs more still completes, and the slice ends after
    /// it.
    slice: u64,
    can_suspend: bool,
    /// Whether the tiers count steps. Counting stays on after a slice ends, because switching it discards all
    /// native code.
    is_on: bool,
}

impl Meter {
    pub fn budget(&self) -> Option<u64> {
        self.budget
    }

    pub fn set_budget(&mut self, steps: Option<u64>) {
        if self.budget.is_some() || steps.is_some() {
            self.is_on = steps.is_some() || self.slice > 0 || self.can_suspend;
        }
        self.budget = steps.map(|steps| steps.min(MOST));
    }

    pub fn begin_slice(&mut self, steps: u64) {
        (self.slice, self.can_suspend, self.is_on) = (steps.min(MOST), true, true);
    }

    pub fn end_slice(&mut self) {
        (self.slice, self.can_suspend) = (0, false);
    }

    pub fn can_suspend(&self) -> bool {
        self.can_suspend
    }

    /// Sets whether the end of the slice pauses the run, and returns the previous setting. Steps are
    /// subtracted from the slice either way.
    pub fn set_can_suspend(&mut self, can_suspend: bool) -> bool {
        self.is_on |= can_suspend;
        std::mem::replace(&mut self.can_suspend, can_suspend)
    }

    /// Returns true if the tiers must count steps.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    #[inline]
    pub fn is_slice_over(&self) -> bool {
        self.can_suspend && self.slice == 0
    }

    /// Returns the number of steps that a faster tier may take before it must stop.
    #[inline]
    pub fn fuel(&self) -> u64 {
        self.budget.unwrap_or(MOST).min(if self.can_suspend { self.slice } else { MOST })
    }

    /// Charges the steps that a faster tier took, given that `left` steps remain of its `fuel`.
    #[inline]
    pub fn settle(&mut self, left: u64) {
        if self.is_on {
            self.take(self.fuel().saturating_sub(left));
        }
    }

    #[inline]
    fn take(&mut self, steps: u64) {
        self.slice = self.slice.saturating_sub(steps);
        self.budget = self.budget.map(|left| left.saturating_sub(steps));
    }

    /// Charges for work that is done even if the budget does not cover it. This never fails.
    pub fn note(&mut self, steps: u64) {
        self.take(steps);
    }

    /// Checks that the budget covers `steps`, without charging them. If it does not, this empties the budget
    /// and fails.
    #[inline]
    pub fn require(&mut self, steps: u64) -> Result<()> {
        if self.budget.is_some_and(|left| left < steps) {
            self.budget = Some(0);
            return Err(Error::stop(ErrorKind::OutOfSteps));
        }
        Ok(())
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        if self.is_on { self.require(steps).map(|()| self.take(steps)) } else { Ok(()) }
    }

    /// Charges one step for each microsecond of a sleep. Returns the microseconds that fit in the current
    /// slice, or None if the slice is over.
    pub fn spend_on_sleep(&mut self, microseconds: u64) -> Result<Option<u64>> {
        if self.is_slice_over() {
            return Ok(None);
        }
        let part: u64 = if self.can_suspend { self.fuel().max(1).min(microseconds) } else { microseconds };
        self.spend(part).map(|()| Some(part))
    }

    #[inline]
    pub fn spend_on_bytes(&mut self, bytes: usize) -> Result<()> {
        self.spend(steps_for(bytes))
    }
}

pub const fn steps_for(bytes: usize) -> u64 {
    (bytes / BYTES_PER_STEP) as u64
}
