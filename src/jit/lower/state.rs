//! The state of a lowering.

use super::liveness::Liveness;
use super::locations::{Move, Register};
use super::placement::Placement;
use super::stubs::Stubs;
use super::target::{Assembler, Label};
use crate::jit::ir::{Function, Inst};

/// What a function is compiled for. Places are counted from the start of the arena.
pub struct Setting<'a> {
    /// Where its code will lie.
    pub origin: usize,
    pub stubs: &'a Stubs,
    /// The code cell that it starts at.
    pub entry: usize,
    /// The bytes in a cell.
    pub cell: usize,
    /// Where a call of a word is to go for now.
    pub callee: &'a dyn Fn(usize) -> usize,
}

/// Code that seldom runs, and so is put after the rest.
pub enum Aside {
    /// The moves on the way to a block.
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
    /// For each block, where it wants its values. The first way into it decides that.
    pub placements: Vec<Option<Placement>>,
    pub asides: Vec<Aside>,
    pub calls: Vec<(usize, usize)>,
    /// A jump that is not needed if its target comes next.
    pub pending_jump: Option<Label>,
    /// The function asks for something that cannot be done.
    pub is_refused: bool,

    pub placement: Placement,
    /// For each variable, the register that it was last put in, and its spill slot.
    pub last_registers: Vec<Option<Register>>,
    pub slots: Vec<Option<u16>>,
    pub slots_taken: u16,
    /// The registers that the current instruction has a use for, a bit each.
    pub pinned: u32,
    /// The instructions of the block from the current one on, and that one's number in the function.
    pub ahead: &'a [Inst],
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
    /// The sum may yet be within these bounds.
    Within(RegisterSum, i64, i64),
    /// The watch map must be looked at for this address, which may not be aligned if the flag says so.
    Watched(RegisterSum, bool),
    /// It is time to poll.
    Interrupted,
}

/// A closer look, after a quick test has failed.
pub struct Recheck {
    pub label: Label,
    pub doubt: SlowCheck,
    pub passed: Label,
    pub failed: Label,
}
