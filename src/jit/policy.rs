//! What is hot, and what has proved not to pay.
//!
//! The interpreter stops every so many ticks, and the word or loop that it was entering gains heat.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::cache::Unit;
use super::rate::{Batch, Rate};
use super::translate::Executed;
use super::tuning::{
    BACKOFF_FACTOR, BACKOFF_LIMIT, BRIEF_SIDE_EXIT, BRIEF_STUB_CALL, BRIEF_VISIT, GUESSES, HOT, HOT_GROWTH,
    JITTER_BITS, PLACE_LIMIT, SAMPLE_TICKS, USEFUL_LIFE, WARM_UP,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Off,
    Hot,
    /// Like `Hot`, for the short programs of tests: samples are frequent, and each job is awaited.
    Hurried,
    /// Everything, at its first call.
    Forced,
}

#[derive(Default)]
struct Heat {
    samples: u32,
    backoffs: u32,
}

pub struct Policy {
    strategy: Strategy,
    samples: u32,
    compiled: u32,
    heat: FxHashMap<usize, Heat>,
    executed: Executed,
    stub_calls: u64,
    stub_rate: Rate,
    /// The latest batch of stub calls came too fast, which the visit that made it is to answer for.
    has_stub_storm: bool,
}

impl Policy {
    pub fn new(strategy: Strategy) -> Self {
        let (heat, executed) = Default::default();
        Self {
            strategy,
            samples: 0,
            compiled: 0,
            heat,
            executed,
            stub_calls: 0,
            stub_rate: Rate::new(),
            has_stub_storm: false,
        }
    }

    #[inline]
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.strategy = strategy;
    }

    #[inline]
    pub fn is_forced(&self) -> bool {
        self.strategy == Strategy::Forced
    }

    /// Counts a sample, and gives the ticks until the next.
    pub fn count_sample(&mut self) -> u32 {
        const GOLDEN_RATIO: u32 = 0x9E37_79B9;
        self.samples = self.samples.wrapping_add(1);
        let jitter: u32 = self.samples.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - JITTER_BITS);
        match self.strategy {
            Strategy::Forced => 1,
            Strategy::Hurried => 1 + jitter % 4,
            Strategy::Off | Strategy::Hot => SAMPLE_TICKS + jitter,
        }
    }

    pub fn is_warmed_up(&self) -> bool {
        self.samples >= WARM_UP || self.is_forced()
    }

    pub fn executed(&self) -> &Executed {
        &self.executed
    }

    /// Notes that the `execute` which returns to `site` has run `word`.
    pub fn note_execute(&mut self, site: usize, word: usize) {
        if self.executed.len() >= PLACE_LIMIT {
            self.executed.clear();
        }
        let words: &mut Vec<usize> = self.executed.entry(site).or_default();
        if words.len() < GUESSES && !words.contains(&word) {
            words.push(word);
        }
    }

    fn heat(&mut self, pc: usize) -> &mut Heat {
        if self.heat.len() >= PLACE_LIMIT {
            self.heat.clear();
        }
        self.heat.entry(pc).or_default()
    }

    /// Adds a sample to a place. True if that is hot.
    pub fn warm(&mut self, pc: usize) -> bool {
        let growth: u32 = if self.strategy == Strategy::Hurried { 0 } else { self.compiled / HOT_GROWTH };
        let (threshold, is_forced): (u32, bool) = ((HOT.start() + growth).min(*HOT.end()), self.is_forced());
        let heat: &mut Heat = self.heat(pc);
        heat.samples = heat.samples.saturating_add(1);
        heat.samples >= threshold * BACKOFF_FACTOR.pow(heat.backoffs)
            || (is_forced && heat.backoffs < BACKOFF_LIMIT)
    }

    pub fn cool(&mut self, pc: usize) {
        self.heat(pc).samples = 0;
    }

    pub fn note_compile(&mut self) {
        self.compiled = self.compiled.saturating_add(1);
    }

    #[cfg(test)]
    pub fn compiled(&self) -> u32 {
        self.compiled
    }

    /// Makes a place need more heat from now on.
    pub fn back_off(&mut self, pc: usize) {
        let heat: &mut Heat = self.heat(pc);
        *heat = Heat { samples: 0, backoffs: (heat.backoffs + 1).min(BACKOFF_LIMIT) };
    }

    pub fn note_discard(&mut self, pc: usize, life: Duration) {
        if self.is_forced() || life < USEFUL_LIFE {
            self.back_off(pc);
        } else {
            self.heat.remove(&pc);
        }
    }

    pub fn forget_heat(&mut self) {
        self.heat.clear();
    }

    #[inline]
    pub fn stub_calls(&self) -> u64 {
        self.stub_calls
    }

    /// Native code has called a word that has none. False if it does that so often that it should stop.
    #[inline]
    pub fn note_stub_call(&mut self) -> bool {
        self.stub_calls += 1;
        self.has_stub_storm =
            !self.is_forced() && self.stub_rate.count(true).is_some_and(|it| it.interval < BRIEF_STUB_CALL);
        !self.has_stub_storm
    }

    /// Counts a visit from the interpreter. False if such visits do not pay.
    #[inline]
    pub fn review(&mut self, unit: &mut Unit, has_returned: bool, called_stub: bool) -> bool {
        // Without a loop, a function is too short to repay going to and fro.
        let has_loops: bool = unit.has_loops;
        let is_poor = |batch: Batch| match batch.often_failed {
            true => !has_loops || batch.interval < BRIEF_SIDE_EXIT,
            false => batch.interval < BRIEF_VISIT,
        };
        let has_failed: bool = !has_returned || (called_stub && !has_loops);
        self.is_forced()
            || !(unit.visits.count(has_failed).is_some_and(is_poor)
                | std::mem::take(&mut self.has_stub_storm))
    }
}
