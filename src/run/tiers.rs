//! Runs the innermost word, passing it between the three tiers: native code, the fast loop and `step`.

use super::engine::Engine;
use super::task::ControlFrame;
use crate::base::attempt::Awaited;
use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::fast::dispatch::Halt;
use crate::vm::instruction::Op;
use crate::vm::meter::Meter;
use crate::vm::stack::Stack;
use crate::vm::step::{Service, Step};
use crate::words::{self, Outcome};

/// The number of calls, returns and backward jumps between two checks for an interrupt.
const TICKS: u32 = 1000;

impl Engine {
    /// Runs from `pc` until the driver is needed. An error leaves `pc` at the instruction that failed.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn run_tiers(&mut self) -> Result<Outcome> {
        loop {
            if !self.tools.has_code_hook() {
                self.run_quickly(self.system.vm.floor())?;
                if self.try_fast_pause() {
                    if matches!(
                        self.task.frames.last(),
                        Some(ControlFrame::Word { .. } | ControlFrame::Catch(_))
                    ) {
                        continue;
                    }
                    return Ok(Outcome::Postponed);
                }
            } else if !self.run_code_hook()? {
                return Ok(Outcome::Postponed);
            }
            match self.step()? {
                Outcome::Done => {}
                outcome => return Ok(outcome),
            }
        }
    }

    /// Runs the fast loop and native code until they reach an instruction that they leave to `step`. They do
    /// not pop the return stack below `floor`. Returns false if they stopped early, as at a side exit of
    /// native code.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn run_quickly(&mut self, floor: usize) -> Result<bool> {
        loop {
            let halt: Halt;
            (self.task.pc, halt) = self.system.vm.run_fast(self.task.pc, floor, &mut self.ticks);
            match halt {
                Halt::Entered | Halt::Looped | Halt::Returned => {
                    self.ticks = TICKS;
                    #[cfg(feature = "jit")]
                    self.jit.sample(&mut self.system.vm, self.task.pc, halt, &mut self.ticks);
                    if self.system.world.interrupter().wants_attention() {
                        return self.system.world.interrupter().poll().map(|()| false);
                    }
                }
                #[cfg(feature = "jit")]
                Halt::NativeEntry => {
                    let has_returned: bool = crate::jit::enter(self, self.task.pc, floor);
                    // Let the fast loop run the word's `exit`, unless that cell is itself a native entry
                    // point, where the fast loop would stop again.
                    if !has_returned
                        || self.deferred.is_some()
                        || self.system.vm.has_native_entry(self.task.pc)
                    {
                        return Ok(has_returned);
                    }
                }
                _ => return Ok(true),
            }
        }
    }

    /// Runs one instruction, unless a deferred outcome, the end of the slice or an interrupt comes first.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn step(&mut self) -> Result<Outcome> {
        #[cfg(feature = "jit")]
        if self.deferred.is_some()
            && let Some(outcome) = self.deferred.take()
        {
            return outcome;
        }
        let vm: &mut Vm = &mut self.system.vm;
        if vm.meter().is_slice_over() {
            return Ok(Outcome::OutOfSteps);
        } else if self.system.world.interrupter().wants_attention() {
            return self.handle_interrupt().map(|()| Outcome::Postponed);
        }
        let (meter, depths): (Meter, [i64; 2]) = (*vm.meter(), vm.depths());
        vm.meter_mut().spend(1)?;
        match vm.step(self.task.pc) {
            Ok(Step::Next(pc)) => {
                self.task.pc = pc;
                Ok(Outcome::Done)
            }
            Ok(Step::Done) => Ok(Outcome::Returned),
            Ok(Step::Service(Service::Op(Op::Throw))) if let Some(code) = self.plain_throw() => {
                Ok(if self.leave_catch(code, None)? { Outcome::Done } else { Outcome::Returned })
            }
            Ok(Step::Service(service)) => self.serve(service, meter),
            Err(error) => {
                self.fault = Some(depths);
                Err(error)
            }
        }
    }

    /// Runs an instruction that needs more than the `Vm`, such as a host word. `meter` is the step count from
    /// before the instruction.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn serve(&mut self, service: Service, meter: Meter) -> Result<Outcome> {
        let depths @ [depth, _]: [i64; 2] = self.system.vm.depths();
        match words::serve(&mut self.system, service) {
            Ok(Outcome::Done) => self.sample_if_due(false),
            Ok(Outcome::BeginCatch) => self.begin_catch()?,
            Ok(Outcome::EndCatch) => _ = self.end_catch()?,
            Ok(Outcome::Task(request)) => match self.try_request(request) {
                Ok(true) => {}
                Ok(false) => return Ok(Outcome::Task(request)),
                Err(error) => {
                    self.note_fault(service, depths);
                    return Err(error);
                }
            },
            Ok(Outcome::Reboot) => self.wants_reboot = true,
            Ok(outcome @ Outcome::Waiting(awaited)) => {
                // An instruction that must wait is run again later, so it gets its operands back. How often
                // it waits for input depends on the host, so a wait for input costs no steps.
                self.system.vm.set_pointer(Stack::Data, depth);
                if awaited == Awaited::Input {
                    *self.system.vm.meter_mut() = meter;
                }
                return Ok(outcome);
            }
            Ok(outcome) => return Ok(outcome),
            Err(error) => {
                self.note_fault(service, depths);
                return Err(error);
            }
        }
        self.task.pc += 1;
        Ok(Outcome::Done)
    }

    /// Records the stack depths before a failed service, so that the error can show its operands. The operand
    /// of `throw` is already in the message, and operands inside a built-in word mean nothing to the user, so
    /// both are left out. So is the number of a C function, which the user has not written.
    #[cold]
    pub(super) fn note_fault(&mut self, service: Service, mut depths: [i64; 2]) {
        if matches!(service, Service::Op(Op::CallC)) {
            depths[0] = depths[0].saturating_sub(1).max(0);
        }
        if !matches!(service, Service::Op(Op::Throw)) && !self.system.boot.holds_code(self.task.pc) {
            self.fault = Some(depths);
        }
    }
}
