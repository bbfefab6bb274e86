//! Saves sources and transient strings to an image, and restores them.

use super::included::Included;
use super::stack::{NESTING_LIMIT, Sources};
use super::strings::{HeapString, Lifetime, Strings};
use super::text::{Ending, Mark, Opener, Origin, Parser, Source};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::printable;
use crate::host::files::blocks::BLOCK_BYTES;
use crate::image::{at_most, format, impossible};
use crate::platform::names::os_string;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use serde_bytes::ByteBuf;
use std::ops::Range;

pub fn save_strings<'a>(strings: impl IntoIterator<Item = &'a HeapString>) -> Vec<format::HeapString> {
    let save = |&(address, lifetime): &HeapString| format::HeapString {
        address: address as u64,
        is_held: matches!(lifetime, Lifetime::Held),
    };
    strings.into_iter().map(save).collect()
}

pub fn restore_strings(vm: &Vm, strings: &[format::HeapString]) -> Result<Vec<HeapString>> {
    let restore = |saved: &format::HeapString| {
        Ok((
            at_most(saved.address, vm.bytes().len(), "string")?,
            if saved.is_held { Lifetime::Held } else { Lifetime::Passing },
        ))
    };
    strings.iter().map(restore).collect()
}

pub fn save_mark(vm: &Vm, sources: &mut Sources, mark: &Mark) -> Option<format::Place> {
    sources.resolve(vm, &mut mark.clone()).map(Into::into)
}

pub fn restore_mark(place: &Option<format::Place>) -> Mark {
    Mark::Resolved(place.as_ref().map(|place| Box::new(place.into())))
}

pub fn save_opener(vm: &Vm, sources: &mut Sources, Opener { entry, mark, depth }: &Opener) -> format::Opener {
    format::Opener {
        entry: entry.address as u64,
        flags: entry.flags,
        place: save_mark(vm, sources, mark),
        depth: *depth,
    }
}

pub fn restore_entry(vm: &Vm, address: u64) -> Result<Entry> {
    vm.entry(at_most(address, vm.layout().mem_end(), "entry")? as i64).map_err(|_| impossible("entry"))
}

pub fn restore_opener(vm: &Vm, saved: &format::Opener) -> Result<Opener> {
    let entry = Entry { flags: saved.flags, ..restore_entry(vm, saved.entry)? };
    Ok(Opener { entry, mark: restore_mark(&saved.place), depth: saved.depth })
}

fn save_source(vm: &Vm, sources: &mut Sources, number: usize) -> Result<format::Source> {
    let opener: Option<Opener> = sources.stack[number].opener.clone();
    let opener: Option<format::Opener> = opener.map(|opener| save_opener(vm, sources, &opener));
    let source: &Source = &sources.stack[number];
    let range = |range: &Range<usize>| format::Range(range.start as u64, range.end as u64);
    Ok(format::Source {
        origin: match &source.origin {
            Origin::Library(name) => format::Origin::Library(name.to_string()),
            Origin::File(path) => format::Origin::File(ByteBuf::from(path.as_os_str().as_encoded_bytes())),
            Origin::Block(number) => format::Origin::Block(*number),
            Origin::Eval => format::Origin::Eval,
            Origin::Memory => format::Origin::Memory,
            Origin::BuiltIn | Origin::Input | Origin::Prompt => {
                return Err(Error::new(
                    code::REFUSED,
                    "a machine cannot be saved while it reads its boot file or a stream",
                ));
            }
        },
        ending: match source.ending {
            Ending::Open => format::Ending::Open,
            Ending::Closed => format::Ending::Closed,
            Ending::Replaces => format::Ending::Replaces,
        },
        parser: match source.parser {
            Parser::Interpreter => format::Parser::Interpreter,
            Parser::Word(token) => format::Parser::Word(token),
            Parser::Started => format::Parser::Started,
        },
        text: range(&source.text),
        first_line: source.first_line as u32,
        line: range(&source.line),
        taken: source.taken as u64,
        id: source.id,
        word: range(&source.word),
        outer_in: source.outer_in,
        opener,
    })
}

