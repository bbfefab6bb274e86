//! An error, a warning or another remark about a program, as data.

use std::borrow::Cow;

use super::frame::{Chain, Frame, Role};
use super::place::Place;
use super::stacks::Stacks;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program has failed, or one of its tests has.
    Error,
    /// The program probably has a mistake.
    Warning,
    /// Nothing is wrong, as when the debugger says where it has stopped.
    Information,
}

/// More about a [`Diagnostic`], perhaps at another place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    place: Option<Place>,
}

impl Note {
    /// The text. If the note has a place, the text reads well with `at` and the place after it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The place that the note is about.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

/// What qwc has to say about a program. `Display` gives the whole report; with a width, as in `{diagnostic:80}`,
/// its excerpt of the source fits so many columns.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: Cow<'static, str>,
    /// The words and sources that were in progress. Its origin is the diagnostic's place.
    pub(super) chain: Chain,
    pub(super) stacks: Option<Box<Stacks>>,
    notes: Vec<Note>,
    hint: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: impl Into<Cow<'static, str>>) -> Self {
        Self {
            severity,
            message: message.into(),
            chain: Chain::default(),
            stacks: None,
            notes: Vec::new(),
            hint: None,
        }
    }

    pub(crate) fn warning(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// One line, without place, notes or hint.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The word of the program's source that it is about.
    pub fn place(&self) -> Option<&Place> {
        self.chain.origin()
    }

    /// What else there is to know, in order.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// What might put it right, if that is known.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// Adds a place of the text interpreter's, further out than the frames already known.
    pub(crate) fn at(mut self, place: Option<Place>) -> Self {
        self.add_place(place);
        self
    }

    pub(super) fn add_place(&mut self, place: Option<Place>) {
        if place.is_some() {
            self.chain.add(Frame::new(Role::Text, None, place, 1));
        }
    }

    pub(crate) fn with_note(mut self, text: impl Into<String>, place: Option<Place>) -> Self {
        self.add_note(text.into(), place);
        self
    }

    pub(super) fn add_note(&mut self, text: String, place: Option<Place>) {
        self.notes.push(Note { text, place });
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.set_hint(Some(hint.into()));
        self
    }

    pub(super) fn set_hint(&mut self, hint: Option<String>) {
        self.hint = hint;
    }
}
