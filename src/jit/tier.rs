//! The native tier as the driver sees it: it is given samples, compiles what is hot, and drops what is stale.

use std::time::Instant;

use super::cache::{CodeCache, Unit};
use super::compiler::Compiler;
use super::context::WATCH;
use super::policy::{Policy, Strategy};
use super::rate::Rate;
use super::translate::{Translation, translate};
use super::tuning::{LEAST_FUEL, SAMPLE_TICKS, SIZE_LIMIT, WORKING_MEMORY};
use crate::headroom;
use crate::interrupt::Interrupter;
use crate::vm::Vm;
use crate::vm::fast::Halt;
use crate::vm::stack::Stack;
use crate::vm::watch::Changes;

/// What exists only once something has become hot.
struct Started {
    cache: CodeCache,
    compiler: Compiler,
    /// The place being compiled, unless its cells have changed since.
    in_progress: Option<usize>,
}

pub struct Jit {
    policy: Policy,
    interrupter: Interrupter,
    started: Option<Box<Started>>,
    /// Whether the code counts its steps.
    is_metered: bool,
    /// How often code has been discarded.
    discards: u64,
    /// Entries into native code that have not returned.
    visits: usize,
    /// What the interpreter stub is to return.
    outcome: [i64; 5],
}

/// One entry into native code.
pub(super) struct Visit {
    pub trampoline: usize,
    pub code: usize,
    pub is_outermost: bool,
    pc: usize,
    stub_calls: u64,
}

