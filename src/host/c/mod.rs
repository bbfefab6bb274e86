//! Compiling C into shared libraries, keeping those in a cache, and loading them.

#[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
mod cache;
#[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
mod compiler;
mod loading;
mod unit;

pub use loading::Loaded;
pub use unit::Unit;
