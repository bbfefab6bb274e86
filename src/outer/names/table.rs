//! Defining names and looking them up, by a dialect's rules.

use super::notes::Notes;
use super::{search_order, transients};
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::abridged;
use crate::outer::compile::append::{compile, compile_number};
use crate::outer::flag;
use crate::outer::rules::Rules;
use crate::outer::variables::{HERE, VARS_HERE};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::encoding::EXIT;
use crate::vm::layout::{LAST, Layout, MEM};

pub const NAME_LIMIT: usize = 200;

/// The name given to an anonymous entry. No word of source can match it, because words contain no blanks.
pub const NAMELESS: &[u8] = b" ";

pub struct Names {
    rules: Rules,
    /// The address of the entry made last, and the value that `(l)` had just afterwards.
    pub(super) newest: (usize, i64),
    /// How many entries have been made.
    count: u64,
    /// The execution token and digit of each transient word (`t0` to `t9`) ever defined, sorted by token.
    pub(super) transient_words: Vec<(i64, u8)>,
    pub(super) notes: Notes,
    /// During an analysis, the entries that the program has looked up by name.
    found: Option<Vec<Entry>>,
}

#[cold]
pub fn undefined(word: &[u8]) -> Error {
    let suspect: String = String::from_utf8_lossy(&word[..word.len().min(2 * NAME_LIMIT)]).into();
    Error::new(code::UNDEFINED_WORD, format!("undefined word `{}`", abridged(word))).about_undefined(suspect)
}

fn make_room(vm: &mut Vm, size: usize) -> Result<usize> {
    let (last, here, layout): (i64, i64, Layout) = (vm.get(LAST), vm.get(HERE), vm.layout());
    if !(MEM as i64..=layout.mem_end() as i64).contains(&last) {
        return Err(Error::invalid_address(last));
    }
    let is_in_mem: bool = (0..layout.scratch() as i64).contains(&here);
    let code_end: usize = layout.code_address(if is_in_mem { here as usize } else { 0 });
    let address = last - size as i64;
    if address < vm.get(VARS_HERE).max(code_end as i64) {
        return Err(Error::out_of_memory("dictionary"));
    }
    vm.set(LAST, address);
    Ok(address as usize)
}

impl Names {
    pub fn new(rules: Rules) -> Self {
        Self {
            rules,
            newest: (0, 0),
            count: 0,
            transient_words: Vec::new(),
            notes: Notes::default(),
            found: None,
        }
    }

    #[inline]
    fn transient(&self, name: &[u8]) -> Option<usize> {
        transients::address(name).filter(|_| self.rules.has_transients)
    }

    /// Makes an entry, and returns its address.
    pub fn define(&mut self, vm: &mut Vm, name: &[u8], token: i64, flags: u8) -> Result<usize> {
        if name.is_empty() {
            return Err(Error::from_code(code::MISSING_NAME));
        } else if name.len() > NAME_LIMIT {
            return Err(Error::new(
                code::NAME_TOO_LONG,
                format!("name too long: the limit is {NAME_LIMIT} bytes"),
            ));
        }
        let suffix: &[u8] = if self.rules.has_word_lists { &search_order::suffix(vm) } else { &[] };
        let address: usize = match self.transient(name) {
            Some(address) => {
                self.transient_words
                    .truncate(self.transient_words.partition_point(|&(older, _)| older < token));
                headroom::push(&mut self.transient_words, (token, name[1]), "the names of transient words")?;
                address
            }
            None => make_room(vm, vm.entry_size(name, suffix))?,
        };
        self.newest = (address, vm.get(LAST));
        self.count += 1;
        self.notes.forget(address);
        vm.write_entry(Entry { address, token, flags }, name, suffix).map(|()| address)
    }

    /// Makes an entry whose code starts at `here`.
    pub fn define_here(&mut self, vm: &mut Vm, name: &[u8], flags: u8) -> Result<usize> {
        self.define(vm, name, vm.get(HERE), flags)
    }

    /// Makes an inline word of one instruction.
    pub fn define_cell(&mut self, vm: &mut Vm, name: &[u8], cell: i64) -> Result<usize> {
        self.define_inline(vm, name, |vm| compile(vm, cell))
    }

