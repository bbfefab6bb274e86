//! The state that built-in words work on, and the requests that they can make of the driver.

use super::arguments::CommandLine;
use super::boot_state::BootState;
use super::c::libraries::Libraries;
use super::messages::Messages;
use super::tester::Tester;
use super::user_area::UserArea;
use crate::base::attempt::{Attempt, Awaited, NotDone};
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::host::World;
use crate::outer::Outer;
use crate::outer::variables::HERE;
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
    /// The execution tokens that `at-exit` was given, oldest first.
    pub exit_words: Vec<i64>,
    pub boot: BootState,
    pub tester: Tester,
    pub user_area: UserArea,
    pub c: Libraries,
    /// The built-in host words, indexed by number. The embedding program's closures are numbered after them.
    pub host_words: Vec<&'static HostWord>,
    /// The count of `host_words`, at the front, that have names without `(import)`.
    pub(super) named_host_words: usize,
}

/// The result of an instruction, which tells the driver what to do next. A built-in word never runs Forth or
/// the embedding program's code itself, but asks the driver to through its outcome.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// Go on with the next instruction.
    Done,
    /// The word that the driver had started has returned.
    Returned,
    /// The instruction has not run, because the slice has no steps left.
    OutOfSteps,
    /// The instruction has not run, and the driver must look at the top control frame again.
    Postponed,
    /// Run the instruction again when what it awaits has arrived.
    Waiting(Awaited),
    /// Interpret the source that the word has pushed.
    Interpret,
    BeginCatch,
    EndCatch,
    /// Wait for this count of microseconds.
    Sleep(u64),
    /// Load the boot file again once the running word has returned.
    Reboot,
    /// Call the embedding program's closure that has this index.
    Closure(usize),
    /// Make the call of C whose operands are on the stack, because it may call back into Forth.
    CallC,
    Tool(ToolRequest),
    Task(TaskRequest),
}

/// A request from a word to the task scheduler. The word's operands are still on the stack.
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

/// A request from a word to the debugging tools.
#[derive(Clone, Copy)]
pub enum ToolRequest {
    /// Call this function with the source location of the word that makes the request.
    AtPlace(fn(&mut System, Option<Place>) -> Result<()>),
    /// Stop in the debugger at the next word.
    Break,
    /// Run this execution token in the debugger.
    Debug(i64),
}

impl Outcome {
    /// Converts the result of work that may have to wait into an outcome.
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

/// A word written in Rust, for what the primitives cannot do or can do only slowly.
pub struct HostWord {
    pub doc: Doc,
    pub run: fn(&mut System) -> Result<Outcome>,
}

/// Defines `WORDS`, a table of host words. A row has a name, a stack effect, a help text and an action. The
/// action returns `()` or an `Outcome`, in an `Attempt` if the row is marked `#[waits]` and otherwise in a
/// `Result`.
///
/// The checker reads the stack effects, so they must list the right count of cells.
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
    /// Drops the user variables and exit words that belong to words which have just been forgotten, and asks the driver to
    /// cancel the tasks that run those words.
    pub(super) fn forget_dependents(&mut self) -> Outcome {
        self.user_area.forget_below(self.vm.get(LAST));
        let here: i64 = self.vm.get(HERE);
        self.exit_words.retain(|&token| token < here);
        Outcome::Task(TaskRequest::CancelForgotten)
    }
}
