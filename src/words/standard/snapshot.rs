//! A snapshot of memory as the standard boot file leaves it, so that startup need not interpret that file.
//!
//! The snapshot is valid only for the kernel and the boot text that it was taken with, and only for the
//! default sizes on a 64-bit host. In any other case the text is interpreted, with the same result.

use crc32fast::Hasher;

use crate::dialect::table::Dialect;
use crate::outer::variables::HERE;
use crate::vm::Vm;
use crate::vm::layout::{LAST, VARIABLES};

/// The snapshot: a fingerprint, and then ranges of memory, each preceded by its address and its length. Each
/// number takes 8 bytes.
static SNAPSHOT: &[u8] = include_bytes!("../../../boot/forth2012.snapshot");

/// Returns the CRC-32 of everything that the boot file's result depends on.
pub fn fingerprint(vm: &Vm, dialect: Dialect) -> u64 {
    let mut hasher: Hasher = Hasher::new();
    hasher.update(&vm.bytes()[VARIABLES..vm.layout().code_address(vm.get(HERE) as usize)]);
    hasher.update(&vm.bytes()[vm.get(LAST) as usize..vm.layout().mem_end()]);
    dialect.boot_parts().into_iter().for_each(|part| hasher.update(part.as_bytes()));
    hasher.finalize().into()
}

fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    let (number, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u64::from_le_bytes(*number))
}

/// Boots a machine that has only its kernel by copying in the snapshot. Returns false, and changes nothing,
/// if the snapshot does not fit the machine.
pub fn restore(vm: &mut Vm, dialect: Dialect) -> bool {
    let mut rest: &[u8] = SNAPSHOT;
    if dialect != Dialect::Forth2012 || take_number(&mut rest) != Some(fingerprint(vm, dialect)) {
        return false;
    }
    while let Some((address, length)) = take_number(&mut rest).zip(take_number(&mut rest)) {
        let bytes: &[u8] = rest.split_off(..length as usize).expect("a test has read the snapshot");
        vm.write(address as i64, bytes).expect("the fingerprint covers the memory's size");
    }
    true
}

/// Returns a snapshot of a machine that has booted. `fingerprint` must have been computed before it booted.
#[cfg(all(test, target_pointer_width = "64"))]
pub fn take(vm: &Vm, fingerprint: u64) -> Vec<u8> {
    use crate::outer::variables::{CODE_END, VARS_HERE};
    use crate::vm::heap::blocks::Owner;
    let [here, data, data_end, last] = [HERE, CODE_END, VARS_HERE, LAST].map(|it| vm.get(it) as usize);
    let mut heap = vm.layout().heap()..vm.bytes().len();
    assert!(heap.all(|at| vm.block_size(at, Owner::Program).is_none()), "a snapshot has no heap");
    let mut snapshot = fingerprint.to_le_bytes().to_vec();
    for stretch in [VARIABLES..vm.layout().code_address(here), data..data_end, last..vm.layout().mem_end()] {
        snapshot.extend([stretch.start, stretch.len()].map(|number| (number as u64).to_le_bytes()).concat());
        snapshot.extend(&vm.bytes()[stretch]);
    }
    snapshot
}
