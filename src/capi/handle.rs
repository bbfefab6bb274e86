//! What a `qwc_vm *` points at, and the guard that every C function goes through.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char, c_int};
use std::ptr;

use crate::api::machine::Machine;
use crate::base::interrupt::Interrupter;
use crate::base::panics;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::frame::Frame;
use crate::diagnostic::place::Place;

pub const MISUSE: i64 = -258;
pub const PANIC: i64 = -259;

/// The `QWC_KIND_` constants.
enum FailureKind {
    Throw = 1,
    Interrupted,
    OutOfSteps,
    Exit,
    Setup,
}

/// `qwc_error`.
#[repr(C)]
pub struct Failure {
    code: i64,
    kind: c_int,
    exit_status: c_int,
    /// The message, the report, the backtrace and the file.
    texts: [*const c_char; 4],
    line: usize,
    column: usize,
    hint: *const c_char,
    frames: *const CFrame,
    frame_count: usize,
    stack: *const i64,
    stack_count: usize,
}

/// `qwc_frame`.
#[repr(C)]
struct CFrame {
    word: *const c_char,
    file: *const c_char,
    line: usize,
    column: usize,
    count: usize,
}

/// The latest error, with its C form and the storage that the C form points into.
pub struct Kept {
    pub error: Error,
    pub failure: Failure,
    _texts: Vec<CString>,
    _frames: Vec<CFrame>,
}

pub struct Handle {
    /// The machine, which the handle owns. It is null if building the machine failed.
    machine: *mut Machine,
    /// The machine while C may use it, which is between calls and inside a host word. Otherwise it is null.
    available: Cell<*mut Machine>,
    /// The number of calls in progress on this handle.
    pub calls: Cell<usize>,
    pub interrupter: Interrupter,
    pub last: RefCell<Option<Kept>>,
    /// How many errors there have been.
    failures: Cell<u64>,
    /// The image that `qwc_save` returned last.
    pub image: RefCell<Vec<u8>>,
}

fn parts(place: Option<&Place>) -> (&str, usize, usize) {
    place.map_or(("", 0, 0), |place| (place.file(), place.line(), place.column()))
}

pub fn misuse(what: &'static str) -> Error {
    Error::new(MISUSE, what)
}

/// # Safety
/// `text` is null or a C string that outlives the result.
pub unsafe fn bytes<'a>(text: *const c_char) -> Result<&'a [u8]> {
    // SAFETY: as the caller promises.
    non_null(text).map(|text| unsafe { CStr::from_ptr(text) }.to_bytes())
}

pub fn non_null<T>(pointer: *const T) -> Result<*const T> {
    if pointer.is_null() { Err(misuse("an argument is null")) } else { Ok(pointer) }
}

pub fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panics::contain(work).unwrap_or_else(|| Err(Error::new(PANIC, "qwc panicked")))
}

impl Handle {
    /// Allocates a handle, and returns it with a result code. `build` receives the handle's address, which
    /// the host words that it links need.
    pub fn new(build: impl FnOnce(*const Self) -> Result<Machine>) -> (*mut Self, i64) {
        let handle: *mut Self = Box::into_raw(Box::new(Self {
            machine: ptr::null_mut(),
            available: Cell::new(ptr::null_mut()),
            calls: Cell::new(0),
            interrupter: Interrupter::default(),
            last: RefCell::new(None),
            failures: Cell::new(0),
            image: RefCell::new(Vec::new()),
        }));
        let built: Result<Machine> = without_panic(|| build(handle));
        // SAFETY: the box is new, and none of its host words can have run.
        let new: &mut Self = unsafe { &mut *handle };
        let result: i64 = match built {
            Ok(machine) => {
                (new.interrupter, new.machine) = (machine.interrupter(), Box::into_raw(Box::new(machine)));
                new.available.set(new.machine);
                0
            }
            Err(error) => new.keep(error),
        };
        (handle, result)
    }

    /// Runs `work` on the machine, and returns the result code for C.
    pub fn with(&self, work: impl FnOnce(&mut Machine) -> Result<()>) -> i64 {
        let machine: *mut Machine = self.available.replace(ptr::null_mut());
        self.calls.set(self.calls.get() + 1);
        // SAFETY: the pointer was taken out of `available`, so this is its only use until it is put back.
        let result: Result<()> = match unsafe { machine.as_mut() } {
            Some(machine) => without_panic(|| work(machine)),
            None => {
                Err(misuse("the machine could not be made, or this call has come from a console callback"))
            }
        };
        self.calls.set(self.calls.get() - 1);
        self.available.set(machine);
        result.map_or_else(|error| self.keep(error), |()| 0)
    }

    /// Lets a host word's C code use the machine, and turns its result code into an error.
    pub fn lend(&self, machine: &mut Machine, work: impl FnOnce() -> i64) -> Result<()> {
        // What the word prints must follow what Forth has printed.
        machine.system().world.show_output()?;
        let failures: u64 = self.failures.get();
        self.available.set(machine);
        let code: i64 = work();
        self.available.set(ptr::null_mut());
        // If the word returns the code of a call that has just failed, reuse that error. It keeps its kind,
        // so `catch` cannot swallow an interrupt.
        match &*self.last.borrow() {
            _ if code == 0 => Ok(()),
            Some(kept) if self.failures.get() != failures && kept.error.code() == code => {
                Err(kept.error.clone())
            }
            _ => Err(Error::from_code(code)),
        }
    }

    fn keep(&self, error: Error) -> i64 {
        let (kind, exit_status): (FailureKind, c_int) = match error.kind() {
            ErrorKind::Throw => (FailureKind::Throw, 0),
            ErrorKind::Interrupted | ErrorKind::TimedOut => (FailureKind::Interrupted, 0),
            ErrorKind::OutOfSteps => (FailureKind::OutOfSteps, 0),
            ErrorKind::Exit(status) => (FailureKind::Exit, status),
            ErrorKind::Setup => (FailureKind::Setup, 0),
        };
        let mut texts: Vec<CString> = Vec::new();
        let mut text =
            |text: &str| texts.push_mut(CString::new(text.replace('\0', " ")).unwrap_or_default()).as_ptr();
        let mut frame = |frame: &Frame| {
            let (file, line, column): (&str, usize, usize) = parts(frame.place());
            CFrame {
                word: text(frame.word().unwrap_or_default()),
                file: text(file),
                line,
                column,
                count: frame.count(),
            }
        };
        let frames: Vec<CFrame> = error.frames().iter().map(&mut frame).collect();
        let (code, (file, line, column)) = (error.code(), parts(error.place()));
        let failure = Failure {
            code,
            kind: kind as c_int,
            exit_status,
            texts: [error.message(), &error.to_string(), &error.backtrace().join(" "), file].map(&mut text),
            line,
            column,
            hint: text(error.hint().unwrap_or_default()),
            frames: frames.as_ptr(),
            frame_count: frames.len(),
            stack: error.stack().as_ptr(),
            stack_count: error.stack().len(),
        };
        self.failures.set(self.failures.get() + 1);
        self.last.replace(Some(Kept { error, failure, _texts: texts, _frames: frames }));
        code
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        if !self.machine.is_null() {
            // SAFETY: `new` made this box, and no call is using it.
            drop(unsafe { Box::from_raw(self.machine) });
        }
    }
}
