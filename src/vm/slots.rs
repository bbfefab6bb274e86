//! Pushing and popping. Programs may write the stacks' pointers, so each use checks them.

use super::stack::{PerStack, Stack};
use super::state::Vm;
use crate::diagnostic::error::Result;
use crate::diagnostic::stacks::{COPIED, Stacks, Top};

impl Vm {
    /// The stack's pointer as it reads, valid or not.
    #[inline(always)]
    pub fn pointer(&self, stack: Stack) -> i64 {
        self.load(stack.pointer())
    }

    #[inline(always)]
    pub fn pointers(&self) -> PerStack<i64> {
        let mut pointers: PerStack<i64> = [0; _];
        Stack::for_each(|stack| pointers[stack as usize] = self.pointer(stack));
        pointers
    }

    /// Return stack slots up to this one belong to whoever started the running word.
    #[inline(always)]
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// Sets the floor to a valid pointer, and returns the old one.
    #[inline(always)]
    pub fn replace_floor(&mut self, floor: usize) -> usize {
        std::mem::replace(&mut self.floor, floor)
    }

    #[inline(always)]
    pub fn set_pointer(&mut self, stack: Stack, value: i64) {
        self.put(stack.pointer(), value);
    }

    /// The pointer, if the stack holds `cells` and has `room` for more.
    #[inline(always)]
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

    /// The address of a slot.
    #[inline(always)]
    pub fn slot(&self, stack: Stack, number: usize) -> usize {
        stack.start() + number * stack.slot_bytes(self.layout.cell)
    }

    /// What the slot at `address` holds.
    #[inline(always)]
    pub(super) fn load_slot(&self, stack: Stack, address: usize) -> i64 {
        self.load_sized(address, stack.slot_bytes(self.layout.cell))
    }

    /// The address of the cell `depth` below the top.
    #[inline(always)]
    pub(super) fn below_top(&self, stack: Stack, depth: usize) -> Result<usize> {
        Ok(self.slot(stack, self.require(stack, stack.reaching(depth), 0)? + stack.overhang() - depth))
    }

    #[inline(always)]
    pub fn peek(&self, stack: Stack, depth: usize) -> Result<i64> {
        Ok(self.load_slot(stack, self.below_top(stack, depth)?))
    }

    /// Pushes cells for which there is known to be room.
    #[inline(always)]
    pub(super) fn deposit<const N: usize>(&mut self, stack: Stack, values: [i64; N]) {
        let pointer = self.pointer(stack) as usize;
        for (offset, value) in values.into_iter().enumerate() {
            let address: usize = self.slot(stack, pointer + stack.overhang() + 1 + offset);
            self.put_sized(address, stack.slot_bytes(self.layout.cell), value);
        }
        self.set_pointer(stack, (pointer + N) as i64);
    }

    /// Pops cells that are known to be there, deepest first.
    #[inline(always)]
    pub(super) fn withdraw<const N: usize>(&mut self, stack: Stack) -> [i64; N] {
        let rest: usize = self.pointer(stack) as usize - N;
        self.set_pointer(stack, rest as i64);
        let mut values: [i64; N] = [0; N];
        for (offset, value) in values.iter_mut().enumerate() {
            *value = self.load_slot(stack, self.slot(stack, rest + stack.overhang() + 1 + offset));
        }
        values
    }

    #[inline(always)]
    pub fn push_to<const N: usize>(&mut self, stack: Stack, values: [i64; N]) -> Result<()> {
        self.require(stack, 0, N)?;
        self.deposit(stack, values);
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, value: i64) -> Result<()> {
        self.push_to(Stack::Data, [value])
    }

    #[inline(always)]
    pub fn give<const N: usize>(&mut self, values: [i64; N]) -> Result<()> {
        self.push_to(Stack::Data, values)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<i64> {
        Ok(self.take::<1>()?[0])
    }

    /// Takes the top cells, deepest first, or none of them.
    #[inline(always)]
    pub fn take<const N: usize>(&mut self) -> Result<[i64; N]> {
        self.require(Stack::Data, N, 0)?;
        Ok(self.withdraw(Stack::Data))
    }

    pub fn push_float(&mut self, value: f64) -> Result<()> {
        self.push_to(Stack::Float, [value.to_bits() as i64])
    }

    pub fn pop_float(&mut self) -> Result<f64> {
        self.require(Stack::Float, 1, 0)?;
        let [bits] = self.withdraw(Stack::Float);
        Ok(f64::from_bits(bits as u64))
    }

    /// A copy of the top of a stack, if its pointer were this.
    pub fn top_at(&self, stack: Stack, pointer: i64) -> Top<i64> {
        let depth: usize = if pointer as u64 <= stack.capacity() as u64 { pointer as usize } else { 0 };
        let slots = depth.saturating_sub(COPIED) + 1..=depth;
        Top { items: slots.map(|number| self.load_slot(stack, self.slot(stack, number))).collect(), depth }
    }

    /// The same for the data and float stacks.
    pub fn stacks_at(&self, [cells, floats]: [i64; 2]) -> Stacks {
        let Top { items, depth } = self.top_at(Stack::Float, floats);
        let items: Vec<f64> = items.into_iter().map(|bits| f64::from_bits(bits as u64)).collect();
        Stacks { cells: self.top_at(Stack::Data, cells), floats: Top { items, depth } }
    }

    /// The pointers of the data and float stacks.
    #[inline(always)]
    pub fn depths(&self) -> [i64; 2] {
        [self.pointer(Stack::Data), self.pointer(Stack::Float)]
    }

    pub fn stacks(&self) -> Stacks {
        self.stacks_at(self.depths())
    }

    /// What the stack holds, bottom first; nothing if its pointer is wild.
    pub fn contents(&self, stack: Stack) -> impl DoubleEndedIterator<Item = i64> {
        let depth: usize = self.require(stack, 0, 0).unwrap_or(0);
        (1..=depth).map(move |number| self.load_slot(stack, self.slot(stack, number)))
    }
}
