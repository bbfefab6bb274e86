//! The native tier as the driver sees it: it is given samples, compiles what is hot, and drops what is stale.

use super::cache::{CodeCache, Unit};
use super::policy::{Policy, Strategy};
use super::translate::translate;
use super::tuning::{LEAST_FUEL, SIDE_EXITS, SIZE_LIMIT, STAGING, WORKING_MEMORY};
use crate::headroom;
use crate::interrupt::Interrupter;
use crate::vm::Vm;
use crate::vm::fast::Halt;
use crate::vm::watch::Changes;

pub struct Jit {
    policy: Policy,
    interrupter: Interrupter,
    /// It exists only once something has become hot.
    cache: Option<Box<CodeCache>>,
    /// Whether the code counts its steps.
    is_metered: bool,
    compiled: u32,
    /// How often code has been discarded.
    discards: u64,
    /// Whether native code is waiting for the interpreter.
    is_entered: bool,
    /// What the interpreter stub is to return.
    outcome: [i64; 5],
}

/// One entry into native code.
pub(super) struct Visit {
    pub trampoline: usize,
    pub code: usize,
    pub is_outermost: bool,
}

impl Jit {
    pub fn new(interrupter: Interrupter) -> Self {
        let policy = Policy::new(Strategy::Off);
        Self {
            policy,
            interrupter,
            cache: None,
            is_metered: false,
            compiled: 0,
            discards: 0,
            is_entered: false,
            outcome: [0; _],
        }
    }

    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.policy.strategy = strategy;
    }

    /// The driver is starting a word, which no call leads to.
    #[inline]
    pub fn note_start(&mut self, vm: &mut Vm, pc: usize, ticks: &mut u32) {
        if self.policy.is_forced() {
            self.sample(vm, pc, Halt::Entered, ticks);
        }
    }

    /// The ticks have run out at `pc`.
    pub fn sample(&mut self, vm: &mut Vm, pc: usize, halt: Halt, ticks: &mut u32) {
        if self.policy.strategy == Strategy::Off {
            return;
        }
        *ticks = self.policy.count_sample();
        if pc < vm.layout().code_cells() && self.policy.note_sample(pc, halt) && self.policy.is_warmed_up() {
            self.promote(vm, pc);
        }
    }

    /// Native code has called a word that has none.
    #[inline]
    pub fn note_stub_call(&mut self, vm: &mut Vm, word: usize) {
        if self.policy.strategy != Strategy::Off && self.policy.note_stub_call(word) {
            self.promote(vm, word);
        }
    }

    /// The function for `pc` has been left by a side exit. If that is frequent, it is compiled anew.
    pub(super) fn note_side_exit(&mut self, vm: &mut Vm, pc: usize) {
        // The end of a slice is no fault of the code's.
        let is_out_of_fuel: bool = self.is_metered && vm.meter().allowance() <= SIZE_LIMIT as u64;
        let Some(unit) = self.cache.as_mut().and_then(|cache| cache.unit(pc)).filter(|_| !is_out_of_fuel)
        else {
            return;
        };
        unit.side_exits = unit.side_exits.saturating_add(1);
        if unit.side_exits == SIDE_EXITS && self.policy.try_again(pc) {
            self.retire(vm, |place, _| place == pc);
        }
    }

    /// Takes a hot place one step further: it is compiled, and put to use when it is next wanted.
    fn promote(&mut self, vm: &mut Vm, pc: usize) {
        self.settle(vm);
        if self.cache.is_none() {
            self.cache = CodeCache::new(vm, &self.interrupter).map(Box::new);
        }
        let Some(cache) = &mut self.cache else { return self.set_strategy(Strategy::Off) };
        let must_commit: bool = match cache.unit(pc) {
            Some(_) => cache.staged().contains(&pc),
            None => self.compile(vm, pc) && (self.policy.is_forced() || self.staged() >= STAGING),
        };
        if must_commit {
            self.commit(vm);
        }
    }

    #[cold]
    fn commit(&mut self, vm: &mut Vm) {
        if self.cache.as_mut().is_some_and(|cache| !cache.commit(vm)) {
            self.discard(vm, |_, _| true);
            self.set_strategy(Strategy::Off);
        }
    }

    fn staged(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.staged().len())
    }

    fn compile(&mut self, vm: &mut Vm, pc: usize) -> bool {
        if self.cache.as_ref().is_some_and(|cache| cache.is_full()) {
            self.discard(vm, |_, _| true);
        }
        self.compiled = self.compiled.saturating_add(1);
        let has_memory: bool = !headroom::is_limited() || headroom::allows(WORKING_MEMORY);
        let is_added: bool = has_memory
            && translate(vm, pc, self.policy.speculates(pc)).zip(self.cache.as_mut()).is_some_and(
                |(mut translation, cache)| {
                    translation.is_substantial |= self.policy.is_forced();
                    cache.add(vm, pc, translation)
                },
            );
        if !is_added {
            self.policy.back_off(pc);
        }
        is_added
    }

    /// Discards the code that no longer fits the machine.
    #[inline(always)]
    pub(super) fn settle(&mut self, vm: &mut Vm) {
        if vm.has_changes() || self.is_metered != vm.meter().is_on() {
            self.discard_stale(vm);
        }
    }

    #[cold]
    fn discard_stale(&mut self, vm: &mut Vm) {
        let was_metered: bool = std::mem::replace(&mut self.is_metered, vm.meter().is_on());
        match vm.take_changes() {
            Changes::Cells(cells) if was_metered == self.is_metered => {
                self.discard(vm, |_, unit| {
                    cells.iter().any(|&cell| unit.cells.binary_search(&(cell as u32)).is_ok())
                });
            }
            _ => {
                self.discard(vm, |_, _| true);
                self.policy.forget_heat();
            }
        }
    }

    /// Code that keeps changing needs ever more heat to be compiled again.
    fn discard(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &Unit) -> bool) {
        self.retire(vm, is_stale).into_iter().for_each(|pc| self.policy.back_off(pc));
    }

    #[cold]
    fn retire(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &Unit) -> bool) -> Vec<usize> {
        let retired: Vec<usize> =
            self.cache.as_mut().map(|cache| cache.discard(vm, is_stale)).unwrap_or_default();
        self.discards += retired.len() as u64;
        retired
    }

    /// Native code that sees this change must not go on, since it may be among what was discarded.
    #[inline]
    pub(super) fn discards(&self) -> u64 {
        self.discards
    }

    /// None if there is no code for `pc`, or too little fuel to be worth it.
    #[inline]
    pub(super) fn begin_visit(&mut self, vm: &mut Vm, pc: usize) -> Option<Visit> {
        self.settle(vm);
        if self.cache.as_ref().is_some_and(|cache| cache.must_commit()) {
            self.commit(vm);
        }
        let has_fuel: bool = !self.is_metered || vm.meter().allowance() >= LEAST_FUEL;
        let (trampoline, code): (usize, usize) = self.cache.as_ref().filter(|_| has_fuel)?.entry(pc)?;
        Some(Visit { trampoline, code, is_outermost: !std::mem::replace(&mut self.is_entered, true) })
    }

    #[inline]
    pub(super) fn end_visit(&mut self, visit: Visit) {
        self.is_entered = !visit.is_outermost;
    }

    /// Keeps the outcome of a stub call for as long as it takes the stub to read it.
    #[inline]
    pub(super) fn keep_outcome(&mut self, outcome: [i64; 5]) -> *const [i64; 5] {
        self.outcome = outcome;
        &self.outcome
    }
}

#[cfg(test)]
impl Jit {
    pub fn compiled(&self) -> u32 {
        self.compiled
    }

    /// Keeps a place interpreted, even when native code is forced.
    pub fn exclude(&mut self, pc: usize) {
        (0..super::tuning::BACKOFF_LIMIT).for_each(|_| self.policy.back_off(pc));
    }
}
