//! A quick look at a word before it is translated. It guides choices, and may be wrong.

use super::translator::Translator;
use crate::jit::tuning::{LOOP_SEARCH, OUTLINE_LIMIT};
use crate::vm::instruction::{Instruction, Op};

impl Translator<'_> {
    /// Notes the loops of the word at `start`, and counts its instructions.
    pub fn outline(&mut self, start: usize) -> usize {
        if let Some(&size) = self.findings.sizes.get(&start) {
            return size;
        }
        let (mut size, mut furthest): (usize, usize) = (0, start);
        for (number, instruction) in self.vm.instructions(start).take(OUTLINE_LIMIT) {
            size += 1;
            self.findings.has_recursion |= instruction == Instruction::Call(start as i64);
            let Instruction::Op(op) = instruction else { continue };
            match self.vm.code(number + 1).map(|target| target as usize).filter(|_| op.is_jump()) {
                Some(target) if target <= number => _ = self.findings.loop_heads.insert(target),
                Some(target) => furthest = furthest.max(target),
                None if op == Op::For => _ = self.findings.loop_heads.insert(number + 1),
                None => {}
            }
            if matches!(op, Op::Exit | Op::Jmp) && number >= furthest {
                break;
            }
        }
        *self.findings.sizes.entry(start).or_insert(size)
    }

    /// The body of the loop that the `next` at `pc` seems to close.
    pub fn loop_body(&self, pc: usize) -> Option<usize> {
        let is = |number: usize, op: Op| self.vm.instruction(number) == Some(Instruction::Op(op));
        let mut open: i32 = 1;
        let mut cells = (1..pc).rev().take(LOOP_SEARCH).filter(|&number| !is(number - 1, Op::Lit));
        let start: usize = cells.find(|&number| {
            open += i32::from(is(number, Op::Next)) - i32::from(is(number, Op::For));
            open == 0
        })?;
        Some(start + 1)
    }
}
