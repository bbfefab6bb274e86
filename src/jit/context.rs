//! Entering native code, and what it calls back.
//!
//! Native code finds its context in the first bytes of the machine's memory, which Forth cannot address.

use super::Jit;
use super::ir::{Access, Value};
use crate::error::Result;
use crate::vm::Vm;
use crate::vm::layout::Stack::{Data, Return};

/// The fields of the context.
pub const RUNTIME: usize = 0;
pub const PERFORM: usize = 1;
pub const STACK_LIMIT: usize = 2;
pub const FLOOR: usize = 3;
pub const FUEL: usize = 4;
/// A word that was called but had no native code.
pub const WANTED: usize = 5;
/// For each code cell, the address of the native code that starts there, or 0.
pub const TABLE: usize = 6;
pub const WATCH: usize = 7;

/// In place of a cell to run: the state is in memory, and `Jit::stop` says the rest.
pub const STOPPED: i64 = 0;

/// How much of the thread's stack native calls may take. Deeper recursion starts afresh.
const NATIVE_STACK: usize = 256 << 10;

pub fn field(number: usize) -> Access {
    Access { in_machine: true, index: Value::Const(0), offset: 8 * number as i32, bytes: 8 }
}

/// The machine around the VM, which runs the instructions that native code does not.
pub trait Runtime {
    fn parts(&mut self) -> (&mut Vm, &mut Jit);

    /// Runs an instruction that does not jump. False if the interpreter should take over after it.
    fn perform(&mut self, pc: usize) -> Result<bool>;
}

fn publish(vm: &mut Vm) {
    let (floor, fuel): (u64, u64) = (vm.floor as u64, vm.budget.unwrap_or(0));
    let context: &mut [u64] = vm.reserved();
    (context[FLOOR], context[FUEL]) = (floor, fuel);
}

fn collect(vm: &mut Vm) {
    let fuel: u64 = vm.reserved()[FUEL];
    vm.budget = vm.budget.map(|_| fuel);
}

/// Runs the native code for `pc`, if there is any, and leaves `pc` at an instruction for the interpreter.
pub fn run<R: Runtime>(runtime: &mut R, pc: &mut usize) -> Result<()> {
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    let (Some((trampoline, code)), Ok(sp), Ok(rsp)) =
        (jit.entry(vm, *pc), vm.require(Data, 0, 0), vm.require(Return, 1, 0))
    else {
        return Ok(());
    };
    let mut cells: [i64; 5] = [sp as i64, rsp as i64, vm.load(vm.slot(Data, sp)), 0, 0];
    publish(vm);
    if jit.depth == 0 {
        vm.reserved()[STACK_LIMIT] = (cells.as_ptr() as usize).saturating_sub(NATIVE_STACK) as u64;
    }
    vm.reserved()[PERFORM] = perform::<R> as *const () as u64;
    jit.depth += 1;
    let memory: *mut u8 = vm.host_addresses().0;
    // SAFETY: `trampoline` has this signature, and `code` was built for this memory as it now lies.
    // The code checks each address against that memory, and is not freed while `depth` is above 0.
    // It reaches the runtime only through the pointer stored here, and nothing else does meanwhile.
    unsafe {
        memory.cast::<*mut R>().add(RUNTIME).write(runtime);
        let trampoline: extern "C" fn(*mut u8, usize, *mut [i64; 5]) = std::mem::transmute(trampoline);
        trampoline(memory, code, &mut cells);
    }
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    jit.depth -= 1;
    if jit.depth == 0 {
        jit.retired.clear();
    }
    let [sp, rsp, top, next, returns_to] = cells;
    if next == STOPPED {
        let result: Result<()>;
        (*pc, result) = std::mem::replace(&mut jit.stop, (0, Ok(())));
        return result;
    }
    collect(vm);
    vm.set_pointer(Data, sp);
    vm.set_pointer(Return, rsp);
    vm.put(vm.slot(Data, sp as usize), top);
    let wanted: usize = std::mem::take(&mut vm.reserved()[WANTED]) as usize;
    jit.review(vm, std::mem::replace(pc, !next as usize), returns_to != 0, wanted);
    Ok(())
}

/// Returns 1 if all that native code assumes still holds after the instruction.
extern "C" fn perform<R: Runtime>(runtime: *mut R, pc: usize) -> usize {
    // SAFETY: `run` stored this pointer, and is waiting for the native code that calls here.
    let runtime: &mut R = unsafe { &mut *runtime };
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    collect(vm);
    let (rsp, discards): (i64, u64) = (vm.pointer(Return), jit.discards);
    let result: Result<bool> = runtime.perform(pc);
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    jit.settle(vm);
    publish(vm);
    let is_intact: bool = jit.discards == discards
        && vm.pointer(Return) == rsp
        && rsp >= vm.floor as i64
        && vm.require(Data, 0, 0).is_ok();
    match result {
        Ok(true) if is_intact => return 1,
        Ok(_) => jit.stop = (pc + 1, Ok(())),
        Err(error) => jit.stop = (pc, Err(error)),
    }
    0
}

/// The quotient of `um/mod`, which the caller knows to fit.
pub extern "C" fn divide_double(low: u64, high: u64, divisor: u64, bits: u64) -> u64 {
    (u128::from(high) << bits | u128::from(low)).checked_div(divisor.into()).unwrap_or(0) as u64
}
