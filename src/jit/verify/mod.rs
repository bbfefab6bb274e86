//! The verifier, which proves that a function cannot reach outside its machine. It does not trust the
//! translator.
//!
//! A function is compiled only if these invariants are proved for it:
//!
//! 1. A load or store stays within its area: the addresses that Forth may use, the slots of one stack, or the
//!    context. The only context fields that are written are the fuel, the pending handlers and the floor, and
//!    the floor stays valid. The barrier's marks are read only for valid addresses. C is called, and its memory
//!    is used, only if the program has loaded C.
//! 2. A function is called with valid data and return stack pointers, and with a return address and
//!    `RETURN_ROOM` free slots on the return stack. The called word is a code cell, so it has an entry in the
//!    code table.
//! 3. A function returns with both pointers valid. If it reports that it reached its own `exit`, or if it
//!    leaves by a tail call, the return stack pointer is the one that it was called with.
//! 4. A function that makes calls, including tail calls, first checks for room on the thread's stack.
//! 5. No division traps, no guard has a lower bound above its upper bound, no variable is defined twice, no
//!    switch jumps past its table, and every path has an end.
//! 6. A store to memory comes after its write barrier, unless the address is in a range where no cell is
//!    watched.
//! 7. Each loop, and each function that makes calls, polls for an interrupt.
//!
//! The proof takes one pass. Where paths join, the translator states what it relies on as `Claim`s, and each
//! incoming path must prove them. After the join, the verifier assumes only those claims and the facts from
//! before the paths split. So a wrong claim makes verification fail.
//!
//! The Rust code around native code also upholds 2 and 3, keeps the floor valid, and discards all code when
//! memory moves. `lower` is trusted to be correct, and to reject any use of an undefined value.

mod knowledge;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::context::{DIRECT_WORDS, FIELDS, FLOOR, FUEL, RETURN_ROOM, field};
use super::ir::{
    Area, Arguments, Binary, Block, BlockId, BlockRole, Claim, Condition, End, Function, Guard, Inst,
    Location, Sum, Test, Value, Var,
};
use crate::vm::Vm;
use crate::vm::float::{FLOAT_BYTES, SINGLE_BYTES};
use crate::vm::instruction::Op;
use crate::vm::layout::{GUARD, Layout, MEM};
use crate::vm::stack::SLOTS;
use crate::vm::stack::Stack::{Data, Return};
use knowledge::{Facts, Interval, Knowledge, Term};

const DATA_POINTERS: Interval = Interval::new(0, Data.capacity() as i64);
const RETURN_POINTERS: Interval = Interval::new(0, Return.capacity() as i64);
/// The valid return stack pointers at a call: there is a return address, and `RETURN_ROOM` free slots.
const CALLED_POINTERS: Interval = Interval::new(1, Return.capacity() as i64 - RETURN_ROOM as i64);

/// The sizes of the machine that the code is for.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub cell: usize,
    pub memory: usize,
    pub code_cells: usize,
    /// Where the heap starts. No cell is watched from there on, nor below `mem`.
    pub heap: usize,
    /// The ranges of `mem` that are also unwatched. The code is discarded if a cell in them becomes watched.
    pub unwatched: &'a [Range<usize>],
    /// Whether the program has loaded C, and so may use C's memory.
    pub has_c: bool,
}

impl<'a> Limits<'a> {
    pub fn of(vm: &Vm, unwatched: &'a [Range<usize>]) -> Self {
        let layout: Layout = vm.layout();
        Self {
            cell: layout.cell,
            memory: vm.bytes().len(),
            code_cells: layout.code_cells(),
            heap: layout.heap(),
            unwatched,
            has_c: vm.base_in_c().is_some(),
        }
    }

    /// Returns true if an access of `bytes` bytes touches no watched cell, at any of `addresses`.
    fn are_unwatched(&self, addresses: Interval, bytes: usize) -> bool {
        let holds = |range: &Range<usize>| {
            addresses.is_within(Interval::new(range.start as i64, range.end as i64 - bytes as i64))
        };
        [GUARD..MEM, self.heap..self.memory].iter().chain(self.unwatched).any(holds)
    }
}

/// A function for which the invariants have been proved.
pub struct Verified {
    function: Function,
    order: Vec<BlockId>,
}

