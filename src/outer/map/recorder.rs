//! Fills in the source map as the text interpreter runs.
//!
//! Words can compile by any means, even a plain store and a change of `here`. So nothing is recorded while a
//! word runs. Instead, the code and names that have appeared by the time the next word is read are attributed
//! to the previous word.

use std::ops::Range;

use super::archive::TextOffset;
use super::progress::{CurrentWord, Notice, Spot, Warnings};
use super::source_map::Phrase;
use crate::base::cell::ToUsize;
use crate::outer::flag;
use crate::outer::names::search_order;
use crate::outer::source::text::{Mark, Origin};
use crate::outer::state::Outer;
use crate::outer::variables::{HERE, VARS_HERE};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::layout::{LAST, MEM};
use crate::vm::stack::SLOTS;

/// The limit on how many cells of locals have their names recorded.
const LOCALS_LIMIT: usize = 255;

/// Returns the combined depth of the data and float stacks.
#[inline]
fn depth(vm: &Vm) -> usize {
    vm.depths().into_iter().map(|pointer| pointer.to_usize().min(SLOTS)).sum()
}

impl Outer {
    /// Records what the previous word compiled, and makes the word just read the current one. Code compiled
    /// inside `evaluate` is attributed to the word that called `evaluate`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn begin_word(&mut self, vm: &Vm) {
        self.catch_up(vm, true);
        let (is_inside, number): (bool, usize) =
            (self.constructs.depth() > 0, self.sources.depth().wrapping_sub(1));
        self.recorder.continues &= is_inside;
        (self.recorder.word.spot, self.recorder.word.is_inside) = match self.sources.top() {
            Some(source) if matches!(source.origin(), Origin::Memory) => return,
            Some(source) if matches!(source.origin(), Origin::BuiltIn) => (Spot::Nowhere, false),
            None => (Spot::Nowhere, false),
            Some(source) => (
                Spot::Live { source: number, reading: source.reading(), address: source.word().start },
                is_inside,
            ),
        };
        if !is_inside {
            let (depth, CurrentWord { starts, spot, .. }) = (depth(vm), &mut *self.recorder.word);
            while starts.pop_if(|(other, _)| *other >= depth).is_some() {}
            starts.push((depth, *spot));
        }
    }

    /// Returns true if `record` has nothing new to record.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn is_recorded(&self, vm: &Vm) -> bool {
        vm.get(HERE) == self.recorder.here && self.names.count() == self.recorder.definitions
    }

    /// Records what has been compiled and defined so far.
    #[inline(never)]
    pub fn record(&mut self, vm: &Vm) {
        self.catch_up(vm, false);
    }

    /// Attributes new code and names to the current word. `is_at_next_word` is true if the top source has
    /// already read the following word, which has not been interpreted yet.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn catch_up(&mut self, vm: &Vm, is_at_next_word: bool) {
        let here: i64 = vm.get(HERE);
        if self.names.count() != self.recorder.definitions || self.recorder.locals.is_some() {
            self.record_names(vm, here, is_at_next_word);
        }
        if here != self.recorder.here && !self.extend_code(here) {
            self.record_code(vm, here);
        }
    }

    /// Handles the usual case quickly: a definition has grown, and its text is already in the archive.
    /// Returns false, having done nothing, in any other case.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn extend_code(&mut self, here: i64) -> bool {
        let before: i64 = self.recorder.here;
        let CurrentWord { spot: Spot::Live { reading, address, .. }, is_inside: true, .. } =
            *self.recorder.word
        else {
            return false;
        };
        let is_done: bool = self
            .map
            .archive
            .find(reading, address)
            .is_some_and(|it| self.map.extend_code(before.to_usize()..here.to_usize(), it));
        if is_done {
            (self.recorder.here, self.recorder.continues) = (here, true);
        }
        is_done
    }

    #[inline]
    fn position(&mut self, vm: &Vm) -> Option<TextOffset> {
        match self.recorder.word.spot {
            Spot::Nowhere => None,
            Spot::Kept(position) => Some(position),
            Spot::Live { source, address, .. } => {
                let continues: bool = std::mem::replace(&mut self.recorder.continues, true);
                self.map.archive.keep(self.sources.get(source)?, vm.bytes(), address, continues)
            }
        }
    }

    #[inline(never)]
    fn record_code(&mut self, vm: &Vm, here: i64) {
        let before: i64 = std::mem::replace(&mut self.recorder.here, here);
        let (Ok(start), Ok(end)) = (vm.target(before), vm.target(here)) else { return };
        if start < end && self.map.region_of(start) == self.map.region_of(end) {
            let position: Option<TextOffset> =
                self.recorder.word.is_inside.then(|| self.position(vm)).flatten();
            self.map.add_code(start..end, position);
        } else {
            self.map.forget_code(end);
        }
    }

    /// Returns the extent of the text that made the newest definition, such as `2 3 * constant six`. The
    /// operands start at the latest word that found the stacks no deeper than they are now.
    fn phrase(&mut self, vm: &Vm, is_at_next_word: bool) -> Option<Phrase> {
        let Spot::Live { source, reading, address } = self.recorder.word.spot else { return None };
        let is_top: bool = source + 1 == self.sources.depth();
        let latest: Range<usize> = self.sources.get(source)?.word();
        let end: usize = if is_at_next_word && is_top { latest.start } else { latest.end };
        let start: usize = match self.recorder.word.starts.iter().rfind(|(other, _)| *other <= depth(vm))?.1 {
            Spot::Live { reading: own, address: start, .. } if own == reading && start <= address => start,
            _ => 0,
        };
        let [before, after]: [u16; 2] =
            [address - start, end.saturating_sub(address)].map(|bytes| bytes.try_into().unwrap_or(u16::MAX));
        Some(Phrase { before, after })
    }

    #[inline(never)]
    fn record_names(&mut self, vm: &Vm, here: i64, is_at_next_word: bool) {
        let is_new: bool =
            std::mem::replace(&mut self.recorder.definitions, self.names.count()) != self.names.count();
        let Ok(newest) = vm.entry(self.names.newest(vm)) else { return };
        let is_local: bool = self.rules().has_word_lists && search_order::is_local(vm, newest);
        if is_new && !is_local && self.names.is_newest_made(newest) {
            let position: Option<TextOffset> = self.position(vm);
            let phrase: Phrase = self.phrase(vm, is_at_next_word).unwrap_or(Phrase::UNKNOWN);
            self.map.add_definition(newest, position.map(|position| (position, phrase)));
            self.notice(Notice::Defined(newest));
        }
        let locals: Option<(i64, u8)> = is_local.then_some((vm.get(LAST), newest.flags));
        if locals != std::mem::replace(&mut self.recorder.locals, locals)
            && !matches!(self.recorder.word.spot, Spot::Nowhere)
        {
            let is_visible = |entry: &Entry| search_order::is_local(vm, *entry) && !entry.is(flag::HIDDEN);
            let entries = std::iter::successors(Some(newest), |&entry| vm.older(entry)).take(LOCALS_LIMIT);
            let names =
                entries.take_while(is_visible).flat_map(|entry| [vm.name(entry.address), &[0]].concat());
            self.map.add_scope(here.to_usize(), names.collect());
        }
    }

    /// Moves `here` into scratch code or out of it.
    pub fn move_here(&mut self, vm: &mut Vm, here: i64, is_inside: bool) {
        self.record(vm);
        vm.set(HERE, here);
        self.recorder.here = here;
        if !self.sources.is_program_string() {
            self.recorder.word.is_inside = is_inside;
        }
    }

    /// Archives and resolves whatever still refers to the top source's text. Call this before that text is
    /// freed, or is replaced by a stream's next line.
    pub fn release_text(&mut self, vm: &Vm) {
        self.constructs.resolve_marks(vm, &mut self.sources);
        self.record(vm);
        let is_open: bool = self.is_open(vm);
        let Some(source) = self.sources.top() else { return };
        let goes_on: bool = source.is_stream() && (is_open || source.unfinished().is_some());
        if goes_on {
            // The current word may compile more code once it has the next line.
            let (start, continues): (usize, bool) = (source.text().start, self.recorder.continues);
            self.recorder.continues = self.map.archive.keep(source, vm.bytes(), start, continues).is_some();
        }
        self.recorder.word.spot =
            goes_on.then(|| self.position(vm)).flatten().map_or(Spot::Nowhere, Spot::Kept);
        self.recorder.continues &= goes_on;
        self.sources.top().into_iter().for_each(|source| self.map.archive.release(source));
        if !goes_on {
            self.map.collect_garbage();
        }
    }

    /// Makes the word that opened a nested source, such as `include`, current again after that source has
    /// ended.
    pub fn resume_word(&mut self) {
        self.recorder.word.is_inside = self.constructs.depth() > 0;
        if let Mark::Pending { source, word } = self.sources.mark()
            && let Some(reading) = self.sources.get(source).map(|it| it.reading())
        {
            self.recorder.word.spot = Spot::Live { source, reading, address: word.start };
        }
    }

    /// Passes a notice to the checker, unless the checker is off or has no interest in the source.
    #[inline]
    pub fn notice(&mut self, notice: Notice) {
        if self.wants_notices()
            && (self.recorder.scope == Warnings::All || !matches!(notice, Notice::Defined(_)))
        {
            self.recorder.notices.push(notice);
        }
    }

    #[inline]
    pub fn wants_notices(&self) -> bool {
        match self.recorder.scope {
            Warnings::Off => false,
            Warnings::Own if self.sources.depth() > 1 => false,
            _ => !matches!(self.sources.origin(), Some(Origin::BuiltIn | Origin::Library(_))),
        }
    }

    /// Ends the data of the newest word, because a definition starts, which `begins_data` if it has data of its own.
    #[inline]
    pub fn end_data(&mut self, vm: &mut Vm, begins_data: bool) {
        let (end, limit): (i64, usize) =
            (vm.get(VARS_HERE), vm.get(LAST).to_usize().min(vm.layout().mem_end()));
        self.map.facts.end_data(end);
        if let Some(shadow) = vm.shadow_mut().filter(|_| end >= MEM as i64) {
            let start: usize = shadow.end_data(end.to_usize(), limit, begins_data);
            vm.set(VARS_HERE, start as i64);
        }
    }
}

#[cfg(feature = "image")]
impl Outer {
    /// Starts recording in a machine that has been restored.
    pub fn resume_recording(&mut self, vm: &Vm) {
        (self.recorder.here, self.recorder.definitions) = (vm.get(HERE), self.names.count());
        self.resume_word();
    }
}
