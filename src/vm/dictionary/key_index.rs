//! The dictionary's entries in the order of a number that each has. It is filled in only when it is asked for.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::base::headroom;
use crate::diagnostic::error::Result;

/// About what one entry takes.
const ENTRY_BYTES: usize = 64;

pub const WHAT: &str = "the dictionary's index";

#[derive(Default)]
pub struct KeyIndex {
    /// The key, if there is one, and the address of the oldest entries, oldest first.
    known: Vec<(Option<i64>, usize)>,
    sorted: BTreeSet<(i64, usize)>,
}

impl KeyIndex {
    /// How many of the oldest entries it has.
    pub fn len(&self) -> usize {
        self.known.len()
    }

    pub fn add(&mut self, key: Option<i64>, address: usize) -> Result<()> {
        if !headroom::allows_item(self.len(), ENTRY_BYTES) {
            return Err(headroom::exhausted(WHAT));
        }
        headroom::push(&mut self.known, (key, address), WHAT)?;
        self.sorted.extend(key.map(|key| (key, address)));
        Ok(())
    }

    /// Forgets the entries that start below `address`.
    pub fn forget_below(&mut self, address: usize) {
        while let Some((key, entry)) = self.known.pop_if(|(_, entry)| *entry < address) {
            key.into_iter().for_each(|key| _ = self.sorted.remove(&(key, entry)));
        }
    }

    /// The addresses of the entries whose key and address lie within the bounds, in that order.
    pub fn range(&self, bounds: RangeInclusive<(i64, usize)>) -> impl DoubleEndedIterator<Item = usize> {
        self.sorted.range(bounds).map(|&(_, address)| address)
    }
}
