//! The state of the debugger while it has stopped a run.

use crate::diagnostic::error::{Error, Result};
use crate::outer::variables::{OUTPUT_FP, STATE};
use crate::vm::layout::Variable;
use crate::vm::stack::{PerStack, Stack};
use crate::words::System;

pub struct Stop {
    pub stage: Stage,
    /// The error that the debugger has stopped for, which goes on afterwards.
    pub error: Option<Error>,
}

pub enum Stage {
    Showing,
    Prompting,
    Reading,
    /// The user's line is being interpreted, after which this checkpoint is put back.
    Evaluating(Checkpoint),
}

pub struct Checkpoint {
    pointers: PerStack<i64>,
    /// The slots of the data and float stacks.
    slots: [Vec<u8>; 2],
    /// `state` and `output-fp`.
    variables: [i64; 2],
    constructs: usize,
}

impl Stop {
    pub fn is_evaluating(&self) -> bool {
        matches!(self.stage, Stage::Evaluating(_))
    }
}

const COPIED: [Stack; 2] = [Stack::Data, Stack::Float];
const SAVED: [Variable; 2] = [STATE, OUTPUT_FP];

impl Checkpoint {
    pub fn new(System { vm, outer, .. }: &System) -> Self {
        let slots = |stack: Stack| {
            vm.bytes()[stack.start()..vm.slot(stack, vm.require(stack, 0, 0).unwrap_or(0) + 1)].to_vec()
        };
        Self {
            pointers: vm.pointers(),
            slots: COPIED.map(slots),
            variables: SAVED.map(|variable| vm.get(variable)),
            constructs: outer.constructs.depth(),
        }
    }

    /// After an error, the stacks go back too.
    pub fn restore(&self, System { vm, outer, .. }: &mut System, has_failed: bool) -> Result<()> {
        outer.abandon_constructs(vm, self.constructs);
        SAVED.into_iter().zip(self.variables).for_each(|(variable, value)| vm.set(variable, value));
        if !has_failed {
            return Ok(());
        }
        Stack::for_each(|stack| vm.set_pointer(stack, self.pointers[stack as usize]));
        COPIED
            .into_iter()
            .zip(&self.slots)
            .try_for_each(|(stack, slots)| vm.write(stack.start() as i64, slots))
    }
}
