//! The native tier, which compiles hot words to machine code. It depends on the VM, and reaches the rest of
//! the machine only through the `Runtime` trait.
//!
//! `policy` decides what is hot, `translate` turns cells into the SSA form of `ir`, `verify` proves the
//! result safe, `lower` emits machine code, `entry` calls that code, and `chain` goes on after an
//! unusual return. `tier` coordinates them.
//!
//! Terms used throughout:
//! - A *function* is the native code that starts at one cell: a word, a loop, or the rest of a word.
//! - A *tick* is a call, a return or a backward jump in the interpreter. Samples are taken by ticks.
//! - A *guard* is a run-time check. A failed guard takes a *side exit*, which writes the machine's state to
//!   memory and lets the interpreter continue.
//! - A *helper* is a Rust function that native code calls.
//! - The *interpreter stub* stands in for a callee that has no native code, and interprets that callee.
//! - *Fuel* is the number of steps left in the embedder's budget or slice. Code that counts fuel is
//!   *metered*.
//! - The *floor* is the lowest value that the return stack pointer may take. A `catch` raises the floor.
//! - A *watched* cell is one that the write barrier protects, because something was derived from it.

mod allowance;
mod arena;
mod cache;
mod chain;
mod context;
mod convention;
mod entry;

mod handlers;
mod helpers;
mod ir;
mod lower;
mod policy;
mod runtime;
mod short_string;
mod tier;
mod translate;
mod tuning;
mod verify;

pub use entry::enter;
#[cfg(test)]
pub use lower::IS_SUPPORTED;
pub use policy::Strategy;
pub use runtime::{Runtime, site_in_c};
pub use tier::Jit;
