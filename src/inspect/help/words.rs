//! `help`, `apropos` and `words`.

use super::manual::{Description, Manual, Rank, documented, rank};
use super::topics;
use crate::base::attempt::Attempt;
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::diagnostic::text::{abridged, head, printable};
use crate::dialect::library::LIBRARIES;
use crate::inspect::listing::Filler;
use crate::outer::flag;
use crate::outer::names::table::undefined;
use crate::outer::source::{parse, spanning};
use crate::vm::dictionary::entries::Entry;
use crate::words::System;
use crate::words::operands::print;

const LIST: &str = "the list of words";

pub fn help(system: &mut System) -> Attempt<()> {
    let System { vm, outer, .. } = system;
    let has_name: bool = parse::word_follows(vm, &outer.sources)?;
    let name: Vec<u8> = if has_name { spanning::name(vm, &mut outer.sources)? } else { Vec::new() };
    let has_syntax: bool = outer.rules().has_syntax;
    let text: String = match &name[..] {
        b"" => topics::overview(system),
        b":" if has_syntax => ": ( \"name\" -- )\n  Start the definition of a word.\n".into(),
        b";" if has_syntax => "; ( -- )\n  End a definition.\n".into(),
        b"(" if has_syntax => {
            "( ( -- )\n  Start a comment, which ends at a `)` with spaces around it.\n".into()
        }
        b"\\" if has_syntax => "\\ ( -- )\n  Start a comment, which ends with the line.\n".into(),
        name => {
            let word: Option<String> = outer.names.look_up(vm, name)?.map(|entry| describe(system, entry));
            let parts: Vec<String> = word.into_iter().chain(topics::topic(system, name)).collect();
            Some(parts.join("\n")).filter(|text| !text.is_empty()).ok_or_else(|| undefined(name))?
        }
    };
    Ok(print(&system.vm, &mut system.world, text.as_bytes())?)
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

/// Returns the newest `count` visible words: first the user's own, then the common ones, then the internal
/// ones.
fn ranked(system: &System, count: usize) -> impl Iterator<Item = Entry> {
    [Rank::Own, Rank::Common, Rank::Internal].into_iter().flat_map(move |wanted| {
        system.outer.names.visible(&system.vm).take(count).filter(move |&entry| rank(system, entry) == wanted)
    })
}

fn print_list(System { vm, world, .. }: &mut System, text: &[u8]) -> Result<()> {
    vm.meter_mut().spend(text.len() as u64)?;
    print(vm, world, text)
}

pub fn list_words(system: &mut System) -> Result<()> {
    let count: usize = system.vm.pop()?.to_usize();
    system.vm.refresh_index()?;
    let (mut text, mut filler): (Vec<u8>, Filler) = (Vec::new(), Filler::new("", system.world.columns()));
    for entry in ranked(system, count) {
        let name: String = printable(system.vm.name(entry.address));
        headroom::reserve(&mut text, name.len() + 2, LIST)?;
        text.extend(filler.lead(&name).into_iter().chain([&name[..]]).flat_map(str::bytes));
    }
    text.extend(filler.end().bytes());
    print_list(system, &text)
}

pub fn apropos(system: &mut System) -> Attempt<()> {
    let wanted: Vec<u8> = spanning::name(&mut system.vm, &mut system.outer.sources)?;
    system.vm.refresh_index()?;
    let searched: u64 = system.vm.entries().count() as u64;
    system.vm.meter_mut().spend(searched)?;
    let (manual, part) = (Manual::new(system), String::from_utf8_lossy(&wanted).to_lowercase());
    let mut text: Vec<u8> = Vec::new();
    let mut consider = |name: &str, effect: &str, help: &str, is_internal: bool| -> Result<()> {
        // Internal words match by name only. Their descriptions would match nearly every search for the
        // feature that they implement.
        if name.to_lowercase().contains(&part) || (!is_internal && help.to_lowercase().contains(&part)) {
            let effect: String = if effect.is_empty() { String::new() } else { format!("( {effect} )") };
            let line: String =
                head(format!("{name} {effect}  {help}").trim_end(), system.world.columns().saturating_sub(1));
            headroom::reserve(&mut text, line.len() + 1, LIST)?;
            text.extend(line.bytes().chain([b'\n']));
        }
        Ok(())
    };
    for entry in ranked(system, usize::MAX) {
        let Description { effect, help } = manual.describe(entry);
        consider(
            &printable(system.vm.name(entry.address)),
            &effect,
            &help,
            rank(system, entry) == Rank::Internal,
        )?;
    }
    for library in LIBRARIES {
        let words = library
            .parts(system.outer.rules().words)
            .unwrap_or_default()
            .iter()
            .copied()
            .flat_map(documented);
        let is_new = |name: &str| {
            !name.starts_with('(') && system.outer.names.find(&system.vm, name.as_bytes()).is_none()
        };
        for (name, effect, help) in words.filter(|word| is_new(word.0)) {
            consider(name, effect, &format!("[require {}] {help}", library.name), false)?;
        }
    }
    if text.is_empty() {
        text = format!("No word has `{}` in its name or description.\n", abridged(&wanted)).into();
    }
    Ok(print_list(system, &text)?)
}
