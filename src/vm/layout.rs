//! The layout of the machine's memory. From low addresses to high, it holds a guard area, the stack pointers,
//! the stacks, the system variables, `mem`, scratch code and the heap. `mem` holds the program's code,
//! variables and dictionary. Scratch code holds temporary code, such as a loop outside a definition.
//!
//! Saved images have these addresses in their code, so the addresses can never change. The layout leaves room
//! for more stacks and variables.

use super::instruction::PRIMITIVES;
use super::stack::{SLOTS, Stack};

/// Addresses below this are invalid.
pub const GUARD: usize = 4096;
/// The bytes in a 64-bit cell. Pointers, variables and stacks always have room for cells of this size, so
/// their addresses do not depend on the cell size.
pub const WIDEST_CELL: usize = 8;
/// Unused bytes after each stack, which keep the stacks' tops from sharing cache sets.
pub const STACK_MARGIN: usize = 1024;
pub const STACK_BYTES: usize = SLOTS * WIDEST_CELL + STACK_MARGIN;
/// The number of stacks that the layout has room for.
const STACK_ROOM: usize = 8;
pub const FIRST_STACK: usize = GUARD + STACK_ROOM * WIDEST_CELL;
/// The address of the system variables, just past the stacks. The faster tiers cache parts of the memory
/// below this address in registers.
pub const VARIABLES: usize = FIRST_STACK + STACK_ROOM * STACK_BYTES;
/// The bytes reserved for system variables. The layers above the VM define nearly all of them.
const VARIABLE_BYTES: usize = 1984;
pub const MEM: usize = VARIABLES + VARIABLE_BYTES;
const _: () = assert!(Stack::ALL.len() <= STACK_ROOM && VARIABLES == 0x40_3040 && MEM == 0x40_3800);
/// The cells in a stub. Scratch code starts with a stub, `opcode exit`, for each primitive, so that a
/// primitive's execution token can be run like any other.
pub const STUB_LENGTH: usize = 2;
pub const STUB_CELLS: usize = STUB_LENGTH * PRIMITIVES.len();
pub const SCRATCH_CELLS: usize = 1 << 16;
/// The default size of `mem` in WebAssembly, where memory costs its full size from the start.
pub const WASM_MEMORY: usize = 2 << 20;

impl Stack {
    /// Returns the address of the stack's pointer.
    pub const fn pointer(self) -> usize {
        GUARD + WIDEST_CELL * self as usize
    }

    /// Returns the address of slot 0.
    pub const fn start(self) -> usize {
        FIRST_STACK + self as usize * STACK_BYTES
    }
}

/// A system variable, by its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(pub usize);

/// The variable `(l)`, which holds the address of the newest dictionary entry.
pub const LAST: Variable = Variable(1);

/// If not 0, the address that code must stay below.
pub const CODE_END: Variable = Variable(6);

impl Variable {
    pub const fn address(self) -> usize {
        VARIABLES + WIDEST_CELL * self.0
    }
}

/// The byte offsets of a dictionary entry's fields. The cell at offset 0 holds the execution token.
#[derive(Clone, Copy)]
pub struct Format {
    /// The byte that holds the entry's size, which is the distance to the next older entry.
    pub size: usize,
    pub flags: usize,
    /// The byte that holds the length of the name.
    pub length: usize,
    /// The name, which is followed by a 0.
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

    /// Returns the left shift that converts a count of cells to a count of bytes.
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

    /// Returns the cell number at which scratch code starts.
    pub fn scratch(self) -> usize {
        self.mem_size >> self.shift()
    }

    /// Returns the number of cells that can be run as code: those of `mem` and of scratch code.
    pub fn code_cells(self) -> usize {
        self.scratch() + SCRATCH_CELLS
    }

    pub fn code_address(self, number: usize) -> usize {
        MEM + number * self.cell
    }

    pub fn heap(self) -> usize {
        self.code_address(self.code_cells())
    }

    /// Wraps `value` to the size of a cell. A 32-bit result is sign-extended to 64 bits.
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
