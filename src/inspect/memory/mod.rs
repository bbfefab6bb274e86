//! The memory checks, which make an overrun, a use after `free` and a read of unwritten heap memory into errors.
//!
//! The checks see each instruction that the fast loop leaves to `step`, which includes every access that the shadow
//! memory does not allow. They run `allocate`, `free` and `resize` themselves.

mod accesses;
mod blocks;
mod reports;

use std::ops::Range;

use rustc_hash::FxHashSet;

use accesses::{Access, Use};
use blocks::{Blocks, Site};

use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::diagnostic::report::Diagnostic;
use crate::outer::variables::VARS_HERE;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::LAST;
use crate::vm::shadow::{GAP, TRACKED, UNWRITTEN, USABLE};
use crate::vm::stack::Stack;
use crate::words::System;

/// The cells at the top of the stack that may be the addresses which C or a closure is going to write to.
const FOREIGN_OPERANDS: usize = 12;

pub struct MemoryChecks {
    blocks: Blocks,
    /// For each built-in host word, the depths of the buffers among its operands.
    buffers: Vec<Vec<usize>>,
    /// The locations of the caught faults that have been reported.
    reported: FxHashSet<Option<String>>,
}

/// Returns the range of an access, or None if the access is empty, or is one that `step` refuses or leaves to C.
fn range_of(vm: &Vm, Access { address, length, .. }: Access) -> Option<Range<usize>> {
    let end: i64 = address.checked_add(length)?;
    (address > 0 && length > 0 && end as u64 <= vm.bytes().len() as u64)
        .then_some(address as usize..end as usize)
}

/// Keeps the gaps in step with the end of the data. The space after the data is a gap until the program has asked
/// for its address, with `here`, since a program may use that space before it reserves it.
fn follow_data(vm: &mut Vm, op: Op, is_tracked: bool) {
    let (old, limit): (i64, usize) = (vm.get(VARS_HERE), vm.get(LAST).to_usize().min(vm.layout().mem_end()));
    let operand: i64 = vm.peek(Stack::Data, 1).unwrap_or(0);
    let Some(shadow) = vm.shadow_mut() else { return };
    let (end, is_guarded): (i64, bool) = match op {
        Op::Store if is_tracked => (operand, true),
        Op::PlusStore if is_tracked => (old.wrapping_add(operand), true),
        _ => (old, !is_tracked && shadow.has_tail_at(old.to_usize())),
    };
    shadow.follow(end.to_usize(), limit, is_guarded);
}

impl MemoryChecks {
    pub fn new(System { vm, host_words, .. }: &mut System) -> Result<Self> {
        vm.add_shadow()
            .map_err(|_| Error::setup("out of memory: there is no room for the memory checks".into()))?;
        let tracked: Range<usize> = VARS_HERE.address()..VARS_HERE.address() + vm.layout().cell;
        vm.shadow_mut().into_iter().for_each(|shadow| shadow.mark(tracked.clone(), TRACKED));
        let buffers = host_words.iter().map(|word| accesses::buffers_of(word.doc.effect)).collect();
        Ok(Self { blocks: Blocks::default(), buffers, reported: FxHashSet::default() })
    }

    /// Checks the instruction at `pc`. Returns true if that has run the instruction too.
    pub fn before(&mut self, system: &mut System, pc: usize) -> Result<bool> {
        match system.vm.instruction(pc) {
            Some(Instruction::Op(op @ (Op::Allocate | Op::Free | Op::Resize))) => {
                return self.manage_heap(system, op, pc);
            }
            Some(Instruction::Host(number)) if let Some(buffers) = self.buffers.get(number) => {
                for &depth in buffers {
                    self.check(system, Op::Noop, [accesses::buffer(&system.vm, depth, Use::Lent), None])?;
                }
            }
            Some(Instruction::Host(_) | Instruction::Op(Op::CallC)) => trust_operands(&mut system.vm),
            Some(Instruction::Op(op)) => self.check(system, op, accesses::of_op(&system.vm, op))?,
            _ => {}
        }
        Ok(false)
    }

    /// Reports a fault at `pc` that a `catch` would hide, once for each location.
    pub fn report_caught(&mut self, system: &mut System, pc: usize, error: &Error) -> Result<()> {
        let place: Option<Place> = self.blocks.site(system, pc).place(system);
        match error.code() == code::INVALID_ADDRESS
            && self.reported.insert(place.as_ref().map(Place::to_string))
        {
            true => system.world.report(&reports::caught(error, place)),
            false => Ok(()),
        }
    }

