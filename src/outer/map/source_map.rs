//! Maps code back to source: the word that each cell was compiled from, and where each name was defined.

use std::ops::Range;

use super::archive::{Archive, TextOffset};
use super::facts::Facts;
use crate::base::headroom;
use crate::vm::dictionary::entries::Entry;
use crate::vm::layout::{Layout, MEM};

/// The archive may grow to the size of `mem`, or to this many bytes if that is more.
const LEAST_ARCHIVE: usize = 4 << 20;
pub(super) const NOWHERE: TextOffset = TextOffset::MAX;
const WHAT: &str = "the map of the source";

/// A range of cells that were compiled from one word of source. It ends where the next span starts.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) cell: u32,
    pub(super) position: TextOffset,
}

/// The spans of the code in `mem`, or of scratch code.
#[derive(Default)]
pub(super) struct Region {
    pub(super) spans: Vec<Span>,
    /// The cell at which the last span ends.
    pub(super) end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) entry: usize,
    pub(super) token: u32,
    /// The text offset of the defining word.
    pub(super) position: TextOffset,
    pub(super) phrase: Phrase,
}

/// The extent of a definition's text, such as `2 3 * constant six`, in bytes from the start of its defining
/// word.
#[derive(Clone, Copy)]
pub struct Phrase {
    /// The distance back to the first word that computed an operand.
    pub before: u16,
    /// The distance forward to the end of the text that the defining word parsed.
    pub after: u16,
}

impl Phrase {
    /// The extent of a definition for which only the line is known.
    pub(super) const UNKNOWN: Self = Self { before: u16::MAX, after: 0 };
}

/// The locals that are in scope from `cell` up to the next scope.
pub(super) struct Scope {
    pub(super) cell: usize,
    /// A 0-terminated name for each cell of the locals stack, top first.
    pub(super) names: Vec<u8>,
}

pub struct SourceMap {
    pub archive: Archive,
    pub facts: Facts,
    pub(super) regions: [Region; 2],
    scratch: usize,
    /// The definitions, oldest first.
    pub(super) definitions: Vec<Definition>,
    pub(super) scopes: Vec<Scope>,
    /// An upper bound on the execution tokens in `definitions`.
    pub(super) highest_token: u32,
}

impl Region {
    /// Returns the index of the span that holds a cell.
    fn find(&self, cell: usize) -> Option<usize> {
        self.spans
            .partition_point(|span| span.cell as usize <= cell)
            .checked_sub(1)
            .filter(|_| cell < self.end)
    }

    pub(super) fn cells(&self, number: usize) -> Range<usize> {
        self.spans[number].cell as usize
            ..self.spans.get(number + 1).map_or(self.end, |next| next.cell as usize)
    }

    fn newest(&self) -> Option<TextOffset> {
        self.spans.iter().rev().map(|span| span.position).find(|&position| position != NOWHERE)
    }
}

impl SourceMap {
    pub fn new(layout: Layout) -> Self {
        Self {
            archive: Archive::new(layout.mem_size.max(LEAST_ARCHIVE)),
            facts: Facts::default(),
            regions: Default::default(),
            scratch: layout.scratch(),
            definitions: Vec::new(),
            scopes: Vec::new(),
            highest_token: 0,
        }
    }

    #[inline]
    pub(super) fn region_of(&self, cell: usize) -> usize {
        usize::from(cell >= self.scratch)
    }

    /// Records that `cells` were compiled from the word at `position`. None means that they have no source to
    /// show.
    #[inline]
    pub(super) fn add_code(&mut self, cells: Range<usize>, position: Option<TextOffset>) {
        let number: usize = self.region_of(cells.start);
        if cells.start < self.regions[number].end {
            self.forget_code(cells.start);
        }
        let region: &mut Region = &mut self.regions[number];
        let gap = (region.end < cells.start).then_some(Span { cell: region.end as u32, position: NOWHERE });
        for span in
            gap.into_iter().chain([Span { cell: cells.start as u32, position: position.unwrap_or(NOWHERE) }])
        {
            let is_new: bool = region.spans.last().is_none_or(|last| last.position != span.position);
            if is_new && headroom::push(&mut region.spans, span, WHAT).is_err() {
                return;
            }
        }
        region.end = cells.end;
    }

    /// Does the work of `add_code` quickly for cells that directly follow the last span in `mem`. Returns
    /// false, having done nothing, if `add_code` is needed.
    #[inline(always)]
    pub(super) fn extend_code(&mut self, cells: Range<usize>, position: TextOffset) -> bool {
        let Region { spans, end } = &mut self.regions[0];
        let follows: bool = *end == cells.start && cells.start < cells.end && cells.end < self.scratch;
        let fits: bool = follows
            && spans.len() < spans.capacity()
            && spans.last().is_some_and(|last| last.position != position);
        if fits {
            spans.push(Span { cell: cells.start as u32, position });
            *end = cells.end;
        }
        fits
    }

    /// Forgets the code from a cell to the end of its region.
    pub fn forget_code(&mut self, cell: usize) {
        let region: &mut Region = &mut self.regions[self.region_of(cell)];
        region.spans.truncate(region.spans.partition_point(|span| (span.cell as usize) < cell));
        region.end = region.end.min(cell);
        if cell < self.scratch {
            self.facts.forget(cell);
            self.scopes.truncate(self.scopes.partition_point(|scope| scope.cell <= cell));
        }
        if cell < self.highest_token as usize {
            while self.definitions.pop_if(|it| it.token as usize > cell).is_some() {}
            self.highest_token = cell as u32;
        }
    }

