//! A machine's boot file, and the state that is needed to undo its loading.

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
    /// The user's own boot file: its path, if it comes from a file, and its text.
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
    /// The heap blocks that `(buffer)` has allocated, which are freed at the next reboot.
    pub(super) buffers: Vec<usize>,
    /// Whether the kernel's words come from an image, which another release may have saved.
    pub(super) is_restored: bool,

    has_missed_a_file: bool,
}

impl BootState {
    /// Makes the boot state for a `vm` that has no words yet.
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

    /// Returns where the kernel's own words end.
    pub fn kernel(&self) -> Extent {
        self.kernel
    }

    /// Returns where the boot file's words end.
    pub fn booted(&self) -> Extent {
        self.booted
    }

    /// Returns true if the code cell belongs to one of the boot file's words.
    pub fn holds_code(&self, cell: usize) -> bool {
        (self.kernel.here..self.booted.here).contains(&(cell as i64))
    }

    pub(super) fn note_fopen(&mut self, has_failed: bool) {
        self.has_missed_a_file = has_failed;
    }

    /// Returns true if the last `fopen` failed, but only once for each failure. The engine uses this to
    /// forgive the stray `drop` that the family's own boot files run when a file is missing.
    pub fn take_missed_file(&mut self) -> bool {
        std::mem::take(&mut self.has_missed_a_file)
    }

    /// Returns the source of the boot file in use, in parts.
    pub fn texts(&self) -> Vec<&str> {
        match &self.file {
            BootFile::Nothing => Vec::new(),
            BootFile::BuiltIn => self.dialect.boot_parts(),
            BootFile::Custom(_, text) => text.utf8_chunks().map(|chunk| chunk.valid()).collect(),
        }
    }

    /// Allocates `bytes` zeroed bytes, which last until the next reboot, and returns their address.
    pub fn buffer(&mut self, vm: &mut Vm, bytes: usize) -> Result<usize> {
        let address: usize = vm.allocate_zeroed(bytes, Owner::Kernel)?;
        headroom::push(&mut self.buffers, address, "a buffer").map(|()| address)
    }

    /// Forgets every word but the kernel's. If the kernel came from an image, forgets it too and returns
    /// true, so that the caller can define it again.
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

    /// Pushes part number `part` of the boot file as a source. Returns false if there are no more parts.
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

    /// Records that the boot file has ended, whether or not it succeeded.
    pub fn finish(&mut self, vm: &Vm) {
        self.booted = Extent::of(vm);
    }

    /// Counts the newest words as built in: as the boot file's if it has run, and otherwise as the kernel's.
    pub fn mark_built_in(&mut self, vm: &Vm) {
        if self.booted.last == self.kernel.last {
            self.kernel = Extent::of(vm);
        }
        self.booted = Extent::of(vm);
    }
}
