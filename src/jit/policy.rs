//! What to compile, and when to leave it unused.
//!
//! The interpreter pauses every so many ticks, and the word or loop that it was entering gains heat.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::rate::Batch;
use super::{Jit, Mode, set_entry};
use crate::interrupt::Interrupter;
use crate::vm::Vm;
use crate::vm::fast::{Pause, TICKS};
use crate::vm::layout::Stack;
use crate::vm::memory::watch;

/// Samples before anything is compiled, so that short scripts never start Cranelift.
const WARM_UP: u32 = 48;
/// The samples that make a place hot: few at first, and later about as many as it takes to compile it.
const HOT: RangeInclusive<u32> = 4..=64;
/// Each setback multiplies those by 4, up to this many times.
const SETBACK_LIMIT: u32 = 4;
/// Code that is discarded sooner than this was a setback.
const USEFUL_LIFE: Duration = Duration::from_millis(20);
/// Visits from the interpreter, visits that end by giving up, and calls back to the interpreter
/// cost more than they gain if they come faster than these.
const BRIEF_VISIT: Duration = Duration::from_nanos(40);
const BRIEF_FAILURE: Duration = Duration::from_nanos(800);
const BRIEF_MISS: Duration = Duration::from_nanos(300);
/// The most words that an `execute` is expected to run.
const GUESSES: usize = 4;
/// The most places of which samples are kept. With more, the count starts again.
const PLACE_LIMIT: usize = 20_000;

#[derive(Default)]
pub struct Heat {
    samples: u32,
    setbacks: u32,
}

impl Jit {
    pub fn sample(&mut self, vm: &mut Vm, interrupter: &Interrupter, pc: usize, pause: Pause) {
        if self.mode == Mode::Off {
            return;
        }
        self.samples = self.samples.wrapping_add(1);
        // An uneven period cannot fall into step with a loop.
        let jitter: u32 = self.samples.wrapping_mul(0x9E37_79B9) >> 25;
        vm.ticks = match self.mode {
            Mode::Forced => 1,
            _ if self.is_hurried => 1 + jitter % 4,
            _ => vm.ticks + jitter,
        };
        if self.workshop.is_none() && (self.samples >= WARM_UP || self.is_forced()) {
            self.open_workshop(vm, interrupter);
        }
        self.install(vm);
        if let (Pause::Executed, Ok(site)) =
            (pause, vm.peek(Stack::Return, 0).and_then(|site| vm.target(site)))
        {
            if self.executed.len() >= PLACE_LIMIT {
                self.executed.clear();
            }
            let words: &mut Vec<usize> = self.executed.entry(site).or_default();
            if words.len() < GUESSES && !words.contains(&pc) {
                words.push(pc);
            }
        }
        if pause != Pause::Returned && pc < vm.layout.code_cells() {
            self.warm(vm, pc);
        }
    }

    fn warm(&mut self, vm: &mut Vm, pc: usize) {
        if self.heat.len() >= PLACE_LIMIT {
            self.heat.clear();
        }
        let is_forced: bool = self.is_forced();
        let heat: &mut Heat = self.heat.entry(pc).or_default();
        heat.samples = heat.samples.saturating_add(1);
        let hot: u32 = if self.is_hurried { 3 } else { (HOT.start() + self.compiled / 4).min(*HOT.end()) };
        if heat.samples < hot << (2 * heat.setbacks) && !(is_forced && heat.setbacks < SETBACK_LIMIT) {
            return;
        }
        match self.functions.get(&pc) {
            // It was set aside for a while, and gets another chance.
            Some(function) if function.code.is_some() && function.is_substantial => {
                heat.samples = 0;
                if vm.marks(vm.layout.code_address(pc)) & watch::ENTRY == 0 {
                    set_entry(vm, pc, true);
                }
            }
            None if self
                .workshop
                .as_ref()
                .is_some_and(|shop| is_forced || shop.compiler.is_ready(self.is_hurried)) =>
            {
                heat.samples = 0;
                self.compile(vm, pc);
            }
            _ => {}
        }
    }

    pub(super) fn set_back(&mut self, pc: usize) {
        let heat: &mut Heat = self.heat.entry(pc).or_default();
        *heat = Heat { samples: 0, setbacks: (heat.setbacks + 1).min(SETBACK_LIMIT) };
    }

    pub(super) fn note_discard(&mut self, pc: usize, life: Duration) {
        if self.is_forced() || life < USEFUL_LIFE {
            self.set_back(pc);
        } else {
            self.heat.remove(&pc);
        }
    }

    /// Native code has called a word that has none. False if it does that so often that it should stop.
    #[inline]
    pub(super) fn note_miss(&mut self, vm: &mut Vm, word: usize) -> bool {
        self.misses += 1;
        if self.is_forced() {
            self.warm(vm, word);
        } else {
            self.is_futile = self.miss_rate.count(true).is_some_and(|batch| batch.interval < BRIEF_MISS);
        }
        // The call counts as a tick, and the fast loop samples only its own.
        if vm.ticks > 1 {
            vm.ticks -= 1;
        } else {
            vm.ticks = TICKS;
            self.install(vm);
            self.warm(vm, word);
        }
        !self.is_futile
    }

    /// After a visit to the code at `pc`: puts an end to visits that do not pay.
    #[inline]
    pub(super) fn review(&mut self, vm: &mut Vm, pc: usize, returned: bool, missed: bool) {
        let Some(function) = self.functions.get_mut(&pc).filter(|_| self.mode == Mode::Hot) else { return };
        // Without a loop, a function is too short to repay going to and fro.
        let has_loops: bool = function.has_loops;
        let is_poor = |batch: Batch| match batch.often_failed {
            true => !has_loops || batch.interval < BRIEF_FAILURE,
            false => batch.interval < BRIEF_VISIT,
        };
        let failed: bool = !returned || (missed && !has_loops);
        if function.visits.count(failed).is_some_and(is_poor) | std::mem::take(&mut self.is_futile) {
            set_entry(vm, pc, false);
            self.set_back(pc);
        }
    }
}
