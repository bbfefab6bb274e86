//! Loops. A loop's head fixes a shape for the stacks, which every path into it is made to fit, and
//! which improves from pass to pass.

use super::contexts::{Cause, Expansion, InlineContext, Point};
use super::history::HistoryMark;
use super::model::{LoopHeader, Model, OPEN, Shape, travels_in_register};
use super::path::Caution;
use super::translator::Translator;
use crate::jit::ir::{BlockId, BlockRole, Guard, Inst, Value, Value::Const};
use crate::jit::tuning::{SETTLING_PASSES, SIZE_LIMIT, UNROLLING};
use crate::vm::stack::{PerStack, Stack};

/// The shape that asks nothing of a stack.
fn bare(stack: Stack) -> Model {
    if travels_in_register(stack) { Model::at(OPEN) } else { Model::default() }
}

impl LoopHeader {
    fn new(stacks: &Shape, caution: Caution) -> Self {
        let varies: PerStack<bool> =
            Stack::ALL.map(|stack| caution == Caution::High && stack != Stack::Return);
        let constants = Stack::ALL.into_iter().zip(stacks).flat_map(|(stack, model)| {
            let slots = model.slots.iter().filter(|slot| matches!(slot.value, Const(_)) && !slot.is_code);
            slots.map(move |slot| (stack, slot.number - model.top))
        });
        Self {
            shape: Stack::ALL
                .map(|it| if varies[it as usize] { bare(it) } else { stacks[it as usize].opened() }),
            has_looped: false,
            varies,
            steady: constants.collect(),
            made_for: Shape::default(),
            inside: Shape::default(),
            distance: 0,
            iteration_length: 0,
        }
    }

    /// The shape for a path that comes from outside, with those of its constants that stay so.
    fn shape_for(&self, stacks: &Shape) -> Shape {
        let mut shape: Shape = self.shape.clone();
        for &(stack, cells) in self.steady.iter().filter(|_| self.has_looped) {
            let model: &mut Model = &mut shape[stack as usize];
            if let Some(constant @ Const(_)) = stacks[stack as usize].value_above(cells)
                && let Some(slot) = model.slot_mut(model.top + cells).filter(|slot| !slot.is_code)
            {
                slot.value = constant;
            }
        }
        shape
    }

    /// Learns from a path that has come back. True if the head should have been made otherwise.
    fn learn(&mut self, stacks: &Shape, is_late: bool) -> bool {
        let hoped: usize = if self.has_looped { self.steady.len() } else { 0 };
        self.steady.retain(|&(stack, cells)| {
            let value: Option<Value> = stacks[stack as usize].value_above(cells);
            value.is_some() && value == self.inside[stack as usize].value_above(cells)
        });
        let mut has_changed: bool = self.steady.len() != hoped;
        for (index, (shape, model)) in self.shape.iter_mut().zip(stacks).enumerate() {
            if self.varies[index] {
                continue;
            }
            let mut wanted: Model = shape.clone();
            match self.has_looped {
                true => wanted.widen(model.opened()),
                false => wanted = model.opened().moved_to(shape.top),
            }
            // A depth that drifts by way of an inner loop shows only in a shape that never settles.
            if (model.base == self.inside[index].base && model.top != self.inside[index].top)
                || (is_late && wanted != *shape)
            {
                (self.varies[index], wanted) = (true, bare(Stack::ALL[index]));
            }
            has_changed |= wanted != *shape;
            *shape = wanted;
        }
        self.has_looped = true;
        has_changed
    }
}

impl Translator<'_> {
    #[inline]
    pub fn is_head(&self, point: Point) -> bool {
        self.findings.loop_heads.contains(&point.pc)
            && self
                .findings
                .contexts
                .iteration(point.context)
                .is_none_or(|iteration| iteration.start != point.pc)
    }

    /// Past the end of an unrolled loop, its copies meet again.
    #[inline]
    pub fn leaves_iterations(&self, pc: usize) -> bool {
        self.findings
            .contexts
            .iteration(self.path.state.point.context)
            .is_some_and(|iteration| pc > iteration.site)
    }

    /// Like `jump`, for the instruction at `site`, which may be the end of a loop.
    pub fn jump_from(&mut self, site: usize, pc: usize) {
        if pc > site {
            return self.jump(pc);
        }
        let outer: InlineContext = self.path.state.point.context;
        let (context, iterations): (InlineContext, usize) = self.findings.contexts.without_iterations(outer);
        // A loop around the function's start is better off in a function of its own, entered at its head.
        if context == 0 && pc < self.path.entry() && self.path.state.point.height == 0 {
            self.path.state.steps += 1;
            self.path.state.point.pc = pc;
            return self.continue_elsewhere();
        }
        let head = Point { context, pc, ..self.path.state.point };
        let size: Option<usize> =
            self.small_loop.filter(|it| it.0 == head).map(|it| self.visited.len() - it.1);
        let fits = |&(largest, _): &(usize, usize)| {
            size.is_some_and(|size| size <= largest && self.visited.len() < SIZE_LIMIT / 2)
        };
        let copies: usize = UNROLLING.into_iter().find(fits).map_or(1, |(_, copies)| copies);
        self.path.state.point.context = if size.is_some()
            && iterations + 1 < *self.findings.copies.entry((head, site)).or_insert(copies)
        {
            self.findings.contexts.number(Expansion { outer, site, start: pc, cause: Cause::Iteration })
        } else {
            context
        };
        self.jump(pc);
    }

    pub fn open_loop(&mut self) -> BlockId {
        self.path.write_catches();
        let point: Point = self.path.state.point;
        let mut header: LoopHeader = match self.findings.headers.remove(&point) {
            Some(header) if header.has_looped => header,
            _ => LoopHeader::new(&self.path.state.stacks, self.path.caution()),
        };
        header.made_for = header.shape_for(&self.path.state.stacks);
        let block: BlockId = self.path.values.new_block(BlockRole::LoopHead);
        self.fit(&header.made_for, block);
        self.take_shape(header.made_for.clone(), block, HistoryMark::default());
        (header.inside, header.distance, header.iteration_length) =
            (self.path.state.stacks.clone(), self.path.state.length, i32::MAX);
        self.findings.headers.insert(point, header);
        self.has_loops = true;
        self.small_loop = Some((point, self.visited.len()));
        self.path.guard(Guard::NoInterrupt(1));
        self.path.check_fuel();
        block
    }

    /// A path has come back to a loop's head. What it has at hand is what the loop wants.
    pub fn close_loop(&mut self, head: BlockId) {
        self.path.write_catches();
        let Some(header) = self.findings.headers.get_mut(&self.path.state.point) else { return };
        self.is_stale |= header.learn(&self.path.state.stacks, self.pass >= SETTLING_PASSES);
        if !self.is_stale {
            header.iteration_length =
                header.iteration_length.min(self.path.state.length - header.distance).max(1);
            // A loop's head starts with its poll, which can now be told how long a lap is.
            if let Some(Inst::Guard(Guard::NoInterrupt(steps), _)) =
                self.path.values.blocks()[head].insts.first_mut()
            {
                *steps = header.iteration_length;
            }
            let shape: Shape = header.made_for.clone();
            self.fit(&shape, head);
        }
    }
}
