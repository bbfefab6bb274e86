//! A copy of the tops of the data and float stacks.

/// The most items of a stack that are copied.
pub(crate) const COPIED: usize = 64;

/// The top items of a stack, bottom first.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Top<T> {
    pub items: Vec<T>,
    /// The depth of the whole stack, which may exceed the number of items copied.
    pub depth: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stacks {
    pub cells: Top<i64>,
    pub floats: Top<f64>,
}

impl Stacks {
    pub fn is_empty(&self) -> bool {
        self.cells.depth + self.floats.depth == 0
    }
}
