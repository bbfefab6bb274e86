//! The write barrier. It marks the cells from which decoded instructions, native code or the dictionary's
//! index were derived, so that a store to such a cell can invalidate the derived data.

#[cfg(feature = "jit")]
mod observe;
#[cfg(feature = "jit")]
pub mod unwatched;
pub mod watch;
