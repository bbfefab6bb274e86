//! Snapshots of memory as the standard boot file and the library `gforth` leave it, so that startup need not
//! interpret them.
//!
//! A snapshot is valid only for the kernel and the text that it was taken with, and only for the default
//! sizes. In any other case the text is interpreted, with the same result.

use crc32fast::Hasher;

use crate::diagnostic::error::Result;
use crate::dialect::library::{self, GFORTH, Library};
use crate::dialect::table::Dialect;
use crate::outer::Outer;
use crate::outer::rules::WordSet;
use crate::outer::variables::{HERE, IN};
use crate::vm::Vm;
use crate::vm::layout::{LAST, MEM, VARIABLES, Variable, WASM_MEMORY, WIDEST_CELL};

/// A snapshot is a fingerprint, and then records. A record has an address and a length, of 8 bytes each, and
/// that many bytes. The boot file's records are ranges of memory.
#[cfg(not(target_family = "wasm"))]
static BOOT: &[u8] = include_bytes!("../../../boot/forth2012.snapshot");
/// WebAssembly has a smaller default size of memory, and so a snapshot of its own.
#[cfg(target_family = "wasm")]
static BOOT: &[u8] = include_bytes!("../../../boot/forth2012-wasm.snapshot");

/// The library's place depends on the number of words such as `arg1`, so its snapshot must be relocated. The
/// first record has the values of `HERE` and `LAST` before the library in place of an address and bytes. Each
/// range of memory is then followed by two records, which list the 32-bit numbers in the range that move with
/// `HERE`, and those that move with `LAST`.
static LIBRARY: &[u8] = include_bytes!("../../../boot/gforth.snapshot");

/// The library that `gforth` requires.
const RANDOM: &str = "random";
/// The most code cells of words such as `arg1` with which the library's snapshot is used.
const MOST_SHIFT: i64 = 1 << 16;

/// Returns the CRC-32 of everything that the boot file's result depends on.
pub fn fingerprint(vm: &Vm, dialect: Dialect) -> u64 {
    let mut hasher: Hasher = Hasher::new();
    hasher.update(&vm.bytes()[VARIABLES..vm.layout().code_address(vm.get(HERE) as usize)]);
    hasher.update(&vm.bytes()[vm.get(LAST) as usize..vm.layout().mem_end()]);
    dialect.boot_parts().into_iter().for_each(|part| hasher.update(part.as_bytes()));
    hasher.finalize().into()
}

/// Returns the CRC-32 of the library's text, and of the fingerprint of the boot file under it.
fn library_fingerprint(boot: u64) -> u64 {
    let mut hasher: Hasher = Hasher::new();
    hasher.update(&boot.to_le_bytes());
    let libraries =
        [RANDOM, GFORTH].into_iter().filter_map(|name| library::find(name.as_bytes(), WordSet::Standard));
    libraries
        .flat_map(|it| it.parts(WordSet::Standard).unwrap_or_default())
        .for_each(|part| hasher.update(part.as_bytes()));
    hasher.finalize().into()
}

fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    let (number, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u64::from_le_bytes(*number))
}

/// Returns a snapshot's fingerprint and its records.
fn records(mut snapshot: &[u8]) -> (Option<u64>, impl Iterator<Item = (i64, &[u8])>) {
    let fingerprint: Option<u64> = take_number(&mut snapshot);
    let next = move || {
        let (address, length): (u64, u64) = take_number(&mut snapshot).zip(take_number(&mut snapshot))?;
        Some((address as i64, snapshot.split_off(..length as usize)?))
    };
    (fingerprint, std::iter::from_fn(next))
}

/// Boots a machine that has only its kernel by copying in the snapshot. Returns false, and changes nothing,
/// if the snapshot does not fit the machine.
pub fn restore(vm: &mut Vm, dialect: Dialect) -> bool {
    let (expected, ranges) = records(BOOT);
    // The CRC's tables would add 16 KB to a download. A test keeps the snapshot current, so its sizes are enough there.
    let fits: bool = dialect == Dialect::Forth2012
        && match cfg!(target_family = "wasm") {
            true => (vm.layout().mem_size, vm.layout().cell) == (WASM_MEMORY, WIDEST_CELL),
            false => expected == Some(fingerprint(vm, dialect)),
        };
    ranges.filter(|_| fits).for_each(|(address, bytes)| {
        vm.write(address, bytes).expect("the fingerprint covers the memory's size")
    });
    fits
}

/// Returns true if memory is as the boot file's snapshot leaves it, except for words such as `arg1`.
fn is_as_booted(vm: &Vm) -> bool {
    let is_same = |(address, bytes): (i64, &[u8])| {
        let Ok(own) = vm.read(address, bytes.len() as i64) else { return false };
        let variables: usize = MEM.saturating_sub(address as usize);
        let is_kept = |number: usize| {
            [HERE, LAST, IN].contains(&Variable(number))
                || own[number * WIDEST_CELL..][..WIDEST_CELL] == bytes[number * WIDEST_CELL..][..WIDEST_CELL]
        };
        (0..variables / WIDEST_CELL).all(is_kept) && own[variables..] == bytes[variables..]
    };
    let Some((dictionary, _)) = records(BOOT).1.last() else { return false };
    let mut newer = std::iter::successors(vm.entry(vm.get(LAST)).ok(), |&entry| vm.older(entry))
        .take_while(|it| (it.address as i64) < dictionary);
    records(BOOT).1.all(is_same)
        && newer.all(|entry| matches!(vm.name(entry.address), [b'a', b'r', b'g', b'0'..=b'9', ..]))
}

