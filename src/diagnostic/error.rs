//! The error type that the whole crate uses.

use std::borrow::Cow;

use super::code;
use super::frame::{Chain, Frame, Role};
use super::place::Place;
use super::report::{Diagnostic, Severity};
use super::stacks::Stacks;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a run ended early. `catch` can catch only [`ErrorKind::Throw`].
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
    /// Nothing ran, because the settings are invalid or the file to run cannot be read.
    Setup,
}

/// An error, with its source location. `Display` writes the whole report. With a width, as in `{error:80}`,
/// the source excerpt is cut to fit that number of columns.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    code: i64,
    diagnostic: Diagnostic,
    backtrace: Vec<String>,
    later: Vec<Error>,
    /// The undefined word that caused the error. Suggesting a similar name takes a search, so the hint is
    /// made only if the error will be read.
    undefined_word: Option<String>,
    /// True if the error already has a location in the innermost source, so that source must not add another.
    is_placed: bool,
    /// True if the program has used a handle that is not open.
    is_bad_handle: bool,
}

/// The most words that a backtrace keeps.
pub(crate) const CHAIN_LIMIT: usize = 24;

/// The message with which standard Forth's `assert(` aborts.
const FAILED_ASSERTION: &str = "assertion failed";

/// The bytes that are kept from each end of a long message.
const HALF_MESSAGE: usize = 8 << 10;

/// Cuts the middle out of a very long message. A program chooses the names and texts in its messages, and
/// several messages may be kept, so their size needs a limit.
fn shortened(message: Cow<'static, str>) -> Cow<'static, str> {
    if message.len() <= 2 * HALF_MESSAGE {
        return message;
    }
    let (head, tail): (usize, usize) =
        (message.floor_char_boundary(HALF_MESSAGE), message.ceil_char_boundary(message.len() - HALF_MESSAGE));
    format!("{}...{}", &message[..head], &message[tail..]).into()
}

impl Error {
    /// Creates an error that Forth sees as `code throw`. A host word returns one to fail.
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
            is_bad_handle: false,
        }))
    }

    /// Returns why the run ended.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns the Forth-2012 throw code.
    pub fn code(&self) -> i64 {
        self.0.code
    }

    /// Returns the message, source location, notes and hint as a [`Diagnostic`], the type that warnings use.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// Returns the one-line message, without the source location or the hint.
    pub fn message(&self) -> &str {
        self.0.diagnostic.message()
    }

    /// Returns a suggestion for fixing the error, if there is one.
    pub fn hint(&self) -> Option<&str> {
        self.0.diagnostic.hint()
    }

    /// Returns the location of the word that the text interpreter was processing, if any.
    pub fn place(&self) -> Option<&Place> {
        self.0.diagnostic.chain.text_place()
    }

    /// Returns the names of the words that were running, innermost first. A very long list is truncated.
    pub fn backtrace(&self) -> &[String] {
        &self.0.backtrace
    }

    /// Returns the innermost source location in the program's own code, inside or outside a definition. The
    /// report points at this location.
    pub fn origin(&self) -> Option<&Place> {
        self.0.diagnostic.chain.origin()
    }

    /// Returns the words and sources that were in progress, innermost first, each with its source location.
    pub fn frames(&self) -> &[Frame] {
        self.0.diagnostic.chain.frames()
    }

    /// Returns up to 64 cells from the top of the data stack as the failing word found it, bottom first. The
    /// slice is empty if no word was running.
    pub fn stack(&self) -> &[i64] {
        self.0.diagnostic.stacks.as_ref().map_or(&[], |stacks| &stacks.cells.items)
    }

    /// Returns the further errors that were found when the run ended: failed writes and failed tasks.
    /// `Display` shows them too.
    pub fn later(&self) -> &[Error] {
        &self.0.later
    }

    /// Returns false if a correct program can end with this error, so that its user needs only the message. Those
    /// errors are the program's own `abort"`, `fail` and `exception`, invalid data, and a failed file operation.
    pub fn is_fault(&self) -> bool {
        match self.code() {
            _ if self.kind() != ErrorKind::Throw || self.0.is_bad_handle => true,
            // A library aborts when it is misused.
            code::ABORT_MESSAGE => {
                self.message() == FAILED_ASSERTION
                    || self.frames().first().is_some_and(|it| it.role() == Role::Supplied)
            }
            code::FILE | code::NOT_FOUND | code::BLOCK_READ | code::BLOCK_WRITE | code::FAILURE => false,
            other => !code::DECLARED.contains(&other),
        }
    }

    /// Returns an error with the same code and a new message, in this error's memory if the error has no other details.
    pub(crate) fn reworded(mut self, message: &str) -> Self {
        let is_bare: bool =
            self.hint().is_none() && self.0.diagnostic.notes().is_empty() && self.0.later.is_empty();
        if !is_bare || message.len() > 2 * HALF_MESSAGE {
            return Self::new(self.code(), message.to_owned());
        }
        message.clone_into(self.0.diagnostic.message.to_mut());
        self
    }

    pub(crate) fn with_message(mut self, message: String) -> Self {
        self.0.diagnostic.message = shortened(message.into());
        self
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

    /// Creates an error with the default message for `code`, or "uncaught throw" if the code has none.
    #[cold]
    pub(crate) fn from_code(code: i64) -> Self {
        match code::message(code) {
            Some(message) => Self::new(code, message),
            None => Self::new(code, format!("uncaught throw {code}")),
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
    pub(crate) fn bad_handle(kind: &str, handle: i64) -> Self {
        let mut error = Self::new(code::FILE, format!("bad {kind} handle {handle}"));
        error.0.is_bad_handle = true;
        error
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

    /// Removes the locations, backtrace and stacks, so that the error can be thrown again from elsewhere.
    pub(crate) fn without_location(mut self) -> Self {
        (self.0.diagnostic.chain, self.0.diagnostic.stacks, self.0.is_placed) = Default::default();
        self.0.backtrace.clear();
        self
    }

    /// Adds the text interpreter's location as the outermost backtrace frame so far.
    pub(crate) fn at(mut self, place: Option<Place>) -> Self {
        self.0.diagnostic.add_place(place);
        self
    }

    /// Works like `at`, for a location in the innermost source that is not its current word. That source then
    /// adds no location of its own.
    pub(crate) fn blamed_on(mut self, place: Place) -> Self {
        self.0.is_placed = true;
        self.at(Some(place))
    }

    /// Adds the location of the current word of a source that the error is unwinding out of. Does nothing if
    /// `blamed_on` has already supplied a location in that source.
    pub(crate) fn leaving_source(mut self, place: impl FnOnce() -> Option<Place>) -> Self {
        if std::mem::take(&mut self.0.is_placed) { self } else { self.at(place()) }
    }

    pub(crate) fn chain_mut(&mut self) -> &mut Chain {
        &mut self.0.diagnostic.chain
    }

    /// Records the stacks, unless an inner run has recorded them already.
    pub(crate) fn note_stacks(&mut self, stacks: Stacks) {
        self.0.diagnostic.stacks.get_or_insert_with(|| Box::new(stacks));
    }

    /// Adds a caller's name to the backtrace. A directly recursive word appears only once.
    pub(crate) fn add_caller(&mut self, name: String) {
        let chain: &mut Vec<String> = &mut self.0.backtrace;
        if chain.len() < CHAIN_LIMIT && chain.last() != Some(&name) {
            chain.push(name);
        }
    }
}
