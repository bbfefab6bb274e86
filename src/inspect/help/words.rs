//! `help`, `apropos` and `words`.

use super::manual::{Description, Manual, Rank, rank};
use super::{elsewhere, hints, topics};
use crate::base::attempt::Attempt;
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::diagnostic::text::{abridged, head, printable};
use crate::dialect::library::LIBRARIES;
use crate::inspect::listing::Filler;
use crate::outer::flag;
use crate::outer::source::{parse, spanning};
use crate::vm::dictionary::entries::Entry;
use crate::vm::instruction::Doc;
use crate::words::System;
use crate::words::operands::print;

const LIST: &str = "the list of words";
/// Terms that people search for, each with the term that the descriptions use.
const SYNONYMS: [(&str, &str); 7] = [
    ("directory", "folder"),
    ("directories", "folder"),
    ("argument", "command-line"),
    ("arguments", "argument"),
    ("hash", "map"),
    ("sleep", "wait"),
    ("exception", "throw"),
];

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
            let (text, words) =
                (String::from_utf8_lossy(name).to_ascii_lowercase(), system.outer.rules().words);
            let topic: Option<String> =
                topics::topic(system, name).or_else(|| topics::library(system, &text));
            let word: Option<String> =
                word.or_else(|| elsewhere::describe(words, &text).filter(|_| topic.is_none()));
            let parts: Vec<String> = word.into_iter().chain(topic).collect();
            if parts.is_empty() { unknown(system, &text) } else { parts.join("\n") }
        }
    };
    Ok(print(&system.vm, &mut system.world, text.as_bytes())?)
}

fn unknown(system: &System, name: &str) -> String {
    let hint: String = hints::hint(system, name).map_or(String::new(), |hint| format!("  hint: {hint}\n"));
    let name: String = abridged(name.as_bytes());
    format!(
        "There is no word or topic `{name}`.\n{hint}  `apropos {name}` searches the descriptions, and `help` alone lists the topics.\n"
    )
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
    let (manual, part) = (Manual::new(system), String::from_utf8_lossy(&wanted).to_ascii_lowercase());
    let synonym: Option<&str> = SYNONYMS.iter().find(|(term, _)| *term == part).map(|it| it.1);
    let mut text: Vec<u8> = Vec::new();
    let mut consider = |name: &str, effect: &str, help: &str, is_internal: bool| -> Result<()> {
        // Internal words match by name only. Their descriptions would match nearly every search for the
        // feature that they implement.
        let has = |text: &str| text.contains(&part) || synonym.is_some_and(|other| text.contains(other));
        if name.to_ascii_lowercase().contains(&part) || (!is_internal && has(&help.to_ascii_lowercase())) {
            let effect: String = if effect.is_empty() { String::new() } else { format!("( {effect} )") };
            let line: String =
                head(format!("{name} {effect}  {help}").trim_end(), system.world.columns().saturating_sub(1));
            headroom::reserve(&mut text, line.len() + 1, LIST)?;
            text.extend(line.bytes().chain(*b"\n"));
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
    let mut listed: Vec<&str> = Vec::new();
    for library in LIBRARIES {
        for Doc { name, effect, help } in elsewhere::words_of(library, system.outer.rules().words) {
            if !name.starts_with('(')
                && system.outer.names.find(&system.vm, name.as_bytes()).is_none()
                && !listed.contains(&name)
            {
                listed.push(name);
                consider(name, effect, &format!("[require {}] {help}", library.name), false)?;
            }
        }
    }
    if text.is_empty() {
        text = format!("No word has `{}` in its name or description.\n", abridged(&wanted)).into();
    }
    Ok(print_list(system, &text)?)
}
