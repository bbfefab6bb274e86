//! The messages of errors that a program holds as mere codes, so that `throw` can give them back.
//!
//! Several errors may have one code. They are told apart by counting the copies of that code which
//! the program holds: an error's own copy cannot be among those that were there before it came.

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
/// Copies are looked for in so many bytes at the top of each stack, and of the variables.
const STACK_REACH: usize = 4 << 10;
const VARIABLES_REACH: usize = 64 << 10;

/// The codes that `exception` gives out, downward.
pub(super) const DECLARED: RangeInclusive<i64> = -4095..=-1024;
const LONGEST_DECLARED: usize = 1024;

pub(super) struct HeldError {
    pub(super) error: Error,
    /// The copies of its code that the program had before it got this one.
    pub(super) older_copies: usize,
}

/// The errors that a task which is not running holds.
#[derive(Default)]
pub struct HeldErrors(Vec<HeldError>);

#[derive(Default)]
pub struct Messages {
    /// Oldest first.
    pub(super) held: Vec<HeldError>,
    /// What `abort"` is about to throw.
    pub(super) abort: Option<Error>,
    /// The messages of the codes that `exception` has given out.
    pub(super) declared: Vec<String>,
}

fn copies(vm: &Vm, code: i64) -> usize {
    let cell: &[u8] = &code.to_le_bytes()[..vm.layout().cell];
    let count = |start: usize, end: usize, reach: usize| {
        let bytes: Option<&[u8]> = vm.bytes().get(start.max(end.saturating_sub(reach))..end);
        memchr::memmem::find_iter(bytes.unwrap_or_default(), cell).count()
    };
    let on_stack = |stack: Stack| {
        let top: usize = vm.require(stack, 0, 0).unwrap_or(0) + stack.overhang();
        count(vm.slot(stack, stack.reaching(0)), vm.slot(stack, top + 1), STACK_REACH)
    };
    let [start, end] = [CODE_END, VARS_HERE].map(|bound| vm.get(bound).to_usize());
    [Stack::Data, Stack::Return, Stack::Locals].map(on_stack).iter().sum::<usize>()
        + count(start, end, VARIABLES_REACH)
}

#[cfg(feature = "image")]
impl HeldError {
    /// Whether the program seems to have the error's code yet. The message of an error that was dropped may name a secret.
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

    /// A new code that has this message.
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

    /// Notes an error whose code the program is about to get.
    pub fn remember(&mut self, vm: &Vm, error: Error) {
        let code: i64 = error.code();
        // A loop that fails in one way again and again is spared the counting.
        if self.with_code(code).next_back().is_some_and(|newest| newest.error.message() == error.message()) {
            return;
        }
        let older_copies: usize =
            if error.is_plain() || self.declared(code).is_some() { 0 } else { copies(vm, code) };
        self.held.retain(|held| held.error.code() != code || held.older_copies < older_copies);
        self.held.drain(..self.held.len().saturating_sub(KEPT - 1));
        self.held.push(HeldError { error, older_copies });
    }

    /// The error for a code that has just been taken from the stack to be thrown.
    pub fn recall(&mut self, vm: &Vm, code: i64) -> Error {
        if let Some(abort) = self.abort.take().filter(|abort| abort.code() == code) {
            return abort;
        }
        // A program's own code has no message to lose, so its error can be used again and not copied.
        let is_declared: bool = self.declared(code).is_some();
        if self.with_code(code).nth(1).is_none()
            && let Some(held) =
                self.held.pop_if(|held| held.error.code() == code && (is_declared || held.error.is_plain()))
        {
            return held.error.unplaced();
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
            return oldest.error.clone().unplaced();
        }
        let messages: Vec<String> = [oldest]
            .into_iter()
            .chain(others)
            .map(|held| printable(held.error.message().as_bytes()))
            .collect();
        Error::from_code(code)
            .with_hint(format!("this code stood for each of these: {}", messages.join("; ")))
    }
}
