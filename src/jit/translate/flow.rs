//! Follows the paths through the code, and joins them.
//!
//! Pending paths are resumed in source order, so all paths that meet at a `then` have arrived before the code
//! after it is translated. Only a loop's head is reached again after it has been translated.

use std::collections::hash_map::Entry;

use super::contexts::Point;
use super::history::HistoryMark;
use super::model::{Model, PARAM, PendingPath, Shape, class_of};
use super::translator::Translator;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{BlockId, BlockRole, Claim, Class, Condition, End, Guard, Inst};
use crate::jit::tuning::{SIZE_LIMIT, THREADED_PATHS};
use crate::vm::stack::Stack;

impl Translator<'_> {
    /// Makes one translation pass over the function that starts at `entry`.
    pub fn run(&mut self, entry: usize) {
        self.outline(entry);
        let (at_entry, body): (PendingPath, BlockId) =
            (self.path.fork(0), self.path.values.new_block(BlockRole::Plain));
        self.path.switch_to(body);
        self.path.check_fuel();
        self.go_to(entry);
        while let Some(point) = self.pending.last().map(|it| it.state.point) {
            let same_cell: usize = self.pending.len() - self.waiting_at(point).count();
            let mut arrived = self.pending.extract_if(same_cell.., |it| it.state.point == point);
            let Some(first) = arrived.next() else { break };
            let others: Vec<PendingPath> = arrived.collect();
            if others.is_empty() {
                self.path.resume(first);
            } else if self.should_thread(&first, &others) {
                self.visited.insert(point, None);
                [first].into_iter().chain(others).for_each(|edge| self.step_alone(edge));
                continue;
            } else {
                self.join(first, others);
            }
            self.follow();
        }
        // The entry block is filled in last, because only now is it known whether the function makes calls,
        // and how many steps it takes on average.
        self.path.resume(at_entry);
        let steps: i32 = (self.lengths.iter().sum::<i32>() / self.lengths.len().max(1) as i32).max(1);
        if self.makes_calls {
            self.path.guard(Guard::NativeStack);
            self.path.guard(Guard::NoInterrupt(steps));
        } else {
            self.path.values.emit(Inst::Count(steps));
        }
        self.path.values.end(End::Jump(body, Vec::new()));
    }

    /// Returns the points of the next pending paths, as long as they are at the cell and context of `point`.
    fn waiting_at(&self, point: Point) -> impl Iterator<Item = Point> {
        let points = self.pending.iter().rev().map(|it| it.state.point);
        points.take_while(move |it| (it.context, it.pc) == (point.context, point.pc))
    }

    /// Adds the current path to the pending paths.
    fn set_aside(&mut self) {
        let comes_first =
            |it: &&PendingPath| self.findings.contexts.order(&it.state.point, &self.path.state.point).is_lt();
        let place: usize = self.pending.len() - self.pending.iter().rev().take_while(comes_first).count();
        self.pending.insert(place, self.path.suspend());
    }

    /// Translates up to the next jump or joining point.
    fn follow(&mut self) {
        let is_head: bool = self.is_head(self.path.state.point);
        let head: Option<BlockId> = is_head.then(|| self.open_loop());
        self.visited.insert(self.path.state.point, head);
        loop {
            if self.visited.len() > SIZE_LIMIT {
                return self.continue_elsewhere();
            }
            let Some(next) = self.instruction() else { return };
            self.path.state.steps += 1;
            self.path.state.point.pc = next;
            let point: Point = self.path.state.point;
            if self.leaves_iterations(next)
                || self.is_head(point)
                || self.waiting_at(point).any(|it| it == point)
            {
                return self.go_to(next);
            }
            match self.visited.entry(point) {
                Entry::Occupied(_) => return self.go_to(next),
                Entry::Vacant(entry) => _ = entry.insert(None),
            }
        }
    }

    /// Counts the current instruction, and ends the path with a jump.
    pub fn jump(&mut self, pc: usize) {
        self.path.state.steps += 1;
        self.go_to(pc);
    }

    fn go_to(&mut self, pc: usize) {
        if self.leaves_iterations(pc) {
            (self.path.state.point.context, _) =
                self.findings.contexts.without_iterations(self.path.state.point.context);
        }
        self.path.state.point.pc = pc;
        if let Some(&height) = self.findings.unbalanced.get(&(self.path.state.point.context, pc)) {
            self.path.state.point.height = height;
        }
        match self.visited.get(&self.path.state.point) {
            None => self.set_aside(),
            Some(&Some(head)) => self.close_loop(head),
            Some(None) => {
                // The target was translated as ordinary code, but is a loop's head. Another pass is needed.
                self.findings.loop_heads.insert(pc);
                self.needs_another_pass = true;
            }
        }
    }

    /// Splits the path on `condition`, and continues with `yes` and `no`. The `yes` side is laid out next.
    pub fn branch(&mut self, condition: Condition, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        if let Some(holds) = condition.fold() {
            return if holds { yes(self) } else { no(self) };
        }
        let [first, second]: [BlockId; 2] = [(); 2].map(|()| self.path.values.new_block(BlockRole::Plain));
        self.path.values.end(End::Branch(condition, first, second));
        let other: PendingPath = self.path.fork(second);
        self.path.switch_to(first);
        yes(self);
        self.path.resume(other);
        no(self);
    }

    /// Returns true if paths should stay apart for one more instruction (jump threading). That pays when the
    /// top of the stack is about to be tested, and is a constant on at least one path.
    fn should_thread(&mut self, first: &PendingPath, others: &[PendingPath]) -> bool {
        let knows_flag = |edge: &PendingPath| {
            matches!(edge.state.stacks[Stack::Data as usize].value_above(0), Some(Const(_)))
        };
        self.path.state.point = first.state.point;
        others.len() < THREADED_PATHS
            && self.visited.len() < SIZE_LIMIT
            && (knows_flag(first) || others.iter().any(knows_flag))
            && !self.is_head(first.state.point)
            && self.leads_to_test(first.state.point.pc)
    }

    /// Translates the next instruction for one path alone.
    fn step_alone(&mut self, edge: PendingPath) {
        self.path.resume(edge);
        if let Some(next) = self.instruction() {
            self.jump(next);
        }
    }

    /// Merges paths that have reached one point, and continues in a new block that they all jump to.
    fn join(&mut self, first: PendingPath, others: Vec<PendingPath>) {
        let mut shape: Shape = first.state.stacks.clone();
        let mut history_mark: HistoryMark = first.history_mark;
        for edge in &others {
            shape.iter_mut().zip(&edge.state.stacks).for_each(|(model, other)| model.meet(other));
            history_mark = self.path.values.shared_history_mark(history_mark, edge.history_mark);
        }
        // A path that has made a call is slow anyway, so it reloads the slots that the other paths have in
        // registers. The return stack has the same depth on all paths. The data stack probably has too, but
        // assuming so is a speculation.
        for stack in [Stack::Return, Stack::Data].into_iter().take(1 + usize::from(self.path.speculates())) {
            let models =
                || [&first].into_iter().chain(&others).map(|edge| &edge.state.stacks[stack as usize]);
            if let Some(fullest) = models().max_by_key(|model| model.slots.len())
                && models().any(|model| model.base != fullest.base)
            {
                let mut common: Model = fullest.with_params();
                models()
                    .filter(|model| model.slots.len() == fullest.slots.len())
                    .for_each(|model| common.meet(model));
                shape[stack as usize] = common.with_params();
            }
        }
        let length: i32 = (first.state.length + others.iter().map(|edge| edge.state.length).sum::<i32>())
            / (others.len() as i32 + 1);
        let have_same_catches: bool = others.iter().all(|edge| edge.state.catches == first.state.catches);
        let block: BlockId = self.path.values.new_block(BlockRole::Plain);
        for edge in [first].into_iter().chain(others) {
            self.path.resume(edge);
            if !have_same_catches {
                self.path.write_catches();
            }
            self.fit(&shape, block);
        }
        self.take_shape(shape, block, history_mark);
        self.path.state.length = length;
    }

    /// Ends the block with a jump to `target`, after the loads, stores and checks that make the stacks match
    /// `shape`.
    pub fn fit(&mut self, shape: &Shape, target: BlockId) {
        let mut arguments: Vec<Value> = Vec::new();
        for (stack, wanted) in Stack::ALL.into_iter().zip(shape) {
            if let Some((low, high)) = wanted.valid {
                self.path.need(stack, wanted.top - low, high - wanted.top);
            }
        }
        for (stack, wanted) in Stack::ALL.into_iter().zip(shape) {
            let by: i32 = self.path.model(stack).top - wanted.top;
            self.path
                .write_slots_but(stack, |number| wanted.slot(number - by).is_some_and(|slot| slot.is_dirty));
            if !wanted.has_moved {
                self.path.write_pointer(stack);
            }
            if wanted.base == Some(PARAM) {
                let base: Value = self.path.base(stack);
                arguments.push(self.path.values.add(base, by));
            }
            for slot in &wanted.slots {
                match slot.value {
                    PARAM => arguments.push(self.path.slot(stack, slot.number + by)),
                    Const(place) if slot.is_code => {
                        self.path.expect(stack, wanted.top - slot.number, place as usize)
                    }
                    _ => {}
                }
            }
        }
        arguments.extend(self.path.fuel_left());
        self.path.values.end(End::Jump(target, arguments));
    }

    /// Continues in `block`, whose incoming paths have been fitted to `shape`. Each `PARAM` value becomes a
    /// block parameter, and the known stack depths become claims for the verifier.
    pub fn take_shape(&mut self, mut shape: Shape, block: BlockId, history_mark: HistoryMark) {
        let mut claims: Vec<Claim> = Vec::new();
        for (stack, model) in Stack::ALL.into_iter().zip(&mut shape) {
            self.path.fixups.is_faulty |= !model.is_well_formed();
            if model.base == Some(PARAM) {
                model.base = Some(self.path.values.add_param(block, Class::Integer));
                if let (Stack::Return, Some(Value::Var(base))) = (stack, model.base)
                    && self.path.state.point.has_true_height()
                {
                    claims
                        .push(Claim::ReturnPointer(base, (self.path.state.point.height - model.top).into()));
                }
            }
            for slot in model.slots.iter_mut().filter(|slot| slot.value == PARAM) {
                slot.value = self.path.values.add_param(block, class_of(stack));
            }
            if let Model { base: Some(base), valid: Some((low, high)), .. } = *model {
                // A `catch` raises the return stack's floor above slots that may still have to be written.
                let low: i32 = model.slots.first().map_or(low, |lowest| low.min(lowest.number));
                claims.push(Claim::Within(base, (-low).into(), stack.capacity() as i64 - i64::from(high)));
            }
        }
        self.path.state.fuel =
            self.path.is_metered().then(|| self.path.values.add_param(block, Class::Integer));
        self.path.values.blocks()[block].claims = claims;
        self.path.state.stacks = shape;
        self.path.values.set_history_mark(history_mark);
        self.path.switch_to(block);
    }
}
