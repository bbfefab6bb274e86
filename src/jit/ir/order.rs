//! The order in which blocks are laid out.

use super::{BlockId, BlockRole, End, Function};

impl Function {
    /// Returns the reachable blocks in layout order, without the side exits. A block comes after all its
    /// predecessors unless it is a loop's head, and a branch is followed by its first target where possible.
    pub fn order(&self) -> Vec<BlockId> {
        let mut predecessors: Vec<u32> = vec![0; self.blocks.len()];
        let mut waiting: Vec<BlockId> = vec![0];
        while let Some(id) = waiting.pop() {
            for next in self.blocks[id].end.successors() {
                if predecessors[next] == 0 && next != 0 {
                    waiting.push(next);
                }
                predecessors[next] =
                    if self.blocks[next].role == BlockRole::LoopHead { 1 } else { predecessors[next] + 1 };
            }
        }
        let mut order: Vec<BlockId> = Vec::with_capacity(self.blocks.len());
        waiting.push(0);
        while let Some(id) = waiting.pop() {
            order.push(id);
            for next in self.blocks[id].end.successors().rev() {
                if predecessors[next] == 1 && next != 0 {
                    waiting.push(next);
                }
                predecessors[next] = predecessors[next].saturating_sub(1);
            }
        }
        order
    }

    /// Inverts branches so that the blocks of a loop fall through to each other, and leaving the loop takes a
    /// jump.
    pub(super) fn straighten(&mut self, order: &[BlockId]) {
        let mut bit_of_head: Vec<u64> = vec![0; self.blocks.len()];
        let heads = order.iter().filter(|&&id| self.blocks[id].role == BlockRole::LoopHead);
        heads.zip(0..u64::BITS).for_each(|(&id, bit)| bit_of_head[id] = 1 << bit);

        // For each block, a bit set of the loops whose heads it can jump back to.
        let mut loops: Vec<Option<u64>> = vec![None; self.blocks.len()];
        for &id in order.iter().rev() {
            let through = |next: BlockId| loops[next].map_or(bit_of_head[next], |it| it & !bit_of_head[next]);
            let all: u64 = self.blocks[id].end.successors().map(through).fold(0, |all, more| all | more);
            if let End::Branch(condition, first, second) = self.blocks[id].end {
                let merit = |next: BlockId| (through(next).count_ones(), !self.is_detached(next));
                if merit(second) > merit(first) {
                    self.blocks[id].end = End::Branch(condition.negated(), second, first);
                }
            }
            loops[id] = Some(all);
        }
    }

    /// Returns true if falling through into a block gains nothing, because the block only jumps forward or
    /// hands over to the interpreter.
    fn is_detached(&self, id: BlockId) -> bool {
        match self.blocks[id].end {
            End::Jump(next, _) => {
                self.blocks[id].insts.is_empty() && self.blocks[next].role != BlockRole::LoopHead
            }
            End::Return([.., returns_to]) => returns_to == super::Value::Const(0),
            _ => false,
        }
    }
}
