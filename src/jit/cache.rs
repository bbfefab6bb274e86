//! The code cache: a machine's compiled functions, indexed by the cell at which each starts.

use rustc_hash::FxHashMap;

use super::arena::{ARENA_BYTES, Arena};
use super::context::{INTERPRETER_STUB, TABLE, WATCH};
use super::lower::{IS_SUPPORTED, Lowered, Setting, Stubs, lower, patch_call};
use super::translate::Translation;
use super::tuning::{CODE_LIMIT, WORKING_MEMORY};
use crate::base::headroom;
use crate::base::interrupt::Interrupter;
use crate::platform::pages::{self, Pages};
use crate::vm::Vm;

/// The metadata of one compiled function.
pub struct CompiledFunction {
    /// The arena offset of the function's code.
    place: usize,
    /// The code cells that the function was translated from, sorted.
    cells: Box<[u32]>,
    /// Whether the function does enough work to repay the cost of entering it from the interpreter.
    is_substantial: bool,
    /// The net time saved by recent entries from the interpreter. If the loss exceeds `LOSS_LIMIT`, the
    /// function's native entry point is removed.
    pub balance: i64,
    pub side_exits: u32,
}

impl CompiledFunction {
    pub fn is_built_from(&self, cell: usize) -> bool {
        self.cells.binary_search(&(cell as u32)).is_ok()
    }

    /// Restores the function's native entry point, if it was removed because entries did not pay.
    pub fn restore_entry_point(&mut self, vm: &mut Vm, pc: usize) {
        if self.is_substantial && !vm.has_native_entry(pc) {
            self.balance = 0;
            vm.set_native_entry(pc, true);
        }
    }
}

pub struct CodeCache {
    units: FxHashMap<usize, CompiledFunction>,
    /// The start cells of the functions whose code is staged but not yet executable.
    staged: Vec<usize>,
    arena: Arena,
    stubs: Stubs,
    /// The code table, which `context::TABLE` points to.
    table: Pages,
    /// For each word that native code calls directly, the arena offsets of those call sites.
    callers: FxHashMap<usize, Vec<u32>>,
    /// Whether some call site still leads to discarded code. No native code may run until a commit has
    /// applied the patches that redirect those calls.
    must_commit: bool,
    /// The bytes taken by the lists of cells and of call sites, which count towards `CODE_LIMIT`.
    listed: usize,
    /// Native code polls the interrupter by address, so the cache keeps the interrupter alive.
    _interrupter: Interrupter,
}

impl CodeCache {
    /// Returns None if this machine cannot run native code, or if memory is too short.
    pub fn new(vm: &mut Vm, interrupter: &Interrupter) -> Option<Self> {
        let bytes: usize = vm.layout().code_cells() * size_of::<u32>();
        let is_possible: bool = IS_SUPPORTED && i32::try_from(vm.layout().code_cells()).is_ok();
        (is_possible && headroom::allows(bytes + ARENA_BYTES + WORKING_MEMORY)).then_some(())?;
        let (table, mut arena): (Pages, Arena) = (pages::reserve(bytes).ok()?, Arena::new()?);
        let (stubs, code): (Stubs, Vec<u8>) = Stubs::new(arena.end(), interrupter.address())?;
        (arena.stage(&code) && arena.commit()).then(|| arena.keep())?;
        vm.reserved()[TABLE] = table.as_ptr() as u64;
        vm.reserved()[INTERPRETER_STUB] = arena.address(stubs.interpreter) as u64;
        let (units, staged, callers) = Default::default();
        Some(Self {
            units,
            staged,
            arena,
            stubs,
            table,
            callers,
            must_commit: false,
            listed: 0,
            _interrupter: interrupter.clone(),
        })
    }

    /// Returns the addresses of the trampoline and of the function that starts at `pc`, or None if no
    /// committed function starts there.
    #[inline]
    pub fn entry(&self, pc: usize) -> Option<(usize, usize)> {
        let distance = bytemuck::cast_slice::<u8, u32>(&self.table)[pc] as usize;
        let places: [usize; 2] = [self.stubs.trampoline, self.stubs.interpreter + distance];
        (distance != 0).then(|| places.map(|place| self.arena.address(place)).into())
    }

    pub fn is_full(&self) -> bool {
        self.arena.used() + self.listed > CODE_LIMIT - CODE_LIMIT / 16
    }

