//! The engine's services to native code. An outcome that needs the driver is deferred until the native code
//! has returned.

use std::ops::Range;

use super::engine::Engine;
use crate::diagnostic::error::Result;
use crate::jit::{Jit, Runtime};
use crate::platform::c::Permit;
use crate::vm::Vm;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::Instruction;
use crate::vm::meter::Meter;
use crate::vm::stack::{PerStack, Stack};
use crate::vm::step::Service;
use crate::words::operands::{LONGEST, output, print};
use crate::words::{Outcome, System};

impl Engine {
    /// Keeps any outcome but `Done` for the driver. Returns true if there was nothing to defer.
    #[inline(always)]
    fn defer(&mut self, outcome: Result<Outcome>) -> bool {
        if let Ok(Outcome::Done) = outcome {
            return true;
        }
        self.deferred = Some(outcome);
        false
    }

    /// Calls `step` out of line, because `step` is large and would slow down the usual case if it were
    /// inlined.
    #[inline(never)]
    fn step_out_of_line(&mut self) -> Result<Outcome> {
        self.step()
    }

    /// Interprets a word that native code has called, with the return stack at `rsp`. Returns true if the
    /// word reached its `exit`.
    #[inline]
    fn run_to_exit(&mut self, rsp: i64) -> bool {
        loop {
            let is_smooth: bool = match self.run_quickly(self.system.vm.floor().max(rsp as usize)) {
                Ok(is_smooth) => is_smooth,
                Err(error) => return self.defer(Err(error)),
            };
            let vm: &Vm = &self.system.vm;
            let height: i64 = vm.pointer(Stack::Return).saturating_sub(rsp);
            if !is_smooth || height < 0 || (height == 0 && vm.code(self.task.pc) == Some(EXIT)) {
                return is_smooth && height == 0;
            }
            let outcome: Result<Outcome> = self.step_out_of_line();
            if !self.defer(outcome) {
                return false;
            }
        }
    }
}

impl Runtime for Engine {
    #[inline(always)]
    fn parts(&mut self) -> (&mut Vm, &mut Jit) {
        (&mut self.system.vm, &mut self.jit)
    }

    #[inline]
    fn resume_at(&mut self, pc: usize) {
        self.task.pc = pc;
    }

    #[inline]
    fn run_instruction(&mut self, pc: usize, host_word: usize) -> bool {
        self.task.pc = pc;
        let System { vm, world, host_words, .. } = &self.system;
        let is_plain: bool =
            !vm.meter().is_on() && self.deferred.is_none() && !world.interrupter().wants_attention();
        let service: Option<Service> = match host_word < host_words.len() {
            true => Some(Service::Host(host_word)),
            false if let Some(Instruction::Op(op)) = vm.instruction(pc) => {
                op.is_service().then_some(Service::Op(op))
            }
            false => None,
        };
        let outcome: Result<Outcome> = match service.filter(|_| is_plain) {
            Some(service) => self.serve(service, Meter::default()),
            None => self.step_out_of_line(),
        };
        self.defer(outcome)
    }

    #[inline]
    fn run_callee(&mut self, pc: usize, rsp: i64) -> Option<usize> {
        self.task.pc = pc;
        (self.jit.note_stub_call(&mut self.system.vm, pc) && self.run_to_exit(rsp)).then_some(self.task.pc)
    }

    #[inline]
    fn begin_catch(&mut self, pointers: PerStack<i64>) {
        let begun: Result<()> = self.push_handler(pointers);
        self.defer(begun.map(|()| Outcome::Done));
    }

    #[inline]
    fn end_catch(&mut self) -> bool {
        self.deferred.is_none() && self.pop_handler().is_some()
    }

    #[inline]
    fn set_abort(&mut self, text: Range<usize>) -> bool {
        let System { vm, messages, .. } = &mut self.system;
        (text.len() <= LONGEST).then(|| messages.set_abort(&vm.bytes()[text])).is_some()
    }

    #[inline]
    fn note_caught_abort(&mut self) {
        self.system.messages.note_caught_abort(&self.system.vm);
    }

    #[inline]
    fn key_at_hand(&mut self) -> Option<u8> {
        self.system.world.key_at_hand()
    }

    #[inline(always)]
    fn turn_of_c(&self) -> Option<Permit> {
        self.system.world.turn_of_c()
    }

    #[inline(always)]
    fn give_turn_to_c(&mut self) -> bool {
        let given: Result<()> = self.system.world.give_turn_to_c();
        self.defer(given.map(|()| Outcome::Done))
    }

    #[inline]
    fn emit(&mut self, byte: u8) -> bool {
        let printed: Result<()> = print(&self.system.vm, &mut self.system.world, &[byte]);
        self.defer(printed.map(|()| Outcome::Done))
    }

    #[inline]
    fn print_memory(&mut self, range: Range<usize>) -> bool {
        let System { vm, world, .. } = &mut self.system;
        // On Windows, `read` also commits the pages. The system would refuse to write from uncommitted pages.
        let printed: Result<()> =
            vm.read(range.start as i64, range.len() as i64).and_then(|bytes| world.write(output(vm), bytes));
        self.defer(printed.map(|()| Outcome::Done))
    }
}
