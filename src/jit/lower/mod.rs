//! The SSA form to machine code, in one pass that chooses instructions and registers as it goes.
//!
//! The files here serve any processor. What depends on it is in `x64` and `a64`, which offer the same items.

#[cfg(target_arch = "aarch64")]
mod a64;
mod calls;
mod conditions;
mod edges;
mod flags;
mod guards;
mod liveness;
mod registers;
mod stubs;
#[cfg(test)]
mod tests;
#[cfg(not(target_arch = "aarch64"))]
mod x64;

use super::ir::{BlockId, End, Function, Guard, Inst, Role, Var};
use super::verify::Verified;
#[cfg(target_arch = "aarch64")]
use a64 as target;
use edges::Move;
use liveness::Liveness;
use registers::{Placement, Register};
use target::{Assembler, Label};
#[cfg(not(target_arch = "aarch64"))]
use x64 as target;

pub use stubs::Stubs;
pub use target::aim_call;

pub const IS_SUPPORTED: bool = cfg!(all(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_pointer_width = "64",
    target_endian = "little"
));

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

pub struct Lowered {
    pub code: Vec<u8>,
    /// The words that it calls by name, each with the place to give `aim_call`.
    pub calls: Vec<(usize, usize)>,
}

/// Code that seldom runs, and so is put after the rest.
enum Aside {
    /// The moves on the way to a block.
    Moves {
        label: Label,
        moves: Vec<Move>,
        target: Label,
    },
    Check(guards::Recheck),
}

struct Lowering<'a, 'b> {
    function: &'a Function,
    setting: Setting<'b>,
    liveness: Liveness,
    asm: Assembler,
    /// For each block, where it wants its values. The first way into it decides that.
    placements: Vec<Option<Placement>>,
    asides: Vec<Aside>,
    calls: Vec<(usize, usize)>,
    /// A jump that is not needed if its target comes next.
    pending_jump: Option<Label>,
    /// The function asks for something that cannot be done.
    is_refused: bool,

    placement: Placement,
    /// For each variable, the register that it was last put in, and its spill slot.
    last_registers: Vec<Option<Register>>,
    slots: Vec<Option<u16>>,
    slots_taken: u16,
    /// The registers that the current instruction has a use for, a bit each.
    pinned: u32,
    /// The instructions of the block from the current one on, and that one's number in the function.
    ahead: &'a [Inst],
    position: usize,
}

/// None if the function uses a value that it has not got, or is too large.
pub fn lower(verified: &Verified, setting: Setting) -> Option<Lowered> {
    let function: &Function = verified.function();
    let mut lowering = Lowering {
        function,
        liveness: Liveness::of(function, verified.order())?,
        // Each block has the label with its number.
        asm: Assembler::new(setting.origin, function.blocks.len()),
        setting,
        placements: vec![None; function.blocks.len()],
        asides: Vec::new(),
        calls: Vec::new(),
        pending_jump: None,
        is_refused: false,
        placement: Placement::EMPTY,
        last_registers: vec![None; function.classes.len()],
        slots: vec![None; function.classes.len()],
        slots_taken: 0,
        pinned: 0,
        ahead: &[],
        position: 0,
    };
    lowering.receive(&function.blocks[0].params);
    lowering.placements[0] = Some(lowering.placement);
    verified.order().iter().for_each(|&id| lowering.block(id));
    lowering.finish()
}

impl<'a> Lowering<'a, '_> {
    fn block(&mut self, id: BlockId) {
        let (Some(placement), block) = (self.placements[id], &self.function.blocks[id]) else { return };
        self.place_label(Label::of_block(id), block.role == Role::LoopHead);
        self.adopt(placement, id);
        self.position = self.liveness.start(id);
        for (index, inst) in block.insts.iter().enumerate() {
            self.ahead = &block.insts[index..];
            if let Inst::Guard(Guard::Never, exit) = *inst {
                return self.jump(exit, &[]);
            }
            self.instruction(inst);
            self.release_dying();
            (self.pinned, self.position) = (0, self.position + 1);
        }
        self.ahead = &[];
        match block.end {
            End::Open => self.is_refused = true,
            End::Jump(target, ref arguments) => self.jump(target, arguments),
            End::Branch(condition, first, second) => self.branch(condition, first, second),
            End::Return(outcome) => self.return_with(outcome),
            End::TailCall(arguments) => self.tail_call(arguments),
        }
        self.pinned = 0;
    }

    fn instruction(&mut self, inst: &Inst) {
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
            Inst::Count(steps) => self.asm.count_down(steps),
            Inst::Guard(guard, exit) => self.guard(guard, exit),
            Inst::Call { results, arguments, return_address } => {
                self.call(results, arguments, return_address)
            }
            Inst::Interpret(var, pc, host_word) => self.interpret(var, pc, host_word),
            Inst::CallHost(var, helper, operands) => self.call_helper(var, helper, operands),
        }
    }

    /// Notes that these variables have come in the registers of the calling convention.
    fn receive(&mut self, vars: &[Var]) {
        self.placement = Placement::EMPTY;
        vars.iter().zip(target::CONVENTION).for_each(|(&var, register)| self.assign(register, var));
    }

    fn place_label(&mut self, label: Label, is_aligned: bool) {
        if let Some(elsewhere) = self.pending_jump.take().filter(|&target| target != label) {
            self.asm.jump(elsewhere);
        }
        if is_aligned {
            self.asm.align();
        }
        self.asm.bind(label);
    }

    fn finish(mut self) -> Option<Lowered> {
        for aside in std::mem::take(&mut self.asides) {
            match aside {
                Aside::Moves { label, moves, target } => {
                    self.place_label(label, false);
                    self.make_moves(moves);
                    self.pending_jump = Some(target);
                }
                Aside::Check(recheck) => self.recheck(recheck),
            }
        }
        if let Some(target) = self.pending_jump {
            self.asm.jump(target);
        }
        Some(Lowered { code: self.asm.finish().filter(|_| !self.is_refused)?, calls: self.calls })
    }
}
