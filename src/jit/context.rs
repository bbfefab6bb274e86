//! The context: the 64-bit fields that native code shares with the Rust code around it.
//!
//! The fields occupy the first bytes of the machine's memory, which Forth cannot address. The constants up to
//! `DIRECT` are field numbers.

use super::ir::{Area, Location, Sum};
use crate::vm::instruction::Op;

/// The pointer to the `Runtime`, which is passed to helpers.
pub const RUNTIME: usize = 0;
/// The helper that has the interpreter run one instruction.
pub const RUN_INSTRUCTION: usize = 1;
/// The lowest address that the thread's stack pointer may have when a function that makes calls starts.
pub const STACK_LIMIT: usize = 2;
/// The lowest value that the return stack pointer may take.
pub const FLOOR: usize = 3;
/// The steps that native code may still take.
pub const FUEL: usize = 4;
/// The address of the code table, which has a `u32` for each code cell: the distance from the interpreter
/// stub to the cell's native code. A cell without native code has 0, so a call through the table reaches the
/// stub.
pub const TABLE: usize = 5;
pub const INTERPRETER_STUB: usize = 6;
/// The helper that the interpreter stub calls.
pub const RUN_CALLEE: usize = 7;
/// The address of the write barrier's marks.
pub const WATCH: usize = 8;
pub const COMPUTE: usize = 9;
pub const BEGIN_CATCH: usize = 10;
/// How often native code has polled for an interrupt.
pub const POLLS: usize = 11;
/// The first of the helpers for `DIRECT_WORDS`.
pub const DIRECT: usize = 12;
pub const FIELDS: usize = DIRECT + DIRECT_WORDS.len();

/// The direct words. Native code calls their helpers with the operands in registers, without first writing
/// the stacks to memory.
pub const DIRECT_WORDS: [Op; 11] = {
    use Op::*;
    [CMove, Fill, SLen, Compare, Emit, Type, ZType, Key, Allocate, Free, Uncatch]
};
/// The result by which a direct word's helper leaves the word to the interpreter. All other results are
/// greater.
pub const REFUSED: i64 = -2;

/// The point at which native code stopped, packed into one register when it is returned.
pub struct Departure {
    /// The cell to run next.
    pub pc: usize,
    /// After a failed guard or speculation, the start cell of the function in which it failed.
    pub exiting_function: Option<usize>,
}

impl Departure {
    pub fn pack(self) -> i64 {
        (self.exiting_function.unwrap_or(0) as i64) << u32::BITS | self.pc as i64
    }

    #[inline]
    pub fn unpack(bits: i64) -> Self {
        Self {
            pc: bits as u32 as usize,
            exiting_function: Some((bits >> u32::BITS) as usize).filter(|&cell| cell != 0),
        }
    }
}

/// The value returned instead of a `Departure` when a helper has stopped native code. The machine's state is
/// then already in memory, and the runtime knows where to continue.
pub const STOPPED: i64 = -1;

/// The number of steps between polls for an interrupt. Native code counts these steps only roughly.
pub const STEPS_PER_POLL: i64 = 1 << 14;

/// The number of free return stack slots guaranteed at the start of every function, so that few functions
/// need their own overflow check.
pub const RETURN_ROOM: i32 = 64;

pub fn field(number: usize) -> Location {
    Location { area: Area::Context, index: Sum::constant(number as i64), bytes: size_of::<u64>() as u8 }
}
