//! Labels, constants and the choice among an instruction's forms. The crate `cranelift-assembler-x64` does
//! the encoding.

use std::num::NonZeroU8;

use cranelift_assembler_x64::{
    self as x64, Amode, AmodeOffsetPlusKnownOffset, CodeSink, DeferredTarget, GprMem, Scale, TrapCode, XmmMem,
};

use super::{FIRST_FLOAT, FLOAT_SCRATCH, Register};
use crate::jit::arena::{CODE_ALIGNMENT, spill_slot};
use crate::jit::ir::{BlockId, Class};
use crate::jit::lower::flags::Flags;
use crate::jit::lower::locations::{MoveSource, Storage};

/// Tells the encoding crate that a register is identified by its number within its class.
#[derive(Debug)]
pub struct Numbers;

impl x64::Registers for Numbers {
    type ReadGpr = u8;
    type ReadWriteGpr = u8;
    type WriteGpr = u8;
    type ReadXmm = u8;
    type ReadWriteXmm = u8;
    type WriteXmm = u8;
}

/// Encodes one instruction, by the crate's name for it.
macro_rules! emit {
    ($asm:expr, $name:ident $(, $operand:expr)*) => {{
        let instruction =
            cranelift_assembler_x64::inst::$name::<$crate::jit::lower::x64::assembler::Numbers>::new($($operand),*);
        instruction.encode(&mut $asm.code)
    }};
}
pub(super) use emit;

