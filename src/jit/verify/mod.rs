//! The proof that a function cannot leave its machine, made without trusting the translator.
//!
//! These are the invariants of native code. Only a function for which they are proved is compiled.
//!
//! 1. A load or store stays within its area: the addresses that Forth may use, the slots of one
//!    stack, the watch map, or the context. It changes no mark, and no field but the fuel.
//! 2. A function is called with both pointers valid and a return address on the return stack,
//!    and the word that it is called for is a code cell, so that it has a place in the code table.
//! 3. A function returns with both pointers valid. If it says that it reached its own `exit`, or
//!    if it leaves by a tail call, the return stack pointer is the one that it was called with.
//! 4. A function that calls others checks the thread's stack before all else.
//! 5. No division traps, no guard has its bounds the wrong way round, and no path lacks an end.
//!
//! The proof is one pass. Where paths join, the translator says what it relies on; each path must
//! show that, and nothing else is assumed afterwards. A wrong claim is therefore a refusal.
//!
//! The Rust around native code keeps 2 and 3 too, keeps the floor valid, and discards all code when
//! memory moves. `lower` and Cranelift are trusted, the latter also to refuse an undefined value.

mod knowledge;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::context::{DIRECT_WORDS, FIELDS, FUEL, WATCH};
use super::ir::{
    Area, Arguments, Binary, Block, BlockId, Claim, End, Function, Guard, Helper, Inst, Location, Value, Var,
};
use crate::vm::Vm;
use crate::vm::float::FLOAT_BYTES;
use crate::vm::layout::GUARD;
use crate::vm::stack::SLOTS;
use crate::vm::stack::Stack::{Data, Return};
use knowledge::{Facts, Interval, Knowledge, Term};

const DATA_POINTERS: Interval = Interval::new(0, Data.capacity() as i64);
const RETURN_POINTERS: Interval = Interval::new(0, Return.capacity() as i64);
/// A called word has its return address on the stack.
const CALLED_POINTERS: Interval = Interval::new(1, Return.capacity() as i64);

/// The sizes of the machine that the code is for.
#[derive(Clone, Copy)]
pub struct Limits {
    pub cell: usize,
    pub memory: usize,
    pub code_cells: usize,
}

impl Limits {
    pub fn of(vm: &Vm) -> Self {
        Self { cell: vm.layout().cell, memory: vm.bytes().len(), code_cells: vm.layout().code_cells() }
    }
}

/// A function that keeps the invariants.
pub struct Verified(Function);

impl Verified {
    pub fn function(&self) -> &Function {
        &self.0
    }
}

/// What could not be shown.
type Proof = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Proof {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub fn verify(function: Function, limits: Limits) -> Result<Verified, String> {
    let [sp, rsp, _, _] = function.blocks[0].params[..] else { return Err("a wrong signature".into()) };
    let mut verifier = Verifier {
        function: &function,
        limits,
        knowledge: Knowledge::new(function.vars),
        entry_rsp: Term::of(rsp),
        watch_maps: FxHashSet::default(),
        on_entry: vec![None; function.blocks.len()],
        waiting: vec![0],
    };
    verifier.on_entry[0] = Some(Facts::default());
    verifier.knowledge.define(sp, None, DATA_POINTERS);
    verifier.knowledge.define(rsp, None, CALLED_POINTERS);
    while let Some(id) = verifier.waiting.pop() {
        verifier.block(id).map_err(|fault| format!("{fault} in block {id}: {:?}", function.blocks[id]))?;
    }
    Ok(Verified(function))
}

struct Verifier<'a> {
    function: &'a Function,
    limits: Limits,
    knowledge: Knowledge,
    entry_rsp: Term,
    /// The variables that hold the watch map's address.
    watch_maps: FxHashSet<Var>,
    /// For each block that has been reached, the facts that it may use.
    on_entry: Vec<Option<Facts>>,
    waiting: Vec<BlockId>,
}

