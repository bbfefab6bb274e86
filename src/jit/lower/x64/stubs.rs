//! The code of the `Stubs`.

use super::assembler::{Address, Assembler, Label, Operand, emit};
use super::calls::STACK_ALIGNMENT;
use super::operands::field;
use super::{
    CONVENTION, COUNTDOWN, HOST_ARGUMENTS, HOST_KEEPS, MEMORY, RAX, RBP, RCX, RDX, RSP, Register, SCRATCH,
};
use crate::jit::context::{POLLS, RUN_CALLEE, RUNTIME, STEPS_PER_POLL, STOPPED};
use crate::jit::lower::flags::Flags;

const WORD: i32 = size_of::<u64>() as i32;

/// An empty placeholder: on x86-64 the spill slots are in the arena, and need no memory of their own.
pub struct Slots;

fn cells_at(base: Register) -> impl DoubleEndedIterator<Item = (Register, Address)> {
    CONVENTION.into_iter().enumerate().map(move |(at, it)| (it, Address::Based(base, None, at as i32 * WORD)))
}

/// Emits the trampoline, and returns the offset that native code returns to.
pub fn trampoline(asm: &mut Assembler) -> Option<(usize, Slots)> {
    let [memory, code, cells, ..] = HOST_ARGUMENTS;
    HOST_KEEPS.into_iter().chain([cells]).for_each(|register| emit!(asm, pushq_o, register.0));
    asm.load(MEMORY, Operand::Register(memory));
    asm.load_number(COUNTDOWN, STEPS_PER_POLL);
    cells_at(cells).take(CONVENTION.len() - 1).for_each(|(to, from)| asm.load(to, Operand::Memory(from)));
    emit!(asm, callq_m, code.0);
    let returned: usize = asm.here();
    emit!(asm, popq_o, SCRATCH.0);
    cells_at(SCRATCH).for_each(|(from, to)| asm.store(to, from));
    asm.store(Address::Based(SCRATCH, None, CONVENTION.len() as i32 * WORD), COUNTDOWN);
    HOST_KEEPS.into_iter().rev().for_each(|register| emit!(asm, popq_o, register.0));
    asm.ret();
    Some((returned, Slots))
}

pub fn poll(asm: &mut Assembler, interrupt: usize) {
    asm.load_number(COUNTDOWN, STEPS_PER_POLL);
    emit!(asm, addq_mi_sxb, Operand::Memory(field(POLLS)), 1);
    asm.load_number(SCRATCH, interrupt as i64);
    emit!(asm, cmpq_mi_sxb, Operand::Memory(Address::Based(SCRATCH, None, 0)), 0);
    asm.ret();
}

/// Emits the stub that unwinds to the trampoline. Native functions keep only return addresses on the stack,
/// so the stub pops addresses until it finds `returned`.
pub fn stopped(asm: &mut Assembler, returned: usize) {
    let returned: Label = asm.label_at(returned);
    asm.load_number(RCX, STOPPED);
    asm.clear(RDX);
    emit!(asm, leaq_rm, SCRATCH.0, Address::Label(returned));
    asm.subtract(RSP, WORD);
    let next: Label = asm.label_at(asm.here());
    asm.add(RSP, WORD);
    asm.compare(SCRATCH, Address::Based(RSP, None, 0));
    asm.jump_if(Flags::NotEqual, next);
    asm.ret();
}

pub fn interpreter(asm: &mut Assembler, stopped: usize) {
    let arguments = HOST_ARGUMENTS[1..].iter().zip(&CONVENTION[..CONVENTION.len() - 1]);
    // In reverse order, no register is overwritten before it is read.
    arguments.rev().for_each(|(&to, &from)| asm.load(to, Operand::Register(from)));
    asm.load_field(HOST_ARGUMENTS[0], RUNTIME);
    asm.load(RBP, Operand::Register(RSP));
    asm.and(RSP, -STACK_ALIGNMENT);
    emit!(asm, callq_m, Operand::Memory(field(RUN_CALLEE)));
    asm.load(RSP, Operand::Register(RBP));
    let stopped: Label = asm.label_at(stopped);
    emit!(asm, testq_mr, RAX.0, RAX.0);
    asm.jump_if(Flags::Equal, stopped);
    asm.load(SCRATCH, Operand::Register(RAX));
    cells_at(SCRATCH).for_each(|(to, from)| asm.load(to, Operand::Memory(from)));
    asm.ret();
}
