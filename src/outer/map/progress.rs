//! The state of the source map's recorder, and the notices that it collects for the checker.

use std::ops::Range;

use super::archive::TextOffset;
use crate::diagnostic::place::Place;
use crate::vm::dictionary::entries::Entry;

/// Where the text of a word is: in a source that is being read (`Live`), or in the archive (`Kept`).
#[derive(Clone, Copy, Default)]
pub(super) enum Spot {
    #[default]
    Nowhere,
    Live {
        source: usize,
        reading: u32,
        address: usize,
    },
    Kept(TextOffset),
}

/// The word of source that a task is interpreting.
#[derive(Default)]
pub struct CurrentWord {
    pub(super) spot: Spot,
    /// True if the word is inside a definition or control structure. Only then does its code get a source
    /// location, so the code that a word such as `constant` generates has none.
    pub(super) is_inside: bool,
    /// For each stack depth, lowest first, the latest word that was interpreted at that depth, provided that
    /// the stacks have not been shallower since. This finds where `2 3 * constant six` starts.
    pub(super) starts: Vec<(usize, Spot)>,
}

/// The state that the recorder saw last. Any difference from it is attributed to the current word.
#[derive(Default)]
pub struct Recorder {
    pub(super) word: Box<CurrentWord>,
    /// True if the open construct already has text in the newest piece of the archive.
    pub(super) continues: bool,
    pub(super) here: i64,
    pub(super) definitions: u64,
    /// The address and flags of the newest entry, if that entry is a local.
    pub(super) locals: Option<(i64, u8)>,
    pub(super) scope: Warnings,
    /// The notices that the checker has not taken yet.
    pub(super) notices: Vec<Notice>,
}

/// Which code the checker warns about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warnings {
    /// None.
    #[default]
    Off,
    /// The definitions in the text that the machine is given, but not in the files which that text loads.
    /// Redefinitions get no warning.
    Own,
    /// All code but that of the bundled libraries.
    All,
}

impl Recorder {
    #[inline]
    pub fn has_notices(&self) -> bool {
        !self.notices.is_empty()
    }

    /// Returns true if a definition has ended, and no other word has been defined since.
    pub fn has_closed_last(&self) -> bool {
        matches!(self.notices.last(), Some(Notice::Closed { .. }))
    }

    /// Returns the notices collected since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    pub fn set_scope(&mut self, scope: Warnings) {
        self.scope = scope;
        self.notices.retain(|_| scope != Warnings::Off);
    }

    pub fn exchange_word(&mut self, other: &mut Box<CurrentWord>) {
        std::mem::swap(&mut self.word, other);
    }
}

/// An event during compiling that the checker may want to warn about.
pub enum Notice {
    Defined(Entry),
    /// A definition has ended. Its code is in `cells`, and `comments` followed its name.
    Closed {
        entry: Option<usize>,
        cells: Range<usize>,
        comments: Vec<Vec<u8>>,
    },
    /// The definition of this entry has no `;`, and falls through into the next definition.
    FallsThrough(usize),
    /// A double number that was written like a fraction.
    Fraction(Option<Place>),
}
