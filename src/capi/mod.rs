//! The handle-based functions of `include/qwc-vm.h`.
//!
//! All their `unsafe` code relies on that header's contract: each pointer is null, or valid for its stated
//! use.

#![allow(unsafe_code, reason = "this is the C boundary")]

mod config;
mod console;
mod handle;
mod original;

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::{ptr, slice};

use config::Config;
use handle::{Failure, Handle, MISUSE, PANIC, bytes, misuse, non_null};

use crate::api::builder::Builder;
use crate::api::data::Word;
use crate::api::machine::{Machine, Progress};
use crate::base::panics;
use crate::diagnostic::error::Result;
use crate::inspect::help::hints;
use crate::platform::names::os_string;
use crate::words::System;

type CWord = unsafe extern "C" fn(*const Handle, *mut c_void) -> i64;

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_new_sized(size: usize, config: *const Config, vm: Option<&mut *mut Handle>) -> i64 {
    let Some(vm) = vm else { return MISUSE };
    let result: i64;
    // SAFETY: see the module's comment.
    (*vm, result) = Handle::new(|_| unsafe { config::builder(config, size) }?.build());
    result
}

/// Serves programs that were compiled before the header began to pass the size of `qwc_config`.
#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_new(config: *const Config, vm: Option<&mut *mut Handle>) -> i64 {
    // SAFETY: see the module's comment.
    unsafe { qwc_new_sized(config::FIRST_SIZE, config, vm) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_free(vm: *mut Handle) -> i64 {
    // SAFETY: see the module's comment. `Handle::new` made the box, and no call is using it.
    unsafe {
        if vm.as_ref().is_none_or(|handle| handle.calls.get() > 0) || original::is_default(vm) {
            return MISUSE;
        }
        let handle: Box<Handle> = Box::from_raw(vm);
        panics::contain(|| drop(handle)).map_or(PANIC, |()| 0)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_interrupt(vm: *const Handle) -> i64 {
    if vm.is_null() {
        return MISUSE;
    }
    // SAFETY: this touches only `interrupter`, the one field that other threads may share.
    unsafe { (*vm).interrupter.interrupt() };
    0
}

#[unsafe(no_mangle)]
extern "C" fn qwc_last_error(vm: Option<&Handle>) -> *const Failure {
    vm.and_then(|handle| handle.last.borrow().as_ref().map(|kept| &raw const kept.failure))
        .unwrap_or(ptr::null())
}

/// Defines C functions that work on the machine. With `-> name: type`, a function gets a last parameter
/// `name`, a pointer through which it stores its result.
macro_rules! functions {
    ($($name:ident($machine:ident $(, $argument:ident: $kind:ty)*) $(-> $out:ident: $result:ty)? = $body:expr;)*) => {$(
        #[unsafe(no_mangle)]
        #[allow(unused_unsafe)]
        unsafe extern "C" fn $name(vm: Option<&Handle> $(, $argument: $kind)* $(, $out: *mut $result)?) -> i64 {
            let Some(handle) = vm else { return MISUSE };
            // SAFETY: see the module's comment.
            handle.with(|$machine: &mut Machine| unsafe {
                $(non_null($out)?;)?
                $body$(.map(|value: $result| $out.write(value)))?
            })
        }
    )*};
}

functions! {
    qwc_allow(m, access: c_uint) = config::grants(access as usize).map(|all| all.for_each(|(access, is_allowed)| m.set_allowed(access, is_allowed)));
    qwc_eval(m, source: *const c_char) = m.eval(bytes(source)?);
    qwc_run_file(m, path: *const c_char) = m.run_file(os_string(bytes(path)?));
    qwc_run_input(m) = m.run_input();
    qwc_find(m, name: *const c_char) -> token: i64 = find(m.system(), bytes(name)?);
    qwc_call(m, token: i64) = m.call(Word::from_token(token));
    qwc_finish(m) = m.finish();
    qwc_start(m, source: *const c_char) = m.start(bytes(source)?);
    qwc_start_call(m, token: i64) = m.start_call(Word::from_token(token));
    qwc_resume(m, steps: i64) -> progress: c_int = m.resume(steps.try_into().unwrap_or(u64::MAX)).map(progress_number);
    qwc_yield(m) = { m.yield_now(); Ok(()) };
    qwc_cancel(m) = m.cancel();
    qwc_set_warnings(m, warns: c_int) = { m.set_warnings(warns != 0); Ok(()) };
    qwc_set_budget(m, steps: i64) = { m.set_budget(steps.try_into().ok()); Ok(()) };
    qwc_budget(m) -> steps: i64 = Ok(m.budget().map_or(-1, |steps| steps as i64));
    qwc_push(m, value: i64) = m.push(value);
    qwc_pop(m) -> value: i64 = m.pop();
    qwc_depth(m) -> depth: usize = Ok(m.depth());
    qwc_peek(m, depth: usize) -> value: i64 = m.peek(depth);
    qwc_push_float(m, value: f64) = m.push_float(value);
    qwc_pop_float(m) -> value: f64 = m.pop_float();
    qwc_float_depth(m) -> depth: usize = Ok(m.floats().len());
    qwc_fetch(m, address: i64) -> value: i64 = m.fetch(address);
    qwc_store(m, address: i64, value: i64) = m.store(address, value);
    qwc_read(m, address: i64, buffer: *mut u8, length: usize) =
        non_null(buffer).and(m.read(address, length)).map(|bytes| buffer.copy_from(bytes.as_ptr(), length));
    qwc_write(m, address: i64, from: *const u8, length: usize) =
        non_null(from).and(m.read(address, length).map(drop)).and_then(|()| m.write(address, &Vec::from(slice::from_raw_parts(from, length))));
    qwc_read_string(m, address: i64) -> text: *const c_char = m.read_string(address).map(|text| text.as_ptr().cast());
    qwc_new_string(m, text: *const c_char) -> address: i64 = m.new_string(Vec::from(bytes(text)?));
    qwc_free_string(m, address: i64) = m.free(address);
    qwc_define_constant(m, name: *const c_char, value: i64) = m.define_constant(Vec::from(bytes(name)?), value);
    qwc_set_effect(m, effect: *const c_char) = m.set_effect(&String::from_utf8_lossy(bytes(effect)?));
}

fn find(system: &mut System, name: &[u8]) -> Result<i64> {
    let found = system.outer.names.require(&mut system.vm, name);
    found.map(|entry| entry.token).map_err(|error| hints::explain(system, error, true))
}

/// Converts `progress` to `QWC_DONE` or one of the related constants.
fn progress_number(progress: Progress) -> c_int {
    match progress {
        Progress::Done => 0,
        Progress::OutOfSteps => 1,
        Progress::Yielded | Progress::Sleeping(_) => 2,
        Progress::AwaitingInput => 3,
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_define(
    vm: Option<&Handle>,
    name: *const c_char,
    action: Option<CWord>,
    user: *mut c_void,
) -> i64 {
    let Some(handle) = vm else { return MISUSE };
    // SAFETY: see the module's comment.
    handle.with(|machine| machine.define(Vec::from(unsafe { bytes(name) }?), closure(handle, action, user)?))
}

/// Returns a closure that calls a C host word. `handle` must belong to the machine that receives the closure,
/// so that the handle outlives the closure.
fn closure(
    handle: *const Handle,
    action: Option<CWord>,
    user: *mut c_void,
) -> Result<impl FnMut(&mut Machine) -> Result<()> + use<>> {
    let action: CWord = action.ok_or_else(|| misuse("an argument is null"))?;
    let (handle, user): (usize, usize) = (handle as usize, user as usize);
    // SAFETY: the handle outlives the closure. For the rest, see the module's comment.
    Ok(move |machine: &mut Machine| unsafe {
        let handle: &Handle = &*(handle as *const Handle);
        handle.lend(machine, || action(handle, user as *mut c_void))
    })
}

#[unsafe(no_mangle)]
extern "C" fn qwc_save(vm: Option<&Handle>, image: Option<&mut *const u8>, size: Option<&mut usize>) -> i64 {
    let (Some(handle), Some(image), Some(size)) = (vm, image, size) else { return MISUSE };
    handle.with(|machine| {
        let bytes: Vec<u8> = machine.save()?;
        (*image, *size) = (bytes.as_ptr(), bytes.len());
        handle.image.replace(bytes);
        Ok(())
    })
}

/// `qwc_link`.
#[repr(C)]
struct CLink {
    name: *const c_char,
    action: Option<CWord>,
    user: *mut c_void,
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_restore_sized(
    config_size: usize,
    config: *const Config,
    image: *const u8,
    size: usize,
    links: *const CLink,
    link_count: usize,
    vm: Option<&mut *mut Handle>,
) -> i64 {
    let Some(vm) = vm else { return MISUSE };
    let result: i64;
    // SAFETY: see the module's comment.
    (*vm, result) = Handle::new(|handle| unsafe {
        let mut builder: Builder = config::builder(config, config_size)?;
        let links: &[CLink] =
            if link_count == 0 { &[] } else { slice::from_raw_parts(non_null(links)?, link_count) };
        for link in links {
            builder = builder.link(bytes(link.name)?, closure(handle, link.action, link.user)?);
        }
        builder.restore(slice::from_raw_parts(non_null(image)?, size))
    });
    result
}