    #[inline]
    pub fn unit(&mut self, pc: usize) -> Option<&mut CompiledFunction> {
        self.units.get_mut(&pc)
    }

    pub fn staged(&self) -> &[usize] {
        &self.staged
    }

    /// Lowers a translation to machine code and stages it. Returns the words that the new code calls
    /// directly, or None if lowering fails or the arena is full.
    pub fn add(&mut self, vm: &mut Vm, pc: usize, translation: Translation) -> Option<Vec<usize>> {
        let (place, stubs): (usize, &Stubs) = (self.arena.end(), &self.stubs);
        let callee = |word: usize| self.units.get(&word).map_or(stubs.interpreter, |unit| unit.place);
        let setting = Setting { origin: place, stubs, entry: pc, cell: vm.layout().cell, callee: &callee };
        let lowered: Option<Lowered> = lower(&translation.function, setting);
        debug_assert!(
            lowered.is_some(),
            "cell {pc} cannot be lowered: {:?}",
            translation.function.function()
        );
        let Lowered { calls, .. } = lowered.filter(|it| self.arena.stage(&it.code))?;
        self.listed += size_of_val(&*calls);
        calls.iter().for_each(|&(word, site)| self.callers.entry(word).or_default().push(site as u32));
        self.patch_calls(pc, place);
        let Translation { cells, operands, unwatched, is_substantial, .. } = translation;
        vm.reserved()[WATCH] = vm.watch_address() as u64;
        // Register the unwatched ranges before watching the function's own cells, because those cells may lie
        // inside one of the ranges.
        unwatched.into_iter().for_each(|range| vm.unwatched_mut().rely_on(range));
        cells.iter().for_each(|&cell| vm.observe(cell as usize));
        operands.into_iter().for_each(|cell| vm.observe_operand(cell));
        self.listed += size_of_val(&*cells);
        self.units.insert(pc, CompiledFunction { place, cells, is_substantial, balance: 0, side_exits: 0 });
        self.staged.push(pc);
        Some(calls.into_iter().map(|(word, _)| word).collect())
    }

    #[inline]
    pub fn must_commit(&self) -> bool {
        self.must_commit
    }

    /// Makes the staged functions executable and installs their entry points. Returns false if the system
    /// refuses, after which no function may be run.
    pub fn commit(&mut self, vm: &mut Vm) -> bool {
        if !self.arena.commit() {
            return false;
        }
        while let Some(pc) = self.staged.pop() {
            let CompiledFunction { place, is_substantial, .. } = self.units[&pc];
            self.set_entry(pc, place);
            vm.set_native_entry(pc, is_substantial);
        }
        self.must_commit = false;
        true
    }

    fn set_entry(&mut self, word: usize, place: usize) {
        bytemuck::cast_slice_mut(&mut self.table)[word] = (place - self.stubs.interpreter) as u32;
    }

    /// Stages patches that redirect every direct call of `word` to `place`. Returns false if there are no
    /// such calls.
    fn patch_calls(&mut self, word: usize, place: usize) -> bool {
        let Some(sites) = self.callers.get(&word) else { return false };
        sites.iter().for_each(|&site| self.arena.stage_patch(patch_call(site as usize, place)));
        true
    }

    /// Takes the stale functions out of use, and returns their start cells. Their space in the arena is
    /// reclaimed only when no function is left.
    pub fn discard(
        &mut self,
        vm: &mut Vm,
        is_stale: impl Fn(usize, &CompiledFunction) -> bool,
    ) -> Vec<usize> {
        let mut stale: Vec<usize> = Vec::new();
        for (pc, unit) in self.units.extract_if(|&pc, unit| is_stale(pc, unit)) {
            self.listed -= size_of_val(&*unit.cells);
            stale.push(pc);
        }
        for &pc in &stale {
            self.set_entry(pc, self.stubs.interpreter);
            if !self.units.is_empty() {
                self.must_commit |= self.patch_calls(pc, self.stubs.interpreter);
            }
            vm.set_native_entry(pc, false);
        }
        self.staged.retain(|pc| self.units.contains_key(pc));
        if self.units.is_empty() {
            self.arena.clear();
            self.callers.clear();
            (self.listed, self.must_commit) = (0, false);
        }
        stale
    }
}
