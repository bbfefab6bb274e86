//! Naming the words that were running when an error came.

use crate::error::{CHAIN_LIMIT, Error, ErrorKind};
use crate::machine::Machine;
use crate::place::printable;
use crate::vm::encoding::Instruction;
use crate::vm::layout::Stack;

impl Machine {
    /// Whether anyone will read the error, and so whether it is worth describing.
    pub(crate) fn will_be_reported(&self, error: &Error) -> bool {
        match error.kind() {
            ErrorKind::Throw => self.runs.handlers.len() <= self.runs.first_reachable,
            ErrorKind::Exit(_) => false,
            _ => true,
        }
    }

    /// Names the word at `pc` and those that the return stack leads back to.
    #[cold]
    pub(super) fn add_callers(&mut self, error: &mut Error, pc: usize, floor: usize) {
        if !self.will_be_reported(error) || self.vm.refresh_index().is_err() {
            return;
        }
        let mut cells: Vec<i64> = vec![pc as i64];
        for address in self.vm.contents(Stack::Return).skip(floor).collect::<Vec<i64>>().into_iter().rev() {
            // Only what follows a call is a return address. The callee may have left by a tail call.
            if let Some(Instruction::Call(callee)) = self.vm.instruction((address as usize).wrapping_sub(1))
                && !cells.ends_with(&[callee, address - 1])
                && cells.len() < 8 * CHAIN_LIMIT
            {
                cells.extend([callee, address - 1]);
            }
        }
        let words = cells
            .into_iter()
            .filter(|&cell| cell >= self.kernel.here)
            .filter_map(|cell| self.vm.word_around(cell));
        words.for_each(|(_, name)| error.add_caller(printable(&name)));
    }
}
