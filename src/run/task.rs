//! One thread of control, held as data: a program counter and a stack of control frames.
//!
//! None of this state is on Rust's call stack, so a run can be suspended anywhere, and later resumed, saved
//! to an image, or switched for another task. The loop in `driver.rs` runs the top frame.
//!
//! For example, while a file runs a word that calls `evaluate`, the frames are `Text` (the file), `Word`, and
//! `Text` (the string).

use crate::inspect::calls::walker::Activation;
use crate::inspect::debugger::stop::Stop;
use crate::outer::compile::structures::Structure;
use crate::vm::Vm;
use crate::vm::stack::{PerStack, Stack};

/// Everything that is in progress in one thread of control.
#[derive(Default)]
pub struct Task {
    /// The control frames, innermost last.
    pub(super) frames: Vec<ControlFrame>,
    /// The number of the code cell that the innermost word is running. It stays on an instruction until all
    /// of that instruction's work is done, including any frames that the instruction pushed.
    pub(super) pc: usize,
}

/// One activity that is in progress. An ordinary call from one word to another needs no control frame,
/// because it uses Forth's return stack.
pub(super) enum ControlFrame {
    /// A word that the text interpreter or the embedder has started, with its code at the cell `start`.
    ///
    /// `floor` is the depth that the return stack had then. The word may not pop below it, because those
    /// slots belong to whoever started the word. `outer_floor` and `outer_pc` are restored when the frame is
    /// popped.
    Word { start: usize, floor: usize, outer_floor: usize, outer_pc: usize },
    /// An active `catch`. It is not kept on the return stack, where a program could corrupt it.
    Catch(Handler),
    /// The text interpreter, reading a source. Each `Text` frame matches one source on the stack of sources.
    Text,
    /// A control structure outside a definition, such as a loop typed at the prompt. This frame owns the
    /// structure's temporary code, and the `Word` frame above runs that code.
    Structure(Box<Structure>),
    /// The boot file is loading. `part` is the index of its next part.
    Boot { part: usize },
    /// The next line of standard input or the prompt is being fetched. `continued` is true if that line
    /// continues something unfinished, such as a definition.
    Line { continued: bool },
    /// The word `ms` is sleeping, with this many microseconds left.
    Sleep(u64),
    /// The bottom frame of every task but the main one, with the execution token that the task runs.
    Start(i64),
    /// The task is blocked. The scheduler records what it is waiting for.
    Waiting,
    /// The debugger has stopped the frames below.
    Debugger(Box<Stop>),
}

/// The state that `throw` restores when it returns to a `catch`.
#[derive(Clone, Copy)]
pub(super) struct Handler {
    /// The pointer of each stack when the `catch` began.
    pub pointers: PerStack<i64>,
    /// The return stack's floor outside the `catch`.
    pub outer_floor: usize,
    /// The number of definitions and structures that were being compiled. A throw undoes any newer ones.
    pub constructs: usize,
}

impl Task {
    /// Returns the index and activation of each `Word` frame, innermost first. An activation is the frame's
    /// `pc` and its part of the return stack, from which backtraces and profiles are built.
    pub(super) fn activations(&self, vm: &Vm) -> impl Iterator<Item = (usize, Activation)> {
        let mut inner: (usize, usize) = (self.pc, vm.require(Stack::Return, 0, 0).unwrap_or(0));
        self.frames.iter().enumerate().rev().filter_map(move |(number, frame)| {
            let &ControlFrame::Word { start, floor, outer_pc, .. } = frame else { return None };
            let (pc, top): (usize, usize) = std::mem::replace(&mut inner, (outer_pc, floor));
            Some((number, Activation { start, pc, slots: floor + 1..top.max(floor) + 1 }))
        })
    }
}
