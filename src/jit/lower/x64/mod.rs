//! x86-64: its registers, and the convention by which native code calls native code.
//!
//! A function has no frame, and keeps no register for its caller but those of the memory and the countdown.

mod assembler;
mod calls;
mod floats;
mod guards;
mod integers;
mod operands;
mod stubs;

pub use assembler::{Assembler, Label};
pub use calls::aim_call;
pub use guards::Recheck;
pub use stubs::Stubs;

use super::Lowering;
use crate::jit::ir::{Class, Inst};

/// The helpers are called by the System V convention.
pub const IS_SUPPORTED: bool = cfg!(all(target_arch = "x86_64", not(windows)));

/// The integer registers by their numbers, and then the float registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Register(pub u8);

pub const REGISTERS: usize = 32;
const FIRST_FLOAT: u8 = 16;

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

/// The registers of an `Outcome`, the first four of which carry `Arguments` too.
pub const CONVENTION: [Register; 5] = [RBX, RBP, RAX, RCX, RDX];
/// The registers of a helper's arguments, and those that it keeps.
const HOST_ARGUMENTS: [Register; 6] = [RDI, RSI, RDX, RCX, R8, R9];
const HOST_KEEPS: [Register; 6] = [RBX, RBP, R12, R13, COUNTDOWN, MEMORY];

impl Register {
    #[inline]
    pub const fn bit(self) -> u32 {
        1 << self.0
    }

    #[inline]
    pub fn class(self) -> Class {
        if self.0 < FIRST_FLOAT { Class::Integer } else { Class::Float }
    }
}

/// Those with another purpose come last.
#[inline]
pub fn allocatable(class: Class) -> &'static [Register] {
    const FLOATS: [Register; 15] = {
        let (mut all, mut number): ([Register; 15], usize) = ([FLOAT_SCRATCH; _], 0);
        while number < all.len() {
            all[number] = Register(FIRST_FLOAT + number as u8);
            number += 1;
        }
        all
    };
    match class {
        Class::Integer => &[RSI, RDI, R8, R9, R10, R12, R13, RCX, RDX, RAX, RBP, RBX],
        Class::Float => &FLOATS,
    }
}

impl Lowering<'_, '_> {
    pub(super) fn instruction(&mut self, inst: &Inst) {
        match *inst {
            Inst::Add(var, other, sum) => self.add(var, other, sum),
            Inst::Binary(var, op, a, b) => self.binary(var, op, a, b),
            Inst::DivideWide(var, operands) => self.divide_wide(var, operands),
            Inst::Flag(var, condition) => self.flag(var, condition),
            Inst::Select(var, condition, yes, no) => self.select(var, condition, yes, no),
            Inst::Narrow(var, value) => self.narrow(var, value),
            Inst::Float(var, op, a, b) => self.float(var, op, a, b),
            Inst::Load(var, location) => self.load(var, location),
            Inst::Store(location, value) => self.store(location, value),
            Inst::Count(steps) => self.asm.subtract(COUNTDOWN, steps),
            Inst::Guard(guard, exit) => self.guard(guard, exit),
            Inst::Call { results, arguments, return_address } => {
                self.call(results, arguments, return_address)
            }
            Inst::Interpret(var, pc, host_word) => self.interpret(var, pc, host_word),
            Inst::CallHost(var, helper, operands) => self.call_helper(var, helper, operands),
        }
    }
}
