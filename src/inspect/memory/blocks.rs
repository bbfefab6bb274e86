//! The program's heap blocks: where each was allocated and freed, and the gap after it.
//!
//! A freed block is kept out of use for a while, so that a stale address does not reach a newer block.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;
use std::sync::Arc;

use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::diagnostic::frame::Role;
use crate::diagnostic::place::Place;
use crate::inspect::calls::naming::{place_of_cell, role};
use crate::inspect::calls::walker::callee_before;
use crate::outer::source::text::Origin;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;
use crate::vm::shadow::{FREED, GAP, GAP_BYTES, UNWRITTEN, USABLE};
use crate::vm::stack::Stack;
use crate::words::System;

/// The most bytes of freed blocks, and the most blocks, that are kept out of use.
const QUARANTINE: usize = 16 << 20;
const QUARANTINED_BLOCKS: usize = 10_000;
/// The most cells of the return stack that are searched for a call from the program's own code.
const SEARCHED: usize = 64;

/// Where in the program's own source something has happened.
#[derive(Clone)]
pub enum Site {
    Code(usize),
    Text(Option<Arc<Place>>),
    /// A bundled library was being loaded.
    Library,
}

pub struct Block {
    pub size: usize,
    pub allocated: Site,
    pub freed: Option<Site>,
}

/// Gives neighbouring blocks neighbouring buckets. With a scattering hash, most of the time goes to cache misses.
#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().rfold(self.0, |address, &byte| address << 8 | u64::from(byte));
    }

    fn write_usize(&mut self, address: usize) {
        self.0 = address as u64;
    }

    /// The table picks a bucket by the low bits, and tells neighbours apart by the high bits.
    fn finish(&self) -> u64 {
        const HIGH_BITS: u64 = u64::MAX << 57;
        (self.0 / (GAP_BYTES as u64 / 2)) | (self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15) & HIGH_BITS)
    }
}

#[derive(Default)]
pub struct Blocks {
    all: HashMap<usize, Block, BuildHasherDefault<AddressHasher>>,
    /// The addresses of the freed blocks, oldest first, and the sum of their sizes.
    freed: VecDeque<usize>,
    freed_bytes: usize,
    /// The latest location outside a definition, which a loop there would otherwise copy again and again.
    latest_text: Option<Arc<Place>>,
}

impl Site {
    pub fn place(&self, system: &System) -> Option<Place> {
        match self {
            Self::Code(cell) => place_of_cell(system, *cell),
            Self::Text(place) => place.as_deref().cloned(),
            Self::Library => None,
        }
    }
}

fn mark(vm: &mut Vm, range: Range<usize>, state: u8) {
    vm.shadow_mut().into_iter().for_each(|shadow| shadow.mark(range.clone(), state));
}

impl Blocks {
    /// Returns the innermost place in the program's own source that has led to the instruction at `pc`.
    pub fn site(&mut self, system: &mut System, pc: usize) -> Site {
        system.outer.record(&system.vm);
        let returns = system.vm.contents(Stack::Return).rev().take(SEARCHED);
        let calls = returns.filter(|&address| callee_before(&system.vm, address).is_some());
        let mut cells = [pc].into_iter().chain(calls.map(|address| address.to_usize() - 1));
        let own = cells.find_map(|cell| {
            let role: Role = role(system, cell).filter(|&role| role != Role::Supplied)?;
            system.outer.map.word_at(cell).map(|_| (cell, role))
        });
        drop(cells);
        let place: Option<Place> = match own {
            Some((cell, Role::Own)) => return Site::Code(cell),
            // Scratch code is soon overwritten, so its location is looked up now.
            Some((cell, _)) => Site::Code(cell).place(system),
            None if matches!(system.outer.sources.origin(), Some(Origin::Library(_))) => {
                return Site::Library;
            }
            None => system.outer.sources.place(&system.vm),
        };
        if self.latest_text.as_deref() != place.as_ref() {
            self.latest_text = place.map(Arc::new);
        }
        Site::Text(self.latest_text.clone())
    }

    pub fn get(&self, address: usize) -> Option<&Block> {
        self.all.get(&address)
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, &Block)> {
        self.all.iter().map(|(&address, block)| (address, block))
    }

    /// Allocates a block with a gap after it. Returns None if the heap is full.
    pub fn allocate(&mut self, vm: &mut Vm, size: usize, site: Site) -> Result<Option<usize>> {
        if !headroom::allows_item(self.all.len(), 4 * size_of::<Block>()) {
            return Err(headroom::exhausted("the memory checks"));
        }
        let take = |vm: &mut Vm| vm.allocate(size.saturating_add(GAP_BYTES), Owner::Program).ok();
        let Some(address) = take(vm).or_else(|| {
            self.release(vm, 0);
            take(vm)
        }) else {
            return Ok(None);
        };
        mark(vm, address..address + size, UNWRITTEN);
        mark(vm, address + size..address + size + GAP_BYTES, GAP);
        self.all.insert(address, Block { size, allocated: site, freed: None });
        Ok(Some(address))
    }

    /// Frees a block that is known and has not been freed.
    pub fn free(&mut self, vm: &mut Vm, address: usize, site: Site) {
        let Some(block) = self.all.get_mut(&address) else { return };
        block.freed = Some(site);
        mark(vm, address..address + block.size, FREED);
        self.freed_bytes += block.size + GAP_BYTES;
        self.freed.push_back(address);
        self.release(vm, QUARANTINE.min(vm.heap_size() / 8));
    }

    /// Gives the oldest freed blocks back to the heap, until at most `kept` bytes are left. The newest block stays
    /// unless `kept` is 0.
    fn release(&mut self, vm: &mut Vm, kept: usize) {
        while (self.freed_bytes > kept || self.freed.len() > QUARANTINED_BLOCKS)
            && self.freed.len() > usize::from(kept > 0)
        {
            let Some((address, block)) = self.freed.pop_front().and_then(|it| self.all.remove_entry(&it))
            else {
                return;
            };
            self.freed_bytes -= block.size + GAP_BYTES;
            mark(vm, address..address + block.size + GAP_BYTES, USABLE);
            vm.free(address, Owner::Program);
        }
    }

    /// Frees a block at once for the embedding program. Returns false if the block is not known.
    pub fn free_for_host(&mut self, vm: &mut Vm, address: usize) -> bool {
        let is_live: bool = self.get(address).is_some_and(|block| block.freed.is_none());
        if is_live {
            self.free(vm, address, Site::Text(None));
        }
        is_live
    }
}
