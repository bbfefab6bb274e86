//! What is hot, and what has proved not to pay. It goes by counts alone, so a program compiles the same each time.
//!
//! A place's heat is an estimate of how often it has been reached. The interpreter stops every so
//! many ticks, and the place that it has come to is given them all.

use rustc_hash::FxHashMap;

use super::translate::Caution;
use super::tuning::{
    BACKOFF_FACTOR, BACKOFF_LIMIT, FEW_CALLS, FEW_LAPS, HOT_LOOP, HOT_RETURN, HOT_WORD, IDLE_TICKS,
    JITTER_BITS, PLACE_LIMIT, RETRIES, SAMPLE_TICKS, STUB_CALL_HEAT, WORD_SEARCH,
};
use crate::vm::Vm;
use crate::vm::fast::dispatch::Halt;
use crate::vm::instruction::Instruction;
use crate::vm::stack::Stack;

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
    is_called: bool,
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

    /// The ticks until the next sample.
    pub fn next_sample(&mut self, can_compile: bool) -> u32 {
        const GOLDEN_RATIO: u32 = 0x9E37_79B9;
        self.samples = self.samples.wrapping_add(1);
        let jitter: u32 = self.samples.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - JITTER_BITS);
        match self.strategy {
            Strategy::Forced => 1,
            Strategy::Hurried => 1 + jitter % 4,
            _ if can_compile => SAMPLE_TICKS + jitter,
            _ => IDLE_TICKS + jitter,
        }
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
        place.is_called |= threshold == HOT_WORD;
        place.heat >= threshold * BACKOFF_FACTOR.pow(place.backoffs)
            || (is_forced && place.backoffs < BACKOFF_LIMIT)
    }

    pub fn cool(&mut self, pc: usize) {
        self.place(pc).heat = 0;
    }

    /// Makes a place need more heat from now on.
    pub fn back_off(&mut self, pc: usize) {
        let place: &mut Place = self.place(pc);
        (place.heat, place.backoffs) = (0, (place.backoffs + 1).min(BACKOFF_LIMIT));
    }

    pub fn caution(&mut self, pc: usize) -> Caution {
        match self.place(pc).retries.saturating_sub(RETRIES) {
            0 => Caution::Low,
            1 => Caution::Middling,
            _ => Caution::High,
        }
    }

    /// A place's code is often left by side exits. True if it is worth another try.
    pub fn try_again(&mut self, pc: usize) -> bool {
        (self.caution(pc) < Caution::High).then(|| self.place(pc).retries += 1).is_some()
    }

    /// Whether a word has been seen to run, and has never been a disappointment.
    pub fn is_warm(&self, word: usize) -> bool {
        self.places.get(&word).is_some_and(|place| place.heat > 0 && place.backoffs == 0)
    }

    /// A word that should be compiled rather than a hot place, since it is run nearly as often and takes that
    /// in: the word that a loop seems to be in, or the caller of a word.
    pub fn better_start(&self, vm: &Vm, pc: usize, halt: Halt) -> Option<usize> {
        let (inside, runs): (usize, u32) = match halt {
            Halt::Looped => (pc, FEW_LAPS),
            Halt::Entered if self.strategy == Strategy::Hot => {
                let site: usize = (vm.peek(Stack::Return, 0).ok()? as usize).checked_sub(1)?;
                (vm.instruction(site)? == Instruction::Call(pc as i64)).then_some((site + 1, FEW_CALLS))?
            }
            _ => return None,
        };
        let mut before = (inside.saturating_sub(WORD_SEARCH)..inside).rev();
        let start: usize =
            before.find(|start| self.places.get(start).is_some_and(|place| place.is_called))?;
        (self.is_warm(start) && self.places[&start].heat >= self.places.get(&pc)?.heat / runs)
            .then_some(start)
    }

    pub fn forget_heat(&mut self) {
        self.places.clear();
    }
}
