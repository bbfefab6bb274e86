//! The context: the 64-bit fields that native code shares with the Rust code around it.
//!
//! The fields occupy the first bytes of the machine's memory, which Forth cannot address. The constants up to
//! `HANDLERS` are field numbers.

use super::ir::{Area, Location, Sum};
use crate::platform::c::Slots;
use crate::vm::instruction::Op;
use crate::vm::layout::GUARD;
use crate::vm::stack::Stack;

/// The pointer to the `Runtime`, which is passed to helpers.
pub const RUNTIME: usize = 0;
/// The helper that has the interpreter run one instruction.
pub const RUN_INSTRUCTION: usize = 1;
/// The lowest address that the thread's stack pointer may have when a function that makes calls starts.
pub const STACK_LIMIT: usize = 2;
/// The lowest value that the return stack pointer may take.
pub const FLOOR: usize = 3;
/// The address of the code table, which has a `u32` for each code cell: the distance from the interpreter
/// stub to the cell's native code. A cell without native code has 0, so a call through the table reaches the
/// stub.
pub const TABLE: usize = 4;
pub const INTERPRETER_STUB: usize = 5;
/// The helper that the interpreter stub calls.
pub const RUN_CALLEE: usize = 6;
/// The address of the write barrier's marks.
pub const WATCH: usize = 7;
/// How often native code has polled for an interrupt.
pub const POLLS: usize = 8;
/// The first of the helpers for `DIRECT_WORDS`.
pub const DIRECT: usize = 9;
/// The steps that native code may still take. Native code may write anything to this field and to those after
/// it.
pub const FUEL: usize = DIRECT + DIRECT_WORDS.len();
/// The number of fields that the pending handlers take.
pub const PENDING: usize = FUEL + 1;
/// The cell at which native code last called C or used C's memory. It is 0 while the interpreter runs.
pub const SITE: usize = PENDING + 1;
/// The values that pass to and from a C function.
pub const C_SLOTS: usize = SITE + 1;
/// The pending handlers, outermost first. Each stands for a `catch` that native code has begun, and that the
/// driver has not been told of. A handler holds the stack pointers that a `throw` restores, and then the floor
/// outside the `catch`.
pub const HANDLERS: usize = C_SLOTS + size_of::<Slots>() / size_of::<u64>();
pub const FIELDS: usize = HANDLERS + HANDLER_ROOM;
const _: () = assert!(FIELDS * size_of::<u64>() <= GUARD);

/// The position of the outer floor in a pending handler.
pub const OUTER_FLOOR: usize = Stack::ALL.len();
pub const HANDLER_FIELDS: usize = (OUTER_FLOOR + 1).next_power_of_two();
/// The fields for all pending handlers.
pub const HANDLER_ROOM: usize = 32 * HANDLER_FIELDS;
/// A mask that turns any number into the position of a handler.
pub const HANDLER_MASK: usize = HANDLER_ROOM - HANDLER_FIELDS;

/// Passes the direct words to the macro `$consumer`. Native code calls their helpers with the operands in
/// registers, without first writing the stacks to memory.
macro_rules! with_direct_words {
    ($consumer:ident) => {
        $consumer!(
            CMove Fill SLen Compare Emit Type ZType Key Allocate Free Resize Abort Catch Uncatch CallC
            FPower FRemainder FAtan2 FFloor FRound FTrunc FExp FExpm1 FLn FLnp1 FLog FSin FCos FTan
            FAsin FAcos FAtan FSinh FCosh FTanh FAsinh FAcosh FAtanh
        )
    };
}
pub(super) use with_direct_words;

macro_rules! list {
    ($($op:ident)*) => { &[$(Op::$op),*] };
}
pub const DIRECT_WORDS: &[Op] = with_direct_words!(list);

/// Returns the index of `op` in `DIRECT_WORDS`.
pub const fn direct_number(op: Op) -> Option<usize> {
    let mut number: usize = 0;
    while number < DIRECT_WORDS.len() && DIRECT_WORDS[number] as usize != op as usize {
        number += 1;
    }
    if number < DIRECT_WORDS.len() { Some(number) } else { None }
}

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
    field_at(Sum::constant(number as i64))
}

pub fn field_at(index: Sum) -> Location {
    Location { area: Area::Context, index, bytes: size_of::<u64>() as u8 }
}
