//! Entering native code from the interpreter.

#![allow(unsafe_code, reason = "it enters native code, or is called from there")]

use super::context::{Departure, RETURN_ROOM, RUNTIME, STACK_LIMIT, STEPS_PER_POLL, STOPPED};
use super::convention::{Registers, Trampoline};
use super::runtime::{Runtime, collect, publish, store_registers};
use super::tier::{Jit, Visit};
use super::tuning::{CHAIN_COST, NATIVE_STACK};
use super::{chain, handlers, helpers};
use crate::vm::Vm;
use crate::vm::stack::Stack::{Data, Return};

/// Runs the native code for `pc`, if there is any, and tells the runtime where to continue. Returns true if
/// the code stopped at a word's own `exit`. `floor` is the fast loop's floor.
pub fn enter<R: Runtime>(runtime: &mut R, pc: usize, floor: usize) -> bool {
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let (Ok(sp), Ok(rsp)) = (vm.require(Data, 0, 0), vm.require(Return, 1, RETURN_ROOM as usize)) else {
        return false;
    };
    let Some(visit) = jit.begin_visit(vm, pc) else { return false };
    let Visit { trampoline, mut code, is_outermost, .. } = visit;
    let top: i64 = vm.load(vm.slot(Data, sp));
    let mut registers =
        Registers { sp: sp as i64, rsp: rsp as i64, top, next: pc as i64, ..Registers::default() };
    publish(vm);
    if is_outermost {
        vm.reserved()[STACK_LIMIT] = (&raw const registers as usize).saturating_sub(NATIVE_STACK) as u64;
    }
    helpers::install::<R>(vm.reserved());
    let mut steps: i64 = 0;
    loop {
        let memory: *mut u8 = runtime.parts().0.host_address();
        // SAFETY: `trampoline` has this signature, and `code` was compiled for this memory at its current
        // address. `verify` has proved that the code stays inside that memory, and nothing returns into
        // discarded code. The code reaches the runtime only through the pointer stored here. Nothing else uses
        // the runtime meanwhile, because any nested entry is made by that same runtime.
        unsafe {
            memory.cast::<*mut R>().add(RUNTIME).write(runtime);
            let trampoline: Trampoline = std::mem::transmute(trampoline);
            trampoline(memory, code, &mut registers);
        }
        steps += STEPS_PER_POLL - registers.steps_to_poll;
        // In a nested entry, the slots up to `floor` belong to the native code that is waiting.
        let Some(next) = chain::follow(runtime, &mut registers, if is_outermost { 0 } else { floor }) else {
            break;
        };
        (code, steps) = (next, steps - CHAIN_COST);
    }
    handlers::announce(runtime);
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let Registers { sp, rsp, top, next, returns_to, .. } = registers;
    let departure: Option<Departure> = (next != STOPPED).then(|| Departure::unpack(next));
    if departure.is_some() {
        collect(vm);
        store_registers(vm, sp, rsp, top);
    }
    let exiting_function: Option<usize> = departure.as_ref().and_then(|it| it.exiting_function);
    jit.end_visit(vm, visit, steps, returns_to != 0, exiting_function);
    if let Some(Departure { pc, .. }) = departure {
        runtime.resume_at(pc);
    }
    returns_to != 0
}
