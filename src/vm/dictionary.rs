//! The dictionary: entries that grow down from the end of `mem`, and `t0` to `t9`.

use super::Vm;
use super::dialect::Rules;
use super::index::{self, hash};
use super::layout::{MEM, ORDER_LIMIT, TRANSIENT_SIZE, TRANSIENTS, Variable};
use super::memory::watch;
use crate::error::{Error, Result, code};
use crate::headroom;

pub const NAME_LIMIT: usize = 200;
/// The word list of standard Forth's locals, which is searched before all others.
const LOCALS_LIST: i64 = 0;

/// The entries of `t0` to `t9`.
pub type Transients = [u8; 10 * TRANSIENT_SIZE];
pub const NO_TRANSIENTS: Transients = [0; _];

/// The bits of an entry's flags byte.
pub mod flag {
    pub const IMMEDIATE: u8 = 0x80;
    pub const INLINE: u8 = 0x40;
    /// Opens a control structure, and so may start one outside a definition.
    pub const OPENS: u8 = 0x20;
    /// Continues or closes a control structure.
    pub const CLOSES: u8 = 0x10;
    /// With one of those two: the structure jumps back.
    pub const LOOPS: u8 = 0x08;
    pub const COMPILE_ONLY: u8 = 0x04;
    /// Standard rules only: not found.
    pub const HIDDEN: u8 = 0x02;
    /// Standard rules only: may look at its callers' return addresses, so those must all be there.
    pub const PRIES: u8 = 0x01;
}

/// An entry's address, and the token and flags read from it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub address: usize,
    pub token: i64,
    pub flags: u8,
}

