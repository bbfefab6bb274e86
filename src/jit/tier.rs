//! The driver's interface to the native tier, which takes samples, compiles hot code and discards stale code.

use super::allowance::{CompileAllowance, gain, saving};
use super::cache::{CodeCache, CompiledFunction};
use super::context::{POLLS, STEPS_PER_POLL};
use super::policy::{Policy, Strategy};
use super::translate::{Effort, Translation, translate};
use super::tuning::{
    LEAST_FUEL, LOSS_LIMIT, SIDE_EXITS, SIZE_LIMIT, STAGED_LIMIT, STUB_CALL_COST, STUB_CALLS, WORKING_MEMORY,
};
use crate::base::headroom;
use crate::base::interrupt::Interrupter;
use crate::platform::memory;
use crate::vm::Vm;
use crate::vm::barrier::watch::Changes;
use crate::vm::fast::dispatch::Halt;

pub struct Jit {
    policy: Policy,
    allowance: CompileAllowance,
    interrupter: Interrupter,
    /// The code cache, which is created when code first becomes hot.
    cache: Option<Box<CodeCache>>,
    /// Whether the compiled code counts its steps exactly, as a budget or a slice requires.
    is_metered: bool,
    compiled: u32,
    /// The number of functions discarded so far.
    discards: u64,
    /// The number of calls through the interpreter stub made while the compile allowance was spent, so that
    /// the callee could not be compiled.
    stub_calls_while_spent: u64,
    /// The approximate number of steps that native code has taken, up to the last `collect_steps`.
    steps: i64,
    /// Whether native code is on the thread's stack, so that another entry would be a nested one.
    is_entered: bool,
    /// The `ReturnValues` that the interpreter stub will return.
    outcome: [i64; 5],
}

/// One entry into native code.
pub(super) struct Visit {
    pub trampoline: usize,
    pub code: usize,
    pub is_outermost: bool,
    pc: usize,
    /// The values of `Jit::stub_calls_while_spent` and `Jit::steps` when the visit began.
    stub_calls_while_spent: u64,
    steps: i64,
}

