//! Remembers the messages of errors that a program holds only as codes, so that `throw` can restore them.
//!
//! Several errors may share one code. To tell them apart, each error records how many copies of its code the
//! program held before the error arrived. At a `throw`, an error is ruled out if fewer copies than that
//! remain, because the code being thrown must then be one of the older copies.

use crate::base::cell::ToUsize;
use crate::diagnostic::code::{self, DECLARED};
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::printable;
use crate::outer::variables::{CODE_END, VARS_HERE};
use crate::vm::Vm;
use crate::vm::stack::Stack;

/// The most errors that are remembered.
pub(super) const KEPT: usize = 16;
/// How many cells at the top of each stack are searched for copies of a code.
const STACK_REACH: usize = 512;
/// How many bytes of the newest variables are searched for copies of a code.
const VARIABLES_REACH: usize = 64 << 10;
/// Searching the variables takes far longer than a `throw`. So after this many searches, only one error in
/// this many gets a search, and the others reuse its count.
const SEARCHES: u32 = 1024;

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
    /// The text of the latest `abort"`.
    abort_text: String,
    /// Whether `abort"` is about to throw `abort_text`.
    is_aborting: bool,
    /// The number of errors whose copies have been counted.
    counted: u32,
    /// The code of the latest search of the variables, and the copies that the search found.
    latest_search: (i64, usize),
    /// The messages of the codes that `exception` has allocated.
    pub(super) declared: Vec<String>,
}

/// Counts the copies of `code` on the data, return and locals stacks.
fn copies_on_stacks(vm: &Vm, code: i64) -> usize {
    let mut count: usize = 0;
    for stack in [Stack::Data, Stack::Return, Stack::Locals] {
        let end: usize = vm.require(stack, 0, 0).unwrap_or(0) + stack.overhang() + 1;
        for slot in stack.min_pointer_for(0).max(end.saturating_sub(STACK_REACH))..end {
            count += usize::from(vm.load(vm.slot(stack, slot)) == code);
        }
    }
    count
}

fn copies_in_variables(vm: &Vm, code: i64) -> usize {
    let [start, end] = [CODE_END, VARS_HERE].map(|bound| vm.get(bound).to_usize());
    let bytes: Option<&[u8]> = vm.bytes().get(start.max(end.saturating_sub(VARIABLES_REACH))..end);
    memchr::memmem::find_iter(bytes.unwrap_or_default(), &code.to_le_bytes()[..vm.layout().cell]).count()
}

fn copies(vm: &Vm, code: i64) -> usize {
    copies_on_stacks(vm, code) + copies_in_variables(vm, code)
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
    pub fn set_abort(&mut self, text: &[u8]) {
        if self.abort_text.as_bytes() != text {
            self.abort_text.clear();
            self.abort_text
                .push_str(&str::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Into::into));
        }
        self.is_aborting = true;
    }

    /// Returns the message that `abort"` is about to throw, if any.
    pub(super) fn abort_message(&self) -> Option<&str> {
        self.is_aborting.then_some(&self.abort_text)
    }

    fn take_abort(&mut self) -> Option<Error> {
        let error: Option<Error> =
            self.abort_message().map(|text| Error::new(code::ABORT_MESSAGE, text.to_owned()));
        self.is_aborting = false;
        error
    }

    /// Records that a `catch` is about to return the code of `abort"`. Other codes need no record when they
    /// go straight from `throw` to `catch`, because any message that they have is held already.
    #[inline]
    pub fn note_caught_abort(&mut self, vm: &Vm) {
        const CODE: i64 = code::ABORT_MESSAGE;
        if !std::mem::take(&mut self.is_aborting) || self.is_newest(CODE, &self.abort_text) {
            return;
        }
        // The new error usually takes the place of the last one, whose memory can then be used again.
        let older_copies: usize = self.older_copies(vm, CODE);
        let error: Error =
            match self.held.pop_if(|held| held.error.code() == CODE && held.older_copies >= older_copies) {
                Some(held) => held.error.reworded(&self.abort_text),
                None => Error::new(CODE, self.abort_text.clone()),
            };
        self.hold(HeldError { error, older_copies });
    }

    fn is_newest(&self, code: i64, message: &str) -> bool {
        self.with_code(code).next_back().is_some_and(|newest| newest.error.message() == message)
    }

    /// Counts the copies of `code` that the program holds, with a limit on the searches of the variables.
    fn older_copies(&mut self, vm: &Vm, code: i64) -> usize {
        self.counted = self.counted.wrapping_add(1);
        if self.counted < SEARCHES || self.counted.is_multiple_of(SEARCHES) || self.latest_search.0 != code {
            self.latest_search = (code, copies_in_variables(vm, code));
        }
        copies_on_stacks(vm, code) + self.latest_search.1
    }

    #[inline]
    pub fn exchange(&mut self, other: &mut HeldErrors) {
        std::mem::swap(&mut self.held, &mut other.0);
    }

    pub fn forget_held(&mut self) {
        (self.held, self.is_aborting) = (Vec::new(), false);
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
        // Nothing changes in a loop that fails with the same error again and again.
        if self.is_newest(code, error.message()) {
            return;
        }
        let older_copies: usize = self.older_copies(vm, code);
        self.hold(HeldError { error, older_copies });
    }

    fn hold(&mut self, new: HeldError) {
        self.held
            .retain(|held| held.error.code() != new.error.code() || held.older_copies < new.older_copies);
        if self.held.len() >= KEPT {
            self.held.drain(..=self.held.len() - KEPT);
        }
        self.held.push(new);
    }

    /// Returns the error for a code that has just been popped to be thrown. If several held errors remain
    /// possible, the error has the code's default message, and a hint that lists them all.
    pub fn recall(&mut self, vm: &Vm, code: i64) -> Error {
        if let Some(abort) = self.take_abort().filter(|abort| abort.code() == code) {
            return abort;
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
