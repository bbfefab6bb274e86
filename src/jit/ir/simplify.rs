//! Optimisations that need the whole function: removing dead code, sinking values into side exits, and
//! turning short branches into selections.

use super::operands::Reads;
use super::{Block, BlockId, BlockRole, Claim, Class, End, Function, Guard, Inst, Value, Var};
use crate::jit::tuning::{IF_CONVERSION_LIMIT, SELECTIONS};

impl Function {
    pub fn simplify(&mut self, is_metered: bool) {
        self.cut_dead_ends();
        let order: Vec<BlockId> = self.order();
        let exits: Vec<BlockId> =
            (0..self.blocks.len()).filter(|&id| self.blocks[id].role == BlockRole::SideExit).collect();
        let mut is_used: Vec<bool> = vec![false; self.classes.len()];
        self.mark_used(&order, &mut is_used);
        self.sink(&order, &exits, &is_used);
        is_used.resize(self.classes.len(), false);
        self.mark_used(&exits, &mut is_used);
        self.mark_used(&order, &mut is_used);
        self.sweep(&is_used);
        self.remove_short_branches(&order, is_metered);
        self.straighten(&order);
    }

    /// Removes what follows a guard that always fails. Otherwise a loop's head could be laid out after a block that
    /// never reaches it, and before the block that does.
    fn cut_dead_ends(&mut self) {
        for block in &mut self.blocks {
            if let Some(index) =
                block.insts.iter().position(|inst| matches!(inst, Inst::Guard(Guard::Never, _)))
            {
                block.insts.truncate(index + 1);
                block.end = End::Return([Value::Const(0); _]);
            }
        }
    }

    /// Marks the variables that the blocks in `order` need, either for their effects or to compute variables
    /// that are already marked.
    fn mark_used(&self, order: &[BlockId], is_used: &mut [bool]) {
        let blocks = || order.iter().rev().map(|&id| &self.blocks[id]);
        loop {
            for block in blocks() {
                if let End::Jump(..) = block.end {
                    self.mark_arguments(block, is_used);
                } else {
                    block.end.for_each_operand(|var| is_used[var as usize] = true);
                }
                for inst in block.insts.iter().rev() {
                    if inst.has_effect() || inst.results().iter().any(|&var| is_used[var as usize]) {
                        inst.for_each_operand(|var| is_used[var as usize] = true);
                    }
                }
            }
            // The argument of a backward jump is needed only once the loop head's parameter is marked, so
            // repeat until nothing changes.
            if !blocks().fold(false, |has_marked, block| self.mark_arguments(block, is_used) | has_marked) {
                return;
            }
        }
    }

    /// Marks the arguments that a block's jump passes to used parameters. Returns true if any was newly
    /// marked.
    fn mark_arguments(&self, block: &Block, is_used: &mut [bool]) -> bool {
        let End::Jump(target, arguments) = &block.end else { return false };
        let mut has_marked: bool = false;
        for (&param, argument) in self.blocks[*target].params.iter().zip(arguments) {
            if let Some(var) = argument.var().filter(|_| is_used[param as usize]) {
                has_marked |= !std::mem::replace(&mut is_used[var as usize], true);
            }
        }
        has_marked
    }

    /// Copies into each side exit the cheap instructions whose results only side exits need, which takes
    /// those instructions off the hot path.
    fn sink(&mut self, order: &[BlockId], exits: &[BlockId], is_used: &[bool]) {
        let mut places: Vec<Option<(u32, u32)>> = vec![None; self.classes.len()];
        for &id in order {
            for (index, inst) in self.blocks[id].insts.iter().enumerate() {
                if inst.is_cheap() && !is_used[inst.results()[0] as usize] {
                    places[inst.results()[0] as usize] = Some((id as u32, index as u32));
                }
            }
        }
        for &id in exits {
            let Block { mut insts, mut end, .. } = std::mem::take(&mut self.blocks[id]);
            let mut copies: Vec<(Var, Inst)> = Vec::new();
            let mut replace = |var: &mut Var| *var = self.copy_of(*var, &places, &mut copies);
            insts.iter_mut().for_each(|inst| inst.visit(&mut replace));
            end.visit(&mut replace);
            insts.splice(..0, copies.into_iter().map(|(_, copy)| copy));
            self.blocks[id] = Block { role: BlockRole::SideExit, insts, end, ..Block::default() };
        }
    }

