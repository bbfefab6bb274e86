//! Pushing and popping. Programs may overwrite the stack pointers, so a pointer is checked before each use.

use super::stack::{PerStack, SLOTS, Stack};
use super::state::Vm;
use crate::diagnostic::error::Result;
use crate::diagnostic::stacks::{COPIED, Stacks, Top};

impl Vm {
    /// Returns the stack's pointer, without checking that it is valid.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn pointer(&self, stack: Stack) -> i64 {
        self.load(stack.pointer())
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn pointers(&self) -> PerStack<i64> {
        let mut pointers: PerStack<i64> = [0; _];
        Stack::for_each(|stack| pointers[stack as usize] = self.pointer(stack));
        pointers
    }

    /// Returns the return stack's floor. The slots up to the floor belong to whoever started the running
    /// word, and the word may not pop them.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// Sets the floor, which must be a valid pointer, and returns the old floor.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn replace_floor(&mut self, floor: usize) -> usize {
        std::mem::replace(&mut self.floor, floor)
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn set_pointer(&mut self, stack: Stack, value: i64) {
        self.put(stack.pointer(), value);
    }

    /// Checks that the stack holds at least `cells` items and has `room` free slots, and returns its pointer.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn require(&self, stack: Stack, cells: usize, room: usize) -> Result<usize> {
        let pointer: i64 = self.pointer(stack);
        let floor: usize = if stack == Stack::Return && cells > 0 { self.floor } else { 0 };
        if pointer < (floor + cells) as i64 {
            Err(stack.underflow())
        } else if pointer > (stack.capacity() - room) as i64 {
            Err(stack.overflow())
        } else {
            Ok(pointer as usize)
        }
    }

    /// Returns the address of slot `number`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn slot(&self, stack: Stack, number: usize) -> usize {
        stack.start() + number * stack.slot_bytes(self.layout.cell)
    }

    /// Returns the value in the slot at `address`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn load_slot(&self, stack: Stack, address: usize) -> i64 {
        self.load_sized(address, stack.slot_bytes(self.layout.cell))
    }

    /// Returns the address of the item `depth` slots below the top. Fails if the stack has no such item.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn below_top(&self, stack: Stack, depth: usize) -> Result<usize> {
        Ok(self.slot(stack, self.require(stack, stack.min_pointer_for(depth), 0)? + stack.overhang() - depth))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn peek(&self, stack: Stack, depth: usize) -> Result<i64> {
        Ok(self.load_slot(stack, self.below_top(stack, depth)?))
    }

    /// Pushes `values` without a check. The caller must have checked that there is room.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn push_unchecked<const N: usize>(&mut self, stack: Stack, values: [i64; N]) {
        let pointer = self.pointer(stack) as usize;
        for (offset, value) in values.into_iter().enumerate() {
            let address: usize = self.slot(stack, pointer + stack.overhang() + 1 + offset);
            self.put_sized(address, stack.slot_bytes(self.layout.cell), value);
        }
        self.set_pointer(stack, (pointer + N) as i64);
    }

    /// Pops `N` items without a check, and returns them deepest first. The caller must have checked the
    /// depth.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn pop_unchecked<const N: usize>(&mut self, stack: Stack) -> [i64; N] {
        let rest: usize = self.pointer(stack) as usize - N;
        self.set_pointer(stack, rest as i64);
        let mut values: [i64; N] = [0; N];
        for (offset, value) in values.iter_mut().enumerate() {
            *value = self.load_slot(stack, self.slot(stack, rest + stack.overhang() + 1 + offset));
        }
        values
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn push_to<const N: usize>(&mut self, stack: Stack, values: [i64; N]) -> Result<()> {
        self.require(stack, 0, N)?;
        self.push_unchecked(stack, values);
        Ok(())
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn push(&mut self, value: i64) -> Result<()> {
        self.give([value])
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn give<const N: usize>(&mut self, values: [i64; N]) -> Result<()> {
        if let Some((pointer, slots)) = self.wide_data_stack()
            && let Some(place) = slots
                .get_mut((*pointer as usize).wrapping_add(1)..)
                .and_then(<[i64]>::first_chunk_mut)
                .filter(|_| *pointer >= 0)
        {
            (*place, *pointer) = (values, *pointer + N as i64);
            return Ok(());
        }
        self.push_slowly(values)
    }

    #[inline(never)]
    fn push_slowly<const N: usize>(&mut self, values: [i64; N]) -> Result<()> {
        self.push_to(Stack::Data, values)
    }

    /// Returns the data stack's pointer and slots, if cells and addresses have 64 bits. Host words take their
    /// operands this way, with far fewer checks than the general way needs.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn wide_data_stack(&mut self) -> Option<(&mut i64, &mut [i64])> {
        const CELL: usize = size_of::<i64>();
        const DATA: Stack = Stack::Data;
        let bytes: &mut [u8] = self.bytes.get_mut(DATA.pointer()..DATA.start() + SLOTS * CELL)?;
        let (pointer, rest) = bytemuck::try_cast_slice_mut(bytes).ok()?.split_first_mut()?;
        (self.layout.cell == CELL && size_of::<usize>() == CELL)
            .then(|| (pointer, &mut rest[(DATA.start() - DATA.pointer()) / CELL - 1..]))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn pop(&mut self) -> Result<i64> {
        Ok(self.take::<1>()?[0])
    }

    /// Pops `N` cells from the data stack, and returns them deepest first. On underflow it pops nothing.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn take<const N: usize>(&mut self) -> Result<[i64; N]> {
        if let Some((pointer, slots)) = self.wide_data_stack()
            && let Some(&values) = slots[1..].get(..*pointer as usize).and_then(<[i64]>::last_chunk)
        {
            *pointer -= N as i64;
            return Ok(values);
        }
        self.take_slowly()
    }

    #[inline(never)]
    fn take_slowly<const N: usize>(&mut self) -> Result<[i64; N]> {
        self.require(Stack::Data, N, 0)?;
        Ok(self.pop_unchecked(Stack::Data))
    }

    pub fn push_float(&mut self, value: f64) -> Result<()> {
        self.push_to(Stack::Float, [value.to_bits() as i64])
    }

    pub fn pop_float(&mut self) -> Result<f64> {
        self.require(Stack::Float, 1, 0)?;
        let [bits] = self.pop_unchecked(Stack::Float);
        Ok(f64::from_bits(bits as u64))
    }

    /// Copies the top items of a stack, using `pointer` in place of the stack's current pointer.
    pub fn top_at(&self, stack: Stack, pointer: i64) -> Top<i64> {
        let depth: usize = if pointer as u64 <= stack.capacity() as u64 { pointer as usize } else { 0 };
        let slots = depth.saturating_sub(COPIED) + 1..=depth;
        Top { items: slots.map(|number| self.load_slot(stack, self.slot(stack, number))).collect(), depth }
    }

    /// Copies the top items of the data and float stacks, using the given pointers.
    pub fn stacks_at(&self, [cells, floats]: [i64; 2]) -> Stacks {
        let Top { items, depth } = self.top_at(Stack::Float, floats);
        let items: Vec<f64> = items.into_iter().map(|bits| f64::from_bits(bits as u64)).collect();
        Stacks { cells: self.top_at(Stack::Data, cells), floats: Top { items, depth }, base: None }
    }

    /// Returns the pointers of the data and float stacks.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn depths(&self) -> [i64; 2] {
        [self.pointer(Stack::Data), self.pointer(Stack::Float)]
    }

    pub fn stacks(&self) -> Stacks {
        self.stacks_at(self.depths())
    }

    /// Iterates over the stack's items, bottom first. An invalid pointer yields no items.
    pub fn contents(&self, stack: Stack) -> impl DoubleEndedIterator<Item = i64> {
        let depth: usize = self.require(stack, 0, 0).unwrap_or(0);
        (1..=depth).map(move |number| self.load_slot(stack, self.slot(stack, number)))
    }
}
