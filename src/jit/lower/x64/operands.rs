//! Values and locations as operands, and loading and storing them.

use super::assembler::{Address, Input, Operand, emit};
use super::{MEMORY, Register, SCRATCH};
use crate::jit::ir::{Class, Location, Sum, Value, Var};
use crate::jit::lower::locations::{MoveSource, Storage};
use crate::jit::lower::state::Lowering;

/// Returns the address of a context field.
pub fn field(number: usize) -> Address {
    Address::Based(MEMORY, None, (number * size_of::<u64>()) as i32)
}

impl Lowering<'_, '_> {
    /// Returns `value` as an operand for an instruction of `class`. A constant or a spilled value is read
    /// straight from memory, and a value in a register of the other class is copied.
    pub(super) fn operand(&mut self, value: Value, class: Class) -> Operand {
        match self.source(value) {
            MoveSource::Const(number) => self.asm.constant(number),
            MoveSource::At(slot @ Storage::Slot(_)) => slot.into(),
            MoveSource::At(Storage::Register(_)) => Operand::Register(self.register(value, class)),
        }
    }

    pub(super) fn input(&mut self, value: Value) -> Input {
        match value {
            Value::Const(number) => self.asm.number(number),
            Value::Var(_) => Input::Operand(self.operand(value, Class::Integer)),
        }
    }

    /// Returns the address `base + sum`.
    pub(super) fn address(&mut self, base: Register, Sum { root, shift, offset }: Sum) -> Address {
        let index: Option<(Register, u8)> = root.map(|root| (self.integer(Value::Var(root)), shift));
        if let Ok(offset) = offset.try_into() {
            return Address::Based(base, index, offset);
        }
        let far: Register = self.integer(Value::Const(offset));
        self.asm.add(far, Input::Operand(Operand::Register(base)));
        Address::Based(far, index, 0)
    }

    fn locate(&mut self, location: Location) -> Address {
        match location.pointer() {
            Some(pointer) => Address::Based(self.integer(pointer), None, 0),
            None => self.address(MEMORY, location.address()),
        }
    }

    pub(in crate::jit::lower) fn load(&mut self, var: Var, location: Location) {
        let from = Operand::Memory(self.locate(location));
        let to: Register = self.result(var);
        match location.bytes {
            8 => self.asm.load(to, from),
            _ if to.class() == Class::Float => self.is_refused = true,
            4 => emit!(self.asm, movslq_rm, to.0, from),
            _ => emit!(self.asm, movzbl_rm, to.0, from),
        }
    }

    pub(in crate::jit::lower) fn store(&mut self, location: Location, value: Value) {
        let address: Address = self.locate(location);
        let to = Operand::Memory(address);
        let from: Register = match (value, location.bytes) {
            (Value::Const(number), 1) => return emit!(self.asm, movb_mi, to, number as u8),
            (Value::Const(number), 4) => return emit!(self.asm, movl_mi, to, number as i32),
            (Value::Const(number), _) if let Ok(number) = i32::try_from(number) => {
                return emit!(self.asm, movq_mi_sxl, to, number);
            }
            (Value::Var(var), bytes)
                if let Some(held) = self.register_of(var)
                    && (bytes == 8 || held.class() == Class::Integer) =>
            {
                held
            }
            _ => {
                let source: MoveSource = self.source(value);
                self.asm.transfer(Storage::Register(SCRATCH), source);
                SCRATCH
            }
        };
        match location.bytes {
            8 => self.asm.store(address, from),
            4 => emit!(self.asm, movl_mr, to, from.0),
            _ => emit!(self.asm, movb_mr, to, from.0),
        }
    }
}
