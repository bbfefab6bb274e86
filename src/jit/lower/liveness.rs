//! Liveness analysis. One backward pass finds the last use of each variable, and a register hint for it.

use super::locations::Register;
use super::target::CONVENTION;
use crate::jit::ir::{Block, BlockId, BlockRole, End, Function, Inst, Value, Var};

const WORD_BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy)]
pub enum Hint {
    Register(Register),
    /// The register of the block parameter that the variable is passed to.
    Param(Var),
}

pub struct Liveness {
    /// For each block, a bit set of the variables that are live at its start, including its parameters.
    rows: Vec<u64>,
    row_length: usize,
    /// For each block, the position of its first instruction.
    starts: Vec<usize>,
    /// The variables whose last use is at each instruction, stored one instruction after another.
    deaths: Vec<Var>,
    /// For each position, the end of that instruction's part of `deaths`. The parts are in reverse order.
    death_bounds: Vec<u32>,
    pub hints: Vec<Option<Hint>>,
    /// How many instructions read each variable, other than in side exits.
    pub uses: Vec<u32>,
}

fn bit(var: Var) -> (usize, u64) {
    (var as usize / WORD_BITS, 1 << (var as usize % WORD_BITS))
}

/// Sets a variable's bit. Returns true if the bit was clear.
fn insert(live: &mut [u64], var: Var) -> bool {
    let (word, mask): (usize, u64) = bit(var);
    let was_clear: bool = live[word] & mask == 0;
    live[word] |= mask;
    was_clear
}

fn remove(live: &mut [u64], var: Var) {
    let (word, mask): (usize, u64) = bit(var);
    live[word] &= !mask;
}

fn is_empty(live: &[u64]) -> bool {
    live.iter().all(|&word| word == 0)
}

impl Liveness {
    /// Analyses a function. Returns None if a variable is used where it is not defined, is live across a
    /// call, or enters a loop other than as a parameter.
    pub fn of(function: &Function, order: &[BlockId]) -> Option<Self> {
        let (vars, blocks): (usize, &[Block]) = (function.classes.len(), &function.blocks);
        let (row_length, mut position): (usize, usize) =
            (vars.div_ceil(WORD_BITS), order.iter().map(|&id| blocks[id].insts.len()).sum());
        let mut all = Self {
            rows: vec![0; row_length * blocks.len()],
            row_length,
            starts: vec![0; blocks.len()],
            deaths: Vec::with_capacity(2 * position),
            death_bounds: vec![0; position + 1],
            hints: vec![None; vars],
            uses: vec![0; vars],
        };
        let mut live: Vec<u64> = vec![0; row_length];
        for &id in order.iter().rev() {
            let block: &Block = &blocks[id];
            live.fill(0);
            for next in block.end.successors().filter(|&next| blocks[next].role != BlockRole::LoopHead) {
                live.iter_mut().zip(all.row(next)).for_each(|(word, more)| *word |= more);
                blocks[next].params.iter().for_each(|&param| remove(&mut live, param));
            }
            all.end(function, block, &mut live);
            for inst in block.insts.iter().rev() {
                all.instruction(inst, u32::from(block.role != BlockRole::SideExit), &mut live)?;
                position -= 1;
                all.death_bounds[position] = all.deaths.len() as u32;
            }
            all.starts[id] = position;
            all.rows[id * row_length..][..row_length].copy_from_slice(&live);
            if id == 0 || block.role == BlockRole::LoopHead {
                block.params.iter().for_each(|&param| remove(&mut live, param));
                is_empty(&live).then_some(())?;
            }
        }
        Some(all)
    }

    fn hint_at_convention(&mut self, values: &[Value]) {
        for (var, register) in values.iter().zip(CONVENTION).filter_map(|(it, at)| Some((it.var()?, at))) {
            self.hints[var as usize] = Some(Hint::Register(register));
        }
    }

    fn end(&mut self, function: &Function, block: &Block, live: &mut [u64]) {
        block.end.for_each_operand(|var| _ = insert(live, var));
        match &block.end {
            End::Jump(target, arguments) => {
                for (argument, &param) in arguments.iter().zip(&function.blocks[*target].params) {
                    if let Some(var) = argument.var().filter(|&var| var != param) {
                        self.hints[var as usize] = Some(Hint::Param(param));
                    }
                }
            }
            End::Branch(..) | End::Switch { .. } => {
                block.end.for_each_operand(|var| self.uses[var as usize] += 1)
            }
            End::Return(outcome) if block.role != BlockRole::SideExit => self.hint_at_convention(outcome),
            End::TailCall(arguments) => self.hint_at_convention(arguments),
            _ => {}
        }
    }

    #[inline(always)]
    fn instruction(&mut self, inst: &Inst, weight: u32, live: &mut [u64]) -> Option<()> {
        for &result in inst.results() {
            if insert(live, result) {
                self.deaths.push(result);
            }
            remove(live, result);
        }
        if let Inst::Call { .. } = inst {
            is_empty(live).then_some(())?;
        }
        let mut inherited: Option<Hint> = match *inst {
            Inst::Load(..) => None,
            _ if inst.has_effect() || weight == 0 => None,
            _ => self.hints[inst.results()[0] as usize],
        };
        inst.for_each_operand(|var| {
            self.uses[var as usize] += weight;
            if insert(live, var) {
                self.deaths.push(var);
                // The result will probably reuse this operand's register, so pass the hint back.
                self.hints[var as usize] = inherited.take().or(self.hints[var as usize]);
            }
        });
        match inst {
            Inst::Guard(_, exit) => {
                for (index, word) in live.iter_mut().enumerate() {
                    let mut only_for_exit: u64 = self.rows[exit * self.row_length + index] & !*word;
                    *word |= only_for_exit;
                    while only_for_exit != 0 {
                        self.deaths.push((index * WORD_BITS) as Var + only_for_exit.trailing_zeros());
                        only_for_exit &= only_for_exit - 1;
                    }
                }
            }
            Inst::Call { arguments, .. } => self.hint_at_convention(arguments),
            _ => {}
        }
        Some(())
    }

    fn row(&self, block: BlockId) -> &[u64] {
        &self.rows[block * self.row_length..][..self.row_length]
    }

    #[inline]
    pub fn is_live(&self, block: BlockId, var: Var) -> bool {
        let (word, mask): (usize, u64) = bit(var);
        self.rows[block * self.row_length + word] & mask != 0
    }

    pub fn start(&self, block: BlockId) -> usize {
        self.starts[block]
    }

    /// Returns the variables that are dead after the instruction at `position`.
    #[inline]
    pub fn dying(&self, position: usize) -> &[Var] {
        &self.deaths[self.death_bounds[position + 1] as usize..self.death_bounds[position] as usize]
    }
}
