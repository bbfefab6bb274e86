//! Running the innermost word: passing it between native code, the fast loop and `step`.

use super::engine::{Engine, Stop};
use super::task::TICKS;
use crate::diagnostic::code;
use crate::diagnostic::error::{Detour, Error, Result};
use crate::vm::Vm;
use crate::vm::fast::dispatch::Halt;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::meter::Meter;
use crate::vm::stack::Stack;
use crate::vm::step::{Service, Step};
use crate::words::{self, Request};

impl Engine<'_> {
    /// Runs from `pc` until the driver is needed. An error leaves `pc` at the instruction that failed.
    #[inline(always)]
    pub(super) fn run_tiers(&mut self) -> Result<Stop> {
        loop {
            if !self.task.is_watched {
                self.run_quickly(self.system.vm.floor())?;
            } else if let Some(stop) = self.watch_instruction()? {
                return Ok(stop);
            }
            if let Some(stop) = self.step()? {
                return Ok(stop);
            }
        }
    }

    /// Runs the faster tiers up to an instruction that they leave to `step`, taking nothing from the
    /// return stack up to `floor`. False if they have stopped early, as native code does by a side exit.
    #[inline(always)]
    pub(super) fn run_quickly(&mut self, floor: usize) -> Result<bool> {
        loop {
            let halt: Halt;
            (self.task.pc, halt) = self.system.vm.run_fast(self.task.pc, floor, &mut self.task.ticks);
            match halt {
                Halt::Entered | Halt::Looped | Halt::Returned => {
                    self.task.ticks = TICKS;
                    #[cfg(feature = "jit")]
                    self.jit.sample(&mut self.system.vm, self.task.pc, halt, &mut self.task.ticks);
                    if self.system.world.interrupter().wants_attention() {
                        return self.system.world.interrupter().poll().map(|()| false);
                    }
                }
                #[cfg(feature = "jit")]
                Halt::Breakpoint => {
                    let has_returned: bool = crate::jit::enter(self, self.task.pc);
                    // The fast loop does the word's `exit`, unless it would stop there again.
                    if !has_returned || self.deferred.is_some() || self.system.vm.has_breakpoint(self.task.pc)
                    {
                        return Ok(has_returned);
                    }
                }
                _ => return Ok(true),
            }
        }
    }

    /// Runs one instruction, unless something has come up that the driver must see to first.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<Option<Stop>> {
        #[cfg(feature = "jit")]
        if self.deferred.is_some() {
            return self.deferred.take().transpose();
        }
        let vm: &mut Vm = &mut self.system.vm;
        if vm.meter().must_pause() {
            return Ok(Some(Stop::OutOfSteps));
        } else if self.system.world.interrupter().wants_attention() {
            return self.attend();
        }
        let (meter, depths): (Meter, [i64; 2]) = (*vm.meter(), vm.depths());
        vm.meter_mut().spend(1)?;
        match vm.step(self.task.pc) {
            Ok(Step::Next(pc)) => self.task.pc = pc,
            Ok(Step::Done) => return Ok(Some(Stop::Returned)),
            Ok(Step::Service(Service::Op(Op::Throw))) if let Some(code) = self.plain_throw() => {
                return Ok((!self.leave_catch(code, None)?).then_some(Stop::Returned));
            }
            Ok(Step::Service(service)) => return self.serve(service, meter),
            Err(error) if self.is_forgiven(&error) => self.task.pc += 1,
            Err(error) => {
                self.task.fault = Some(depths);
                return Err(error);
            }
        }
        Ok(None)
    }

    /// `meter` is as it was before the instruction.
    #[inline(always)]
    pub(super) fn serve(&mut self, service: Service, meter: Meter) -> Result<Option<Stop>> {
        let depths @ [depth, _]: [i64; 2] = self.system.vm.depths();
        match words::serve(self.system, service) {
            Ok(Request::Nothing) => self.sample_if_due(false),
            Ok(Request::BeginCatch) => self.begin_catch()?,
            Ok(Request::EndCatch) => _ = self.end_catch()?,
            Ok(Request::Reboot) => self.task.wants_reboot = true,
            Ok(request) => return Ok(Some(Stop::Request(request))),
            Err(error) => {
                // An instruction that must wait is run again, so it gets its operands back.
                // How often it waits for input depends on the host, so that costs no steps.
                if let Some(wait @ (Detour::AwaitInput | Detour::AwaitLine)) = error.detour() {
                    self.system.vm.set_pointer(Stack::Data, depth);
                    if *wait == Detour::AwaitInput {
                        *self.system.vm.meter_mut() = meter;
                    }
                } else if self.shows_operands(service) {
                    self.task.fault = Some(depths);
                }
                return Err(error);
            }
        }
        self.task.pc += 1;
        Ok(None)
    }

    /// What a `throw` takes is in the message, and what a part of a built-in word takes means nothing to the user.
    #[cold]
    fn shows_operands(&self, service: Service) -> bool {
        !matches!(service, Service::Op(Op::Throw)) && !self.is_in_boot_code()
    }

    fn is_in_boot_code(&self) -> bool {
        (self.system.boot.kernel().here..self.system.boot.booted().here).contains(&(self.task.pc as i64))
    }

    /// The family's own boot files `drop` from an empty stack, which the originals ignore: while they load,
    /// and whenever a block's file is missing.
    #[cold]
    fn is_forgiven(&mut self, error: &Error) -> bool {
        let vm: &Vm = &self.system.vm;
        let is_stray_drop: bool = error.code() == code::STACK_UNDERFLOW
            && vm.instruction(self.task.pc) == Some(Instruction::Op(Op::Drop))
            && vm.pointer(Stack::Data) == 0;
        is_stray_drop
            && self.system.boot.is_custom()
            && (self.task.boots > 0
                || (self.is_in_boot_code() && std::mem::take(&mut self.system.boot.has_missed_a_file)))
    }
}
