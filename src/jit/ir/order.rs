//! The order in which blocks are laid out.

use super::{BlockId, BlockRole, End, Function};

impl Function {
    /// The blocks that can be reached, but for side exits. Each comes after all that lead to it,
    /// unless it heads a loop, and a branch is followed by its first block.
    pub fn order(&self) -> Vec<BlockId> {
        let mut ways_in: Vec<u32> = vec![0; self.blocks.len()];
        let mut waiting: Vec<BlockId> = vec![0];
        while let Some(id) = waiting.pop() {
            for next in self.blocks[id].end.successors() {
                if ways_in[next] == 0 && next != 0 {
                    waiting.push(next);
                }
                ways_in[next] =
                    if self.blocks[next].role == BlockRole::LoopHead { 1 } else { ways_in[next] + 1 };
            }
        }
        let mut order: Vec<BlockId> = Vec::with_capacity(self.blocks.len());
        waiting.push(0);
        while let Some(id) = waiting.pop() {
            order.push(id);
            for next in self.blocks[id].end.successors().rev() {
                if ways_in[next] == 1 && next != 0 {
                    waiting.push(next);
                }
                ways_in[next] = ways_in[next].saturating_sub(1);
            }
        }
        order
    }

    /// Turns branches round so that a loop's own blocks follow each other, and a way out is jumped to.
    pub(super) fn straighten(&mut self, order: &[BlockId]) {
        let mut bit_of_head: Vec<u64> = vec![0; self.blocks.len()];
        let heads = order.iter().filter(|&&id| self.blocks[id].role == BlockRole::LoopHead);
        heads.zip(0..u64::BITS).for_each(|(&id, bit)| bit_of_head[id] = 1 << bit);

        // For each block, the loops whose heads can be come back to from it.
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

    /// Whether nothing is gained by falling into a block: it only jumps ahead, or gives up.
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
