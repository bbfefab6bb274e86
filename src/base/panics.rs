//! Catches panics in the embedding program's code, because they must not unwind through the machine.

use std::panic::{self, AssertUnwindSafe};

/// Runs `work` and returns its result, or None if it panicked.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> T) -> Option<T> {
    // Dropping the panic's payload can panic too. The second payload is leaked, not dropped.
    let discard = |thrown| panic::catch_unwind(AssertUnwindSafe(|| drop(thrown))).map_err(std::mem::forget);
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(discard).ok()
}
