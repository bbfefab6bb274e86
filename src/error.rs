//! The one error type, and the throw codes that the kernel raises.

use std::borrow::Cow;
use std::fmt;

use crate::place::{Place, printable};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Forth-2012 throw codes.
pub(crate) mod code {
    pub const ABORT_MESSAGE: i64 = -2;
    pub const STACK_OVERFLOW: i64 = -3;
    pub const STACK_UNDERFLOW: i64 = -4;
    pub const RETURN_OVERFLOW: i64 = -5;
    pub const RETURN_UNDERFLOW: i64 = -6;
    pub const LOOP_STACK: i64 = -7;
    pub const OUT_OF_MEMORY: i64 = -8;
    pub const INVALID_ADDRESS: i64 = -9;
    pub const DIVISION_BY_ZERO: i64 = -10;
    pub const OUT_OF_RANGE: i64 = -11;
    pub const UNDEFINED_WORD: i64 = -13;
    pub const COMPILE_ONLY: i64 = -14;
    pub const MISSING_NAME: i64 = -16;
    pub const NAME_TOO_LONG: i64 = -19;
    pub const REFUSED: i64 = -21;
    pub const UNBALANCED: i64 = -22;
    pub const INVALID_ARGUMENT: i64 = -24;
    pub const INTERRUPTED: i64 = -28;
    pub const FILE: i64 = -37;
    pub const NOT_FOUND: i64 = -38;
    pub const EXIT: i64 = -256;
    pub const SETUP: i64 = -257;
}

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

/// What went wrong, and where. `Display` gives the whole report.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    code: i64,
    message: Cow<'static, str>,
    hint: Option<String>,
    places: Vec<Place>,
    backtrace: Vec<String>,
    later: Vec<Error>,
    abandons_run: bool,
}

/// The most calling words, and the most including files, that a report keeps.
pub(crate) const CHAIN_LIMIT: usize = 24;

const UNCAUGHT: &str = "uncaught throw";

impl Error {
    /// An error that Forth sees as `code throw`. Host words return these.
    #[cold]
    pub fn new(code: i64, message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::Throw,
            code,
            message: message.into(),
            hint: None,
            places: Vec::new(),
            backtrace: Vec::new(),
            later: Vec::new(),
            abandons_run: false,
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

    /// One line, without place or hint.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The word of source text that was being interpreted, if any was.
    pub fn place(&self) -> Option<&Place> {
        self.0.places.first()
    }

    /// The words that were running, innermost first. Very long chains are cut short.
    pub fn backtrace(&self) -> &[String] {
        &self.0.backtrace
    }

    /// Writes that were found to have failed when the run ended. `Display` shows them too.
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

    /// The run has lost its machine, and must end without touching the one that it now has.
    #[cold]
    pub(crate) fn machine_replaced() -> Self {
        let mut error: Self = Self::new(code::REFUSED, "the machine was replaced while it was running");
        error.0.abandons_run = true;
        error
    }

    pub(crate) fn abandons_run(&self) -> bool {
        self.0.abandons_run
    }

    /// The error as the embedding program gets it, which may pass it on in a sound machine.
    pub(crate) fn delivered(mut self) -> Self {
        self.0.abandons_run = false;
        self
    }

    /// The error for a code that comes with no message of its own.
    #[cold]
    pub(crate) fn from_code(code: i64) -> Self {
        let message: &'static str = match code {
            -1 | code::ABORT_MESSAGE => "aborted",
            code::STACK_OVERFLOW => "stack overflow",
            code::STACK_UNDERFLOW => "stack underflow",
            code::RETURN_OVERFLOW => "return stack overflow",
            code::RETURN_UNDERFLOW => "return stack underflow",
            code::LOOP_STACK => "loop stack or locals overflow",
            code::OUT_OF_MEMORY => "out of memory",
            code::INVALID_ADDRESS => "invalid address",
            code::DIVISION_BY_ZERO => "division by zero",
            code::OUT_OF_RANGE => "result out of range",
            code::UNDEFINED_WORD => "undefined word",
            code::COMPILE_ONLY => "this word works only inside a definition",
            code::MISSING_NAME => "missing name",
            -17 => "pictured number too long",
            -18 => "string too long",
            code::NAME_TOO_LONG => "name too long",
            code::REFUSED => "unsupported operation",
            code::UNBALANCED => "unbalanced control structure",
            code::INVALID_ARGUMENT => "invalid numeric argument",
            code::INTERRUPTED => "interrupted",
            -31 => "the word was not made by `create`",
            -32 => "invalid name argument",
            code::FILE => "file error",
            code::NOT_FOUND => "file not found",
            -39 => "unexpected end of file",
            -49 => "search order overflow",
            -50 => "search order underflow",
            -59 => "out of memory: `allocate` failed",
            -60 => "`free` of an address that is not allocated",
            -61 => "`resize` failed",
            _ => return Self::new(code, format!("{UNCAUGHT} {code}")),
        };
        Self::new(code, message)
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
        let message: String = format!("out of memory: the {area} is full");
        Self::new(code::OUT_OF_MEMORY, message).with_hint("a larger `--mem` makes more room".into())
    }

    fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn with_hint(mut self, hint: String) -> Self {
        self.0.hint = Some(hint);
        self
    }

    /// The error as it is thrown again from somewhere else.
    pub(crate) fn unplaced(mut self) -> Self {
        self.0.places.clear();
        self.0.backtrace.clear();
        self
    }

    /// Adds a place further out than those already known.
    pub(crate) fn at(mut self, place: impl FnOnce() -> Option<Place>) -> Self {
        if self.0.places.len() < CHAIN_LIMIT {
            self.0.places.extend(place());
        }
        self
    }

    /// Adds a caller. Direct recursion shows once.
    pub(crate) fn add_caller(&mut self, name: String) {
        let chain: &mut Vec<String> = &mut self.0.backtrace;
        if chain.len() < CHAIN_LIMIT && chain.last() != Some(&name) {
            chain.push(name);
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message: String = printable(self.message().as_bytes());
        match self.place() {
            Some(place) => write!(out, "{place}: error: {message}\n{}", place.excerpt())?,
            None => write!(out, "error: {message}")?,
        }
        for (index, name) in self.backtrace().iter().enumerate() {
            let lead: &str = if index == 0 { "\n  in" } else { ", called by" };
            write!(out, "{lead} `{name}`")?;
        }
        if self.backtrace().len() == CHAIN_LIMIT {
            write!(out, ", ...")?;
        }
        let mut includers: Vec<String> = self.0.places.iter().map(Place::to_string).collect();
        includers.dedup();
        for place in includers.iter().skip(1) {
            write!(out, "\n  included from {place}")?;
        }
        if let Some(hint) = &self.0.hint {
            write!(out, "\n  hint: {hint}")?;
        }
        self.later().iter().try_for_each(|later| write!(out, "\n{later}"))
    }
}

impl std::error::Error for Error {}
