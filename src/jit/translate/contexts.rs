//! The copies of code that inlining and unrolling make, and their order.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

/// One copy of some code, by number. The function's own is 0.
pub type InlineContext = u32;

/// An instruction, told apart by the copy that it is in and by the cells that the function has
/// put on the return stack.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Point {
    pub context: InlineContext,
    pub pc: usize,
    pub height: i32,
}

/// The instruction at `site` of the copy `outer` has led to a copy of the code at `start`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expansion {
    pub outer: InlineContext,
    pub site: usize,
    pub start: usize,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A call, whose return address is at this height.
    Call(i32),
    TailCall,
    /// One more time round a loop.
    Iteration,
}

/// A tree of expansions, in which each has a higher number than the one that it lies in.
pub struct Contexts {
    expansions: Vec<Expansion>,
    numbers: FxHashMap<Expansion, InlineContext>,
}

impl Contexts {
    pub fn new(entry: usize) -> Self {
        let root = Expansion { outer: 0, site: 0, start: entry, cause: Cause::TailCall };
        Self { expansions: vec![root], numbers: FxHashMap::default() }
    }

    pub fn expansion(&self, context: InlineContext) -> &Expansion {
        &self.expansions[context as usize]
    }

    /// A context and those that it lies in, from the inside out.
    pub fn chain(&self, context: InlineContext) -> impl Iterator<Item = (InlineContext, &Expansion)> {
        std::iter::successors(Some(context), |&inner| (inner != 0).then(|| self.expansion(inner).outer))
            .map(|context| (context, self.expansion(context)))
    }

    pub fn number(&mut self, expansion: Expansion) -> InlineContext {
        *self.numbers.entry(expansion).or_insert_with(|| {
            self.expansions.push(expansion);
            self.expansions.len() as InlineContext - 1
        })
    }

    /// The iteration that a context is, if it is one.
    pub fn iteration(&self, context: InlineContext) -> Option<&Expansion> {
        Some(self.expansion(context)).filter(|expansion| expansion.cause == Cause::Iteration)
    }

    /// The context of a loop's first copy, and how many copies later this one is.
    pub fn without_iterations(&self, mut context: InlineContext) -> (InlineContext, usize) {
        let mut count: usize = 0;
        while let Some(iteration) = self.iteration(context) {
            (context, count) = (iteration.outer, count + 1);
        }
        (context, count)
    }

    /// The order of the source, with each copy in the place that led to it.
    pub fn order(&self, a: &Point, b: &Point) -> Ordering {
        // Each is followed out to the context that they share. It notes the one that it came from.
        let [mut a, mut b]: [(InlineContext, usize, InlineContext); 2] =
            [a, b].map(|it| (it.context, it.pc, 0));
        while a.0 != b.0 {
            let inner: &mut (InlineContext, usize, InlineContext) = if a.0 > b.0 { &mut a } else { &mut b };
            let expansion: &Expansion = self.expansion(inner.0);
            *inner = (expansion.outer, expansion.site, inner.0);
        }
        a.cmp(&b)
    }
}
