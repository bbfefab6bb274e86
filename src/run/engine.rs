//! The parts that a run works on, how one is begun, and what the driver says to its caller.

use std::ops::ControlFlow;

use super::task::{Frame, Task};
use crate::diagnostic::error::{Error, Result};
#[cfg(feature = "jit")]
use crate::jit::Jit;
use crate::outer::source::text::{Ending, Origin};
use crate::vm::Vm;
use crate::vm::stack::Stack;
use crate::words::include::{Again, include};
use crate::words::{Request, System};

pub struct Engine<'a> {
    pub(super) system: &'a mut System,
    pub(super) task: &'a mut Task,
    #[cfg(feature = "jit")]
    pub(super) jit: &'a mut Jit,
    /// What came up under native code, and waits for that to return.
    #[cfg(feature = "jit")]
    pub(super) deferred: Option<Result<Stop>>,
}

/// What the driver has to tell the top frame.
pub enum Event {
    /// Go on, or try again.
    Run,
    /// What you were waiting for is done.
    Returned,
    Failed(Error),
}

/// What the driver does next: return, or tell the top frame this.
pub(super) type Next = ControlFlow<Suspension, Event>;

pub(super) const RUN: Result<Next> = Ok(ControlFlow::Continue(Event::Run));

/// Why the driver has returned. Unless the run is done, its frames stay, and it can be driven on.
pub enum Suspension {
    Done,
    OutOfSteps,
    AwaitingInput,
    /// This closure is to be called. Then comes `Returned` or `Failed`.
    Closure(usize),
    /// The prompt is to supply a line. Then comes `Returned` or `Failed`.
    Prompt {
        continued: bool,
    },
    /// The prompt is to show this error, from which the run has recovered.
    Report(Error),
}

/// Why the tiers have stopped running a word.
#[derive(Clone, Copy)]
pub enum Stop {
    Returned,
    OutOfSteps,
    Request(Request),
    /// The watchers want to go on from here, with no native code waiting.
    Watch,
    Debugger,
}

impl<'a> Engine<'a> {
    #[inline]
    pub fn new(system: &'a mut System, task: &'a mut Task, #[cfg(feature = "jit")] jit: &'a mut Jit) -> Self {
        Self {
            system,
            task,
            #[cfg(feature = "jit")]
            jit,
            #[cfg(feature = "jit")]
            deferred: None,
        }
    }

    /// Pushes a frame for a word, which will return to a 0 that is pushed for it.
    #[inline(always)]
    pub fn begin_word(&mut self, token: i64) -> Result<()> {
        let vm: &mut Vm = &mut self.system.vm;
        let (pc, floor): (usize, usize) = (vm.start_of(token)?, vm.require(Stack::Return, 0, 1)?);
        vm.push_to(Stack::Return, [0])?;
        let outer_pc: usize = std::mem::replace(&mut self.task.pc, pc);
        self.task.frames.push(Frame::Word {
            start: pc,
            floor,
            outer_floor: vm.replace_floor(floor),
            outer_pc,
        });
        #[cfg(feature = "jit")]
        self.jit.note_start(vm, pc, &mut self.task.ticks);
        Ok(())
    }

    pub fn begin_text(&mut self, origin: Origin, text: &[u8], ending: Ending) -> Result<()> {
        self.system.outer.sources.push_text(&mut self.system.vm, origin, text, ending)?;
        self.task.frames.push(Frame::Text);
        Ok(())
    }

    /// Pushes no frame if it has been loaded.
    pub fn begin_library(&mut self, name: &[u8]) -> Result<()> {
        if let Request::Interpret = include(self.system, name.into(), Again::Never)? {
            self.task.frames.push(Frame::Text);
        }
        Ok(())
    }

    pub fn begin_boot(&mut self) {
        self.task.frames.push(Frame::Boot { part: 0 });
        self.task.boots += 1;
        self.task.watch(|_| ());
    }
}
