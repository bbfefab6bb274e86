//! Lets `r@`, `r>` and `>r` reach the index and limit of a `do` loop, for the library `gforth`.
//!
//! Gforth keeps a loop's cells on the return stack, and qwc keeps them on the loop stack. The compiler follows the
//! code of the open definition to find where Gforth's cells would be. An `r@` that would read the index becomes
//! `i`. An `r>` that would take the index first moves the loop to the return stack, and the `>r` that puts the
//! index back moves the loop back. All other code is unchanged, so other loops cost nothing more.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::append::{compile, compile_number};
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::outer::variables::{HERE, LOOP_SCOPE};
use crate::vm::Vm;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::STUB_CELLS;
use crate::vm::stack::Stack;

/// The cells that Gforth keeps for a loop: the limit, and the index above it.
const CELLS: i64 = 2;
/// The deepest nesting of loops that is followed.
const MOST_LOOPS: usize = 32;

#[derive(Clone, Copy)]
struct OpenLoop {
    /// The height of the return stack below the loop's cells.
    base: i64,
    /// Whether the loop has been moved to the return stack.
    is_moved: bool,
}

/// The return stack at one point in a definition.
#[derive(Clone, Default)]
struct State {
    height: i64,
    loops: Vec<OpenLoop>,
}

impl State {
    /// Returns the innermost loop that is on the loop stack.
    fn innermost(&mut self) -> Option<&mut OpenLoop> {
        self.loops.iter_mut().rfind(|it| !it.is_moved)
    }

    /// Returns the outermost loop that is on the return stack, which is the next to be moved back.
    fn moved(&mut self) -> Option<&mut OpenLoop> {
        self.loops.iter_mut().find(|it| it.is_moved)
    }

    /// Follows one instruction. Two `noop`s before `unloop` or `(do)` mark the move of a loop.
    fn follow(&mut self, op: Op, is_marked: bool) {
        match op {
            Op::ToR => self.height += 1,
            Op::RFrom => self.height -= 1,
            Op::Unloop if is_marked && let Some(open) = self.innermost() => open.is_moved = true,
            Op::Do if is_marked && let Some(open) = self.moved() => open.is_moved = false,
            Op::Unloop => _ = self.loops.pop(),
            Op::Do if self.loops.len() < MOST_LOOPS => {
                self.loops.push(OpenLoop { base: self.height, is_moved: false });
            }
            _ => {}
        }
    }
}

/// Follows the open definition up to `here`.
fn state_at_here(vm: &mut Vm) -> Result<State> {
    let (here, scratch): (usize, usize) = (vm.get(HERE).to_usize(), vm.layout().scratch());
    let own: usize = vm.fetch(vm.get(LOOP_SCOPE))?.to_usize();
    let start: usize =
        if here >= scratch && !(scratch..=here).contains(&own) { scratch + STUB_CELLS } else { own };
    let mut state = State::default();
    if !vm.instructions(start).take_while(|it| it.0 < here).any(|it| it.1 == Instruction::Op(Op::Do)) {
        return vm.meter_mut().spend_on_bytes(here.saturating_sub(start)).map(|()| state);
    }
    let mut at_targets: FxHashMap<usize, State> = FxHashMap::default();
    let mut previous: [Option<Op>; 2] = [None; 2];
    for (number, instruction) in vm.instructions(start).take_while(|it| it.0 < here) {
        state = at_targets.remove(&number).unwrap_or(state);
        let op: Option<Op> = if let Instruction::Op(op) = instruction { Some(op) } else { None };
        op.inspect(|&op| state.follow(op, previous == [Some(Op::Noop); 2]));
        if op.is_some_and(Op::is_jump)
            && let Some(target) = vm.code(number + 1).map(ToUsize::to_usize).filter(|&target| target > number)
        {
            at_targets.insert(target, state.clone());
        }
        previous = [previous[1], op];
    }
    vm.meter_mut().spend((here - start) as u64)?;
    Ok(at_targets.remove(&here).unwrap_or(state))
}

fn compile_ops(vm: &mut Vm, ops: &[Op]) -> Result<()> {
    ops.iter().try_for_each(|&op| {
        let opcode: Option<usize> = vm.encoding().primitives().iter().position(|&other| other == op);
        compile(vm, opcode.map_or_else(|| vm.encoding().intrinsic(op), |opcode| opcode as i64))
    })
}

/// Compiles code that pushes the limit of the innermost loop, which lies one slot below the top.
fn compile_limit(vm: &mut Vm) -> Result<()> {
    let cell = vm.layout().cell as i64;
    for (number, op) in [
        (Stack::Loop.pointer() as i64, Op::Fetch),
        (cell, Op::Mul),
        (Stack::Loop.start() as i64 - cell, Op::Add),
    ] {
        compile_number(vm, number).and_then(|()| compile_ops(vm, &[op]))?;
    }
    compile_ops(vm, &[Op::Fetch])
}

/// Compiles a copy of the code of an inline word that works on its caller's return stack.
pub fn compile_copy(vm: &mut Vm, cells: Range<usize>) -> Result<()> {
    let mut is_operand: bool = false;
    for number in cells {
        let cell: i64 = vm.code(number).unwrap_or_default();
        if is_operand {
            compile(vm, cell)?
        } else {
            compile_cell(vm, cell)?
        }
        is_operand = !is_operand && vm.encoding().decode(cell).length() > 1;
    }
    Ok(())
}

/// Compiles one instruction.
pub fn compile_cell(vm: &mut Vm, cell: i64) -> Result<()> {
    let Instruction::Op(op @ (Op::ToR | Op::RFetch | Op::RFrom)) = vm.encoding().decode(cell) else {
        return compile(vm, cell);
    };
    let mut state: State = state_at_here(vm)?;
    let height: i64 = state.height;
    let is_at_index: bool = state.innermost().is_some_and(|open| open.base >= height);
    match op {
        Op::RFetch if is_at_index => compile_ops(vm, &[Op::Index]),
        Op::RFrom if is_at_index => {
            compile_limit(vm)?;
            compile_ops(vm, &[Op::Index, Op::Noop, Op::Noop, Op::Unloop, Op::Swap, Op::ToR])
        }
        Op::ToR if state.moved().is_some_and(|open| open.base + CELLS == height + 1) => {
            compile_ops(vm, &[Op::RFrom, Op::Swap, Op::Noop, Op::Noop, Op::Do])
        }
        _ => compile(vm, cell),
    }
}
