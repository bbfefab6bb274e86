//! Labels, jumps, numbers and moves. `dynasm` does the encoding.

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use super::{Register, SLOTS, TEMPORARY};
use crate::jit::arena::{CODE_ALIGNMENT, spill_slot};
use crate::jit::ir::{BlockId, Class};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::locations::{MoveSource, Storage};

/// Encodes instructions, each after a semicolon.
macro_rules! emit {
    ($asm:expr $(; $($instructions:tt)*)?) => {{
        #[allow(unused_imports)]
        use dynasmrt::{DynasmApi, DynasmLabelApi};
        let code = &mut $asm.code;
        dynasmrt::dynasm!(code ; .arch aarch64 $(; $($instructions)*)?);
    }};
}
pub(super) use emit;

pub const INSTRUCTION: usize = 4;
/// The width of the immediate operand of an addition or comparison. It may also be shifted left by this
/// width.
pub const IMMEDIATE_BITS: u32 = 12;
pub const IMMEDIATES: i64 = 1 << IMMEDIATE_BITS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Local(usize),
    /// An offset from the start of the arena.
    At(usize),
}

impl Label {
    pub fn of_block(id: BlockId) -> Self {
        Self::Local(id)
    }
}

pub struct Assembler {
    pub(super) code: VecAssembler<Aarch64Relocation>,
    /// Where the code will lie in the arena.
    origin: usize,
    pub(super) labels: Vec<DynamicLabel>,
}

macro_rules! flags {
    ($($name:ident $condition:ident,)*) => {
        impl Assembler {
            fn jump_near_if(&mut self, flags: Flags, label: DynamicLabel) {
                match flags { $(Flags::$name => emit!(self ; b.$condition =>label),)* }
            }

            pub(super) fn set_if(&mut self, flags: Flags, to: u8) {
                match flags { $(Flags::$name => emit!(self ; cset X(to), $condition),)* }
            }

            pub(super) fn choose(&mut self, flags: Flags, to: u8, yes: u8, no: u8) {
                match flags { $(Flags::$name => emit!(self ; csel X(to), X(yes), X(no), $condition),)* }
            }
        }
    };
}

flags! {
    Equal eq, NotEqual ne, Less lt, AtLeast ge, Greater gt, AtMost le, Below lo, NotBelow hs, Above hi, NotAbove ls,
}

impl Assembler {
    pub fn new(origin: usize, labels: usize) -> Self {
        let mut code: VecAssembler<Aarch64Relocation> = VecAssembler::new(origin);
        let labels: Vec<DynamicLabel> = (0..labels).map(|_| code.new_dynamic_label()).collect();
        Self { code, origin, labels }
    }

    pub fn here(&self) -> usize {
        self.origin + self.code.offset().0
    }

    pub(super) fn distance_to(&self, place: usize) -> i32 {
        place.wrapping_sub(self.here()) as i32
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(self.code.new_dynamic_label());
        Label::Local(self.labels.len() - 1)
    }

    pub fn label_at(&mut self, place: usize) -> Label {
        Label::At(place)
    }

    pub fn bind(&mut self, label: Label) {
        if let Label::Local(number) = label {
            self.code.dynamic_label(self.labels[number]);
        }
    }

    pub fn align(&mut self) {
        while !self.here().is_multiple_of(CODE_ALIGNMENT) {
            emit!(self ; nop);
        }
    }

    pub fn jump(&mut self, label: Label) {
        match label {
            Label::Local(number) => {
                let label: DynamicLabel = self.labels[number];
                emit!(self ; b =>label)
            }
            Label::At(place) => {
                let distance: i32 = self.distance_to(place);
                emit!(self ; b distance)
            }
        }
    }

    /// Jumps if the flags match. A conditional branch reaches only 1 MiB, which covers a function but not the
    /// arena. So a target outside the function takes an inverted branch around an unconditional one.
    pub fn jump_if(&mut self, flags: Flags, label: Label) {
        if let Label::Local(number) = label {
            return self.jump_near_if(flags, self.labels[number]);
        }
        let past: DynamicLabel = self.code.new_dynamic_label();
        self.jump_near_if(flags.negated(), past);
        self.jump(label);
        self.code.dynamic_label(past);
    }

