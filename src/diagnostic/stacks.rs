//! A copy of the tops of the data and float stacks, and how it is shown.

use std::fmt;

/// The most items of a stack that are copied, and that are shown.
pub(crate) const COPIED: usize = 64;
const SHOWN: usize = 8;

/// The top items of a stack, bottom first.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Top<T> {
    pub items: Vec<T>,
    /// Of the whole stack.
    pub depth: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stacks {
    pub cells: Top<i64>,
    pub floats: Top<f64>,
}

impl<T: fmt::Debug> Top<T> {
    fn write(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: &[T] = &self.items[self.items.len().saturating_sub(SHOWN)..];
        if self.depth > shown.len() {
            write!(out, " {} more ...", self.depth - shown.len())?;
        }
        shown.iter().try_for_each(|item| write!(out, " {item:?}"))?;
        write!(out, " )")
    }
}

impl Stacks {
    pub fn is_empty(&self) -> bool {
        self.cells.depth + self.floats.depth == 0
    }
}

impl fmt::Display for Stacks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "(")?;
        self.cells.write(out)?;
        if self.floats.depth > 0 {
            write!(out, " ( F:")?;
            self.floats.write(out)?;
        }
        Ok(())
    }
}
