//! The virtual machine: checked memory, the stacks, the instructions, the dictionary's format, and the two
//! interpreters, `step` and the fast loop. It knows nothing of source text, search orders, native code or the
//! outside world.

pub mod barrier;
mod code;
pub mod dictionary;
mod elementary;
pub mod encoding;
pub mod fast;
pub mod float;
pub mod foreign;
pub mod heap;
pub mod instruction;
pub mod layout;
mod memory;
pub mod meter;
pub mod parked;

#[cfg(feature = "image")]
mod saving;
pub mod shadow;
mod slots;
pub mod stack;
mod state;
pub mod step;
mod windows;

#[cfg(feature = "image")]
pub use saving::Coverage;
pub use state::Vm;

#[cfg(target_endian = "big")]
compile_error!("cells are little-endian, and qwc reads them as the processor's own integers");
