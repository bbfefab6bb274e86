//! The code that all functions share: the ways into and out of native code.

use super::assembler::{Assembler, Label, emit};
use super::calls::field;
use super::{CONVENTION, HOST_ARGUMENTS, HOST_RESULT, Register, SLOTS, TEMPORARY};
use crate::jit::arena::{SPILL_SLOTS, spill_slot};
use crate::jit::context::{POLLS, RUN_CALLEE, RUNTIME, STEPS_PER_POLL, STOPPED};
use crate::jit::lower::Stubs;
use crate::jit::lower::flags::Flags;
use crate::vm::pages::{self, Pages};

const COUNTDOWN: u8 = 27;
const DEPARTURE: Register = CONVENTION[3];
const RETURNS_TO: Register = CONVENTION[4];

fn cells_at(base: u8) -> impl Iterator<Item = (Register, (u8, u32))> {
    CONVENTION.into_iter().enumerate().map(move |(at, register)| (register, (base, field(at))))
}

impl Stubs {
    /// With their code. `interrupt` is the address of the word that native code polls.
    pub fn new(origin: usize, interrupt: usize) -> Option<(Self, Vec<u8>)> {
        // On macOS, no part of the arena can be written while its code runs.
        let mut slots: Pages = pages::reserve(spill_slot(SPILL_SLOTS)).ok()?;
        let mut asm = Assembler::new(origin, 0);
        let (trampoline, returned): (usize, usize) =
            (asm.here(), Self::trampoline(&mut asm, slots.as_mut_ptr() as usize));
        let pass_on: usize = asm.here();
        asm.clear(RETURNS_TO);
        asm.ret();
        let poll: usize = asm.here();
        Self::poll(&mut asm, interrupt);
        let stopped: usize = asm.here();
        Self::stopped(&mut asm, returned);
        asm.align();
        let interpreter: usize = asm.here();
        Self::interpreter(&mut asm, stopped);
        Some((Self { trampoline, interpreter, pass_on, poll, stopped, _slots: slots }, asm.finish()?))
    }

    /// Gives the place that native code returns to. The `isb` is for code that another thread has written.
    fn trampoline(asm: &mut Assembler, slots: usize) -> usize {
        emit!(asm
            ; stp x19, x20, [sp, -80]!
            ; stp x21, x22, [sp, 16]
            ; stp x23, x26, [sp, 32]
            ; stp x27, x28, [sp, 48]
            ; stp x2, x30, [sp, 64]
            ; mov x28, x0
            ; isb
        );
        asm.set(SLOTS, slots as i64);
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
        returned
    }

    fn poll(asm: &mut Assembler, interrupt: usize) {
        asm.set(COUNTDOWN, STEPS_PER_POLL);
        emit!(asm ; ldr x17, [x28, field(POLLS)] ; add x17, x17, 1 ; str x17, [x28, field(POLLS)]);
        asm.set(TEMPORARY, interrupt as i64);
        emit!(asm ; ldr x17, [x17] ; cmp x17, 0 ; ret);
    }

    /// All that the waiting functions have on the stack is their return addresses.
    fn stopped(asm: &mut Assembler, returned: usize) {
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

    fn interpreter(asm: &mut Assembler, stopped: usize) {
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
}
