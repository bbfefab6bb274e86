//! Where a value can be: in a register, in a spill slot, or nowhere because it is a constant.

use crate::jit::ir::Class;

pub const FIRST_FLOAT: u8 = 16;
pub const FLOATS: [Register; 16] = {
    let (mut all, mut number): ([Register; 16], usize) = ([Register(0); _], 0);
    while number < all.len() {
        all[number] = Register(FIRST_FLOAT + number as u8);
        number += 1;
    }
    all
};

/// A register: 0 to 15 are for integers, and 16 to 31 for floats. The target maps these numbers to the
/// processor's registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    #[inline]
    pub const fn bit(self) -> u32 {
        1 << self.0
    }

    #[inline]
    pub fn class(self) -> Class {
        if self.0 < FIRST_FLOAT { Class::Integer } else { Class::Float }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Register(Register),
    Slot(u16),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MoveSource {
    At(Storage),
    Const(i64),
}

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Storage,
    pub from: MoveSource,
}
