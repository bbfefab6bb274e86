//! Strings that are no part of a definition, which live on the heap for a while.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::stack::Sources;
use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;

/// How many of each kind stay valid. So does an older one while it is being interpreted.
const KEPT: usize = 32;
const ORPHANS_KEPT: usize = 1024;

/// Strings that a program gets to hold age apart from those that are used at once.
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
    /// The values of environment variables, which stay valid for good.
    lasting: FxHashMap<Vec<u8>, usize>,
}

impl Strings {
    /// Adds strings, and frees those that they make too old.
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

    /// The addresses of the copies that `lasting` has made.
    #[cfg(feature = "image")]
    pub fn lasting_addresses(&self) -> impl Iterator<Item = usize> {
        self.lasting.values().copied()
    }

    /// The address of a copy of `text` that stays valid.
    pub fn lasting(&mut self, vm: &mut Vm, text: Vec<u8>) -> Result<i64> {
        let address: usize = match self.lasting.get(&text) {
            Some(&address) => address,
            None => vm.allocate_string(&text, Owner::Kernel)?,
        };
        // The program may have written over an earlier copy.
        vm.write(address as i64, &text)?;
        self.lasting.insert(text, address);
        Ok(address as i64)
    }
}
