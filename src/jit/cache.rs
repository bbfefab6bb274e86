//! The native code that a machine has, by the cell that it starts at.

use std::time::Instant;

use memmap2::MmapMut;
use rustc_hash::FxHashMap;

use super::context::{INTERPRETER_STUB, TABLE};
use super::executable::Executable;
use super::rate::Rate;
use super::tuning::{CODE_LIMIT, WORKING_MEMORY};
use crate::headroom;
use crate::vm::{Vm, pages};

/// What is known of one compiled function.
pub struct Unit {
    /// None while it is being compiled.
    pub code: Option<Executable>,
    /// The cells that it was built from, in order.
    pub cells: Vec<usize>,
    /// Whether it does enough to repay an entry from the interpreter.
    pub is_substantial: bool,
    pub has_loops: bool,
    pub born: Instant,
    /// Those from the interpreter.
    pub visits: Rate,
}

impl Unit {
    fn size(&self) -> usize {
        self.code.as_ref().map_or(0, |code| code.size() + size_of::<usize>() * self.cells.capacity())
    }
}

pub struct CodeCache {
    units: FxHashMap<usize, Unit>,
    /// What `context::TABLE` points to.
    table: MmapMut,
    size: usize,
    /// Discarded code that may still be running.
    retired: Vec<Executable>,
}

impl CodeCache {
    pub fn new(vm: &mut Vm) -> Option<Self> {
        let bytes: usize = vm.layout().code_cells() * size_of::<usize>();
        let table: MmapMut = headroom::allows(bytes + WORKING_MEMORY).then(|| pages::reserve(bytes))?.ok()?;
        vm.reserved()[TABLE] = table.as_ptr() as u64;
        Some(Self { units: FxHashMap::default(), table, size: 0, retired: Vec::new() })
    }

    fn table(&mut self) -> &mut [usize] {
        bytemuck::cast_slice_mut(&mut self.table)
    }

    /// How far the code that starts at `pc` lies from the interpreter stub, if there is any.
    #[inline]
    pub fn distance(&mut self, pc: usize) -> Option<usize> {
        Some(self.table()[pc]).filter(|&distance| distance != 0)
    }

    pub fn count(&self) -> usize {
        self.units.len()
    }

    pub fn is_full(&self) -> bool {
        self.size + self.retired.iter().map(Executable::size).sum::<usize>() > CODE_LIMIT
    }

    #[inline]
    pub fn unit(&mut self, pc: usize) -> Option<&mut Unit> {
        self.units.get_mut(&pc)
    }

    pub fn add(&mut self, pc: usize, unit: Unit) {
        self.units.insert(pc, unit);
    }

    /// Puts a unit's code to use.
    pub fn install(&mut self, vm: &mut Vm, pc: usize, code: Executable, interpreter_stub: usize) {
        let distance: usize = code.address().wrapping_sub(interpreter_stub);
        let Some(unit) = self.units.get_mut(&pc) else { return };
        vm.reserved()[INTERPRETER_STUB] = interpreter_stub as u64;
        vm.set_breakpoint(pc, unit.is_substantial);
        unit.code = Some(code);
        self.size += unit.size();
        self.table()[pc] = distance;
    }

    /// Retires the units that are stale, and gives the place and birth of each.
    pub fn discard(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &Unit) -> bool) -> Vec<(usize, Instant)> {
        let stale: Vec<(usize, Unit)> = self.units.extract_if(|&pc, unit| is_stale(pc, unit)).collect();
        let retire = |(pc, unit): (usize, Unit)| {
            self.table()[pc] = 0;
            vm.set_breakpoint(pc, false);
            self.size -= unit.size();
            self.retired.extend(unit.code);
            (pc, unit.born)
        };
        stale.into_iter().map(retire).collect()
    }

    /// No native code may be running.
    #[inline]
    pub fn free_retired(&mut self) {
        self.retired.clear();
    }
}
