//! The helpers: Rust functions that native code calls. Each helper validates its own operands, and the state
//! that it hands back to native code.

#![allow(unsafe_code, reason = "it enters native code, or is called from there")]

use std::ops::Range;

use super::context::{
    DIRECT, DIRECT_WORDS, FUEL, REFUSED, RUN_CALLEE, RUN_INSTRUCTION, direct_number, with_direct_words,
};
use super::convention::host_function;
use super::runtime::{Runtime, collect, publish, publish_floor, store_registers};
use super::tier::Jit;
use super::tuning::SIZE_LIMIT;
use super::{handlers, short_string};
use crate::vm::heap::blocks::Owner;
use crate::vm::instruction::Op;
use crate::vm::layout::VARIABLES;
use crate::vm::meter::steps_for;
use crate::vm::stack::Stack::{Data, Return};
use crate::vm::{Vm, float};

/// Stores the helpers' addresses in the context, unless they are already there.
#[inline]
pub fn install<R: Runtime>(context: &mut [u64]) {
    macro_rules! addresses {
        ($($op:ident)*) => { [$(run_directly::<R, { direct_number(Op::$op).unwrap() }> as *const () as u64),*] };
    }
    if context[RUN_INSTRUCTION] == 0 {
        context[RUN_INSTRUCTION] = run_instruction::<R> as *const () as u64;
        context[RUN_CALLEE] = run_callee::<R> as *const () as u64;
        let direct: [u64; DIRECT_WORDS.len()] = with_direct_words!(addresses);
        context[DIRECT..][..direct.len()].copy_from_slice(&direct);
    }
}

/// Returns true if the assumptions of the calling native code still hold after the interpreter has run. `rsp`
/// and `discards` are the values from before the interpreter ran.
#[inline(always)]
fn is_intact(vm: &mut Vm, jit: &mut Jit, rsp: i64, discards: u64) -> bool {
    jit.settle(vm);
    publish(vm);
    // Native code checks the other pointers whenever it loads them.
    let is_valid: bool = vm.pointer(Data) as u64 <= Data.capacity() as u64;
    !jit.is_interrupted()
        && jit.discards() == discards
        && vm.pointer(Return) == rsp
        && rsp >= vm.floor() as i64
        && is_valid
}

host_function! {
    /// Has the interpreter run the instruction at `pc`. Returns the data stack pointer, or -1 if native code
    /// cannot continue.
    fn run_instruction<R: Runtime>(runtime: *mut R, pc: usize, host_word: usize) -> i64 {
        // SAFETY: `enter` stored this pointer, and is waiting for the native code that calls here.
        let runtime: &mut R = unsafe { &mut *runtime };
        handlers::announce(runtime);
        let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
        collect(vm);
        let (rsp, discards): (i64, u64) = (vm.pointer(Return), jit.discards());
        let goes_on: bool = runtime.run_instruction(pc, host_word);
        let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
        if goes_on && is_intact(vm, jit, rsp, discards) { vm.pointer(Data) } else { -1 }
    }
}

host_function! {
    /// Interprets a word that has no native code, while its native caller stays on the thread's stack.
    /// Returns a pointer to the `ReturnValues`, or null if native code cannot continue.
    fn run_callee<R: Runtime>(
        runtime: *mut R,
        sp: i64,
        rsp: i64,
        top: i64,
        pc: usize,
    ) -> *const [i64; 5] {
        // SAFETY: as in `run_instruction`.
        let runtime: &mut R = unsafe { &mut *runtime };
        handlers::announce(runtime);
        let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
        collect(vm);
        store_registers(vm, sp, rsp, top);
        let discards: u64 = jit.discards();
        let exit: Option<usize> = runtime.run_callee(pc, rsp);
        let (vm, jit): (&mut Vm, &mut Jit) = runtime.parts();
        // The native caller performs the callee's final `exit`, so one step of fuel must be left.
        match (exit, vm.peek(Return, 0)) {
            (Some(exit), Ok(returns_to)) if is_intact(vm, jit, rsp, discards) && vm.meter().fuel() > 0 => {
                let sp: i64 = vm.pointer(Data);
                jit.keep_return_values([sp, rsp, vm.load(vm.slot(Data, sp as usize)), exit as i64, returns_to])
            }
            _ => std::ptr::null(),
        }
    }
}

host_function! {
    /// Runs a direct word in the simple case, in which it does not fail, touch the stacks' memory or write to a
    /// watched cell. Returns `REFUSED` otherwise. A function of floats is never refused.
    fn run_directly<R: Runtime, const WORD: usize>(runtime: *mut R, a: i64, b: i64, c: i64, d: i64) -> i64 {
        let op: Op = const { DIRECT_WORDS[WORD] };
        if op.is_numeric() {
            return float::compute(op, a, b);
        }
        // SAFETY: as in `run_instruction`.
        let runtime: &mut R = unsafe { &mut *runtime };
        if op == Op::CallC {
            return match runtime.turn_of_c().filter(|_| !runtime.parts().1.is_interrupted()) {
                Some(permit) => permit.call(a, b),
                None => run_apart::<R, WORD>(runtime, a, b, c, d),
            };
        } else if !matches!(op, Op::CMove | Op::Fill | Op::Compare | Op::SLen) {
            return run_in_full::<R, WORD>(runtime, [a, b, c, d]);
        }
        short_string::attempt(runtime.parts().0, op, [a, b, c, d])
            .unwrap_or_else(|| run_apart::<R, WORD>(runtime, a, b, c, d))
    }
}

