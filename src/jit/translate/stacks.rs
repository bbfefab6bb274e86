//! The stacks at compile time: which slots are in registers, and what is known of the depth.

use super::model::{Model, Slot, class_of};
use super::path::Path;
use crate::jit::ir::{Area, Class, Guard, Inst, Location, Sum, Value, Value::Const};
use crate::jit::tuning::SPARE_ROOM;
use crate::vm::stack::Stack::{self, Return};

impl Path<'_> {
    #[inline]
    pub fn model(&mut self, stack: Stack) -> &mut Model {
        &mut self.state.stacks[stack as usize]
    }

    pub fn pointer_in_memory(&self, stack: Stack) -> Location {
        self.values.cell_at(Const(stack.pointer() as i64))
    }

    /// Returns the base of a stack's model, loading the stack pointer from memory on first use.
    pub fn base(&mut self, stack: Stack) -> Value {
        if let Some(base) = self.model(stack).base {
            return base;
        }
        self.fixups.is_faulty |= !self.model(stack).is_well_formed();
        let base: Value = self.values.load(Class::Integer, self.pointer_in_memory(stack));
        *self.model(stack).base.insert(base)
    }

    pub fn pointer(&mut self, stack: Stack) -> Value {
        let (base, top): (Value, i32) = (self.base(stack), self.model(stack).top);
        self.values.add(base, top)
    }

    pub fn slot_in_memory(&mut self, stack: Stack, number: i32) -> Location {
        Location {
            area: Area::Stack(stack),
            index: Sum::of(self.base(stack)).plus(number.into()),
            bytes: stack.slot_bytes(self.vm.layout().cell) as u8,
        }
    }

    /// Ensures that the stack holds `cells` cells and has room for `room` more, with a guard if necessary.
    #[inline]
    pub fn need(&mut self, stack: Stack, cells: i32, room: i32) {
        let Model { top, valid, .. } = *self.model(stack);
        if valid.is_none_or(|(low, high)| top - cells < low || top + room > high) {
            self.check_depth(stack, cells, room);
        }
    }

    pub fn is_known_to_hold(&mut self, stack: Stack, cells: i32) -> bool {
        let Model { top, valid, .. } = *self.model(stack);
        valid.is_some_and(|(low, _)| top - cells >= low)
    }

    fn check_depth(&mut self, stack: Stack, cells: i32, room: i32) {
        let Model { top, valid, .. } = *self.model(stack);
        let (mut low, mut high): (i32, i32) = valid.unwrap_or((i32::MAX, i32::MIN));
        let (is_short, is_cramped): (bool, bool) = (top - cells < low, top + room > high);
        let base: Sum = Sum::of(self.base(stack));
        low = low.min(top - cells);
        high = if is_cramped { top + room + SPARE_ROOM } else { high };
        if stack == Return && is_short {
            // The floor in memory does not reflect a `catch` that exists only in the model, so it
            // cannot be used for the check.
            self.guard(if self.state.catches.is_empty() {
                Guard::AboveFloor(base.plus(low.into()))
            } else {
                Guard::Never
            });
        }
        let min: i64 = if is_short && stack != Return { (-low).into() } else { i64::MIN };
        let max: i64 = if is_cramped { stack.capacity() as i64 - i64::from(high) } else { i64::MAX };
        if let Some(index) = self.open_checks[stack as usize]
            && let Inst::Guard(guard, _) = self.values.inst(index)
        {
            // If the bounds cross, the guard always fails, and the interpreter reports the stack error.
            if let Guard::Within(checked, old_min, old_max) = *guard {
                debug_assert_eq!(checked, base, "a new base closes the open check");
                *guard = Guard::within(base, min.max(old_min), max.min(old_max));
            }
        } else if (is_cramped || stack != Return)
            && !(base.root.is_none() && (min..=max).contains(&base.offset))
        {
            self.guard(Guard::within(base, min, max));
            self.open_checks[stack as usize] = Some(self.values.last_inst());
        }
        self.model(stack).valid = Some((low, high));
    }

    /// Returns the value of slot `number`, counted from the base, and loads it if necessary.
    #[inline]
    pub fn slot(&mut self, stack: Stack, number: i32) -> Value {
        if let Some(slot) = self.model(stack).slot(number) {
            return slot.value;
        }
        let access: Location = self.slot_in_memory(stack, number);
        let value: Value = self.values.load(class_of(stack), access);
        self.model(stack).set(Slot { number, value, is_dirty: false, is_code: false });
        value
    }

    /// Returns the number, counted from the base, of the slot `depth` below the top.
    #[inline]
    pub fn number_of(&mut self, stack: Stack, depth: i32) -> i32 {
        self.model(stack).top + stack.overhang() as i32 - depth
    }

    pub fn peek(&mut self, stack: Stack, depth: i32) -> Value {
        let number: i32 = self.number_of(stack, depth);
        self.slot(stack, number)
    }

    pub fn poke(&mut self, stack: Stack, depth: i32, value: Value) {
        let number: i32 = self.number_of(stack, depth);
        self.model(stack).set(Slot { number, value, is_dirty: true, is_code: false });
    }

    /// Emits a guard that the slot at `depth` holds the code address `place`, and treats the slot as that
    /// constant from then on.
    pub fn expect(&mut self, stack: Stack, depth: i32, place: usize) {
        let (value, number): (Value, i32) = (self.peek(stack, depth), self.number_of(stack, depth));
        self.check(value, place as i64, place as i64);
        if let Some(slot) = self.model(stack).slot_mut(number) {
            (slot.value, slot.is_code) = (Const(place as i64), true);
        }
    }

    /// Moves the pointer by `cells`. Slots above the top are undefined, so they are dropped without being
    /// stored.
    pub fn shift(&mut self, stack: Stack, cells: i32) {
        let model: &mut Model = self.model(stack);
        (model.top, model.has_moved) = (model.top + cells, true);
        let highest: i32 = model.top + stack.overhang() as i32;
        while model.slots.pop_if(|slot| slot.number > highest).is_some() {}
        self.state.catches.iter_mut().for_each(|open| open.pushed[stack as usize] += cells);
        if stack == Return {
            self.state.point.height += cells;
        }
    }

    pub fn push(&mut self, stack: Stack, value: Value) {
        self.shift(stack, 1);
        let number: i32 = self.number_of(stack, 0);
        self.model(stack).slots.push(Slot { number, value, is_dirty: true, is_code: false });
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

    /// Stores the dirty slots to memory, except those for whose number `may_wait` returns true.
    pub fn write_slots_but(&mut self, stack: Stack, may_wait: impl Fn(i32) -> bool) {
        for index in 0..self.model(stack).slots.len() {
            let slot: &mut Slot = &mut self.model(stack).slots[index];
            if slot.is_dirty && !may_wait(slot.number) {
                slot.is_dirty = false;
                let Slot { number, value, .. } = *slot;
                let access: Location = self.slot_in_memory(stack, number);
                self.values.emit(Inst::Store(access, value));
            }
        }
    }

    pub fn write_pointer(&mut self, stack: Stack) {
        if std::mem::take(&mut self.model(stack).has_moved) {
            let pointer: Value = self.pointer(stack);
            self.values.emit(Inst::Store(self.pointer_in_memory(stack), pointer));
        }
    }

    /// Stores all dirty slots and all changed stack pointers to memory.
    pub fn write_all(&mut self) {
        for stack in Stack::ALL {
            self.write_slots_but(stack, |_| false);
            self.write_pointer(stack);
        }
    }

    /// Ensures that the stack is deep enough to have a slot at `depth` below the top.
    pub fn need_slot(&mut self, stack: Stack, depth: i32) {
        self.need(stack, stack.min_pointer_for(depth as usize) as i32, 0);
    }

    /// Replaces the top `N` slots with the `M` values that `effect` computes from them. The stack is
    /// unchanged while `effect` runs, so `effect` may emit guards.
    pub fn apply_to<const N: usize, const M: usize>(
        &mut self,
        stack: Stack,
        effect: impl FnOnce(&mut Self, [Value; N]) -> [Value; M],
    ) {
        let taken: [Value; N] = std::array::from_fn(|index| self.peek(stack, (N - 1 - index) as i32));
        let given: [Value; M] = effect(self, taken);
        // Slots that stay as they are need not be written again.
        let kept: usize = taken.iter().zip(&given).take_while(|(old, new)| old == new).count();
        self.shift(stack, kept as i32 - N as i32);
        given[kept..].iter().for_each(|&value| self.push(stack, value));
    }
}
