//! The fields that native code shares with its caller.
//!
//! They lie in the first bytes of the machine's memory, which Forth cannot address.

use super::ir::{Area, Location, Sum};
use crate::vm::instruction::Op;

pub const RUNTIME: usize = 0;
/// The helper that has the interpreter run one instruction.
pub const RUN_INSTRUCTION: usize = 1;
pub const STACK_LIMIT: usize = 2;
pub const FLOOR: usize = 3;
/// The steps that native code may still take.
pub const FUEL: usize = 4;
/// For each code cell, a `u32`: how far its native code lies from the interpreter stub; so 0 if it has none.
pub const TABLE: usize = 5;
pub const INTERPRETER_STUB: usize = 6;
/// The helper that the interpreter stub calls.
pub const RUN_CALLEE: usize = 7;
/// The address of the watch map.
pub const WATCH: usize = 8;
pub const COMPUTE: usize = 9;
pub const BEGIN_CATCH: usize = 10;
/// How often native code has polled for an interrupt.
pub const POLLS: usize = 11;
/// The first of the helpers for `DIRECT_WORDS`.
pub const DIRECT: usize = 12;
pub const FIELDS: usize = DIRECT + DIRECT_WORDS.len();

/// Words that native code calls with their operands in registers, and the stacks left where they are.
pub const DIRECT_WORDS: [Op; 11] = {
    use Op::*;
    [CMove, Fill, SLen, Compare, Emit, Type, ZType, Key, Allocate, Free, Uncatch]
};
/// What such a helper returns when it leaves the word to the interpreter. Every other result is greater.
pub const REFUSED: i64 = -2;

/// Where native code has left off. It is returned in one register.
pub struct Departure {
    /// The cell to run next.
    pub pc: usize,
    /// After a side exit, the cell that its function starts at.
    pub culprit: Option<usize>,
}

impl Departure {
    pub fn pack(self) -> i64 {
        (self.culprit.unwrap_or(0) as i64) << u32::BITS | self.pc as i64
    }

    #[inline]
    pub fn unpack(bits: i64) -> Self {
        Self {
            pc: bits as u32 as usize,
            culprit: Some((bits >> u32::BITS) as usize).filter(|&cell| cell != 0),
        }
    }
}

/// In place of a `Departure`: the state is in memory, and the runtime knows where to go on.
pub const STOPPED: i64 = -1;

/// Native code keeps a rough count of its steps, and polls for an interrupt after so many.
pub const STEPS_PER_POLL: i64 = 1 << 14;

/// The free slots that the return stack has whenever a function is called, so that few need check for room.
pub const RETURN_ROOM: i32 = 64;

pub fn field(number: usize) -> Location {
    Location { area: Area::Context, index: Sum::constant(number as i64), bytes: size_of::<u64>() as u8 }
}