    pub fn define_constant(&mut self, vm: &mut Vm, name: &[u8], value: i64) -> Result<usize> {
        self.define_inline(vm, name, |vm| compile_number(vm, vm.layout().wrap(value)))
    }

    pub fn define_inline(
        &mut self,
        vm: &mut Vm,
        name: &[u8],
        body: impl FnOnce(&mut Vm) -> Result<()>,
    ) -> Result<usize> {
        let token: i64 = vm.get(HERE);
        body(vm)?;
        compile(vm, EXIT)?;
        self.define(vm, name, token, flag::INLINE)
    }

    /// Returns the address of the entry made last, which may be transient. If the program has moved `(l)`
    /// since, returns `(l)` instead.
    pub fn newest(&self, vm: &Vm) -> i64 {
        let last: i64 = vm.get(LAST);
        if self.newest.1 == last { self.newest.0 as i64 } else { last }
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn is_newest_made(&self, entry: Entry) -> bool {
        self.newest.0 == entry.address
    }

    /// Returns the entry that the text interpreter would use for `name`. The caller must have refreshed the
    /// hash index.
    #[inline]
    pub fn find(&self, vm: &Vm, name: &[u8]) -> Option<Entry> {
        match self.transient(name) {
            Some(address) => Some(vm.entry_at(address)).filter(|entry| entry.token != 0),
            None if self.rules.has_word_lists => search_order::find(vm, name),
            None => vm.named(name).next(),
        }
    }

    /// Refreshes the hash index, and then does `find`.
    pub fn look_up(&self, vm: &mut Vm, name: &[u8]) -> Result<Option<Entry>> {
        vm.refresh_index().map(|()| self.find(vm, name))
    }

    /// Does `look_up`, but fails with "undefined word" if there is no entry.
    pub fn require(&self, vm: &mut Vm, name: &[u8]) -> Result<Entry> {
        self.look_up(vm, name)?.ok_or_else(|| undefined(name))
    }

    pub fn keep_found(&mut self) {
        self.found = Some(Vec::new());
    }

    /// Tells an analysis of an entry that the program has looked up.
    #[inline]
    pub fn note_found(&mut self, entry: Option<Entry>) {
        const MOST: usize = 256;
        self.found.iter_mut().filter(|found| found.len() < MOST).for_each(|found| found.extend(entry));
    }

    pub fn take_found(&mut self) -> Vec<Entry> {
        self.found.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Returns the entries that look-up can reach, newest first. The caller must have refreshed the hash
    /// index.
    pub fn visible(&self, vm: &Vm) -> impl Iterator<Item = Entry> {
        let is_found = |entry: &Entry| {
            let name: &[u8] = vm.name(entry.address);
            name != NAMELESS && self.find(vm, name).is_some_and(|it| it.address == entry.address)
        };
        vm.entries().filter(is_found)
    }

    /// Returns the execution token and name of the word whose code holds the cell `number`. The caller must
    /// have refreshed the index by tokens.
    pub fn word_around(&self, vm: &Vm, number: i64) -> Option<(i64, Vec<u8>)> {
        if number >= vm.layout().scratch() as i64 {
            return None;
        }
        let entry: Option<Entry> =
            vm.entry_with_greatest_token(vm.encoding().primitives().len() as i64, number);
        match self.transient_words[..self.transient_words.partition_point(|&(token, _)| token <= number)]
            .last()
        {
            Some(&(token, digit)) if entry.is_none_or(|entry| entry.token < token) => {
                Some((token, vec![b't', digit]))
            }
            _ => entry.map(|entry| (entry.token, vm.name(entry.address).to_vec())),
        }
    }

    /// Returns the stack comment of a user's word.
    pub fn note(&self, entry: usize) -> Option<&[u8]> {
        self.notes.get(entry)
    }

    pub fn whole_note(&self, entry: usize) -> Option<&[u8]> {
        self.notes.whole(entry)
    }

    pub fn add_note(&mut self, entry: usize, note: &[u8]) -> Result<()> {
        self.notes.add(entry, note)
    }
}