    /// Returns a new variable that recomputes `var`, and adds the instructions for it to `copies`. Returns
    /// `var` itself if it should not be recomputed.
    fn copy_of(&mut self, var: Var, places: &[Option<(u32, u32)>], copies: &mut Vec<(Var, Inst)>) -> Var {
        let Some((block, index)) = places[var as usize].filter(|_| copies.len() < IF_CONVERSION_LIMIT) else {
            return var;
        };
        if let Some((_, copy)) = copies.iter().find(|(original, _)| *original == var) {
            return copy.results()[0];
        }
        let mut copy: Inst = self.blocks[block as usize].insts[index as usize];
        let new: Var = self.var(Class::Integer);
        match &mut copy {
            Inst::Add(result, None, _) | Inst::Narrow(result, _) | Inst::Flag(result, _) => *result = new,
            Inst::Binary(result, _, Value::Const(_), _) | Inst::Binary(result, _, _, Value::Const(_)) => {
                *result = new
            }
            // Keeping two operands alive would take more registers than keeping their result.
            _ => return var,
        }
        // Push the copy before recursing, so that it counts towards the limit and a long chain cannot recurse
        // deeply. Then move it behind the copies of its operands.
        copies.push((var, copy));
        let at: usize = copies.len() - 1;
        copy.visit(&mut |operand| *operand = self.copy_of(*operand, places, copies));
        copies.remove(at);
        copies.push((var, copy));
        new
    }

    /// Removes unused instructions and block parameters, with the arguments and claims that belong to them.
    fn sweep(&mut self, is_used: &[bool]) {
        let used = |var: &Var| is_used[*var as usize];
        for id in 0..self.blocks.len() {
            let mut end: End = std::mem::take(&mut self.blocks[id].end);
            if let End::Jump(target, arguments) = &mut end {
                let mut params = self.blocks[*target].params.iter();
                arguments.retain(|_| params.next().is_some_and(used));
            }
            self.blocks[id].end = end;
            self.blocks[id].insts.retain(|inst| inst.has_effect() || inst.results().iter().any(used));
        }
        for block in &mut self.blocks[1..] {
            block.params.retain(used);
            block.claims.retain(|claim| match claim {
                Claim::Within(value, ..) => value.var().as_ref().is_some_and(used),
                Claim::ReturnPointer(var, _) => used(var),
            });
        }
    }

    /// Turns each branch between two short calculations into a selection, which cannot be mispredicted. In
    /// metered code each side also subtracts from the fuel, so the limits are raised to allow for that.
    fn remove_short_branches(&mut self, order: &[BlockId], is_metered: bool) {
        let extra = usize::from(is_metered);
        for &id in order {
            let End::Branch(condition, yes, no) = self.blocks[id].end else { continue };
            let (yes, no): (&Block, &Block) = (&self.blocks[yes], &self.blocks[no]);
            let (End::Jump(target, if_yes), End::Jump(other, if_no)) = (&yes.end, &no.end) else { continue };
            let is_short: bool = yes.insts.len() + no.insts.len() <= IF_CONVERSION_LIMIT + 2 * extra
                && yes.insts.iter().chain(&no.insts).all(Inst::is_cheap);
            let pairs: Vec<(Value, Value)> = match is_short && target == other {
                true => if_yes.iter().copied().zip(if_no.iter().copied()).collect(),
                false => continue,
            };
            if pairs.iter().filter(|(a, b)| a != b).count() > SELECTIONS + extra {
                continue;
            }
            let (target, mut insts): (BlockId, Vec<Inst>) = (*target, [&yes.insts[..], &no.insts].concat());
            let select = |(a, b): (Value, Value)| {
                if a == b {
                    return a;
                }
                let chosen: Var = self.var(Class::Integer);
                insts.push(Inst::Select(chosen, condition, a, b));
                Value::Var(chosen)
            };
            let arguments: Vec<Value> = pairs.into_iter().map(select).collect();
            self.blocks[id].insts.append(&mut insts);
            self.blocks[id].end = End::Jump(target, arguments);
        }
    }
}
