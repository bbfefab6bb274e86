//! Repeats the translation of a function until the assumptions about its loops hold, then verifies it.

use std::ops::Range;

use super::path::{Caution, Fixups, Path};
use super::translator::{Findings, Translator};
use crate::jit::ir::{Function, Guard, Inst};
use crate::jit::tuning::{PASS_LIMIT, SUBSTANTIAL};
use crate::jit::verify::{Limits, Verified, verify};
use crate::vm::Vm;

pub struct Translation {
    pub function: Verified,
    /// The code cells that the function was translated from, sorted.
    pub cells: Box<[u32]>,
    /// The cells among `cells` that are operands of `lit`.
    pub operands: Vec<usize>,
    /// The address ranges that the function assumes to be unwatched.
    pub unwatched: Vec<Range<usize>>,
    /// Whether the function does enough work to repay the cost of entering it from the interpreter.
    pub is_substantial: bool,
}

/// The work that a translation took, which is charged to the compile allowance. `instructions` and `blocks`
/// are totals over all passes, and `kept_blocks` counts the blocks of the final pass.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub instructions: usize,
    pub blocks: usize,
    pub kept_blocks: usize,
}

pub fn translate(vm: &Vm, entry: usize, caution: Caution) -> (Option<Translation>, Effort) {
    let (mut findings, mut effort): (Findings, Effort) = (Findings::new(entry), Effort::default());
    for pass in 0..PASS_LIMIT {
        let mut translator = Translator::new(Path::new(vm, entry, caution), &mut findings, pass);
        translator.run(entry);
        effort.instructions += translator.visited.len();
        effort.blocks += translator.path.values.blocks().len();
        if !translator.needs_another_pass {
            effort.kept_blocks = translator.path.values.blocks().len();
            return (finish(translator, entry), effort);
        }
    }
    (None, effort)
}

fn finish(translator: Translator, entry: usize) -> Option<Translation> {
    let Translator {
        path: Path { vm, values, fixups, .. },
        mut cells,
        operands,
        visited,
        skipped,
        has_loops,
        ..
    } = translator;
    let (mut function, Fixups { unwatched, fuel_guards, is_faulty }): (Function, Fixups) =
        (values.finish(), fixups);
    // No instruction runs twice between two fuel guards, so the function's size bounds the fuel needed. One
    // more step covers a callee's `exit`, which this function performs.
    for (block, index) in fuel_guards {
        if let Inst::Guard(Guard::Within(_, least, _), _) = &mut function.blocks[block].insts[index] {
            *least = (visited.len() + skipped) as i64 + 1;
        }
    }
    function.simplify(vm.meter().is_on());
    let insts = || function.blocks.iter().flat_map(|block| &block.insts);
    let is_substantial: bool =
        visited.len() >= SUBSTANTIAL || has_loops || insts().any(|it| matches!(it, Inst::Call { .. }));
    let verified: Result<Verified, String> = match is_faulty {
        true => Err("a stack with an offset but no base".into()),
        false => verify(function, Limits::of(vm, &unwatched)),
    };
    // A release build falls back to the interpreter for a faulty function, but tests must fail.
    if cfg!(any(test, debug_assertions))
        && let Err(fault) = &verified
    {
        panic!("the translation of cell {entry} is unsafe: {fault}");
    }
    cells.sort_unstable();
    cells.dedup();
    Some(Translation { function: verified.ok()?, cells: cells.into(), operands, unwatched, is_substantial })
}
