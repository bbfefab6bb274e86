//! The chain of words and sources that led to a place, and how it is shown.

use std::fmt::Write;

use super::place::Place;

/// The most frames that a chain keeps, and the most that are shown. Those in the middle go first.
const KEPT: usize = 256;
const SHOWN: usize = 24;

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

    fn origin_number(&self) -> Option<usize> {
        self.0.iter().position(|frame| frame.role != Role::Supplied && frame.place.is_some())
    }

    /// The innermost place in the user's own code.
    pub fn origin(&self) -> Option<&Place> {
        self.0[self.origin_number()?].place()
    }

    /// What goes before a frame's place, unless it has nothing to add to the one inside it.
    fn lead(&self, number: usize) -> Option<String> {
        let inner: Option<Role> = number.checked_sub(1).map(|inner| self.0[inner].role);
        Some(match (inner, &self.0[number].word) {
            (None | Some(Role::Structure), None) => return None,
            (None, Some(word)) => format!("in `{word}` at"),
            (Some(Role::Text), None) => "included from".into(),
            (Some(Role::Text), Some(word)) => format!("included by `{word}` at"),
            (_, None) => "run from".into(),
            (_, Some(word)) => format!("called by `{word}` at"),
        })
    }

    /// A line for each frame, each after a line end. They follow a heading that has the origin.
    pub fn notes(&self) -> String {
        let (mut text, hidden) = (String::new(), SHOWN / 2..self.0.len().saturating_sub(SHOWN / 2));
        for (number, frame) in self.0.iter().enumerate() {
            if hidden.contains(&number) && number == hidden.start {
                _ = write!(text, "\n  ... {} more", hidden.len());
            }
            let Some(lead) = self.lead(number).filter(|_| !hidden.contains(&number)) else { continue };
            _ = match frame.place().filter(|_| number > 0 || self.origin_number() != Some(0)) {
                Some(place) => write!(text, "\n  {lead} {place}"),
                None => write!(text, "\n  {}", lead.trim_end_matches(" at")),
            };
            if frame.count > 1 {
                _ = write!(text, ", {} times", frame.count);
            }
        }
        text
    }
}
