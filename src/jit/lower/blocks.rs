//! Lowering a function, block by block.

use super::liveness::Liveness;
use super::placement::Placement;
use super::state::{Lowering, OutOfLine, Setting};
use super::target::{self, Assembler, Label};
use crate::jit::ir::{BlockId, BlockRole, End, Function, Guard, Inst, Var};
use crate::jit::verify::Verified;

pub struct Lowered {
    pub code: Vec<u8>,
    /// The words that the code calls directly, each with the call site to pass to `patch_call`.
    pub calls: Vec<(usize, usize)>,
}

/// Returns the machine code for a function, or None if the function uses an unavailable value or is too
/// large.
pub fn lower(verified: &Verified, setting: Setting) -> Option<Lowered> {
    let function: &Function = verified.function();
    let mut lowering = Lowering {
        function,
        liveness: Liveness::of(function, verified.order())?,
        // A block's number is also the number of its label.
        asm: Assembler::new(setting.origin, function.blocks.len()),
        setting,
        placements: vec![None; function.blocks.len()],
        out_of_line: Vec::new(),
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
        self.place_label(Label::of_block(id), block.role == BlockRole::LoopHead);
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
            End::Switch { index, ref table, .. } => self.switch(index, block.end.successors(), table),
            End::Return(outcome) => self.return_with(outcome),
            End::TailCall(arguments) => self.tail_call(arguments),
        }
        self.pinned = 0;
    }

    fn instruction(&mut self, inst: &Inst) {
        match *inst {
            Inst::Add(var, other, sum) => self.add(var, other, sum),
            Inst::Binary(var, op, a, b) => self.binary(var, op, a, b),
            Inst::Divide(results, a, b) => self.divide(results, a, b),
            Inst::DivideWide(results, operands) => self.divide_wide(results, operands),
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

    /// Records that `vars` are in the registers of the calling convention, and that all other registers are
    /// free.
    pub fn receive(&mut self, vars: &[Var]) {
        self.placement = Placement::EMPTY;
        vars.iter().zip(target::CONVENTION).for_each(|(&var, register)| self.assign(register, var));
    }

    /// Binds `label` here. A pending jump is emitted first, unless its target is this label.
    pub fn place_label(&mut self, label: Label, is_aligned: bool) {
        if let Some(elsewhere) = self.pending_jump.take().filter(|&target| target != label) {
            self.asm.jump(elsewhere);
        }
        if is_aligned {
            self.asm.align();
        }
        self.asm.bind(label);
    }

    fn finish(mut self) -> Option<Lowered> {
        for aside in std::mem::take(&mut self.out_of_line) {
            match aside {
                OutOfLine::Moves { label, moves, target } => {
                    self.place_label(label, false);
                    self.make_moves(moves);
                    self.pending_jump = Some(target);
                }
                OutOfLine::Check(recheck) => self.recheck(recheck),
            }
        }
        if let Some(target) = self.pending_jump {
            self.asm.jump(target);
        }
        Some(Lowered { code: self.asm.finish().filter(|_| !self.is_refused)?, calls: self.calls })
    }
}
