//! What is running, as data. Nothing of it is on Rust's stack, so a run can stop anywhere and go on later.

use crate::outer::structures::Structure;
use crate::vm::stack::PerStack;

/// Calls, returns and backward jumps between two looks for an interrupt.
pub(super) const TICKS: u32 = 1000;

/// Something in progress. Calls from one word to another make no frame: they are on the return stack.
pub(super) enum Frame {
    /// A word that the text interpreter or the embedding program has started.
    Word { floor: usize, outer_floor: usize, outer_pc: usize },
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
}

/// What `catch` goes back to.
#[derive(Clone, Copy)]
pub(super) struct Handler {
    pub pointers: PerStack<i64>,
    pub outer_floor: usize,
    pub constructs: usize,
}

/// How instructions are run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// In the fastest tier that will have them.
    Free,
    /// By `step` alone, and shown as they come.
    Traced,
    /// By `step` alone, as the reference for the other tiers.
    #[cfg(all(test, feature = "jit"))]
    Stepped,
}

pub struct Task {
    pub(super) frames: Vec<Frame>,
    /// The cell that the innermost word is at. It stays at an instruction until all its work is done.
    pub(super) pc: usize,
    /// Ticks until the fast loop next stops; never 0.
    pub(super) ticks: u32,
    pace: Pace,
    /// How many of the frames are `Boot`.
    pub(super) boots: usize,
    pub(super) wants_reboot: bool,
}

impl Task {
    pub fn new() -> Self {
        Self { frames: Vec::new(), pc: 0, ticks: 1, pace: Pace::Free, boots: 0, wants_reboot: false }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn set_pace(&mut self, pace: Pace) {
        self.pace = pace;
    }

    /// The boot file is never traced.
    #[inline]
    pub(super) fn pace(&self) -> Pace {
        if self.boots > 0 { Pace::Free } else { self.pace }
    }

    /// Moves past the instruction whose closure has returned.
    pub fn finish_instruction(&mut self) {
        self.pc += 1;
    }
}
