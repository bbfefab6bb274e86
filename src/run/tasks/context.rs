//! All that belongs to a task while another is running.
//!
//! The live part of the stacks is copied out and in. Every task therefore has its stacks at the same addresses,
//! with the same sizes, and neither the tiers nor a boot file need know of tasks.

use crate::inspect::debugger::Stepping;
use crate::outer::Reading;
use crate::outer::variables::PER_TASK;
use crate::run::task::{Frame, Task};
use crate::vm::parked::ParkedStacks;
use crate::words::user_area::UserValues;
use crate::words::{HeldErrors, System};

#[derive(Default)]
pub(super) struct Context {
    pub task: Task,
    pub stacks: ParkedStacks,
    pub variables: [i64; PER_TASK.len()],
    pub user: UserValues,
    pub reading: Reading,
    pub errors: HeldErrors,
    pub stepping: Stepping,
}

impl Context {
    /// The memory that can grow large.
    pub fn bytes(&self) -> usize {
        self.stacks.bytes() + self.user.bytes()
    }

    /// Takes the running task out of the machine.
    #[inline]
    pub fn save(&mut self, system: &mut System, task: &mut Task) {
        system.outer.record(&system.vm);
        system.vm.park_stacks(&mut self.stacks);
        self.save_variables(system);
        self.exchange(system, task);
    }

    #[inline]
    pub fn save_variables(&mut self, system: &System) {
        self.variables = PER_TASK.map(|variable| system.vm.get(variable));
        system.user_area.save(&system.vm, &mut self.user);
    }

    /// Makes this task the running one.
    #[inline]
    pub fn load(&mut self, system: &mut System, task: &mut Task) {
        system.vm.unpark_stacks(&self.stacks);
        PER_TASK.into_iter().zip(self.variables).for_each(|(variable, value)| system.vm.set(variable, value));
        system.user_area.load(&mut system.vm, &self.user);
        self.exchange(system, task);
    }

    /// Exchanges the parts that lie outside the machine's memory.
    #[inline]
    pub fn exchange(&mut self, system: &mut System, task: &mut Task) {
        std::mem::swap(&mut self.task, task);
        system.outer.exchange(&mut self.reading);
        system.messages.exchange(&mut self.errors);
    }

    /// Frees what a task that has ended had in the machine.
    pub fn release(self, System { vm, outer, .. }: &mut System) {
        for frame in self.task.frames.into_iter().rev() {
            if let Frame::Structure(structure) = frame {
                structure.release(vm, outer);
            }
        }
        outer.release(vm, self.reading);
    }
}
