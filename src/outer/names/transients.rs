//! The entries of the family's transient words, `t0` to `t9`, which lie outside the dictionary.

use crate::outer::variables::TRANSIENTS;
use crate::vm::Vm;
use crate::vm::layout::MEM;

const ENTRY_BYTES: usize = 16;
const _: () = assert!(TRANSIENTS.address() + size_of::<Transients>() <= MEM);

/// A copy of all ten entries.
pub type Transients = [u8; 10 * ENTRY_BYTES];
pub const NONE: Transients = [0; _];

/// Returns the address of the entry, if `name` is one of `t0` to `t9`.
#[inline]
pub fn address(name: &[u8]) -> Option<usize> {
    let [b't', digit @ b'0'..=b'9'] = name else { return None };
    Some(TRANSIENTS.address() + usize::from(digit - b'0') * ENTRY_BYTES)
}

pub fn save(vm: &Vm) -> Transients {
    bytemuck::pod_read_unaligned(&vm.bytes()[TRANSIENTS.address()..][..size_of::<Transients>()])
}

pub fn restore(vm: &mut Vm, saved: &Transients) {
    vm.write(TRANSIENTS.address() as i64, saved).expect("the variables are always there");
}