impl Verifier<'_> {
    fn is_within(&self, value: Value, bounds: Interval) -> bool {
        self.knowledge.range(value).is_within(bounds)
    }

    fn is_entry_rsp(&self, value: Value, plus: i64) -> bool {
        self.knowledge.term(value) == Some(self.entry_rsp.plus(plus))
    }

    fn block(&mut self, id: BlockId) -> Proof {
        let block: &Block = &self.function.blocks[id];
        self.knowledge.facts = self.on_entry[id].unwrap_or_default();
        for claim in block.claims.iter().flatten() {
            match *claim {
                Claim::Within(value, min, max) => _ = self.knowledge.assume(value, Interval::new(min, max)),
                Claim::ReturnPointer(var, plus) => {
                    self.knowledge.define(var, Some(self.entry_rsp.plus(plus)), CALLED_POINTERS.plus(plus));
                }
            }
        }
        for inst in &block.insts {
            if let Inst::Guard(guard, otherwise) = *inst {
                require(
                    !matches!(guard, Guard::Within(_, min, max) if min > max),
                    "a guard with crossed bounds",
                )?;
                self.edge(otherwise, &[])?;
                if !self.can_pass(guard) {
                    return Ok(());
                }
            }
            self.instruction(inst)?;
        }
        match block.end {
            End::Open => Err("a path with no end"),
            End::Jump(target, ref arguments) => self.edge(target, arguments),
            End::Branch(_, yes, no) => self.edge(yes, &[]).and_then(|()| self.edge(no, &[])),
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
        for claim in block.claims.iter().flatten() {
            let holds: bool = match *claim {
                Claim::Within(value, min, max) => {
                    let passed: Option<Value> =
                        if let Value::Var(var) = value { argument(var) } else { None };
                    self.is_within(passed.unwrap_or(value), Interval::new(min, max))
                }
                Claim::ReturnPointer(var, plus) => {
                    argument(var).is_some_and(|it| self.is_entry_rsp(it, plus))
                }
            };
            require(holds, "a claim that does not follow")?;
        }
        if self.on_entry[id].is_none() {
            self.on_entry[id] =
                Some(if block.claims.is_some() { Facts::default() } else { self.knowledge.facts });
            self.waiting.push(id);
        }
        require(
            self.on_entry[id].is_some_and(|facts| self.knowledge.includes(facts)),
            "a join without claims",
        )
    }

    /// Learns what passing a guard shows. False if it never passes.
    fn can_pass(&mut self, guard: Guard) -> bool {
        match guard {
            Guard::Within(value, min, max) => self.knowledge.assume(value, Interval::new(min, max)),
            Guard::AboveFloor(pointer) => self.knowledge.assume(pointer, Interval::new(0, i64::MAX)),
            Guard::Divisor(divisor) => {
                self.knowledge.assume_divisor(divisor);
                true
            }
            Guard::Never => false,
            Guard::NoInterrupt | Guard::NativeStack => true,
        }
    }

    fn instruction(&mut self, inst: &Inst) -> Proof {
        match *inst {
            Inst::Binary(_, Binary::Div, _, by) => {
                require(self.knowledge.is_divisor(by), "an unguarded division")?
            }
            Inst::Binary(var, op, a, b) => self.knowledge.define_binary(var, op, a, b),
            Inst::Narrow(var, wide) => self.knowledge.define_narrow(var, wide),
            Inst::Select(var, _, a, b) => {
                let term: Option<Term> =
                    self.knowledge.term(a).filter(|&it| Some(it) == self.knowledge.term(b));
                self.knowledge.define(var, term, self.knowledge.range(a).hull(self.knowledge.range(b)));
            }
            Inst::Load(var, access) => {
                self.access(access)?;
                if names_field(access, WATCH) {
                    self.watch_maps.insert(var);
                } else if access.bytes < 8 {
                    self.knowledge.define(var, None, Interval::NARROW);
                }
            }
            Inst::Store(access, _) => {
                let is_forths: bool = matches!(access.area, Area::Memory | Area::Stack(_));
                require(is_forths || names_field(access, FUEL), "a store to the machine's own books")?;
                self.access(access)?;
            }
            Inst::Call { results: [sp, rsp, _], arguments, return_address, .. } => {
                let checks_stack = |inst: &Inst| matches!(inst, Inst::Guard(Guard::NativeStack, _));
                require(
                    self.function.blocks[0].insts.first().is_some_and(checks_stack),
                    "unbounded recursion",
                )?;
                require(return_address != 0, "a call that takes any outcome for a return")?;
                self.call(arguments)?;
                self.knowledge.define(sp, None, DATA_POINTERS);
                self.knowledge.define(
                    rsp,
                    self.knowledge.term(arguments[1]),
                    self.knowledge.range(arguments[1]),
                );
            }
            Inst::CallHost(_, Helper::Direct(number), _) => {
                require(number < DIRECT_WORDS.len(), "no such helper")?
            }
            Inst::CallHost(..) | Inst::Guard(..) | Inst::Float(..) => {}
        }
        Ok(())
    }

    fn call(&self, [sp, rsp, _, word]: Arguments) -> Proof {
        require(self.is_within(sp, DATA_POINTERS) && self.is_within(rsp, CALLED_POINTERS), "a wild pointer")?;
        require(
            self.is_within(word, Interval::new(0, self.limits.code_cells as i64 - 1)),
            "a call to no code",
        )
    }

    fn access(&self, Location { area, index, offset, bytes }: Location) -> Proof {
        let Limits { cell, memory, .. } = self.limits;
        let (is_well_formed, first, last): (bool, usize, usize) = match area {
            Area::Memory => ([1, cell, FLOAT_BYTES].contains(&bytes), GUARD, memory - bytes),
            Area::Stack(stack) => (bytes == stack.slot_bytes(cell), 0, SLOTS - 1),
            Area::Context => (bytes == 8, 0, FIELDS - 1),
            Area::WatchMap(map) => (
                bytes == 1 && matches!(map, Value::Var(map) if self.watch_maps.contains(&map)),
                0,
                memory / cell,
            ),
        };
        // `lower` scales the offset in 32 bits.
        require(is_well_formed && offset.unsigned_abs() < 1 << 24, "a malformed access")?;
        let reached: Interval = self.knowledge.range(index).plus(offset.into());
        require(reached.is_within(Interval::new(first as i64, last as i64)), "an access out of bounds")
    }
}

fn names_field(access: Location, field: usize) -> bool {
    matches!(access, Location { area: Area::Context, index: Value::Const(0), offset, .. } if offset == field as i32)
}
