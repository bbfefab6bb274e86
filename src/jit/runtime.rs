//! The interface through which native code reaches the parts of the machine outside the VM.

use std::ops::Range;

use super::context::{FLOOR, FUEL, SITE};
use super::tier::Jit;
use crate::platform::c::Permit;
use crate::vm::Vm;
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{Data, Return};

/// The services that the engine provides to native code.
///
/// No method may run code that could replace the machine. When a method returns false or None, the
/// interpreter takes over. The runtime must by then have recorded where to continue, if the method ran any
/// code, and any work that the interpreter must do first.
pub trait Runtime {
    fn parts(&mut self) -> (&mut Vm, &mut Jit);

    /// Records the cell at which the interpreter will continue.
    fn resume_at(&mut self, pc: usize);

    /// Runs the instruction at `pc`, which must not jump. If `host_word` is a valid host word number, the
    /// instruction is known to be that word. Returns true if native code may continue.
    fn run_instruction(&mut self, pc: usize, host_word: usize) -> bool;

    /// Interprets the word at `pc`, whose return address is in slot `rsp`, up to its final `exit`. Returns
    /// the cell of that `exit`, which has not been run yet.
    fn run_callee(&mut self, pc: usize, rsp: i64) -> Option<usize>;

    /// Starts a `catch`, given the stack pointers that a `throw` will restore. If that fails, the error is
    /// raised at the next interpreted instruction.
    fn begin_catch(&mut self, pointers: PerStack<i64>);

    /// Ends the innermost `catch`. Returns false, with nothing changed, if the interpreter must do it.
    fn end_catch(&mut self) -> bool;

    /// Makes the text the message of the next `-2 throw`. Returns false if the interpreter must do it.
    fn set_abort(&mut self, text: Range<usize>) -> bool;

    /// Records that a `catch` is about to return the code of `abort"`.
    fn note_caught_abort(&mut self);

    /// Returns the next byte of input, if one is available without waiting.
    fn key_at_hand(&mut self) -> Option<u8>;

    /// Returns the permit to call C, if Forth has no output buffered.
    fn turn_of_c(&self) -> Option<Permit>;

    /// Writes Forth's buffered output before a call of C. Returns false if that fails.
    fn give_turn_to_c(&mut self) -> bool;

    fn emit(&mut self, byte: u8) -> bool;

    fn print_memory(&mut self, range: Range<usize>) -> bool;
}

/// Copies the fuel and the floor, which the interpreter may have changed, into the context.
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

/// Returns the cell at which native code last called C or used C's memory, if native code is running.
pub fn site_in_c(vm: &mut Vm) -> Option<usize> {
    Some(vm.reserved()[SITE] as usize).filter(|&site| site != 0)
}

/// Prepares for the interpreter to run, and updates the VM's meter with the fuel that native code has used.
#[inline]
pub(super) fn collect(vm: &mut Vm) {
    vm.reserved()[SITE] = 0;
    if vm.meter().is_on() {
        let fuel: u64 = vm.reserved()[FUEL];
        vm.meter_mut().settle(fuel);
    }
}

/// Writes to memory the state that native code keeps in registers.
#[inline(always)]
pub(super) fn store_registers(vm: &mut Vm, sp: i64, rsp: i64, top: i64) {
    vm.set_pointer(Data, sp);
    vm.set_pointer(Return, rsp);
    vm.put(vm.slot(Data, sp as usize), top);
}
