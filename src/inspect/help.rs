//! `help` and `words`.

use super::listing::Filler;
use super::manual::{Description, Manual};
use crate::error::Result;
use crate::headroom;
use crate::outer::rules::WordSet;
use crate::outer::{flag, parse, spanning};
use crate::place::printable;
use crate::vm::dictionary::Entry;
use crate::words::System;
use crate::words::operands::print;

const OVERVIEW: &str = "\
Words are separated by blanks. A number goes on the stack; any other word runs.

  2 3 + .                           add, then print
  : square ( n -- n ) dup * ;       define a word
  LOOP
  .s                                show the stack
  words                             list every word
  help dup                          describe a word
  see square                        show a word's code
  include lib.fth                   run a file
  bye                               leave (or Ctrl-D)

Tab completes a word, Ctrl-R searches the history, and Ctrl-C stops a program.
";
const FAMILY_LOOP: &str = "10 for i . next                   count from 0 to 9";
const STANDARD_LOOP: &str = "10 0 do i . loop                  count from 0 to 9";

pub(super) fn help(system: &mut System) -> Result<()> {
    let System { vm, outer, .. } = system;
    let has_name: bool = parse::word_follows(vm, &outer.sources)?;
    let name: Vec<u8> = if has_name { spanning::name(vm, &mut outer.sources)? } else { Vec::new() };
    let has_syntax: bool = outer.rules().has_syntax;
    let text: String = match (&name[..], outer.rules().words) {
        (b"", WordSet::Family) => OVERVIEW.replace("LOOP", FAMILY_LOOP),
        (b"", WordSet::Standard) => OVERVIEW.replace("LOOP", STANDARD_LOOP),
        (b":", _) if has_syntax => ": ( -- )\n  Start a definition with the name that comes next.\n".into(),
        (b";", _) if has_syntax => "; ( -- )\n  End a definition.\n".into(),
        (b"(", _) if has_syntax => "( ( -- )\n  Skip the source up to a `)` that stands alone.\n".into(),
        (b"\\", _) if has_syntax => "\\ ( -- )\n  Skip the rest of the line.\n".into(),
        (name, _) => outer.names.require(vm, name).map(|entry| describe(system, entry))?,
    };
    print(&system.vm, &mut system.world, text.as_bytes())
}

fn describe(system: &System, entry: Entry) -> String {
    let Description { effect, help } = Manual::new(system).describe(entry);
    let name: String = printable(system.vm.name(entry.address));
    let immediate: &str = if entry.is(flag::IMMEDIATE) { " immediate" } else { "" };
    match (effect.is_empty(), help.is_empty()) {
        (true, _) => format!("{name}{immediate}\n  It has no stack comment; `see {name}` shows its code.\n"),
        (_, true) => format!("{name} ( {effect} ){immediate}\n"),
        _ => format!("{name} ( {effect} ){immediate}\n  {help}\n"),
    }
}

pub(super) fn list_words(System { vm, outer, world, .. }: &mut System) -> Result<()> {
    let count = vm.pop()? as usize;
    vm.refresh_index()?;
    let (mut text, mut filler): (Vec<u8>, Filler) = (Vec::new(), Filler::new("", world.columns()));
    for entry in outer.names.visible(vm).take(count) {
        let name: String = printable(vm.name(entry.address));
        headroom::reserve(&mut text, name.len() + 2, "the list of words")?;
        text.extend(filler.lead(&name).into_iter().chain([&name[..]]).flat_map(str::bytes));
    }
    text.extend(filler.end().bytes());
    vm.meter_mut().spend(text.len() as u64)?;
    print(vm, world, &text)
}