    /// Fails if an access is not allowed, and otherwise records what it writes.
    fn check(&self, system: &mut System, op: Op, accesses: [Option<Access>; 2]) -> Result<()> {
        let ranges: [Option<(Access, Range<usize>)>; 2] =
            accesses.map(|it| it.zip(range_of(&system.vm, it?)));
        let is_clear = |vm: &Vm, range: &Range<usize>| {
            vm.shadow().is_none_or(|shadow| {
                shadow.states(range.clone()).iter().fold(0, |all, state| all | state) == USABLE
            })
        };
        if ranges.iter().flatten().all(|(_, range)| is_clear(&system.vm, range)) {
            return Ok(());
        }
        let is_tracked: bool = accesses[0].is_some_and(|it| it.address == VARS_HERE.address() as i64);
        if ranges.iter().flatten().any(|(_, range)| range.start < system.vm.layout().mem_end()) {
            follow_data(&mut system.vm, op, is_tracked);
        }
        for (access, range) in ranges.iter().flatten() {
            self.require_allowed(system, *access, range)?;
        }
        let heap: usize = system.vm.layout().heap();
        let Some(states) = system.vm.shadow_mut().map(|shadow| shadow.states_mut()) else { return Ok(()) };
        match ranges {
            // Data space counts as written, so a copy to there does not pass on what is unwritten.
            [Some((Access { kind: Use::Copied, .. }, from)), Some((_, to))] if to.start >= heap => {
                states.copy_within(from, to.start);
                states[to].iter_mut().for_each(|state| *state &= UNWRITTEN);
            }
            _ => {
                let written = ranges
                    .into_iter()
                    .flatten()
                    .filter(|(it, _)| matches!(it.kind, Use::Written | Use::Lent));
                written
                    .for_each(|(_, range)| states[range].iter_mut().for_each(|state| *state &= !UNWRITTEN));
            }
        }
        Ok(())
    }

    fn require_allowed(&self, system: &System, access: Access, range: &Range<usize>) -> Result<()> {
        let Some(shadow) = system.vm.shadow() else { return Ok(()) };
        let states: &[u8] = shadow.states(range.clone());
        let unwritten = || match access.kind {
            Use::Number => states.iter().all(|&state| state == UNWRITTEN).then_some(0),
            Use::Bytes => states.iter().position(|&state| state == UNWRITTEN),
            _ => None,
        };
        let Some(offset) = states.iter().position(|&state| state >= GAP).or_else(unwritten) else {
            return Ok(());
        };
        Err(match range.start + offset {
            address if address < system.vm.layout().heap() => {
                reports::in_data(system, shadow, access, address)
            }
            address => reports::in_heap(system, &self.blocks, access, address),
        })
    }

    /// Runs `allocate`, `free` or `resize`. Returns false, having done nothing, for a block that is not the program's
    /// own, and for operands that `step` refuses.
    fn manage_heap(&mut self, system: &mut System, op: Op, pc: usize) -> Result<bool> {
        let operands: usize = if op == Op::Resize { 2 } else { 1 };
        if system.vm.require(Stack::Data, operands, usize::from(op == Op::Allocate)).is_err() {
            return Ok(false);
        }
        let size: usize = system.vm.peek(Stack::Data, 0)?.to_usize();
        let old: usize =
            if op == Op::Allocate { 0 } else { system.vm.peek(Stack::Data, operands - 1)?.to_usize() };
        let kept: usize = match self.blocks.get(old) {
            Some(block) if block.freed.is_some() => return Err(reports::freed_again(system, block)),
            Some(block) => block.size.min(size),
            None if old == 0 && op != Op::Free => 0,
            None => return Ok(false),
        };
        let (site, vm): (Site, &mut Vm) = (self.blocks.site(system, pc), &mut system.vm);
        vm.meter_mut().spend(1)?;
        (0..operands).try_for_each(|_| vm.pop().map(drop))?;
        if op == Op::Free {
            self.blocks.free(vm, old, site);
            return vm.push(0).map(|()| true);
        }
        // A resized block always moves, so that a stale address is always noticed.
        let Some(new) = self.blocks.allocate(vm, size, site.clone())? else {
            let failure: i64 = if op == Op::Resize { code::RESIZE_FAILED } else { code::ALLOCATE_FAILED };
            return vm.give([old as i64, failure]).map(|()| true);
        };
        if old != 0 {
            vm.copy(old as i64, new as i64, kept as i64)?;
            vm.shadow_mut()
                .into_iter()
                .for_each(|shadow| shadow.states_mut().copy_within(old..old + kept, new));
            self.blocks.free(vm, old, site);
        }
        vm.give([new as i64, 0]).map(|()| true)
    }

    /// Frees a block for the embedding program. Returns false if there is no such block.
    pub fn free(&mut self, vm: &mut Vm, address: usize) -> bool {
        self.blocks.free_for_host(vm, address)
            || (self.blocks.get(address).is_none() && vm.free(address, Owner::Program))
    }

    pub fn leaks(&self, system: &System) -> Vec<Diagnostic> {
        reports::leaks(system, &self.blocks)
    }
}

/// Counts as written the unwritten bytes at each address that C or a closure is given, since its writes are not seen.
fn trust_operands(vm: &mut Vm) {
    for depth in 0..FOREIGN_OPERANDS {
        let Some((address, shadow)) = vm.peek(Stack::Data, depth).ok().zip(vm.shadow_mut()) else { return };
        let rest: &mut [u8] = shadow.states_mut().get_mut(address.to_usize()..).unwrap_or_default();
        let count: usize = rest.iter().take_while(|&&state| state == UNWRITTEN).count();
        rest[..count].fill(USABLE);
    }
}
