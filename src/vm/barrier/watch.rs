//! The marks of the watch map, which has a byte for each cell of memory.
//!
//! Memory is the truth. Whatever is derived from it marks the cells that it was made from,
//! and a write to a marked cell undoes it.

/// The fast loop has decoded the cell.
pub const DECODED: u8 = 1;
/// The operand of a `lit` that has run, and has not been written since.
pub const OPERAND: u8 = 2;
/// Something outside the VM was made from the cell, and hears of a write through `Changes`.
pub const OBSERVED: u8 = 4;
/// The fast loop stops before this cell.
pub const NATIVE_ENTRY: u8 = 8;
/// Part of an indexed dictionary entry.
pub const NAME: u8 = 16;
/// A `lit` whose operand programs use as a variable.
pub const VARIABLE: u8 = 32;
/// The next cell may be marked, so an unaligned store needs a closer look.
pub const NEIGHBOUR: u8 = 128;
pub const ANY: u8 = !NEIGHBOUR;

/// The most cells that are listed one by one.
const LISTED: usize = 1024;

/// What has happened to the observed cells since the observer last asked.
#[derive(Default)]
pub enum Changes {
    #[default]
    None,
    /// These code cells were written.
    Cells(Vec<usize>),
    /// Memory has moved, a cell that was taken to be unwatched is not, or too many were written to list.
    Everything,
}

impl Changes {
    pub fn add(&mut self, number: usize) {
        match self {
            Self::None => *self = Self::Cells(vec![number]),
            Self::Cells(cells) if cells.len() < LISTED => cells.push(number),
            _ => *self = Self::Everything,
        }
    }
}