impl Jit {
    pub fn new(interrupter: Interrupter) -> Self {
        let policy = Policy::new(Strategy::Off);
        Self {
            policy,
            interrupter,
            started: None,
            is_metered: false,
            discards: 0,
            visits: 0,
            outcome: [0; _],
        }
    }

    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.policy.set_strategy(strategy);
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
        if self.policy.strategy() == Strategy::Off {
            return;
        }
        *ticks = self.policy.count_sample();
        if self.started.is_none() && self.policy.is_warmed_up() {
            let Some(cache) = CodeCache::new(vm) else { return self.set_strategy(Strategy::Off) };
            let compiler = Compiler::new(self.interrupter.clone());
            self.started = Some(Box::new(Started { cache, compiler, in_progress: None }));
        }
        self.install(vm);
        if halt == Halt::Executed
            && let Ok(site) = vm.peek(Stack::Return, 0).and_then(|site| vm.target(site))
        {
            self.policy.note_execute(site, pc);
        }
        if halt != Halt::Returned && pc < vm.layout().code_cells() {
            self.warm(vm, pc);
        }
    }

    /// Native code has called a word that has none. False if it should not go on doing that.
    #[inline]
    pub fn note_stub_call(&mut self, vm: &mut Vm, word: usize, ticks: &mut u32) -> bool {
        // The call counts as a tick, and the fast loop samples only its own.
        if *ticks > 1 && !self.policy.is_forced() {
            *ticks -= 1;
        } else {
            *ticks = if self.policy.is_forced() { 1 } else { SAMPLE_TICKS };
            self.install(vm);
            self.warm(vm, word);
        }
        self.policy.note_stub_call()
    }

    fn warm(&mut self, vm: &mut Vm, pc: usize) {
        let (is_hot, strategy): (bool, Strategy) = (self.policy.warm(pc), self.policy.strategy());
        let Some(started) = self.started.as_mut().filter(|_| is_hot) else { return };
        match started.cache.unit(pc) {
            // It was set aside for a while, and gets another chance.
            Some(unit) if unit.code.is_some() && unit.is_substantial => {
                self.policy.cool(pc);
                if !vm.has_breakpoint(pc) {
                    vm.set_breakpoint(pc, true);
                }
            }
            None if started.compiler.is_idle()
                && (strategy != Strategy::Hot || started.compiler.is_rested()) =>
            {
                self.policy.cool(pc);
                self.compile(vm, pc);
            }
            _ => {}
        }
    }

    fn compile(&mut self, vm: &mut Vm, pc: usize) {
        let (born, strategy): (Instant, Strategy) = (Instant::now(), self.policy.strategy());
        self.policy.note_compile();
        if self.started.as_ref().is_some_and(|started| started.cache.is_full()) {
            self.discard(vm, |_, _| true);
        }
        // Discarded code stays for as long as it may be running.
        let Some(started) =
            self.started.as_mut().filter(|it| !it.cache.is_full() && headroom::allows(WORKING_MEMORY))
        else {
            return self.policy.back_off(pc);
        };
        vm.reserved()[WATCH] = vm.watch_address() as u64;
        let translation: Option<Translation> = translate(vm, self.policy.executed(), pc);
        started.compiler.charge(born.elapsed(), false);
        let Some(Translation { function, cells, operands, is_substantial, has_loops }) = translation else {
            return self.policy.back_off(pc);
        };
        cells.iter().for_each(|&cell| vm.observe(cell));
        operands.iter().for_each(|&cell| vm.observe_operand(cell));
        started.in_progress = Some(pc);
        started.compiler.start(function, started.cache.count(), strategy != Strategy::Hot);
        let is_substantial: bool = is_substantial || strategy == Strategy::Forced;
        started
            .cache
            .add(pc, Unit { code: None, cells, is_substantial, has_loops, born, visits: Rate::new() });
        // A hurried job is finished already, but must seem to take a while.
        if strategy != Strategy::Hurried {
            self.install(vm);
        }
    }

    /// Puts to use what the compiler has finished.
    fn install(&mut self, vm: &mut Vm) {
        self.settle(vm);
        let Some(started) = &mut self.started else { return };
        let Some(code) = started.compiler.finished() else { return };
        let stub: Option<usize> = started.compiler.stubs().map(|stubs| stubs.interpreter.address());
        if stub.is_none() {
            self.policy.set_strategy(Strategy::Off);
        }
        match (started.in_progress.take(), code.zip(stub)) {
            (Some(pc), Some((code, stub))) => started.cache.install(vm, pc, code, stub),
            (Some(pc), None) => {
                started.cache.discard(vm, |place, _| place == pc);
                self.policy.back_off(pc);
            }
            (None, _) => {}
        }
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
                self.discard(vm, |_, unit| cells.iter().any(|cell| unit.cells.binary_search(cell).is_ok()));
            }
            _ => {
                self.discard(vm, |_, _| true);
                self.policy.forget_heat();
            }
        }
    }

    #[cold]
    fn discard(&mut self, vm: &mut Vm, is_stale: impl Fn(usize, &Unit) -> bool) {
        let Some(started) = &mut self.started else { return };
        for (pc, born) in started.cache.discard(vm, is_stale) {
            self.discards += 1;
            started.in_progress.take_if(|compiling| *compiling == pc);
            self.policy.note_discard(pc, born.elapsed());
        }
        if self.visits == 0 {
            started.cache.free_retired();
        }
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
        let started: &mut Started =
            self.started.as_mut().filter(|_| !self.is_metered || vm.meter().allowance() >= LEAST_FUEL)?;
        let (distance, stubs) = (started.cache.distance(pc)?, started.compiler.stubs()?);
        self.visits += 1;
        Some(Visit {
            trampoline: stubs.trampoline.address(),
            code: stubs.interpreter.address().wrapping_add(distance),
            is_outermost: self.visits == 1,
            pc,
            stub_calls: self.policy.stub_calls(),
        })
    }

    /// Sets code aside if visits like this one do not pay.
    #[inline]
    pub(super) fn end_visit(&mut self, vm: &mut Vm, visit: Visit, has_returned: bool) {
        self.visits -= 1;
        let Some(started) = &mut self.started else { return };
        if self.visits == 0 {
            started.cache.free_retired();
        }
        // The end of a slice is no fault of the code's.
        let is_out_of_fuel: bool = self.is_metered && vm.meter().allowance() < SIZE_LIMIT as u64;
        let called_stub: bool = self.policy.stub_calls() != visit.stub_calls;
        if let Some(unit) = started.cache.unit(visit.pc)
            && !self.policy.review(unit, has_returned || is_out_of_fuel, called_stub)
        {
            vm.set_breakpoint(visit.pc, false);
            self.policy.back_off(visit.pc);
        }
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
        self.policy.compiled()
    }

    /// Keeps a place interpreted, even when native code is forced.
    pub fn exclude(&mut self, pc: usize) {
        (0..super::tuning::BACKOFF_LIMIT).for_each(|_| self.policy.back_off(pc));
    }

    pub fn forget_time_spent(&mut self) {
        self.started.iter_mut().for_each(|started| started.compiler.forget_time_spent());
    }
}
