//! The host words that standard Forth builds on: the source, the compiler, strings and the heap.

use std::ops::Range;

use super::common::getenv;
use super::operands::pop_text;
use super::system::{Request, System, table};
use crate::code::{ALLOCATE_FAILED, FREE_FAILED, RESIZE_FAILED};
use crate::error::Result;
use crate::outer::code_space::compile_entry;
use crate::outer::strings::Lifetime;
use crate::outer::{definitions, parse, search_order, spanning};
use crate::vm::Vm;
use crate::vm::dictionary::Entry;
use crate::vm::heap::Owner;

table! {
    ":"             "--"              "Start a definition, which is hidden until `;`."
        |s| spanning::name(&mut s.vm, &mut s.outer.sources).and_then(|name| definitions::begin(&mut s.vm, &mut s.outer, Some(&name)));
    ";"             "--"              "End a definition."
        |s| definitions::end(&mut s.vm, &mut s.outer);
    "("             "--"              "Skip the source up to the next `)`."
        |s| definitions::stack_comment(&mut s.vm, &mut s.outer, &mut s.world);
    "\\"            "--"              "Skip the rest of the line."
        |s| parse::until(&mut s.vm, &s.outer.sources, b'\n').map(drop);
    "(noname)"      "--"              "Start a definition that has no name."
        |s| definitions::begin(&mut s.vm, &mut s.outer, None);
    "(header)"      "a n --"          "Make an entry of that name, with its code at the next free cell."
        |s| pop_text(&mut s.vm).and_then(|name| s.outer.names.define_here(&mut s.vm, &name, 0)).map(drop);
    "(compile)"     "nt --"           "Compile a use of a word, copying it if it is inline."
        |s| s.vm.pop().and_then(|at| s.vm.entry(at)).and_then(|entry| compile_entry(&mut s.vm, s.outer.rules(), entry));
    "find-name"     "a n -- nt|0"     "Look a name up in the search order."
        |s| find(s, None);
    "find-name-in"  "a n wid -- nt|0" "Look a name up in one word list."
        |s| s.vm.pop().and_then(|list| find(s, Some(list)));
    "source"        "-- a n"          "The line or string that is being interpreted."
        |s| give_range(&mut s.vm, s.outer.sources.line());
    "source-id"     "-- id"           "0 for standard input, -1 for a string, and another number for a file."
        |s| s.vm.push(s.outer.sources.id());
    "refill"        "-- f"            "Move on to the next line of the source, if there is one."
        |s| s.outer.sources.refill(&mut s.vm).and_then(|more| s.vm.push(-i64::from(more)));
    "parse"         "c -- a n"        "Take the source up to the delimiter c."
        |s| s.vm.pop().and_then(|c| parse::until(&mut s.vm, &s.outer.sources, c as u8)).and_then(|(text, _)| give_range(&mut s.vm, text));
    "parse-name"    "-- a n"          "Take the next word of the source."
        |s| parse::word(&mut s.vm, &mut s.outer.sources).and_then(|word| give_range(&mut s.vm, word));
    "(reposition)"  "a n -- f"        "Make an earlier `source` the current line again; true if it is gone."
        reposition;
    "evaluate"      "a n --"          "Interpret a string."
        evaluate;
    "(transient)"   "a n -- a n"      "Copy a string to where it stays valid for a while."
        |s| transient(s, Lifetime::Held);
    "(passing)"     "a n -- a n"      "Like `(transient)`, for a string that a built-in word uses at once."
        |s| transient(s, Lifetime::Passing);
    "getenv"        "a n -- a n"      "The value of an environment variable, or 0 0."
        |s| pop_text(&mut s.vm).and_then(|name| getenv(s, &name)).and_then(|value| s.vm.give(value));
    "(search)"      "a n a n -- n"    "Where the second string starts in the first, or -1."
        |s| search(&mut s.vm);
    "allocate"      "n -- a ior"      "Take n bytes from the heap."
        |s| allocate(&mut s.vm);
    "free"          "a -- ior"        "Give back what `allocate` or `resize` gave."
        |s| free(&mut s.vm);
    "resize"        "a n -- a ior"    "Change the size of a block, which may move."
        |s| resize(&mut s.vm);
    "utime"         "-- ud"           "The microseconds since 1970."
        |s| s.vm.give(s.vm.layout().split(s.world.clock().microseconds()));
    "(zone)"        "-- seconds"      "How far local time is ahead of UTC."
        |s| s.vm.push(s.world.zone());
    "(script?)"     "-- f"            "Is command-line string 1 the name of the script?"
        |s| s.vm.push(-i64::from(s.arguments.has_script()));
    "cputime"       "-- ud ud"        "The microseconds of user and of system time used."
        |s| s.world.clock().processor_time().into_iter().try_for_each(|time| s.vm.give(s.vm.layout().split(time)));
}

