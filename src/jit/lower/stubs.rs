//! The stubs: code shared by all functions for entering and leaving native code.

use super::placement::RETURNS_TO;
use super::target::Assembler;
use super::target::stubs::{self, Slots};

/// The arena offset of each stub.
pub struct Stubs {
    /// The entry from Rust, called as `(memory, code, registers)`. It loads the `Registers`, calls `code`,
    /// and stores the `Registers` again.
    pub trampoline: usize,
    /// The interpreter stub, which stands in for every word without native code and has the interpreter run
    /// it.
    pub interpreter: usize,
    /// Returns a callee's results to the next caller up, with the return address cleared so that no caller
    /// mistakes them for a normal return.
    pub(super) pass_on: usize,
    /// Restarts the countdown to the next poll, and compares the interrupt flag with 0.
    pub(super) poll: usize,
    /// Returns `STOPPED` straight to the trampoline. It skips the calling functions, because they may have
    /// been discarded.
    pub(super) stopped: usize,
    _slots: Slots,
}

impl Stubs {
    /// Assembles the stubs, and returns their offsets and their code. `interrupt` is the address of the flag
    /// that native code polls.
    pub fn new(origin: usize, interrupt: usize) -> Option<(Self, Vec<u8>)> {
        let mut asm = Assembler::new(origin, 0);
        let (trampoline, (returned, slots)): (usize, (usize, Slots)) =
            (asm.here(), stubs::trampoline(&mut asm)?);
        let pass_on: usize = asm.here();
        asm.clear(RETURNS_TO);
        asm.ret();
        let poll: usize = asm.here();
        stubs::poll(&mut asm, interrupt);
        let stopped: usize = asm.here();
        stubs::stopped(&mut asm, returned);
        asm.align();
        let interpreter: usize = asm.here();
        stubs::interpreter(&mut asm, stopped);
        Some((Self { trampoline, interpreter, pass_on, poll, stopped, _slots: slots }, asm.finish()?))
    }
}
