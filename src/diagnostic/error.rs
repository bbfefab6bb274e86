//! The one error type.

use std::borrow::Cow;

use super::code;
use super::frame::{Chain, Frame};
use super::place::Place;
use super::report::{Diagnostic, Severity};
use super::stacks::Stacks;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a run ended early. Only [`ErrorKind::Throw`] can be held by `catch`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault or a `throw`; [`Error::code`] says which.
    Throw,
    /// [`Interrupter::interrupt`](crate::Interrupter::interrupt) was called.
    Interrupted,
    /// [`Interrupter::time_out`](crate::Interrupter::time_out) was called.
    TimedOut,
    /// The budget of steps ran out.
    OutOfSteps,
    /// The program asked to end with this status, or its output was closed.
    Exit(i32),
    /// Nothing ran: the settings are impossible, or the file to run cannot be read.
    Setup,
}

/// What went wrong, and where. `Display` gives the whole report; with a width, as in `{error:80}`,
/// its excerpt of the source fits so many columns.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    code: i64,
    diagnostic: Diagnostic,
    backtrace: Vec<String>,
    later: Vec<Error>,
    /// A word that is not defined. A hint about it takes a search, and so is made only if the error will be read.
    undefined_word: Option<String>,
    /// The error already points into the top source, which need add no place.
    is_placed: bool,
}

/// The most words that a backtrace keeps.
pub(crate) const CHAIN_LIMIT: usize = 24;

const UNCAUGHT: &str = "uncaught throw";

