//! Calls from native code to words that have none, which are interpreted without unwinding the caller.

use super::Jit;
use super::context::{Runtime, STOPPED, collect, perform_checked, run, set_registers};
use crate::error::Result;
use crate::vm::Vm;
use crate::vm::encoding::{EXIT, Instruction};
use crate::vm::fast::Pause;
use crate::vm::layout::Stack::{Data, Return};
use crate::vm::step::Step;

/// What the stand-in calls. It returns the outcome that this points to.
pub extern "C" fn interpret<R: Runtime>(
    runtime: *mut R,
    sp: i64,
    rsp: i64,
    top: i64,
    mut pc: usize,
) -> *const [i64; 5] {
    // SAFETY: `run` stored this pointer, and is waiting for the native code that calls here.
    let runtime: &mut R = unsafe { &mut *runtime };
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    collect(vm);
    set_registers(vm, sp, rsp, top);
    let discards: u64 = jit.discards;
    let result: Result<bool> =
        if jit.note_miss(vm, pc) { run_to_exit(runtime, &mut pc, rsp) } else { Ok(false) };
    let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
    jit.outcome = match (result, vm.require(Data, 0, 0), vm.peek(Return, 0)) {
        (Ok(true), Ok(sp), Ok(returns_to)) if jit.discards == discards => {
            [sp as i64, rsp, vm.load(vm.slot(Data, sp)), !pc as i64, returns_to]
        }
        (result, ..) => {
            jit.stop = (pc, result.map(drop));
            [0, 0, 0, STOPPED, 0]
        }
    };
    &jit.outcome
}

/// Interprets the word whose return address is in slot `rsp`. True if it got to its `exit`,
/// and false at anything that the interpreter proper must see to.
fn run_to_exit<R: Runtime>(runtime: &mut R, pc: &mut usize, rsp: i64) -> Result<bool> {
    loop {
        let vm: &mut Vm = runtime.parts().0;
        if vm.budget.is_some() {
            return Ok(false);
        }
        let pause: Pause;
        (*pc, pause) = vm.run_fast(*pc, vm.floor.max(rsp as usize));
        let goes_on: bool = match pause {
            Pause::Step if vm.code(*pc) == Some(EXIT) => return Ok(vm.pointer(Return) == rsp),
            Pause::Step => match vm.instruction(*pc) {
                Some(Instruction::Op(op)) if !op.is_straight() => false,
                Some(Instruction::Op(_) | Instruction::Host(_)) => perform_checked(runtime, pc)?,
                _ => false,
            },
            Pause::Native if run(runtime, pc)? => {
                let vm: &mut Vm = runtime.parts().0;
                if vm.pointer(Return) <= rsp {
                    return Ok(vm.pointer(Return) == rsp);
                }
                // The address is neither 0 nor below the floor, so this is a plain jump.
                if let Step::Next(next) = vm.leave()? {
                    *pc = next;
                }
                true
            }
            Pause::Native => false,
            _ => runtime.sample(*pc, pause),
        };
        if !goes_on {
            return Ok(false);
        }
    }
}
