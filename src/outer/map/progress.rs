//! How far the recorder has got, and what it has found for the checker.

use super::archive::TextOffset;
use crate::diagnostic::place::Place;
use crate::vm::dictionary::entries::Entry;

/// Where a word of source lies.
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
    /// Whether the word is part of a definition or structure. The code that a word such as `constant` makes has no place.
    pub(super) is_inside: bool,
    /// For each depth of the stacks, lowest first: the latest word that was interpreted at that depth, with none at a lower one since.
    pub(super) starts: Vec<(usize, Spot)>,
}

/// How things stood when the recorder last looked.
#[derive(Default)]
pub struct Recorder {
    pub(super) word: Box<CurrentWord>,
    /// Whether what is open has text in the newest piece of the archive.
    pub(super) continues: bool,
    pub(super) here: i64,
    pub(super) definitions: u64,
    /// While there are locals, the newest entry and its flags.
    pub(super) locals: Option<(i64, u8)>,
    /// None unless the checker is on.
    pub(super) notices: Option<Vec<Notice>>,
}

impl Recorder {
    /// The notices since this was last called.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        self.notices.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn set_checked(&mut self, is_checked: bool) {
        self.notices = is_checked.then(|| self.take_notices());
    }

    pub fn exchange_word(&mut self, other: &mut Box<CurrentWord>) {
        std::mem::swap(&mut self.word, other);
    }
}

/// Something that has been compiled, and may deserve a warning.
pub enum Notice {
    Defined(Entry),
    /// A definition has ended. It starts at this cell, and these comments follow its name.
    Closed {
        entry: Option<usize>,
        start: usize,
        comments: Vec<Vec<u8>>,
    },
    /// The definition of this entry has no end, and runs on into the next.
    FallsThrough(usize),
    /// A double number that was written like a fraction.
    Fraction(Option<Place>),
}