    pub fn ret(&mut self) {
        emit!(self ; ret);
    }

    /// Loads a constant into a register. Like all moves here, this preserves the flags.
    pub(super) fn set(&mut self, to: u8, number: i64) {
        let parts: [u32; 4] = [0, 16, 32, 48].map(|shift| u32::from((number >> shift) as u16));
        let filler: u32 = if number < 0 { u16::MAX.into() } else { 0 };
        let first: usize = parts.iter().position(|&part| part != filler).unwrap_or(0);
        for (at, part) in parts.into_iter().enumerate().filter(|&(at, part)| at == first || part != filler) {
            let (shift, inverse): (u32, u32) = (at as u32 * u16::BITS, part ^ filler);
            match (at == first, number < 0) {
                (true, true) => emit!(self ; movn X(to), inverse, lsl shift),
                (true, false) => emit!(self ; movz X(to), part, lsl shift),
                (false, _) => emit!(self ; movk X(to), part, lsl shift),
            }
        }
    }

    pub fn load_number(&mut self, to: Register, number: i64) {
        if to.class() == Class::Integer {
            return self.set(to.number(), number);
        }
        self.set(TEMPORARY, number);
        emit!(self ; fmov D(to.number()), X(TEMPORARY));
    }

    /// Emits `to = from + number`. `from` must not be the temporary register, which may be needed for
    /// `number`.
    pub(super) fn add_number(&mut self, to: u8, from: u8, number: i64) {
        let size = number.unsigned_abs() as u32;
        if number == 0 && to == from {
        } else if (0..IMMEDIATES).contains(&number) {
            emit!(self ; add XSP(to), XSP(from), size);
        } else if (1 - IMMEDIATES..0).contains(&number) {
            emit!(self ; sub XSP(to), XSP(from), size);
        } else {
            self.set(TEMPORARY, number);
            emit!(self ; add X(to), X(from), X(TEMPORARY));
        }
    }

    pub(super) fn copy(&mut self, to: Register, from: Register) {
        let (classes, to, from) = ((to.class(), from.class()), to.number(), from.number());
        match classes {
            (first, second) if first == second && to == from => {}
            (Class::Integer, Class::Integer) => emit!(self ; mov X(to), X(from)),
            (Class::Integer, Class::Float) => emit!(self ; fmov X(to), D(from)),
            (Class::Float, Class::Integer) => emit!(self ; fmov D(to), X(from)),
            (Class::Float, Class::Float) => emit!(self ; fmov D(to), D(from)),
        }
    }

    pub fn transfer(&mut self, to: Storage, from: MoveSource) {
        let slot = |asm: &mut Self, slot: u16| asm.address(SLOTS, None, spill_slot(slot) as i64, 8);
        match (to, from) {
            (Storage::Register(to), MoveSource::Const(number)) => self.load_number(to, number),
            (Storage::Register(to), MoveSource::At(Storage::Register(from))) => self.copy(to, from),
            (Storage::Register(to), MoveSource::At(Storage::Slot(from))) => {
                let from = slot(self, from);
                self.load(to, from, 8);
            }
            (Storage::Slot(to), MoveSource::At(Storage::Register(from))) => {
                let to = slot(self, to);
                self.store(to, from, 8);
            }
            (Storage::Slot(to), MoveSource::Const(number)) => {
                self.set(15, number);
                let (base, offset): (u8, u32) = slot(self, to);
                emit!(self ; str x15, [XSP(base), offset]);
            }
            (Storage::Slot(to), MoveSource::At(Storage::Slot(from))) => {
                let (base, offset): (u8, u32) = slot(self, from);
                emit!(self ; ldr x15, [XSP(base), offset]);
                let (base, offset): (u8, u32) = slot(self, to);
                emit!(self ; str x15, [XSP(base), offset]);
            }
        }
    }

    /// Returns the code, or None if a label is unbound or out of range.
    pub fn finish(self) -> Option<Vec<u8>> {
        self.code.finalize().ok()
    }
}
