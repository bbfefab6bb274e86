//! The command-line arguments, as strings in the machine's heap.

use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;

#[derive(Default)]
pub struct CommandLine {
    addresses: Vec<i64>,
    /// Whether the program has been given the address of an argument, which it may have kept.
    pub(super) are_lent: bool,
    /// Whether the first argument after the program's name is a script, which `next-arg` skips.
    has_script: bool,
    /// Whether the machine is going to be saved as an image, which will be run with other arguments.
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

    /// Returns the address of argument `number` for the program to use, or 0 if there is no such argument.
    pub fn lend(&mut self, number: usize) -> i64 {
        self.are_lent = true;
        self.addresses.get(number).copied().unwrap_or(0)
    }

    /// Returns how many of the words `arg0`, `arg1` and so on to define. A machine that will be saved gets at
    /// least ten, since its image may be run with more arguments than this run has.
    pub fn names(&self) -> usize {
        const NAMES_FOR_SAVING: usize = 10;
        self.addresses.len().max(if self.is_saving { NAMES_FOR_SAVING } else { 0 })
    }

    pub fn has_script(&self) -> bool {
        self.has_script
    }

    /// Records that the script `name` is being run, if it is the first argument.
    pub fn note_script(&mut self, vm: &Vm, name: &[u8]) {
        self.has_script |= self.addresses.get(1).is_some_and(|&at| vm.string(at).is_ok_and(|it| it == name));
    }
}
