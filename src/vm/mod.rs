//! The machine: checked memory, four stacks, the dictionary and the inner interpreter.
//! It knows nothing of source text, files or terminals.

mod code;
mod decode;
pub mod dialect;
pub mod dictionary;
pub mod encoding;
pub mod fast;
pub mod heap;
mod index;
pub mod layout;
pub mod memory;
pub mod pages;
pub mod primitives;
mod stacks;
pub mod step;

use std::io;

use memmap2::MmapMut;

use crate::error::{Error, ErrorKind, Result};
use crate::headroom;
use decode::Decoded;
use dialect::{Row, Rules};
use encoding::Encoding;
use heap::Heap;
use index::Index;
use layout::{FIRST_CODE, Layout, Variable};

#[cfg(target_endian = "big")]
compile_error!("cells are little-endian, and qwc reads them as the processor's own integers");

/// The heap that is mapped from the start.
const FIRST_HEAP: usize = 4 << 20;
/// Bulk operations cost one step for this many bytes.
const BYTES_PER_STEP: usize = 64;

pub struct Vm {
    pub layout: Layout,
    pub encoding: Encoding,
    pub rules: Rules,
    pub heap: Heap,
    /// Return stack slots up to this one belong to whoever started the running word.
    pub floor: usize,
    /// Steps left, if there is a budget.
    pub budget: Option<u64>,
    /// Ticks until the fast loop pauses; at least 1 when it starts.
    pub ticks: u32,
    /// Whether `drop` on an empty stack does nothing, as the family's boot files expect.
    pub forgives_drop: bool,
    /// Cells that were written after native code had been built from them.
    pub rewritten: Vec<usize>,
    /// Whether all native code is stale: memory has moved, or too many cells were written to list.
    pub moved: bool,
    bytes: MmapMut,
    watch: MmapMut,
    decoded: MmapMut,
    index: Index,
    /// Working space for bringing the index up to date.
    unindexed: Vec<usize>,
    /// The entry that was made last, and `(l)` after that.
    newest: (usize, i64),
    /// The token and digit of each transient word that was defined, in order of tokens.
    transient_names: Vec<(i64, u8)>,
}

impl Vm {
    /// A machine with an empty dictionary. Its heap may grow to `heap_size`.
    pub fn new(row: &Row, layout: Layout, heap_size: usize) -> io::Result<Self> {
        let size: usize = layout.heap() + FIRST_HEAP.min(heap_size);
        let mut vm: Self = Self {
            layout,
            encoding: Encoding::new(row, layout.bits()),
            rules: row.rules,
            heap: Heap::new(layout.heap(), size - layout.heap(), heap_size)?,
            floor: 0,
            budget: None,
            ticks: 1,
            forgives_drop: false,
            rewritten: Vec::new(),
            moved: false,
            bytes: pages::reserve(size)?,
            watch: pages::reserve(size / layout.cell + 2)?,
            decoded: pages::reserve(layout.code_cells() * size_of::<Decoded>())?,
            index: Index::new(),
            unindexed: Vec::new(),
            newest: (0, 0),
            transient_names: Vec::new(),
        };
        if !headroom::allows(0) {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        for opcode in 0..vm.encoding.primitives.len() {
            vm.put(layout.code_address(layout.scratch() + 2 * opcode), opcode as i64);
        }
        vm.set(Variable::Here, FIRST_CODE as i64);
        vm.set(Variable::Last, layout.mem_end() as i64);
        vm.reset_variables();
        Ok(vm)
    }

    /// Sets the variables to what a boot file starts from.
    pub fn reset_variables(&mut self) {
        for variable in [Variable::OutputFp, Variable::CodeEnd, Variable::VarsHere] {
            self.set(variable, 0);
        }
        for variable in [Variable::Current, Variable::OrderLength, Variable::Order] {
            self.set(variable, 1);
        }
        self.set(Variable::Base, 10);
    }

    /// Takes steps from the budget.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        match &mut self.budget {
            None => Ok(()),
            Some(left) if *left >= steps => {
                *left -= steps;
                Ok(())
            }
            Some(left) => {
                *left = 0;
                Err(Error::stop(ErrorKind::OutOfSteps))
            }
        }
    }

    #[inline]
    pub fn spend_on_bytes(&mut self, bytes: usize) -> Result<()> {
        self.spend((bytes / BYTES_PER_STEP) as u64)
    }

    /// The memory below the lowest valid address, which is free for native code's own use.
    #[cfg(feature = "jit")]
    #[inline]
    pub fn reserved(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(&mut self.bytes[..layout::GUARD])
    }

    /// Where memory and the watch map lie in the process, until `moved` is next set.
    #[cfg(any(feature = "jit", feature = "capi"))]
    pub fn host_addresses(&mut self) -> (*mut u8, *const u8) {
        (self.bytes.as_mut_ptr(), self.watch.as_ptr())
    }
}
