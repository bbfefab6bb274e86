//! The host words that standard Forth builds on: the source, the compiler, strings and the heap.

use std::ops::Range;

use super::table;
use crate::error::Result;
use crate::machine::Machine;
use crate::outer::strings::Use;
use crate::vm::dictionary::{Entry, flag};
use crate::vm::heap::Owner;
use crate::vm::layout::Variable;

table! {
    ":"             "--"              "Start a definition, which is hidden until `;`."
        |m| m.name().and_then(|name| m.begin_definition(Some(&name)));
    ";"             "--"              "End a definition."
        Machine::end_definition;
    "("             "--"              "Skip the source up to the next `)`."
        @nests Machine::stack_comment;
    "\\"            "--"              "Skip the rest of the line."
        |m| m.parse(b'\n').map(drop);
    "(noname)"      "--"              "Start a definition that has no name."
        |m| m.begin_definition(None);
    "(header)"      "a n --"          "Make an entry of that name, with its code at the next free cell."
        |m| m.pop_text().and_then(|name| m.add_word(&name)).map(drop);
    "(compile)"     "nt --"           "Compile a use of a word, copying it if it is inline."
        |m| m.vm.pop().and_then(|at| m.vm.entry(at)).and_then(|entry| m.vm.compile_entry(entry));
    "find-name"     "a n -- nt|0"     "Look a name up in the search order."
        |m| find(m, None);
    "find-name-in"  "a n wid -- nt|0" "Look a name up in one word list."
        |m| m.vm.pop().and_then(|list| find(m, Some(list)));
    "source"        "-- a n"          "The line or string that is being interpreted."
        |m| give_range(m, m.line());
    "source-id"     "-- id"           "0 for standard input, -1 for a string, and another number for a file."
        |m| m.vm.push(m.sources.last().map_or(0, |source| source.id));
    "refill"        "-- f"            "Move on to the next line of the source, if there is one."
        @nests |m| m.refill(true).and_then(|more| m.vm.push(-i64::from(more)));
    "parse"         "c -- a n"        "Take the source up to the delimiter c."
        |m| m.vm.pop().and_then(|c| m.parse(c as u8)).and_then(|(text, _)| give_range(m, text));
    "parse-name"    "-- a n"          "Take the next word of the source."
        |m| m.word().and_then(|word| give_range(m, word));
    "(reposition)"  "a n -- f"        "Make an earlier `source` the current line again; true if it is gone."
        reposition;
    "evaluate"      "a n --"          "Interpret a string."
        @nests |m| m.vm.take().and_then(|[at, n]| m.vm.range(at, n)).and_then(|text| m.interpret_memory(text));
    "(transient)"   "a n -- a n"      "Copy a string to where it stays valid for a while."
        |m| transient(m, Use::Held);
    "(passing)"     "a n -- a n"      "Like `(transient)`, for a string that a built-in word uses at once."
        |m| transient(m, Use::Passing);
    "getenv"        "a n -- a n"      "The value of an environment variable, or 0 0."
        |m| m.pop_text().and_then(|name| m.getenv(&name)).and_then(|value| m.vm.give(value));
    "(search)"      "a n a n -- n"    "Where the second string starts in the first, or -1."
        search;
    "allocate"      "n -- a ior"      "Take n bytes from the heap."
        allocate;
    "free"          "a -- ior"        "Give back what `allocate` or `resize` gave."
        free;
    "resize"        "a n -- a ior"    "Change the size of a block, which may move."
        resize;
    "utime"         "-- ud"           "The microseconds since 1970."
        |m| m.vm.give(m.vm.layout.split(m.world.clock.microseconds()));
    "(zone)"        "-- seconds"      "How far local time is ahead of UTC."
        |m| m.vm.push(m.world.zone());
    "(script?)"     "-- f"            "Is command-line string 1 the name of the script?"
        |m| m.vm.push(-i64::from(m.has_script));
    "cputime"       "-- ud ud"        "The microseconds of user and of system time used."
        |m| m.world.clock.processor_time().into_iter().try_for_each(|time| m.vm.give(m.vm.layout.split(time)));
}

