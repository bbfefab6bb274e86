//! The sources that are being read, and what is open in them.

use std::ops::Range;

use serde_bytes::ByteBuf;

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::dialect::library::LIBRARIES;
use crate::host::files::blocks::BLOCK_BYTES;
use crate::image::{at_most, format, impossible};
use crate::outer::compile::constructs::{Construct, Control, Form};
use crate::outer::compile::structures::Structure;
use crate::outer::source::stack::Sources;
use crate::outer::source::strings::{HeapString, Lifetime};
use crate::outer::source::text::{Ending, Mark, Opener, Origin, Parser, Source};
use crate::outer::state::Outer;
use crate::platform::names::os_string;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;

fn save_strings<'a>(strings: impl IntoIterator<Item = &'a HeapString>) -> Vec<format::HeapString> {
    let save = |&(address, lifetime): &HeapString| format::HeapString {
        address: address as u64,
        is_held: matches!(lifetime, Lifetime::Held),
    };
    strings.into_iter().map(save).collect()
}

fn restore_strings(vm: &Vm, strings: &[format::HeapString]) -> Result<Vec<HeapString>> {
    let restore = |saved: &format::HeapString| {
        Ok((
            at_most(saved.address, vm.bytes().len(), "string")?,
            if saved.is_held { Lifetime::Held } else { Lifetime::Passing },
        ))
    };
    strings.iter().map(restore).collect()
}

fn save_mark(vm: &Vm, sources: &mut Sources, mark: &Mark) -> Option<format::Place> {
    sources.settle(vm, &mut mark.clone()).map(Into::into)
}

fn restore_mark(place: &Option<format::Place>) -> Mark {
    Mark::Settled(place.as_ref().map(|place| Box::new(place.into())))
}

fn save_opener(vm: &Vm, sources: &mut Sources, Opener { entry, mark, depth }: &Opener) -> format::Opener {
    format::Opener {
        entry: entry.address as u64,
        flags: entry.flags,
        place: save_mark(vm, sources, mark),
        depth: *depth,
    }
}

fn restore_entry(vm: &Vm, address: u64) -> Result<Entry> {
    vm.entry(at_most(address, vm.layout().mem_end(), "entry")? as i64).map_err(|_| impossible("entry"))
}

fn restore_opener(vm: &Vm, saved: &format::Opener) -> Result<Opener> {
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
            Origin::Library(name) => format::Origin::Library((*name).into()),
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
        format::Origin::Library(name) => {
            LIBRARIES.iter().find(|it| it.name == name).map_or(Origin::Eval, |it| Origin::Library(it.name))
        }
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
    // The interpreter reads from the line on to the end of the text, so a source's parts must fit each other.
    let is_whole: bool = match source.origin {
        Origin::Memory => source.text.end == 0 && source.word.end == 0 && source.line.end > 0,
        _ => source.holds(&source.line) && source.holds(&source.word),
    };
    if is_whole { Ok(source) } else { Err(impossible("source")) }
}

fn save_construct(vm: &Vm, sources: &mut Sources, construct: &Construct) -> format::Construct {
    let mut control = |it: &Control| format::Control {
        opener: save_opener(vm, sources, &it.opener),
        cell: it.cell,
        loops: it.loops as u32,
    };
    format::Construct {
        form: match &construct.form {
            Form::Definition(entry) => format::Form::Definition { entry: entry.map(|entry| entry as u64) },
            Form::Loose => format::Form::Loose,
            Form::Structure(strings) => format::Form::Structure { strings: save_strings(strings) },
        },
        controls: construct.controls.iter().map(&mut control).collect(),
        place: save_mark(vm, sources, &construct.mark),
        start: construct.start,
        depth: construct.depth,
        pointers: construct.pointers,
        transients: ByteBuf::from(construct.transients),
        loops: construct.loops.iter().map(|mark| save_mark(vm, sources, mark)).collect(),
    }
}

fn restore_construct(vm: &Vm, saved: &format::Construct, outer_controls: usize) -> Result<Construct> {
    let control = |it: &format::Control| {
        Ok(Control { opener: restore_opener(vm, &it.opener)?, cell: it.cell, loops: it.loops as usize })
    };
    Ok(Construct {
        form: match &saved.form {
            format::Form::Definition { entry } => {
                Form::Definition(entry.map(|it| restore_entry(vm, it)).transpose()?.map(|it| it.address))
            }
            format::Form::Loose => Form::Loose,
            format::Form::Structure { strings } => Form::Structure(restore_strings(vm, strings)?),
        },
        mark: restore_mark(&saved.place),
        start: saved.start,
        depth: saved.depth,
        comments: Vec::new(),
        hint: None,
        pointers: saved.pointers,
        transients: saved.transients[..].try_into().map_err(|_| impossible("definition"))?,
        outer_controls,
        controls: saved.controls.iter().map(control).collect::<Result<_>>()?,
        loops: saved.loops.iter().map(restore_mark).collect(),
    })
}

impl Structure {
    pub fn save(&self) -> format::Frame {
        format::Frame::Structure {
            start: self.start,
            strings: save_strings(&self.strings),
            outer_scratch: self.outer_scratch,
        }
    }

    pub fn restore(vm: &Vm, start: i64, strings: &[format::HeapString], outer_scratch: i64) -> Result<Self> {
        Ok(Self { start, strings: restore_strings(vm, strings)?, outer_scratch })
    }
}

impl Outer {
    pub fn save_reading(&mut self, vm: &Vm) -> Result<format::Reading> {
        self.record(vm);
        let ageing = [Lifetime::Held, Lifetime::Passing]
            .into_iter()
            .flat_map(|kind| self.strings.recent[kind as usize].iter().map(move |&it| (it, kind)));
        let included =
            self.included.by_age.iter().map(|(last, name)| (ByteBuf::from(name.as_encoded_bytes()), *last));
        Ok(format::Reading {
            strings: save_strings(&ageing.collect::<Vec<HeapString>>()),
            included: included.collect(),
            sources: (0..self.sources.depth())
                .map(|number| save_source(vm, &mut self.sources, number))
                .collect::<Result<_>>()?,
            constructs: self
                .constructs
                .0
                .iter()
                .map(|construct| save_construct(vm, &mut self.sources, construct))
                .collect(),
            scratch_in_use: self.scratch_in_use,
        })
    }

    pub(super) fn restore_reading(&mut self, vm: &Vm, saved: &format::Reading) -> Result<()> {
        self.sources.readings = self.map.archive.pieces.iter().map(|piece| piece.reading).max().unwrap_or(0);
        for source in &saved.sources {
            self.sources.readings = self.sources.readings.wrapping_add(1);
            self.sources.stack.push(restore_source(vm, source, self.sources.readings)?);
        }
        for construct in &saved.constructs {
            let outer_controls: usize = self.constructs.top().map_or(0, Construct::all_controls);
            self.constructs.0.push(restore_construct(vm, construct, outer_controls)?);
        }
        restore_strings(vm, &saved.strings)?
            .into_iter()
            .for_each(|(address, kind)| self.strings.recent[kind as usize].push_back(address));
        saved
            .included
            .iter()
            .try_for_each(|(name, last)| self.included.note(os_string(name), *last).map(drop))?;
        self.scratch_in_use = saved.scratch_in_use;
        Ok(())
    }
}
