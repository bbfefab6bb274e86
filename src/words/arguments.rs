//! The command line's strings.

use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;

#[derive(Default)]
pub struct CommandLine {
    addresses: Vec<i64>,
    /// The program has been given the address of one, and may have kept it.
    pub(super) are_lent: bool,
    /// The first after the program's name is a script, which `next-arg` skips.
    has_script: bool,
    /// The machine is to be saved, and to get other arguments then.
    pub is_saving: bool,
}

impl CommandLine {
    pub fn new(vm: &mut Vm, strings: &[Vec<u8>], is_saving: bool) -> Result<Self> {
        let copy = |text: &Vec<u8>| Ok(vm.allocate_string(text, Owner::Kernel)? as i64);
        Ok(Self {
            addresses: strings.iter().map(copy).collect::<Result<_>>()?,
            are_lent: false,
            has_script: false,
            is_saving,
        })
    }

    pub fn addresses(&self) -> &[i64] {
        &self.addresses
    }

    /// The address of a string for the program, or 0 if there are fewer.
    pub fn lend(&mut self, number: usize) -> i64 {
        self.are_lent = true;
        self.addresses.get(number).copied().unwrap_or(0)
    }

    /// How many of `arg0`, `arg1` and so on are to be defined.
    pub fn names(&self) -> usize {
        const NAMES_FOR_SAVING: usize = 10;
        self.addresses.len().max(if self.is_saving { NAMES_FOR_SAVING } else { 0 })
    }

    pub fn has_script(&self) -> bool {
        self.has_script
    }

    /// Notes that a script of this name is being run.
    pub fn note_script(&mut self, vm: &Vm, name: &[u8]) {
        self.has_script |= self.addresses.get(1).is_some_and(|&at| vm.string(at).is_ok_and(|it| it == name));
    }
}
