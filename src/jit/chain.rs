//! Chaining: going on from one native function to the next without the interpreter.
//!
//! Native calls and returns must pair up, so native code stops at a `throw`, and at an `exit` to anywhere but
//! its caller. This module performs those two instructions, and finds the function for the code that follows.

use super::context::{Departure, FLOOR, FUEL, RETURN_ROOM, STOPPED};
use super::convention::Registers;
use super::handlers::{self, PendingHandler};
use super::runtime::{Runtime, store_registers};
use super::tuning::LEAST_FUEL;
use crate::diagnostic::code::ABORT_MESSAGE;
use crate::vm::Vm;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack::{Data, Float, Locals, Loop, Return};

/// Returns the cell that the return address in slot `rsp` names, if an `exit` would simply go there.
#[inline(always)]
fn return_address(vm: &Vm, rsp: i64, floor: u64) -> Option<usize> {
    let address = vm.load(vm.slot(Return, rsp as usize)) as u64;
    (rsp as u64 > floor && (1..vm.layout().code_cells() as u64).contains(&address))
        .then_some(address as usize)
}

/// Returns the address of the function that starts at `pc`, if it may be called with the return stack at `rsp`.
#[inline(always)]
fn function_at<R: Runtime>(runtime: &mut R, pc: usize, rsp: i64, floor: usize) -> Option<usize> {
    let (vm, jit) = runtime.parts();
    let lowest: i64 = (vm.reserved()[FLOOR] as i64 + 1).max(floor as i64);
    (lowest..=Return.capacity() as i64 - i64::from(RETURN_ROOM)).contains(&rsp).then(|| jit.code_at(pc))?
}

/// Completes one step, which leads to `pc`.
#[inline(always)]
fn go_to(vm: &mut Vm, registers: &mut Registers, pc: usize, rsp: i64) {
    (registers.rsp, registers.next, registers.returns_to) = (rsp, pc as i64, 0);
    let fuel: &mut u64 = &mut vm.reserved()[FUEL];
    *fuel = fuel.saturating_sub(1);
}

/// Performs an `exit`, if there is native code where it leads.
#[inline(always)]
fn exit<R: Runtime>(runtime: &mut R, registers: &mut Registers, floor: usize) -> Option<usize> {
    let pc: usize = return_address(runtime.parts().0, registers.rsp, floor as u64)?;
    let vm: &mut Vm = runtime.parts().0;
    // No function can start at the end of a `catch`, where the return stack is down to the floor.
    if let Some(handler) =
        handlers::innermost(vm).filter(|it| it.pointers[Return as usize] == registers.rsp - 1)
        && vm.instruction(pc) == Some(Instruction::Op(Op::Uncatch))
        && vm.code(pc + 1).is_some()
    {
        handlers::pop(vm, &handler);
        go_to(vm, registers, pc, registers.rsp - 1);
        go_to(vm, registers, pc + 1, registers.rsp);
        return function_or_warm(runtime, registers, floor);
    }
    let Some(code) = function_at(runtime, pc, registers.rsp - 1, floor) else {
        // The interpreter samples ordinary returns itself.
        (registers.returns_to == 0).then(|| warm(runtime, pc));
        return None;
    };
    go_to(runtime.parts().0, registers, pc, registers.rsp - 1);
    Some(code)
}

/// Performs a `throw`, if a pending handler catches it.
#[inline(always)]
fn throw<R: Runtime>(runtime: &mut R, registers: &mut Registers, floor: usize) -> Option<usize> {
    let vm: &mut Vm = runtime.parts().0;
    let handler @ PendingHandler { pointers, outer_floor, .. } = handlers::innermost(vm)?;
    let (sp, rsp): (i64, i64) = (pointers[Data as usize], pointers[Return as usize]);
    let pc: usize = return_address(vm, rsp, outer_floor)?;
    (registers.sp > 0 && registers.top != 0 && (sp as u64) < Data.capacity() as u64).then_some(())?;

    [Loop, Locals, Float].into_iter().for_each(|stack| vm.set_pointer(stack, pointers[stack as usize]));
    handlers::pop(vm, &handler);
    if registers.top == ABORT_MESSAGE {
        store_registers(vm, sp, rsp, vm.load(vm.slot(Data, sp as usize)));
        runtime.note_caught_abort();
    }
    // The thrown code stays in the register for the top of the stack.
    registers.sp = sp + 1;
    go_to(runtime.parts().0, registers, pc, rsp - 1);
    function_or_warm(runtime, registers, floor)
}

/// Returns the function at which `registers` stand. If there is none, that code gets warmer.
#[inline(always)]
fn function_or_warm<R: Runtime>(runtime: &mut R, registers: &Registers, floor: usize) -> Option<usize> {
    let code: Option<usize> = function_at(runtime, registers.next as usize, registers.rsp, floor);
    code.is_none().then(|| warm(runtime, registers.next as usize));
    code
}

#[inline(never)]
fn warm<R: Runtime>(runtime: &mut R, pc: usize) {
    let (vm, jit) = runtime.parts();
    jit.note_continuation(vm, pc);
}

/// Continues from where native code has stopped, and returns the address of the function to call next. If
/// there is none, the interpreter continues from `registers`. The return stack's slots up to `floor` are left
/// to the interpreter.
#[inline(always)]
pub fn follow<R: Runtime>(runtime: &mut R, registers: &mut Registers, floor: usize) -> Option<usize> {
    let Departure { pc, exiting_function } = Departure::unpack(registers.next);
    let (vm, jit) = runtime.parts();
    let has_fuel: bool = !vm.meter().is_on() || vm.reserved()[FUEL] >= LEAST_FUEL;
    if registers.next == STOPPED || exiting_function.is_some() || !has_fuel || jit.is_interrupted() {
        return None;
    }
    match vm.instruction(pc)? {
        Instruction::Op(Op::Exit) => exit(runtime, registers, floor),
        Instruction::Op(Op::Throw) => throw(runtime, registers, floor),
        _ => None,
    }
}
