//! How instructions are encoded in code cells, for one dialect and cell size.

use super::instruction::{INTRINSICS, Instruction, Op, PRIMITIVES};
use crate::base::cell::ToUsize;

/// The opcode of `exit`, which is the same in every dialect.
pub const EXIT: i64 = 0;
/// The opcode of `lit`, which is the same in every dialect.
pub const LIT: i64 = 1;
/// The opcode of `jmp`, which is the same in every dialect.
#[cfg(feature = "jit")]
pub const JMP: i64 = 2;
/// The number of low bits that hold the word's number in a cell that calls a host word.
const HOST_BITS: u32 = 24;

/// The high bits that distinguish a one-cell literal from a call.
#[derive(Clone, Copy)]
pub enum Tag {
    /// The bits of a quiet NaN, or bit 30 if cells have 32 bits.
    Nan,
    TopThreeBits,
}

pub struct Encoding {
    primitives: Vec<Op>,
    /// The largest one-cell literal. It is also the mask that extracts a literal from its cell.
    payload: i64,
    literal_tag: i64,
    host_tag: i64,
    /// Maps the number in a host word's cell to the word's index in this release, counting the intrinsics and
    /// then the host words. The two can differ because an image keeps the numbers of the release that saved
    /// it. A number beyond the end of the table maps to itself.
    pub(super) meanings: Vec<usize>,
    /// The inverse of `meanings`.
    pub(super) numbers: Vec<usize>,
}

impl Encoding {
    /// Creates the encoding for a dialect. The primitives that are not in `lacks` get consecutive opcodes, in
    /// QWC's order.
    pub fn new(lacks: &[Op], tag: Tag, bits: u32) -> Self {
        let (literal_tag, payload_bits): (i64, u32) = match (tag, bits) {
            (Tag::Nan, 64) => (0x7FF8 << 48, 51),
            (Tag::Nan, _) => (1 << 30, 30),
            (Tag::TopThreeBits, _) => (-1 << (bits - 3), bits - 3),
        };
        Self {
            primitives: PRIMITIVES.iter().copied().filter(|op| !lacks.contains(op)).collect(),
            payload: (1 << payload_bits) - 1,
            literal_tag,
            host_tag: 1 << (bits - 3),
            meanings: Vec::new(),
            numbers: Vec::new(),
        }
    }

    /// Returns the dialect's primitives, indexed by opcode.
    #[inline]
    pub fn primitives(&self) -> &[Op] {
        &self.primitives
    }

    #[inline]
    pub fn payload(&self) -> i64 {
        self.payload
    }

    #[inline]
    pub fn decode(&self, cell: i64) -> Instruction {
        if let Some(&op) = self.primitives.get(cell.to_usize()) {
            Instruction::Op(op)
        } else if cell & !self.payload == self.literal_tag {
            Instruction::Literal(cell & self.payload)
        } else if cell >> HOST_BITS == self.host_tag >> HOST_BITS {
            let number: usize = self.meaning((cell - self.host_tag) as usize);
            match INTRINSICS.get(number) {
                Some(&op) => Instruction::Op(op),
                None => Instruction::Host(number - INTRINSICS.len()),
            }
        } else {
            Instruction::Call(cell)
        }
    }

    /// Encodes `number` as a one-cell literal. Returns None if it is negative or too large.
    pub fn literal(&self, number: i64) -> Option<i64> {
        (0..=self.payload).contains(&number).then_some(self.literal_tag | number)
    }

    /// Converts the number in a cell to an index among the intrinsics and host words.
    #[inline]
    pub fn meaning(&self, number: usize) -> usize {
        self.meanings.get(number).copied().unwrap_or(number)
    }

    fn host_cell(&self, place: usize) -> i64 {
        self.host_tag + self.numbers.get(place).copied().unwrap_or(place) as i64
    }

    pub fn intrinsic(&self, op: Op) -> i64 {
        self.host_cell(op as usize - PRIMITIVES.len())
    }

    pub fn host_word(&self, number: usize) -> i64 {
        self.host_cell(INTRINSICS.len() + number)
    }
}
