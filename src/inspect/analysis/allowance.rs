//! Limits the work of an analysis, so that an endless loop costs little and every analysis ends.

use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::vm::Vm;

/// The most steps of the machine for one word of source. That is about 10 ms.
const MOST_STEPS: u64 = 2_000_000;
/// The most steps for a word in the last bytes of the program.
const LAST_STEPS: u64 = 300_000;
const LAST_BYTES: usize = 40;
/// The steps that all words share. When those are spent, each word still gets `LEAST_STEPS`.
const SHARED_STEPS: u64 = 6_000_000;
const LEAST_STEPS: u64 = 50_000;
/// The steps that a word such as `[if]` may take for each byte that it skips.
const STEPS_PER_BYTE: u64 = 64;
/// The words that may be read, in addition to one for each byte of the files. Only a program that keeps reading its own
/// text needs more.
const SPARE_WORDS: usize = 300_000;
/// The steps, and the bytes of a file that is read again, that take as long as reading one word.
const STEPS_PER_WORD: u64 = 500;
const BYTES_PER_WORD: usize = 256;

pub struct Allowance {
    shared_steps: u64,
    /// The budget that the current word was given.
    budget: u64,
    words_left: usize,
}

impl Default for Allowance {
    fn default() -> Self {
        Self { shared_steps: SHARED_STEPS, budget: 0, words_left: SPARE_WORDS }
    }
}

impl Allowance {
    /// Charges for the word that has ended, which counts as `words`, and gives the next word its budget. Fails if the
    /// analysis has done too much.
    pub fn renew(&mut self, vm: &mut Vm, words: usize) -> Result<()> {
        let used: u64 = self.budget.saturating_sub(vm.meter().budget().unwrap_or(0));
        self.shared_steps = self.shared_steps.saturating_sub(used);
        self.budget = self.shared_steps.clamp(LEAST_STEPS, MOST_STEPS);
        vm.meter_mut().set_budget(Some(self.budget));
        let left: Option<usize> = self.words_left.checked_sub(words + (used / STEPS_PER_WORD) as usize);
        left.map(|left| self.words_left = left).ok_or_else(|| Error::stop(ErrorKind::Interrupted))
    }

    /// Fits the budget to the current word, after which its file has `rest` bytes. An immediate word may skip them all.
    /// A word near the end of the outermost file is likely to start the program, and little depends on its result.
    pub fn adapt(&mut self, vm: &mut Vm, is_immediate: bool, rest: usize, is_outermost: bool) {
        if is_immediate {
            self.budget = self.budget.max(rest as u64 * STEPS_PER_BYTE);
        } else if is_outermost && rest < LAST_BYTES {
            self.budget = self.budget.min(LAST_STEPS);
        }
        vm.meter_mut().set_budget(Some(self.budget));
    }

    pub fn note_file(&mut self, bytes: usize, is_new: bool) {
        self.words_left = if is_new {
            self.words_left + bytes
        } else {
            self.words_left.saturating_sub(bytes / BYTES_PER_WORD)
        };
    }
}