/// Loads a library by copying in its snapshot. Returns false, and changes nothing, unless the library is `gforth`
/// and the machine has only just booted.
pub fn restore_library(vm: &mut Vm, outer: &mut Outer, library: &Library) -> Result<bool> {
    if cfg!(target_family = "wasm") {
        return Ok(false);
    }
    let (expected, mut records) = records(LIBRARY);
    let Some((here, mut last)) = records.next().filter(|_| library.name == GFORTH) else { return Ok(false) };
    let last = take_number(&mut last).unwrap_or_default() as i64;
    let shifts @ [code_shift, _]: [i64; 2] =
        [vm.get(HERE).wrapping_sub(here), vm.get(LAST).wrapping_sub(last)];
    if !(0..MOST_SHIFT).contains(&code_shift)
        || outer.constructs.depth() > 0
        || !is_as_booted(vm)
        || expected != self::records(BOOT).0.map(library_fingerprint)
    {
        return Ok(false);
    }
    outer.included.note(RANDOM.into(), vm.get(LAST))?;
    let start: i64 = vm.get(HERE);
    while let (Some((address, bytes)), Some((_, with_code)), Some((_, with_entries))) =
        (records.next(), records.next(), records.next())
    {
        let address: i64 = match address {
            _ if address == vm.layout().code_address(here as usize) as i64 => {
                address + code_shift * WIDEST_CELL as i64
            }
            _ if address + bytes.len() as i64 == last => address + shifts[1],
            _ => address,
        };
        let mut bytes: Vec<u8> = bytes.into();
        for (offsets, shift) in [with_code, with_entries].into_iter().zip(shifts) {
            for &offset in offsets.as_chunks().0 {
                if let Some(number) = bytes[u32::from_le_bytes(offset) as usize..].first_chunk_mut() {
                    *number = u32::from_le_bytes(*number).wrapping_add(shift as u32).to_le_bytes();
                }
            }
        }
        vm.write(address, &bytes)?;
    }
    outer.included.snapshot_code = start..vm.get(HERE);
    Ok(true)
}

/// Taking snapshots, which a test does.
#[cfg(all(test, target_pointer_width = "64"))]
pub mod taking {
    use std::ops::Range;

    use super::*;
    use crate::outer::variables::{CODE_END, VARS_HERE};
    use crate::vm::heap::blocks::Owner;

    fn record(address: usize, bytes: &[u8]) -> Vec<u8> {
        [&address.to_le_bytes(), &bytes.len().to_le_bytes(), bytes].concat()
    }

    /// Returns the code, the data and the dictionary, without the code before `first` and the entries from `end` on.
    fn used(vm: &Vm, first: usize, end: usize) -> [Range<usize>; 3] {
        let [here, data, data_end, last] = [HERE, CODE_END, VARS_HERE, LAST].map(|it| vm.get(it) as usize);
        let mut heap = vm.layout().heap()..vm.bytes().len();
        assert!(heap.all(|at| vm.block_size(at, Owner::Program).is_none()), "a snapshot has no heap");
        [first..vm.layout().code_address(here), data..data_end, last..end]
    }

    /// Returns a snapshot of a machine that has booted. `fingerprint` must have been computed before it booted.
    pub fn boot(vm: &Vm, fingerprint: u64) -> Vec<u8> {
        let ranges = used(vm, VARIABLES, vm.layout().mem_end()).map(|it| record(it.start, &vm.bytes()[it]));
        [fingerprint.to_le_bytes().into(), ranges.concat()].concat()
    }

    /// Returns the library's snapshot, given two machines that have loaded the library at different places, and
    /// `HERE` and `LAST` from before. The numbers in which the machines differ are those that must be relocated.
    pub fn library(machines: [(&Vm, [usize; 2]); 2], boot: u64) -> Vec<u8> {
        let [(vm, [here, last]), (other, [other_here, other_last])] = machines;
        let shifts = [other_here.wrapping_sub(here) as u32, other_last.wrapping_sub(last) as u32];
        let ranges = |vm: &Vm, [here, last]: [usize; 2]| {
            [VARIABLES..IN.address(), IN.address() + WIDEST_CELL..MEM].into_iter().chain(used(
                vm,
                vm.layout().code_address(here),
                last,
            ))
        };
        let mut snapshot =
            [library_fingerprint(boot).to_le_bytes().into(), record(here, &last.to_le_bytes())].concat();
        for (range, other_range) in ranges(vm, [here, last]).zip(ranges(other, [other_here, other_last])) {
            let (mut lists, mut offset) = ([Vec::new(), Vec::new()], 0);
            while offset < range.len() {
                let [a, b] =
                    [&vm.bytes()[range.start + offset..], &other.bytes()[other_range.start + offset..]];
                if a[0] == b[0] {
                    offset += 1;
                    continue;
                }
                let [a, b] = [a, b].map(|bytes| u32::from_le_bytes(*bytes.first_chunk().unwrap()));
                let kind = shifts.iter().position(|&shift| b.wrapping_sub(a) == shift);
                lists[kind.expect("only tokens depend on the library's place")]
                    .extend((offset as u32).to_le_bytes());
                offset += size_of::<u32>();
            }
            snapshot.extend(
                [record(range.start, &vm.bytes()[range]), record(0, &lists[0]), record(0, &lists[1])]
                    .concat(),
            );
        }
        snapshot
    }
}
