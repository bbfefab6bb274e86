//! The chain of words and sources that led to a place.

use super::place::Place;

/// The most frames that a chain keeps. Those in the middle go first.
const KEPT: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The text interpreter, at a word of a source.
    Text,
    /// A control structure outside a definition.
    Structure,
    /// A word of the user's own.
    Own,
    /// A word of a bundled library, or of a boot file from disk.
    Supplied,
}

/// A word or a source that was in progress. The built-in words have no frames.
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

    /// The word that was running; `None` outside a definition.
    pub fn word(&self) -> Option<&str> {
        self.word.as_deref()
    }

    /// Where in the source it had got to, if it was compiled from any.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// How many calls were waiting at this place: more than 1 in recursion.
    pub fn count(&self) -> usize {
        self.count
    }
}

/// Frames, innermost first. Each stands once, however often recursion has come to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chain(Vec<Frame>);

impl Chain {
    pub fn frames(&self) -> &[Frame] {
        &self.0
    }

    /// Adds a frame further out.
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

    /// The innermost word that the text interpreter was at.
    pub fn text_place(&self) -> Option<&Place> {
        self.0.iter().find(|frame| frame.role == Role::Text)?.place()
    }

    pub fn origin_number(&self) -> Option<usize> {
        self.0.iter().position(|frame| frame.role != Role::Supplied && frame.place.is_some())
    }

    /// The innermost place in the user's own code.
    pub fn origin(&self) -> Option<&Place> {
        self.0[self.origin_number()?].place()
    }
}
