//! What is hot, and what has proved not to pay. It goes by counts alone, so a program compiles the same each time.
//!
//! A place's heat is an estimate of how often it has been reached. The interpreter stops every so
//! many ticks, and the place that it has come to is given them all.

use rustc_hash::FxHashMap;

use super::tuning::{
    BACKOFF_FACTOR, BACKOFF_LIMIT, HOT_LOOP, HOT_RETURN, HOT_WORD, JITTER_BITS, PLACE_LIMIT, RETRIES,
    SAMPLE_TICKS, STUB_CALL_HEAT, WARM_UP,
};
use crate::vm::fast::Halt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Off,
    Hot,
    /// Like `Hot`, for the short programs of tests: samples are frequent.
    Hurried,
    /// Everything, at its first call.
    Forced,
}

#[derive(Default)]
struct Place {
    heat: u32,
    backoffs: u32,
    /// How often it was compiled anew because of its side exits.
    retries: u32,
}

pub struct Policy {
    pub strategy: Strategy,
    samples: u32,
    places: FxHashMap<usize, Place>,
}

impl Policy {
    pub fn new(strategy: Strategy) -> Self {
        Self { strategy, samples: 0, places: FxHashMap::default() }
    }

    #[inline]
    pub fn is_forced(&self) -> bool {
        self.strategy == Strategy::Forced
    }

    /// Counts a sample, and gives the ticks until the next.
    pub fn count_sample(&mut self) -> u32 {
        const GOLDEN_RATIO: u32 = 0x9E37_79B9;
        self.samples = self.samples.checked_add(1).unwrap_or(WARM_UP);
        let jitter: u32 = self.samples.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - JITTER_BITS);
        match self.strategy {
            Strategy::Forced => 1,
            Strategy::Hurried => 1 + jitter % 4,
            Strategy::Off | Strategy::Hot => SAMPLE_TICKS + jitter,
        }
    }

    pub fn is_warmed_up(&self) -> bool {
        self.samples >= WARM_UP || self.strategy != Strategy::Hot
    }

    fn place(&mut self, pc: usize) -> &mut Place {
        if self.places.len() >= PLACE_LIMIT {
            self.places.clear();
        }
        self.places.entry(pc).or_default()
    }

    /// The interpreter has stopped at a place. True if that is hot.
    pub fn note_sample(&mut self, pc: usize, halt: Halt) -> bool {
        match halt {
            // The rest of a word needs code of its own only if its start is not returned to natively.
            Halt::Returned => !self.is_forced() && self.warm(pc, SAMPLE_TICKS, HOT_RETURN),
            Halt::Looped => self.warm(pc, SAMPLE_TICKS, HOT_LOOP),
            _ => self.warm(pc, SAMPLE_TICKS, HOT_WORD),
        }
    }

    /// Native code has called a word that has none. True if that is hot.
    pub fn note_stub_call(&mut self, word: usize) -> bool {
        self.warm(word, if self.strategy == Strategy::Hot { STUB_CALL_HEAT } else { SAMPLE_TICKS }, HOT_WORD)
    }

    fn warm(&mut self, pc: usize, heat: u32, threshold: u32) -> bool {
        let (is_forced, place): (bool, &mut Place) = (self.is_forced(), self.place(pc));
        place.heat = place.heat.saturating_add(heat);
        place.heat >= threshold * BACKOFF_FACTOR.pow(place.backoffs)
            || (is_forced && place.backoffs < BACKOFF_LIMIT)
    }

    /// Makes a place need more heat from now on.
    pub fn back_off(&mut self, pc: usize) {
        let place: &mut Place = self.place(pc);
        (place.heat, place.backoffs) = (0, (place.backoffs + 1).min(BACKOFF_LIMIT));
    }

    /// Whether a place's code should go by what is only likely.
    pub fn speculates(&mut self, pc: usize) -> bool {
        self.place(pc).retries < RETRIES
    }

    /// A place's code is often left by side exits. True if it is worth another try.
    pub fn try_again(&mut self, pc: usize) -> bool {
        self.speculates(pc).then(|| self.place(pc).retries += 1).is_some()
    }

    pub fn forget_heat(&mut self) {
        self.places.clear();
    }
}