impl Machine {
    /// The syntax that the family's text interpreter has built in is ordinary words here.
    pub(super) fn make_syntax_immediate(&mut self) -> Result<()> {
        self.vm.refresh_index()?;
        for name in [b";", b"(", b"\\"] {
            if let Some(entry) = self.vm.find(name) {
                self.vm.set_flags(entry.address, flag::IMMEDIATE);
            }
        }
        Ok(())
    }
}

fn give_range(machine: &mut Machine, range: Range<usize>) -> Result<()> {
    machine.vm.give([range.start as i64, range.len() as i64])
}

fn transient(machine: &mut Machine, purpose: Use) -> Result<()> {
    let text: Vec<u8> = machine.pop_text()?;
    let address: i64 = machine.transient_string(&text, purpose)?;
    machine.vm.give([address, text.len() as i64])
}

fn find(machine: &mut Machine, list: Option<i64>) -> Result<()> {
    let [address, length] = machine.vm.take()?;
    machine.vm.refresh_index()?;
    let name: &[u8] = machine.vm.read(address, length)?;
    let entry: Option<Entry> = match list {
        _ if name.len() > usize::from(u8::MAX) => None,
        Some(list) => machine.vm.find_in(name, list),
        None => machine.vm.find(name),
    };
    machine.vm.push(entry.map_or(0, |entry| entry.address as i64))
}

fn reposition(machine: &mut Machine) -> Result<()> {
    let [address, length] = machine.vm.take()?;
    let line: Range<usize> = address as usize..address.saturating_add(length) as usize;
    let Some(source) = machine.sources.last_mut().filter(|source| source.holds(&line)) else {
        return machine.vm.push(-1);
    };
    source.line = line;
    machine.vm.set(Variable::In, 0);
    machine.vm.push(0)
}

fn search(machine: &mut Machine) -> Result<()> {
    let [text, text_length, part, part_length] = machine.vm.take()?;
    let found: Option<usize> =
        memchr::memmem::find(machine.vm.read(text, text_length)?, machine.vm.read(part, part_length)?);
    machine.vm.spend_on_bytes(text_length as usize)?;
    machine.vm.push(found.map_or(-1, |at| at as i64))
}

const ALLOCATE_FAILED: i64 = -59;
const FREE_FAILED: i64 = -60;
const RESIZE_FAILED: i64 = -61;

fn allocate(machine: &mut Machine) -> Result<()> {
    let size: i64 = machine.vm.pop()?;
    let block: Result<usize> = machine.vm.allocate(size as usize, Owner::Program);
    machine.vm.give(block.map_or([0, ALLOCATE_FAILED], |address| [address as i64, 0]))
}

fn free(machine: &mut Machine) -> Result<()> {
    let address: i64 = machine.vm.pop()?;
    let freed: bool = machine.vm.heap.free(address as usize, Owner::Program);
    machine.vm.push(if freed { 0 } else { FREE_FAILED })
}

fn resize(machine: &mut Machine) -> Result<()> {
    let [old, size] = machine.vm.take()?;
    let Some(old_size) = machine.vm.heap.size_of(old as usize, Owner::Program).or((old == 0).then_some(0))
    else {
        return machine.vm.give([old, RESIZE_FAILED]);
    };
    let size: usize = size as usize;
    if (old_size / 2..=old_size).contains(&size) && old != 0 {
        return machine.vm.give([old, 0]);
    }
    // Room to spare keeps a block that grows by little steps from being copied each time.
    let mut sizes = [size.saturating_add(size / 4), size].into_iter();
    let Some(new) = sizes.find_map(|size| machine.vm.allocate(size, Owner::Program).ok()) else {
        return machine.vm.give([old, RESIZE_FAILED]);
    };
    machine.vm.copy(old, new as i64, old_size.min(size) as i64)?;
    machine.vm.heap.free(old as usize, Owner::Program);
    machine.vm.give([new as i64, 0])
}
