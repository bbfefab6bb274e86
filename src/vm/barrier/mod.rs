//! The write barrier: marks on the cells from which something was derived, so that a store can undo that.

#[cfg(feature = "jit")]
mod observe;
#[cfg(feature = "jit")]
pub mod unwatched;
pub mod watch;
