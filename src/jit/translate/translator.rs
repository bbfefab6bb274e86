//! The state of a translation: the instructions translated so far, and the paths still to follow.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::contexts::{Contexts, InlineContext, Point};
use super::model::{LoopHeader, PendingPath};
use super::path::Path;
use super::values::USUAL_SIZE;
use crate::jit::ir::BlockId;
use crate::jit::tuning::SIZE_LIMIT;

/// The extent of a word.
#[derive(Clone, Copy)]
pub struct Outline {
    /// The number of instructions.
    pub size: usize,
    /// The cell of the last instruction, or `usize::MAX` if the scan did not find the end of the word.
    pub last: usize,
}

/// What one pass learns for the next.
pub struct Findings {
    pub contexts: Contexts,
    pub outlines: FxHashMap<usize, Outline>,
    /// Cells that a loop is expected to jump back to.
    pub loop_heads: FxHashSet<usize>,
    pub headers: FxHashMap<Point, LoopHeader>,
    /// The heads of the loops whose iterations change the return stack's depth, each with the height that stands
    /// for all its true heights.
    pub unbalanced: FxHashMap<(InlineContext, usize), i32>,
    /// For each call site and callee, whether the call is inlined.
    pub inlines: FxHashMap<(Point, usize), bool>,
    /// For each loop, given by its head and its backward jump, the number of copies to unroll it into.
    pub copies: FxHashMap<(Point, usize), usize>,
    pub has_recursion: bool,
}

pub struct Translator<'a> {
    pub path: Path<'a>,
    pub findings: &'a mut Findings,
    pub pass: usize,
    /// Whether this pass has disproved one of its own assumptions, so that another pass is needed.
    pub needs_another_pass: bool,
    pub makes_calls: bool,
    pub has_loops: bool,
    /// The length of each path to a return or a tail call.
    pub lengths: Vec<i32>,
    /// The code cells that have been read.
    pub cells: Vec<u32>,
    /// The cells among `cells` that are operands of `lit`.
    pub operands: Vec<usize>,
    /// Each translated instruction, with its block if it heads a loop.
    pub visited: FxHashMap<Point, Option<BlockId>>,
    /// The paths that have yet to be continued, in reverse source order.
    pub pending: Vec<PendingPath>,
    /// The candidate for unrolling: the latest loop's head, and the size of the function at that head. A call
    /// resets this to None, so loops that make calls are not unrolled.
    pub small_loop: Option<(Point, usize)>,
    /// The comparisons that a switch has taken the place of.
    pub switched: FxHashSet<Point>,
    /// The number of instructions that paths account for without their being in `visited`.
    pub skipped: usize,
}

impl Findings {
    pub fn new(entry: usize) -> Self {
        let (outlines, loop_heads, headers, unbalanced, inlines, copies) = Default::default();
        Self {
            contexts: Contexts::new(entry),
            outlines,
            loop_heads,
            headers,
            unbalanced,
            inlines,
            copies,
            has_recursion: false,
        }
    }
}

impl<'a> Translator<'a> {
    pub fn new(path: Path<'a>, findings: &'a mut Findings, pass: usize) -> Self {
        Self {
            path,
            findings,
            pass,
            needs_another_pass: false,
            makes_calls: false,
            has_loops: false,
            lengths: Vec::new(),
            cells: Vec::with_capacity(USUAL_SIZE),
            operands: Vec::new(),
            visited: FxHashMap::with_capacity_and_hasher(4 * USUAL_SIZE, FxBuildHasher),
            pending: Vec::new(),
            small_loop: None,
            switched: FxHashSet::default(),
            skipped: 0,
        }
    }

    /// Records that a path is about to pass `count` instructions without translating them. Returns false if it
    /// may not, because the helpers of metered code assume a limit on the steps of one function.
    pub fn may_skip(&mut self, count: usize) -> bool {
        let may: bool = !self.path.is_metered() || self.skipped + count <= SIZE_LIMIT / 2;
        self.skipped += if may { count } else { 0 };
        may
    }

    /// Reads a code cell, and records that the function depends on it.
    #[inline]
    pub fn code(&mut self, number: usize) -> Option<i64> {
        self.path.vm.code(number).inspect(|_| self.cells.push(number as u32))
    }
}