/// A dummy trap code. The encoding crate requires one for a division, but the verifier has proved that no
/// division traps.
pub const NO_TRAP: TrapCode = TrapCode(NonZeroU8::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(u32);

impl Label {
    pub fn of_block(id: BlockId) -> Self {
        Self(id as u32)
    }
}

#[derive(Clone, Copy)]
pub enum Address {
    /// A base, an index with its shift, and an offset.
    Based(Register, Option<(Register, u8)>, i32),
    Label(Label),
    /// An offset from the start of the arena.
    Arena(usize),
}

#[derive(Clone, Copy)]
pub enum Operand {
    Register(Register),
    Memory(Address),
}

/// An operand that is only read.
#[derive(Clone, Copy)]
pub enum Input {
    Operand(Operand),
    Immediate(i32),
}

impl Register {
    #[inline]
    pub(super) fn number(self) -> u8 {
        self.0 % FIRST_FLOAT
    }
}

impl From<Address> for Amode<u8> {
    #[inline]
    fn from(address: Address) -> Self {
        match address {
            Address::Based(base, None, offset) => Self::ImmReg {
                base: base.0,
                simm32: AmodeOffsetPlusKnownOffset { simm32: offset.into(), offset: None },
                trap: None,
            },
            Address::Based(base, Some((index, shift)), offset) => Self::ImmRegRegShift {
                base: base.0,
                index: index.0.into(),
                scale: Scale::new(shift),
                simm32: offset.into(),
                trap: None,
            },
            Address::Label(Label(number)) => {
                Self::RipRelative { target: DeferredTarget::Label(x64::Label(number)) }
            }
            Address::Arena(place) => {
                Self::RipRelative { target: DeferredTarget::Constant(x64::Constant(place as u32)) }
            }
        }
    }
}

impl From<Operand> for GprMem<u8, u8> {
    #[inline]
    fn from(operand: Operand) -> Self {
        match operand {
            Operand::Register(register) => Self::Gpr(register.0),
            Operand::Memory(address) => Self::Mem(address.into()),
        }
    }
}

impl From<Operand> for XmmMem<u8, u8> {
    #[inline]
    fn from(operand: Operand) -> Self {
        match operand {
            Operand::Register(register) => Self::Xmm(register.number()),
            Operand::Memory(address) => Self::Mem(address.into()),
        }
    }
}

impl From<Storage> for Operand {
    #[inline]
    fn from(place: Storage) -> Self {
        match place {
            Storage::Register(register) => Self::Register(register),
            Storage::Slot(slot) => Self::Memory(Address::Arena(spill_slot(slot))),
        }
    }
}

macro_rules! flags {
    ($($name:ident $jump:ident $short:ident $set:ident $choose:ident,)*) => {
        impl Assembler {
            pub fn jump_if(&mut self, flags: Flags, label: Label) {
                if let Some(distance) = self.short_distance(label) {
                    return match flags { $(Flags::$name => x64::inst::$short::new(distance).encode(&mut self.code),)* };
                }
                match flags { $(Flags::$name => x64::inst::$jump::new(0).encode(&mut self.code),)* }
                self.aim_at(label);
            }

            /// Sets the low byte of `to` to 1 if the flags match, and otherwise to 0. The other bytes are
            /// unchanged.
            pub(super) fn set_if(&mut self, flags: Flags, to: Register) {
                match flags { $(Flags::$name => emit!(self, $set, to.0),)* }
            }

            pub(super) fn move_if(&mut self, flags: Flags, to: Register, from: Operand) {
                match flags { $(Flags::$name => emit!(self, $choose, to.0, from),)* }
            }
        }
    };
}

flags! {
    Equal    je_d32  je_d8  sete_m  cmoveq_rm,
    NotEqual jne_d32 jne_d8 setne_m cmovneq_rm,
    Less     jl_d32  jl_d8  setl_m  cmovlq_rm,
    AtLeast  jge_d32 jge_d8 setge_m cmovgeq_rm,
    Greater  jg_d32  jg_d8  setg_m  cmovgq_rm,
    AtMost   jle_d32 jle_d8 setle_m cmovleq_rm,
    Below    jb_d32  jb_d8  setb_m  cmovbq_rm,
    NotBelow jae_d32 jae_d8 setae_m cmovaeq_rm,
    Above    ja_d32  ja_d8  seta_m  cmovaq_rm,
    NotAbove jbe_d32 jbe_d8 setbe_m cmovbeq_rm,
}

macro_rules! arithmetic {
    ($($name:ident $plain:ident $long:ident $short:ident,)*) => {
        impl Assembler { $(
            pub(super) fn $name(&mut self, to: Register, input: impl Into<Input>) {
                match input.into() {
                    Input::Operand(operand) => emit!(self, $plain, to.0, operand),
                    Input::Immediate(number @ -128..128) => emit!(self, $short, to.0, number as i8),
                    Input::Immediate(number) => emit!(self, $long, to.0, number),
                }
            }
        )* }
    };
}

arithmetic! {
    add      addq_rm addq_mi_sxl addq_mi_sxb,
    subtract subq_rm subq_mi_sxl subq_mi_sxb,
    and      andq_rm andq_mi_sxl andq_mi_sxb,
    or       orq_rm  orq_mi_sxl  orq_mi_sxb,
    xor      xorq_rm xorq_mi_sxl xorq_mi_sxb,
    compare  cmpq_rm cmpq_mi     cmpq_mi_sxb,
}

impl From<Address> for Input {
    fn from(address: Address) -> Self {
        Self::Operand(Operand::Memory(address))
    }
}

impl From<i32> for Input {
    fn from(number: i32) -> Self {
        Self::Immediate(number)
    }
}

pub struct Code {
    bytes: Vec<u8>,
    /// The relocations. Each is the offset of a 4-byte field, and a target whose distance from the end of the
    /// field is added to the field.
    references: Vec<(usize, DeferredTarget)>,
}

impl CodeSink for Code {
    #[inline]
    fn put1(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    fn put2(&mut self, number: u16) {
        self.bytes.put2(number);
    }

    #[inline]
    fn put4(&mut self, number: u32) {
        self.bytes.extend_from_slice(&number.to_le_bytes());
    }

    fn put8(&mut self, number: u64) {
        self.bytes.put8(number);
    }

    fn add_trap(&mut self, _: TrapCode) {}

    fn use_target(&mut self, target: DeferredTarget) {
        self.references.push((self.bytes.len(), target));
    }

    fn known_offset(&self, _: x64::KnownOffset) -> i32 {
        0
    }
}

pub struct Assembler {
    pub(super) code: Code,
    /// The arena offset at which the code will start. Labels are also bound to arena offsets.
    origin: usize,
    labels: Vec<Option<usize>>,
    constants: Vec<(i64, Label)>,
}

impl Assembler {
    pub fn new(origin: usize, labels: usize) -> Self {
        const BYTES_PER_LABEL: usize = 64;
        let code = Code {
            bytes: Vec::with_capacity(labels * BYTES_PER_LABEL),
            references: Vec::with_capacity(2 * labels),
        };
        Self { code, origin, labels: vec![None; labels], constants: Vec::new() }
    }

    pub fn here(&self) -> usize {
        self.origin + self.code.bytes.len()
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() as u32 - 1)
    }

    pub fn label_at(&mut self, place: usize) -> Label {
        self.labels.push(Some(place));
        Label(self.labels.len() as u32 - 1)
    }

    pub fn bind(&mut self, label: Label) {
        self.labels[label.0 as usize] = Some(self.here());
    }

    pub fn align(&mut self) {
        self.align_to(CODE_ALIGNMENT);
    }

    pub(super) fn align_to(&mut self, bytes: usize) {
        loop {
            match self.here().next_multiple_of(bytes) - self.here() {
                0 => return,
                1 => x64::inst::nop_1b::new().encode(&mut self.code),
                2 => x64::inst::nop_2b::new().encode(&mut self.code),
                3 => x64::inst::nop_3b::new().encode(&mut self.code),
                4..8 => x64::inst::nop_4b::new().encode(&mut self.code),
                _ => x64::inst::nop_8b::new().encode(&mut self.code),
            }
        }
    }

    /// Returns a memory operand for `number`, in the constant pool after the code.
    pub(super) fn constant(&mut self, number: i64) -> Operand {
        let known: Option<Label> = self.constants.iter().find(|it| it.0 == number).map(|it| it.1);
        Operand::Memory(Address::Label(known.unwrap_or_else(|| {
            let label: Label = self.label();
            self.constants.push((number, label));
            label
        })))
    }

    pub(super) fn number(&mut self, number: i64) -> Input {
        number.try_into().map_or_else(|_| Input::Operand(self.constant(number)), Input::Immediate)
    }

    /// Returns the displacement for a 2-byte jump to `label`, if the label is bound and near enough.
    fn short_distance(&self, label: Label) -> Option<i8> {
        (self.labels[label.0 as usize]? as isize - self.here() as isize - 2).try_into().ok()
    }

    /// Records that the last four bytes emitted must be patched with the distance to a label.
    fn aim_at(&mut self, Label(number): Label) {
        self.code
            .references
            .push((self.code.bytes.len() - size_of::<i32>(), DeferredTarget::Label(x64::Label(number))));
    }

    pub fn jump(&mut self, label: Label) {
        if let Some(distance) = self.short_distance(label) {
            return x64::inst::jmp_d8::new(distance).encode(&mut self.code);
        }
        self.tail_call(label);
    }

    /// Emits a jump that can be patched. Like `call`, this returns the call site for `patch_call`.
    pub fn tail_call(&mut self, label: Label) -> usize {
        x64::inst::jmp_d32::new(0).encode(&mut self.code);
        self.aim_at(label);
        self.here()
    }

    pub fn call(&mut self, label: Label) -> usize {
        x64::inst::callq_d::new(0).encode(&mut self.code);
        self.aim_at(label);
        self.here()
    }

    pub fn ret(&mut self) {
        x64::inst::retq_zo::new().encode(&mut self.code);
    }

    /// Loads 8 bytes. Like all moves here, this preserves the flags.
    pub(super) fn load(&mut self, to: Register, from: Operand) {
        match (to.class(), from) {
            (_, Operand::Register(from)) if from == to => {}
            (Class::Integer, Operand::Register(from)) if from.class() == Class::Float => {
                emit!(self, movq_b, to.0, from.number())
            }
            (Class::Integer, _) => emit!(self, movq_rm, to.0, from),
            (Class::Float, Operand::Memory(address)) => emit!(self, movsd_a_m, to.number(), address),
            (Class::Float, Operand::Register(from)) if from.class() == Class::Integer => {
                emit!(self, movq_a, to.number(), from.0)
            }
            (Class::Float, _) => emit!(self, movaps_a, to.number(), from),
        }
    }

    pub(super) fn store(&mut self, to: Address, from: Register) {
        match from.class() {
            Class::Integer => emit!(self, movq_mr, Operand::Memory(to), from.0),
            Class::Float => emit!(self, movsd_c_m, to, from.number()),
        }
    }

    pub fn load_number(&mut self, to: Register, number: i64) {
        if to.class() == Class::Float {
            let constant: Operand = self.constant(number);
            self.load(to, constant);
        } else if let Ok(number) = u32::try_from(number) {
            emit!(self, movl_oi, to.0, number);
        } else if let Ok(number) = i32::try_from(number) {
            emit!(self, movq_mi_sxl, to.0, number);
        } else {
            emit!(self, movabsq_oi, to.0, number as u64);
        }
    }

    #[inline]
    pub fn transfer(&mut self, to: Storage, from: MoveSource) {
        match (to.into(), from) {
            (Operand::Register(to), MoveSource::At(from)) => self.load(to, from.into()),
            (Operand::Register(to), MoveSource::Const(number)) => self.load_number(to, number),
            (Operand::Memory(to), MoveSource::At(Storage::Register(from))) => self.store(to, from),
            (Operand::Memory(to), _) => {
                match from {
                    MoveSource::At(from) => self.load(FLOAT_SCRATCH, from.into()),
                    MoveSource::Const(number) => self.load_number(FLOAT_SCRATCH, number),
                }
                self.store(to, FLOAT_SCRATCH);
            }
        }
    }

    /// Appends the constant pool, applies the relocations and returns the code. Returns None if a label is
    /// unbound or out of range.
    pub fn finish(mut self) -> Option<Vec<u8>> {
        for (number, label) in std::mem::take(&mut self.constants) {
            self.code.bytes.resize(self.code.bytes.len().next_multiple_of(size_of::<i64>()), 0);
            self.bind(label);
            self.code.put8(number as u64);
        }
        let Code { mut bytes, references } = self.code;
        for (at, target) in references {
            let place: usize = match target {
                DeferredTarget::Label(x64::Label(number)) => self.labels[number as usize]?,
                DeferredTarget::Constant(x64::Constant(place)) => place as usize,
                DeferredTarget::None => return None,
            };
            let field: &mut [u8; 4] = bytes[at..].first_chunk_mut()?;
            let distance: i32 =
                (place as isize - (self.origin + at + field.len()) as isize).try_into().ok()?;
            *field = (i32::from_le_bytes(*field) + distance).to_le_bytes();
        }
        Some(bytes)
    }
}
