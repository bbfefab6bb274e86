//! x86-64: its registers, and the convention by which native code calls native code.
//!
//! A function has no frame, and keeps no register for its caller but those of the memory and the countdown.

mod assembler;
mod calls;
mod floats;
mod guards;
mod integers;
mod operands;
pub mod stubs;

pub use assembler::{Assembler, Label};
pub use calls::aim_call;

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
/// These two hold nothing from one instruction of the SSA form to the next.
pub const SCRATCH: Register = Register(11);
const FLOAT_SCRATCH: Register = Register(31);
/// The steps until the next poll for an interrupt.
const COUNTDOWN: Register = Register(14);
/// The start of the machine's memory.
const MEMORY: Register = Register(15);

/// The registers of an `ReturnValues`, the first four of which carry `Arguments` too.
pub const CONVENTION: [Register; 5] = [RBX, RBP, RAX, RCX, RDX];
/// The registers of a helper's arguments and result, and those that it keeps. That is System V's convention on every system.
pub const HOST_ARGUMENTS: [Register; 6] = [RDI, RSI, RDX, RCX, R8, R9];
pub const HOST_RESULT: Register = RAX;
pub const HOST_KEEPS: [Register; 6] = [RBX, RBP, R12, R13, COUNTDOWN, MEMORY];

/// Those with another purpose come last.
#[inline]
pub fn allocatable(class: Class) -> &'static [Register] {
    match class {
        Class::Integer => &[RSI, RDI, R8, R9, R10, R12, R13, RCX, RDX, RAX, RBP, RBX],
        Class::Float => &FLOATS[..FLOATS.len() - 1],
    }
}