/// This is apart from `run_directly`, so that a short string or a simple call of C need not save any registers.
#[inline(never)]
fn run_apart<R: Runtime, const WORD: usize>(runtime: &mut R, a: i64, b: i64, c: i64, d: i64) -> i64 {
    run_in_full::<R, WORD>(runtime, [a, b, c, d])
}

#[inline(always)]
fn run_in_full<R: Runtime, const WORD: usize>(runtime: &mut R, operands: [i64; 4]) -> i64 {
    // One direct word may take as long as many steps, so native code's own polls could be far apart.
    if runtime.parts().1.is_interrupted() && DIRECT_WORDS[WORD] != Op::Catch {
        return REFUSED;
    }
    attempt(runtime, const { DIRECT_WORDS[WORD] }, operands).unwrap_or(REFUSED)
}

#[inline(always)]
fn readable(vm: &Vm, address: i64, length: i64) -> Option<Range<usize>> {
    let end: usize = (address as usize).checked_add(length as usize)?;
    (address as usize >= VARIABLES && end <= vm.bytes().len()).then_some(address as usize..end)
}

#[cold]
fn is_watched(vm: &Vm, range: &Range<usize>) -> bool {
    vm.is_watched(range)
}

#[inline(always)]
fn writable(vm: &Vm, address: i64, length: i64) -> Option<Range<usize>> {
    readable(vm, address, length).filter(|range| vm.is_plain_data(range) || !is_watched(vm, range))
}

#[inline(always)]
fn string(vm: &Vm, address: i64) -> Option<Range<usize>> {
    let start: usize = readable(vm, address, 0)?.start;
    Some(start..start + memchr::memchr(0, &vm.bytes()[start..])?)
}

/// Charges the fuel for processing `range`, and returns the range. Returns None, and charges nothing, if too
/// little fuel would be left to finish any function.
#[inline(always)]
fn paid(vm: &mut Vm, range: Range<usize>) -> Option<Range<usize>> {
    let steps: u64 = steps_for(range.len());
    if steps > 0 && vm.meter().is_on() {
        let fuel: &mut u64 = &mut vm.reserved()[FUEL];
        *fuel = fuel.checked_sub(steps).filter(|&left| left >= 2 * SIZE_LIMIT as u64)?;
    }
    Some(range)
}

/// Runs an output operation, and returns None if it fails. Output cannot be retried, so a failed operation is
/// charged its step here, and the runtime keeps the error for the interpreter to raise.
#[inline(always)]
fn write<R: Runtime>(runtime: &mut R, succeeds: impl FnOnce(&mut R) -> bool) -> Option<()> {
    if succeeds(runtime) {
        return Some(());
    }
    let fuel: &mut u64 = &mut runtime.parts().0.reserved()[FUEL];
    *fuel = fuel.saturating_sub(1);
    None
}

/// Runs the direct word `op` and returns its result, or None if the interpreter must take over.
#[inline(always)]
fn attempt<R: Runtime>(runtime: &mut R, op: Op, [a, b, c, d]: [i64; 4]) -> Option<i64> {
    let vm: &mut Vm = runtime.parts().0;
    match op {
        Op::CMove => {
            let (to, from): (Range<usize>, Range<usize>) =
                (writable(vm, b, c)?, paid(vm, readable(vm, a, c)?)?);
            vm.unwatched_bytes().copy_within(from, to.start);
        }
        Op::Fill => paid(vm, writable(vm, a, b)?).map(|range| vm.unwatched_bytes()[range].fill(c as u8))?,
        Op::SLen => return Some(paid(vm, string(vm, a)?)?.len() as i64),
        Op::Compare => {
            let (second, first): (Range<usize>, Range<usize>) =
                (readable(vm, c, d)?, paid(vm, readable(vm, a, b)?)?);
            return Some(vm.bytes()[first].cmp(&vm.bytes()[second]) as i64);
        }
        Op::Allocate => {
            return vm.allocate_in_place(a as usize, Owner::Program).map(|address| address as i64);
        }
        Op::Resize => return vm.resize_in_place(a as usize, b as usize).map(|address| address as i64),
        Op::Free => vm.free(a as usize, Owner::Program).then_some(())?,
        Op::Abort => {
            let text: Range<usize> =
                readable(vm, a, b).filter(|text| steps_for(text.len()) == 0 || !vm.meter().is_on())?;
            runtime.set_abort(text).then_some(())?
        }
        Op::Key => return runtime.key_at_hand().map(i64::from),
        // Native code records the `catch` itself, and only asks for room.
        Op::Catch => handlers::announce(runtime),
        Op::Uncatch => runtime.end_catch().then(|| publish_floor(runtime.parts().0))?,
        Op::CallC => {
            write(runtime, R::give_turn_to_c)?;
            runtime.turn_of_c()?.call(a, b);
        }
        Op::Emit => write(runtime, |runtime| runtime.emit(a as u8))?,
        _ => {
            let range: Range<usize> =
                paid(vm, if op == Op::Type { readable(vm, a, b)? } else { string(vm, a)? })?;
            write(runtime, |runtime| runtime.print_memory(range))?;
        }
    }
    Some(0)
}
