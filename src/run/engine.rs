//! The engine, which holds everything that a run works on, and the functions that begin a run.

use std::time::Duration;

use super::task::{ControlFrame, Task};
use super::tasks::scheduler::Scheduler;
use super::tools::Tools;
use crate::diagnostic::error::{Error, Result};
#[cfg(feature = "jit")]
use crate::jit::Jit;
use crate::outer::source::text::{Ending, Origin};
use crate::vm::Vm;
use crate::vm::stack::Stack;
use crate::words::include::{Again, include};
use crate::words::{Outcome, System};

pub struct Engine {
    pub system: System,
    pub tools: Tools,
    #[cfg(feature = "jit")]
    pub jit: Jit,
    /// The task that is running.
    pub(super) task: Task,
    pub scheduler: Scheduler,
    /// The index of the current run's first frame. The frames below belong to an outer run, which is paused
    /// or is calling a closure.
    pub(super) base: usize,
    /// The calls, returns and backward jumps that are left until the fast loop next stops. It is never 0.
    pub(super) ticks: u32,
    /// The depths of the data and float stacks before the instruction that has failed.
    pub(super) fault: Option<[i64; 2]>,
    pub(super) wants_reboot: bool,
    /// True if a run that can be suspended leaves its sleeping to the embedder.
    pub pauses_to_sleep: bool,
    /// The outcome of an instruction that was run for native code, held until the native code has returned.
    #[cfg(feature = "jit")]
    pub(super) deferred: Option<Result<Outcome>>,
}

/// What the driver does next.
pub enum Next {
    /// Run the top frame from where it is.
    Run,
    /// Tell the top frame that the work which it started is done.
    Returned,
    Suspend(Suspension),
}

/// Why the driver has returned. Unless the run is done or has failed, its frames remain and it can continue.
pub enum Suspension {
    Done,
    Failed(Error),
    OutOfSteps,
    AwaitingInput,
    Sleeping(Duration),
    /// The caller must call the closure with this number, and continue with `Next::Returned` or an error.
    Closure(usize),
    /// The caller must make the call of C whose operands are on the stack, and continue as after a closure.
    CallC,
    /// The caller must get a line from the prompt, and continue with `Next::Returned` or an error. If
    /// `is_shared` is true, other tasks can run, so the caller uses `wait_for_prompt` while there is no line.
    Prompt {
        continued: bool,
        is_shared: bool,
    },
    /// The prompt must show this error. The run has already recovered from it.
    Report(Error),
}

impl Engine {
    pub fn new(system: System) -> Self {
        Self {
            #[cfg(feature = "jit")]
            jit: Jit::new(system.world.interrupter().clone()),
            scheduler: Scheduler::new(system.vm.heap_size()),
            system,
            tools: Tools::default(),
            task: Task::default(),
            base: 0,
            ticks: 1,
            fault: None,
            wants_reboot: false,
            pauses_to_sleep: false,
            #[cfg(feature = "jit")]
            deferred: None,
        }
    }

    /// Returns the number of control frames in the running task.
    #[inline]
    pub fn depth(&self) -> usize {
        self.task.frames.len()
    }

    /// Returns true if native code has left an outcome for the driver to handle.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn has_deferred(&self) -> bool {
        #[cfg(feature = "jit")]
        return self.deferred.is_some();
        #[cfg(not(feature = "jit"))]
        false
    }

    /// Moves `pc` past the current instruction, whose work was finished outside the tiers.
    pub fn finish_instruction(&mut self) {
        self.task.pc += 1;
    }

    /// Pushes a `Word` frame, and a return address of 0. Returning to 0 tells the driver that the word is
    /// done.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn begin_word(&mut self, token: i64) -> Result<()> {
        let vm: &mut Vm = &mut self.system.vm;
        let (pc, floor): (usize, usize) = (vm.start_of(token)?, vm.require(Stack::Return, 0, 1)?);
        vm.push_to(Stack::Return, [0])?;
        let outer_pc: usize = std::mem::replace(&mut self.task.pc, pc);
        self.task.frames.push(ControlFrame::Word {
            start: pc,
            floor,
            outer_floor: vm.replace_floor(floor),
            outer_pc,
        });
        #[cfg(feature = "jit")]
        self.jit.note_start(vm, pc, &mut self.ticks);
        Ok(())
    }

    pub fn begin_text(&mut self, origin: Origin, text: &[u8], ending: Ending) -> Result<()> {
        self.system.outer.sources.push_text(&mut self.system.vm, origin, text, ending)?;
        self.task.frames.push(ControlFrame::Text);
        Ok(())
    }

    /// Starts loading a file or library as `require` does. Pushes no frame if it has been loaded already.
    pub fn begin_library(&mut self, name: &[u8]) -> Result<()> {
        if let Outcome::Interpret = include(&mut self.system, name.into(), Again::Never)? {
            self.task.frames.push(ControlFrame::Text);
        }
        Ok(())
    }

    pub fn begin_boot(&mut self) {
        self.task.frames.push(ControlFrame::Boot { part: 0 });
        self.tools.hide();
    }
}
