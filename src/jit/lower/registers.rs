//! Register allocation. A live variable that is not in a register is in its spill slot.

use super::liveness::Hint;
use super::locations::Register;
use super::locations::{MoveSource, Storage};
use super::placement::Placement;
use super::state::Lowering;
use super::target::allocatable;
use crate::jit::arena::SPILL_SLOTS;
use crate::jit::ir::{BlockId, Class, Inst, Value, Var};

/// How many instructions are searched for the next use of a variable that might be spilled.
const FORESIGHT: usize = 24;
/// How many parameters a hint is followed through.
const HINT_DEPTH: usize = 4;

impl Lowering<'_, '_> {
    #[inline]
    pub(super) fn class_of(&self, var: Var) -> Class {
        self.function.classes[var as usize]
    }

    #[inline]
    pub(super) fn assign(&mut self, register: Register, var: Var) {
        self.placement.put(register, var);
        self.last_registers[var as usize] = Some(register);
    }

    /// Takes over the placement that `block` expects, without the variables that are dead there.
    pub(super) fn adopt(&mut self, placement: Placement, block: BlockId) {
        self.placement = Placement::EMPTY;
        for (register, var) in placement.all() {
            if self.liveness.is_live(block, var) {
                self.assign(register, var);
            }
        }
    }

    #[inline]
    pub(super) fn register_of(&self, var: Var) -> Option<Register> {
        self.last_registers[var as usize].filter(|&register| self.placement.holds(register, var))
    }

    pub(super) fn slot_of(&mut self, var: Var) -> Storage {
        let slot: u16 = *self.slots[var as usize].get_or_insert(self.slots_taken);
        self.slots_taken = self.slots_taken.max(slot + 1).min(SPILL_SLOTS - 1);
        self.is_refused |= slot == SPILL_SLOTS - 1;
        Storage::Slot(slot)
    }

    #[inline]
    pub(super) fn source(&mut self, value: Value) -> MoveSource {
        match value {
            Value::Const(number) => MoveSource::Const(number),
            Value::Var(var) => {
                MoveSource::At(self.register_of(var).map_or_else(|| self.slot_of(var), Storage::Register))
            }
        }
    }

    /// Returns true if the current instruction is the last use of `value`.
    #[inline]
    pub(super) fn dies(&self, value: Value) -> bool {
        value
            .var()
            .is_some_and(|var| !self.ahead.is_empty() && self.liveness.dying(self.position).contains(&var))
    }

    #[inline]
    pub(super) fn release_dying(&mut self) {
        for &var in self.liveness.dying(self.position) {
            if let Some(register) = self.register_of(var) {
                self.placement.clear(register);
                self.pinned &= !register.bit();
            }
        }
    }

    /// Returns the register in which a variable will later be needed, if its hints lead to one.
    pub(super) fn preferred(&self, mut var: Var) -> Option<Register> {
        for _ in 0..HINT_DEPTH {
            match self.liveness.hints[var as usize]? {
                Hint::Register(register) => return Some(register),
                Hint::Param(param) if let Some(register) = self.last_registers[param as usize] => {
                    return Some(register);
                }
                Hint::Param(param) => var = param,
            }
        }
        None
    }

    /// Reserves a register for the current instruction only, spilling a variable if none is free.
    #[inline]
    pub(super) fn temporary(&mut self, class: Class, preferred: Option<Register>) -> Register {
        let register: Register =
            self.placement.free_register(class, preferred, self.pinned).unwrap_or_else(|| self.evict(class));
        self.pinned |= register.bit();
        register
    }

    /// Frees a register by spilling the variable whose next use is furthest away. Ties go to a variable that
    /// is already saved, and then to the least used.
    #[cold]
    fn evict(&mut self, class: Class) -> Register {
        let reads = |inst: &Inst, var: Var| {
            let mut is_read: bool = false;
            inst.for_each_operand(|operand| is_read |= operand == var);
            is_read
        };
        let idleness = |&(register, var): &(Register, Var)| {
            let next_use: Option<usize> = self.ahead.iter().take(FORESIGHT).position(|inst| reads(inst, var));
            (
                next_use.unwrap_or(FORESIGHT),
                self.placement.is_saved(register),
                !self.liveness.uses[var as usize],
            )
        };
        let candidates = self.placement.among(!self.pinned).filter(|(register, _)| register.class() == class);
        let Some((register, var)) = candidates.max_by_key(idleness) else {
            self.is_refused = true;
            return allocatable(class)[0];
        };
        self.spill(register, var);
        register
    }

    fn spill(&mut self, register: Register, var: Var) {
        if !self.placement.is_saved(register) {
            let slot: Storage = self.slot_of(var);
            self.asm.transfer(slot, MoveSource::At(Storage::Register(register)));
        }
        self.placement.clear(register);
    }

    /// Moves or spills the variables in `registers` that outlive the current instruction. The registers keep
    /// their contents, so the instruction can still read them.
    pub(super) fn vacate(&mut self, registers: u32) {
        for (register, var) in { self.placement }.among(registers) {
            if self.dies(Value::Var(var)) {
                continue;
            }
            match self.placement.free_register(register.class(), None, self.pinned | registers) {
                Some(other) => {
                    self.asm.transfer(Storage::Register(other), MoveSource::At(Storage::Register(register)));
                    self.placement.clear(register);
                    self.assign(other, var);
                }
                None => self.spill(register, var),
            }
        }
    }

    /// Returns a register of `class` that holds `value`, and pins it for the rest of the instruction.
    #[inline]
    pub(super) fn register(&mut self, value: Value, class: Class) -> Register {
        if let Some(register) =
            value.var().and_then(|var| self.register_of(var)).filter(|it| it.class() == class)
        {
            self.pinned |= register.bit();
            return register;
        }
        let register: Register = self.temporary(class, value.var().and_then(|var| self.preferred(var)));
        let source: MoveSource = self.source(value);
        self.asm.transfer(Storage::Register(register), source);
        if let (Value::Var(var), MoveSource::At(Storage::Slot(_))) = (value, source)
            && self.class_of(var) == class
        {
            self.assign(register, var);
            self.placement.saved |= register.bit();
        }
        register
    }

    #[inline]
    pub(super) fn integer(&mut self, value: Value) -> Register {
        self.register(value, Class::Integer)
    }

    /// Allocates the register for a result. It may be an operand's register, so the instruction must read all
    /// operands before it writes the result.
    #[inline]
    pub(super) fn result(&mut self, var: Var) -> Register {
        self.release_dying();
        let register: Register = self.temporary(self.class_of(var), self.preferred(var));
        self.assign(register, var);
        register
    }

    /// Allocates the register for the result of a two-operand instruction, and initialises it with `first`.
    #[cfg(not(target_arch = "aarch64"))]
    #[inline]
    pub(super) fn result_from(&mut self, var: Var, first: Value) -> Register {
        let class: Class = self.class_of(var);
        let own: Option<Register> = first.var().and_then(|first| self.register_of(first));
        let register: Register = match own {
            Some(own) if own.class() == class && self.pinned & own.bit() == 0 && self.dies(first) => own,
            _ => {
                let register: Register = self.temporary(class, self.preferred(var));
                let source: MoveSource = self.source(first);
                self.asm.transfer(Storage::Register(register), source);
                register
            }
        };
        self.pinned |= register.bit();
        self.assign(register, var);
        register
    }

    /// Records that a result is in `register`, which must have been vacated for it.
    pub(super) fn result_in(&mut self, var: Var, register: Register) {
        self.release_dying();
        self.assign(register, var);
    }
}
