//! Running short of memory without aborting.
//!
//! Rust aborts the process when an allocation fails. So any structure that a Forth program can make large
//! asks this module before it grows. Growth is refused while there is still room for the small allocations
//! that nobody checks.

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::memory;

/// The bytes that must stay free for the thread's stack, for messages, and for copies of names and commands.
/// WebAssembly's stack is allocated at the start.
const HEADROOM: usize = if cfg!(target_family = "wasm") { 1 << 20 } else { 8 << 20 };
/// A vector smaller than this grows without a check. There are few of them, so the headroom covers them.
const SMALL: usize = 256 << 10;

/// Returns true if the process could allocate `bytes` more bytes and still keep its headroom.
pub fn allows(bytes: usize) -> bool {
    memory::is_available(bytes.saturating_add(HEADROOM))
}

#[cold]
pub fn exhausted(what: &str) -> Error {
    Error::new(code::OUT_OF_MEMORY, format!("out of memory: there is no room for {what}"))
}

/// Reserves room for `more` items. If memory is short, the error message names the vector as `what`.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    if items.capacity() - items.len() >= more || grow(items, more) { Ok(()) } else { Err(exhausted(what)) }
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T, what: &str) -> Result<()> {
    reserve(items, 1, what).map(|()| items.push(item))
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) -> bool {
    // Try doubling first. If memory is short, growing by an eighth may still fit.
    [items.len().max(4), items.len() / 8].into_iter().any(|step| {
        let step: usize = step.max(more);
        let bytes: usize = step.saturating_add(items.len()).saturating_mul(size_of::<T>());
        (bytes < SMALL || allows(bytes)) && items.try_reserve_exact(step).is_ok()
    })
}

/// Returns true if a collection of `length` items, of about `item_bytes` each, may take one more. This is for
/// trees, which have no `try_reserve`. It checks memory once for each batch of items.
pub fn allows_item(length: usize, item_bytes: usize) -> bool {
    const BATCH: usize = 1024;
    !(length + 1).is_multiple_of(BATCH) || allows(BATCH * item_bytes)
}
