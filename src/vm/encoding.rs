//! What a code cell means, for one dialect and cell size.

use super::instruction::{INTRINSICS, Instruction, Op, PRIMITIVES};
use crate::base::cell::ToUsize;

/// The cell of `exit` in every dialect.
pub const EXIT: i64 = 0;
/// The cell of `lit` in every dialect.
pub const LIT: i64 = 1;
/// Host word cells have this many low bits for their number.
const HOST_BITS: u32 = 24;

/// How a one-cell literal is told from a call.
#[derive(Clone, Copy)]
pub enum Tag {
    /// A quiet NaN; with 32-bit cells, bit 30.
    Nan,
    TopThreeBits,
}

pub struct Encoding {
    primitives: Vec<Op>,
    /// The largest one-cell literal, and so the mask that takes one out of its cell.
    payload: i64,
    literal_tag: i64,
    host_tag: i64,
    /// An image's cells keep the numbers of the release that saved it. For each such number, the place of its word
    /// among the intrinsics and host words; and the same the other way round. Beyond these, the two are equal.
    pub(super) meanings: Vec<usize>,
    pub(super) numbers: Vec<usize>,
}

impl Encoding {
    /// Opcodes number the primitives that the dialect does not lack, in QWC's order.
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

    /// The dialect's primitives, by opcode.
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

    /// The one cell that pushes `number`, if it is in range.
    pub fn literal(&self, number: i64) -> Option<i64> {
        (0..=self.payload).contains(&number).then_some(self.literal_tag | number)
    }

    /// The place among the intrinsics and host words that a cell's number stands for.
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
