//! The functions of the original C interpreter's API, which work on one default machine.

use std::ffi::{CString, c_char, c_int};
use std::io::{self, Write};
use std::ops::Range;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};

use super::console::CConsole;
use super::handle::{Handle, bytes};
use crate::api::data::Word;
use crate::api::machine::Machine;
use crate::diagnostic::error::{ErrorKind, Result};
use crate::host::text::clean;
use crate::outer::compile::append;
use crate::outer::source::parse;
use crate::outer::source::text::{Ending, Origin};
use crate::words::System;

const HEAP: usize = 256 << 20;

static DEFAULT: AtomicPtr<Handle> = AtomicPtr::new(ptr::null_mut());

unsafe extern "C" {
    safe fn atexit(callback: extern "C" fn()) -> c_int;
}

pub fn is_default(handle: *mut Handle) -> bool {
    DEFAULT.load(Ordering::Acquire) == handle
}

fn build(dialect: &[u8]) -> Result<Machine> {
    let mut machine = Machine::builder()
        .dialect(String::from_utf8_lossy(dialect).parse()?)
        .heap(HEAP)
        .host(CConsole { reads_standard_input: true, ..CConsole::default() })
        .build()?;
    // C gets pointers to dictionary entries, so the memory must take its final size now and never move.
    machine.system().vm.pin();
    Ok(machine)
}

extern "C" fn release() {
    let old: *mut Handle = DEFAULT.swap(ptr::null_mut(), Ordering::AcqRel);
    // SAFETY: `Handle::new` made the box. It is not freed if a call is still using it.
    unsafe {
        if old.as_ref().is_some_and(|handle| handle.calls.get() == 0) {
            drop(Box::from_raw(old));
        }
    }
}

#[unsafe(export_name = "qwcInit")]
extern "C" fn init() {
    // SAFETY: the argument is a C string literal.
    unsafe { qwc_init_dialect(c"qwc".as_ptr()) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_init_dialect(dialect: *const c_char) {
    static RELEASE_AT_EXIT: Once = Once::new();
    RELEASE_AT_EXIT.call_once(|| _ = atexit(release));
    release();
    // SAFETY: the header asks for a C string.
    let (handle, result): (*mut Handle, i64) = Handle::new(|_| build(unsafe { bytes(dialect) }?));
    if result != 0 {
        // SAFETY: the handle is new.
        report(unsafe { &*handle });
    }
    DEFAULT.store(handle, Ordering::Release);
}

#[unsafe(no_mangle)]
extern "C" fn qwc_default() -> *mut Handle {
    if is_default(ptr::null_mut()) {
        init();
    }
    DEFAULT.load(Ordering::Acquire)
}

/// Runs `work` on the default machine. Errors go to standard error, because this API has no result codes.
fn reporting(work: impl FnOnce(&mut Machine) -> Result<()>) {
    // SAFETY: the default handle is valid until `release`, which does not free it during a call.
    let Some(handle) = (unsafe { qwc_default().as_ref() }) else { return };
    if handle.with(work) != 0 {
        report(handle);
    }
}

fn report(handle: &Handle) {
    if let Some(kept) =
        handle.last.borrow().as_ref().filter(|kept| !matches!(kept.error.kind(), ErrorKind::Exit(_)))
    {
        let _ = writeln!(io::stderr(), "{}", kept.error);
    }
}

/// Takes the next word of the source, which is empty if nothing is being interpreted.
fn take_word(System { vm, outer, .. }: &mut System) -> Result<Vec<u8>> {
    let word: Range<usize> =
        if outer.sources.depth() > 0 { parse::word(vm, &mut outer.sources)? } else { 0..0 };
    let word: Vec<u8> = vm.bytes()[word].into();
    *last_word() = CString::new(word.clone()).unwrap_or_default();
    Ok(word)
}

fn last_word() -> MutexGuard<'static, CString> {
    static WORD: LazyLock<Mutex<CString>> = LazyLock::new(Mutex::default);
    WORD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `work` to find or make the entry for `name`, and returns a C pointer to the entry, or null.
///
/// # Safety
/// `name` is a C string, or null for the next word of the source.
unsafe fn entry(
    name: *const c_char,
    work: impl FnOnce(&mut System, &[u8]) -> Result<Option<usize>>,
) -> *mut u8 {
    let mut pointer: *mut u8 = ptr::null_mut();
    reporting(|machine| {
        let system: &mut System = machine.system();
        // SAFETY: as the caller promises.
        let name: Vec<u8> = unsafe { bytes(name) }.map(Vec::from).or_else(|_| take_word(system))?;
        pointer =
            work(system, &name)?.map_or(pointer, |address| system.vm.host_address().wrapping_add(address));
        Ok(())
    });
    pointer
}

#[unsafe(no_mangle)]
unsafe extern "C" fn outer(source: *const c_char) {
    reporting(|machine| {
        // SAFETY: the header asks for a C string.
        let text: Vec<u8> = clean(unsafe { bytes(source) }?)?;
        machine.interpret(Origin::Eval, Ok(text), Ending::Open)
    });
}

#[unsafe(no_mangle)]
extern "C" fn inner(pc: i64) {
    reporting(|machine| machine.call(Word::from_token(pc)));
}

#[unsafe(export_name = "addToDict")]
unsafe extern "C" fn add_to_dictionary(name: *const c_char) -> *mut u8 {
    // SAFETY: the header asks for a C string or null.
    unsafe { entry(name, |System { vm, outer, .. }, name| outer.names.define_here(vm, name, 0).map(Some)) }
}

#[unsafe(export_name = "findInDict")]
unsafe extern "C" fn find_in_dictionary(name: *const c_char) -> *mut u8 {
    // SAFETY: the header asks for a C string or null.
    unsafe {
        entry(name, |System { vm, outer, .. }, name| {
            Ok(outer.names.look_up(vm, name)?.map(|entry| entry.address))
        })
    }
}

#[unsafe(export_name = "compileNum")]
extern "C" fn compile_number(number: i64) {
    reporting(|machine| append::compile_number(&mut machine.system().vm, number));
}

#[unsafe(export_name = "addLit")]
unsafe extern "C" fn add_constant(name: *const c_char, number: i64) {
    // SAFETY: the header asks for a C string.
    reporting(|machine| machine.define_constant(Vec::from(unsafe { bytes(name) }?), number));
}

#[unsafe(export_name = "nextWord")]
extern "C" fn next_word() -> c_int {
    let mut length: usize = 0;
    reporting(|machine| take_word(machine.system()).map(|word| length = word.len()));
    length.try_into().unwrap_or(c_int::MAX)
}

#[unsafe(no_mangle)]
extern "C" fn qwc_last_word() -> *const c_char {
    last_word().as_ptr()
}
