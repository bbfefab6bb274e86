//! What is hot, and what has proved not to pay. It goes by counts alone, so a program compiles the same each time.
//!
//! A candidate's heat is an estimate of how often it has been reached. The interpreter stops every so
//! many ticks, and the candidate that it has come to is given them all.

use rustc_hash::FxHashMap;

use super::translate::Caution;
use super::tuning::{
    BACKOFF_FACTOR, BACKOFF_LIMIT, CANDIDATE_LIMIT, FEW_CALLS, FEW_ITERATIONS, HOT_LOOP, HOT_RETURN,
    HOT_WORD, IDLE_TICKS, JITTER_BITS, RETRIES, SAMPLE_TICKS, STUB_CALL_HEAT, WORD_SEARCH,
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
struct Candidate {
    heat: u32,
    is_called: bool,
    backoffs: u32,
    /// How often it was compiled anew because of its side exits.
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

    fn candidate(&mut self, pc: usize) -> &mut Candidate {
        if self.candidates.len() >= CANDIDATE_LIMIT {
            self.candidates.clear();
        }
        self.candidates.entry(pc).or_default()
    }

    /// The interpreter has stopped at a candidate. True if that is hot.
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
        let (is_forced, candidate): (bool, &mut Candidate) = (self.is_forced(), self.candidate(pc));
        candidate.heat = candidate.heat.saturating_add(heat);
        candidate.is_called |= threshold == HOT_WORD;
        candidate.heat >= threshold * BACKOFF_FACTOR.pow(candidate.backoffs)
            || (is_forced && candidate.backoffs < BACKOFF_LIMIT)
    }

    pub fn cool(&mut self, pc: usize) {
        self.candidate(pc).heat = 0;
    }

    /// Makes a candidate need more heat from now on.
    pub fn back_off(&mut self, pc: usize) {
        let candidate: &mut Candidate = self.candidate(pc);
        (candidate.heat, candidate.backoffs) = (0, (candidate.backoffs + 1).min(BACKOFF_LIMIT));
    }

    pub fn caution(&mut self, pc: usize) -> Caution {
        match self.candidate(pc).retries.saturating_sub(RETRIES) {
            0 => Caution::Low,
            1 => Caution::Middling,
            _ => Caution::High,
        }
    }

    /// A candidate's code is often left by side exits. True if it is worth another try.
    pub fn try_again(&mut self, pc: usize) -> bool {
        (self.caution(pc) < Caution::High).then(|| self.candidate(pc).retries += 1).is_some()
    }

    /// Whether a word has been seen to run, and has never been a disappointment.
    pub fn is_warm(&self, word: usize) -> bool {
        self.candidates.get(&word).is_some_and(|candidate| candidate.heat > 0 && candidate.backoffs == 0)
    }

    /// A word that should be compiled rather than a hot candidate, since it is run nearly as often and takes that
    /// in: the word that a loop seems to be in, or the caller of a word.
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
