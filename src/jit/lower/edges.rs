//! Jumps and branches between blocks, with the moves that put each value where the target block expects it.

use super::locations::{Move, MoveSource, Register, Storage};
use super::placement::Placement;
use super::state::{Lowering, OutOfLine};
use super::target::{Label, SCRATCH, allocatable};
use crate::jit::ir::{Block, BlockId, BlockRole, Class, Condition, End, Value, Var};
use crate::jit::tuning::LOOP_TEMPORARIES;

impl<'a> Lowering<'a, '_> {
    /// Emits a parallel move: the moves are ordered so that no source is overwritten before it is read.
    pub(super) fn make_moves(&mut self, mut moves: Vec<Move>) {
        moves.retain(|it| it.from != MoveSource::At(it.to));
        while let Some(&Move { to: first, .. }) = moves.first() {
            let is_read = |place: Storage| moves.iter().any(|other| other.from == MoveSource::At(place));
            if let Some(ready) = moves.iter().position(|it| !is_read(it.to)) {
                let Move { to, from } = moves.swap_remove(ready);
                self.asm.transfer(to, from);
            } else {
                // Only cycles are left. Break one by saving a value in the scratch register.
                let scratch = Storage::Register(SCRATCH);
                self.asm.transfer(scratch, MoveSource::At(first));
                moves
                    .iter_mut()
                    .filter(|it| it.from == MoveSource::At(first))
                    .for_each(|it| it.from = MoveSource::At(scratch));
            }
        }
    }

    /// Chooses the registers in which a block expects its values, when the first edge into the block is
    /// lowered. Values stay in their current registers where possible.
    fn first_placement(&mut self, id: BlockId, arguments: &[Value]) -> Placement {
        let (block, mut placement): (&Block, Placement) = (&self.function.blocks[id], Placement::EMPTY);
        for (register, var) in self.placement.all().filter(|&(_, var)| self.liveness.is_live(id, var)) {
            placement.put(register, var);
        }
        if block.params.is_empty() {
            return placement;
        }
        let mut params: Vec<(Var, Value)> =
            block.params.iter().copied().zip(arguments.iter().copied()).collect();
        let is_head: bool = block.role == BlockRole::LoopHead;
        if is_head {
            self.leave_out_idle(&mut params);
        }
        // A loop's head prefers the register in which a parameter will be needed. Other blocks prefer the
        // register that the argument is already in.
        for goes_by_wish in [is_head, !is_head] {
            params.retain(|&(param, argument)| {
                let choice: Option<Register> = if goes_by_wish {
                    self.preferred(param)
                } else {
                    argument.var().and_then(|it| self.register_of(it))
                };
                let choice = choice.filter(|it| it.class() == self.class_of(param) && placement.is_free(*it));
                choice.inspect(|&register| placement.put(register, param)).is_none()
            });
        }
        for (param, _) in params {
            placement.free_register(self.class_of(param), None, 0).inspect(|&it| placement.put(it, param));
        }
        for (register, var) in placement.all().filter(|(_, var)| block.params.contains(var)) {
            self.last_registers[var as usize] = Some(register);
        }
        placement
    }

    /// Removes a loop's least used parameters from `params`, so that they stay in spill slots and the loop
    /// has registers left for temporaries.
    fn leave_out_idle(&self, params: &mut Vec<(Var, Value)>) {
        params.sort_by_key(|&(param, _)| !self.liveness.uses[param as usize]);
        let mut taken: [usize; 2] = [LOOP_TEMPORARIES; 2];
        params.retain(|&(param, _)| {
            let class: Class = self.class_of(param);
            taken[class as usize] += 1;
            taken[class as usize] <= allocatable(class).len()
        });
    }

    /// Returns the moves needed on an edge to block `id`.
    fn moves_to(&mut self, id: BlockId, arguments: &[Value]) -> Vec<Move> {
        let wanted: Placement = match self.placements[id] {
            Some(wanted) => wanted,
            None => self.first_placement(id, arguments),
        };
        self.placements[id] = Some(wanted);
        let (params, mut moves): (&[Var], Vec<Move>) = (&self.function.blocks[id].params, Vec::new());
        let register_for = |var: Var| wanted.all().find(|it| it.1 == var).map(|it| Storage::Register(it.0));
        for (&param, &argument) in params.iter().zip(arguments) {
            let to: Storage = register_for(param).unwrap_or_else(|| self.slot_of(param));
            moves.extend(
                Some(Move { to, from: self.source(argument) }).filter(|it| it.from != MoveSource::At(to)),
            );
        }
        for (register, var) in wanted.all() {
            if !self.placement.holds(register, var) && !params.contains(&var) {
                moves.push(Move { to: Storage::Register(register), from: self.source(Value::Var(var)) });
            }
        }
        for (register, var) in { self.placement }.all() {
            let is_wanted_in_slot: bool = !wanted.holds(register, var)
                && self.liveness.is_live(id, var)
                && !params.contains(&var)
                && register_for(var).is_none();
            if is_wanted_in_slot && !self.placement.is_saved(register) {
                moves.push(Move { to: self.slot_of(var), from: MoveSource::At(Storage::Register(register)) });
            }
        }
        moves
    }

    pub(super) fn jump(&mut self, id: BlockId, arguments: &[Value]) {
        let moves: Vec<Move> = self.moves_to(id, arguments);
        self.make_moves(moves);
        self.pending_jump = Some(Label::of_block(id));
    }

    /// Returns the target and arguments of a block that contains only a jump. Any other block is returned
    /// itself.
    fn through(&self, id: BlockId) -> (BlockId, &'a [Value]) {
        match &self.function.blocks[id] {
            Block { insts, end: End::Jump(target, arguments), role: BlockRole::Plain, .. }
                if insts.is_empty() =>
            {
                (*target, arguments)
            }
            _ => (id, &[]),
        }
    }

    /// Returns a label that leads to block `id`, through out-of-line moves if any are needed. No code is
    /// emitted yet, so the flags are preserved.
    pub(super) fn label_for_edge(&mut self, id: BlockId) -> Label {
        let (id, arguments): (BlockId, &[Value]) = self.through(id);
        let (moves, target): (Vec<Move>, Label) = (self.moves_to(id, arguments), Label::of_block(id));
        if moves.is_empty() {
            return target;
        }
        let label: Label = self.asm.label();
        self.out_of_line.push(OutOfLine::Moves { label, moves, target });
        label
    }

    pub(super) fn switch(&mut self, index: Value, arms: impl Iterator<Item = BlockId>, table: &[u16]) {
        let index: Register = self.integer(index);
        let labels: Vec<Label> = arms.map(|arm| self.label_for_edge(arm)).collect();
        self.asm.jump_by_table(index, table.iter().map(|&arm| labels[usize::from(arm)]));
    }

    pub(super) fn branch(&mut self, condition: Condition, first: BlockId, second: BlockId) {
        let holds = self.test(condition);
        let (head, arguments): (BlockId, &[Value]) = self.through(first);
        let goes_back: bool =
            self.function.blocks[head].role == BlockRole::LoopHead && self.placements[head].is_some();
        if goes_back && self.moves_to(head, arguments).is_empty() {
            self.asm.jump_if(holds, Label::of_block(head));
            return self.jump(second, &[]);
        }
        let otherwise: Label = self.label_for_edge(second);
        self.asm.jump_if(holds.negated(), otherwise);
        self.jump(first, &[]);
    }
}
