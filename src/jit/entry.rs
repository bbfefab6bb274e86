//! Entering native code from the interpreter.

#![allow(unsafe_code, reason = "it enters native code, or is called from there")]

use super::context::{Departure, RETURN_ROOM, RUNTIME, STACK_LIMIT, STEPS_PER_POLL, STOPPED};
use super::convention::Trampoline;
use super::helpers;
use super::runtime::{Runtime, collect, publish, store_registers};
use super::tier::{Jit, Visit};
use super::tuning::NATIVE_STACK;
use crate::vm::Vm;
use crate::vm::stack::Stack::{Data, Return};

/// Runs the native code for `pc`, if there is any, and tells the runtime where to continue. Returns true if
/// the code stopped at the word's own `exit`.
pub fn enter<R: Runtime>(runtime: &mut R, pc: usize) -> bool {
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let (Ok(sp), Ok(rsp)) = (vm.require(Data, 0, 0), vm.require(Return, 1, RETURN_ROOM as usize)) else {
        return false;
    };
    let Some(visit) = jit.begin_visit(vm, pc) else { return false };
    let Visit { trampoline, code, is_outermost, .. } = visit;
    // The trampoline reads the `Arguments` from this array, and overwrites it with the `ReturnValues` and the
    // steps left until the next poll.
    let mut cells: [i64; 6] = [sp as i64, rsp as i64, vm.load(vm.slot(Data, sp)), pc as i64, 0, 0];
    publish(vm);
    if is_outermost {
        vm.reserved()[STACK_LIMIT] = (cells.as_ptr() as usize).saturating_sub(NATIVE_STACK) as u64;
    }
    helpers::install::<R>(vm.reserved());
    let memory: *mut u8 = vm.host_address();
    // SAFETY: `trampoline` has this signature, and `code` was compiled for this memory at its current
    // address. `verify` has proved that the code stays inside that memory, and nothing returns into discarded
    // code. The code reaches the runtime only through the pointer stored here. Nothing else uses the runtime
    // meanwhile, because any nested entry is made by that same runtime.
    unsafe {
        memory.cast::<*mut R>().add(RUNTIME).write(runtime);
        let trampoline: Trampoline = std::mem::transmute(trampoline);
        trampoline(memory, code, &mut cells);
    }
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let [sp, rsp, top, next, returns_to, steps_to_poll] = cells;
    let departure: Option<Departure> = (next != STOPPED).then(|| Departure::unpack(next));
    if departure.is_some() {
        collect(vm);
        store_registers(vm, sp, rsp, top);
    }
    let exiting_function: Option<usize> = departure.as_ref().and_then(|it| it.exiting_function);
    jit.end_visit(vm, visit, STEPS_PER_POLL - steps_to_poll, returns_to != 0, exiting_function);
    if let Some(Departure { pc, .. }) = departure {
        runtime.resume_at(pc);
    }
    returns_to != 0
}
