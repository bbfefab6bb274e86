//! Words the errors of the memory checks, and the list of blocks that were never freed.

use std::collections::BTreeMap;
use std::ops::Range;

use super::accesses::{Access, Use};
use super::blocks::{Block, Blocks, Site};
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::Error;
use crate::diagnostic::place::Place;
use crate::diagnostic::report::{Diagnostic, Note};
use crate::diagnostic::text::abridged;
use crate::inspect::calls::naming::place_of_name;
use crate::outer::variables::VARS_HERE;
use crate::vm::dictionary::entries::Entry;
use crate::vm::shadow::{GAP_BYTES, Shadow};
use crate::words::System;

fn counted(count: usize, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

fn error(access: Access, what: String) -> Error {
    let verb: &str = match access.kind {
        Use::Written => "writes",
        Use::Lent => "may reach",
        _ => "reads",
    };
    Error::new(code::INVALID_ADDRESS, format!("invalid address: this {verb} {what}"))
}

/// Says how far an access lies outside a buffer.
fn distance(access: Access, buffer: &Range<usize>) -> String {
    let (start, end): (usize, usize) = (access.address as usize, (access.address + access.length) as usize);
    match start < buffer.start {
        true => format!("{} before the start of", counted(buffer.start - start, "byte")),
        false => format!("{} past the end of", counted(end.saturating_sub(buffer.end), "byte")),
    }
}

/// Returns true if an access that lies in a gap is nearer to the buffer after the gap than to the one before.
fn is_nearer_next(access: Access, before: &Range<usize>, after: &Range<usize>) -> bool {
    let start: usize = access.address as usize;
    start >= before.end
        && (before.is_empty() || after.start.saturating_sub(start) <= start - before.end)
        && !after.is_empty()
}

pub fn in_data(system: &System, shadow: &Shadow, access: Access, address: usize) -> Error {
    let [before, after]: [Range<usize>; 2] = shadow.data_around(address, system.vm.get(VARS_HERE).to_usize());
    // Nothing marks the start of data that `allot` has reserved before the first gap.
    if before.is_empty() && (access.address as usize) < before.start {
        return error(access, format!("{} data with no name", distance(access, &(0..before.end))));
    }
    let buffer: Range<usize> = if is_nearer_next(access, &before, &after) { after } else { before };
    let vm = &system.vm;
    let is_its = |entry: &Entry| vm.first_number(entry.token.to_usize()) == Some(buffer.start as i64);
    let entry: Option<Entry> = vm.entries().filter(is_its).last();
    let name: String =
        entry.map_or("data with no name".into(), |it| format!("`{}`", abridged(vm.name(it.address))));
    let error: Error = error(
        access,
        format!("{} {name}, which has {}", distance(access, &buffer), counted(buffer.len(), "byte")),
    );
    match entry.and_then(|entry| place_of_name(system, entry)) {
        Some(place) => error.with_note(format!("{name} is defined"), Some(place)),
        None => error,
    }
}

fn with_history(system: &System, error: Error, block: &Block) -> Error {
    let events = [("allocated", Some(&block.allocated)), ("freed", block.freed.as_ref())];
    let places = events.into_iter().filter_map(|(verb, site)| Some((verb, site?.place(system)?)));
    places.fold(error, |error, (verb, place)| error.with_note(format!("the block was {verb}"), Some(place)))
}

pub fn in_heap(system: &System, blocks: &Blocks, access: Access, address: usize) -> Error {
    let span = |(start, block): (usize, &Block)| start..start + block.size;
    let own =
        blocks.iter().find(|&(start, block)| (start..start + block.size + GAP_BYTES).contains(&address));
    let Some(own) = own else { return Error::invalid_address(address as i64) };
    let next = blocks.iter().filter(|&(start, _)| start > address).min_by_key(|&(start, _)| start);
    let (start, block) = next.filter(|&next| is_nearer_next(access, &span(own), &span(next))).unwrap_or(own);
    let name: String = format!("a heap block of {}", counted(block.size, "byte"));
    let what: String = match address.checked_sub(start).filter(|&offset| offset < block.size) {
        None => format!("{} {name}", distance(access, &span((start, block)))),
        Some(offset) if block.freed.is_some() => {
            format!("at offset {offset} of {name}, which has been freed")
        }
        Some(offset) => format!("at offset {offset} of {name}, where nothing has been written"),
    };
    with_history(system, error(access, what), block)
}

pub fn freed_again(system: &System, block: &Block) -> Error {
    let message =
        format!("invalid address: this heap block of {} has already been freed", counted(block.size, "byte"));
    with_history(system, Error::new(code::INVALID_ADDRESS, message), block)
}

/// Returns a warning for each place whose blocks are still allocated, those with the most bytes first.
pub fn leaks(system: &System, blocks: &Blocks) -> Vec<Diagnostic> {
    let mut sums: BTreeMap<String, (Option<Place>, usize, usize)> = BTreeMap::new();
    let mut places: BTreeMap<usize, Option<Place>> = BTreeMap::new();
    for (_, block) in blocks.iter().filter(|(_, it)| it.freed.is_none()) {
        let place: Option<Place> = match &block.allocated {
            Site::Library => continue,
            site @ &Site::Code(cell) => places.entry(cell).or_insert_with(|| site.place(system)).clone(),
            site => site.place(system),
        };
        let sum =
            sums.entry(place.as_ref().map(Place::to_string).unwrap_or_default()).or_insert((place, 0, 0));
        (sum.1, sum.2) = (sum.1 + 1, sum.2 + block.size);
    }
    let mut sums: Vec<(Option<Place>, usize, usize)> = sums.into_values().collect();
    sums.sort_by_key(|&(.., bytes)| std::cmp::Reverse(bytes));
    let warning = |(place, count, bytes): (Option<Place>, usize, usize)| {
        let (blocks, bytes): (String, String) = (counted(count, "block"), counted(bytes, "byte"));
        Diagnostic::warning(format!(
            "{blocks} from here, with {bytes}, {} never freed",
            if count == 1 { "was" } else { "were" }
        ))
        .at(place)
    };
    sums.into_iter().map(warning).collect()
}

/// Returns the warning for a fault that a `catch` is about to take.
pub fn caught(error: &Error, place: Option<Place>) -> Diagnostic {
    let warning = Diagnostic::warning(error.message().to_owned()).at(place);
    let add = |warning: Diagnostic, note: &Note| warning.with_note(note.text(), note.place().cloned());
    error.diagnostic().notes().iter().fold(warning, add).with_note("this error is thrown to a `catch`", None)
}
