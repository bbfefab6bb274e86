//! The path through the code that is currently being translated. A `Path` knows nothing of jumps, calls or
//! loops.

use std::ops::Range;

use super::model::{PathState, PendingPath};
use super::values::Values;
use crate::jit::ir::{BlockId, Class, Value};
use crate::vm::Vm;
use crate::vm::stack::PerStack;

/// How far the translator avoids speculation. Each speculation costs a side exit whenever it is wrong.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// Speculates that an `execute` in a loop runs no word that it has not run yet, and on all that `Low` does.
    Lowest,
    /// Speculates on where an array lies, on the signs of divisors, and on how deep the stack is after a call.
    Low,
    /// Assumes only that every iteration of a loop needs as much stack as its most demanding one.
    Medium,
    /// Assumes nothing about the stacks in a loop. Only the return stack's slots are carried in registers.
    High,
}

pub struct Path<'a> {
    pub vm: &'a Vm,
    pub values: Values,
    pub state: PathState,
    /// The cell at which the function starts.
    entry: usize,
    caution: Caution,
    /// For each stack, the index of a depth guard in the current block. A later instruction that needs more
    /// tightens that guard instead of emitting another.
    pub open_checks: PerStack<Option<usize>>,
    pub fixups: Fixups,
    /// True while a fetch or store in C's memory is being translated.
    pub is_in_c: bool,
}

/// Information that the paths collect for use when the function is complete.
#[derive(Default)]
pub struct Fixups {
    /// The address ranges that the function stores to without reading the barrier's marks.
    pub unwatched: Vec<Range<usize>>,
    /// The fuel guards, by block and index. Their bound depends on the final size of the function.
    pub fuel_guards: Vec<(BlockId, usize)>,
    /// The model of a stack has broken its invariant, so the function must not be used.
    pub is_faulty: bool,
}

impl<'a> Path<'a> {
    pub fn new(vm: &'a Vm, entry: usize, caution: Caution) -> Self {
        let mut values: Values = Values::new(vm.layout());
        let params: [Value; 3] = std::array::from_fn(|_| values.add_param(0, Class::Integer));
        Self {
            vm,
            values,
            state: PathState::at_entry(entry, params),
            entry,
            caution,
            open_checks: [None; _],
            fixups: Fixups::default(),
            is_in_c: false,
        }
    }

    pub fn entry(&self) -> usize {
        self.entry
    }

    pub fn caution(&self) -> Caution {
        self.caution
    }

    pub fn speculates(&self) -> bool {
        self.caution <= Caution::Low
    }

    pub fn is_metered(&self) -> bool {
        self.vm.meter().is_on()
    }

    pub fn switch_to(&mut self, block: BlockId) {
        self.values.replace_block(block);
        self.values.set_side_exit(None);
        self.open_checks = [None; _];
    }

    /// Sets the path aside, so that `resume` can continue it later.
    pub fn suspend(&mut self) -> PendingPath {
        PendingPath {
            block: self.values.block(),
            history_mark: self.values.history_mark(),
            state: std::mem::take(&mut self.state),
        }
    }

    /// Returns a copy of the path that continues in `block`.
    pub fn fork(&self, block: BlockId) -> PendingPath {
        PendingPath { block, history_mark: self.values.history_mark(), state: self.state.clone() }
    }

    pub fn resume(&mut self, edge: PendingPath) {
        // An inlined call is a jump that stays in the same block. Keep the open checks and the side exit in
        // that case, so that the caller and the callee can share them.
        if edge.block != self.values.block() {
            self.switch_to(edge.block);
        }
        self.values.set_history_mark(edge.history_mark);
        self.state = edge.state;
    }
}
