//! Which variable each register holds.

use super::locations::Register;
use super::target::{CONVENTION, allocatable};
use crate::jit::ir::{Class, Var};

/// The register for the last of the `ReturnValues`: the return address, or 0 if the function did not reach
/// its own `exit`.
pub const RETURNS_TO: Register = CONVENTION[CONVENTION.len() - 1];
const REGISTERS: usize = 32;
#[derive(Clone, Copy)]
pub struct Placement {
    pub holders: [Var; REGISTERS],
    /// A bit set of the registers that hold a variable.
    pub taken: u32,
    /// A bit set of the registers whose variable is also in its spill slot.
    pub saved: u32,
}

impl Placement {
    pub const EMPTY: Self = Self { holders: [0; _], taken: 0, saved: 0 };

    /// Returns each occupied register in the bit set `registers`, with its variable.
    #[inline]
    pub fn among(&self, registers: u32) -> impl Iterator<Item = (Register, Var)> {
        let mut left: u32 = self.taken & registers;
        std::iter::from_fn(move || {
            let number: u32 = (left != 0).then(|| left.trailing_zeros())?;
            left &= left - 1;
            Some((Register(number as u8), self.holders[number as usize]))
        })
    }

    #[inline]
    pub fn all(&self) -> impl Iterator<Item = (Register, Var)> {
        self.among(u32::MAX)
    }

    #[inline]
    pub fn holds(&self, register: Register, var: Var) -> bool {
        !self.is_free(register) && self.holders[usize::from(register.0)] == var
    }

    #[inline]
    pub fn is_free(&self, register: Register) -> bool {
        self.taken & register.bit() == 0
    }

    pub fn is_saved(&self, register: Register) -> bool {
        self.saved & register.bit() != 0
    }

    #[inline]
    pub fn put(&mut self, register: Register, var: Var) {
        self.holders[usize::from(register.0)] = var;
        (self.taken, self.saved) = (self.taken | register.bit(), self.saved & !register.bit());
    }

    #[inline]
    pub fn clear(&mut self, register: Register) {
        self.taken &= !register.bit();
    }

    /// Returns a register of `class` that is neither taken nor `barred`, preferring `preferred`.
    #[inline]
    pub fn free_register(&self, class: Class, preferred: Option<Register>, barred: u32) -> Option<Register> {
        let is_open = |register: &Register| (self.taken | barred) & register.bit() == 0;
        preferred
            .filter(|it| it.class() == class && is_open(it))
            .or_else(|| allocatable(class).iter().copied().find(is_open))
    }
}
