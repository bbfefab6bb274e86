//! The live part of the stacks, copied out of memory while another task has them.

use std::ops::Range;

use super::stack::{PerStack, Stack};
use super::state::Vm;
use crate::diagnostic::error::Result;

#[derive(Default)]
pub struct ParkedStacks {
    pub(super) pointers: PerStack<i64>,
    pub(super) floor: usize,
    /// The live slots of one stack after another.
    pub(super) slots: Vec<i64>,
}

/// The numbers of the slots that hold something. A wild pointer counts as 0.
#[inline(always)]
pub(super) fn live(stack: Stack, pointer: i64) -> Range<usize> {
    let depth: usize = if pointer as u64 <= stack.capacity() as u64 { pointer as usize } else { 0 };
    stack.reaching(0)..depth + stack.overhang() + 1
}

impl ParkedStacks {
    pub fn bytes(&self) -> usize {
        self.slots.capacity() * size_of::<i64>()
    }

    /// How many more bytes it takes to park so many slots.
    #[inline]
    pub fn lacks(&self, slots: usize) -> usize {
        if slots > self.slots.capacity() {
            slots.next_power_of_two() * size_of::<i64>() - self.bytes()
        } else {
            0
        }
    }
}

impl Vm {
    #[inline]
    pub fn live_slots(&self) -> usize {
        let mut count: usize = 0;
        Stack::for_each(|stack| count += live(stack, self.pointer(stack)).len());
        count
    }

    #[inline]
    pub fn park_stacks(&self, parked: &mut ParkedStacks) {
        (parked.pointers, parked.floor) = (self.pointers(), self.floor);
        parked.slots.clear();
        if self.live_slots() > parked.slots.capacity() {
            parked.slots.reserve_exact(self.live_slots().next_power_of_two());
        }
        Stack::for_each(|stack| {
            let numbers: Range<usize> = live(stack, self.pointer(stack));
            parked.slots.extend(numbers.map(|number| self.load_slot(stack, self.slot(stack, number))));
        });
    }

    #[inline]
    pub fn unpark_stacks(&mut self, parked: &ParkedStacks) {
        let mut values = parked.slots.iter();
        self.floor = parked.floor;
        Stack::for_each(|stack| {
            let pointer: i64 = parked.pointers[stack as usize];
            self.set_pointer(stack, pointer);
            for (number, &value) in live(stack, pointer).zip(&mut values) {
                self.put_sized(self.slot(stack, number), stack.slot_bytes(self.layout.cell), value);
            }
        });
    }

    /// The stacks of a new task, which gets so many cells from the data stack, and perhaps a copy of the locals.
    pub fn split_off_stacks(&mut self, cells: usize, copies_locals: bool) -> Result<ParkedStacks> {
        let rest: usize = self.require(Stack::Data, cells.min(Stack::Data.capacity() + 1), 0)? - cells;
        let locals: i64 = if copies_locals { self.pointer(Stack::Locals) } else { 0 };
        let mut parked: ParkedStacks = ParkedStacks::default();
        (parked.pointers[Stack::Data as usize], parked.pointers[Stack::Locals as usize]) =
            (cells as i64, locals);
        let value = |stack: Stack, number: usize| self.load_slot(stack, self.slot(stack, number));
        let data = (rest + 1..=rest + cells).map(|number| value(Stack::Data, number));
        let locals = live(Stack::Locals, locals)
            .map(|number| if copies_locals { value(Stack::Locals, number) } else { 0 });
        parked.slots = data.chain(locals).collect();
        self.set_pointer(Stack::Data, rest as i64);
        Ok(parked)
    }
}
