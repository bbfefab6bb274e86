//! Quick scans of code ahead of its translation. The results only guide heuristics, so they may be wrong.

use super::translator::{Outline, Translator};
use crate::jit::tuning::{LOOP_SEARCH, OUTLINE_LIMIT};
use crate::vm::instruction::{Instruction, Op};

impl Translator<'_> {
    /// Measures the word at `start`, and notes its loops.
    pub fn outline(&mut self, start: usize) -> Outline {
        if let Some(&outline) = self.findings.outlines.get(&start) {
            return outline;
        }
        let (mut outline, mut furthest): (Outline, usize) = (Outline { size: 0, last: usize::MAX }, start);
        for (number, instruction) in self.path.vm.instructions(start).take(OUTLINE_LIMIT) {
            outline.size += 1;
            self.findings.has_recursion |= instruction == Instruction::Call(start as i64);
            let Instruction::Op(op) = instruction else { continue };
            match op.is_jump().then(|| self.path.vm.code(number + 1)).flatten().map(|target| target as usize)
            {
                Some(target) if target < start && op == Op::Jmp => {}
                Some(target) if target <= number => _ = self.findings.loop_heads.insert(target),
                Some(target) => furthest = furthest.max(target),
                None if op == Op::For => _ = self.findings.loop_heads.insert(number + 1),
                None => {}
            }
            if matches!(op, Op::Exit | Op::Jmp) && number >= furthest {
                outline.last = number;
                break;
            }
        }
        *self.findings.outlines.entry(start).or_insert(outline)
    }

    /// Returns true if the jump from `site` to `target` goes back into another word, as jumps made by `does>`
    /// do.
    pub fn leaves_word(&mut self, site: usize, target: usize) -> bool {
        target < site && self.outline(target).last < site
    }

    /// Returns true if the code at `pc` reaches a conditional jump on the top of the stack within a few
    /// instructions, and does nothing else on the way but jump, return or negate that value.
    pub fn leads_to_test(&self, mut pc: usize) -> bool {
        const STEPS: usize = 5;
        let mut returns = self.return_addresses();
        for _ in 0..STEPS {
            let next: Option<usize> = match self.path.vm.instruction(pc) {
                Some(Instruction::Op(Op::Jmpz | Op::Jmpnz)) => return true,
                Some(Instruction::Op(Op::IsZero | Op::Negate)) => Some(pc + 1),
                Some(Instruction::Op(Op::Jmp)) => {
                    self.path.vm.code(pc + 1).map(|it| it as usize).filter(|&it| it > pc)
                }
                Some(Instruction::Op(Op::Exit)) => returns.next(),
                _ => None,
            };
            let Some(next) = next else { return false };
            pc = next;
        }
        false
    }

    /// Returns the first cell of the loop that the `next` at `pc` seems to close.
    pub fn loop_body(&self, pc: usize) -> Option<usize> {
        let is = |number: usize, op: Op| self.path.vm.instruction(number) == Some(Instruction::Op(op));
        let mut open: i32 = 1;
        let mut cells = (1..pc).rev().take(LOOP_SEARCH).filter(|&number| !is(number - 1, Op::Lit));
        let start: usize = cells.find(|&number| {
            open += i32::from(is(number, Op::Next)) - i32::from(is(number, Op::For));
            open == 0
        })?;
        Some(start + 1)
    }
}
