//! The handle-based functions of `include/qwc-vm.h`.
//!
//! All their `unsafe` rests on what that header asks: each pointer is null, or valid for its stated use.

mod console;
mod handle;
mod original;

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::sync::PoisonError;
use std::{ptr, slice};

use crate::error::Result;
use crate::host::os_string;
use crate::panics;
use crate::{Access, Boot, Builder, Machine, Native, Word};
use console::{Console, ReadCallback, Ready, ReadyCallback, WriteCallback};
use handle::{Failure, Handle, MISUSE, PANIC, bytes, misuse, non_null};

/// `qwc_config`.
#[repr(C)]
pub struct Config {
    dialect: *const c_char,
    cell_bits: c_uint,
    memory: usize,
    heap: usize,
    boot: *const c_char,
    no_jit: c_int,
    write: Option<WriteCallback>,
    read: Option<ReadCallback>,
    user: *mut c_void,
}

type Action = unsafe extern "C" fn(*const Handle, *mut c_void) -> i64;

unsafe fn build(config: Option<&Config>, ready: Ready) -> Result<Machine> {
    let console: Console = Console { ready, ..Console::default() };
    let Some(config) = config else { return Machine::builder().host(console).build() };
    let console: Console =
        Console { write: config.write, read: config.read, user: config.user as usize, ..console };
    let mut builder: Builder =
        Machine::builder().host(console).native(if config.no_jit == 0 { Native::Hot } else { Native::Off });
    // SAFETY: see the module's comment.
    let (dialect, boot): (Result<&[u8]>, Result<&[u8]>) =
        unsafe { (bytes(config.dialect), bytes(config.boot)) };
    if let Ok(name) = dialect {
        builder = builder.dialect(String::from_utf8_lossy(name).parse()?);
    }
    if let Ok(text) = boot {
        builder = builder.boot(Boot::Text(text.into()));
    }
    if config.cell_bits != 0 {
        builder = builder.cell_bits(config.cell_bits);
    }
    if config.memory != 0 {
        builder = builder.memory(config.memory);
    }
    if config.heap != 0 {
        builder = builder.heap(config.heap);
    }
    builder.build()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_new(config: *const Config, vm: Option<&mut *mut Handle>) -> i64 {
    let Some(vm) = vm else { return MISUSE };
    let result: i64;
    // SAFETY: see the module's comment.
    (*vm, result) = Handle::new(|ready| unsafe { build(config.as_ref(), ready) });
    result
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_free(vm: *mut Handle) -> i64 {
    // SAFETY: see the module's comment. The box is `Handle::new`'s, and no call is using it.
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
    // SAFETY: this reaches only the one field that other threads may share.
    unsafe { (*vm).interrupter.interrupt() };
    0
}

#[unsafe(no_mangle)]
extern "C" fn qwc_last_error(vm: Option<&Handle>) -> *const Failure {
    vm.and_then(|handle| handle.last.borrow().as_ref().map(|kept| &raw const kept.failure))
        .unwrap_or(ptr::null())
}

#[unsafe(no_mangle)]
extern "C" fn qwc_set_ready(vm: Option<&Handle>, ready: Option<ReadyCallback>) -> i64 {
    let Some(handle) = vm else { return MISUSE };
    *handle.ready.lock().unwrap_or_else(PoisonError::into_inner) = ready;
    0
}

/// Functions that work on the machine. One marked `-> name: type` stores its value there.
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
    qwc_allow(m, access: c_uint) = allow(m, access);
    qwc_eval(m, source: *const c_char) = m.eval(bytes(source)?);
    qwc_run_file(m, path: *const c_char) = m.run_file(os_string(bytes(path)?));
    qwc_find(m, name: *const c_char) -> token: i64 = m.defined(bytes(name)?).map(|entry| entry.token);
    qwc_call(m, token: i64) = m.call(Word::from_token(token));
    qwc_set_budget(m, steps: i64) = { m.set_budget(steps.try_into().ok()); Ok(()) };
    qwc_budget(m) -> steps: i64 = Ok(m.budget().map_or(-1, |steps| steps as i64));
    qwc_push(m, value: i64) = m.push(value);
    qwc_pop(m) -> value: i64 = m.pop();
    qwc_depth(m) -> depth: usize = Ok(m.stack().len());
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
}

fn allow(machine: &mut Machine, bits: c_uint) -> Result<()> {
    if bits > 7 {
        return Err(misuse("unknown access"));
    }
    let all = [Access::Files, Access::Shell, Access::Environment].into_iter().zip([1, 2, 4]);
    machine.world.grants = all.filter(|(_, bit)| bits & bit != 0).map(|(access, _)| access).collect();
    Ok(())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qwc_define(
    vm: Option<&Handle>,
    name: *const c_char,
    action: Option<Action>,
    user: *mut c_void,
) -> i64 {
    let Some(handle) = vm else { return MISUSE };
    let (owner, user): (usize, usize) = (ptr::from_ref(handle) as usize, user as usize);
    handle.with(|machine| {
        let action: Action = action.ok_or_else(|| misuse("an argument is null"))?;
        // SAFETY: see the module's comment. The handle outlives its machine, and so this closure.
        machine.define(Vec::from(unsafe { bytes(name) }?), move |machine| unsafe {
            let handle: &Handle = &*(owner as *const Handle);
            handle.lend(machine, || action(handle, user as *mut c_void))
        })
    })
}
