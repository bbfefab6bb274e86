//! Identifies and orders the copies of code that inlining and loop unrolling make.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

/// The number of one copy of some code. The function's own code is 0.
pub type InlineContext = u32;

/// An instruction as the translator sees it. One cell is translated separately for each context, and for each
/// `height`: the number of cells that the function has pushed on the return stack.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Point {
    pub context: InlineContext,
    pub pc: usize,
    pub height: i32,
}

/// After a loop that pushes or pops the return stack, the true height is unknown. Heights are then counted from a
/// multiple of this number, which is far below any true height.
pub const LOST_HEIGHT: i32 = -1 << 16;

impl Point {
    pub fn has_true_height(self) -> bool {
        self.height > LOST_HEIGHT / 2
    }
}

/// The origin of a copy: the instruction at `site`, in the context `outer`, led to a copy of the code at
/// `start`.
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
    /// A further iteration of an unrolled loop.
    Iteration,
}

/// The tree of expansions. Each expansion has a higher number than the one that contains it.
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

    /// Returns a context and the contexts that contain it, innermost first.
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

    /// Returns the context's expansion if the context is an unrolled iteration.
    pub fn iteration(&self, context: InlineContext) -> Option<&Expansion> {
        Some(self.expansion(context)).filter(|expansion| expansion.cause == Cause::Iteration)
    }

    /// Returns the context of an unrolled loop's first copy, and how many copies later `context` is.
    pub fn without_iterations(&self, mut context: InlineContext) -> (InlineContext, usize) {
        let mut count: usize = 0;
        while let Some(iteration) = self.iteration(context) {
            (context, count) = (iteration.outer, count + 1);
        }
        (context, count)
    }

    /// Compares two points in source order, as if each copy were written out at the site that led to it.
    pub fn order(&self, a: &Point, b: &Point) -> Ordering {
        // Walk both points out to their common context. The third field is the context just left, which
        // breaks ties between copies made at one site.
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
