//! Entering native code, and what it calls back.
//!
//! Native code finds its context in the first bytes of the machine's memory, which Forth cannot address.

use std::ops::Range;

use super::ir::{Access, Area, Value};
use super::{Jit, direct, stand_in};
use crate::error::Result;
use crate::vm::Vm;
use crate::vm::fast::Pause;
use crate::vm::layout::Stack::{self, Data, Return};

/// The fields of the context.
pub const RUNTIME: usize = 0;
pub const PERFORM: usize = 1;
pub const STACK_LIMIT: usize = 2;
pub const FLOOR: usize = 3;
pub const FUEL: usize = 4;
/// For each code cell, how far its native code lies from the stand-in.
pub const TABLE: usize = 5;
pub const STAND_IN: usize = 6;
/// The function that the stand-in calls.
pub const INTERPRET: usize = 7;
pub const WATCH: usize = 8;
/// The first of the functions for `direct::WORDS`.
pub const DIRECT: usize = 9;
pub const FIELDS: usize = DIRECT + direct::WORDS.len();

/// In place of a cell to run: the state is in memory, and `Jit::stop` says the rest.
pub const STOPPED: i64 = 0;

/// How much of the thread's stack native calls may take. Deeper recursion starts afresh.
const NATIVE_STACK: usize = 256 << 10;

pub fn field(number: usize) -> Access {
    Access { area: Area::Context, index: Value::Const(0), offset: number as i32, bytes: 8 }
}

/// The machine around the VM, which runs the instructions that native code does not.
pub trait Runtime {
    fn parts(&mut self) -> (&mut Vm, &mut Jit);

    /// Runs an instruction that does not jump and moves past it, unless it could replace the machine.
    /// False if the interpreter should take over.
    fn perform(&mut self, pc: &mut usize) -> Result<bool>;

    fn emit(&mut self, byte: u8) -> Result<()>;

    fn print_memory(&mut self, range: Range<usize>) -> Result<()>;

    /// The ticks have run out at `pc`. False if the interpreter should take over.
    fn sample(&mut self, pc: usize, pause: Pause) -> bool;
}

fn publish(vm: &mut Vm) {
    let (floor, fuel): (u64, u64) = (vm.floor as u64, vm.budget.unwrap_or(0));
    let context: &mut [u64] = vm.reserved();
    (context[FLOOR], context[FUEL]) = (floor, fuel);
}

pub fn collect(vm: &mut Vm) {
    let fuel: u64 = vm.reserved()[FUEL];
    vm.budget = vm.budget.map(|_| fuel);
}

pub fn set_registers(vm: &mut Vm, sp: i64, rsp: i64, top: i64) {
    vm.set_pointer(Data, sp);
    vm.set_pointer(Return, rsp);
    vm.put(vm.slot(Data, sp as usize), top);
}

/// Runs the native code for `pc`, if there is any, and leaves `pc` at an instruction for the
/// interpreter. True if that is the word's own `exit`.
pub fn run<R: Runtime>(runtime: &mut R, pc: &mut usize) -> Result<bool> {
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let (Some((trampoline, code)), Ok(sp), Ok(rsp)) =
        (jit.entry(vm, *pc), vm.require(Data, 0, 0), vm.require(Return, 1, 0))
    else {
        return Ok(false);
    };
    let mut cells: [i64; 5] = [sp as i64, rsp as i64, vm.load(vm.slot(Data, sp)), *pc as i64, 0];
    publish(vm);
    if jit.depth == 0 {
        vm.reserved()[STACK_LIMIT] = (cells.as_ptr() as usize).saturating_sub(NATIVE_STACK) as u64;
    }
    let context: &mut [u64] = vm.reserved();
    if context[PERFORM] == 0 {
        context[PERFORM] = perform::<R> as *const () as u64;
        context[INTERPRET] = stand_in::interpret::<R> as *const () as u64;
        context[DIRECT..][..direct::WORDS.len()].copy_from_slice(&direct::functions::<R>());
    }
    jit.depth += 1;
    let misses: u64 = jit.misses;
    let memory: *mut u8 = vm.host_addresses().0;
    // SAFETY: `trampoline` has this signature, and `code` was built for this memory as it now lies.
    // `verify` has shown that the code stays in that memory, and it is not freed while `depth` is above 0.
    // It reaches the runtime only through the pointer stored here, and nothing else does meanwhile.
    unsafe {
        memory.cast::<*mut R>().add(RUNTIME).write(runtime);
        let trampoline: extern "C" fn(*mut u8, usize, *mut [i64; 5]) = std::mem::transmute(trampoline);
        trampoline(memory, code, &mut cells);
    }
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    jit.depth -= 1;
    jit.free_retired();
    let [sp, rsp, top, next, returns_to] = cells;
    jit.review(vm, *pc, returns_to != 0, jit.misses != misses);
    if next == STOPPED {
        let result: Result<()>;
        (*pc, result) = std::mem::replace(&mut jit.stop, (0, Ok(())));
        return result.map(|()| false);
    }
    collect(vm);
    set_registers(vm, sp, rsp, top);
    *pc = !next as usize;
    jit.failure.take().map_or(Ok(returns_to != 0), Err)
}

/// Runs the instruction at `pc`, and moves past it unless it fails.
/// True if all that native code assumes still holds.
#[inline(always)]
pub fn perform_checked<R: Runtime>(runtime: &mut R, pc: &mut usize) -> Result<bool> {
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let (rsp, discards): (i64, u64) = (vm.pointer(Return), jit.discards);
    let goes_on: bool = runtime.perform(pc)?;
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    jit.settle(vm);
    publish(vm);
    let is_intact: bool = jit.discards == discards && vm.pointer(Return) == rsp && rsp >= vm.floor as i64;
    Ok(goes_on && is_intact && Stack::ALL.into_iter().all(|stack| vm.require(stack, 0, 0).is_ok()))
}

/// Returns the data stack pointer if native code can go on after the instruction, and else -1.
extern "C" fn perform<R: Runtime>(runtime: *mut R, mut pc: usize) -> i64 {
    // SAFETY: `run` stored this pointer, and is waiting for the native code that calls here.
    let runtime: &mut R = unsafe { &mut *runtime };
    collect(runtime.parts().0);
    match perform_checked(runtime, &mut pc) {
        Ok(true) => return runtime.parts().0.pointer(Data),
        result => runtime.parts().1.stop = (pc, result.map(drop)),
    }
    -1
}
