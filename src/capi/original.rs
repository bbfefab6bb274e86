//! The original's functions, which work on one default machine.

use std::ffi::{c_char, c_int};
use std::io::{self, Write};
use std::ptr;
use std::sync::Once;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::console::CConsole;
use super::handle::{Handle, bytes};
use crate::api::data::Word;
use crate::api::machine::Machine;
use crate::error::{ErrorKind, Result};
use crate::host::text::clean;
use crate::outer::code_space;
use crate::outer::source::{Ending, Origin};
use crate::words::System;

const HEAP: usize = 256 << 20;

static DEFAULT: AtomicPtr<Handle> = AtomicPtr::new(ptr::null_mut());

unsafe extern "C" {
    safe fn atexit(callback: extern "C" fn()) -> c_int;
}

pub fn is_default(handle: *mut Handle) -> bool {
    DEFAULT.load(Ordering::Acquire) == handle
}

fn build() -> Result<Machine> {
    let mut machine = Machine::builder()
        .heap(HEAP)
        .host(CConsole { reads_standard_input: true, ..CConsole::default() })
        .build()?;
    // Entries are handed out as pointers, so memory takes its final size now and never moves.
    machine.system().vm.pin();
    Ok(machine)
}

extern "C" fn release() {
    let old: *mut Handle = DEFAULT.swap(ptr::null_mut(), Ordering::AcqRel);
    // SAFETY: the box is `Handle::new`'s. One that a call is still using is left alone.
    unsafe {
        if old.as_ref().is_some_and(|handle| handle.calls.get() == 0) {
            drop(Box::from_raw(old));
        }
    }
}

#[unsafe(export_name = "qwcInit")]
extern "C" fn init() {
    static RELEASE_AT_EXIT: Once = Once::new();
    RELEASE_AT_EXIT.call_once(|| _ = atexit(release));
    release();
    DEFAULT.store(Handle::new(|_| build()).0, Ordering::Release);
}

#[unsafe(no_mangle)]
extern "C" fn qwc_default() -> *mut Handle {
    if is_default(ptr::null_mut()) {
        init();
    }
    DEFAULT.load(Ordering::Acquire)
}

/// These functions return no code, so they report on standard error.
fn reporting(work: impl FnOnce(&mut Machine) -> Result<()>) {
    // SAFETY: the default handle is valid until `release`, which spares it during a call.
    let Some(handle) = (unsafe { qwc_default().as_ref() }) else { return };
    if handle.with(work) != 0
        && let Some(kept) =
            handle.last.borrow().as_ref().filter(|kept| !matches!(kept.error.kind(), ErrorKind::Exit(_)))
    {
        let _ = writeln!(io::stderr(), "{}", kept.error);
    }
}

/// Gives the entry whose address `work` finds as a host pointer.
fn entry(work: impl FnOnce(&mut System) -> Result<Option<usize>>) -> *mut u8 {
    let mut pointer: *mut u8 = ptr::null_mut();
    reporting(|machine| {
        let system: &mut System = machine.system();
        pointer = work(system)?.map_or(pointer, |address| system.vm.host_address().wrapping_add(address));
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
    entry(|System { vm, outer, .. }| {
        // SAFETY: the header asks for a C string.
        let name: Vec<u8> = unsafe { bytes(name) }?.into();
        outer.names.define_here(vm, &name, 0).map(Some)
    })
}

#[unsafe(export_name = "findInDict")]
unsafe extern "C" fn find_in_dictionary(name: *const c_char) -> *mut u8 {
    entry(|System { vm, outer, .. }| {
        // SAFETY: the header asks for a C string.
        let name: Vec<u8> = unsafe { bytes(name) }?.into();
        Ok(outer.names.look_up(vm, &name)?.map(|entry| entry.address))
    })
}

#[unsafe(export_name = "compileNum")]
extern "C" fn compile_number(number: i64) {
    reporting(|machine| code_space::compile_number(&mut machine.system().vm, number));
}
