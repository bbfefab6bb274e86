//! What a built-in word may work on, and what it may ask of the driver.

use super::arguments::CommandLine;
use super::boot_state::BootState;
use super::groups::tester::Tester;
use super::messages::Messages;
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::host::World;
use crate::outer::Outer;
use crate::vm::Vm;
use crate::vm::instruction::Doc;

/// The parts of a machine that last from one run to the next.
pub struct System {
    pub vm: Vm,
    pub outer: Outer,
    pub world: World,
    pub messages: Messages,
    pub arguments: CommandLine,
    pub boot: BootState,
    pub tester: Tester,
    /// The built-in host words, by number. The embedding program's own come after them.
    pub host_words: Vec<&'static HostWord>,
    /// How many of them have names from the start.
    pub named_host_words: usize,
}

/// What a word leaves to the driver. No built-in word runs Forth or the embedding program's code itself.
#[derive(Clone, Copy)]
pub enum Request {
    Nothing,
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
    /// Do this with the place of the word that asks.
    AtPlace(fn(&mut System, Option<Place>) -> Result<()>),
    /// Stop in the debugger at the next word.
    Break,
    /// Run this token in the debugger.
    Debug(i64),
}

impl From<()> for Request {
    fn from((): ()) -> Self {
        Self::Nothing
    }
}

/// What the primitives cannot do, or only slowly.
pub struct HostWord {
    pub doc: Doc,
    pub run: fn(&mut System) -> Result<Request>,
}

/// A table of host words: name, stack effect and help, then an action that gives nothing or a `Request`.
macro_rules! table {
    ($($name:literal $effect:literal $help:literal $run:expr;)*) => {
        pub static WORDS: &[crate::words::HostWord] = &[$(crate::words::HostWord {
            doc: crate::vm::instruction::Doc { name: $name, effect: $effect, help: $help },
            run: |system| {
                let run: fn(&mut crate::words::System) -> crate::diagnostic::error::Result<_> = $run;
                run(system).map(crate::words::Request::from)
            },
        },)*];
    };
}
pub(crate) use table;
