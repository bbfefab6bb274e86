//! A hash index over the dictionary. It only says where to look; memory says what is there.

use std::ops::Range;

use crate::error::Result;
use crate::headroom;

const NONE: u32 = u32::MAX;
pub const NAME: &str = "the dictionary's index";

#[derive(Clone, Copy)]
struct Link {
    address: usize,
    /// The end of the entry's name.
    end: usize,
    hash: u32,
    /// The next older entry of the same bucket.
    older: u32,
}

/// Entries from oldest to newest, which is from high addresses to low.
pub struct Index {
    links: Vec<Link>,
    buckets: Vec<u32>,
}

/// Ignores ASCII case.
pub fn hash(name: &[u8]) -> u32 {
    let mix = |hash: u32, byte: &u8| (hash ^ u32::from(byte | 0x20)).wrapping_mul(0x0100_0193);
    let hash: u32 = name.iter().fold(0x811C_9DC5, mix);
    hash ^ (hash >> 16)
}

impl Index {
    pub fn new() -> Self {
        Self { links: Vec::with_capacity(512), buckets: vec![NONE; 1024] }
    }

    pub fn newest(&self) -> Option<usize> {
        self.links.last().map(|link| link.address)
    }

    /// Every entry's address, newest first.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.links.iter().rev().map(|link| link.address)
    }

    /// The entries whose names have this hash, newest first.
    #[inline]
    pub fn candidates(&self, hash: u32) -> impl Iterator<Item = usize> {
        let first: Option<&Link> = self.links.get(self.buckets[self.bucket(hash)] as usize);
        std::iter::successors(first, |link| self.links.get(link.older as usize))
            .filter(move |link| link.hash == hash)
            .map(|link| link.address)
    }

    pub fn add(&mut self, entry: Range<usize>, hash: u32) -> Result<()> {
        headroom::reserve(&mut self.links, 1, NAME)?;
        let (mut unlinked, buckets): (usize, usize) = (self.links.len(), self.buckets.len());
        if unlinked == buckets {
            headroom::reserve(&mut self.buckets, 3 * buckets, NAME)?;
            self.buckets.clear();
            self.buckets.resize(4 * buckets, NONE);
            unlinked = 0;
        }
        self.links.push(Link { address: entry.start, end: entry.end, hash, older: NONE });
        for number in unlinked..self.links.len() {
            let bucket: usize = self.bucket(self.links[number].hash);
            self.links[number].older = std::mem::replace(&mut self.buckets[bucket], number as u32);
        }
        Ok(())
    }

    /// Forgets the entries that start below `address`.
    pub fn forget_below(&mut self, address: usize) {
        while let Some(link) = self.links.pop_if(|link| link.address < address) {
            let bucket: usize = self.bucket(link.hash);
            self.buckets[bucket] = link.older;
        }
    }

    /// Forgets the entries whose size or name `range` covers, and all newer ones.
    /// Tokens and flags are never cached, so a write to those alone costs nothing.
    pub fn will_write(&mut self, range: &Range<usize>, cell: usize) {
        let first: usize = self.links.partition_point(|link| link.address >= range.end);
        let nearby = |link: &&Link| link.address + cell + 260 > range.start;
        let changed = |link: &&Link| {
            range.contains(&(link.address + cell))
                || (range.start < link.end && range.end > link.address + cell + 2)
        };
        if let Some(link) = self.links[first..].iter().take_while(nearby).find(changed) {
            self.forget_below(link.address + 1);
        }
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }
}
