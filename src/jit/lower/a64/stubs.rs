//! The code of the `Stubs`.

use super::assembler::{Assembler, Label, emit};
use super::calls::field;
use super::{CONVENTION, HOST_ARGUMENTS, HOST_RESULT, Register, SLOTS, TEMPORARY};
use crate::jit::arena::{SPILL_SLOTS, spill_slot};
use crate::jit::context::{POLLS, RUN_CALLEE, RUNTIME, STEPS_PER_POLL, STOPPED};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::placement::RETURNS_TO;
use crate::platform::pages::{self, Pages};

const COUNTDOWN: u8 = 27;
const DEPARTURE: Register = CONVENTION[3];

/// The memory for the spill slots. They have their own pages, because on macOS no part of the arena can be
/// written while its code runs.
pub type Slots = Pages;

fn cells_at(base: u8) -> impl Iterator<Item = (Register, (u8, u32))> {
    CONVENTION.into_iter().enumerate().map(move |(at, register)| (register, (base, field(at))))
}

/// Emits the trampoline. Returns the offset that native code returns to, and the spill slots. The `isb` is
/// needed in case another thread wrote the code.
pub fn trampoline(asm: &mut Assembler) -> Option<(usize, Slots)> {
    let mut slots: Slots = pages::reserve(spill_slot(SPILL_SLOTS)).ok()?;
    emit!(asm
        ; stp x19, x20, [sp, -80]!
        ; stp x21, x22, [sp, 16]
        ; stp x23, x26, [sp, 32]
        ; stp x27, x28, [sp, 48]
        ; stp x2, x30, [sp, 64]
        ; mov x28, x0
        ; isb
    );
    asm.set(SLOTS, slots.as_mut_ptr() as i64);
    asm.set(COUNTDOWN, STEPS_PER_POLL);
    cells_at(HOST_ARGUMENTS[2].number())
        .take(CONVENTION.len() - 1)
        .for_each(|(to, from)| asm.load(to, from, 8));
    emit!(asm ; blr x1);
    let returned: usize = asm.here();
    emit!(asm ; ldp x17, x30, [sp, 64] ; str x27, [x17, field(CONVENTION.len())]);
    cells_at(TEMPORARY).for_each(|(from, to)| asm.store(to, from, 8));
    emit!(asm
        ; ldp x27, x28, [sp, 48]
        ; ldp x23, x26, [sp, 32]
        ; ldp x21, x22, [sp, 16]
        ; ldp x19, x20, [sp], 80
        ; ret
    );
    Some((returned, slots))
}

pub fn poll(asm: &mut Assembler, interrupt: usize) {
    asm.set(COUNTDOWN, STEPS_PER_POLL);
    emit!(asm ; ldr x17, [x28, field(POLLS)] ; add x17, x17, 1 ; str x17, [x28, field(POLLS)]);
    asm.set(TEMPORARY, interrupt as i64);
    emit!(asm ; ldr x17, [x17] ; cmp x17, 0 ; ret);
}

/// Emits the stub that unwinds to the trampoline. Native functions keep only return addresses on the stack,
/// so the stub pops addresses until it finds `returned`.
pub fn stopped(asm: &mut Assembler, returned: usize) {
    asm.load_number(DEPARTURE, STOPPED);
    asm.clear(RETURNS_TO);
    let distance: i32 = asm.distance_to(returned);
    emit!(asm
        ; adr x17, distance
        ; next:
        ; cmp x30, x17
        ; b.eq >found
        ; ldr x30, [sp], 16
        ; b <next
        ; found:
        ; ret
    );
}

pub fn interpreter(asm: &mut Assembler, stopped: usize) {
    HOST_ARGUMENTS[1..]
        .iter()
        .zip(&CONVENTION[..CONVENTION.len() - 1])
        .for_each(|(&to, &from)| asm.copy(to, from));
    asm.load_field(HOST_ARGUMENTS[0], RUNTIME);
    asm.call_host(RUN_CALLEE);
    asm.compare_with_number(HOST_RESULT, 0);
    asm.jump_if(Flags::Equal, Label::At(stopped));
    cells_at(HOST_RESULT.number()).for_each(|(to, from)| asm.load(to, from, 8));
    asm.ret();
}
