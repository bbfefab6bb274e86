//! Remembers the messages of errors that a program holds only as codes, so that `throw` can restore them.
//!
//! Several errors may share one code. To tell them apart, each error records how many copies of its code the
//! program held before the error arrived. At a `throw`, an error is ruled out if fewer copies than that
//! remain, because the code being thrown must then be one of the older copies.

use std::ops::RangeInclusive;

use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::printable;
use crate::outer::variables::{CODE_END, VARS_HERE};
use crate::vm::Vm;
use crate::vm::stack::Stack;

/// The most errors that are remembered.
pub(super) const KEPT: usize = 16;
/// How many bytes at the top of each stack are searched for copies of a code.
const STACK_REACH: usize = 4 << 10;
/// How many bytes of the newest variables are searched for copies of a code.
const VARIABLES_REACH: usize = 64 << 10;

/// The codes that `exception` allocates, from the highest down.
pub(super) const DECLARED: RangeInclusive<i64> = -4095..=-1024;
const LONGEST_DECLARED: usize = 1024;

pub(super) struct HeldError {
    pub(super) error: Error,
    /// How many copies of the error's code the program held before it received this error.
    pub(super) older_copies: usize,
}

/// The errors held by a task that is not running.
#[derive(Default)]
pub struct HeldErrors(Vec<HeldError>);

#[derive(Default)]
pub struct Messages {
    /// The errors held by the running task, oldest first.
    pub(super) held: Vec<HeldError>,
    /// The error that `abort"` is about to throw.
    pub(super) abort: Option<Error>,
    /// The messages of the codes that `exception` has allocated.
    pub(super) declared: Vec<String>,
}

/// Counts the copies of `code` on the data, return and locals stacks and in the variables.
fn copies(vm: &Vm, code: i64) -> usize {
    let cell: &[u8] = &code.to_le_bytes()[..vm.layout().cell];
    let count = |start: usize, end: usize, reach: usize| {
        let bytes: Option<&[u8]> = vm.bytes().get(start.max(end.saturating_sub(reach))..end);
        memchr::memmem::find_iter(bytes.unwrap_or_default(), cell).count()
    };
    let on_stack = |stack: Stack| {
        let top: usize = vm.require(stack, 0, 0).unwrap_or(0) + stack.overhang();
        count(vm.slot(stack, stack.min_pointer_for(0)), vm.slot(stack, top + 1), STACK_REACH)
    };
    let [start, end] = [CODE_END, VARS_HERE].map(|bound| vm.get(bound).to_usize());
    [Stack::Data, Stack::Return, Stack::Locals].map(on_stack).iter().sum::<usize>()
        + count(start, end, VARIABLES_REACH)
}

#[cfg(feature = "image")]
impl HeldError {
    /// Returns true if the program still seems to hold the error's code. An image leaves out the other
    /// errors, because the message of a discarded error may contain a secret.
    pub fn is_still_held(&self, vm: &Vm) -> bool {
        copies(vm, self.error.code()) > self.older_copies
    }
}

impl Messages {
    pub fn set_abort(&mut self, message: &[u8]) {
        self.abort = Some(Error::new(code::ABORT_MESSAGE, String::from_utf8_lossy(message).into_owned()));
    }

    #[inline]
    pub fn exchange(&mut self, other: &mut HeldErrors) {
        std::mem::swap(&mut self.held, &mut other.0);
    }

    pub fn forget_held(&mut self) {
        (self.held, self.abort) = (Vec::new(), None);
    }

    /// Allocates a new throw code that has `message`.
    pub fn declare(&mut self, message: &[u8]) -> Result<i64> {
        let code: i64 = DECLARED.end() - self.declared.len() as i64;
        if !DECLARED.contains(&code) {
            return Err(Error::new(code::OUT_OF_MEMORY, "out of memory: `exception` has no codes left"));
        }
        self.declared.push(String::from_utf8_lossy(&message[..message.len().min(LONGEST_DECLARED)]).into());
        Ok(code)
    }

    fn declared(&self, code: i64) -> Option<&String> {
        self.declared.get(DECLARED.end().wrapping_sub(code).to_usize())
    }

    fn with_code(&self, code: i64) -> impl DoubleEndedIterator<Item = &HeldError> {
        self.held.iter().filter(move |held| held.error.code() == code)
    }

    /// Records an error whose code the program is about to receive.
    pub fn remember(&mut self, vm: &Vm, error: Error) {
        let code: i64 = error.code();
        // Counting copies is slow, so skip it for a loop that fails with the same error again and again.
        if self.with_code(code).next_back().is_some_and(|newest| newest.error.message() == error.message()) {
            return;
        }
        let older_copies: usize =
            if error.is_plain() || self.declared(code).is_some() { 0 } else { copies(vm, code) };
        self.held.retain(|held| held.error.code() != code || held.older_copies < older_copies);
        self.held.drain(..self.held.len().saturating_sub(KEPT - 1));
        self.held.push(HeldError { error, older_copies });
    }

    /// Returns the error for a code that has just been popped to be thrown. If several held errors remain
    /// possible, the error has the code's default message, and a hint that lists them all.
    pub fn recall(&mut self, vm: &Vm, code: i64) -> Error {
        if let Some(abort) = self.abort.take().filter(|abort| abort.code() == code) {
            return abort;
        }
        // An error with one of the program's own codes has no message that could be lost, so it is moved out
        // of the list and reused instead of being cloned.
        let is_declared: bool = self.declared(code).is_some();
        if self.with_code(code).nth(1).is_none()
            && let Some(held) =
                self.held.pop_if(|held| held.error.code() == code && (is_declared || held.error.is_plain()))
        {
            return held.error.without_location();
        }
        let mut candidates = self.with_code(code).peekable();
        let Some(oldest) = candidates.next() else {
            return self
                .declared(code)
                .map_or_else(|| Error::from_code(code), |message| Error::new(code, message.clone()));
        };
        let left: usize = if candidates.peek().is_some() { copies(vm, code) } else { 0 };
        let others: Vec<&HeldError> = candidates.filter(|held| held.older_copies <= left).collect();
        if others.is_empty() {
            return oldest.error.clone().without_location();
        }
        let messages: Vec<String> = [oldest]
            .into_iter()
            .chain(others)
            .map(|held| printable(held.error.message().as_bytes()))
            .collect();
        Error::from_code(code)
            .with_hint(format!("several caught errors had this code: {}", messages.join("; ")))
    }
}
