//! Words that native code calls with its operands in registers, and the stacks left where they are.
//!
//! Each does its work only if that is plain: no fault, no stack memory, no watched cell.
//! Otherwise it does nothing and returns `REFUSED`, and the interpreter runs the instruction.

use std::ops::Range;

use super::context::Runtime;
use crate::error::Result;
use crate::vm::Vm;
use crate::vm::layout::VARIABLES;
use crate::vm::primitives::Op;

/// Every other result is greater.
pub const REFUSED: i64 = -2;

/// Each word, with the cells that it takes, and whether it gives one.
pub const WORDS: [(Op, i32, bool); 7] = [
    (Op::CMove, 3, false),
    (Op::Fill, 3, false),
    (Op::SLen, 1, true),
    (Op::Compare, 4, true),
    (Op::Emit, 1, false),
    (Op::Type, 2, false),
    (Op::ZType, 1, false),
];

/// The addresses of the functions for `WORDS`.
pub fn functions<R: Runtime>() -> [u64; WORDS.len()] {
    macro_rules! addresses {
        ($($number:literal)*) => { [$(call::<R, $number> as *const () as u64),*] };
    }
    addresses!(0 1 2 3 4 5 6)
}

extern "C" fn call<R: Runtime, const WORD: usize>(runtime: *mut R, a: i64, b: i64, c: i64, d: i64) -> i64 {
    // SAFETY: `run` stored this pointer, and is waiting for the native code that calls here.
    attempt(unsafe { &mut *runtime }, WORDS[WORD].0, [a, b, c, d]).unwrap_or(REFUSED)
}

#[inline(always)]
fn readable(vm: &Vm, address: i64, length: i64) -> Option<Range<usize>> {
    let end: usize = (address as usize).checked_add(length as usize)?;
    (address as usize >= VARIABLES && end <= vm.bytes().len()).then_some(address as usize..end)
}

#[inline(always)]
fn writable(vm: &Vm, address: i64, length: i64) -> Option<Range<usize>> {
    readable(vm, address, length).filter(|range| !vm.is_watched(range))
}

#[inline(always)]
fn string(vm: &Vm, address: i64) -> Option<Range<usize>> {
    let start: usize = readable(vm, address, 0)?.start;
    Some(start..start + memchr::memchr(0, &vm.bytes()[start..])?)
}

#[inline(always)]
fn attempt<R: Runtime>(runtime: &mut R, op: Op, [a, b, c, d]: [i64; 4]) -> Option<i64> {
    let vm: &mut Vm = runtime.parts().0;
    let printed: Result<()> = match op {
        Op::CMove => {
            let (from, to): (Range<usize>, Range<usize>) = (readable(vm, a, c)?, writable(vm, b, c)?);
            vm.unwatched_bytes().copy_within(from, to.start);
            return Some(0);
        }
        Op::Fill => {
            let range: Range<usize> = writable(vm, a, b)?;
            vm.unwatched_bytes()[range].fill(c as u8);
            return Some(0);
        }
        Op::SLen => return Some(string(vm, a)?.len() as i64),
        Op::Compare => {
            return Some(vm.bytes()[readable(vm, a, b)?].cmp(&vm.bytes()[readable(vm, c, d)?]) as i64);
        }
        Op::Emit => runtime.emit(a as u8),
        _ => {
            let range: Range<usize> = if op == Op::Type { readable(vm, a, b)? } else { string(vm, a)? };
            runtime.print_memory(range)
        }
    };
    // A write cannot be tried twice, so its failure is kept for the interpreter to raise.
    printed.map_err(|error| runtime.parts().1.failure = Some(error)).ok().map(|()| 0)
}

/// The quotient of `um/mod`, which the caller knows to fit.
pub extern "C" fn divide_double(low: u64, high: u64, divisor: u64, bits: u64) -> u64 {
    (u128::from(high) << bits | u128::from(low)).checked_div(divisor.into()).unwrap_or(0) as u64
}
