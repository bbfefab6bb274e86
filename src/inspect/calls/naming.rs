//! Giving the calls in progress their names and places.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::walker::{Activation, Site, Walker};
use crate::base::cell::ToUsize;
use crate::diagnostic::frame::{Chain, Frame, Role};
use crate::diagnostic::place::Place;
use crate::diagnostic::text::printable;
use crate::outer::flag;
use crate::outer::map::archive::{Kind, TextOffset};
use crate::outer::names::table::NAMELESS;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::vm::layout::STUB_CELLS;
use crate::vm::stack::SLOTS;
use crate::words::System;

/// Each different site takes a search of the dictionary, so of more than this those in the middle are left out.
const SITE_LIMIT: usize = 256;
const INLINING_LIMIT: usize = 8;
const NO_NAME: &str = ":noname";

/// Whose code a cell is. None if it is built in.
pub fn role(System { vm, outer, boot, .. }: &System, cell: usize) -> Option<Role> {
    let kind: Option<Kind> =
        outer.map.word_at(cell).map(|(position, _)| outer.map.archive.piece(position).0.kind);
    match kind {
        Some(Kind::Library) => Some(Role::Supplied),
        _ if cell >= vm.layout().scratch() => {
            (cell >= vm.layout().scratch() + STUB_CELLS).then_some(Role::Structure)
        }
        _ if cell as i64 >= boot.booted().here => Some(Role::Own),
        Some(_) => Some(if boot.is_custom() { Role::Supplied } else { Role::Own }),
        None => None,
    }
}

/// The token and name of the word that holds a cell. The index must be fresh for tokens.
pub fn word_around(System { vm, outer, .. }: &System, cell: usize) -> Option<(usize, String)> {
    let (token, name): (i64, Vec<u8>) = outer.names.word_around(vm, cell as i64)?;
    let (mut start, mut name): (usize, &[u8]) = (token.to_usize(), &name);
    // What follows the end of that word has no entry.
    if let Some((_, own)) = outer.map.word_at(cell) {
        let mut first: usize = own.start;
        while first > start
            && let Some((position, cells)) = outer.map.word_at(first - 1)
            && outer.map.archive.word(position) != b";"
        {
            first = cells.start;
        }
        if first > start {
            (start, name) = (first, NAMELESS);
        }
    }
    Some((start, if name == NAMELESS { NO_NAME.into() } else { printable(name) }))
}

/// Where the word that starts at a cell is named, or else where it starts.
pub fn place_of_word(System { outer, .. }: &System, start: usize) -> Option<Place> {
    let archive = &outer.map.archive;
    let name: Option<TextOffset> =
        outer.map.definer_of_code(start).and_then(|definer| archive.next_word(definer));
    name.or_else(|| outer.map.word_starting_at(start)).map(|position| archive.place(position))
}

/// The cell that this one is a copy of, if it is part of an inline word that has a source.
fn original(System { vm, outer, .. }: &System, cell: usize) -> Option<usize> {
    let (position, cells): (TextOffset, Range<usize>) = outer.map.word_at(cell)?;
    let name: &[u8] = outer.map.archive.word(position);
    let is_it = |entry: &Entry| entry.is(flag::INLINE) && vm.name(entry.address).eq_ignore_ascii_case(name);
    let mut originals =
        vm.entries().filter(is_it).map(|entry| entry.token.to_usize().wrapping_add(cell - cells.start));
    originals
        .find(|&other| other < cell && vm.code(other) == vm.code(cell) && outer.map.word_at(other).is_some())
}

fn frame(system: &System, site: Site, count: usize) -> Option<Frame> {
    let (role, word): (Role, Option<(usize, String)>) =
        (role(system, site.cell)?, word_around(system, site.cell));
    let place: Option<Place> = match (system.outer.map.word_at(site.cell), &word) {
        (Some(_), Some((start, _))) if !site.is_certain => place_of_word(system, *start),
        (Some((position, _)), _) if site.is_certain => Some(system.outer.map.archive.place(position)),
        _ => None,
    };
    (word.is_some() || place.is_some()).then(|| Frame::new(role, word.map(|(_, name)| name), place, count))
}

/// Adds the frames of a run to a chain. Gives the bare names of the running words, innermost first, with the boot file's among them.
#[cold]
pub fn add(system: &mut System, chain: &mut Chain, activation: &Activation) -> Vec<String> {
    system.outer.record(&system.vm);
    if system.vm.refresh_index_by(Key::Token).is_err() {
        return Vec::new();
    }
    let mut sites: Vec<Site> = Walker::default().sites(&system.vm, activation, SLOTS);
    let mut counts: FxHashMap<Site, usize> = FxHashMap::default();
    sites.retain(|&site| *counts.entry(site).and_modify(|count| *count += 1).or_insert(1) == 1);
    if sites.len() > SITE_LIMIT {
        sites.drain(SITE_LIMIT / 2..sites.len() - SITE_LIMIT / 2);
    }
    for &site in &sites {
        let copies = std::iter::successors(Some(site.cell), |&cell| {
            original(system, cell).filter(|_| site.is_certain)
        });
        for cell in copies.take(INLINING_LIMIT).collect::<Vec<usize>>().into_iter().rev() {
            frame(system, Site { cell, ..site }, counts[&site])
                .into_iter()
                .for_each(|frame| chain.add(frame));
        }
    }
    let cells = sites.iter().map(|site| site.cell as i64).filter(|&cell| cell >= system.boot.kernel().here);
    cells
        .filter_map(|cell| system.outer.names.word_around(&system.vm, cell))
        .map(|(_, name)| printable(&name))
        .collect()
}
