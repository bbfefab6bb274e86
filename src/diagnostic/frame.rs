//! Backtraces: the chain of words and sources that led to a source location.

use super::place::Place;

/// The most backtrace frames that a chain keeps. Beyond this, frames are dropped from the middle.
const KEPT: usize = 256;

/// The kind of code that a backtrace frame describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The text interpreter, at a word of a source.
    Text,
    /// A control structure outside a definition.
    Structure,
    /// A word that the user's program defined.
    Own,
    /// A word of a bundled library, or of a boot file from disk.
    Supplied,
}

/// A backtrace frame: a word or a source that was in progress. Built-in words have no frames.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    role: Role,
    word: Option<String>,
    place: Option<Place>,
    count: usize,
}

impl Frame {
    pub(crate) fn new(role: Role, word: Option<String>, place: Option<Place>, count: usize) -> Self {
        Self { role, word, place, count }
    }

    pub(crate) fn role(&self) -> Role {
        self.role
    }

    /// Returns the name of the word that was running, or `None` outside a definition.
    pub fn word(&self) -> Option<&str> {
        self.word.as_deref()
    }

    /// Returns the source location that had been reached, or `None` if the code was not compiled from source.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// Returns the number of calls in progress at this location. Recursion makes it more than 1.
    pub fn count(&self) -> usize {
        self.count
    }
}

/// Backtrace frames, innermost first. A frame that recursion repeats is stored once, with a count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chain(Vec<Frame>);

impl Chain {
    pub fn frames(&self) -> &[Frame] {
        &self.0
    }

    /// Adds `frame` as the outermost frame. If the chain has an equal frame, that frame's count grows
    /// instead.
    pub fn add(&mut self, frame: Frame) {
        let is_same =
            |it: &&mut Frame| (&it.place, &it.word, it.role) == (&frame.place, &frame.word, frame.role);
        if let Some(same) = self.0.iter_mut().find(is_same) {
            return same.count += frame.count;
        } else if self.0.len() == KEPT {
            self.0.remove(KEPT / 2);
        }
        self.0.push(frame);
    }

    /// Returns the location of the innermost word that the text interpreter was processing.
    pub fn text_place(&self) -> Option<&Place> {
        self.0.iter().find(|frame| frame.role == Role::Text)?.place()
    }

    pub fn origin_number(&self) -> Option<usize> {
        self.0.iter().position(|frame| frame.role != Role::Supplied && frame.place.is_some())
    }

    /// Returns the innermost source location in the user's own code.
    pub fn origin(&self) -> Option<&Place> {
        self.0[self.origin_number()?].place()
    }
}
