//! Which words `execute` has lately run, and where each was to return. It guides guesses, and may forget.

use super::state::Vm;

const ENTRY_BITS: u32 = 9;

/// A hash table of return addresses and words, in which a newcomer takes the place of whatever is there.
pub struct Executions(Box<[[u32; 2]; 1 << ENTRY_BITS]>);

impl Executions {
    pub fn new() -> Self {
        Self(Box::new([[0; 2]; _]))
    }

    #[inline(always)]
    pub fn note(&mut self, return_address: i64, word: usize) {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let hash: u64 = ((return_address as u64) << u32::BITS ^ word as u64).wrapping_mul(GOLDEN_RATIO);
        self.0[(hash >> (u64::BITS - ENTRY_BITS)) as usize] = [return_address as u32, word as u32];
    }
}

impl Vm {
    /// The words that were executed and were to return to this cell.
    pub fn executed_for(&self, return_address: usize) -> impl Iterator<Item = usize> {
        self.executions.0.iter().filter(move |it| it[0] as usize == return_address).map(|it| it[1] as usize)
    }
}
