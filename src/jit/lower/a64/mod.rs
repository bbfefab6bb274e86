//! The aarch64 target: its registers, and the convention by which native code calls native code.
//!
//! A function has no stack frame, and preserves only three registers for its caller: x26 holds the address of
//! the spill slots, x27 the steps until the next poll for an interrupt, and x28 the start of the machine's
//! memory. A caller saves its own return address on the stack. x15, x17 and d0 are temporaries within one
//! method of the assembler. x18 is reserved for the platform.

// `dynasm` emits a conversion for every register number, even where the type is already right.
#![allow(clippy::useless_conversion)]

mod assembler;
mod calls;
mod floats;
mod guards;
mod integers;
mod memory;
pub mod stubs;

pub use assembler::{Assembler, Label};
pub use calls::patch_call;

use super::locations::{FLOATS, Register};
use crate::jit::ir::Class;

/// The processor's number for each integer `Register`. Floats are in d16 to d31, which helpers do not
/// preserve.
const NUMBERS: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 19, 20, 21, 22, 23, 16];
const SLOTS: u8 = 26;
const MEMORY: u8 = 28;
const TEMPORARY: u8 = 17;

/// A scratch register, which holds nothing from one IR instruction to the next.
pub const SCRATCH: Register = Register(15);
/// The registers for the `ReturnValues`. The first four also carry the `Arguments`.
pub const CONVENTION: [Register; 5] = registers([10, 11, 6, 7, 8]);
/// The registers for a helper's arguments. `HOST_RESULT` has its result, and it preserves `HOST_KEEPS`.
pub const HOST_ARGUMENTS: [Register; 6] = registers([0, 1, 2, 3, 4, 5]);
pub const HOST_RESULT: Register = Register(0);
pub const HOST_KEEPS: [Register; 5] = registers([10, 11, 12, 13, 14]);

const fn registers<const N: usize>(places: [u8; N]) -> [Register; N] {
    let (mut all, mut at): ([Register; N], usize) = ([SCRATCH; N], 0);
    while at < N {
        all[at] = Register(places[at]);
        at += 1;
    }
    all
}

impl Register {
    fn number(self) -> u8 {
        NUMBERS.get(usize::from(self.0)).copied().unwrap_or(self.0)
    }
}

/// Returns the allocatable registers in order of preference. Registers with a fixed role come last.
pub fn allocatable(class: Class) -> &'static [Register] {
    const INTEGERS: [Register; 15] = registers([9, 5, 4, 3, 2, 1, 0, 12, 13, 14, 8, 7, 6, 11, 10]);
    match class {
        Class::Integer => &INTEGERS,
        Class::Float => &FLOATS,
    }
}