impl Verified {
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// Returns the blocks in layout order, with the side exits last.
    pub fn order(&self) -> &[BlockId] {
        &self.order
    }
}

/// The result of one part of the proof. An error describes the fault.
type Proof = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Proof {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn is_poll(inst: &Inst) -> bool {
    matches!(inst, Inst::Guard(Guard::NoInterrupt(1..), _))
}

pub fn verify(function: Function, limits: Limits) -> Result<Verified, String> {
    let [sp, rsp, _] = function.blocks[0].params[..] else { return Err("a wrong signature".into()) };
    let mut order: Vec<BlockId> = function.order();
    order.extend((0..function.blocks.len()).filter(|&id| function.blocks[id].role == BlockRole::SideExit));
    let mut verifier = Verifier {
        function: &function,
        limits,
        knowledge: Knowledge::new(function.classes.len()),
        barriers: Vec::new(),
        entry_rsp: Term::of(rsp),
        is_defined: vec![false; function.classes.len()],
        on_entry: vec![None; function.blocks.len()],
        is_done: vec![false; function.blocks.len()],
    };
    verifier.on_entry[0] = Some(Facts::default());
    verifier.knowledge.define(sp, None, DATA_POINTERS);
    verifier.knowledge.define(rsp, None, CALLED_POINTERS);
    for &id in &order {
        verifier.block(id).map_err(|fault| format!("{fault} in block {id}: {:?}", function.blocks[id]))?;
    }
    Ok(Verified { function, order })
}

struct Verifier<'a> {
    function: &'a Function,
    limits: Limits<'a>,
    knowledge: Knowledge,
    /// The write barriers passed in the current block since other code last ran, which could have watched
    /// more cells. Each has its address, and whether it checked the next cell too.
    barriers: Vec<(Sum, bool)>,
    entry_rsp: Term,
    is_defined: Vec<bool>,
    /// For each block that has been reached, the facts that it may use.
    on_entry: Vec<Option<Facts>>,
    is_done: Vec<bool>,
}

