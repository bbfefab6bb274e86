//! The parts of a machine, and what it holds before any boot file has run.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::boot::Loaded;
use crate::error::Result;
use crate::host::World;
use crate::inspect::notes::Notes;
use crate::outer::compile::Construct;
use crate::outer::source::{Prompt, Source};
use crate::outer::strings::Strings;
use crate::run::Runs;
use crate::run::loan::Home;
use crate::vm::Vm;
use crate::vm::dialect::Dialect;
use crate::vm::layout::Variable;
use crate::words::Action;

/// A Forth system: memory, stacks, dictionary and text interpreter.
///
/// Machines share nothing, and may be sent to other threads.
pub struct Machine {
    pub(crate) vm: Vm,
    pub(crate) world: World,
    #[cfg(feature = "jit")]
    pub(crate) jit: crate::jit::Jit,
    pub(crate) dialect: Dialect,
    pub(crate) runs: Runs,
    pub(crate) home: Arc<Home>,
    /// How often the runs in progress have been thrown away.
    pub(crate) resets: u64,
    /// What each host word does, by its number.
    pub(crate) actions: Vec<Action>,

    pub(crate) sources: Vec<Source>,
    pub(crate) prompt: Option<Box<dyn Prompt>>,
    pub(crate) constructs: Vec<Construct>,
    /// Scratch code below this cell number belongs to structures that are running.
    pub(crate) scratch_in_use: i64,
    /// The error on its way out already points into the top source.
    pub(crate) error_is_placed: bool,
    pub(crate) strings: Strings,
    /// The files that `required` need not read again, each with `(l)` as it was then.
    pub(crate) included: Vec<(PathBuf, i64)>,
    /// The addresses of the command line's strings.
    pub(crate) arguments: Vec<usize>,
    /// The first argument after the program's name is a script, which `next-arg` skips.
    pub(crate) has_script: bool,
    pub(crate) notes: Notes,
    pub(crate) traces: bool,

    pub(crate) boot: Loaded,
    /// Where the kernel's own words end, and where the boot file's do.
    pub(crate) kernel: Extent,
    pub(crate) booted: Extent,
    /// Heap blocks that the boot file asked for.
    pub(crate) boot_buffers: Vec<usize>,
    /// The built-in boot file is being read.
    pub(crate) is_booting: bool,
    pub(crate) wants_reboot: bool,
}

impl fmt::Debug for Machine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Machine").field("dialect", &self.dialect).finish_non_exhaustive()
    }
}

/// How far the code and the dictionary had grown at some moment.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub here: i64,
    pub last: i64,
}

impl Machine {
    /// A machine with the kernel's words and nothing else.
    pub(crate) fn bare(dialect: Dialect, vm: Vm, world: World, arguments: &[Vec<u8>]) -> Result<Self> {
        let mut machine: Self = Self {
            vm,
            world,
            #[cfg(feature = "jit")]
            jit: crate::jit::Jit::default(),
            dialect,
            runs: Runs::default(),
            home: Arc::default(),
            resets: 0,
            actions: Vec::new(),
            sources: Vec::new(),
            prompt: None,
            constructs: Vec::new(),
            scratch_in_use: 0,
            error_is_placed: false,
            strings: Strings::default(),
            included: Vec::new(),
            arguments: Vec::new(),
            has_script: false,
            notes: Notes::default(),
            traces: false,
            boot: Loaded::Nothing,
            kernel: Extent::default(),
            booted: Extent::default(),
            boot_buffers: Vec::new(),
            is_booting: false,
            wants_reboot: false,
        };
        machine.set_compiling(false);
        machine.install_words(arguments)?;
        machine.kernel = machine.extent();
        machine.booted = machine.kernel;
        Ok(machine)
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent { here: self.vm.get(Variable::Here), last: self.vm.get(Variable::Last) }
    }
}
