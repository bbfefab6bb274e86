//! What a built-in word may work on, and what it may ask of the driver.

use super::arguments::CommandLine;
use super::boot_state::BootState;
use super::messages::Messages;
use super::tester::Tester;
use super::user_area::UserArea;
use crate::base::attempt::{Attempt, Awaited, NotDone};
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::host::World;
use crate::outer::Outer;
use crate::vm::Vm;
use crate::vm::instruction::Doc;
use crate::vm::layout::LAST;

/// The parts of a machine that last from one run to the next.
pub struct System {
    pub vm: Vm,
    pub outer: Outer,
    pub world: World,
    pub messages: Messages,
    pub arguments: CommandLine,
    pub boot: BootState,
    pub tester: Tester,
    pub user_area: UserArea,
    /// The built-in host words, by number. The embedding program's own come after them.
    pub host_words: Vec<&'static HostWord>,
    /// How many of them have names from the start.
    pub(super) named_host_words: usize,
}

/// How an instruction has come out, and so what the driver is to do next.
/// No built-in word runs Forth or the embedding program's code itself.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// Go on with the next instruction.
    Done,
    /// The word that the driver had started has returned.
    Returned,
    /// The instruction has not run, since the slice is over.
    OutOfSteps,
    /// The instruction has not run, and the driver is to look at the top frame again.
    Postponed,
    /// Run the instruction again when this has come.
    Waiting(Awaited),
    /// Interpret the source that the word has pushed.
    Interpret,
    BeginCatch,
    EndCatch,
    /// Wait so many microseconds.
    Sleep(u64),
    /// Load the boot file again once the running word has returned.
    Reboot,
    /// Call this one of the embedding program's closures.
    Closure(usize),
    Tool(ToolRequest),
    Task(TaskRequest),
}

/// What a word asks of the tasks. Its operands are still on the stack.
#[derive(Clone, Copy)]
pub enum TaskRequest {
    Spawn { shares_locals: bool },
    Pause,
    Await,
    Cancel,
    CancelForgotten,
    Own,
    CountAwake,
    Suspend(bool),
    NewChannel,
    FreeChannel,
    Send,
    Receive,
}

/// What a word asks of the tools for finding mistakes.
#[derive(Clone, Copy)]
pub enum ToolRequest {
    /// Do this with the place of the word that asks.
    AtPlace(fn(&mut System, Option<Place>) -> Result<()>),
    /// Stop in the debugger at the next word.
    Break,
    /// Run this token in the debugger.
    Debug(i64),
}

impl Outcome {
    /// The outcome of work that may have had to wait.
    #[inline]
    pub fn of(attempt: Attempt<impl Into<Self>>) -> Result<Self> {
        match attempt {
            Ok(done) => Ok(done.into()),
            Err(NotDone::Waiting(awaited)) => Ok(Self::Waiting(awaited)),
            Err(NotDone::Failed(error)) => Err(error),
        }
    }
}

impl From<()> for Outcome {
    fn from((): ()) -> Self {
        Self::Done
    }
}

/// What the primitives cannot do, or only slowly.
pub struct HostWord {
    pub doc: Doc,
    pub run: fn(&mut System) -> Result<Outcome>,
}

/// A table of host words: name, stack effect and help, then an action that gives nothing or an `Outcome`.
/// The action of a word that is marked `#[waits]` gives that in an `Attempt`, and the others in a `Result`.
macro_rules! table {
    ($($(#[$waits:ident])? $name:literal $effect:literal $help:literal $run:expr;)*) => {
        pub static WORDS: &[crate::words::HostWord] = &[$(crate::words::HostWord {
            doc: crate::vm::instruction::Doc { name: $name, effect: $effect, help: $help },
            run: table!(@action $run $(, $waits)?),
        },)*];
    };
    (@action $run:expr) => {
        |system| {
            let run: fn(&mut crate::words::System) -> crate::diagnostic::error::Result<_> = $run;
            run(system).map(crate::words::Outcome::from)
        }
    };
    (@action $run:expr, waits) => {
        |system| {
            let run: fn(&mut crate::words::System) -> crate::base::attempt::Attempt<_> = $run;
            crate::words::Outcome::of(run(system))
        }
    };
}
pub(crate) use table;

impl System {
    /// Drops the user variables and the tasks that belong to words which have just been forgotten.
    pub(super) fn forget_dependents(&mut self) -> Outcome {
        self.user_area.forget_below(self.vm.get(LAST));
        Outcome::Task(TaskRequest::CancelForgotten)
    }
}
