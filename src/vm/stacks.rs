//! The four stacks. Programs may write the pointers, so each use checks them.

use super::Vm;
use super::layout::Stack;
use crate::error::{Error, Result, code};

#[cold]
fn overflow(stack: Stack) -> Error {
    match stack {
        Stack::Data => Error::from_code(code::STACK_OVERFLOW),
        Stack::Return => Error::from_code(code::RETURN_OVERFLOW),
        Stack::Loop => Error::new(code::LOOP_STACK, "loop stack overflow"),
        Stack::Locals => Error::new(code::LOOP_STACK, "locals overflow"),
    }
}

#[cold]
fn underflow(stack: Stack) -> Error {
    match stack {
        Stack::Data => Error::from_code(code::STACK_UNDERFLOW),
        Stack::Return => Error::from_code(code::RETURN_UNDERFLOW),
        Stack::Loop => Error::new(code::LOOP_STACK, "loop stack underflow: no loop is running"),
        Stack::Locals => Error::new(code::LOOP_STACK, "locals underflow"),
    }
}

impl Vm {
    /// The stack's pointer as it reads, valid or not.
    #[inline(always)]
    pub fn pointer(&self, stack: Stack) -> i64 {
        self.load(stack.pointer())
    }

    /// All four, in the order of `Stack::ALL`.
    #[inline(always)]
    pub fn pointers(&self) -> [i64; 4] {
        [
            self.pointer(Stack::Data),
            self.pointer(Stack::Return),
            self.pointer(Stack::Loop),
            self.pointer(Stack::Locals),
        ]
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
            Err(underflow(stack))
        } else if pointer > (stack.capacity() - room) as i64 {
            Err(overflow(stack))
        } else {
            Ok(pointer as usize)
        }
    }

    /// The address of a slot.
    #[inline(always)]
    pub fn slot(&self, stack: Stack, number: usize) -> usize {
        stack.start() + number * self.layout.cell
    }

    /// The address of the cell `depth` below the top. x, y and z are always there.
    #[inline(always)]
    pub(super) fn below_top(&self, stack: Stack, depth: usize) -> Result<usize> {
        let cells: usize = if stack == Stack::Locals { depth.saturating_sub(2) } else { depth + 1 };
        Ok(self.slot(stack, self.require(stack, cells, 0)? + stack.overhang() - depth))
    }

    #[inline(always)]
    pub fn peek(&self, stack: Stack, depth: usize) -> Result<i64> {
        Ok(self.load(self.below_top(stack, depth)?))
    }

    #[inline(always)]
    pub fn push_to<const N: usize>(&mut self, stack: Stack, values: [i64; N]) -> Result<()> {
        let pointer: usize = self.require(stack, 0, N)?;
        for (offset, value) in values.into_iter().enumerate() {
            self.put(self.slot(stack, pointer + stack.overhang() + 1 + offset), value);
        }
        self.set_pointer(stack, (pointer + N) as i64);
        Ok(())
    }

    /// Takes the top cells, deepest first, or none of them.
    #[inline(always)]
    pub fn pop_from<const N: usize>(&mut self, stack: Stack) -> Result<[i64; N]> {
        let rest: usize = self.require(stack, N, 0)? - N;
        self.set_pointer(stack, rest as i64);
        Ok(std::array::from_fn(|offset| self.load(self.slot(stack, rest + 1 + offset))))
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

    #[inline(always)]
    pub fn take<const N: usize>(&mut self) -> Result<[i64; N]> {
        self.pop_from(Stack::Data)
    }

    /// What the stack holds, bottom first; nothing if its pointer is wild.
    pub fn contents(&self, stack: Stack) -> impl DoubleEndedIterator<Item = i64> {
        let depth: usize = self.require(stack, 0, 0).unwrap_or(0);
        (1..=depth).map(move |number| self.load(self.slot(stack, number)))
    }
}
