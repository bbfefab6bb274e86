//! Lowers the SSA form to machine code, in one pass that selects instructions and allocates registers.
//!
//! The files here are independent of the processor. The processor-specific code is in `x64` and `a64`, which
//! provide the same items. One of the two is imported as `target`.

#[cfg(target_arch = "aarch64")]
mod a64;
mod blocks;
mod calls;
mod conditions;
mod edges;
mod flags;
mod guards;
mod liveness;
mod locations;
mod placement;
mod registers;
mod state;
mod stubs;
#[cfg(test)]
mod tests;
#[cfg(not(target_arch = "aarch64"))]
mod x64;

#[cfg(target_arch = "aarch64")]
use a64 as target;
#[cfg(not(target_arch = "aarch64"))]
use x64 as target;

pub use blocks::{Lowered, lower};
pub use state::Setting;
pub use stubs::Stubs;
pub use target::patch_call;

pub const IS_SUPPORTED: bool = cfg!(all(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_pointer_width = "64",
    target_endian = "little"
));
