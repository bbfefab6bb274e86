//! The machine's side of calling C: the declared functions, the passing of values, and C's memory.

mod calls;

pub(super) mod functions;
mod memory;
pub mod signature;

pub use functions::Function;
#[cfg(feature = "jit")]
pub use memory::FOREIGN_START;