    /// Returns the index and entry address of the newest of the first `count` definitions, skipping transient
    /// words, whose entries lie below `mem`.
    fn newest_in_dictionary(&self, count: usize) -> Option<(usize, usize)> {
        self.definitions[..count].iter().map(|it| it.entry).enumerate().rfind(|&(_, entry)| entry >= MEM)
    }

    pub(super) fn add_definition(&mut self, entry: Entry, text: Option<(TextOffset, Phrase)>) {
        self.definitions.pop_if(|newest| newest.entry == entry.address);
        // The dictionary grows downward, so an older entry at or below the new address has been forgotten.
        while entry.address >= MEM
            && let Some((number, older)) = self.newest_in_dictionary(self.definitions.len())
            && older <= entry.address
        {
            self.definitions.truncate(number);
        }
        if let Some((position, phrase)) = text {
            let definition = Definition { entry: entry.address, token: entry.token as u32, position, phrase };
            self.highest_token = self.highest_token.max(definition.token);
            // If memory is short, the definition merely has no source location.
            let _ = headroom::push(&mut self.definitions, definition, WHAT);
        }
    }

    pub(super) fn add_scope(&mut self, cell: usize, names: Vec<u8>) {
        self.scopes.truncate(self.scopes.partition_point(|scope| scope.cell < cell));
        if cell < self.scratch && headroom::allows_item(self.scopes.len(), names.len()) {
            let _ = headroom::push(&mut self.scopes, Scope { cell, names }, WHAT);
        }
    }

    /// Drops archived text that nothing refers to. Text offsets only grow, so that text is at the archive's
    /// end.
    pub(super) fn collect_garbage(&mut self) {
        let newest: Option<TextOffset> = self.definitions.last().map(|definition| definition.position);
        self.archive.drop_after(self.regions.iter().map(Region::newest).fold(newest, Option::max));
    }

    /// Returns the offset of the word that a cell was compiled from, and all the cells compiled from that
    /// word.
    pub fn word_at(&self, cell: usize) -> Option<(TextOffset, Range<usize>)> {
        let region: &Region = &self.regions[self.region_of(cell)];
        let number: usize = region.find(cell)?;
        Some((region.spans[number].position, region.cells(number)))
            .filter(|(position, _)| *position != NOWHERE)
    }

    /// Returns the offset of the word whose code starts exactly at `cell`.
    pub fn word_starting_at(&self, cell: usize) -> Option<TextOffset> {
        self.word_at(cell).filter(|(_, cells)| cells.start == cell).map(|(position, _)| position)
    }

    /// Returns the words whose code lies at and after `cell`, up to the first code that has no source.
    pub fn words_from(&self, cell: usize) -> impl Iterator<Item = (TextOffset, Range<usize>)> {
        std::iter::successors(self.word_at(cell), |(_, cells)| self.word_at(cells.end))
    }

    /// Returns the first cell in each region that was compiled from the range `text`.
    pub fn code_of(&self, text: Range<usize>) -> impl Iterator<Item = usize> {
        let is_in = move |span: &&Span| text.contains(&(span.position as usize));
        self.regions.iter().filter_map(move |region| Some(region.spans.iter().find(&is_in)?.cell as usize))
    }

    fn number_of(&self, entry: usize) -> Option<usize> {
        if entry < MEM {
            return self.definitions.iter().rposition(|it| it.entry == entry);
        }
        // This is a binary search that steps over the transient words.
        let mut numbers: Range<usize> = 0..self.definitions.len();
        while !numbers.is_empty() {
            let middle: usize = numbers.start.midpoint(numbers.end);
            match self.newest_in_dictionary(middle + 1) {
                Some((number, found)) if found == entry => return Some(number),
                Some((number, found)) if found < entry => numbers.end = number,
                _ => numbers.start = middle + 1,
            }
        }
        None
    }

    /// Returns the text offset of the word that defined an entry.
    pub fn definer(&self, entry: Entry) -> Option<TextOffset> {
        Some(self.definitions[self.number_of(entry.address)?].position)
    }

    pub fn phrase(&self, entry: Entry) -> Phrase {
        self.number_of(entry.address).map_or(Phrase::UNKNOWN, |number| self.definitions[number].phrase)
    }

    /// Returns the text offset of the word that made the newest definition with this execution token.
    pub fn definer_of_code(&self, token: usize) -> Option<TextOffset> {
        Some(self.definitions.iter().rfind(|it| it.token as usize == token)?.position)
    }

    /// Returns the text offset of the word that made the definition before `entry` (after it, if `is_newer`),
    /// provided that the offset is within `text`.
    pub fn definer_beside(&self, entry: Entry, is_newer: bool, text: Range<usize>) -> Option<TextOffset> {
        let number: usize = self.number_of(entry.address)?;
        let neighbour: &Definition =
            self.definitions.get(if is_newer { number + 1 } else { number.checked_sub(1)? })?;
        Some(neighbour.position).filter(|&position| text.contains(&(position as usize)))
    }

    /// Returns the names of the locals that are in scope at a code cell, one for each stack cell, top first.
    pub fn locals_at(&self, cell: usize) -> impl Iterator<Item = &[u8]> {
        let scope: Option<&Scope> =
            self.scopes[..self.scopes.partition_point(|scope| scope.cell <= cell)].last();
        scope
            .into_iter()
            .flat_map(|scope| scope.names.split(|&byte| byte == 0))
            .filter(|name| !name.is_empty())
    }
}
