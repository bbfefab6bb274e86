//! The live part of the stacks, copied out of memory while another task has them.
//!
//! Most tasks have shallow stacks. So each parked stack has fixed room for its bottom, which is exchanged
//! in place, and only what lies above the bottom needs a buffer.

use std::ops::Range;

use super::layout::{GUARD, Layout, MEM, Variable, WIDEST_CELL};
use super::memory::exchange_word;
use super::stack::{PerStack, Stack};
use super::state::Vm;
use crate::diagnostic::error::Result;

const BOTTOM_BYTES: usize = 128;
/// With no pointer above this, every live slot lies in the bottom of its stack.
const SHALLOW: u64 = (BOTTOM_BYTES / WIDEST_CELL - 1) as u64;
const POINTER_BYTES: usize = Stack::ALL.len() * WIDEST_CELL;

pub struct ParkedStacks {
    pointers: [u8; POINTER_BYTES],
    pub(super) floor: usize,
    bottoms: PerStack<[u8; BOTTOM_BYTES]>,
    /// The rest of one stack after another.
    rest: Vec<u8>,
}

/// The numbers of the slots that hold something. A wild pointer counts as 0.
fn live(stack: Stack, pointer: i64) -> Range<usize> {
    let depth: usize = if pointer as u64 <= stack.capacity() as u64 { pointer as usize } else { 0 };
    stack.reaching(0)..depth + stack.overhang() + 1
}

/// The eight bytes at an offset, which is usually a constant.
#[inline(always)]
fn word(bytes: &mut [u8], offset: usize) -> &mut [u8; WIDEST_CELL] {
    bytes[offset..].first_chunk_mut().expect("the offset is within the bytes")
}

impl ParkedStacks {
    /// Stacks with these pointers, whose live slots come from `values`, one stack after another.
    pub(super) fn new(
        layout: Layout,
        pointers: PerStack<i64>,
        floor: usize,
        mut values: impl Iterator<Item = i64>,
    ) -> Self {
        let mut parked = Self { pointers: [0; _], floor, bottoms: [[0; _]; _], rest: Vec::new() };
        for (stack, pointer) in Stack::ALL.into_iter().zip(pointers) {
            parked.pointers[stack.pointer() - GUARD..][..layout.cell]
                .copy_from_slice(&pointer.to_le_bytes()[..layout.cell]);
            let width: usize = stack.slot_bytes(layout.cell);
            for (number, value) in live(stack, layout.wrap(pointer)).zip(&mut values) {
                let bytes: &[u8] = &value.to_le_bytes()[..width];
                match parked.bottoms[stack as usize].get_mut(number * width..(number + 1) * width) {
                    Some(slot) => slot.copy_from_slice(bytes),
                    None => parked.rest.extend_from_slice(bytes),
                }
            }
        }
        parked
    }

    /// The pointers and the values that `new` takes.
    #[cfg(feature = "image")]
    pub(super) fn contents(&self, layout: Layout) -> (PerStack<i64>, Vec<i64>) {
        let value = |bytes: &[u8]| match *bytes {
            [a, b, c, d] => i32::from_le_bytes([a, b, c, d]).into(),
            _ => bytemuck::pod_read_unaligned::<i64>(bytes),
        };
        let pointers: PerStack<i64> =
            Stack::ALL.map(|stack| value(&self.pointers[stack.pointer() - GUARD..][..layout.cell]));
        let (mut values, mut rest): (Vec<i64>, &[u8]) = (Vec::new(), &self.rest);
        for (stack, pointer) in Stack::ALL.into_iter().zip(pointers) {
            let (numbers, width): (Range<usize>, usize) =
                (live(stack, pointer), stack.slot_bytes(layout.cell));
            let above = std::iter::from_fn(|| rest.split_off(..width));
            values.extend(
                self.bottoms[stack as usize]
                    .chunks(width)
                    .chain(above)
                    .take(numbers.end)
                    .skip(numbers.start)
                    .map(value),
            );
        }
        (pointers, values)
    }

    /// The memory that this holds besides its own.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.rest.len()
    }
}

impl Vm {
    #[inline(always)]
    fn fixed_memory(&mut self) -> &mut [u8; MEM] {
        self.bytes.first_chunk_mut().expect("memory reaches past the system variables")
    }

