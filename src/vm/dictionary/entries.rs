//! The format of dictionary entries, and looking them up. Entries grow down from the end of `mem`, so a newer
//! entry has a lower address.

use std::ops::RangeInclusive;

use super::key_index::WHAT;
use super::name_index::{hash, with_suffix};
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::vm::barrier::watch;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::{Format, LAST, MEM};
use crate::vm::state::Vm;

/// An entry's size is a multiple of this.
const ALIGNMENT: usize = 4;

/// A dictionary entry's address, with the execution token and the flags that were read from it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub address: usize,
    pub token: i64,
    pub flags: u8,
}

/// A secondary key, by which entries can be looked up instead of by name.
#[derive(Clone, Copy)]
pub enum Key {
    Token,
    /// The number that the word's first instruction pushes, as it was when the entry was indexed.
    Body,
    /// The entry's word list, which is stored as the suffix of its name.
    List,
}

impl Entry {
    pub fn is(self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

impl Vm {
    /// Reads the entry at an address that a program supplied. Fails if the address is invalid.
    pub fn entry(&self, address: i64) -> Result<Entry> {
        Ok(self.entry_at(self.range(address, self.layout.entry_format().name as i64)?.start))
    }

    /// Reads the entry at an address that is known to be valid.
    #[inline]
    pub fn entry_at(&self, address: usize) -> Entry {
        Entry {
            address,
            token: self.load(address),
            flags: self.bytes[address + self.layout.entry_format().flags],
        }
    }

    #[inline]
    pub fn name(&self, entry: usize) -> &[u8] {
        let Format { length, name, .. } = self.layout.entry_format();
        self.bytes
            .get(entry + name..entry + name + usize::from(self.bytes[entry + length]))
            .unwrap_or_default()
    }

    /// Makes each entry's suffix part of its lookup key. The suffix is the two bytes after the 0 that ends
    /// the name, and identifies a word list. The dictionary must still be empty.
    pub fn use_suffixes(&mut self) {
        self.has_suffixes = true;
    }

    #[inline]
    fn suffix_start(&self, entry: usize) -> usize {
        entry + self.layout.entry_format().name + self.name(entry).len() + 1
    }

    #[inline]
    pub fn suffix(&self, entry: usize) -> Option<u16> {
        Some(u16::from_le_bytes(*self.bytes.get(self.suffix_start(entry)..)?.first_chunk()?))
    }

    /// Returns the entry that was made just before `entry`, or None at the end of the chain.
    pub fn older(&self, entry: Entry) -> Option<Entry> {
        let address: usize =
            entry.address + usize::from(self.bytes[entry.address + self.layout.entry_format().size]);
        (entry.address < address && address < self.layout.mem_end()).then(|| self.entry_at(address))
    }

    pub fn set_flags(&mut self, entry: usize, flags: u8) {
        self.bytes[entry + self.layout.entry_format().flags] = flags;
    }

    pub fn entry_size(&self, name: &[u8], suffix: &[u8]) -> usize {
        (self.layout.entry_format().name + name.len() + 1 + suffix.len()).next_multiple_of(ALIGNMENT)
    }

    /// Writes an entry to memory. The name must be short enough for the entry's size to fit in a byte.
    pub fn write_entry(&mut self, entry: Entry, name: &[u8], suffix: &[u8]) -> Result<()> {
        let (cell, format, size) =
            (self.layout.cell, self.layout.entry_format(), self.entry_size(name, suffix));
        let bytes: &mut [u8] = self.modify(entry.address as i64, size as i64)?;
        bytes.fill(0);
        bytes[..cell].copy_from_slice(&entry.token.to_le_bytes()[..cell]);
        (bytes[format.size], bytes[format.flags], bytes[format.length]) =
            (size as u8, entry.flags, name.len() as u8);
        bytes[format.name..][..name.len()].copy_from_slice(name);
        bytes[format.name + name.len() + 1..][..suffix.len()].copy_from_slice(suffix);
        Ok(())
    }

    /// Brings the index up to date with `(l)`, the pointer to the newest entry, and with any edited entries.
    #[inline]
    pub fn refresh_index(&mut self) -> Result<()> {
        if self.index.newest() == Some(self.get(LAST).to_usize()) { Ok(()) } else { self.reindex() }
    }

    fn reindex(&mut self) -> Result<()> {
        let (format, end): (Format, usize) = (self.layout.entry_format(), self.layout.mem_end());
        // Usually only one entry is new. Keeping it in `oldest` avoids allocating the vector.
        let (mut oldest, mut newer): (Option<usize>, Vec<usize>) = (None, Vec::new());
        let mut address: usize = self.get(LAST).to_usize();
        loop {
            let is_readable: bool = (MEM..end - format.name).contains(&address);
            self.index.forget_below(if is_readable { address } else { usize::MAX });
            if !is_readable || self.index.newest() == Some(address) {
                break;
            } else if let Some(entry) = oldest.replace(address) {
                headroom::push(&mut newer, entry, WHAT)?;
            }
            // An impossible size ends the chain.
            let size: usize = self.bytes[address + format.size].into();
            address = if size <= format.name { end } else { address + size };
        }
        self.meter.note(newer.len() as u64);
        for address in oldest.into_iter().chain(newer.into_iter().rev()) {
            let (mut name_end, mut key): (usize, u32) =
                (self.suffix_start(address) - 1, hash(self.name(address)));
            if self.has_suffixes {
                (name_end, key) =
                    (name_end + 1 + size_of::<u16>(), with_suffix(key, self.suffix(address).unwrap_or(0)));
            }
            self.index.add(address..name_end, key)?;
            for byte in (address + format.size..name_end).step_by(self.layout.cell).chain([name_end - 1]) {
                self.mark(byte, watch::NAME);
            }
        }
        Ok(())
    }

    /// Does what `refresh_index` does, and also brings the index for `key` up to date.
    pub fn refresh_index_by(&mut self, key: Key) -> Result<()> {
        self.refresh_index()?;
        while let Some(address) = self.index.next_unkeyed(key as usize) {
            let token: i64 = self.load(address);
            let value: Option<i64> = match key {
                Key::Token => Some(token),
                Key::Body => self.first_number(token.to_usize()),
                Key::List => self.suffix(address).map(i64::from),
            };
            self.index.by_key_mut(key as usize).add(value, address)?;
            [address, address + self.layout.cell - 1]
                .into_iter()
                .for_each(|byte| self.mark(byte, watch::NAME));
        }
        Ok(())
    }

    /// Returns the number that the instruction at cell `start` pushes, or None if it is not a literal.
    pub fn first_number(&self, start: usize) -> Option<i64> {
        match self.instruction(start).filter(|_| start >= self.encoding.primitives().len())? {
            Instruction::Literal(number) => Some(number),
            Instruction::Op(Op::Lit) => self.code(start + 1),
            _ => None,
        }
    }

    /// Iterates, newest first, over the entries at or above the address `from` whose `key` equals `value`.
    /// Call `refresh_index_by(key)` first.
    pub fn entries_by(&self, key: Key, value: i64, from: usize) -> impl DoubleEndedIterator<Item = Entry> {
        self.keyed(key, (value, from)..=(value, usize::MAX))
    }

    /// Returns the entry with the greatest token in `least..=most`, and the oldest if several have that
    /// token. Call `refresh_index_by(Key::Token)` first.
    pub fn entry_with_greatest_token(&self, least: i64, most: i64) -> Option<Entry> {
        (least <= most).then(|| self.keyed(Key::Token, (least, 0)..=(most, usize::MAX)).next_back())?
    }

    fn keyed(
        &self,
        key: Key,
        bounds: RangeInclusive<(i64, usize)>,
    ) -> impl DoubleEndedIterator<Item = Entry> {
        debug_assert!(self.index.next_unkeyed(key as usize).is_none(), "the index is stale");
        self.index
            .by_key(key as usize)
            .map(|index| index.range(bounds))
            .into_iter()
            .flatten()
            .map(|address| self.entry_at(address))
    }

    /// Iterates, newest first, over the entries with this name, ignoring ASCII case. Call `refresh_index`
    /// first.
    #[inline]
    pub fn named(&self, name: &[u8]) -> impl Iterator<Item = Entry> {
        (self.index.candidates(hash(name)))
            .filter(move |&address| is_same_name(self.name(address), name))
            .map(|address| self.entry_at(address))
    }

    /// Returns the first entry with this name that `is_wanted` accepts, trying each suffix in turn. The
    /// suffixes need no comparison: for one name, different suffixes always give different hashes.
    #[inline]
    pub fn named_in(
        &self,
        name: &[u8],
        suffixes: impl Iterator<Item = u16>,
        is_wanted: impl Fn(Entry, u16) -> bool,
    ) -> Option<Entry> {
        let hash: u32 = hash(name);
        for suffix in suffixes {
            for address in self.index.candidates(with_suffix(hash, suffix)) {
                if is_same_name(self.name(address), name) && is_wanted(self.entry_at(address), suffix) {
                    return Some(self.entry_at(address));
                }
            }
        }
        None
    }

    /// Iterates over all entries, newest first. Call `refresh_index` first.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.index.all().map(|address| self.entry_at(address))
    }
}

/// Compares names, ignoring ASCII case. Names are short and usually match in case, which suits this loop
/// better than the standard library's comparison.
#[inline(always)]
fn is_same_name(one: &[u8], other: &[u8]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a == b || a.eq_ignore_ascii_case(b))
}
