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

/// Extra information about a [`Diagnostic`], which may refer to another source location.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    place: Option<Place>,
}

impl Note {
    /// Returns the text. If the note has a location, the text is worded to be followed by `at` and the
    /// location.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the source location that the note refers to, if any.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

/// An error, a warning or another message about a program. `Display` writes the whole report. With a width,
/// as in `{diagnostic:80}`, the source excerpt is cut to fit that number of columns.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    pub(super) message: Cow<'static, str>,
    /// The words and sources that were in progress. The chain's origin is the diagnostic's location.
    pub(super) chain: Chain,
    pub(super) stacks: Option<Box<Stacks>>,
    notes: Vec<Note>,
    hint: Option<String>,
    /// For a wrong stack comment, the numbers of cells that the code takes and leaves.
    true_effect: Option<(i32, i32)>,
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
            true_effect: None,
        }
    }

    pub(crate) fn warning(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub(crate) fn information(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Severity::Information, message)
    }

    /// Returns how serious the diagnostic is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Returns the one-line message, without the source location, notes or hint.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Returns the location of the word in the program's source that the diagnostic is about.
    pub fn place(&self) -> Option<&Place> {
        self.chain.origin()
    }

    /// Returns the notes, in the order that the report shows them.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Returns a suggestion for fixing the problem, if there is one.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// Adds the text interpreter's location as the outermost backtrace frame so far.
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

    pub(crate) fn with_true_effect(self, true_effect: Option<(i32, i32)>) -> Self {
        Self { true_effect, ..self }
    }

    pub(crate) fn true_effect(&self) -> Option<(i32, i32)> {
        self.true_effect
    }

    pub(super) fn set_hint(&mut self, hint: Option<String>) {
        self.hint = hint;
    }
}
