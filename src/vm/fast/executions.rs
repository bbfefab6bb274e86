//! A record of the words that `execute` has run, by return address. The native compiler uses it to speculate on
//! the target of an `execute`, so losing an entry is harmless.

const SLOTS: usize = 1024;
/// The number of consecutive slots that the entries for one return address are spread over.
const SPREAD: usize = 127;
/// The number of slots that one entry may be in.
const PROBES: usize = 6;

/// A return address, and the cell number of the word that was executed. A free slot has zeros.
type Execution = [u32; 2];

/// A hash table with open addressing.
pub struct Executions(Box<[Execution; SLOTS + SPREAD + PROBES]>);

#[inline(always)]
fn first_slot(return_address: u32) -> usize {
    const GOLDEN_RATIO: u32 = 0x9E37_79B9;
    (return_address.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - SLOTS.ilog2())) as usize
}

impl Executions {
    pub fn new() -> Self {
        Self(Box::new([[0; _]; _]))
    }

    /// Iterates over the words that were executed with this return address.
    pub fn returning_to(&self, return_address: usize) -> impl Iterator<Item = usize> {
        let slots = self.0[first_slot(return_address as u32)..][..SPREAD + PROBES].iter();
        slots.filter(move |it| it[0] as usize == return_address).map(|it| it[1] as usize)
    }

    #[inline(always)]
    pub fn note(&mut self, return_address: i64, word: usize) {
        let execution: Execution = [return_address as u32, word as u32];
        let slot: usize = first_slot(execution[0]) + execution[1] as usize % SPREAD;
        if self.0[slot] != execution {
            let slots: &mut [Execution] = &mut self.0[slot..][..PROBES];
            // When all are taken, the entry's own slot gives way.
            slots[slots.iter().position(|it| [execution, [0; _]].contains(it)).unwrap_or(0)] = execution;
        }
    }
}
