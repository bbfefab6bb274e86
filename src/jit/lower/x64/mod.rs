//! The x86-64 target: its registers, and the convention by which native code calls native code.
//!
//! A function has no stack frame, and preserves only `MEMORY` and `COUNTDOWN` for its caller.

mod assembler;
mod calls;
mod floats;
mod guards;
mod integers;
mod operands;
pub mod stubs;

pub use assembler::{Assembler, Label};
pub use calls::patch_call;

use super::locations::{FIRST_FLOAT, FLOATS, Register};
use crate::jit::ir::Class;

const RAX: Register = Register(0);
const RCX: Register = Register(1);
const RDX: Register = Register(2);
const RBX: Register = Register(3);
const RSP: Register = Register(4);
const RBP: Register = Register(5);
const RSI: Register = Register(6);
const RDI: Register = Register(7);
const R8: Register = Register(8);
const R9: Register = Register(9);
const R10: Register = Register(10);
const R12: Register = Register(12);
const R13: Register = Register(13);
/// `SCRATCH` and `FLOAT_SCRATCH` hold nothing from one IR instruction to the next.
pub const SCRATCH: Register = Register(11);
const FLOAT_SCRATCH: Register = Register(31);
/// The steps until the next poll for an interrupt.
const COUNTDOWN: Register = Register(14);
/// The start of the machine's memory.
const MEMORY: Register = Register(15);

/// The registers for the `ReturnValues`. The first four also carry the `Arguments`.
pub const CONVENTION: [Register; 5] = [RBX, RBP, RAX, RCX, RDX];
/// The registers for a helper's arguments. `HOST_RESULT` has its result, and it preserves `HOST_KEEPS`. This
/// is System V's convention, which is used on every system.
pub const HOST_ARGUMENTS: [Register; 6] = [RDI, RSI, RDX, RCX, R8, R9];
pub const HOST_RESULT: Register = RAX;
pub const HOST_KEEPS: [Register; 6] = [RBX, RBP, R12, R13, COUNTDOWN, MEMORY];

/// Returns the allocatable registers in order of preference. Registers with a fixed role come last.
#[inline]
pub fn allocatable(class: Class) -> &'static [Register] {
    match class {
        Class::Integer => &[RSI, RDI, R8, R9, R10, R12, R13, RCX, RDX, RAX, RBP, RBX],
        Class::Float => &FLOATS[..FLOATS.len() - 1],
    }
}
