//! The boot file that a machine has, and how to get back to before it ran.

use std::path::PathBuf;

use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::dialect::table::Dialect;
use crate::host::World;
use crate::outer::Outer;
use crate::outer::names::transients;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::{self, FIRST_CODE, HERE, VARS_HERE};
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;
use crate::vm::layout::LAST;

pub enum BootFile {
    Nothing,
    BuiltIn,
    /// The file's path, if it is one, and its text.
    Custom(Option<PathBuf>, Vec<u8>),
}

/// How far the code, the dictionary and the variables had grown at some moment.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub here: i64,
    pub last: i64,
    pub variables: i64,
}

impl Extent {
    fn of(vm: &Vm) -> Self {
        Self { here: vm.get(HERE), last: vm.get(LAST), variables: vm.get(VARS_HERE) }
    }
}

pub struct BootState {
    dialect: Dialect,
    pub(super) file: BootFile,
    pub(super) kernel: Extent,
    pub(super) booted: Extent,
    /// Heap blocks that the boot file asked for.
    pub(super) buffers: Vec<usize>,
    /// The kernel has come from an image.
    pub(super) is_restored: bool,

    has_missed_a_file: bool,
}

impl BootState {
    /// `vm` has no words yet.
    pub fn new(vm: &Vm, dialect: Dialect, file: BootFile) -> Self {
        Self {
            dialect,
            file,
            kernel: Extent::of(vm),
            booted: Extent::of(vm),
            buffers: Vec::new(),
            is_restored: false,
            has_missed_a_file: false,
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn file(&self) -> &BootFile {
        &self.file
    }

    pub fn is_custom(&self) -> bool {
        matches!(self.file, BootFile::Custom(..))
    }

    /// Where the kernel's own words end.
    pub fn kernel(&self) -> Extent {
        self.kernel
    }

    /// Where the boot file's words end.
    pub fn booted(&self) -> Extent {
        self.booted
    }

    /// Whether this code cell is part of the boot file's words.
    pub fn holds_code(&self, cell: usize) -> bool {
        (self.kernel.here..self.booted.here).contains(&(cell as i64))
    }

    pub(super) fn note_fopen(&mut self, has_failed: bool) {
        self.has_missed_a_file = has_failed;
    }

    /// Whether the last `fopen` has failed. Each failure is told once.
    pub fn take_missed_file(&mut self) -> bool {
        std::mem::take(&mut self.has_missed_a_file)
    }

    /// The source of the boot file in use, in parts.
    pub fn texts(&self) -> Vec<&str> {
        match &self.file {
            BootFile::Nothing => Vec::new(),
            BootFile::BuiltIn => self.dialect.boot_parts(),
            BootFile::Custom(_, text) => text.utf8_chunks().map(|chunk| chunk.valid()).collect(),
        }
    }

    /// So many zeroed bytes, which last until the next reboot.
    pub fn buffer(&mut self, vm: &mut Vm, bytes: usize) -> Result<usize> {
        let address: usize = vm.allocate_zeroed(bytes, Owner::Kernel)?;
        headroom::push(&mut self.buffers, address, "a buffer").map(|()| address)
    }

    /// Forgets all but the kernel. True if that has gone too, since it came from an image.
    pub fn forget(&mut self, vm: &mut Vm, outer: &mut Outer) -> bool {
        if self.is_restored {
            self.kernel = Extent { here: FIRST_CODE, last: vm.layout().mem_end() as i64, variables: 0 };
        }
        self.booted = self.kernel;
        outer.abandon_constructs(vm, 0);
        self.buffers.drain(..).for_each(|buffer| _ = vm.free(buffer, Owner::Kernel));
        vm.set(HERE, self.kernel.here);
        vm.set(LAST, self.kernel.last);
        variables::reset(vm, outer.rules());
        outer.included.forget_from(self.kernel.last);
        transients::restore(vm, &transients::NONE);
        std::mem::take(&mut self.is_restored)
    }

    /// Pushes this part of the boot file as a source. False if there are no more parts.
    pub fn open_part(
        &mut self,
        vm: &mut Vm,
        outer: &mut Outer,
        world: &mut World,
        part: usize,
    ) -> Result<bool> {
        let (origin, text): (Origin, &[u8]) = match &mut self.file {
            BootFile::BuiltIn if let Some(text) = self.dialect.boot_parts().get(part) => {
                (Origin::BuiltIn, text.as_bytes())
            }
            BootFile::BuiltIn => {
                transients::restore(vm, &transients::NONE);
                return Ok(false);
            }
            BootFile::Custom(Some(path), text) if part == 0 => {
                *text = world.read_own_source(path)?;
                (Origin::File(path.clone()), text)
            }
            BootFile::Custom(None, text) if part == 0 => (Origin::Eval, text),
            _ => return Ok(false),
        };
        outer.sources.push_text(vm, origin, text, Ending::Closed).map(|()| true)
    }

    /// Notes that the boot file has ended, well or not.
    pub fn finish(&mut self, vm: &Vm) {
        self.booted = Extent::of(vm);
    }

    /// Counts the newest words among the boot file's if that has run, and else among the kernel's.
    pub fn take_in_new_words(&mut self, vm: &Vm) {
        if self.booted.last == self.kernel.last {
            self.kernel = Extent::of(vm);
        }
        self.booted = Extent::of(vm);
    }
}