impl Entry {
    pub fn is(self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

impl Vm {
    /// The entry at an address that a program supplied.
    pub fn entry(&self, address: i64) -> Result<Entry> {
        Ok(self.entry_at(self.range(address, self.layout.cell as i64 + 3)?.start))
    }

    fn entry_at(&self, address: usize) -> Entry {
        let flags: u8 = self.bytes[address + self.layout.cell + 1];
        Entry { address, token: self.load(address), flags }
    }

    pub fn name(&self, entry: usize) -> &[u8] {
        let start: usize = entry + self.layout.cell + 3;
        self.bytes.get(start..start + usize::from(self.bytes[start - 1])).unwrap_or_default()
    }

    pub fn set_flags(&mut self, entry: usize, flags: u8) {
        self.bytes[entry + self.layout.cell + 1] = flags;
    }

    /// Under standard rules, two bytes after the name's 0 say which word list the entry is in.
    fn word_list(&self, entry: usize) -> i64 {
        let start: usize = entry + self.layout.cell + 4 + self.name(entry).len();
        u16::from_le_bytes([self.bytes[start], self.bytes[start + 1]]).into()
    }

    /// Where the entry of `t0` to `t9` lies, if `name` is one of them.
    fn transient(&self, name: &[u8]) -> Option<usize> {
        match name {
            [b't', digit @ b'0'..=b'9'] if self.rules != Rules::Standard => {
                Some(TRANSIENTS + usize::from(digit - b'0') * TRANSIENT_SIZE)
            }
            _ => None,
        }
    }

    /// Makes an entry, and returns its address.
    pub fn define(&mut self, name: &[u8], token: i64, flags: u8) -> Result<usize> {
        if name.is_empty() {
            return Err(Error::from_code(code::MISSING_NAME));
        } else if name.len() > NAME_LIMIT {
            let message: String = format!("name too long: the limit is {NAME_LIMIT} bytes");
            return Err(Error::new(code::NAME_TOO_LONG, message));
        }
        let cell: usize = self.layout.cell;
        let list: [u8; 2] = (self.get(Variable::Current) as u16).to_le_bytes();
        let list: &[u8] = if self.rules == Rules::Standard { &list } else { &[] };
        let size: usize = (cell + 3 + name.len() + 1 + list.len()).next_multiple_of(4);
        let address: usize = match self.transient(name) {
            Some(address) => {
                self.transient_names
                    .truncate(self.transient_names.partition_point(|&(older, _)| older < token));
                headroom::push(&mut self.transient_names, (token, name[1]), index::NAME)?;
                address
            }
            None => self.make_room(size)?,
        };
        self.newest = (address, self.get(Variable::Last));
        let entry: &mut [u8] = self.modify(address as i64, size as i64)?;
        entry.fill(0);
        entry[..cell].copy_from_slice(&token.to_le_bytes()[..cell]);
        entry[cell..cell + 3].copy_from_slice(&[size as u8, flags, name.len() as u8]);
        entry[cell + 3..][..name.len()].copy_from_slice(name);
        entry[cell + 4 + name.len()..][..list.len()].copy_from_slice(list);
        Ok(address)
    }

    /// The entry that was made last, which may be transient, unless `(l)` has been moved since.
    pub fn newest(&self) -> i64 {
        let last: i64 = self.get(Variable::Last);
        if self.newest.1 == last { self.newest.0 as i64 } else { last }
    }

    fn make_room(&mut self, size: usize) -> Result<usize> {
        let last: i64 = self.get(Variable::Last);
        if !(MEM as i64..=self.layout.mem_end() as i64).contains(&last) {
            return Err(Error::invalid_address(last));
        }
        let here: i64 = self.get(Variable::Here);
        let in_mem: bool = (0..self.layout.scratch() as i64).contains(&here);
        let code_end: usize = self.layout.code_address(if in_mem { here as usize } else { 0 });
        let address: i64 = last - size as i64;
        if address < self.get(Variable::VarsHere).max(code_end as i64) {
            return Err(Error::out_of_memory("dictionary"));
        }
        self.set(Variable::Last, address);
        Ok(address as usize)
    }

    /// Brings the index up to date with `(l)` and with any entries that were edited.
    #[inline]
    pub fn refresh_index(&mut self) -> Result<()> {
        if self.index.newest() == Some(self.get(Variable::Last) as usize) { Ok(()) } else { self.reindex() }
    }

    fn reindex(&mut self) -> Result<()> {
        let (cell, end): (usize, usize) = (self.layout.cell, self.layout.mem_end());
        let mut unindexed: Vec<usize> = std::mem::take(&mut self.unindexed);
        let mut address: usize = self.get(Variable::Last) as usize;
        loop {
            let readable: bool = (MEM..end - cell - 3).contains(&address);
            self.index.forget_below(if readable { address } else { usize::MAX });
            if !readable || self.index.newest() == Some(address) {
                break;
            }
            headroom::push(&mut unindexed, address, index::NAME)?;
            // An impossible size ends the chain.
            let size: usize = self.bytes[address + cell].into();
            address = if size < cell + 4 { end } else { address + size };
        }
        self.budget = self.budget.map(|left| left.saturating_sub(unindexed.len().saturating_sub(1) as u64));
        while let Some(address) = unindexed.pop() {
            let name_end: usize = address + cell + 3 + self.name(address).len();
            self.index.add(address..name_end, hash(self.name(address)))?;
            for byte in (address + cell..name_end).step_by(cell).chain([name_end - 1]) {
                self.mark(byte, watch::NAME);
            }
        }
        self.unindexed = unindexed;
        Ok(())
    }

    /// The entry that the text interpreter would use. The index must be fresh.
    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<Entry> {
        if self.rules == Rules::Standard {
            let mut best: Option<(usize, Entry)> = None;
            for entry in self.named(name) {
                match self.rank(entry) {
                    Some(0 | 1) => return Some(entry),
                    Some(rank) if best.is_none_or(|best| rank < best.0) => best = Some((rank, entry)),
                    _ => {}
                }
            }
            return best.map(|best| best.1);
        }
        match self.transient(name) {
            Some(address) => Some(self.entry_at(address)).filter(|entry| entry.token != 0),
            None => self.named(name).next(),
        }
    }

    /// The newest entry of that name in one word list. The index must be fresh.
    pub fn find_in(&self, name: &[u8], list: i64) -> Option<Entry> {
        self.named(name).find(|entry| !entry.is(flag::HIDDEN) && self.word_list(entry.address) == list)
    }

    #[inline]
    fn named(&self, name: &[u8]) -> impl Iterator<Item = Entry> {
        (self.index.candidates(hash(name)))
            .filter(move |&address| self.name(address).eq_ignore_ascii_case(name))
            .map(|address| self.entry_at(address))
    }

    /// How early the search order reaches the entry, if it does.
    fn rank(&self, entry: Entry) -> Option<usize> {
        let list: i64 = self.word_list(entry.address);
        let length: usize = (self.get(Variable::OrderLength) as usize).min(ORDER_LIMIT);
        let order = (0..length).rev().map(|n| self.load(Variable::Order.address() + n * self.layout.cell));
        let mut lists = std::iter::once(LOCALS_LIST).chain(order);
        lists.position(|searched| searched == list).filter(|_| !entry.is(flag::HIDDEN))
    }

    /// Every entry, newest first. The index must be fresh.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.index.all().map(|address| self.entry_at(address))
    }

    /// The entries that look-up can reach, newest first. The index must be fresh.
    pub fn visible_entries(&self) -> impl Iterator<Item = Entry> {
        self.entries().filter(|entry| {
            self.find(self.name(entry.address)).is_some_and(|found| found.address == entry.address)
        })
    }

    /// The token and name of the word whose code holds the cell `number`. The index must be fresh.
    pub fn word_around(&self, number: i64) -> Option<(i64, Vec<u8>)> {
        if number >= self.layout.scratch() as i64 {
            return None;
        }
        let is_code = |entry: &Entry| (self.encoding.primitives.len() as i64..=number).contains(&entry.token);
        let entry: Option<Entry> = self.entries().filter(is_code).max_by_key(|entry| entry.token);
        match self.transient_names.iter().rfind(|&&(token, _)| token <= number) {
            Some(&(token, digit)) if entry.is_none_or(|entry| entry.token < token) => {
                Some((token, vec![b't', digit]))
            }
            _ => entry.map(|entry| (entry.token, self.name(entry.address).to_vec())),
        }
    }

    pub fn transients(&self) -> Transients {
        bytemuck::pod_read_unaligned(&self.bytes[TRANSIENTS..][..size_of::<Transients>()])
    }

    pub fn set_transients(&mut self, transients: &Transients) {
        self.bytes[TRANSIENTS..][..transients.len()].copy_from_slice(transients);
    }
}
