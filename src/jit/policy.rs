//! Decides which code is hot, and remembers which code was not worth compiling. The policy uses counts and
//! never a clock, so a program is compiled the same way in every run.
//!
//! A candidate is a cell at which a function could start, and its heat estimates how often it has been
//! reached. The interpreter stops for a sample every few hundred ticks, and the candidate at which it stops
//! is credited with all of those ticks.

use rustc_hash::FxHashMap;

use super::translate::Caution;
use super::tuning::{
    BACKOFF_FACTOR, BACKOFF_LIMIT, CANDIDATE_LIMIT, CONTINUATION_HEAT, FEW_CALLS, FEW_ITERATIONS, HOT_LOOP,
    HOT_RETURN, HOT_WORD, IDLE_TICKS, JITTER_BITS, SAMPLE_TICKS, STUB_CALL_HEAT, WORD_SEARCH,
};
use crate::vm::Vm;
use crate::vm::fast::dispatch::Halt;
use crate::vm::instruction::Instruction;
use crate::vm::stack::Stack;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Off,
    Hot,
    /// Like `Hot`, but samples often, so that the short programs of tests get compiled.
    Hurried,
    /// Compiles every word at its first call.
    Forced,
}

#[derive(Default)]
struct Candidate {
    heat: u32,
    /// Whether the cell has been the target of a call, which suggests that a word starts there.
    is_called: bool,
    /// How often the heat that the candidate needs has been multiplied by `BACKOFF_FACTOR`.
    backoffs: u32,
    /// How often the candidate was recompiled because of its side exits.
    retries: u32,
}

pub struct Policy {
    pub strategy: Strategy,
    samples: u32,
    candidates: FxHashMap<usize, Candidate>,
}

impl Policy {
    pub fn new(strategy: Strategy) -> Self {
        Self { strategy, samples: 0, candidates: FxHashMap::default() }
    }

    #[inline]
    pub fn is_forced(&self) -> bool {
        self.strategy == Strategy::Forced
    }

    /// Returns the number of ticks until the next sample.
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

    fn candidate(&mut self, pc: usize) -> &mut Candidate {
        if self.candidates.len() >= CANDIDATE_LIMIT {
            self.candidates.clear();
        }
        self.candidates.entry(pc).or_default()
    }

    /// Records a sample at `pc`. Returns true if that candidate is now hot.
    pub fn note_sample(&mut self, pc: usize, halt: Halt) -> bool {
        match halt {
            // The code after a call needs its own function only when the call was interpreted. Otherwise the
            // callee returns into the function that made the call.
            Halt::Returned => !self.is_forced() && self.warm(pc, SAMPLE_TICKS, HOT_RETURN),
            Halt::Looped => self.warm(pc, SAMPLE_TICKS, HOT_LOOP),
            _ => self.warm(pc, SAMPLE_TICKS, HOT_WORD),
        }
    }

    /// Records a call of `word` through the interpreter stub. Returns true if the word is now hot.
    pub fn note_stub_call(&mut self, word: usize) -> bool {
        self.warm(word, if self.strategy == Strategy::Hot { STUB_CALL_HEAT } else { SAMPLE_TICKS }, HOT_WORD)
    }

    /// Records that a `throw` or an unusual return has led to `pc`. Returns true if that candidate is now hot.
    pub fn note_continuation(&mut self, pc: usize) -> bool {
        self.warm(pc, if self.strategy == Strategy::Hot { CONTINUATION_HEAT } else { HOT_RETURN }, HOT_RETURN)
    }

    fn warm(&mut self, pc: usize, heat: u32, threshold: u32) -> bool {
        let (is_forced, candidate): (bool, &mut Candidate) = (self.is_forced(), self.candidate(pc));
        candidate.heat = candidate.heat.saturating_add(heat);
        candidate.is_called |= threshold == HOT_WORD;
        candidate.heat >= threshold * BACKOFF_FACTOR.pow(candidate.backoffs)
            || (is_forced && candidate.backoffs < BACKOFF_LIMIT)
    }

    pub fn cool(&mut self, pc: usize) {
        self.candidate(pc).heat = 0;
    }

    /// Resets a candidate's heat, and raises the heat that it needs to be compiled.
    pub fn back_off(&mut self, pc: usize) {
        let candidate: &mut Candidate = self.candidate(pc);
        (candidate.heat, candidate.backoffs) = (0, (candidate.backoffs + 1).min(BACKOFF_LIMIT));
    }

    pub fn caution(&mut self, pc: usize) -> Caution {
        match self.candidate(pc).retries {
            0 => Caution::Lowest,
            1 => Caution::Low,
            2 => Caution::Medium,
            _ => Caution::High,
        }
    }

    /// Records that a function takes too many side exits. Returns true if it should be recompiled, and false
    /// if it was already compiled with the highest caution.
    pub fn try_again(&mut self, pc: usize) -> bool {
        (self.caution(pc) < Caution::High).then(|| self.candidate(pc).retries += 1).is_some()
    }

    /// Returns true if a word has some heat and has never been backed off.
    pub fn is_warm(&self, word: usize) -> bool {
        self.candidates.get(&word).is_some_and(|candidate| candidate.heat > 0 && candidate.backoffs == 0)
    }

    /// Returns a word to compile instead of the hot candidate at `pc`: the word that seems to contain a hot
    /// loop, or the caller of a hot word. That word is chosen if it runs nearly as often, because its
    /// function will include the candidate's code.
    pub fn better_start(&self, vm: &Vm, pc: usize, halt: Halt) -> Option<usize> {
        let (inside, runs): (usize, u32) = match halt {
            Halt::Looped => (pc, FEW_ITERATIONS),
            Halt::Entered if self.strategy == Strategy::Hot => {
                let site: usize = (vm.peek(Stack::Return, 0).ok()? as usize).checked_sub(1)?;
                (vm.instruction(site)? == Instruction::Call(pc as i64)).then_some((site + 1, FEW_CALLS))?
            }
            _ => return None,
        };
        let mut before = (inside.saturating_sub(WORD_SEARCH)..inside).rev();
        let start: usize =
            before.find(|start| self.candidates.get(start).is_some_and(|candidate| candidate.is_called))?;
        (self.is_warm(start) && self.candidates[&start].heat >= self.candidates.get(&pc)?.heat / runs)
            .then_some(start)
    }

    pub fn forget_heat(&mut self) {
        self.candidates.clear();
    }
}
