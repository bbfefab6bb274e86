//! The state of a lowering.

use super::liveness::Liveness;
use super::locations::{Move, Register};
use super::placement::Placement;
use super::stubs::Stubs;
use super::target::{Assembler, Label};
use crate::jit::ir::{Function, Inst};

/// The surroundings that a function is compiled for. Code addresses are offsets from the start of the arena.
pub struct Setting<'a> {
    /// The offset at which the function's code will start.
    pub origin: usize,
    pub stubs: &'a Stubs,
    /// The code cell at which the function starts.
    pub entry: usize,
    /// The bytes in a cell.
    pub cell: usize,
    /// Returns the current target for a call of a word: its native code, or else the interpreter stub.
    pub callee: &'a dyn Fn(usize) -> usize,
}

/// Code that seldom runs, and so is emitted out of line, after the rest of the function.
pub enum OutOfLine {
    /// The moves needed on an edge to a block.
    Moves {
        label: Label,
        moves: Vec<Move>,
        target: Label,
    },
    Check(Recheck),
}

pub struct Lowering<'a, 'b> {
    pub function: &'a Function,
    pub setting: Setting<'b>,
    pub liveness: Liveness,
    pub asm: Assembler,
    /// For each block, the registers in which it expects its values. The first edge into the block decides
    /// them.
    pub placements: Vec<Option<Placement>>,
    pub out_of_line: Vec<OutOfLine>,
    pub calls: Vec<(usize, usize)>,
    /// A jump that has not been emitted yet, because it is unnecessary if its target comes next.
    pub pending_jump: Option<Label>,
    /// Whether the function needs something that lowering cannot do, so that the code must be thrown away.
    pub is_refused: bool,

    pub placement: Placement,
    /// For each variable, the register that it was last put in.
    pub last_registers: Vec<Option<Register>>,
    /// For each variable, its spill slot, if it has been given one.
    pub slots: Vec<Option<u16>>,
    pub slots_taken: u16,
    /// A bit set of the registers that the current instruction uses, which must not be reallocated.
    pub pinned: u32,
    /// The instructions of the block from the current one on.
    pub ahead: &'a [Inst],
    /// The index of the current instruction in the whole function, as `Liveness` counts it.
    pub position: usize,
}

/// A sum whose root is in a register.
#[derive(Clone, Copy)]
pub struct RegisterSum {
    pub root: Option<Register>,
    pub shift: u8,
    pub offset: i64,
}

pub enum SlowCheck {
    /// Tests exactly whether the sum is within these bounds.
    Within(RegisterSum, i64, i64),
    /// Reads the barrier's marks for this address. The flag is true if the store may straddle two cells.
    Watched(RegisterSum, bool),
    /// Polls for an interrupt, because the countdown has run out.
    Interrupted,
}

/// The out-of-line full test of a guard, which runs when its quick test fails.
pub struct Recheck {
    pub label: Label,
    pub slow_check: SlowCheck,
    pub passed: Label,
    pub failed: Label,
}
