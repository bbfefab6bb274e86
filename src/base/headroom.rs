//! Running short of memory without aborting.
//!
//! Rust ends the process when an allocation fails. So whatever a program can make large asks here
//! first, and is refused while there is still room for the small allocations that nobody checks.

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::memory;

/// What must stay free: for the thread's stack, for messages, and for copies of names and commands.
const HEADROOM: usize = 8 << 20;
/// The few vectors below this size are paid for from the headroom.
const SMALL: usize = 256 << 10;

/// Whether the process could take so many more bytes and keep its headroom.
pub fn allows(bytes: usize) -> bool {
    memory::is_available(bytes.saturating_add(HEADROOM))
}

#[cold]
pub fn exhausted(what: &str) -> Error {
    Error::new(code::OUT_OF_MEMORY, format!("out of memory: there is no room for {what}"))
}

/// Makes room for `more` items, which the error calls `what`.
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
    // Doubling is the usual step, and a smaller one may still fit.
    [items.len().max(4), items.len() / 8].into_iter().any(|step| {
        let step: usize = step.max(more);
        let bytes: usize = step.saturating_add(items.len()).saturating_mul(size_of::<T>());
        (bytes < SMALL || allows(bytes)) && items.try_reserve_exact(step).is_ok()
    })
}

/// For trees, whose growth cannot be tried: whether one of `length` items,
/// each of which costs about `item_bytes`, may have another.
pub fn allows_item(length: usize, item_bytes: usize) -> bool {
    const BATCH: usize = 1024;
    !(length + 1).is_multiple_of(BATCH) || allows(BATCH * item_bytes)
}