impl Jit {
    pub fn new(interrupter: Interrupter) -> Self {
        Self {
            policy: Policy::new(Strategy::Off),
            allowance: CompileAllowance::new(),
            interrupter,
            cache: None,
            is_metered: false,
            compiled: 0,
            discards: 0,
            stub_calls_while_spent: 0,
            steps: 0,
            is_entered: false,
            outcome: [0; _],
        }
    }

    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.policy.strategy = strategy;
    }

    /// Records that the driver is starting a word. No call instruction leads to that word, so the forced
    /// strategy must take its sample here.
    #[inline]
    pub fn note_start(&mut self, vm: &mut Vm, pc: usize, ticks: &mut u32) {
        if self.policy.is_forced() {
            self.sample(vm, pc, Halt::Entered, ticks);
        }
    }

    /// Takes a sample at `pc`, where the ticks ran out, and sets `ticks` for the next sample.
    pub fn sample(&mut self, vm: &mut Vm, pc: usize, halt: Halt, ticks: &mut u32) {
        if self.policy.strategy == Strategy::Off {
            return;
        }
        *ticks = self.policy.next_sample(self.can_compile());
        self.allowance.note_interpreted(vm, pc, *ticks);
        if pc < vm.layout().code_cells() && self.policy.note_sample(pc, halt) {
            let outer: Option<usize> =
                self.can_compile().then(|| self.policy.better_start(vm, pc, halt)).flatten();
            let is_new = |word: &usize| self.cache.as_ref().is_none_or(|cache| cache.entry(*word).is_none());
            self.promote(vm, outer.filter(is_new).unwrap_or(pc));
        }
    }

    /// Records a call of `word` through the interpreter stub. Returns false if native code should stop, so
    /// that `end_visit` can judge whether it still pays.
    #[inline]
    pub fn note_stub_call(&mut self, vm: &mut Vm, word: usize) -> bool {
        self.collect_steps(vm, 0);
        self.allowance.add(-STUB_CALL_COST);
        if !self.can_compile() {
            self.stub_calls_while_spent += 1;
            return !self.stub_calls_while_spent.is_multiple_of(STUB_CALLS);
        }
        if self.policy.strategy != Strategy::Off && self.policy.note_stub_call(word) {
            self.promote(vm, word);
        }
        true
    }

    /// Records that a `throw` or an unusual return in native code has led to `pc`, which has no native code.
    pub(super) fn note_continuation(&mut self, vm: &mut Vm, pc: usize) {
        if self.policy.strategy != Strategy::Off && self.policy.note_continuation(pc) {
            self.promote(vm, pc);
        }
    }

    /// Returns the address of the function that starts at `pc`. No code may have gone stale since the visit
    /// began, which the helpers ensure.
    #[inline(always)]
    pub(super) fn code_at(&self, pc: usize) -> Option<usize> {
        Some(self.cache.as_ref()?.entry(pc)?.1)
    }

    #[inline]
    fn can_compile(&self) -> bool {
        !self.allowance.is_spent() || self.policy.strategy != Strategy::Hot
    }

    /// Credits the steps that native code has counted: those up to its latest poll, plus `since_poll`.
    #[inline]
    fn collect_steps(&mut self, vm: &mut Vm, since_poll: i64) {
        let steps: i64 = std::mem::take(&mut vm.reserved()[POLLS]) as i64 * STEPS_PER_POLL + since_poll;
        self.steps = self.steps.wrapping_add(steps);
        self.allowance.add(saving(steps));
    }

    /// Advances a hot candidate by one stage. The first call compiles and stages its code, and the next call
    /// commits that code. A later call restores the native entry point, if it has been removed.
    fn promote(&mut self, vm: &mut Vm, pc: usize) {
        self.settle(vm);
        let can_compile: bool = self.can_compile();
        if self.cache.is_none() && can_compile {
            self.cache = CodeCache::new(vm, &self.interrupter).map(Box::new);
            self.cache.is_none().then(|| self.set_strategy(Strategy::Off));
        }
        let Some(cache) = &mut self.cache else { return };
        let must_commit: bool = match (cache.staged().contains(&pc), cache.unit(pc)) {
            (true, _) => true,
            (_, Some(unit)) if can_compile => return unit.restore_entry_point(vm, pc),
            _ if can_compile => {
                self.compile_with_callees(vm, pc);
                self.staged() >= if self.policy.is_forced() { 1 } else { STAGED_LIMIT }
            }
            _ => false,
        };
        if must_commit {
            self.commit(vm);
        }
    }

    fn staged(&self) -> usize {
        self.cache.as_ref().map_or(0, |cache| cache.staged().len())
    }

    /// Compiles `pc` and its warm callees. Little time is saved until a word and its callees are all native,
    /// so the allowance may go into debt for the callees.
    fn compile_with_callees(&mut self, vm: &mut Vm, pc: usize) {
        let mut waiting: Vec<usize> = self.compile(vm, pc);
        while let Some(word) = waiting.pop().filter(|_| self.allowance.can_borrow()) {
            if self.policy.is_warm(word)
                && self.cache.as_mut().is_some_and(|cache| cache.unit(word).is_none())
            {
                waiting.extend(self.compile(vm, word));
            }
        }
    }

    /// Compiles the function at `pc`, and returns the words that it calls directly.
    fn compile(&mut self, vm: &mut Vm, pc: usize) -> Vec<usize> {
        if self.cache.as_ref().is_some_and(|cache| cache.is_full()) {
            self.discard(vm, |_, _| true);
        }
        self.compiled = self.compiled.saturating_add(1);
        let (translation, effort): (Option<Translation>, Effort) =
            match !memory::is_limited() || headroom::allows(WORKING_MEMORY) {
                true => translate(vm, pc, self.policy.caution(pc)),
                false => (None, Effort::default()),
            };
        self.allowance.pay_for_compiling(effort);
        let callees: Option<Vec<usize>> =
            translation.zip(self.cache.as_mut()).and_then(|(mut translation, cache)| {
                translation.is_substantial |= self.policy.is_forced();
                cache.add(vm, pc, translation)
            });
        if callees.is_none() {
            self.policy.back_off(pc);
        }
        callees.unwrap_or_default()
    }

    #[cold]
    fn commit(&mut self, vm: &mut Vm) {
        self.allowance.pay_for_commit();
        if self.cache.as_mut().is_some_and(|cache| !cache.commit(vm)) {
            self.discard(vm, |_, _| true);
            self.set_strategy(Strategy::Off);
        }
    }

    /// Discards code whose cells have changed, or all code if metering was switched on or off.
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
                self.discard(vm, |_, unit| cells.iter().any(|&cell| unit.is_built_from(cell)));
            }
            _ => {
                self.discard(vm, |_, _| true);
                self.policy.forget_heat();
            }
        }
    }

    /// Discards functions and backs them off, so that code which keeps changing needs ever more heat to be
    /// compiled again.
    fn discard(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &CompiledFunction) -> bool) {
        self.retire(vm, is_stale).into_iter().for_each(|pc| self.policy.back_off(pc));
    }

    /// Discards functions without backing them off, and returns their start cells.
    #[cold]
    fn retire(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &CompiledFunction) -> bool) -> Vec<usize> {
        let retired: Vec<usize> =
            self.cache.as_mut().map(|cache| cache.discard(vm, is_stale)).unwrap_or_default();
        self.discards += retired.len() as u64;
        retired
    }

    /// Returns the number of functions discarded so far. If the number changes during a helper, the calling
    /// native code must not continue, because it may be among the discarded functions.
    #[inline]
    pub(super) fn discards(&self) -> u64 {
        self.discards
    }

    #[inline]
    pub(super) fn is_interrupted(&self) -> bool {
        self.interrupter.wants_attention()
    }

    /// Prepares to enter native code. Returns None if there is no code for `pc`, or too little fuel to make
    /// the entry worthwhile.
    #[inline]
    pub(super) fn begin_visit(&mut self, vm: &mut Vm, pc: usize) -> Option<Visit> {
        self.settle(vm);
        if self.cache.as_ref().is_some_and(|cache| cache.must_commit()) {
            self.commit(vm);
        }
        let has_fuel: bool = !self.is_metered || vm.meter().fuel() >= LEAST_FUEL;
        let (trampoline, code): (usize, usize) = self.cache.as_ref().filter(|_| has_fuel)?.entry(pc)?;
        let is_outermost: bool = !std::mem::replace(&mut self.is_entered, true);
        Some(Visit {
            trampoline,
            code,
            is_outermost,
            pc,
            stub_calls_while_spent: self.stub_calls_while_spent,
            steps: self.steps,
        })
    }

    /// Accounts for a finished visit, and removes the native entry point if visits to it lose time. `exiting_function`
    /// is the start cell of the function that took a side exit, if any did.
    #[inline]
    pub(super) fn end_visit(
        &mut self,
        vm: &mut Vm,
        visit: Visit,
        steps_since_poll: i64,
        has_returned: bool,
        exiting_function: Option<usize>,
    ) {
        self.is_entered = !visit.is_outermost;
        self.collect_steps(vm, steps_since_poll);
        self.allowance.add(gain(0, has_returned, 0));
        // An exit caused by an interrupt or by the end of a slice does not count against the code.
        if self.is_interrupted() || (self.is_metered && vm.meter().fuel() <= SIZE_LIMIT as u64) {
            return;
        }
        let stub_calls_while_spent: u64 = self.stub_calls_while_spent - visit.stub_calls_while_spent;
        let gain: i64 = gain(self.steps.wrapping_sub(visit.steps), has_returned, stub_calls_while_spent);
        if let Some(unit) = self.cache.as_mut().and_then(|cache| cache.unit(visit.pc)) {
            unit.balance = (unit.balance + gain).min(LOSS_LIMIT);
            if unit.balance < -LOSS_LIMIT && !self.policy.is_forced() {
                vm.set_native_entry(visit.pc, false);
                // If stub calls were the cost, do not back off: the callees may be native by the next try.
                if stub_calls_while_spent > 0 {
                    self.policy.cool(visit.pc)
                } else {
                    self.policy.back_off(visit.pc)
                }
            }
        }
        if let Some(exiting_function) = exiting_function {
            self.note_side_exit(vm, exiting_function);
        }
    }

    /// Counts a side exit. A function that takes too many is discarded, so that it will be recompiled.
    fn note_side_exit(&mut self, vm: &mut Vm, pc: usize) {
        let Some(unit) = self.cache.as_mut().and_then(|cache| cache.unit(pc)) else { return };
        unit.side_exits = unit.side_exits.saturating_add(1);
        if unit.side_exits == SIDE_EXITS && self.policy.try_again(pc) {
            self.retire(vm, |place, _| place == pc);
        }
    }

    /// Stores the results of a stub call, and returns a pointer that stays valid until the stub has read
    /// them.
    #[inline]
    pub(super) fn keep_return_values(&mut self, outcome: [i64; 5]) -> *const [i64; 5] {
        self.outcome = outcome;
        &self.outcome
    }
}

#[cfg(test)]
impl Jit {
    pub fn compiled(&self) -> u32 {
        self.compiled
    }

    /// Keeps the code at `pc` interpreted, even when native code is forced.
    pub fn exclude(&mut self, pc: usize) {
        (0..super::tuning::BACKOFF_LIMIT).for_each(|_| self.policy.back_off(pc));
    }

    pub fn forget_costs(&mut self) {
        self.allowance = CompileAllowance::new();
    }
}