/// A program chooses the names and texts in its messages, and several messages may be kept.
fn shortened(message: Cow<'static, str>) -> Cow<'static, str> {
    const HALF: usize = 8 << 10;
    if message.len() <= 2 * HALF {
        return message;
    }
    let (head, tail): (usize, usize) =
        (message.floor_char_boundary(HALF), message.ceil_char_boundary(message.len() - HALF));
    format!("{}...{}", &message[..head], &message[tail..]).into()
}

impl Error {
    /// An error that Forth sees as `code throw`. Host words return these.
    #[cold]
    pub fn new(code: i64, message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::Throw,
            code,
            diagnostic: Diagnostic::new(Severity::Error, shortened(message.into())),
            backtrace: Vec::new(),
            later: Vec::new(),
            undefined_word: None,
            is_placed: false,
        }))
    }

    /// Why the run ended.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The Forth-2012 throw code.
    pub fn code(&self) -> i64 {
        self.0.code
    }

    /// The message, place, notes and hint together, in the form that warnings have.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// One line, without place or hint.
    pub fn message(&self) -> &str {
        self.0.diagnostic.message()
    }

    /// What might put it right, if that is known.
    pub fn hint(&self) -> Option<&str> {
        self.0.diagnostic.hint()
    }

    /// The word of source text that was being interpreted, if any was.
    pub fn place(&self) -> Option<&Place> {
        self.0.diagnostic.chain.text_place()
    }

    /// The words that were running, innermost first. Very long chains are cut short.
    pub fn backtrace(&self) -> &[String] {
        &self.0.backtrace
    }

    /// The innermost place in the program's own code, inside a word or outside. The report points there.
    pub fn origin(&self) -> Option<&Place> {
        self.0.diagnostic.chain.origin()
    }

    /// The words and sources that were in progress, innermost first, each with its place.
    pub fn frames(&self) -> &[Frame] {
        self.0.diagnostic.chain.frames()
    }

    /// Up to 64 cells from the top of the data stack as the failing word found it, bottom first.
    /// It is empty if no word was running.
    pub fn stack(&self) -> &[i64] {
        self.0.diagnostic.stacks.as_ref().map_or(&[], |stacks| &stacks.cells.items)
    }

    /// Writes and tasks that were found to have failed when the run ended. `Display` shows them too.
    pub fn later(&self) -> &[Error] {
        &self.0.later
    }

    /// Whether it is a program's own code, with no message to go with it.
    pub(crate) fn is_plain(&self) -> bool {
        self.message().starts_with(UNCAUGHT)
    }

    pub(crate) fn followed_by(mut self, later: Self) -> Self {
        self.0.later.push(later);
        self
    }

    pub(crate) fn about_undefined(mut self, word: String) -> Self {
        self.0.undefined_word = Some(word);
        self
    }

    pub(crate) fn take_undefined_word(&mut self) -> Option<String> {
        self.0.undefined_word.take()
    }

    /// The error for a code that comes with no message of its own.
    #[cold]
    pub(crate) fn from_code(code: i64) -> Self {
        match code::message(code) {
            Some(message) => Self::new(code, message),
            None => Self::new(code, format!("{UNCAUGHT} {code}")),
        }
    }

    #[cold]
    pub(crate) fn stop(kind: ErrorKind) -> Self {
        let (code, message): (i64, &'static str) = match kind {
            ErrorKind::TimedOut => (code::INTERRUPTED, "timed out"),
            ErrorKind::OutOfSteps => (code::INTERRUPTED, "the budget of steps is used up"),
            ErrorKind::Exit(_) => (code::EXIT, "the program has ended"),
            _ => (code::INTERRUPTED, "interrupted"),
        };
        Self::new(code, message).with_kind(kind)
    }

    pub(crate) fn setup(message: String) -> Self {
        Self::new(code::SETUP, message).with_kind(ErrorKind::Setup)
    }

    #[cold]
    pub(crate) fn invalid_address(address: i64) -> Self {
        Self::new(code::INVALID_ADDRESS, format!("invalid address {address}"))
    }

    #[cold]
    pub(crate) fn invalid_range(address: i64, length: i64) -> Self {
        Self::new(code::INVALID_ADDRESS, format!("invalid address range: {length} bytes from {address}"))
    }

    #[cold]
    pub(crate) fn out_of_memory(area: &str) -> Self {
        let message = format!("out of memory: the {area} is full");
        Self::new(code::OUT_OF_MEMORY, message).with_hint("a larger `--mem` makes more room".into())
    }

    fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn with_hint(self, hint: String) -> Self {
        self.with_any_hint(Some(hint))
    }

    pub(crate) fn with_any_hint(mut self, hint: Option<impl Into<String>>) -> Self {
        self.0.diagnostic.set_hint(hint.map(Into::into));
        self
    }

    pub(crate) fn with_note(mut self, text: String, place: Option<Place>) -> Self {
        self.0.diagnostic.add_note(text, place);
        self
    }

    /// The error as it is thrown again from somewhere else.
    pub(crate) fn unplaced(mut self) -> Self {
        (self.0.diagnostic.chain, self.0.diagnostic.stacks, self.0.is_placed) = Default::default();
        self.0.backtrace.clear();
        self
    }

    /// Adds a place of the text interpreter's, further out than the frames already known.
    pub(crate) fn at(mut self, place: Option<Place>) -> Self {
        self.0.diagnostic.add_place(place);
        self
    }

    /// Like `at`, for a place in the top source other than its current word.
    pub(crate) fn blamed_on(mut self, place: Place) -> Self {
        self.0.is_placed = true;
        self.at(Some(place))
    }

    /// Adds the current word of a source that the error is leaving, unless another word of that has been blamed.
    pub(crate) fn leaving_source(mut self, place: impl FnOnce() -> Option<Place>) -> Self {
        if std::mem::take(&mut self.0.is_placed) { self } else { self.at(place()) }
    }

    pub(crate) fn chain_mut(&mut self) -> &mut Chain {
        &mut self.0.diagnostic.chain
    }

    /// Only the innermost run's stacks count.
    pub(crate) fn note_stacks(&mut self, stacks: Stacks) {
        self.0.diagnostic.stacks.get_or_insert_with(|| Box::new(stacks));
    }

    /// Adds a caller. Direct recursion shows once.
    pub(crate) fn add_caller(&mut self, name: String) {
        let chain: &mut Vec<String> = &mut self.0.backtrace;
        if chain.len() < CHAIN_LIMIT && chain.last() != Some(&name) {
            chain.push(name);
        }
    }
}
