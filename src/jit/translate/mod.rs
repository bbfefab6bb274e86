//! Cell code to the small SSA form, by running it symbolically.
//!
//! Native code never raises an error. Each instruction makes its checks before it changes anything,
//! and a failed check leads to a cold block that writes the state back for the interpreter.

mod calls;
mod contexts;
mod flow;
mod memory;
mod operations;
mod outline;
mod stacks;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ir::{BlockId, Function, Value, Var};
use super::verify::{Limits, Verified, verify};
use crate::vm::Vm;
use contexts::{Contexts, Point};
use flow::{Arrival, Header};
use stacks::State;
use values::Origin;

/// The most instructions in one function. Longer code goes on in another.
const SIZE_LIMIT: usize = 1200;
/// A pass is repeated until what it assumed of its loops holds.
const PASS_LIMIT: usize = 12;

/// For each return address, the words that were seen to return there from an `execute`.
pub type Executed = FxHashMap<usize, Vec<usize>>;

pub struct Translation {
    pub function: Verified,
    /// The cells that it was built from, in order, and those of them that are operands of `lit`.
    pub cells: Vec<usize>,
    pub operands: Vec<usize>,
    /// Whether it does enough to repay a visit from the interpreter.
    pub is_substantial: bool,
    pub has_loops: bool,
}

/// What one pass learns for the next.
struct Lessons {
    contexts: Contexts,
    sizes: FxHashMap<usize, usize>,
    /// Cells that a loop is expected to jump back to.
    loop_heads: FxHashSet<usize>,
    headers: FxHashMap<Point, Header>,
    inlines: FxHashMap<(Point, usize), bool>,
    /// How often to lay down the loop from a head to a jump.
    copies: FxHashMap<(Point, usize), usize>,
    has_recursion: bool,
}

struct Translator<'a> {
    vm: &'a Vm,
    executed: &'a Executed,
    lessons: &'a mut Lessons,
    /// Late passes only correct; they no longer improve.
    is_late: bool,
    is_stale: bool,
    makes_calls: bool,
    has_loops: bool,
    function: Function,
    origins: FxHashMap<Var, Origin>,
    cells: Vec<usize>,
    operands: Vec<usize>,
    /// Each translated instruction, with its block if it heads a loop.
    visited: FxHashMap<Point, Option<BlockId>>,
    /// Paths that wait to go on.
    pending: Vec<Arrival>,
    /// The latest loop's head and the size of the function there, unless a call has been made since.
    small_loop: Option<(Point, usize)>,

    block: BlockId,
    state: State,
    /// A way out that is still good, since nothing has been stored after it was made.
    way_out: Option<BlockId>,
    /// For each stack, the check in this block that a deeper need may tighten.
    open_checks: [Option<usize>; 4],
}

pub fn translate(vm: &Vm, executed: &Executed, entry: usize) -> Option<Translation> {
    let mut lessons: Lessons = Lessons {
        contexts: Contexts::new(entry),
        sizes: FxHashMap::default(),
        loop_heads: FxHashSet::default(),
        headers: FxHashMap::default(),
        inlines: FxHashMap::default(),
        copies: FxHashMap::default(),
        has_recursion: false,
    };
    for pass in 0..PASS_LIMIT {
        let mut function: Function = Function::default();
        let params: [Var; 4] = std::array::from_fn(|_| function.var());
        let mut translator: Translator = Translator {
            vm,
            executed,
            lessons: &mut lessons,
            is_late: pass >= PASS_LIMIT / 2,
            is_stale: false,
            makes_calls: false,
            has_loops: false,
            function,
            origins: FxHashMap::default(),
            cells: Vec::new(),
            operands: Vec::new(),
            visited: FxHashMap::default(),
            pending: Vec::new(),
            small_loop: None,
            block: 0,
            state: State::at_entry(entry, params.map(Value::Var)),
            way_out: None,
            open_checks: [None; 4],
        };
        translator.new_block(params.to_vec(), false);
        translator.run(entry);
        if !translator.is_stale {
            let Translator { mut function, mut cells, operands, visited, makes_calls, has_loops, .. } =
                translator;
            function.remove_short_branches();
            let verified: Result<Verified, String> = verify(function, Limits::of(vm));
            // Users get the interpreter in place of a faulty function, but tests must hear of it.
            if cfg!(any(test, debug_assertions))
                && let Err(fault) = &verified
            {
                panic!("the translation of cell {entry} is unsafe: {fault}");
            }
            let function: Verified = verified.ok()?;
            cells.sort_unstable();
            cells.dedup();
            cells.shrink_to_fit();
            let is_substantial: bool = visited.len() >= 24 || has_loops || makes_calls;
            return Some(Translation { function, cells, operands, is_substantial, has_loops });
        }
    }
    None
}

impl Translator<'_> {
    /// A code cell, on which the function then depends.
    fn code(&mut self, number: usize) -> Option<i64> {
        self.vm.code(number).inspect(|_| self.cells.push(number))
    }
}
