//! The stacks of a task that is not running. All tasks use the same stack memory, so a task switch copies the
//! live slots out and in.
//!
//! Most tasks have shallow stacks. So each parked stack has a fixed array for its lowest slots, called its
//! bottom, which is swapped in place. Only the slots above the bottom need a heap buffer.

use std::ops::Range;

use super::layout::{GUARD, Layout, MEM, Variable, WIDEST_CELL};
use super::memory::exchange_word;
use super::stack::{PerStack, Stack};
use super::state::Vm;
use crate::diagnostic::error::Result;

const BOTTOM_BYTES: usize = 128;
/// If no stack's top slot is above this slot number, every live slot lies in the bottom of its stack.
const SHALLOW: u64 = (BOTTOM_BYTES / WIDEST_CELL - 1) as u64;
const POINTER_BYTES: usize = Stack::ALL.len() * WIDEST_CELL;

pub struct ParkedStacks {
    pointers: [u8; POINTER_BYTES],
    pub(super) floor: usize,
    bottoms: PerStack<[u8; BOTTOM_BYTES]>,
    /// The live slots above the bottoms, for one stack after another.
    rest: Vec<u8>,
}

/// Returns the numbers of the slots that are in use. An invalid pointer is treated as 0.
fn live(stack: Stack, pointer: i64) -> Range<usize> {
    let depth: usize = if pointer as u64 <= stack.capacity() as u64 { pointer as usize } else { 0 };
    stack.min_pointer_for(0)..depth + stack.overhang() + 1
}

/// Returns the eight bytes at `offset`, which is usually a constant.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn word(bytes: &mut [u8], offset: usize) -> &mut [u8; WIDEST_CELL] {
    bytes[offset..].first_chunk_mut().expect("the offset is within the bytes")
}

impl ParkedStacks {
    /// Creates parked stacks with these pointers. `values` supplies the live slots of one stack after
    /// another.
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

    /// Returns the pointers and the live slots, in the form that `new` takes.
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

    /// Returns the bytes that are stored outside the struct itself.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.rest.len()
    }
}

impl Vm {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn fixed_memory(&mut self) -> &mut [u8; MEM] {
        self.bytes.first_chunk_mut().expect("memory reaches past the system variables")
    }

    /// Returns true if any stack in memory may reach above its bottom.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn has_deep_stacks(&mut self) -> bool {
        let (memory, mut highest): (&[u8; MEM], u64) = (self.fixed_memory(), 0);
        // With 32-bit cells, this also reads the unused half of each pointer. Garbage there can only make the
        // result true, which is safe.
        Stack::for_each(
            #[cfg_attr(not(target_family = "wasm"), inline(always))]
            |stack| {
                let pointer: u64 = bytemuck::pod_read_unaligned(&memory[stack.pointer()..][..WIDEST_CELL]);
                highest |= pointer.wrapping_add(stack.overhang() as u64);
            },
        );
        highest > SHALLOW
    }

    /// Returns, for each stack, the addresses of its live slots above its bottom.
    fn above_bottoms(&self) -> PerStack<Range<usize>> {
        let mut all: PerStack<Range<usize>> = Default::default();
        Stack::for_each(
            #[cfg_attr(not(target_family = "wasm"), inline(always))]
            |stack| {
                let start: usize = stack.start() + BOTTOM_BYTES;
                all[stack as usize] =
                    start..start.max(self.slot(stack, live(stack, self.pointer(stack)).end));
            },
        );
        all
    }

    /// Returns what `ParkedStacks::bytes` would be if the stacks in memory were parked.
    pub fn deep_bytes(&self) -> usize {
        self.above_bottoms().iter().map(Range::len).sum()
    }

    /// Swaps the pointers and bottoms of the stacks in memory with those in `parked`. If neither has a deep
    /// stack, this exchanges the stacks completely.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn exchange_shallow_stacks(&mut self, parked: &mut ParkedStacks) {
        std::mem::swap(&mut self.floor, &mut parked.floor);
        let is_wide: bool = self.layout.cell == WIDEST_CELL;
        let memory: &mut [u8; MEM] = self.fixed_memory();
        Stack::for_each(
            #[cfg_attr(not(target_family = "wasm"), inline(always))]
            |stack| {
                let (own, other) =
                    (word(memory, stack.pointer()), word(&mut parked.pointers, stack.pointer() - GUARD));
                let highest: u64 = u64::from_le_bytes(*own).max(u64::from_le_bytes(*other)).min(SHALLOW);
                exchange_word(own, other);
                // The loop swaps eight bytes for each slot. With 32-bit cells that covers more slots than
                // necessary.
                let first: usize = if is_wide { stack.min_pointer_for(0) } else { 0 };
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

    /// Swaps the stacks in memory with `parked`, whatever their depth. `spare` is a buffer that the caller
    /// keeps between calls.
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
        // Buffers pass from task to task. Copy out of an oversized buffer, so that a task with shallow stacks
        // does not keep it.
        if spare.capacity() > 2 * spare.len() + BOTTOM_BYTES {
            parked.rest = spare.clone();
        } else {
            std::mem::swap(&mut parked.rest, spare);
        }
    }

    /// Swaps `value` with all eight bytes of a system variable. A 32-bit cell is the low half of them.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn exchange_variable(&mut self, variable: Variable, value: &mut i64) {
        exchange_word(word(self.fixed_memory(), variable.address()), bytemuck::cast_mut(value));
    }

    /// Creates the stacks of a new task by moving the top `cells` cells off the data stack. If
    /// `copies_locals` is true, the task also gets a copy of the locals stack.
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
