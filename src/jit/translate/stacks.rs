//! The four stacks at compile time: which slots are in registers, and what is known of the depth.

use std::collections::BTreeMap;

use super::Translator;
use super::contexts::Point;
use super::values::Linear;
use crate::jit::context::{FUEL, field};
use crate::jit::ir::{Access, Area, Arguments, BlockId, End, Guard, Inst, Value, Value::Const};
use crate::vm::layout::Stack::{self, Data, Return};

/// A check for room asks for this much more, so that one serves many pushes.
const SPARE_ROOM: i32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub value: Value,
    /// Memory does not hold the value yet.
    pub is_dirty: bool,
    /// The value is a place to jump to, and worth keeping constant round a loop.
    pub is_code: bool,
}

/// One stack. Its pointer is `base + top`, and all other numbers count from `base` too.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Model {
    /// None while the pointer is only in memory, which the data and return stacks' never is.
    pub base: Option<Value>,
    pub top: i32,
    /// The pointer in memory is out of date.
    pub has_moved: bool,
    /// The lowest and highest places that the pointer is known to be allowed.
    pub valid: Option<(i32, i32)>,
    pub slots: BTreeMap<i32, Slot>,
}

#[derive(Clone)]
pub struct State {
    pub point: Point,
    pub stacks: [Model; 4],
    /// Instructions run since the fuel was last charged.
    pub steps: i64,
    /// Addresses that have passed their check on every path to here.
    pub checked: Vec<Linear>,
    /// The address of the watch map, if it is at hand.
    pub watch: Option<Value>,
}

impl Model {
    /// A stack of which nothing is known but that its pointer is valid.
    pub fn at(pointer: Value) -> Self {
        Self { base: Some(pointer), has_moved: true, valid: Some((0, 0)), ..Self::default() }
    }

    /// The data stack as calls pass it. When it is empty, `top` is the unused slot 0.
    pub fn passed(pointer: Value, top: Value) -> Self {
        Self { slots: [(0, Slot { value: top, is_dirty: true, is_code: false })].into(), ..Self::at(pointer) }
    }
}

impl State {
    /// The caller has seen to it that there is a return address.
    pub fn at_entry(pc: usize, [sp, rsp, top, _]: Arguments) -> Self {
        let returns: Model = Model { valid: Some((-1, 0)), ..Model::at(rsp) };
        let stacks: [Model; 4] = [Model::passed(sp, top), returns, Model::default(), Model::default()];
        Self {
            point: Point { context: 0, pc, height: 0 },
            stacks,
            steps: 0,
            checked: Vec::new(),
            watch: None,
        }
    }
}

impl Translator<'_> {
    pub fn model(&mut self, stack: Stack) -> &mut Model {
        &mut self.state.stacks[stack as usize]
    }

    pub fn pointer_in_memory(&self, stack: Stack) -> Access {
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

    fn slot_in_memory(&mut self, stack: Stack, number: i32) -> Access {
        Access {
            area: Area::Stack(stack),
            index: self.base(stack),
            offset: number,
            bytes: self.vm.layout.cell,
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
        let access: Access = self.slot_in_memory(stack, number);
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
            let access: Access = self.slot_in_memory(stack, number);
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
    pub fn hand_over(&mut self, word: Value) -> Arguments {
        let (top, number): (Value, i32) = (self.peek(Data, 0), self.number_of(Data, 0));
        self.model(Data).slots.remove(&number);
        Stack::ALL.into_iter().for_each(|stack| self.write_slots(stack));
        self.write_pointer(Stack::Loop);
        self.write_pointer(Stack::Locals);
        self.charge();
        [self.pointer(Data), self.pointer(Return), top, word]
    }

    /// Takes the steps run so far from the fuel, if there is a budget.
    pub fn charge(&mut self) {
        let steps: i64 = std::mem::take(&mut self.state.steps);
        if steps != 0 && self.vm.budget.is_some() {
            let fuel: Value = self.load(field(FUEL));
            let left: Value = self.add(fuel, -steps);
            self.emit(Inst::Store(field(FUEL), left));
        }
    }

    /// Ends the block by giving the current instruction to whoever called.
    pub fn give_up(&mut self, returns_to: Value) {
        let [sp, rsp, top, pc] = self.hand_over(Const(!self.state.point.pc as i64));
        self.end(End::Return([sp, rsp, top, pc, returns_to]));
    }

    /// Fills a new cold block, and leaves the current one as it was.
    pub fn aside(&mut self, fill: impl FnOnce(&mut Self)) -> BlockId {
        let saved: (BlockId, State, Option<BlockId>, [Option<usize>; 4]) =
            (self.block, self.state.clone(), self.way_out, self.open_checks);
        let block: BlockId = self.new_block(Vec::new(), true);
        self.switch_to(block);
        fill(self);
        (self.block, self.state, self.way_out, self.open_checks) = saved;
        block
    }

    /// A block that hands over to the interpreter, here or at an instruction shortly before.
    pub fn way_out(&mut self) -> BlockId {
        let block: BlockId = self.way_out.unwrap_or_else(|| self.aside(|it| it.give_up(Const(0))));
        *self.way_out.insert(block)
    }

    /// Leaves unless `value` is from `min` to `max`.
    pub fn check(&mut self, value: Value, min: i64, max: i64) {
        if !matches!(value, Const(known) if (min..=max).contains(&known)) {
            self.guard(Guard::within(value, min, max));
        }
    }

    /// Leaves unless the guard holds.
    pub fn guard(&mut self, guard: Guard) {
        let otherwise: BlockId = self.way_out();
        self.emit(Inst::Guard(guard, otherwise));
    }
}
