//! The compile allowance, which limits the time spent on compiling. All amounts are in units of the time that
//! the interpreter takes for one step.
//!
//! The compiler may spend an initial allowance, the time that native code has saved, and a small share of the
//! time that is still spent interpreting. So a program that seldom repeats its code loses little, and a
//! program that gains from native code is compiled ever faster.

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

/// Returns the time saved by running `steps` steps as native code instead of interpreting them.
#[inline]
pub fn saving(steps: i64) -> i64 {
    steps - steps / NATIVE_SHARE
}

/// Returns the net time that one entry into native code has saved. A loss is negative.
pub fn gain(steps: i64, has_returned: bool, stub_calls: u64) -> i64 {
    saving(steps)
        - ENTRY_COST
        - if has_returned { 0 } else { SIDE_EXIT_COST }
        - stub_calls as i64 * STUB_CALL_COST
}

/// Estimates how many steps the interpreter will take from `pc` to its next tick.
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

    /// Returns true if the debt is small enough to go on compiling the callees of a hot function.
    pub fn can_borrow(&self) -> bool {
        self.balance > -DEBT_LIMIT
    }

    #[inline]
    pub fn add(&mut self, steps: i64) {
        self.balance = self.balance.saturating_add(steps);
        // A spent allowance must recover to `BATCH` first, so that functions are compiled in batches.
        self.is_spent = self.balance < if self.is_spent { BATCH } else { 0 };
    }

    /// Credits a share of the time spent interpreting `ticks` ticks. The code at `pc` is taken as typical of
    /// how long a tick lasts.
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
