//! What is running, as data. Nothing of it is on Rust's stack, so a run can stop anywhere and go on later.

use crate::diagnostic::error::Error;
use crate::inspect::calls::walker::Activation;
use crate::inspect::check::Checker;
use crate::inspect::debugger::Debugger;
use crate::inspect::profiler::sampler::Profiler;
use crate::outer::compile::structures::Structure;
use crate::vm::Vm;
use crate::vm::stack::{PerStack, Stack};

/// Calls, returns and backward jumps between two looks for an interrupt.
pub(super) const TICKS: u32 = 1000;

/// Something in progress. Calls from one word to another make no frame: they are on the return stack.
pub(super) enum Frame {
    /// A word that the text interpreter or the embedding program has started.
    Word { start: usize, floor: usize, outer_floor: usize, outer_pc: usize },
    /// A `catch`. It is kept apart from the return stack, where a program could spoil it.
    Catch(Handler),
    /// The text interpreter, on the source that was pushed with it.
    Text,
    /// A control structure outside a definition, whose code is the next frame.
    Structure(Box<Structure>),
    /// The boot file, and the part of it that comes next.
    Boot { part: usize },
    /// A stream's next line is being fetched.
    Line { continued: bool },
    /// `ms`, and the microseconds that are left.
    Sleep(u64),
    /// The debugger has stopped the frames below.
    Debugger(Box<Pause>),
}

pub(super) struct Pause {
    pub stage: Stage,
    /// The error that it has stopped for, which goes on afterwards.
    pub error: Option<Error>,
}

pub(super) enum Stage {
    Showing,
    Prompting,
    Reading,
    /// The user's line is being interpreted, after which this is put back.
    Evaluating(Checkpoint),
}

pub(super) struct Checkpoint {
    pub pointers: PerStack<i64>,
    /// The slots of the data and float stacks.
    pub slots: [Vec<u8>; 2],
    /// `state` and `output-fp`.
    pub variables: [i64; 2],
    pub constructs: usize,
}

/// What looks on while the task runs.
#[derive(Default)]
pub struct Watchers {
    pub traces: bool,
    pub debugger: Debugger,
    pub profiler: Option<Profiler>,
    pub(super) checker: Checker,
    /// Whether to run by `step` alone, as the reference for the other tiers.
    #[cfg(test)]
    pub steps: bool,
}

/// What `catch` goes back to.
#[derive(Clone, Copy)]
pub(super) struct Handler {
    pub pointers: PerStack<i64>,
    pub outer_floor: usize,
    pub constructs: usize,
}

pub struct Task {
    pub(super) frames: Vec<Frame>,
    /// The cell that the innermost word is at. It stays at an instruction until all its work is done.
    pub(super) pc: usize,
    /// Ticks until the fast loop next stops; never 0.
    pub(super) ticks: u32,
    pub(super) watchers: Box<Watchers>,
    /// Whether one of them must see each instruction.
    pub(super) is_watched: bool,
    /// How many of the frames are `Debugger`.
    pub(super) pauses: usize,
    /// The depths of the data and float stacks before the instruction that has failed.
    pub(super) fault: Option<[i64; 2]>,
    /// How many of the frames are `Boot`.
    pub(super) boots: usize,
    pub(super) wants_reboot: bool,
}

impl Task {
    pub fn new() -> Self {
        Self {
            frames: Vec::new(),
            pc: 0,
            ticks: 1,
            watchers: Box::default(),
            is_watched: false,
            pauses: 0,
            fault: None,
            boots: 0,
            wants_reboot: false,
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Works on the watchers.
    pub fn watch<T>(&mut self, change: impl FnOnce(&mut Watchers) -> T) -> T {
        let result: T = change(&mut self.watchers);
        let Watchers { traces, debugger, profiler, .. } = &*self.watchers;
        let is_shown: bool = self.shows() && (*traces || debugger.is_watching());
        self.is_watched = is_shown || profiler.as_ref().is_some_and(Profiler::is_walking);
        #[cfg(test)]
        if self.watchers.steps {
            self.is_watched = true;
        }
        result
    }

    /// Neither the boot file nor a line typed in the debugger is traced or stepped.
    pub(super) fn shows(&self) -> bool {
        self.boots + self.pauses == 0
    }

    /// The time since the profiler's last sample was not the program's.
    #[inline]
    pub fn skip_time(&mut self) {
        self.watchers.profiler.iter_mut().for_each(Profiler::skip_time);
    }

    /// The run of each `Word` frame, with the frame's number, innermost first.
    pub(super) fn activations(&self, vm: &Vm) -> impl Iterator<Item = (usize, Activation)> {
        let mut inner: (usize, usize) = (self.pc, vm.require(Stack::Return, 0, 0).unwrap_or(0));
        self.frames.iter().enumerate().rev().filter_map(move |(number, frame)| {
            let &Frame::Word { start, floor, outer_pc, .. } = frame else { return None };
            let (pc, top): (usize, usize) = std::mem::replace(&mut inner, (outer_pc, floor));
            Some((number, Activation { start, pc, slots: floor + 1..top.max(floor) + 1 }))
        })
    }

    /// Moves past the instruction whose closure has returned.
    pub fn finish_instruction(&mut self) {
        self.pc += 1;
    }
}
