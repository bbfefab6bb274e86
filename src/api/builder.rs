//! Configures and builds a machine.

use std::path::PathBuf;

#[cfg(feature = "image")]
use super::callbacks::Callback;
use super::machine::Machine;
use crate::base::interrupt::Interrupter;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::report::Diagnostic;
use crate::dialect::table::{Dialect, DialectRow};
use crate::host::World;
use crate::host::console::{Host, OutputOnly};
use crate::host::grants::{Access, Grants};
use crate::host::text::clean;
use crate::inspect::analysis::host::{ClosedHost, Inbox};
use crate::inspect::help::boot_fit::{Misfit, misfit};
use crate::inspect::memory::MemoryChecks;
use crate::inspect::tools;
#[cfg(feature = "jit")]
use crate::jit::Strategy;
use crate::platform::c::Permit;
use crate::run::Engine;
use crate::vm::Vm;
use crate::vm::encoding::Encoding;
use crate::vm::heap::blocks;
use crate::vm::layout::{Layout, WASM_MEMORY, WIDEST_CELL};
use crate::words::System;
use crate::words::arguments::CommandLine;
use crate::words::boot_state::BootFile;
use crate::words::kernel::{define_arguments, define_kernel, new_system};
use crate::words::standard::snapshot;

const MIB: usize = 1 << 20;
const LEAST_MEMORY: usize = 256 << 10;
/// The smallest heap, which has room for the boot file's text and buffers.
const LEAST_HEAP: usize = 2 * MIB;

/// The boot file: the Forth source that a machine runs first, and that defines most of the language.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Boot {
    /// The dialect's own boot file.
    #[default]
    BuiltIn,
    /// No boot file. The machine has only the primitives and the kernel's words.
    Bare,
    /// A file, which is read even without [`Access::Files`].
    File(PathBuf),
    /// Source text to use as the boot file.
    Text(Vec<u8>),
}

/// When Forth is compiled to native code. Without the `jit` feature it never is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Native {
    /// Never.
    Off,
    /// When the code has run often enough to be worth compiling.
    #[default]
    Hot,
    /// At a word's first call. This is slow, and meant for testing.
    Forced,
}

/// The settings of a new [`Machine`].
#[must_use]
pub struct Builder {
    pub(super) dialect: Dialect,
    pub(super) cell_bits: Option<u32>,
    pub(super) memory: usize,
    pub(super) heap: Option<usize>,
    boot: Boot,
    native: Native,
    host: Box<dyn Host>,
    grants: Grants,
    pub(super) arguments: Vec<Vec<u8>>,
    library_folders: Vec<PathBuf>,
    interrupter: Interrupter,
    pub(super) budget: Option<u64>,
    pub(super) is_saving: bool,
    checks_memory: bool,
    #[cfg(feature = "image")]
    pub(super) restoring: Restoring,
}

/// The settings that are applied only after the machine has its memory.
pub(super) struct LastSettings {
    arguments: Vec<Vec<u8>>,
    is_saving: bool,
    checks_memory: bool,
    budget: Option<u64>,
    #[cfg_attr(not(feature = "jit"), allow(dead_code))]
    native: Native,
}

impl LastSettings {
    pub fn give_arguments(&self, System { vm, arguments, .. }: &mut System) -> Result<()> {
        CommandLine::new(vm, &self.arguments, self.is_saving).map(|line| *arguments = line)
    }

    /// Sets the budget, and chooses between native code and the memory checks.
    pub fn apply_to_runs(&self, machine: &mut Machine) -> Result<()> {
        machine.set_budget(self.budget);
        let memory: Option<MemoryChecks> =
            self.checks_memory.then(|| MemoryChecks::new(&mut machine.engine.system)).transpose()?;
        machine.engine.tools.update(|it| it.memory = memory);
        #[cfg(feature = "jit")]
        machine.engine.jit.set_strategy(match self.native {
            Native::Off => Strategy::Off,
            Native::Hot if cfg!(fuzzing) => Strategy::Hurried,
            Native::Hot => Strategy::Hot,
            Native::Forced => Strategy::Forced,
        });
        Ok(())
    }
}

