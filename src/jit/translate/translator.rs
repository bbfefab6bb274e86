//! The state of a translation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::{Contexts, Point};
use super::model::{Derivation, Edge, Header, PathState};
use crate::jit::ir::{Block, BlockId, Function, Value, Var};
use crate::vm::Vm;
use crate::vm::stack::PerStack;

/// For each return address, the words that were seen to return there from an `execute`.
pub type Executed = FxHashMap<usize, Vec<usize>>;

/// What one pass learns for the next.
pub struct Findings {
    pub contexts: Contexts,
    pub sizes: FxHashMap<usize, usize>,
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
    pub executed: &'a Executed,
    pub findings: &'a mut Findings,
    /// Late passes only correct; they no longer improve.
    pub is_late: bool,
    pub is_stale: bool,
    pub makes_calls: bool,
    pub has_loops: bool,
    pub function: Function,
    pub derivations: FxHashMap<Var, Derivation>,
    pub cells: Vec<usize>,
    pub operands: Vec<usize>,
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
    pub fn new(entry: usize) -> Self {
        let (sizes, loop_heads, headers, inlines, copies) = Default::default();
        Self {
            contexts: Contexts::new(entry),
            sizes,
            loop_heads,
            headers,
            inlines,
            copies,
            has_recursion: false,
        }
    }
}

impl<'a> Translator<'a> {
    pub fn new(
        vm: &'a Vm,
        executed: &'a Executed,
        findings: &'a mut Findings,
        entry: usize,
        is_late: bool,
    ) -> Self {
        let mut function = Function::default();
        let params: [Var; 4] = std::array::from_fn(|_| function.var());
        function.blocks.push(Block { params: params.into(), ..Block::default() });
        Self {
            vm,
            executed,
            findings,
            is_late,
            is_stale: false,
            makes_calls: false,
            has_loops: false,
            function,
            derivations: FxHashMap::default(),
            cells: Vec::new(),
            operands: Vec::new(),
            fuel_guards: Vec::new(),
            visited: FxHashMap::default(),
            pending: Vec::new(),
            small_loop: None,
            block: 0,
            state: PathState::at_entry(entry, params.map(Value::Var)),
            side_exit: None,
            open_checks: [None; _],
        }
    }

    /// A code cell, on which the function then depends.
    pub fn code(&mut self, number: usize) -> Option<i64> {
        self.vm.code(number).inspect(|_| self.cells.push(number))
    }

    pub fn is_metered(&self) -> bool {
        self.vm.meter().is_on()
    }
}
