//! Moving, filling, measuring and comparing a few bytes, for which calling the C library would cost more than the work.

use std::cmp::Ordering;

use crate::vm::Vm;
use crate::vm::instruction::Op;
use crate::vm::layout::VARIABLES;
use crate::vm::meter::steps_for;

/// The most bytes in a short string.
const SHORT: usize = 63;
const _: () = assert!(steps_for(SHORT) == 0, "the work must cost no fuel");

/// Returns the `N` bytes at `address`.
#[inline(always)]
fn piece<const N: usize>(memory: &mut [u8], address: usize) -> Option<&mut [u8; N]> {
    memory.get_mut(address..address + N)?.try_into().ok()
}

/// Copies `N` to `2 * N` bytes as two pieces, which may overlap. Both are read before either is written.
#[inline(always)]
fn copy_ends<const N: usize>(memory: &mut [u8], from: usize, to: usize, length: usize) -> Option<()> {
    let (first, last): ([u8; N], [u8; N]) = (*piece(memory, from)?, *piece(memory, from + length - N)?);
    *piece(memory, to + length - N)? = last;
    piece(memory, to).map(|place| *place = first)
}

#[inline(always)]
fn fill_ends<const N: usize>(memory: &mut [u8], to: usize, length: usize, byte: u8) -> Option<()> {
    *piece(memory, to + length - N)? = [byte; N];
    piece(memory, to).map(|place| *place = [byte; N])
}

/// Calls `$work` with the size of piece that suits `$length`.
macro_rules! by_size {
    ($length:expr, $work:ident $arguments:tt) => {
        match $length {
            32.. => $work::<32> $arguments,
            16.. => $work::<16> $arguments,
            8.. => $work::<8> $arguments,
            4.. => $work::<4> $arguments,
            2.. => $work::<2> $arguments,
            1 => $work::<1> $arguments,
            0 => Some(()),
        }
    };
}

/// Compares eight bytes at a time. This may read past the strings' ends, but those bytes decide nothing.
#[inline(always)]
fn compare(memory: &[u8], [first, first_length, second, second_length]: [usize; 4]) -> Option<i64> {
    const WORD: usize = size_of::<u64>();
    let common: usize = first_length.min(second_length);
    let words = |start: usize| Some(memory.get(start..start + SHORT + 1)?.as_chunks::<WORD>().0);
    for (index, (a, b)) in words(first)?.iter().zip(words(second)?).enumerate() {
        let Some(left @ 1..) = common.checked_sub(index * WORD) else { break };
        if a != b {
            let unused: usize = WORD.saturating_sub(left) * u8::BITS as usize;
            match (u64::from_be_bytes(*a) >> unused).cmp(&(u64::from_be_bytes(*b) >> unused)) {
                Ordering::Equal => break,
                order => return Some(order as i64),
            }
        }
    }
    Some(first_length.cmp(&second_length) as i64)
}

/// Returns the length of a 0-terminated string, unless the string is long. Eight bytes are tested at a time.
#[inline(always)]
fn length(memory: &mut [u8], address: usize) -> Option<i64> {
    const ONES: u64 = u64::from_le_bytes([1; _]);
    (0..SHORT).step_by(size_of::<u64>()).find_map(|offset| {
        let bytes = u64::from_le_bytes(*piece(memory, address + offset)?);
        // Subtracting 1 from each byte sets the high bit of the first 0.
        let zeros: u64 = bytes.wrapping_sub(ONES) & !bytes & ONES << (u8::BITS - 1);
        (zeros != 0).then(|| offset as i64 + i64::from(zeros.trailing_zeros() / u8::BITS))
    })
}

/// Runs `op` if it is a simple operation on a short string, and returns its result. Otherwise changes nothing.
#[inline(always)]
pub fn attempt(vm: &mut Vm, op: Op, operands: [i64; 4]) -> Option<i64> {
    let operands @ [a, b, c, d]: [usize; 4] = operands.map(|operand| operand as usize);
    let room: usize = vm.bytes().len().checked_sub(VARIABLES + SHORT)?;
    let is_readable =
        |address: usize, length: usize| length <= SHORT && address.wrapping_sub(VARIABLES) < room;
    let is_writable = |address: usize, length: usize| {
        is_readable(address, length) && vm.is_plain_data(&(address..address + length))
    };
    match op {
        Op::CMove if is_readable(a, c) && is_writable(b, c) => {
            by_size!(c, copy_ends(vm.unwatched_bytes(), a, b, c))?
        }
        Op::Fill if is_writable(a, b) => by_size!(b, fill_ends(vm.unwatched_bytes(), a, b, c as u8))?,
        Op::Compare if is_readable(a, b) && is_readable(c, d) => {
            return compare(vm.bytes(), operands);
        }
        Op::SLen if is_readable(a, SHORT) => return length(vm.unwatched_bytes(), a),
        _ => return None,
    }
    Some(0)
}