impl Machine {
    /// Returns a builder with the default settings: the QWC dialect, 64 MiB of memory, the built-in boot
    /// file, and no access to the outside world except for output.
    pub fn builder() -> Builder {
        Builder {
            dialect: Dialect::default(),
            cell_bits: None,
            memory: if cfg!(target_family = "wasm") { WASM_MEMORY } else { 64 * MIB },
            heap: None,
            boot: Boot::default(),
            native: Native::default(),
            host: Box::new(OutputOnly::default()),
            grants: Grants::default(),
            arguments: Vec::new(),
            library_folders: Vec::new(),
            interrupter: Interrupter::default(),
            budget: None,
            is_saving: false,
            checks_memory: false,
            #[cfg(feature = "image")]
            restoring: Restoring::default(),
        }
    }
}

impl Machine {
    /// Runs a built-in boot file. It prints nothing, so the host has nothing to flush.
    fn boot_quietly(&mut self) -> Result<()> {
        let System { vm, boot, .. } = &mut self.engine.system;
        if matches!(boot.file(), BootFile::BuiltIn) && snapshot::restore(vm, boot.dialect()) {
            boot.finish(vm);
            return Ok(());
        }
        self.engine.begin_boot();
        self.drive(0)?.map(drop)
    }

    /// Runs the user's boot file, with a warning or hint if it seems written for another dialect or cell
    /// size.
    fn boot_custom(&mut self) -> Result<()> {
        let booted: Result<()> = self.run(|engine: &mut Engine| {
            engine.begin_boot();
            Ok(())
        })?;
        let System { vm, boot, world, .. } = &mut self.engine.system;
        let BootFile::Custom(_, text) = boot.file() else { return booted };
        let Some(Misfit { options, is_certain }) = misfit(text, boot.dialect(), vm.layout().bits()) else {
            return booted;
        };
        let advice: String = format!("the boot file seems to be written for `{options}`");
        match booted {
            Err(error) if error.kind() == ErrorKind::Throw && (is_certain || error.hint().is_none()) => {
                Err(error.with_hint(advice))
            }
            _ if is_certain => world.report(&Diagnostic::warning(advice)).and(booted),
            _ => booted,
        }
    }
}

/// The settings that only restoring uses.
#[cfg(feature = "image")]
#[derive(Default)]
pub(super) struct Restoring {
    pub links: Vec<(Vec<u8>, Callback<Machine>)>,
    pub trusts_sizes: bool,
}

impl Builder {
    /// Sets the dialect.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Sets the cell size, which is 32 or 64 bits. The default depends on the dialect.
    pub fn cell_bits(self, bits: u32) -> Self {
        Self { cell_bits: Some(bits), ..self }
    }

    /// Sets the size of `mem`, which holds code, variables and the dictionary. The default is 64 MiB, and 2 MiB in
    /// WebAssembly.
    ///
    /// The size must be at least 256 KiB and at most 16 GiB. The upper limit is 1.5 GiB with 32-bit cells,
    /// and 512 MiB on a 32-bit host.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Sets the limit on the heap, which `allocate` and source text share. A size outside 2 MiB to 64 GiB is
    /// brought into that range. The default is 1 GiB or the size of `mem`, whichever is larger.
    pub fn heap(self, bytes: usize) -> Self {
        Self { heap: Some(bytes), ..self }
    }

    /// Sets the boot file.
    pub fn boot(self, boot: Boot) -> Self {
        Self { boot, ..self }
    }

    /// Sets when Forth is compiled to native code.
    pub fn native(self, native: Native) -> Self {
        Self { native, ..self }
    }

    /// Sets the console, which supplies the machine's input and receives its output.
    pub fn host(self, host: impl Host + 'static) -> Self {
        Self { host: Box::new(host), ..self }
    }

    /// Lets programs compile, load and call C libraries.
    ///
    /// # Safety
    /// A program that has loaded C can read and write any memory of the process, and can run any code. The caller
    /// must trust every program and image that the machine runs as it would trust unsafe code. C may keep pointers
    /// into the machine, and must not use them after the machine is dropped.
    #[allow(unsafe_code, reason = "it grants C")]
    pub unsafe fn allow_c(mut self) -> Self {
        // SAFETY: as the caller promises.
        self.grants.c = unsafe { Permit::new() };
        self
    }

