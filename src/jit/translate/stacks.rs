//! The stacks at compile time: which slots are in registers, and what is known of the depth.

use super::model::{Model, PathState, Slot, travels_in_register};
use super::translator::Translator;
use crate::jit::context::{FUEL, field};
use crate::jit::ir::{Area, Arguments, BlockId, End, Guard, Inst, Location, Value, Value::Const};
use crate::jit::tuning::SPARE_ROOM;
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{self, Data, Return};

impl Translator<'_> {
    pub fn model(&mut self, stack: Stack) -> &mut Model {
        &mut self.state.stacks[stack as usize]
    }

    pub fn pointer_in_memory(&self, stack: Stack) -> Location {
        self.cell_at(Const(stack.pointer() as i64))
    }

    pub fn base(&mut self, stack: Stack) -> Value {
        if let Some(base) = self.model(stack).base {
            return base;
        }
        let base: Value = self.load(self.pointer_in_memory(stack));
        *self.model(stack).base.insert(base)
    }

    pub fn pointer(&mut self, stack: Stack) -> Value {
        let (base, top): (Value, i32) = (self.base(stack), self.model(stack).top);
        self.add(base, top)
    }

    fn slot_in_memory(&mut self, stack: Stack, number: i32) -> Location {
        Location {
            area: Area::Stack(stack),
            index: self.base(stack),
            offset: number,
            bytes: stack.slot_bytes(self.vm.layout().cell),
        }
    }

    /// Leaves unless the stack holds `cells` and has `room` for more.
    pub fn need(&mut self, stack: Stack, cells: i32, room: i32) {
        let Model { top, valid, .. } = *self.model(stack);
        let (mut low, mut high): (i32, i32) = valid.unwrap_or((i32::MAX, i32::MIN));
        let (is_short, is_cramped): (bool, bool) = (top - cells < low, top + room > high);
        if !is_short && !is_cramped {
            return;
        }
        let value: Value = self.base(stack);
        low = low.min(top - cells);
        high = if is_cramped { top + room + SPARE_ROOM } else { high };
        let (mut min, max): (i64, i64) = ((-low).into(), stack.capacity() as i64 - i64::from(high));
        if stack == Return {
            min = i64::MIN;
            if is_short {
                let lowest: Value = self.add(value, low);
                self.guard(Guard::AboveFloor(lowest));
            }
        }
        let (min, max): (i64, i64) =
            (if is_short { min } else { i64::MIN }, if is_cramped { max } else { i64::MAX });
        if let Some(index) = self.open_checks[stack as usize]
            && let Inst::Guard(guard, _) = &mut self.function.blocks[self.block].insts[index]
        {
            // Code that needs more than a stack can hold is left to the interpreter, which says so.
            if let Guard::Within(checked, old_min, old_max) = *guard {
                debug_assert_eq!(checked, value, "a new base closes the open check");
                *guard = Guard::within(value, min.max(old_min), max.min(old_max));
            }
        } else if is_cramped || stack != Return {
            self.guard(Guard::within(value, min, max));
            self.open_checks[stack as usize] = Some(self.function.blocks[self.block].insts.len() - 1);
        }
        self.model(stack).valid = Some((low, high));
    }

    /// The slot `number`, counted from the base.
    pub fn slot(&mut self, stack: Stack, number: i32) -> Value {
        if let Some(slot) = self.model(stack).slots.get(&number) {
            return slot.value;
        }
        let access: Location = self.slot_in_memory(stack, number);
        let value: Value = self.load(access);
        self.model(stack).slots.insert(number, Slot { value, is_dirty: false, is_code: false });
        value
    }

    pub fn number_of(&mut self, stack: Stack, depth: i32) -> i32 {
        self.model(stack).top + stack.overhang() as i32 - depth
    }

    pub fn peek(&mut self, stack: Stack, depth: i32) -> Value {
        let number: i32 = self.number_of(stack, depth);
        self.slot(stack, number)
    }

    pub fn poke(&mut self, stack: Stack, depth: i32, value: Value) {
        let number: i32 = self.number_of(stack, depth);
        self.model(stack).slots.insert(number, Slot { value, is_dirty: true, is_code: false });
    }

    /// Leaves unless a slot holds the cell number `place`.
    pub fn expect(&mut self, stack: Stack, depth: i32, place: usize) {
        let (value, number): (Value, i32) = (self.peek(stack, depth), self.number_of(stack, depth));
        self.check(value, place as i64, place as i64);
        let constant = |slot: &mut Slot| (slot.value, slot.is_code) = (Const(place as i64), true);
        self.model(stack).slots.entry(number).and_modify(constant);
    }

    /// Moves the pointer. Slots above it hold nothing defined, so they are never written.
    pub fn shift(&mut self, stack: Stack, cells: i32) {
        let model: &mut Model = self.model(stack);
        (model.top, model.has_moved) = (model.top + cells, true);
        model.slots.split_off(&(model.top + stack.overhang() as i32 + 1));
        if stack == Return {
            self.state.point.height += cells;
        }
    }

    pub fn push(&mut self, stack: Stack, value: Value) {
        self.shift(stack, 1);
        self.poke(stack, 0, value);
    }

    pub fn push_code(&mut self, stack: Stack, place: usize) {
        self.push(stack, Const(place as i64));
        self.expect(stack, 0, place);
    }

    pub fn pop(&mut self, stack: Stack) -> Value {
        let value: Value = self.peek(stack, 0);
        self.shift(stack, -1);
        value
    }

    pub fn write_slot(&mut self, stack: Stack, number: i32) {
        if let Some(slot) = self.model(stack).slots.get_mut(&number)
            && std::mem::take(&mut slot.is_dirty)
        {
            let value: Value = slot.value;
            let access: Location = self.slot_in_memory(stack, number);
            self.emit(Inst::Store(access, value));
        }
    }

    pub fn write_pointer(&mut self, stack: Stack) {
        if std::mem::take(&mut self.model(stack).has_moved) {
            let pointer: Value = self.pointer(stack);
            self.emit(Inst::Store(self.pointer_in_memory(stack), pointer));
        }
    }

    pub fn write_slots(&mut self, stack: Stack) {
        let numbers: Vec<i32> = self.model(stack).slots.keys().copied().collect();
        numbers.into_iter().for_each(|number| self.write_slot(stack, number));
    }

    /// Makes memory tell the whole truth.
    pub fn write_all(&mut self) {
        for stack in Stack::ALL {
            self.write_slots(stack);
            self.write_pointer(stack);
        }
    }

    /// Writes all that does not travel in registers, and returns what does.
    pub fn spill(&mut self, word: Value) -> Arguments {
        let (top, number): (Value, i32) = (self.peek(Data, 0), self.number_of(Data, 0));
        self.model(Data).slots.remove(&number);
        Stack::ALL.into_iter().for_each(|stack| self.write_slots(stack));
        Stack::ALL
            .into_iter()
            .filter(|&stack| !travels_in_register(stack))
            .for_each(|stack| self.write_pointer(stack));
        self.charge();
        [self.pointer(Data), self.pointer(Return), top, word]
    }

    /// The fuel as it was before the steps that have yet to be charged.
    pub fn fuel(&mut self) -> Value {
        let fuel: Value = self.state.fuel.unwrap_or_else(|| self.load(field(FUEL)));
        *self.state.fuel.insert(fuel)
    }

    /// The fuel less those steps, if steps are counted.
    pub fn fuel_left(&mut self) -> Option<Value> {
        let steps: i64 = std::mem::take(&mut self.state.steps);
        let fuel: Value = self.is_metered().then(|| self.fuel())?;
        Some(self.add(fuel, -steps))
    }

    /// Puts that into memory, for whoever runs next.
    pub fn charge(&mut self) {
        if let Some(left) = self.fuel_left() {
            self.emit(Inst::Store(field(FUEL), left));
            self.state.fuel = None;
        }
    }

    /// Ends the block by giving the current instruction to whoever called.
    pub fn exit_to_caller(&mut self, returns_to: Value) {
        let [sp, rsp, top, pc] = self.spill(Const(!self.state.point.pc as i64));
        self.end(End::Return([sp, rsp, top, pc, returns_to]));
    }

    /// Fills a new cold block, and leaves the current one as it was.
    pub fn cold_block(&mut self, fill: impl FnOnce(&mut Self)) -> BlockId {
        let saved: (BlockId, PathState, Option<BlockId>, PerStack<Option<usize>>) =
            (self.block, self.state.clone(), self.side_exit, self.open_checks);
        let block: BlockId = self.new_block(Vec::new(), true);
        self.switch_to(block);
        fill(self);
        (self.block, self.state, self.side_exit, self.open_checks) = saved;
        block
    }

    /// A block that hands over to the interpreter, here or at an instruction shortly before.
    pub fn side_exit(&mut self) -> BlockId {
        let block: BlockId =
            self.side_exit.unwrap_or_else(|| self.cold_block(|it| it.exit_to_caller(Const(0))));
        *self.side_exit.insert(block)
    }

    /// Leaves unless `value` is from `min` to `max`.
    pub fn check(&mut self, value: Value, min: i64, max: i64) {
        if !matches!(value, Const(known) if (min..=max).contains(&known)) {
            self.guard(Guard::within(value, min, max));
        }
    }

    /// Leaves unless the guard holds.
    pub fn guard(&mut self, guard: Guard) {
        let otherwise: BlockId = self.side_exit();
        self.emit(Inst::Guard(guard, otherwise));
    }
}
