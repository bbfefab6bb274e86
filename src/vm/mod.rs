//! The machine: checked memory, the stacks, the instructions, the dictionary's format, and the two
//! interpreters. It knows nothing of source text, search orders, native code or the outside world.

mod allocation;
mod code;
mod decode;
mod decoded;
pub mod dictionary;
pub mod encoding;
#[cfg(feature = "jit")]
mod executions;
pub mod fast;
pub mod float;
pub mod heap;
mod index;
pub mod instruction;
mod key_index;
pub mod layout;
mod memory;
pub mod meter;
#[cfg(feature = "jit")]
mod observe;
pub mod pages;
#[cfg(feature = "image")]
mod saving;
mod slots;
pub mod stack;
mod state;
pub mod step;
#[cfg(feature = "jit")]
mod unwatched;
pub mod watch;

pub use state::Vm;

#[cfg(target_endian = "big")]
compile_error!("cells are little-endian, and qwc reads them as the processor's own integers");
