//! The `Vm` struct, which holds all the state of the virtual machine.

use std::io;

#[cfg(feature = "jit")]
use super::barrier::unwatched::Unwatched;
use super::barrier::watch::Changes;
use super::dictionary::name_index::NameIndex;
use super::encoding::Encoding;
use super::fast::decoded::Decoded;
#[cfg(feature = "jit")]
use super::fast::executions::Executions;
use super::foreign::functions::Foreign;
use super::heap::blocks::Heap;
use super::layout::{LAST, Layout, STUB_LENGTH};
use super::meter::Meter;
use super::shadow::Shadow;
use crate::base::headroom;
use crate::platform::pages::{self, Pages};

/// The bytes of heap that a new machine maps.
const FIRST_HEAP: usize = 4 << 20;

pub struct Vm {
    pub(super) layout: Layout,
    pub(super) encoding: Encoding,
    pub(super) bytes: Pages,
    pub(super) heap: Heap,
    /// The return stack's slots up to this number belong to whoever started the running word. The word may
    /// not pop them.
    pub(super) floor: usize,
    pub(super) meter: Meter,
    /// True if dictionary entries are looked up by word list as well as by name. See `use_suffixes`.
    pub(super) has_suffixes: bool,
    pub(super) foreign: Foreign,
    pub(super) shadow: Option<Box<Shadow>>,

    // The write barrier's marks, and the caches that are derived from `bytes`.
    pub(super) watch: Pages,
    pub(super) decoded: Pages,
    /// The cells whose decoded instructions depend on `INLINED` cells.
    pub(super) inliners: Vec<usize>,
    pub(super) index: NameIndex,
    pub(super) changes: Changes,
    #[cfg(feature = "jit")]
    pub(super) unwatched: Unwatched,
    #[cfg(feature = "jit")]
    pub(super) executions: Executions,
}

/// Returns the number of barrier marks for `memory` bytes. It includes spare marks, because a store may look
/// one cell past the last.
pub(super) fn watch_length(layout: Layout, memory: usize) -> usize {
    memory / layout.cell + 2
}

impl Vm {
    /// Creates a machine with an empty dictionary. Its heap may grow to `heap_size` bytes.
    pub fn new(encoding: Encoding, layout: Layout, heap_size: usize) -> io::Result<Self> {
        let size: usize = layout.heap() + FIRST_HEAP.min(heap_size);
        let mut vm = Self {
            layout,
            encoding,
            bytes: pages::reserve(size)?,
            heap: Heap::new(layout.heap(), size - layout.heap(), heap_size)?,
            floor: 0,
            meter: Meter::default(),
            has_suffixes: false,
            foreign: Foreign::default(),
            shadow: None,
            watch: pages::reserve(watch_length(layout, size))?,
            decoded: pages::reserve(layout.code_cells() * size_of::<Decoded>())?,
            inliners: Vec::new(),
            index: NameIndex::new(),
            changes: Changes::None,
            #[cfg(feature = "jit")]
            unwatched: Unwatched::new(layout),
            #[cfg(feature = "jit")]
            executions: Executions::new(),
        };
        if !headroom::allows(0) {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        // Write each primitive's stub. Memory is zeroed and `exit` is 0, so only the opcode is needed.
        for opcode in 0..vm.encoding.primitives().len() {
            vm.put(layout.code_address(layout.scratch() + STUB_LENGTH * opcode), opcode as i64);
        }
        vm.set(LAST, layout.mem_end() as i64);
        Ok(vm)
    }

    #[inline(always)]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    #[inline(always)]
    pub fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    #[cfg(feature = "jit")]
    pub fn executions(&self) -> &Executions {
        &self.executions
    }

    #[cfg(feature = "jit")]
    pub fn unwatched(&self) -> &Unwatched {
        &self.unwatched
    }

    #[cfg(feature = "jit")]
    pub fn unwatched_mut(&mut self) -> &mut Unwatched {
        &mut self.unwatched
    }

    /// Returns the size in bytes that the heap may grow to.
    pub fn heap_size(&self) -> usize {
        self.heap.limit() - self.layout.heap()
    }

    #[inline(always)]
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    #[inline(always)]
    pub fn meter_mut(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Vm {
    pub fn add_shadow(&mut self) -> std::io::Result<()> {
        Shadow::new(self.bytes.len()).map(|shadow| self.shadow = Some(Box::new(shadow)))
    }

    #[inline]
    pub fn shadow(&self) -> Option<&Shadow> {
        self.shadow.as_deref()
    }

    #[inline]
    pub fn shadow_mut(&mut self) -> Option<&mut Shadow> {
        self.shadow.as_deref_mut()
    }
}
