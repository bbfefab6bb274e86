//! What native code needs of the machine around the VM.

use std::ops::Range;

use super::context::{FLOOR, FUEL};
use super::tier::Jit;
use crate::vm::Vm;
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{Data, Return};

/// No method may run code that could replace the machine. One that gives false or None has noted
/// where the interpreter is to go on, and anything that it is to do first.
pub trait Runtime {
    fn parts(&mut self) -> (&mut Vm, &mut Jit);

    /// Notes where the interpreter is to go on.
    fn resume_at(&mut self, pc: usize);

    /// Runs an instruction that does not jump. If `host_word` is the number of one, that is the instruction.
    fn run_instruction(&mut self, pc: usize, host_word: usize) -> bool;

    /// Runs the word whose return address is in slot `rsp`, and gives the cell of its `exit`.
    fn run_callee(&mut self, pc: usize, rsp: i64) -> Option<usize>;

    /// Starts a `catch` that is to restore these pointers. A failure is raised by the next instruction that is interpreted.
    fn begin_catch(&mut self, pointers: PerStack<i64>);

    /// False, with nothing done, if the interpreter must do it.
    fn end_catch(&mut self) -> bool;

    /// The next byte of input, if there is no need to wait for it.
    fn key_at_hand(&mut self) -> Option<u8>;

    fn emit(&mut self, byte: u8) -> bool;

    fn print_memory(&mut self, range: Range<usize>) -> bool;
}

/// Tells native code what the interpreter may have changed.
#[inline(always)]
pub(super) fn publish(vm: &mut Vm) {
    if vm.meter().is_on() {
        vm.reserved()[FUEL] = vm.meter().fuel();
    }
    publish_floor(vm);
}

#[inline]
pub(super) fn publish_floor(vm: &mut Vm) {
    vm.reserved()[FLOOR] = vm.floor() as u64;
}

/// Takes the steps that native code has counted.
#[inline]
pub(super) fn collect(vm: &mut Vm) {
    if vm.meter().is_on() {
        let fuel: u64 = vm.reserved()[FUEL];
        vm.meter_mut().settle(fuel);
    }
}

/// Puts into memory what native code has in registers.
#[inline(always)]
pub(super) fn store_registers(vm: &mut Vm, sp: i64, rsp: i64, top: i64) {
    vm.set_pointer(Data, sp);
    vm.set_pointer(Return, rsp);
    vm.put(vm.slot(Data, sp as usize), top);
}
