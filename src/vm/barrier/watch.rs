//! The write barrier's marks: one byte of flags for each cell of memory.
//!
//! Memory is authoritative, and programs may write to it at any time. So every cache that is derived from
//! memory marks the cells that it was made from, and a write to a marked ("watched") cell invalidates the
//! cached data.

/// The fast loop has decoded the cell.
pub const DECODED: u8 = 1;
/// The cell is the operand of a `lit` that has run, and has not been written since.
pub const OPERAND: u8 = 2;
/// Native code was compiled from the cell. A write is reported through `Changes`.
pub const OBSERVED: u8 = 4;
/// The cell is a native entry point, so the fast loop stops before it.
pub const NATIVE_ENTRY: u8 = 8;
/// The cell is part of a dictionary entry that is in the index.
pub const NAME: u8 = 16;
/// The cell is a `lit` whose operand has been overwritten, so the operand cannot be treated as a constant. Or the
/// cell was `INLINED` and has been overwritten. Either way, the fast loop does not inline it again.
pub const VARIABLE: u8 = 32;
/// The cell is in a short word that the fast loop has decoded as part of a caller.
pub const INLINED: u8 = 64;
/// The next cell may be marked. An unaligned store here reaches into that cell, and needs a full check.
pub const NEIGHBOUR: u8 = 128;
/// All the marks that make the cell itself watched.
pub const ANY: u8 = !NEIGHBOUR;

/// The most written cells that `Changes` lists individually.
const LISTED: usize = 1024;

/// The changes to observed cells since the last call of `take_changes`.
#[derive(Default)]
pub enum Changes {
    #[default]
    None,
    /// The code cells with these numbers were written.
    Cells(Vec<usize>),
    /// All native code is invalid: memory has moved, a cell that was assumed to be unwatched is now watched,
    /// or too many cells were written to list.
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
