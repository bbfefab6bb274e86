//! Where everything lies in the machine's memory, from low addresses to high:
//! a guard, the stack pointers, the stacks, the variables, `mem`, scratch code, the heap.
//!
//! Images have these addresses in their code, so they can never change. There is room for more stacks and variables.

use super::instruction::PRIMITIVES;
use super::stack::{SLOTS, Stack};

/// Addresses below this are invalid.
pub const GUARD: usize = 4096;
/// Pointers, variables and stacks have room for the wider cell, so their addresses do not depend on it.
pub const WIDEST_CELL: usize = 8;
/// Unused bytes after each stack, which keep the stacks' tops from sharing cache sets.
pub const STACK_MARGIN: usize = 1024;
pub const STACK_BYTES: usize = SLOTS * WIDEST_CELL + STACK_MARGIN;
const STACK_ROOM: usize = 8;
pub const FIRST_STACK: usize = GUARD + STACK_ROOM * WIDEST_CELL;
/// The first address past the stacks. The fast tiers keep what lies below in registers.
pub const VARIABLES: usize = FIRST_STACK + STACK_ROOM * STACK_BYTES;
/// The room for system variables, nearly all of which belong to the layers above.
const VARIABLE_BYTES: usize = 1984;
pub const MEM: usize = VARIABLES + VARIABLE_BYTES;
const _: () = assert!(Stack::ALL.len() <= STACK_ROOM && VARIABLES == 0x40_3040 && MEM == 0x40_3800);
/// Scratch code opens with `opcode exit` for each primitive, so that tokens can run them.
pub const STUB_LENGTH: usize = 2;
pub const STUB_CELLS: usize = STUB_LENGTH * PRIMITIVES.len();
pub const SCRATCH_CELLS: usize = 1 << 16;

impl Stack {
    /// The address of the stack's pointer.
    pub const fn pointer(self) -> usize {
        GUARD + WIDEST_CELL * self as usize
    }

    /// The address of slot 0.
    pub const fn start(self) -> usize {
        FIRST_STACK + self as usize * STACK_BYTES
    }
}

/// A system variable, by its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(pub usize);

/// The address of the newest dictionary entry.
pub const LAST: Variable = Variable(1);

impl Variable {
    pub const fn address(self) -> usize {
        VARIABLES + WIDEST_CELL * self.0
    }
}

/// Where the fields of a dictionary entry lie, after the cell that holds its token.
#[derive(Clone, Copy)]
pub struct Format {
    /// A byte: how far the next older entry is.
    pub size: usize,
    pub flags: usize,
    /// A byte: the length of the name.
    pub length: usize,
    /// The name, and then a 0.
    pub name: usize,
}

/// The part of the layout that depends on the settings.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Bytes in a cell.
    pub cell: usize,
    pub mem_size: usize,
}

impl Layout {
    pub fn bits(self) -> u32 {
        self.cell as u32 * 8
    }

    /// The shift that turns cells into bytes.
    pub fn shift(self) -> u32 {
        self.cell.trailing_zeros()
    }

    #[inline]
    pub fn entry_format(self) -> Format {
        Format { size: self.cell, flags: self.cell + 1, length: self.cell + 2, name: self.cell + 3 }
    }

    pub fn mem_end(self) -> usize {
        MEM + self.mem_size
    }

    /// The cell number at which scratch code starts.
    pub fn scratch(self) -> usize {
        self.mem_size >> self.shift()
    }

    /// Cell numbers below this may be run.
    pub fn code_cells(self) -> usize {
        self.scratch() + SCRATCH_CELLS
    }

    pub fn code_address(self, number: usize) -> usize {
        MEM + number * self.cell
    }

    pub fn heap(self) -> usize {
        self.code_address(self.code_cells())
    }

    /// `value` as a cell holds it. Narrow cells are kept sign-extended.
    #[inline]
    pub fn wrap(self, value: i64) -> i64 {
        if self.cell == 8 { value } else { value as i32 as i64 }
    }

    pub fn unsigned(self, value: i64) -> u64 {
        if self.cell == 8 { value as u64 } else { value as u32 as u64 }
    }

    /// Splits a double into its low and high cells.
    pub fn split(self, double: u128) -> [i64; 2] {
        [self.wrap(double as i64), self.wrap((double >> self.bits()) as i64)]
    }

    pub fn join(self, low: i64, high: i64) -> u128 {
        u128::from(self.unsigned(high)) << self.bits() | u128::from(self.unsigned(low))
    }
}