    /// Whether a stack may reach above its bottom.
    #[inline(always)]
    pub fn has_deep_stacks(&mut self) -> bool {
        let (memory, mut highest): (&[u8; MEM], u64) = (self.fixed_memory(), 0);
        // The unused half of a narrow cell can only make the answer yes.
        Stack::for_each(
            #[inline(always)]
            |stack| {
                let pointer: u64 = bytemuck::pod_read_unaligned(&memory[stack.pointer()..][..WIDEST_CELL]);
                highest |= pointer.wrapping_add(stack.overhang() as u64);
            },
        );
        highest > SHALLOW
    }

    /// The addresses of each stack's live slots above its bottom.
    fn above_bottoms(&self) -> PerStack<Range<usize>> {
        let mut all: PerStack<Range<usize>> = Default::default();
        Stack::for_each(
            #[inline(always)]
            |stack| {
                let start: usize = stack.start() + BOTTOM_BYTES;
                all[stack as usize] =
                    start..start.max(self.slot(stack, live(stack, self.pointer(stack)).end));
            },
        );
        all
    }

    /// What `ParkedStacks::bytes` would be for the stacks in memory.
    pub fn deep_bytes(&self) -> usize {
        self.above_bottoms().iter().map(Range::len).sum()
    }

    /// Exchanges the bottoms of the stacks in memory for those of others. That is all there is unless one is deep.
    #[inline(always)]
    pub fn exchange_shallow_stacks(&mut self, parked: &mut ParkedStacks) {
        std::mem::swap(&mut self.floor, &mut parked.floor);
        let is_wide: bool = self.layout.cell == WIDEST_CELL;
        let memory: &mut [u8; MEM] = self.fixed_memory();
        Stack::for_each(
            #[inline(always)]
            |stack| {
                let (own, other) =
                    (word(memory, stack.pointer()), word(&mut parked.pointers, stack.pointer() - GUARD));
                let highest: u64 = u64::from_le_bytes(*own).max(u64::from_le_bytes(*other)).min(SHALLOW);
                exchange_word(own, other);
                // Two narrow cells share a word, so with those the words reach further than they need to.
                let first: usize = if is_wide { stack.reaching(0) } else { 0 };
                for number in first..(highest as usize + stack.overhang()).min(SHALLOW as usize) + 1 {
                    let offset: usize = number * WIDEST_CELL;
                    exchange_word(
                        word(memory, stack.start() + offset),
                        word(&mut parked.bottoms[stack as usize], offset),
                    );
                }
            },
        );
    }

    /// The same for any stacks. `spare` is a buffer that lasts from one call to the next.
    pub fn exchange_stacks(&mut self, parked: &mut ParkedStacks, spare: &mut Vec<u8>) {
        spare.clear();
        for range in self.above_bottoms().into_iter().filter(|range| !range.is_empty()) {
            spare.extend_from_slice(&self.bytes[range]);
        }
        self.exchange_shallow_stacks(parked);
        let mut rest: &[u8] = &parked.rest;
        for range in self.above_bottoms().into_iter().filter(|range| !range.is_empty()) {
            if let Some(bytes) = rest.split_off(..range.len()) {
                self.bytes[range].copy_from_slice(bytes);
            }
        }
        // The buffers pass from task to task, and one that is far too large must not stay with a shallow task.
        if spare.capacity() > 2 * spare.len() + BOTTOM_BYTES {
            parked.rest = spare.clone();
        } else {
            std::mem::swap(&mut parked.rest, spare);
        }
    }

    /// Exchanges all the room of a system variable, of which a narrow cell is the low half.
    #[inline(always)]
    pub fn exchange_variable(&mut self, variable: Variable, value: &mut i64) {
        exchange_word(word(self.fixed_memory(), variable.address()), bytemuck::cast_mut(value));
    }

    /// The stacks of a new task, which gets so many cells from the data stack, and perhaps a copy of the locals.
    pub fn split_off_stacks(&mut self, cells: usize, copies_locals: bool) -> Result<ParkedStacks> {
        let rest: usize = self.require(Stack::Data, cells.min(Stack::Data.capacity() + 1), 0)? - cells;
        let locals: i64 = if copies_locals { self.pointer(Stack::Locals) } else { 0 };
        let mut pointers: PerStack<i64> = [0; _];
        (pointers[Stack::Data as usize], pointers[Stack::Locals as usize]) = (cells as i64, locals);
        self.set_pointer(Stack::Data, rest as i64);
        let value = |stack: Stack, number: usize| self.load_slot(stack, self.slot(stack, number));
        let data = (rest + 1..=rest + cells).map(|number| value(Stack::Data, number));
        let locals =
            live(Stack::Locals, locals).filter(|_| copies_locals).map(|number| value(Stack::Locals, number));
        Ok(ParkedStacks::new(self.layout, pointers, 0, data.chain(locals)))
    }
}
