//! The saved state of a task that is not running.
//!
//! A switch copies the live part of the stacks out and in. Every task therefore has its stacks at the same
//! addresses and with the same sizes, and neither the tiers nor a boot file need to know about tasks.

use crate::inspect::debugger::Stepping;
use crate::outer::Reading;
use crate::outer::variables::PER_TASK;
use crate::run::task::{ControlFrame, Task};
use crate::vm::parked::ParkedStacks;
use crate::words::user_area::UserValues;
use crate::words::{HeldErrors, System};

/// A task to switch to: its handle and the index of its context. It is valid only while `version` matches the
/// scheduler's version of the ready set.
#[derive(Clone, Copy, Default)]
pub(super) struct Turn {
    pub task: i64,
    pub slot: usize,
    pub version: u64,
}

pub(super) struct Context {
    pub task: Task,
    pub stacks: ParkedStacks,
    pub variables: [i64; PER_TASK.len()],
    pub user: UserValues,
    pub reading: Reading,
    pub errors: HeldErrors,
    pub stepping: Stepping,
    /// The task that ran next when this task last called `pause`.
    pub successor: Turn,
}

impl Context {
    /// Creates the context of a task that has no frames and no sources.
    pub fn new(stacks: ParkedStacks, variables: [i64; PER_TASK.len()], user: UserValues) -> Box<Self> {
        let (task, reading, errors, stepping, successor) = Default::default();
        Box::new(Self { task, stacks, variables, user, reading, errors, stepping, successor })
    }

    /// Returns the size in bytes of the parts that can grow large.
    pub fn bytes(&self) -> usize {
        self.stacks.bytes() + self.user.bytes()
    }

    /// Swaps everything but the stacks and the debugger's stepping state with the running task.
    #[inline(always)]
    pub fn exchange_state(&mut self, system: &mut System, task: &mut Task) {
        for (number, value) in self.variables.iter_mut().enumerate() {
            system.vm.exchange_variable(PER_TASK[number], value);
        }
        system.user_area.exchange(&mut system.vm, &mut self.user);
        self.exchange_reading(system, task);
    }

    /// Swaps the parts that lie outside the machine's memory with the running task.
    #[inline(always)]
    pub fn exchange_reading(&mut self, system: &mut System, task: &mut Task) {
        std::mem::swap(&mut self.task, task);
        system.outer.exchange(&mut self.reading);
        system.messages.exchange(&mut self.errors);
    }

    /// Frees the scratch code and the sources of a task that has ended.
    pub fn release(self, System { vm, outer, .. }: &mut System) {
        for frame in self.task.frames.into_iter().rev() {
            if let ControlFrame::Structure(structure) = frame {
                structure.release(vm, outer);
            }
        }
        outer.release(vm, self.reading);
    }
}