fn give_range(vm: &mut Vm, range: Range<usize>) -> Result<()> {
    vm.give([range.start as i64, range.len() as i64])
}

fn evaluate(System { vm, outer, .. }: &mut System) -> Result<Request> {
    let [address, length] = vm.take()?;
    outer.sources.push_memory(vm, vm.range(address, length)?).map(|()| Request::Interpret)
}

fn transient(System { vm, outer, .. }: &mut System, lifetime: Lifetime) -> Result<()> {
    let text: Vec<u8> = pop_text(vm)?;
    let address: i64 = outer.transient_string(vm, &text, lifetime)?;
    vm.give([address, text.len() as i64])
}

fn find(System { vm, outer, .. }: &mut System, list: Option<i64>) -> Result<()> {
    let [address, length] = vm.take()?;
    vm.refresh_index()?;
    let name: &[u8] = vm.read(address, length)?;
    let entry: Option<Entry> = match list {
        _ if name.len() > usize::from(u8::MAX) => None,
        Some(list) => search_order::find_in(vm, name, list),
        None => outer.names.find(vm, name),
    };
    vm.push(entry.map_or(0, |entry| entry.address as i64))
}

fn reposition(System { vm, outer, .. }: &mut System) -> Result<()> {
    let [address, length] = vm.take()?;
    let is_back: bool =
        outer.sources.return_to(vm, address as usize..address.saturating_add(length) as usize);
    vm.push(-i64::from(!is_back))
}

fn search(vm: &mut Vm) -> Result<()> {
    let [text, text_length, part, part_length] = vm.take()?;
    let found: Option<usize> = memchr::memmem::find(vm.read(text, text_length)?, vm.read(part, part_length)?);
    vm.meter_mut().spend_on_bytes(text_length as usize)?;
    vm.push(found.map_or(-1, |at| at as i64))
}

fn allocate(vm: &mut Vm) -> Result<()> {
    let size: i64 = vm.pop()?;
    let block: Result<usize> = vm.allocate(size as usize, Owner::Program);
    vm.give(block.map_or([0, ALLOCATE_FAILED], |address| [address as i64, 0]))
}

fn free(vm: &mut Vm) -> Result<()> {
    let address: i64 = vm.pop()?;
    let is_freed: bool = vm.free(address as usize, Owner::Program);
    vm.push(if is_freed { 0 } else { FREE_FAILED })
}

fn resize(vm: &mut Vm) -> Result<()> {
    let [old, size] = vm.take()?;
    let Some(old_size) = vm.block_size(old as usize, Owner::Program).or((old == 0).then_some(0)) else {
        return vm.give([old, RESIZE_FAILED]);
    };
    let size = size as usize;
    if (old_size / 2..=old_size).contains(&size) && old != 0 {
        return vm.give([old, 0]);
    }
    // Room to spare keeps a block that grows by little steps from being copied each time.
    let mut sizes = [size.saturating_add(size / 4), size].into_iter();
    let Some(new) = sizes.find_map(|size| vm.allocate(size, Owner::Program).ok()) else {
        return vm.give([old, RESIZE_FAILED]);
    };
    vm.copy(old, new as i64, old_size.min(size) as i64)?;
    vm.free(old as usize, Owner::Program);
    vm.give([new as i64, 0])
}
