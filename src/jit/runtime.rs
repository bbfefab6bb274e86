//! What native code needs of the machine around the VM.

use std::ops::Range;

use super::context::{FLOOR, FUEL};
use super::tier::Jit;
use crate::vm::Vm;
use crate::vm::stack::Stack::{Data, Return};

/// No method may run code that could replace the machine. One that gives false or None has noted
/// where the interpreter is to go on, and anything that it is to do first.
pub trait Runtime {
    fn parts(&mut self) -> (&mut Vm, &mut Jit);

    /// Notes where the interpreter is to go on.
    fn resume_at(&mut self, pc: usize);

    /// Runs an instruction that does not jump.
    fn run_instruction(&mut self, pc: usize) -> bool;

    /// Runs the word whose return address is in slot `rsp`, and gives the cell of its `exit`.
    fn run_callee(&mut self, pc: usize, rsp: i64) -> Option<usize>;

    fn emit(&mut self, byte: u8) -> bool;

    fn print_memory(&mut self, range: Range<usize>) -> bool;
}

/// Tells native code what the interpreter may have changed.
#[inline]
pub(super) fn publish(vm: &mut Vm) {
    let (floor, fuel): (u64, u64) = (vm.floor() as u64, vm.meter().allowance());
    let context: &mut [u64] = vm.reserved();
    (context[FLOOR], context[FUEL]) = (floor, fuel);
}

/// Takes the steps that native code has counted.
#[inline]
pub(super) fn collect(vm: &mut Vm) {
    let fuel: u64 = vm.reserved()[FUEL];
    vm.meter_mut().settle(fuel);
}

/// Puts into memory what native code has in registers.
#[inline]
pub(super) fn store_registers(vm: &mut Vm, sp: i64, rsp: i64, top: i64) {
    vm.set_pointer(Data, sp);
    vm.set_pointer(Return, rsp);
    vm.put(vm.slot(Data, sp as usize), top);
}
