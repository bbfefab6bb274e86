//! What native code has saved, and what it has cost, in the time that the interpreter takes for a step.
//!
//! Compiling may spend a first allowance, what has been saved, and a small share of the time that is
//! still interpreted. So a program whose code is seldom run again loses little, and one that gains
//! compiles ever faster.

use super::translate::Effort;
use super::tuning::{
    ALLOWANCE, BATCH, BLOCK_COST, COMMIT_COST, DEBT_LIMIT, ENTRY_COST, FUNCTION_COST, INSTRUCTION_COST,
    INTERPRETED_SHARE, LOWERING_COST, NATIVE_SHARE, SIDE_EXIT_COST, STUB_CALL_COST, TICK_COST,
};

use crate::vm::Vm;
use crate::vm::instruction::{Instruction, Op};

pub struct CompileAllowance {
    balance: i64,
    is_spent: bool,
}

/// What so many steps of native code save.
#[inline]
pub fn saving(steps: i64) -> i64 {
    steps - steps / NATIVE_SHARE
}

/// What one entry into native code has saved, which may be less than nothing.
pub fn gain(steps: i64, has_returned: bool, stub_calls: u64) -> i64 {
    saving(steps)
        - ENTRY_COST
        - if has_returned { 0 } else { SIDE_EXIT_COST }
        - stub_calls as i64 * STUB_CALL_COST
}

/// About how many steps the interpreter will take from `pc` to its next tick.
fn steps_to_tick(vm: &Vm, pc: usize) -> i64 {
    const FARTHEST: usize = 32;
    let goes_on = |&(number, instruction): &(usize, Instruction)| match instruction {
        Instruction::Op(op) if op.is_jump() => op != Op::Jmp && vm.code(number + 1) > Some(number as i64),
        Instruction::Op(Op::Exit | Op::Next) | Instruction::Call(_) => false,
        _ => true,
    };
    vm.instructions(pc).take(FARTHEST).take_while(goes_on).count() as i64 + 1
}

impl CompileAllowance {
    pub fn new() -> Self {
        Self { balance: ALLOWANCE, is_spent: false }
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    pub fn can_borrow(&self) -> bool {
        self.balance > -DEBT_LIMIT
    }

    #[inline]
    pub fn add(&mut self, steps: i64) {
        self.balance = self.balance.saturating_add(steps);
        self.is_spent = self.balance < if self.is_spent { BATCH } else { 0 };
    }

    /// The interpreter has taken so many ticks, and the next may be taken to be like them.
    pub fn note_interpreted(&mut self, vm: &Vm, pc: usize, ticks: u32) {
        self.add(i64::from(ticks) * (steps_to_tick(vm, pc) + TICK_COST) / INTERPRETED_SHARE);
    }

    pub fn pay_for_compiling(&mut self, Effort { instructions, blocks, kept_blocks }: Effort) {
        let translating: i64 = instructions as i64 * INSTRUCTION_COST + blocks as i64 * BLOCK_COST;
        self.add(-FUNCTION_COST - translating - kept_blocks as i64 * LOWERING_COST);
    }

    pub fn pay_for_commit(&mut self) {
        self.add(-COMMIT_COST);
    }
}
