//! Turns the calls in progress into backtrace frames, which have names and source locations.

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

/// The most distinct call sites in a backtrace. Naming a site takes a search of the dictionary, so beyond
/// this count the sites in the middle are left out.
const SITE_LIMIT: usize = 256;
/// The most backtrace frames for one site, which has a frame for each inline word that it was copied from.
const INLINING_LIMIT: usize = 8;
const NO_NAME: &str = ":noname";

/// Returns whose code `cell` is, or None if the code is built in.
pub fn role(System { vm, outer, boot, .. }: &System, cell: usize) -> Option<Role> {
    let kind: Option<Kind> =
        outer.map.word_at(cell).map(|(position, _)| outer.map.archive.piece(position).0.kind);
    match kind {
        Some(Kind::Library) => Some(Role::Supplied),
        None if outer.included.snapshot_code.contains(&(cell as i64)) => Some(Role::Supplied),
        _ if cell >= vm.layout().scratch() => {
            (cell >= vm.layout().scratch() + STUB_CELLS).then_some(Role::Structure)
        }
        _ if cell as i64 >= boot.booted().here => Some(Role::Own),
        Some(_) => Some(if boot.is_custom() { Role::Supplied } else { Role::Own }),
        None => None,
    }
}

/// Returns the execution token and the name of the word that contains `cell`. The caller must have refreshed
/// the dictionary index by `Key::Token`.
pub fn word_around(System { vm, outer, .. }: &System, cell: usize) -> Option<(usize, String)> {
    let (token, name): (i64, Vec<u8>) = outer.names.word_around(vm, cell as i64)?;
    let (mut start, mut name): (usize, &[u8]) = (token.to_usize(), &name);
    // If a `;` lies between the start of the word found and `cell`, then `cell` is in later code that has no
    // dictionary entry. That code is reported as nameless.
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

/// Returns the source location of the name of the word whose code begins at cell `start`. For a word without
/// a name there, returns the location of its first code.
pub fn place_of_word(System { outer, .. }: &System, start: usize) -> Option<Place> {
    let archive = &outer.map.archive;
    let name: Option<TextOffset> =
        outer.map.definer_of_code(start).and_then(|definer| archive.next_word(definer));
    name.or_else(|| outer.map.word_starting_at(start)).map(|position| archive.place(position))
}

/// Returns the source location of the word that a cell was compiled from.
pub fn place_of_cell(System { outer, .. }: &System, cell: usize) -> Option<Place> {
    outer.map.word_at(cell).map(|(position, _)| outer.map.archive.place(position))
}

/// Returns the source location of an entry's name in its definition.
pub fn place_of_name(System { outer, .. }: &System, entry: Entry) -> Option<Place> {
    let (archive, definer) = (&outer.map.archive, outer.map.definer(entry)?);
    Some(archive.place(archive.next_word(definer).unwrap_or(definer)))
}

/// Returns the cell that `cell` was copied from, if `cell` is part of a copy of an inline word whose source
/// is known.
fn original(System { vm, outer, .. }: &System, cell: usize) -> Option<usize> {
    let (position, cells): (TextOffset, Range<usize>) = outer.map.word_at(cell)?;
    let name: &[u8] = outer.map.archive.word(position);
    let is_it = |entry: &Entry| entry.is(flag::INLINE) && vm.name(entry.address).eq_ignore_ascii_case(name);
    let mut originals =
        vm.entries().filter(is_it).map(|entry| entry.token.to_usize().wrapping_add(cell - cells.start));
    originals
        .find(|&other| other < cell && vm.code(other) == vm.code(cell) && outer.map.word_at(other).is_some())
}

/// Returns the backtrace frame for a site that occurs `count` times. Returns None for built-in code, and when
/// neither a name nor a location is known.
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

/// Adds the backtrace frames of an activation to `chain`. Returns the cell and the name of each running word,
/// innermost first. These include the boot file's words, but not the kernel's.
#[cold]
pub fn add(system: &mut System, chain: &mut Chain, activation: &Activation) -> Vec<(usize, String)> {
    system.outer.record(&system.vm);
    if system.vm.refresh_index_by(Key::Token).is_err() {
        return Vec::new();
    }
    let mut sites: Vec<Site> = Walker::default().sites(&system.vm, activation, SLOTS);
    // Recursion repeats sites. Each site is kept once, with a count.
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
        .filter_map(|cell| {
            Some((cell as usize, printable(&system.outer.names.word_around(&system.vm, cell)?.1)))
        })
        .collect()
}