impl Verifier<'_> {
    fn is_within(&self, value: Value, bounds: Interval) -> bool {
        self.knowledge.range(Sum::of(value)).is_within(bounds)
    }

    fn is_entry_rsp(&self, value: Value, plus: i64) -> bool {
        self.knowledge.term(value) == Some(self.entry_rsp.plus(plus))
    }

    fn define(&mut self, vars: &[Var]) -> Proof {
        let is_new = |&var: &Var| !std::mem::replace(&mut self.is_defined[var as usize], true);
        require(vars.iter().all(is_new), "a second definition")
    }

    fn block(&mut self, id: BlockId) -> Proof {
        let block: &Block = &self.function.blocks[id];
        self.is_done[id] = true;
        // A loop's head is proved even if no path has reached it yet, because a later block may enter the loop.
        let is_head: bool = block.role == BlockRole::LoopHead;
        let Some(facts) = self.on_entry[id].or(is_head.then(Facts::default)) else { return Ok(()) };
        self.knowledge.facts = facts;
        self.barriers.clear();
        require(
            block.role != BlockRole::LoopHead || block.insts.first().is_some_and(is_poll),
            "a loop with no poll",
        )?;
        self.define(&block.params)?;
        for claim in &block.claims {
            match *claim {
                Claim::Within(value, min, max) => {
                    _ = self.knowledge.assume(Sum::of(value), Interval::new(min, max))
                }
                Claim::ReturnPointer(var, plus) => {
                    self.knowledge.define(var, Some(self.entry_rsp.plus(plus)), CALLED_POINTERS.plus(plus));
                }
            }
        }
        for inst in &block.insts {
            self.define(inst.results())?;
            self.instruction(inst)?;
            if let Inst::Guard(guard, otherwise) = *inst {
                require(
                    self.function.blocks[otherwise].role == BlockRole::SideExit,
                    "a guard without a side exit",
                )?;
                self.edge(otherwise, &[])?;
                if !self.can_pass(guard) {
                    return Ok(());
                }
            }
        }
        match block.end {
            End::Open => Err("a path with no end"),
            End::Jump(target, ref arguments) => self.edge(target, arguments),
            End::Branch(_, yes, no) => self.edge(yes, &[]).and_then(|()| self.edge(no, &[])),
            End::Switch { index, ref table, .. } => {
                require(
                    self.is_within(index, Interval::new(0, table.len() as i64 - 1)),
                    "a jump past its table",
                )?;
                block.end.successors().try_for_each(|arm| self.edge(arm, &[]))
            }
            End::Return([sp, rsp, _, _, returns_to]) => {
                require(
                    self.is_within(sp, DATA_POINTERS) && self.is_within(rsp, RETURN_POINTERS),
                    "a wild pointer",
                )?;
                require(
                    returns_to == Value::Const(0) || self.is_entry_rsp(rsp, 0),
                    "a return from another height",
                )
            }
            End::TailCall(arguments @ [_, rsp, ..]) => {
                require(self.is_entry_rsp(rsp, 0), "a tail call from another height")?;
                self.call(arguments)
            }
        }
    }

    fn edge(&mut self, id: BlockId, arguments: &[Value]) -> Proof {
        let block: &Block = &self.function.blocks[id];
        require(id != 0 && arguments.len() == block.params.len(), "a jump that does not fit its block")?;
        let argument = |var: Var| block.params.iter().position(|&param| param == var).map(|at| arguments[at]);
        for claim in &block.claims {
            let holds: bool = match *claim {
                Claim::Within(value, min, max) => {
                    self.is_within(value.var().and_then(argument).unwrap_or(value), Interval::new(min, max))
                }
                Claim::ReturnPointer(var, plus) => {
                    argument(var).is_some_and(|it| self.is_entry_rsp(it, plus))
                }
            };
            require(holds, "a claim that does not follow")?;
        }
        let is_head: bool = block.role == BlockRole::LoopHead;
        require(!self.is_done[id] || is_head, "a jump back to no loop")?;
        self.on_entry[id] = Some(match self.on_entry[id] {
            _ if is_head => Facts::default(),
            Some(others) => self.knowledge.shared(others),
            None => self.knowledge.facts,
        });
        Ok(())
    }

    /// Records the facts that hold after a guard has passed. Returns false if the guard can never pass.
    fn can_pass(&mut self, guard: Guard) -> bool {
        match guard {
            Guard::Within(sum, min, max) => return self.knowledge.assume(sum, Interval::new(min, max)),
            Guard::AboveFloor(pointer) => return self.knowledge.assume(pointer, Interval::new(0, i64::MAX)),
            Guard::Never => return false,
            Guard::Divisor(divisor) => self.knowledge.assume_divisor(divisor),
            Guard::Holds(condition) => self.knowledge.assume_holds(condition),
            Guard::Unwatched { address, may_straddle, .. } => self.barriers.push((address, may_straddle)),
            Guard::NoInterrupt(_) | Guard::NativeStack => {}
        }
        true
    }

    fn instruction(&mut self, inst: &Inst) -> Proof {
        match *inst {
            Inst::Divide(_, dividend, by) => {
                let is_safe: bool = self.knowledge.is_divisor(by)
                    || (self.is_within(dividend, Interval::new(i64::MIN + 1, i64::MAX))
                        && self.knowledge.holds(Condition::new(Test::Equal, by, Value::Const(0)).negated()));
                require(is_safe, "an unguarded division")?
            }
            Inst::DivideWide(_, [_, high, by]) => {
                require(self.knowledge.holds(Condition::new(Test::Below, high, by)), "an unguarded division")?
            }
            Inst::Binary(var, Binary::And, _, Value::Const(mask @ 0..)) => {
                self.knowledge.define(var, None, Interval::new(0, mask))
            }
            Inst::Add(var, None, sum) => self.knowledge.define_sum(var, sum),
            Inst::Narrow(var, wide) => self.knowledge.define_narrow(var, wide),
            Inst::Select(var, _, a, b) => {
                let term: Option<Term> =
                    self.knowledge.term(a).filter(|&it| Some(it) == self.knowledge.term(b));
                let [a, b]: [Interval; 2] = [a, b].map(|value| self.knowledge.range(Sum::of(value)));
                self.knowledge.define(var, term, a.hull(b));
            }
            Inst::Load(var, access) => {
                self.access(access)?;
                match access.bytes {
                    1 => self.knowledge.define(var, None, Interval::new(0, u8::MAX.into())),
                    4 => self.knowledge.define(var, None, Interval::NARROW),
                    _ => {}
                }
            }
            Inst::Store(access, value) => {
                let is_open: bool = self.knowledge.range(access.index).min >= FUEL as i64
                    || (access == field(FLOOR) && self.is_within(value, RETURN_POINTERS));
                require(access.area != Area::Context || is_open, "a store to the machine's metadata")?;
                self.access(access)?;
                require(
                    access.area != Area::Memory || self.is_writable(access),
                    "a store with no write barrier",
                )?;
            }
            Inst::Guard(Guard::Within(_, min, max), _) => require(min <= max, "a guard with crossed bounds")?,
            Inst::Guard(Guard::Unwatched { address, shortcut, .. }, _) => {
                self.access(Location { area: Area::Memory, index: address, bytes: 1 })?;
                let is_sound = |[start, end, heap]: [u32; 3]| {
                    self.limits.are_unwatched(Interval::new(start.into(), end.into()), self.limits.cell)
                        && heap as usize >= self.limits.heap
                };
                require(shortcut.is_none_or(is_sound), "a write barrier that skips watched cells")?
            }
            Inst::Call { results: [sp, rsp, _], arguments, return_address } => {
                self.barriers.clear();
                require(return_address != 0, "a call that takes any outcome for a return")?;
                self.call(arguments)?;
                self.knowledge.define(sp, None, DATA_POINTERS);
                self.knowledge.define_sum(rsp, Sum::of(arguments[1]));
            }
            Inst::Interpret(sp, ..) => {
                self.barriers.clear();
                self.knowledge.define(sp, None, DATA_POINTERS);
            }
            Inst::CallHost(_, number, _) => {
                let is_allowed = |&op: &Op| op != Op::CallC || self.limits.has_c;
                require(DIRECT_WORDS.get(number).is_some_and(is_allowed), "no such helper")?
            }
            _ => {}
        }
        Ok(())
    }

    /// Returns true if a store to the location cannot change a watched cell.
    fn is_writable(&self, Location { index, bytes, .. }: Location) -> bool {
        let (cell, bytes): (usize, usize) = (self.limits.cell, bytes.into());
        let stays_in_its_cells: bool = bytes == 1 || self.knowledge.is_multiple(index, cell as i64);
        let is_covered = |offset: usize| {
            let covers = |&(address, may_straddle): &(Sum, bool)| {
                address == index.plus(offset as i64) && (may_straddle || stays_in_its_cells)
            };
            self.barriers.iter().rev().any(covers)
        };
        self.limits.are_unwatched(self.knowledge.range(index), bytes)
            || (0..bytes).step_by(cell).all(is_covered)
    }

    fn call(&self, [sp, rsp, _, word]: Arguments) -> Proof {
        let entry: &[Inst] = &self.function.blocks[0].insts;
        require(matches!(entry.first(), Some(Inst::Guard(Guard::NativeStack, _))), "unbounded recursion")?;
        require(entry.iter().any(is_poll), "a call with no poll")?;
        require(self.is_within(sp, DATA_POINTERS) && self.is_within(rsp, CALLED_POINTERS), "a wild pointer")?;
        require(
            self.is_within(word, Interval::new(0, self.limits.code_cells as i64 - 1)),
            "a call to no code",
        )
    }

    fn access(&self, Location { area, index, bytes }: Location) -> Proof {
        let (Limits { cell, memory, .. }, bytes): (Limits, usize) = (self.limits, bytes.into());
        // The index of a slot or field is already scaled by its size, so it cannot have its own shift.
        let (is_well_formed, first, last): (bool, usize, usize) = match area {
            Area::Memory => ([1, SINGLE_BYTES, FLOAT_BYTES].contains(&bytes), GUARD, memory - bytes),
            Area::Foreign => return require(self.limits.has_c, "an access to the memory of C"),
            Area::Stack(stack) => (bytes == stack.slot_bytes(cell) && index.shift == 0, 0, SLOTS - 1),
            Area::Context => (bytes == 8 && index.shift == 0, 0, FIELDS - 1),
        };
        require(is_well_formed, "a malformed access")?;
        let bounds = Interval::new(first as i64, last as i64);
        require(self.knowledge.range(index).is_within(bounds), "an access out of bounds")
    }
}
