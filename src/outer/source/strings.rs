//! Transient strings, which belong to no definition. They live on the heap until newer ones push them out.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::stack::Sources;
use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;

/// The number of strings of each `Lifetime` that stay valid. An older string also stays valid while it is
/// being interpreted.
const KEPT: usize = 32;
const ORPHANS_KEPT: usize = 1024;

/// Whether a program may keep a string (`Held`) or the string is used at once (`Passing`). The two kinds age
/// separately, so passing strings never push out held ones.
#[derive(Clone, Copy)]
pub enum Lifetime {
    Held,
    Passing,
}

/// The address of a string, and its kind.
pub type HeapString = (usize, Lifetime);

/// A task's strings of each kind, oldest first.
pub type Recent = [VecDeque<usize>; 2];

#[derive(Default)]
pub struct Strings {
    pub(super) recent: Box<Recent>,
    /// The strings of tasks that have ended, oldest first.
    pub(super) orphans: VecDeque<usize>,
    /// Copies of the values of environment variables, which are never freed.
    lasting: FxHashMap<Vec<u8>, usize>,
}

impl Strings {
    /// Adds new strings, and frees the oldest ones beyond `KEPT`.
    pub fn age(&mut self, vm: &mut Vm, sources: &Sources, newer: impl IntoIterator<Item = HeapString>) {
        for (address, lifetime) in newer {
            let recent: &mut VecDeque<usize> = &mut self.recent[lifetime as usize];
            recent.push_back(address);
            while recent.len() > KEPT {
                let is_idle = |&start: &usize| {
                    !sources.is_reading(start..start + vm.block_size(start, Owner::Kernel).unwrap_or(0))
                };
                let Some(oldest) = recent.range(..recent.len() - KEPT).position(is_idle) else { break };
                vm.free(recent.remove(oldest).unwrap_or(0), Owner::Kernel);
            }
        }
    }

    #[inline]
    pub fn exchange(&mut self, other: &mut Box<Recent>) {
        std::mem::swap(&mut self.recent, other);
    }

    /// Takes over the strings of a task that has ended.
    pub fn adopt(&mut self, vm: &mut Vm, [held, passing]: Recent) {
        self.orphans.extend(held);
        let excess: usize = self.orphans.len().saturating_sub(ORPHANS_KEPT);
        self.orphans.drain(..excess).chain(passing).for_each(|address| _ = vm.free(address, Owner::Kernel));
    }

    #[cfg(feature = "image")]
    pub fn passing_addresses(&self) -> impl Iterator<Item = usize> {
        self.recent[Lifetime::Passing as usize].iter().copied()
    }

    /// Returns the addresses of the copies that `lasting` has made.
    #[cfg(feature = "image")]
    pub fn lasting_addresses(&self) -> impl Iterator<Item = usize> {
        self.lasting.values().copied()
    }

    /// Returns the address of a copy of `text` that is never freed. Equal texts share one copy.
    pub fn lasting(&mut self, vm: &mut Vm, text: Vec<u8>) -> Result<i64> {
        if let Some(&address) = self.lasting.get(&text) {
            // The program may have written over the earlier copy.
            return vm.write(address as i64, &text).map(|()| address as i64);
        }
        let address: usize = vm.allocate_string(&text, Owner::Kernel)?;
        self.lasting.insert(text, address);
        Ok(address as i64)
    }
}
