//! The state of a translation.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::contexts::{Contexts, Point};
use super::history::History;
use super::model::{Edge, Header, PathState};
use super::outline::Outline;
use super::values::Derivation;
use crate::jit::ir::{Block, BlockId, Class, Function, Value, Var};
use crate::vm::Vm;
use crate::vm::stack::PerStack;

/// The instructions that room is made for at the start.
const USUAL_SIZE: usize = 100;

/// How little a function takes for granted. Whatever it does costs a side exit when it is not so.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// It goes by what is likely: which words are executed, where an array lies, how deep the stack is after a call.
    Low,
    /// It takes only a loop to need of the stacks what any of its laps has needed.
    Middling,
    High,
}

/// What one pass learns for the next.
pub struct Findings {
    pub entry: usize,
    pub caution: Caution,
    pub contexts: Contexts,
    pub outlines: FxHashMap<usize, Outline>,
    /// Cells that a loop is expected to jump back to.
    pub loop_heads: FxHashSet<usize>,
    pub headers: FxHashMap<Point, Header>,
    pub inlines: FxHashMap<(Point, usize), bool>,
    /// How often to lay down the loop from a head to a jump.
    pub copies: FxHashMap<(Point, usize), usize>,
    pub has_recursion: bool,
}

pub struct Translator<'a> {
    pub vm: &'a Vm,
    pub findings: &'a mut Findings,
    pub pass: usize,
    pub is_stale: bool,
    /// The model of a stack has broken its invariant, so the function must not be used.
    pub is_faulty: bool,
    pub makes_calls: bool,
    pub has_loops: bool,
    /// The length of each path to a return or a tail call.
    pub lengths: Vec<i32>,
    pub function: Function,
    /// One for each variable.
    pub derivations: Vec<Derivation>,
    pub history: History,
    pub cells: Vec<u32>,
    pub operands: Vec<usize>,
    /// The addresses that are stored to without a look at the watch map.
    pub unwatched: Vec<Range<usize>>,
    /// The guards on the fuel, whose bound is known only at the end.
    pub fuel_guards: Vec<(BlockId, usize)>,
    /// Each translated instruction, with its block if it heads a loop.
    pub visited: FxHashMap<Point, Option<BlockId>>,
    /// Paths that wait to go on.
    pub pending: Vec<Edge>,
    /// The latest loop's head and the size of the function there, unless a call has been made since.
    pub small_loop: Option<(Point, usize)>,

    pub block: BlockId,
    pub state: PathState,
    /// A side exit that is still good, since nothing has been stored after it was made.
    pub side_exit: Option<BlockId>,
    /// For each stack, the check in this block that a deeper need may tighten.
    pub open_checks: PerStack<Option<usize>>,
}

impl Findings {
    pub fn new(entry: usize, caution: Caution) -> Self {
        let (outlines, loop_heads, headers, inlines, copies) = Default::default();
        Self {
            entry,
            caution,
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
    pub fn new(vm: &'a Vm, findings: &'a mut Findings, pass: usize) -> Self {
        let entry: usize = findings.entry;
        let mut function =
            Function { blocks: Vec::with_capacity(USUAL_SIZE / 4), classes: Vec::with_capacity(USUAL_SIZE) };
        let params: [Var; 3] = std::array::from_fn(|_| function.var(Class::Integer));
        function.blocks.push(Block { params: params.into(), ..Block::default() });
        let mut derivations: Vec<Derivation> = Vec::with_capacity(USUAL_SIZE);
        derivations.resize(params.len(), Derivation::Unknown);
        Self {
            vm,
            findings,
            pass,
            is_stale: false,
            is_faulty: false,
            makes_calls: false,
            has_loops: false,
            lengths: Vec::new(),
            function,
            derivations,
            history: History::with_capacity(USUAL_SIZE / 4),
            cells: Vec::with_capacity(USUAL_SIZE),
            operands: Vec::new(),
            unwatched: Vec::new(),
            fuel_guards: Vec::new(),
            visited: FxHashMap::with_capacity_and_hasher(USUAL_SIZE, FxBuildHasher),
            pending: Vec::new(),
            small_loop: None,
            block: 0,
            state: PathState::at_entry(entry, params.map(Value::Var)),
            side_exit: None,
            open_checks: [None; _],
        }
    }

    /// A code cell, on which the function then depends.
    #[inline]
    pub fn code(&mut self, number: usize) -> Option<i64> {
        self.vm.code(number).inspect(|_| self.cells.push(number as u32))
    }

    pub fn speculates(&self) -> bool {
        self.findings.caution == Caution::Low
    }

    pub fn is_metered(&self) -> bool {
        self.vm.meter().is_on()
    }

    pub fn has_wide_cells(&self) -> bool {
        self.vm.layout().cell == size_of::<i64>()
    }
}
