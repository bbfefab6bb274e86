//! The state of the debugger while it has stopped a run.

use crate::diagnostic::error::{Error, Result};
use crate::outer::variables::{OUTPUT_FP, STATE};
use crate::vm::layout::Variable;
use crate::vm::stack::{PerStack, Stack};
use crate::words::System;

pub struct Stop {
    pub stage: Stage,
    /// The error that caused the stop, if any. The error continues to unwind after the stop.
    pub error: Option<Error>,
}

pub enum Stage {
    Showing,
    Prompting,
    Reading,
    /// A line of Forth that the user has typed is being interpreted. The checkpoint is restored afterwards.
    Evaluating(Checkpoint),
}

/// The state of the stopped run that a line of Forth typed in the debugger must not damage.
pub struct Checkpoint {
    pointers: PerStack<i64>,
    /// The contents of the data and float stacks.
    slots: [Vec<u8>; 2],
    /// The values of `state` and `output-fp`.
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

    /// Restores the variables, and abandons any construct that the user's line has left open. The stacks are
    /// restored only if the line has failed, so that the user can change them on purpose.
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
