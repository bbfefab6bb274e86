//! Loading and storing.

use super::assembler::{Assembler, IMMEDIATE_BITS, IMMEDIATES, emit};
use super::{MEMORY, Register, SCRATCH, TEMPORARY};
use crate::jit::ir::{Class, Location, Sum, Value, Var};
use crate::jit::lower::locations::{MoveSource, Storage};
use crate::jit::lower::state::Lowering;

/// A base register's number, and an offset that a load or store can encode.
type Address = (u8, u32);

impl Assembler {
    /// Returns the address `base + index + offset`, for an access of `bytes` bytes. This may overwrite the
    /// temporary register.
    pub(super) fn address(
        &mut self,
        mut base: u8,
        index: Option<(Register, u8)>,
        offset: i64,
        bytes: u8,
    ) -> Address {
        let (bytes, mut rest): (i64, i64) = (bytes.into(), offset);
        if offset % bytes != 0 || !(0..IMMEDIATES * IMMEDIATES).contains(&offset) {
            self.add_number(TEMPORARY, base, offset);
            (base, rest) = (TEMPORARY, 0);
        } else if offset >= IMMEDIATES * bytes {
            let high = (offset >> IMMEDIATE_BITS) as u32;
            emit!(self ; add XSP(TEMPORARY), XSP(base), high, lsl 12);
            (base, rest) = (TEMPORARY, offset % IMMEDIATES);
        }
        if let Some((index, shift)) = index {
            emit!(self ; add X(TEMPORARY), X(base), X(index.number()), lsl u32::from(shift));
            base = TEMPORARY;
        }
        (base, rest as u32)
    }

    pub(super) fn load(&mut self, to: Register, (base, offset): Address, bytes: u8) {
        match (bytes, to.class(), to.number()) {
            (_, Class::Float, to) => emit!(self ; ldr D(to), [XSP(base), offset]),
            (8, _, to) => emit!(self ; ldr X(to), [XSP(base), offset]),
            (4, _, to) => emit!(self ; ldrsw X(to), [XSP(base), offset]),
            (.., to) => emit!(self ; ldrb W(to), [XSP(base), offset]),
        }
    }

    pub(super) fn store(&mut self, (base, offset): Address, from: Register, bytes: u8) {
        match (bytes, from.class(), from.number()) {
            (_, Class::Float, from) => emit!(self ; str D(from), [XSP(base), offset]),
            (8, _, from) => emit!(self ; str X(from), [XSP(base), offset]),
            (4, _, from) => emit!(self ; str W(from), [XSP(base), offset]),
            (.., from) => emit!(self ; strb W(from), [XSP(base), offset]),
        }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn index(&mut self, Sum { root, shift, .. }: Sum) -> Option<(Register, u8)> {
        root.map(|root| (self.integer(Value::Var(root)), shift))
    }

    /// Returns the base register, the index and the offset of a location.
    fn locate(&mut self, location: Location) -> (u8, Option<(Register, u8)>, i64) {
        match location.pointer() {
            Some(pointer) => (self.integer(pointer).number(), None, 0),
            None => (MEMORY, self.index(location.address()), location.address().offset),
        }
    }

    /// Lowers a load. A spill may overwrite the temporary register, so the address is computed after the
    /// result's register has been allocated.
    pub(in crate::jit::lower) fn load(&mut self, var: Var, location: Location) {
        let (base, index, offset) = self.locate(location);
        let to: Register = self.result(var);
        if to.class() == Class::Float && location.bytes != 8 {
            self.is_refused = true;
            return;
        }
        let from: Address = self.asm.address(base, index, offset, location.bytes);
        self.asm.load(to, from, location.bytes);
    }

    pub(in crate::jit::lower) fn store(&mut self, location: Location, value: Value) {
        let (base, index, offset) = self.locate(location);
        let from: Register = match self.source(value) {
            MoveSource::At(Storage::Register(held))
                if location.bytes == 8 || held.class() == Class::Integer =>
            {
                held
            }
            source => {
                self.asm.transfer(Storage::Register(SCRATCH), source);
                SCRATCH
            }
        };
        let to: Address = self.asm.address(base, index, offset, location.bytes);
        self.asm.store(to, from, location.bytes);
    }
}
