//! Works out which memory the next instruction will read and write.

use crate::vm::Vm;
use crate::vm::float::FLOAT_BYTES;
use crate::vm::instruction::Op;
use crate::vm::stack::Stack;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// A number is read. Some of its bytes may be unwritten, as when a string is read a cell at a time.
    Number,
    /// Each byte is read.
    Bytes,
    /// The bytes are copied, along with whether they have been written.
    Copied,
    Written,
    /// A host word may read the bytes or write them.
    Lent,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub address: i64,
    pub length: i64,
    pub kind: Use,
}

/// The depths on the data stack of the addresses in a host word's operands that are followed by a length.
pub fn buffers_of(effect: &str) -> Vec<usize> {
    let inputs = effect.split_whitespace().take_while(|item| !matches!(*item, "--" | "F:"));
    let cells = |item| std::iter::repeat_n(item, if matches!(item, "d" | "ud") { 2 } else { 1 });
    let mut items: Vec<&str> = inputs.filter(|item| !item.starts_with('"')).flat_map(cells).collect();
    items.reverse();
    let is_length = |item: &str| {
        matches!(item.trim_end_matches(|it: char| it.is_ascii_digit()), "u" | "max" | "size" | "width")
    };
    (1..items.len())
        .filter(|&depth| items[depth].starts_with("addr") && is_length(items[depth - 1]))
        .collect()
}

/// Returns the access to a buffer whose address is at `depth` on the data stack, and whose length is above it.
pub fn buffer(vm: &Vm, depth: usize, kind: Use) -> Option<Access> {
    Some(Access {
        address: vm.peek(Stack::Data, depth).ok()?,
        length: vm.peek(Stack::Data, depth - 1).ok()?,
        kind,
    })
}

pub fn of_op(vm: &Vm, op: Op) -> [Option<Access>; 2] {
    let at = |depth: usize, length: i64, kind: Use| {
        Some(Access { address: vm.peek(Stack::Data, depth).ok()?, length, kind })
    };
    let length: i64 = match op {
        Op::Fetch | Op::Store | Op::PlusStore => vm.layout().cell as i64,
        Op::CFetch | Op::CStore => 1,
        Op::FFetch | Op::FStore => FLOAT_BYTES as i64,
        Op::LongFetch | Op::LongStore | Op::SingleFetch | Op::SingleStore => size_of::<u32>() as i64,
        Op::CMove => vm.peek(Stack::Data, 0).unwrap_or(0),
        Op::SLen | Op::ZType | Op::System => vm
            .peek(Stack::Data, 0)
            .and_then(|address| vm.string(address))
            .map_or(0, |text| text.len() as i64 + 1),
        _ => 0,
    };
    match op {
        Op::Fetch | Op::CFetch | Op::FFetch | Op::LongFetch | Op::SingleFetch => {
            [at(0, length, Use::Number), None]
        }
        Op::Store | Op::CStore | Op::FStore | Op::LongStore | Op::SingleStore => {
            [at(0, length, Use::Written), None]
        }
        Op::PlusStore => [at(0, length, Use::Number), at(0, length, Use::Written)],
        Op::SLen | Op::ZType | Op::System => [at(0, length, Use::Bytes), None],
        Op::CMove => [at(2, length, Use::Copied), at(1, length, Use::Written)],
        Op::Type | Op::Abort => [buffer(vm, 1, Use::Bytes), None],
        Op::Compare => [buffer(vm, 3, Use::Bytes), buffer(vm, 1, Use::Bytes)],
        Op::Fill | Op::FRead => [buffer(vm, 2, Use::Written), None],
        // A record may have unwritten padding.
        Op::FWrite => [buffer(vm, 2, Use::Copied), None],
        _ => [None, None],
    }
}
