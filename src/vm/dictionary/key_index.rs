//! An index of dictionary entries, sorted by a numeric key such as the execution token. It is built on
//! demand.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::base::headroom;
use crate::diagnostic::error::Result;

/// The approximate memory that one entry takes in this index.
const ENTRY_BYTES: usize = 64;

pub const WHAT: &str = "the dictionary's index";

#[derive(Default)]
pub struct KeyIndex {
    /// The key, if any, and the address of each indexed entry, oldest first.
    known: Vec<(Option<i64>, usize)>,
    sorted: BTreeSet<(i64, usize)>,
}

impl KeyIndex {
    /// Returns the number of indexed entries. They are always the oldest in the dictionary.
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

    /// Iterates over the addresses of the entries whose `(key, address)` lies within `bounds`, sorted by key
    /// and then by address.
    pub fn range(&self, bounds: RangeInclusive<(i64, usize)>) -> impl DoubleEndedIterator<Item = usize> {
        self.sorted.range(bounds).map(|&(_, address)| address)
    }
}
