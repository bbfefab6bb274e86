//! One thread of control, as data. Nothing of it is on Rust's stack, so a run can stop anywhere and go on later.

use crate::inspect::calls::walker::Activation;
use crate::inspect::debugger::stop::Stop;
use crate::outer::compile::structures::Structure;
use crate::vm::Vm;
use crate::vm::stack::{PerStack, Stack};

#[derive(Default)]
pub struct Task {
    pub(super) frames: Vec<ControlFrame>,
    /// The cell that the innermost word is at. It stays at an instruction until all the instruction's work is done.
    pub(super) pc: usize,
}

/// Something in progress. Calls from one word to another make no frame: they are on the return stack.
pub(super) enum ControlFrame {
    /// A word that the text interpreter or the embedding program has started.
    Word { start: usize, floor: usize, outer_floor: usize, outer_pc: usize },
    /// A `catch`. It is kept apart from the return stack, where a program could spoil it.
    Catch(Handler),
    /// The text interpreter, on the source that was pushed with this frame.
    Text,
    /// A control structure outside a definition, whose code is the next frame.
    Structure(Box<Structure>),
    /// The boot file, and the part of it that comes next.
    Boot { part: usize },
    /// A stream's next line is being fetched.
    Line { continued: bool },
    /// `ms`, and the microseconds that are left.
    Sleep(u64),
    /// The first frame of every task but the main one, with the token that the task runs.
    Start(i64),
    /// The task waits, and the scheduler knows for what.
    Waiting,
    /// The debugger has stopped the frames below.
    Debugger(Box<Stop>),
}

/// What `catch` goes back to.
#[derive(Clone, Copy)]
pub(super) struct Handler {
    pub pointers: PerStack<i64>,
    pub outer_floor: usize,
    pub constructs: usize,
}

impl Task {
    /// The run of each `Word` frame, with the frame's number, innermost first.
    pub(super) fn activations(&self, vm: &Vm) -> impl Iterator<Item = (usize, Activation)> {
        let mut inner: (usize, usize) = (self.pc, vm.require(Stack::Return, 0, 0).unwrap_or(0));
        self.frames.iter().enumerate().rev().filter_map(move |(number, frame)| {
            let &ControlFrame::Word { start, floor, outer_pc, .. } = frame else { return None };
            let (pc, top): (usize, usize) = std::mem::replace(&mut inner, (outer_pc, floor));
            Some((number, Activation { start, pc, slots: floor + 1..top.max(floor) + 1 }))
        })
    }
}
