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
pub struct Frame {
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
    Lap,
}

/// Chains of frames, by number. Each starts with a frame for the function itself.
pub struct Contexts(Vec<Vec<Frame>>);

impl Contexts {
    pub fn new(entry: usize) -> Self {
        Self(vec![vec![Frame { site: 0, start: entry, cause: Cause::TailCall }]])
    }

    pub fn frames(&self, context: usize) -> &[Frame] {
        &self.0[context]
    }

    pub fn extended(&mut self, context: usize, frame: Frame) -> usize {
        self.number([self.frames(context), &[frame]].concat())
    }

    pub fn shortened(&mut self, context: usize, length: usize) -> usize {
        self.number(self.frames(context)[..length].to_vec())
    }

    fn number(&mut self, frames: Vec<Frame>) -> usize {
        self.0.iter().rposition(|known| *known == frames).unwrap_or_else(|| {
            self.0.push(frames);
            self.0.len() - 1
        })
    }

    /// The laps that a context ends with.
    pub fn laps(&self, context: usize) -> impl Iterator<Item = &Frame> {
        self.frames(context).iter().rev().take_while(|frame| frame.cause == Cause::Lap)
    }

    pub fn without_laps(&mut self, context: usize) -> usize {
        self.shortened(context, self.frames(context).len() - self.laps(context).count())
    }

    /// The order of the source, with each copy in the place that led to it.
    pub fn order(&self, a: &Point, b: &Point) -> Ordering {
        let path =
            |point: &Point| self.frames(point.context).iter().map(|frame| frame.site).chain([point.pc]);
        path(a).cmp(path(b))
    }
}
