//! What native code asks of the machine.

use std::ops::Range;

use crate::error::Result;
use crate::jit::{Jit, Runtime};
use crate::machine::Machine;
use crate::vm::Vm;
use crate::vm::encoding::Instruction;
use crate::vm::fast::Pause;
use crate::vm::step::Step;

impl Runtime for Machine {
    fn parts(&mut self) -> (&mut Vm, &mut Jit) {
        (&mut self.vm, &mut self.jit)
    }

    #[inline]
    fn perform(&mut self, pc: &mut usize) -> Result<bool> {
        let instruction: Option<Instruction> = self.vm.instruction(*pc);
        if instruction.is_some_and(|it| self.nests(it)) {
            return Ok(false);
        }
        self.vm.spend(1)?;
        match instruction {
            Some(host @ Instruction::Host(_)) => self.serve(host)?,
            _ => {
                if let Step::Service(instruction) = self.vm.step(*pc)? {
                    self.serve(instruction)?;
                }
            }
        }
        *pc += 1;
        Ok(!self.traces && !self.world.interrupter.is_pending())
    }

    #[inline]
    fn emit(&mut self, byte: u8) -> Result<()> {
        self.print(&[byte])
    }

    #[inline]
    fn print_memory(&mut self, range: Range<usize>) -> Result<()> {
        self.world.write(self.output(), &self.vm.bytes()[range])
    }

    fn sample(&mut self, pc: usize, pause: Pause) -> bool {
        self.take_sample(pc, pause);
        !self.world.interrupter.is_pending()
    }
}
