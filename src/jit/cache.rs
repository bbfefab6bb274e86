//! The native code that a machine has, by the cell that it starts at.

use rustc_hash::FxHashMap;

use super::arena::{ARENA_BYTES, Arena};
use super::context::{INTERPRETER_STUB, TABLE, WATCH};
use super::lower::{IS_SUPPORTED, Lowered, Setting, Stubs, aim_call, lower};
use super::translate::Translation;
use super::tuning::{CODE_LIMIT, WORKING_MEMORY};
use crate::base::headroom;
use crate::base::interrupt::Interrupter;
use crate::platform::pages::{self, Pages};
use crate::vm::Vm;

/// What is known of one compiled function.
pub struct Unit {
    /// Where its code lies in the arena.
    place: usize,
    /// The cells that it was built from, in order.
    cells: Box<[u32]>,
    /// Whether it does enough to repay an entry from the interpreter.
    is_substantial: bool,
    /// What its latest entries from the interpreter have saved.
    pub balance: i64,
    pub side_exits: u32,
}

impl Unit {
    pub fn is_built_from(&self, cell: usize) -> bool {
        self.cells.binary_search(&(cell as u32)).is_ok()
    }

    /// Has the interpreter enter it again, if it was set aside.
    pub fn welcome_again(&mut self, vm: &mut Vm, pc: usize) {
        if self.is_substantial && !vm.has_native_entry(pc) {
            self.balance = 0;
            vm.set_native_entry(pc, true);
        }
    }
}

pub struct CodeCache {
    units: FxHashMap<usize, Unit>,
    /// The units that are not in use yet, since their code is only staged.
    staged: Vec<usize>,
    arena: Arena,
    stubs: Stubs,
    /// What `context::TABLE` points to.
    table: Pages,
    /// For each word that is called by name, the places of those calls.
    callers: FxHashMap<usize, Vec<u32>>,
    /// Code that was discarded is still called, so no code may run before the next commit.
    must_commit: bool,
    /// The bytes of the lists of cells and of calls.
    listed: usize,
    /// The code polls this, so it must live as long.
    _interrupter: Interrupter,
}

impl CodeCache {
    /// None if this machine can run no native code.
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

    /// The addresses of the trampoline and of the code that starts at `pc`, if there is any.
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
    pub fn unit(&mut self, pc: usize) -> Option<&mut Unit> {
        self.units.get_mut(&pc)
    }

    pub fn staged(&self) -> &[usize] {
        &self.staged
    }

    /// Makes machine code of a translation, and stages it. Gives the words that it calls by name.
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
        self.aim_calls(pc, place);
        let Translation { cells, operands, unwatched, is_substantial, .. } = translation;
        vm.reserved()[WATCH] = vm.watch_address() as u64;
        // This comes first, since the function's own cells may lie in what it takes to be unwatched.
        unwatched.into_iter().for_each(|range| vm.unwatched_mut().rely_on(range));
        cells.iter().for_each(|&cell| vm.observe(cell as usize));
        operands.into_iter().for_each(|cell| vm.observe_operand(cell));
        self.listed += size_of_val(&*cells);
        self.units.insert(pc, Unit { place, cells, is_substantial, balance: 0, side_exits: 0 });
        self.staged.push(pc);
        Some(calls.into_iter().map(|(word, _)| word).collect())
    }

    #[inline]
    pub fn must_commit(&self) -> bool {
        self.must_commit
    }

    /// Puts the staged code to use. False if the system has refused, and no code can be run any more.
    pub fn commit(&mut self, vm: &mut Vm) -> bool {
        if !self.arena.commit() {
            return false;
        }
        while let Some(pc) = self.staged.pop() {
            let Unit { place, is_substantial, .. } = self.units[&pc];
            self.set_entry(pc, place);
            vm.set_native_entry(pc, is_substantial);
        }
        self.must_commit = false;
        true
    }

    fn set_entry(&mut self, word: usize, place: usize) {
        bytemuck::cast_slice_mut(&mut self.table)[word] = (place - self.stubs.interpreter) as u32;
    }

    /// Stages the patches that make the calls of a word go to a place. False if there are none.
    fn aim_calls(&mut self, word: usize, place: usize) -> bool {
        let Some(sites) = self.callers.get(&word) else { return false };
        sites.iter().for_each(|&site| self.arena.stage_patch(aim_call(site as usize, place)));
        true
    }

    /// Takes the stale units out of use, and gives the cell of each. Their code stays until all is discarded.
    pub fn discard(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &Unit) -> bool) -> Vec<usize> {
        let mut stale: Vec<usize> = Vec::new();
        for (pc, unit) in self.units.extract_if(|&pc, unit| is_stale(pc, unit)) {
            self.listed -= size_of_val(&*unit.cells);
            stale.push(pc);
        }
        for &pc in &stale {
            self.set_entry(pc, self.stubs.interpreter);
            if !self.units.is_empty() {
                self.must_commit |= self.aim_calls(pc, self.stubs.interpreter);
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
