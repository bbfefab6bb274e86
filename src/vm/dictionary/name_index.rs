//! A hash index of the dictionary's names. It only yields candidate addresses, and the caller compares the
//! names in memory.

use std::ops::Range;

use super::key_index::{KeyIndex, WHAT};
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::vm::layout::Format;

const NONE: u32 = u32::MAX;
const FIRST_BUCKETS: usize = 1024;
/// When there are as many entries as buckets, the buckets grow by this factor.
const GROWTH: usize = 4;
/// The most bytes in a name, its terminating 0 and its suffix.
const LONGEST_KEY: usize = u8::MAX as usize + 1 + size_of::<u16>();
/// The number of secondary keys, which are the variants of `Key`.
const KEYS: usize = 3;

#[derive(Clone, Copy)]
struct Link {
    address: usize,
    /// The bytes from the start of the entry to the end of its name, or of its suffix if it has one.
    length: u32,
    hash: u32,
    /// The position in `links` of the next older entry in the same bucket.
    older: u32,
    /// The next older entry in the bucket that has a different hash. It lets a lookup skip an often redefined
    /// name in one step.
    other: u32,
}

/// A chained hash table. `links` has the entries from oldest to newest, and so from high addresses to low.
pub struct NameIndex {
    links: Vec<Link>,
    buckets: Vec<u32>,
    /// The indexes by secondary key. They are allocated when one is first needed.
    by_key: Option<Box<[KeyIndex; KEYS]>>,
}

/// Hashes a name, ignoring ASCII case. This is FNV-1a, with the high half folded into the low bits that
/// select a bucket.
pub fn hash(name: &[u8]) -> u32 {
    const BASIS: u32 = 0x811C_9DC5;
    const PRIME: u32 = 0x0100_0193;
    const LOWER_CASE: u8 = b'a' - b'A';
    let hash: u32 =
        name.iter().fold(BASIS, |hash, byte| (hash ^ u32::from(byte | LOWER_CASE)).wrapping_mul(PRIME));
    hash ^ (hash >> 16)
}

/// Combines the hash of a name with a suffix.
#[inline]
pub fn with_suffix(hash: u32, suffix: u16) -> u32 {
    const GOLDEN_RATIO: u32 = 0x9E37_79B9;
    hash ^ u32::from(suffix).wrapping_mul(GOLDEN_RATIO)
}

impl NameIndex {
    pub fn new() -> Self {
        Self {
            links: Vec::with_capacity(FIRST_BUCKETS / 2),
            buckets: vec![NONE; FIRST_BUCKETS],
            by_key: None,
        }
    }

    pub fn newest(&self) -> Option<usize> {
        self.links.last().map(|link| link.address)
    }