fn restore_source(vm: &Vm, saved: &format::Source, reading: u32) -> Result<Source> {
    let range = |range: &format::Range| vm.saved_range(range.0, range.1);
    let text: Range<usize> = range(&saved.text)?;
    let origin: Origin = match &saved.origin {
        format::Origin::Library(name) => Origin::Library(printable(name.as_bytes()).into()),
        format::Origin::File(path) => Origin::File(os_string(path).into()),
        format::Origin::Block(_) if text.len() > BLOCK_BYTES => return Err(impossible("block")),
        format::Origin::Block(number) => Origin::Block(*number),
        format::Origin::Eval => Origin::Eval,
        format::Origin::Memory => Origin::Memory,
    };
    let ending: Ending = match saved.ending {
        format::Ending::Open => Ending::Open,
        format::Ending::Closed => Ending::Closed,
        format::Ending::Replaces => Ending::Replaces,
    };
    let source = Source {
        parser: match saved.parser {
            format::Parser::Interpreter => Parser::Interpreter,
            format::Parser::Word(token) => Parser::Word(token),
            format::Parser::Started => Parser::Started,
        },

        first_line: at_most(saved.first_line.into(), i32::MAX as usize, "line")?,
        line: range(&saved.line)?,
        taken: at_most(saved.taken, text.len() + 1, "line")?,
        word: range(&saved.word)?,
        opener: saved.opener.as_ref().map(|opener| restore_opener(vm, opener)).transpose()?,
        text,
        ..Source::new(origin, reading, ending, saved.outer_in, saved.id)
    };
    // The interpreter reads from the current line to the end of the text, so the ranges must be consistent.
    let is_whole: bool = match source.origin {
        Origin::Memory => source.text.end == 0 && source.word.end == 0 && source.line.end > 0,
        _ => source.holds(&source.line) && source.holds(&source.word),
    };
    if is_whole { Ok(source) } else { Err(impossible("source")) }
}

impl Sources {
    pub fn save(&mut self, vm: &Vm) -> Result<Vec<format::Source>> {
        (0..self.depth()).map(|number| save_source(vm, self, number)).collect()
    }

    /// Restores the sources, and gives them serial numbers above `newest_reading`.
    pub fn restore(&mut self, vm: &Vm, saved: &[format::Source], newest_reading: u32) -> Result<()> {
        self.readings = self.readings.max(newest_reading);
        at_most(saved.len() as u64, NESTING_LIMIT + 1, "source")?;
        for source in saved {
            self.readings = self.readings.wrapping_add(1);
            self.stack.push(restore_source(vm, source, self.readings)?);
        }
        Ok(())
    }
}

impl Strings {
    /// Saves the running task's strings, oldest first.
    pub fn save(&self) -> Vec<format::HeapString> {
        let of_kind = |kind: Lifetime| self.recent[kind as usize].iter().map(move |&address| (address, kind));
        save_strings(&of_kind(Lifetime::Held).chain(of_kind(Lifetime::Passing)).collect::<Vec<HeapString>>())
    }

    pub fn restore(&mut self, vm: &Vm, saved: &[format::HeapString]) -> Result<()> {
        restore_strings(vm, saved)?
            .into_iter()
            .for_each(|(address, kind)| self.recent[kind as usize].push_back(address));
        Ok(())
    }
}

impl Included {
    pub fn save(&self) -> Vec<(ByteBuf, i64)> {
        self.by_age.iter().map(|(last, name)| (ByteBuf::from(name.as_encoded_bytes()), *last)).collect()
    }

    pub fn restore(&mut self, saved: &[(ByteBuf, i64)]) -> Result<()> {
        saved.iter().try_for_each(|(name, last)| self.note(os_string(name), *last).map(drop))
    }
}
