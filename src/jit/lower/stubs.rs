//! The code that all functions share: the ways into and out of native code.

use super::placement::RETURNS_TO;
use super::target::Assembler;
use super::target::stubs::{self, Slots};

/// Where each lies in the arena.
pub struct Stubs {
    /// A host function `(memory, code, cells)` that calls native code with the first four of six
    /// cells. It stores the outcome in five, and the steps until the next poll in the last.
    pub trampoline: usize,
    /// The native code of every word that has none. It has the interpreter run the word.
    pub interpreter: usize,
    /// Returns a callee's outcome as one that is no return.
    pub(super) pass_on: usize,
    /// Starts the countdown again, and compares the interrupt's word with 0.
    pub(super) poll: usize,
    /// Returns `STOPPED` to the trampoline. The waiting functions may have been discarded, so none is returned to.
    pub(super) stopped: usize,
    _slots: Slots,
}

impl Stubs {
    /// With their code. `interrupt` is the address of the word that native code polls.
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
