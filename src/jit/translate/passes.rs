//! Translating a function again and again, until what was assumed of its loops holds.

use std::ops::Range;

use super::translator::{Findings, Translator};
use crate::jit::ir::{Guard, Inst};
use crate::jit::tuning::{PASS_LIMIT, SUBSTANTIAL};
use crate::jit::verify::{Limits, Verified, verify};
use crate::vm::Vm;

pub struct Translation {
    pub function: Verified,
    /// The cells that it was built from, in order, and those of them that are operands of `lit`.
    pub cells: Box<[u32]>,
    pub operands: Vec<usize>,
    /// The addresses that it takes to be unwatched.
    pub unwatched: Vec<Range<usize>>,
    /// Whether it does enough to repay a visit from the interpreter.
    pub is_substantial: bool,
}

pub fn translate(vm: &Vm, entry: usize, speculates: bool) -> Option<Translation> {
    let mut findings = Findings::new(entry, speculates);
    for pass in 0..PASS_LIMIT {
        let mut translator = Translator::new(vm, &mut findings, pass >= PASS_LIMIT / 2);
        translator.run(entry);
        if !translator.is_stale {
            return finish(translator, entry);
        }
    }
    None
}

fn finish(translator: Translator, entry: usize) -> Option<Translation> {
    let Translator {
        vm,
        mut function,
        mut cells,
        operands,
        unwatched,
        fuel_guards,
        visited,
        makes_calls,
        has_loops,
        ..
    } = translator;
    // From one guard to the next, no instruction runs twice. A callee's `exit` may be owed as well.
    for (block, index) in fuel_guards {
        if let Inst::Guard(Guard::Within(_, least, _), _) = &mut function.blocks[block].insts[index] {
            *least = visited.len() as i64 + 1;
        }
    }
    function.simplify(vm.meter().is_on());
    let verified: Result<Verified, String> = verify(function, Limits::of(vm));
    // Users get the interpreter in place of a faulty function, but tests must hear of it.
    if cfg!(any(test, debug_assertions))
        && let Err(fault) = &verified
    {
        panic!("the translation of cell {entry} is unsafe: {fault}");
    }
    cells.sort_unstable();
    cells.dedup();
    let is_substantial: bool = visited.len() >= SUBSTANTIAL || has_loops || makes_calls;
    Some(Translation { function: verified.ok()?, cells: cells.into(), operands, unwatched, is_substantial })
}