    /// Grants programs one kind of access to the outside world.
    pub fn allow(mut self, access: Access) -> Self {
        self.grants.set(access, true);
        self
    }

    /// Sets the program's arguments, which it sees through `argc`, `arg0`, `arg1` and so on.
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a folder for `require` and `include` to search. They need [`Access::Files`] to do so.
    pub fn library_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.library_folders.push(folder.into());
        self
    }

    /// Sets the machine's interrupter. Because it exists before the machine does, it can stop the boot file
    /// too.
    pub fn interrupter(self, interrupter: Interrupter) -> Self {
        Self { interrupter, ..self }
    }

    /// Sets the initial [budget](Machine::set_budget). A custom boot file is charged to it, and the built-in
    /// boot file is not.
    pub fn budget(self, steps: u64) -> Self {
        Self { budget: Some(steps), ..self }
    }

    /// Makes it an error to read or write past a buffer, a variable or a heap block, to use a block after it has been
    /// freed, and to read heap memory that was never written. The machine then makes no native code.
    pub fn check_memory(self) -> Self {
        Self { checks_memory: true, ..self }
    }

    /// Makes the machine and runs its boot file.
    pub fn build(mut self) -> Result<Machine> {
        let last: LastSettings = self.take_last_settings();
        let mut machine: Machine = self.build_kernel()?;
        let is_custom: bool = machine.engine.system.boot.is_custom();
        // The standard boot file does not need the arguments, and its snapshot must not depend on them.
        let boots_first: bool = !is_custom && machine.engine.system.boot.dialect() == Dialect::Forth2012;
        if boots_first {
            machine.boot_quietly()?;
        }
        last.give_arguments(&mut machine.engine.system)?;
        define_arguments(&mut machine.engine.system)?;
        machine.engine.system.boot.mark_built_in(&machine.engine.system.vm);
        if !is_custom && !boots_first {
            machine.boot_quietly()?;
        }
        last.apply_to_runs(&mut machine)?;
        if is_custom {
            machine.boot_custom()?;
        }
        Ok(machine)
    }

    /// Returns the settings for an analysis: no grants, no native code, and a host that only supplies sources.
    pub(super) fn closed(self, inbox: Inbox) -> Self {
        /// A program that loads needs less, and an analysis must not take all of the computer's memory.
        const MOST_HEAP: usize = 256 * MIB;
        let heap: Option<usize> = Some(self.heap_size().min(MOST_HEAP));
        let host = Box::new(ClosedHost::new(self.host, self.grants.allows(Access::Files), inbox));
        Self {
            host,
            heap,
            grants: Grants::for_analysis(),
            native: Native::Off,
            is_saving: false,
            checks_memory: false,
            ..self
        }
    }

    pub(super) fn take_last_settings(&mut self) -> LastSettings {
        let arguments: Vec<Vec<u8>> = std::mem::take(&mut self.arguments);
        let Self { is_saving, checks_memory, budget, native, .. } = *self;
        LastSettings {
            arguments,
            is_saving,
            checks_memory,
            budget,
            native: if checks_memory { Native::Off } else { native },
        }
    }

    fn build_kernel(self) -> Result<Machine> {
        let mut machine: Machine = self.build_empty()?;
        define_kernel(&mut machine.engine.system).map(|()| machine)
    }

    pub(super) fn build_empty(self) -> Result<Machine> {
        let (layout, heap): (Layout, usize) = self.sizes()?;
        let encoding = Encoding::new(self.dialect.row().lacks, self.dialect.row().tag, layout.bits());
        let vm = Vm::new(encoding, layout, heap).map_err(|cause| {
            Error::setup(format!(
                "out of memory: cannot reserve the machine's memory; try a smaller `--mem` ({cause})"
            ))
        })?;
        let world = World::new(self.host, self.interrupter, self.grants);
        let file: BootFile = match self.boot {
            Boot::BuiltIn => BootFile::BuiltIn,
            Boot::Bare => BootFile::Nothing,
            Boot::File(path) => BootFile::Custom(Some(path), Vec::new()),
            Boot::Text(text) => BootFile::Custom(None, clean(&text)?),
        };
        let mut machine = Machine::new(new_system(vm, world, self.dialect, file, tools::WORDS));
        machine.engine.system.outer.included.set_folders(self.library_folders);
        Ok(machine)
    }

    pub(super) fn heap_size(&self) -> usize {
        self.heap.unwrap_or(self.memory.max(1024 * MIB))
    }

    fn sizes(&self) -> Result<(Layout, usize)> {
        let row: &DialectRow = self.dialect.row();
        let bits: u32 = self.cell_bits.unwrap_or(row.cell_bits[0]);
        if !row.cell_bits.contains(&bits) {
            let sizes: Vec<String> = row.cell_bits.iter().map(u32::to_string).collect();
            return Err(Error::setup(format!(
                "{} has cells of {} bits, not {bits}",
                row.name,
                sizes.join(" or ")
            )));
        }
        // Every address must be a positive cell.
        let (most, limit, reach): (u64, &str, usize) = if usize::BITS == 32 {
            // The tables derived from `mem` take up to four times its size in addition.
            (512 * MIB as u64, "512M", isize::MAX as usize)
        } else if bits == 32 {
            (1536 * MIB as u64, "1536M", i32::MAX as usize)
        } else {
            (16 << 30, "16G", isize::MAX as usize)
        };
        if self.memory < LEAST_MEMORY || self.memory as u64 > most {
            return Err(Error::setup(format!("with {bits}-bit cells, `--mem` can be from 256K to {limit}")));
        }
        let layout: Layout =
            Layout { cell: bits as usize / 8, mem_size: self.memory.next_multiple_of(WIDEST_CELL) };
        let heap = (self.heap_size() as u64).min(blocks::MOST_BYTES) as usize;
        Ok((layout, heap.max(LEAST_HEAP).min(reach - layout.heap()) / blocks::ALIGNMENT * blocks::ALIGNMENT))
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;
    use crate::outer::variables::HERE;
    use crate::vm::layout::{LAST, VARIABLES};

    /// Returns a machine with so many arguments that has loaded the library `gforth`, and its `HERE` and `LAST` from before.
    fn with_library(arguments: usize, is_from_text: bool) -> (Machine, [usize; 2]) {
        let mut machine =
            Machine::builder().dialect(Dialect::Forth2012).arguments(vec!["x"; arguments]).build().unwrap();
        let before = [HERE, LAST].map(|it| machine.engine.system.vm.get(it) as usize);
        // A change in data space rules out the snapshot.
        machine.eval(format!("{} pad ! require gforth 0 pad !", u8::from(is_from_text))).unwrap();
        (machine, before)
    }

    #[test]
    fn each_snapshot_is_what_its_text_makes() {
        let boot = |builder: Builder| {
            let mut machine = builder.dialect(Dialect::Forth2012).build_kernel().unwrap();
            let fingerprint = snapshot::fingerprint(&machine.engine.system.vm, Dialect::Forth2012);
            machine.engine.begin_boot();
            assert!(matches!(machine.drive(0), Ok(Ok(_))));
            (snapshot::taking::boot(&machine.engine.system.vm, fingerprint), fingerprint)
        };
        let ((taken, fingerprint), (small, _)) =
            (boot(Machine::builder()), boot(Machine::builder().memory(WASM_MEMORY)));
        let is_blessing = std::env::var_os("QWC_BLESS").is_some();
        let [first, second] = [0, 3].map(|arguments| with_library(arguments, true));
        let library = snapshot::taking::library(
            [&first, &second].map(|(it, before)| (&it.engine.system.vm, *before)),
            fingerprint,
        );
        for (name, taken) in [("forth2012", taken), ("forth2012-wasm", small), ("gforth", library)] {
            let file = format!("{}/boot/{name}.snapshot", env!("CARGO_MANIFEST_DIR"));
            if is_blessing {
                std::fs::write(&file, &taken).unwrap();
            }
            assert!(
                std::fs::read(file).unwrap() == taken,
                "{name}.snapshot is out of date: run `QWC_BLESS=1 cargo test snapshot`"
            );
        }
        if is_blessing {
            return;
        }

        let [copied, read] =
            [false, true].map(|is_from_text| with_library(200, is_from_text).0.engine.system);
        let [own, other] = [&copied, &read].map(|it| &it.vm.bytes()[VARIABLES..it.vm.layout().mem_end()]);
        assert!(own == other && copied.outer.names.count() < read.outer.names.count());
    }
}
