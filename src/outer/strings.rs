//! Strings that are no part of a definition, which live on the heap for a while.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::headroom;
use crate::machine::Machine;
use crate::vm::heap::Owner;

/// How many of each kind stay valid. So does an older one while it is being interpreted.
const KEPT: usize = 32;

/// Strings that a program gets to hold age apart from those that are used at once.
#[derive(Clone, Copy)]
pub enum Use {
    Held,
    Passing,
}

#[derive(Default)]
pub struct Strings {
    /// For each use, oldest first.
    recent: [VecDeque<usize>; 2],
    /// The values of environment variables, which stay valid for good.
    values: FxHashMap<Vec<u8>, usize>,
}

impl Machine {
    /// A 0-terminated copy of `text`. One that is compiled into a structure outside a definition
    /// starts to age only when that has run.
    pub(crate) fn transient_string(&mut self, text: &[u8], purpose: Use) -> Result<i64> {
        self.vm.spend_on_bytes(text.len())?;
        let address: usize = self.vm.allocate_string(text)?;
        match self.constructs.last_mut().and_then(|construct| construct.strings()) {
            Some(strings) => headroom::push(strings, (address, purpose), "strings")?,
            None => self.age_strings([(address, purpose)]),
        }
        Ok(address as i64)
    }

    pub(crate) fn age_strings(&mut self, newer: impl IntoIterator<Item = (usize, Use)>) {
        for (address, purpose) in newer {
            let recent: &mut VecDeque<usize> = &mut self.strings.recent[purpose as usize];
            recent.push_back(address);
            while recent.len() > KEPT {
                let is_being_read = |start: usize| {
                    let size: usize = self.vm.heap.size_of(start, Owner::Kernel).unwrap_or(0);
                    self.sources.iter().any(|source| source.starts_in(&(start..start + size)))
                };
                let mut aged = recent.range(..recent.len() - KEPT);
                let Some(oldest) = aged.position(|&start| !is_being_read(start)) else { break };
                self.vm.heap.free(recent.remove(oldest).unwrap_or(0), Owner::Kernel);
            }
        }
    }

    /// The address and length of an environment variable's value, or two zeros.
    pub(crate) fn getenv(&mut self, name: &[u8]) -> Result<[i64; 2]> {
        let Some(value) = self.world.getenv(name)? else { return Ok([0, 0]) };
        let length: i64 = value.len() as i64;
        let address: usize = match self.strings.values.get(&value) {
            Some(&address) => address,
            None => self.vm.allocate_string(&value)?,
        };
        // The program may have written over an earlier copy.
        self.vm.write(address as i64, &value)?;
        self.strings.values.insert(value, address);
        Ok([address as i64, length])
    }
}
