//! Loops. A loop's head fixes a shape for the stacks, and every path into the head is made to fit that shape.
//! Each pass refines the shape from the paths that jump back.

use super::contexts::{Cause, Expansion, InlineContext, LOST_HEIGHT, Point};
use super::history::HistoryMark;
use super::model::{LoopHeader, Model, PARAM, Shape, travels_in_register};
use super::path::Caution;
use super::translator::Translator;
use crate::jit::ir::{BlockId, BlockRole, Guard, Inst, Value, Value::Const};
use crate::jit::tuning::{SETTLING_PASSES, SIZE_LIMIT, UNROLLING};
use crate::vm::stack::{PerStack, Stack};

/// Returns the shape that keeps all of a stack's slots in memory, and assumes nothing about its depth.
fn bare(stack: Stack) -> Model {
    if travels_in_register(stack) { Model::at(PARAM) } else { Model::default() }
}

impl LoopHeader {
    fn new(stacks: &Shape, caution: Caution, is_unbalanced: bool) -> Self {
        let varies: PerStack<bool> = Stack::ALL
            .map(|stack| if stack == Stack::Return { is_unbalanced } else { caution == Caution::High });
        let constants = Stack::ALL.into_iter().zip(stacks).flat_map(|(stack, model)| {
            let slots = model.slots.iter().filter(|slot| matches!(slot.value, Const(_)) && !slot.is_code);
            slots.map(move |slot| (stack, slot.number - model.top))
        });
        Self {
            shape: Stack::ALL
                .map(|it| if varies[it as usize] { bare(it) } else { stacks[it as usize].with_params() }),
            has_looped: false,
            varies,
            steady: constants.collect(),
            made_for: Shape::default(),
            inside: Shape::default(),
            distance: 0,
            iteration_length: 0,
        }
    }

    /// Returns the shape for a path that enters the loop with `stacks`. The path's constants stay constants
    /// in the shape if no iteration changes them.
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

    /// Refines the shape from a path that jumps back to the head. Returns true if the shape changed, so that
    /// another pass is needed. With `is_late`, a stack whose shape is still changing is left in memory.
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
                true => wanted.widen(model.with_params()),
                false => wanted = model.with_params().moved_to(shape.top),
            }
            // A stack whose depth changes with each iteration stays in memory. If an inner loop causes the
            // change, the only symptom is a shape that never settles.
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
    /// Returns true if `point` is a loop's head. The start of an unrolled iteration is not one.
    #[inline]
    pub fn is_head(&self, point: Point) -> bool {
        self.findings.loop_heads.contains(&point.pc)
            && self
                .findings
                .contexts
                .iteration(point.context)
                .is_none_or(|iteration| iteration.start != point.pc)
    }

    /// Returns true if `pc` lies past the end of the current unrolled loop, where the paths from all its
    /// copies join again.
    #[inline]
    pub fn leaves_iterations(&self, pc: usize) -> bool {
        self.findings
            .contexts
            .iteration(self.path.state.point.context)
            .is_some_and(|iteration| pc > iteration.site)
    }

    /// Like `jump`, for the jump instruction at `site`. A backward jump ends an iteration, and may start
    /// another copy of the loop's body.
    pub fn jump_from(&mut self, site: usize, pc: usize) {
        if pc > site {
            return self.jump(pc);
        }
        let outer: InlineContext = self.path.state.point.context;
        let (context, iterations): (InlineContext, usize) = self.findings.contexts.without_iterations(outer);
        // This function starts in the middle of a loop. That loop is better compiled as a separate function
        // that starts at its head.
        if context == 0 && pc < self.path.entry() && self.path.state.point.height == 0 {
            self.path.state.steps += 1;
            self.path.state.point.pc = pc;
            return self.continue_elsewhere();
        }
        let head = Point { context, pc, ..self.path.state.point };
        let is_same_loop = |other: &Point| (other.context, other.pc) == (context, pc);
        if !self.visited.contains_key(&head)
            && !self.findings.unbalanced.contains_key(&(context, pc))
            && self.findings.headers.keys().any(is_same_loop)
        {
            // The loop was entered at another height, so this iteration has pushed or popped.
            let height: i32 = LOST_HEIGHT * (self.findings.unbalanced.len() as i32 + 1);
            self.findings.unbalanced.insert((context, pc), height);
            return self.needs_another_pass = true;
        }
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

    /// Starts a loop's head at the current point, and returns its block.
    pub fn open_loop(&mut self) -> BlockId {
        self.path.write_catches();
        let point: Point = self.path.state.point;
        let mut header: LoopHeader = match self.findings.headers.remove(&point) {
            Some(header) if header.has_looped => header,
            _ => {
                let is_unbalanced: bool = self.findings.unbalanced.contains_key(&(point.context, point.pc));
                LoopHeader::new(&self.path.state.stacks, self.path.caution(), is_unbalanced)
            }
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

    /// Ends a path that jumps back to a loop's head. The slots that the path has in registers show which
    /// slots the loop should carry.
    pub fn close_loop(&mut self, head: BlockId) {
        self.path.write_catches();
        let Some(header) = self.findings.headers.get_mut(&self.path.state.point) else { return };
        self.needs_another_pass |= header.learn(&self.path.state.stacks, self.pass >= SETTLING_PASSES);
        if !self.needs_another_pass {
            header.iteration_length =
                header.iteration_length.min(self.path.state.length - header.distance).max(1);
            // The head starts with its interrupt poll, which can now be given the length of an iteration.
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
