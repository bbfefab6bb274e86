//! The state of a translation: which paths have been followed, and which wait.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::contexts::{Contexts, Point};
use super::model::{Edge, LoopHeader};
use super::path::Path;
use super::values::USUAL_SIZE;
use crate::jit::ir::BlockId;

/// The extent of a word.
#[derive(Clone, Copy)]
pub struct Outline {
    /// In instructions.
    pub size: usize,
    /// The cell of the last, or the greatest number if the word is too long to tell.
    pub last: usize,
}

/// What one pass learns for the next.
pub struct Findings {
    pub contexts: Contexts,
    pub outlines: FxHashMap<usize, Outline>,
    /// Cells that a loop is expected to jump back to.
    pub loop_heads: FxHashSet<usize>,
    pub headers: FxHashMap<Point, LoopHeader>,
    pub inlines: FxHashMap<(Point, usize), bool>,
    /// How often to lay down the loop from a head to a jump.
    pub copies: FxHashMap<(Point, usize), usize>,
    pub has_recursion: bool,
}

pub struct Translator<'a> {
    pub path: Path<'a>,
    pub findings: &'a mut Findings,
    pub pass: usize,
    pub is_stale: bool,
    pub makes_calls: bool,
    pub has_loops: bool,
    /// The length of each path to a return or a tail call.
    pub lengths: Vec<i32>,
    /// The code cells that have been read, and those of them that are operands of `lit`.
    pub cells: Vec<u32>,
    pub operands: Vec<usize>,
    /// Each translated instruction, with its block if it heads a loop.
    pub visited: FxHashMap<Point, Option<BlockId>>,
    /// Paths that wait to go on.
    pub pending: Vec<Edge>,
    /// The latest loop's head and the size of the function there, unless a call has been made since.
    pub small_loop: Option<(Point, usize)>,
}

impl Findings {
    pub fn new(entry: usize) -> Self {
        let (outlines, loop_heads, headers, inlines, copies) = Default::default();
        Self {
            contexts: Contexts::new(entry),
            outlines,
            loop_heads,
            headers,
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
            is_stale: false,
            makes_calls: false,
            has_loops: false,
            lengths: Vec::new(),
            cells: Vec::with_capacity(USUAL_SIZE),
            operands: Vec::new(),
            visited: FxHashMap::with_capacity_and_hasher(USUAL_SIZE, FxBuildHasher),
            pending: Vec::new(),
            small_loop: None,
        }
    }

    /// A code cell, on which the function then depends.
    #[inline]
    pub fn code(&mut self, number: usize) -> Option<i64> {
        self.path.vm.code(number).inspect(|_| self.cells.push(number as u32))
    }
}
