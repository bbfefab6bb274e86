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
    /// The base in which the cells are shown, if it is not decimal.
    pub base: Option<u32>,
}

impl Stacks {
    /// Has the cells shown in a base, provided that the base has digits.
    pub fn in_base(self, base: i64) -> Self {
        Self { base: u32::try_from(base).ok().filter(|base| (2..=36).contains(base)), ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.depth + self.floats.depth == 0
    }
}
