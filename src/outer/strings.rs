//! Strings made outside a definition, which live on the heap for a while.

use crate::error::Result;
use crate::machine::Machine;
use crate::vm::heap::Owner;

/// How many stay valid.
const KEPT: usize = 32;

impl Machine {
    /// A 0-terminated copy of `text`. One that is compiled into a structure outside a definition
    /// starts to age only when that has run.
    pub(crate) fn transient_string(&mut self, text: &[u8]) -> Result<i64> {
        self.vm.spend_on_bytes(text.len())?;
        let address: usize = self.vm.allocate_string(text)?;
        match self.constructs.last_mut().and_then(|construct| construct.strings()) {
            Some(strings) => strings.push(address),
            None => self.age_strings([address]),
        }
        Ok(address as i64)
    }

    pub(crate) fn age_strings(&mut self, newer: impl IntoIterator<Item = usize>) {
        self.strings.extend(newer);
        for address in self.strings.drain(..self.strings.len().saturating_sub(KEPT)) {
            self.vm.heap.free(address, Owner::Kernel);
        }
    }
}