    /// Iterates over the addresses of all entries, newest first.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.links.iter().rev().map(|link| link.address)
    }

    pub fn by_key(&self, key: usize) -> Option<&KeyIndex> {
        self.by_key.as_ref().map(|all| &all[key])
    }

    pub fn by_key_mut(&mut self, key: usize) -> &mut KeyIndex {
        &mut self.by_key.get_or_insert_default()[key]
    }

    /// Returns the address of the oldest entry that is not yet in the index for `key`.
    pub fn next_unkeyed(&self, key: usize) -> Option<usize> {
        self.links.get(self.by_key(key).map_or(0, KeyIndex::len)).map(|link| link.address)
    }

    fn forget_keys_below(&mut self, address: usize) {
        self.by_key.iter_mut().flat_map(|all| all.iter_mut()).for_each(|index| index.forget_below(address));
    }

    /// Iterates over the addresses of the entries that have this hash, newest first.
    #[inline]
    pub fn candidates(&self, hash: u32) -> impl Iterator<Item = usize> {
        let first: Option<&Link> = self.links.get(self.buckets[self.bucket(hash)] as usize);
        let next = move |link: &&Link| {
            self.links.get(if link.hash == hash { link.older } else { link.other } as usize)
        };
        std::iter::successors(first, next).filter(move |link| link.hash == hash).map(|link| link.address)
    }

    pub fn add(&mut self, entry: Range<usize>, hash: u32) -> Result<()> {
        headroom::reserve(&mut self.links, 1, WHAT)?;
        let (mut unlinked, buckets): (usize, usize) = (self.links.len(), self.buckets.len());
        if unlinked == buckets {
            headroom::reserve(&mut self.buckets, (GROWTH - 1) * buckets, WHAT)?;
            self.buckets.clear();
            self.buckets.resize(GROWTH * buckets, NONE);
            unlinked = 0;
        }
        self.links.push(Link {
            address: entry.start,
            length: entry.len() as u32,
            hash,
            older: NONE,
            other: NONE,
        });
        for number in unlinked..self.links.len() {
            let bucket: usize = self.bucket(self.links[number].hash);
            let older: u32 = std::mem::replace(&mut self.buckets[bucket], number as u32);
            let twin: Option<&Link> =
                self.links.get(older as usize).filter(|it| it.hash == self.links[number].hash);
            let other: u32 = twin.map_or(older, |twin| twin.other);
            (self.links[number].older, self.links[number].other) = (older, other);
        }
        Ok(())
    }

    /// Forgets the entries that start below `address`.
    pub fn forget_below(&mut self, address: usize) {
        while let Some(link) = self.links.pop_if(|link| link.address < address) {
            let bucket: usize = self.bucket(link.hash);
            self.buckets[bucket] = link.older;
        }
        self.forget_keys_below(address);
    }

    /// Prepares for a write to `range`. If the write touches an entry's size or name, that entry and all
    /// newer ones are forgotten. A write to an execution token invalidates only the secondary indexes. Flags
    /// are never cached, so a write to them invalidates nothing.
    pub fn will_write(&mut self, range: &Range<usize>, format: Format) {
        let first: usize = self.links.partition_point(|link| link.address >= range.end);
        let nearby = |link: &&Link| link.address + format.name + LONGEST_KEY > range.start;
        let changed = |link: &&Link| {
            range.contains(&(link.address + format.size))
                || (range.start < link.address + link.length as usize
                    && range.end > link.address + format.length)
        };
        let has_token = |link: &&Link| range.start < link.address + format.size;
        let [renamed, rebound]: [Option<usize>; 2] =
            [&changed as &dyn Fn(&&Link) -> bool, &has_token].map(|is_hit| {
                self.links[first..].iter().take_while(nearby).find(is_hit).map(|link| link.address)
            });
        renamed.into_iter().for_each(|address| self.forget_below(address + 1));
        rebound.into_iter().for_each(|address| self.forget_keys_below(address + 1));
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vm::layout::Layout;

    const TOP: usize = 1 << 20;

    /// Builds an index of 16-byte entries with three-byte names. Every hundredth entry has the same hash.
    fn index_of(count: usize) -> NameIndex {
        let mut index = NameIndex::new();
        (1..=count).for_each(|n| index.add(TOP - 16 * n..TOP - 16 * n + 14, n as u32 % 100).unwrap());
        index
    }

    #[test]
    fn candidates_come_newest_first_through_growing_and_forgetting() {
        let mut index = index_of(5000);
        let numbers = |index: &NameIndex| index.candidates(7).map(|at| (TOP - at) / 16).collect::<Vec<_>>();
        assert_eq!(numbers(&index), (0..50).rev().map(|n| n * 100 + 7).collect::<Vec<_>>());
        index.forget_below(TOP - 16 * 206);
        assert_eq!((numbers(&index), index.all().count()), (vec![107, 7], 206));
    }

    #[test]
    fn only_a_write_to_a_size_or_a_name_forgets_an_entry() {
        let format = Layout { cell: 8, mem_size: 0 }.entry_format();
        for (offset, left) in [(0, 5), (7, 5), (8, 2), (9, 5), (10, 2), (13, 2), (14, 5)] {
            let (mut index, byte) = (index_of(5), TOP - 16 * 3 + offset);
            index.will_write(&(byte..byte + 1), format);
            assert_eq!(index.all().count(), left, "{offset}");
        }
    }

    #[test]
    fn the_hash_ignores_case() {
        assert!(hash(b"Dup") == hash(b"dUP") && hash(b"dup") != hash(b"dip"));
    }
}
