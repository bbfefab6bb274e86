//! Panics in the embedding program's code, which must not unwind through the machine.

use std::panic::{self, AssertUnwindSafe};

/// The result of `work`, or None if it panicked.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> T) -> Option<T> {
    // Dropping what was thrown can panic too.
    let discard = |thrown| panic::catch_unwind(AssertUnwindSafe(|| drop(thrown))).map_err(std::mem::forget);
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(discard).ok()
}
