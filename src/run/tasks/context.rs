//! All that belongs to a task while another is running.
//!
//! The live part of the stacks is copied out and in. Every task therefore has its stacks at the same addresses,
//! with the same sizes, and neither the tiers nor a boot file need know of tasks.

use crate::inspect::debugger::Stepping;
use crate::outer::Reading;
use crate::outer::variables::PER_TASK;
use crate::run::task::{ControlFrame, Task};
use crate::vm::parked::ParkedStacks;
use crate::words::user_area::UserValues;
use crate::words::{HeldErrors, System};

/// A task's handle and the place of its context, in one version of the set of ready tasks.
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
    /// The turn that came next when the task last paused.
    pub successor: Turn,
}

impl Context {
    /// A task with no frames, that reads nothing.
    pub fn new(stacks: ParkedStacks, variables: [i64; PER_TASK.len()], user: UserValues) -> Box<Self> {
        let (task, reading, errors, stepping, successor) = Default::default();
        Box::new(Self { task, stacks, variables, user, reading, errors, stepping, successor })
    }

    /// The memory that can grow large.
    pub fn bytes(&self) -> usize {
        self.stacks.bytes() + self.user.bytes()
    }

    /// Exchanges all but the stacks and the stepping for the running task's.
    #[inline(always)]
    pub fn exchange_state(&mut self, system: &mut System, task: &mut Task) {
        for (number, value) in self.variables.iter_mut().enumerate() {
            system.vm.exchange_variable(PER_TASK[number], value);
        }
        system.user_area.exchange(&mut system.vm, &mut self.user);
        self.exchange_reading(system, task);
    }

    /// Exchanges the parts that lie outside the machine's memory.
    #[inline(always)]
    pub fn exchange_reading(&mut self, system: &mut System, task: &mut Task) {
        std::mem::swap(&mut self.task, task);
        system.outer.exchange(&mut self.reading);
        system.messages.exchange(&mut self.errors);
    }

    /// Frees what a task that has ended had in the machine.
    pub fn release(self, System { vm, outer, .. }: &mut System) {
        for frame in self.task.frames.into_iter().rev() {
            if let ControlFrame::Structure(structure) = frame {
                structure.release(vm, outer);
            }
        }
        outer.release(vm, self.reading);
    }
}
