//! Following the paths through the code, and joining them.
//!
//! Paths go on in the order of the source, so that all which meet at a `then` have arrived before
//! what follows is translated. Only a loop's head is reached late: it fixes a shape for the stacks,
//! which every path into it is made to fit, and which improves from pass to pass.

use super::contexts::{Cause, Expansion, Point};
use super::model::{Edge, Header, Model, OPEN, PathState, Shape, travels_in_register};
use super::translator::Translator;
use crate::jit::ir::{BlockId, Claim, End, Guard, Value, Value::Const, Var};
use crate::jit::tuning::{HEIGHT_LIMIT, SIZE_LIMIT, UNROLLING};
use crate::vm::stack::{PerStack, Stack};

impl Translator<'_> {
    pub fn run(&mut self, entry: usize) {
        self.outline(entry);
        let (at_entry, body): (PathState, BlockId) = (self.state.clone(), self.new_block(Vec::new(), false));
        self.switch_to(body);
        self.check_fuel();
        self.go_to(entry);
        while let Some(point) =
            self.pending.iter().map(|it| it.state.point).min_by(|a, b| self.findings.contexts.order(a, b))
        {
            let edges: Vec<Edge> = self.pending.extract_if(.., |it| it.state.point == point).collect();
            self.join(edges);
            self.follow();
        }
        self.state = at_entry;
        self.switch_to(0);
        if self.makes_calls {
            self.guard(Guard::NativeStack);
        }
        self.end(End::Jump(body, Vec::new()));
    }

    /// Translates up to the next jump or joining point.
    fn follow(&mut self) {
        let is_head: bool = self.is_head(self.state.point);
        let head: Option<BlockId> = is_head.then(|| self.open_loop());
        self.visited.insert(self.state.point, head);
        if self.state.point.height.abs() > HEIGHT_LIMIT {
            return self.exit_to_caller(Const(0));
        }
        loop {
            if self.visited.len() > SIZE_LIMIT {
                return self.continue_elsewhere();
            }
            let Some(next) = self.instruction() else { return };
            self.state.steps += 1;
            self.state.point.pc = next;
            let point: Point = self.state.point;
            if self.leaves_iterations(next)
                || self.is_head(point)
                || self.visited.contains_key(&point)
                || self.pending.iter().any(|it| it.state.point == point)
            {
                return self.go_to(next);
            }
            self.visited.insert(point, None);
        }
    }

    fn is_head(&self, point: Point) -> bool {
        self.findings.loop_heads.contains(&point.pc)
            && self
                .findings
                .contexts
                .iterations(point.context)
                .next()
                .is_none_or(|iteration| iteration.start != point.pc)
    }

    /// Counts the current instruction, and ends the path with a jump.
    pub fn jump(&mut self, pc: usize) {
        self.state.steps += 1;
        self.go_to(pc);
    }

    /// Like `jump`, for the instruction at `site`, which may be the end of a loop.
    pub fn jump_from(&mut self, site: usize, pc: usize) {
        let context: usize = self.state.point.context;
        let iterations: usize = self.findings.contexts.iterations(context).count();
        let head: Point =
            Point { context: self.findings.contexts.without_iterations(context), pc, ..self.state.point };
        let size: Option<usize> =
            self.small_loop.filter(|it| it.0 == head).map(|it| self.visited.len() - it.1);
        let fits = |&(largest, _): &(usize, usize)| {
            size.is_some_and(|size| size <= largest && self.visited.len() < SIZE_LIMIT / 2)
        };
        let copies: usize = UNROLLING.into_iter().find(fits).map_or(1, |(_, copies)| copies);
        if pc <= site
            && size.is_some()
            && iterations + 1 < *self.findings.copies.entry((head, site)).or_insert(copies)
        {
            self.state.point.context = self
                .findings
                .contexts
                .extended(context, Expansion { site, start: pc, cause: Cause::Iteration });
        } else if pc <= site {
            self.state.point.context = head.context;
        }
        self.jump(pc);
    }

    /// Past the end of an unrolled loop, its copies meet again.
    fn leaves_iterations(&self, pc: usize) -> bool {
        self.findings
            .contexts
            .iterations(self.state.point.context)
            .next()
            .is_some_and(|iteration| pc > iteration.site)
    }

    fn go_to(&mut self, pc: usize) {
        if self.leaves_iterations(pc) {
            self.state.point.context = self.findings.contexts.without_iterations(self.state.point.context);
        }
        self.state.point.pc = pc;
        match self.visited.get(&self.state.point) {
            None => self.pending.push(Edge { block: self.block, state: self.state.clone() }),
            Some(&Some(head)) => self.close_loop(head),
            Some(None) => {
                self.findings.loop_heads.insert(pc);
                self.is_stale = true;
            }
        }
    }

    /// Splits the path on whether `condition` is 0.
    pub fn branch(&mut self, condition: Value, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let (condition, inverted): (Value, bool) = self.truth(condition);
        if let Const(known) = condition {
            return if (known != 0) != inverted { yes(self) } else { no(self) };
        }
        let [first, second]: [BlockId; 2] = [(); 2].map(|()| self.new_block(Vec::new(), false));
        self.end(if inverted {
            End::Branch(condition, second, first)
        } else {
            End::Branch(condition, first, second)
        });
        let state: PathState = self.state.clone();
        self.switch_to(first);
        yes(self);
        self.state = state;
        self.switch_to(second);
        no(self);
    }

    fn resume(&mut self, edge: Edge) {
        // Inlined calls are jumps too, and should not cost the checks that could be shared.
        if edge.block != self.block {
            self.switch_to(edge.block);
        }
        self.state = edge.state;
    }

    fn join(&mut self, edges: Vec<Edge>) {
        if edges.len() == 1 {
            return edges.into_iter().for_each(|only| self.resume(only));
        }
        let mut shape: Shape = edges[0].state.stacks.clone();
        for edge in &edges[1..] {
            shape.iter_mut().zip(&edge.state.stacks).for_each(|(model, other)| model.meet(other));
        }
        // The return stack is equally high on all paths, so one that made a call can safely reload it.
        let returns = || edges.iter().map(|edge| &edge.state.stacks[Stack::Return as usize]);
        if let Some(fullest) = returns().max_by_key(|model| model.slots.len())
            && returns().any(|model| model.base != fullest.base)
        {
            let same_depth = returns().filter(|model| model.slots.len() == fullest.slots.len());
            shape[Stack::Return as usize] = fullest.opened();
            same_depth.for_each(|model| shape[Stack::Return as usize].meet(model));
        }
        let block: BlockId = self.new_block(Vec::new(), false);
        for edge in edges {
            self.resume(edge);
            self.fit(&shape, block);
        }
        self.take_shape(shape, block);
    }

    /// Ends the block with a jump, having loaded, stored and checked whatever `shape` calls for.
    fn fit(&mut self, shape: &Shape, target: BlockId) {
        let mut arguments: Vec<Value> = Vec::new();
        for (stack, wanted) in Stack::ALL.into_iter().zip(shape) {
            if let Some((low, high)) = wanted.valid {
                self.need(stack, wanted.top - low, high - wanted.top);
            }
        }
        for (stack, wanted) in Stack::ALL.into_iter().zip(shape) {
            let by: i32 = self.model(stack).top - wanted.top;
            let numbers: Vec<i32> = self.model(stack).slots.keys().copied().collect();
            for number in numbers
                .into_iter()
                .filter(|number| !wanted.slots.get(&(number - by)).is_some_and(|slot| slot.is_dirty))
            {
                self.write_slot(stack, number);
            }
            if !wanted.has_moved {
                self.write_pointer(stack);
            }
            if wanted.base == Some(OPEN) {
                let base: Value = self.base(stack);
                arguments.push(self.add(base, by));
            }
            for (number, slot) in &wanted.slots {
                match slot.value {
                    OPEN => arguments.push(self.slot(stack, number + by)),
                    Const(place) if slot.is_code => self.expect(stack, wanted.top - number, place as usize),
                    _ => {}
                }
            }
        }
        arguments.extend(self.fuel_left());
        self.end(End::Jump(target, arguments));
    }

    fn take_shape(&mut self, mut shape: Shape, block: BlockId) {
        let has_new_return_base: bool = shape[Stack::Return as usize].base == Some(OPEN);
        for (stack, model) in Stack::ALL.into_iter().zip(&mut shape) {
            let slots = model.slots.values_mut().map(|slot| (&mut slot.value, stack == Stack::Float));
            let values = model.base.iter_mut().map(|base| (base, false)).chain(slots);
            for (value, is_float) in values.filter(|(value, _)| **value == OPEN) {
                let param: Var = self.function.var();
                self.function.float_params.extend(is_float.then_some(param));
                self.function.blocks[block].params.push(param);
                *value = Value::Var(param);
            }
        }
        if self.is_metered() {
            let fuel: Var = self.function.var();
            self.function.blocks[block].params.push(fuel);
            self.state.fuel = Some(Value::Var(fuel));
        }
        let mut claims: Vec<Claim> = Vec::new();
        for (stack, model) in Stack::ALL.into_iter().zip(&shape) {
            if let (Stack::Return, Some(Value::Var(base)), true) = (stack, model.base, has_new_return_base) {
                claims.push(Claim::ReturnPointer(base, (self.state.point.height - model.top).into()));
            }
            if let (Some(base), Some((low, high))) = (model.base, model.valid) {
                claims.push(Claim::Within(base, (-low).into(), stack.capacity() as i64 - i64::from(high)));
            }
        }
        self.function.blocks[block].claims = Some(claims);
        self.state.stacks = shape;
        self.state.checked.clear();
        self.state.watch = None;
        self.switch_to(block);
    }

    fn open_loop(&mut self) -> BlockId {
        let point: Point = self.state.point;
        let fresh: Shape = self.state.stacks.each_ref().map(Model::opened);
        let header: &mut Header = (self.findings.headers.entry(point)).or_insert_with(|| Header {
            shape: fresh.clone(),
            has_looped: false,
            varies: [false; _],
            bases: [None; _],
        });
        if !header.has_looped {
            header.shape = fresh;
        }
        let shape: Shape = header.shape.clone();
        let block: BlockId = self.new_block(Vec::new(), false);
        self.fit(&shape, block);
        self.take_shape(shape, block);
        let bases: PerStack<Option<Value>> = self.state.stacks.each_ref().map(|model| model.base);
        self.findings.headers.entry(point).and_modify(|header| header.bases = bases);
        self.has_loops = true;
        self.small_loop = Some((point, self.visited.len()));
        self.guard(Guard::NoInterrupt);
        self.check_fuel();
        block
    }

    /// A path has come back to a loop's head. What it has at hand is what the loop wants.
    fn close_loop(&mut self, head: BlockId) {
        let Some(header) = self.findings.headers.get_mut(&self.state.point) else { return };
        let before: Shape = header.shape.clone();
        for (index, (shape, model)) in
            header.shape.iter_mut().zip(&self.state.stacks).enumerate().filter(|_| !self.is_late)
        {
            header.varies[index] |= model.base == header.bases[index] && model.top != shape.top;
            if header.varies[index] {
                *shape = if travels_in_register(Stack::ALL[index]) {
                    Model { top: 0, ..Model::at(OPEN) }
                } else {
                    Model::default()
                };
            } else if header.has_looped {
                shape.widen(&model.opened());
            } else {
                *shape = model.opened().moved_to(shape.top);
            }
        }
        header.has_looped = true;
        self.is_stale |= header.shape != before;
        // The block was made for the shape that this pass began with.
        if !self.is_stale {
            self.fit(&before, head);
        }
    }

    /// The last few steps of a budget are left to the interpreter, which counts each one.
    pub fn check_fuel(&mut self) {
        if self.is_metered() {
            let fuel: Value = self.fuel();
            self.guard(Guard::Within(fuel, i64::MAX, i64::MAX));
            self.fuel_guards.push((self.block, self.function.blocks[self.block].insts.len() - 1));
        }
    }
}
