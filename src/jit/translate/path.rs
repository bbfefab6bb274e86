//! The path through the code that is being translated. It has no notion of jumps, calls or loops.

use std::ops::Range;

use super::model::{Edge, PathState};
use super::values::Values;
use crate::jit::ir::{BlockId, Class, Value};
use crate::vm::Vm;
use crate::vm::stack::PerStack;

/// How little a function takes for granted. Each assumption costs a side exit when it does not hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// Assumes what is likely: which words are executed, where an array lies, how deep the stack is after a call.
    Low,
    /// Assumes only that every iteration of a loop needs as much stack as its most demanding one.
    Middling,
    High,
}

pub struct Path<'a> {
    pub vm: &'a Vm,
    pub values: Values,
    pub state: PathState,
    /// The cell at which the function starts.
    entry: usize,
    caution: Caution,
    /// For each stack, the check in this block that a deeper need may tighten.
    pub open_checks: PerStack<Option<usize>>,
    pub fixups: Fixups,
}

/// What the paths leave to be settled when the function is complete.
#[derive(Default)]
pub struct Fixups {
    /// The addresses that are stored to without a look at the watch map.
    pub unwatched: Vec<Range<usize>>,
    /// The guards on the fuel, whose bound is known only at the end.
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
        }
    }

    pub fn entry(&self) -> usize {
        self.entry
    }

    pub fn caution(&self) -> Caution {
        self.caution
    }

    pub fn speculates(&self) -> bool {
        self.caution == Caution::Low
    }

    pub fn is_metered(&self) -> bool {
        self.vm.meter().is_on()
    }

    pub fn switch_to(&mut self, block: BlockId) {
        self.values.replace_block(block);
        self.values.set_side_exit(None);
        self.open_checks = [None; _];
    }

    /// Puts the path aside, so that `resume` can go on with it.
    pub fn suspend(&mut self) -> Edge {
        Edge {
            block: self.values.block(),
            moment: self.values.moment(),
            state: std::mem::take(&mut self.state),
        }
    }

    /// A copy of the path that goes on in another block.
    pub fn fork(&self, block: BlockId) -> Edge {
        Edge { block, moment: self.values.moment(), state: self.state.clone() }
    }

    pub fn resume(&mut self, edge: Edge) {
        // Inlined calls are jumps too, and should not cost the checks that could be shared.
        if edge.block != self.values.block() {
            self.switch_to(edge.block);
        }
        self.values.set_moment(edge.moment);
        self.state = edge.state;
    }
}
