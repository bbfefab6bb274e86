//! The copies of code that inlining and unrolling make, and their order.

use std::cmp::Ordering;

/// An instruction, told apart by the copy that it is in and by the cells that the function has
/// put on the return stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Point {
    pub context: usize,
    pub pc: usize,
    pub height: i32,
}

/// The instruction at `site` has led to a copy of the code at `start`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Expansion {
    pub site: usize,
    pub start: usize,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// A call, whose return address is at this height.
    Call(i32),
    TailCall,
    /// One more time round a loop.
    Iteration,
}

/// Chains of expansions, by number. Each starts with an expansion for the function itself.
pub struct Contexts(Vec<Vec<Expansion>>);

impl Contexts {
    pub fn new(entry: usize) -> Self {
        Self(vec![vec![Expansion { site: 0, start: entry, cause: Cause::TailCall }]])
    }

    pub fn expansions(&self, context: usize) -> &[Expansion] {
        &self.0[context]
    }

    pub fn extended(&mut self, context: usize, expansion: Expansion) -> usize {
        self.number([self.expansions(context), &[expansion]].concat())
    }

    pub fn shortened(&mut self, context: usize, length: usize) -> usize {
        self.number(self.expansions(context)[..length].to_vec())
    }

    fn number(&mut self, expansions: Vec<Expansion>) -> usize {
        self.0.iter().rposition(|known| *known == expansions).unwrap_or_else(|| {
            self.0.push(expansions);
            self.0.len() - 1
        })
    }

    /// The iterations that a context ends with.
    pub fn iterations(&self, context: usize) -> impl Iterator<Item = &Expansion> {
        self.expansions(context).iter().rev().take_while(|expansion| expansion.cause == Cause::Iteration)
    }

    pub fn without_iterations(&mut self, context: usize) -> usize {
        self.shortened(context, self.expansions(context).len() - self.iterations(context).count())
    }

    /// The order of the source, with each copy in the place that led to it.
    pub fn order(&self, a: &Point, b: &Point) -> Ordering {
        let path = |point: &Point| {
            self.expansions(point.context).iter().map(|expansion| expansion.site).chain([point.pc])
        };
        path(a).cmp(path(b))
    }
}
