//! Passing data between the embedding program and Forth, and adding words.

use super::interlude::cannot_define;
use super::machine::Machine;
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::vm::heap::blocks::Owner;
use crate::vm::stack::Stack;
use crate::words::System;

/// A word that [`Machine::call`] can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(i64);

impl Word {
    /// Returns the word with this execution token, such as a token that Forth left on the stack.
    pub fn from_token(token: i64) -> Self {
        Self(token)
    }

    /// Returns the word's execution token, as `'` does.
    pub fn token(self) -> i64 {
        self.0
    }
}

impl Machine {
    /// Pushes a cell onto the data stack. A machine with 32-bit cells keeps only the low 32 bits.
    #[inline]
    pub fn push(&mut self, value: i64) -> Result<()> {
        self.engine.system.vm.push(value)
    }

    /// Pops a cell from the data stack.
    #[inline]
    pub fn pop(&mut self) -> Result<i64> {
        self.engine.system.vm.pop()
    }

    /// Returns the number of cells on the data stack.
    pub fn depth(&self) -> usize {
        self.engine.system.vm.require(Stack::Data, 0, 0).unwrap_or(0)
    }

    /// Returns the cell that is `depth` cells below the top of the data stack. Depth 0 is the top.
    pub fn peek(&self, depth: usize) -> Result<i64> {
        self.engine.system.vm.peek(Stack::Data, depth.min(Stack::Data.capacity()))
    }

    /// Returns a copy of the data stack, bottom first.
    pub fn stack(&self) -> Vec<i64> {
        self.engine.system.vm.contents(Stack::Data).collect()
    }

    /// Pushes onto the float stack.
    pub fn push_float(&mut self, value: f64) -> Result<()> {
        self.engine.system.vm.push_float(value)
    }

    /// Pops from the float stack.
    pub fn pop_float(&mut self) -> Result<f64> {
        self.engine.system.vm.pop_float()
    }

    /// Returns a copy of the float stack, bottom first.
    pub fn floats(&self) -> Vec<f64> {
        self.engine.system.vm.contents(Stack::Float).map(|bits| f64::from_bits(bits as u64)).collect()
    }

    /// Looks up a word as the text interpreter would. Returns `None` if the name is not defined.
    pub fn find(&mut self, name: impl AsRef<[u8]>) -> Option<Word> {
        self.engine
            .system
            .outer
            .names
            .look_up(&mut self.engine.system.vm, name.as_ref())
            .ok()?
            .map(|entry| Word(entry.token))
    }

    /// Returns the cell at a Forth address.
    pub fn fetch(&self, address: i64) -> Result<i64> {
        self.engine.system.vm.fetch(address)
    }

    /// Stores a cell at a Forth address.
    pub fn store(&mut self, address: i64, value: i64) -> Result<()> {
        self.engine.system.vm.store(address, value)
    }

    /// Returns `length` bytes from a Forth address.
    pub fn read(&self, address: i64, length: usize) -> Result<&[u8]> {
        self.engine.system.vm.read(address, length as i64)
    }

    /// Copies `bytes` to a Forth address.
    pub fn write(&mut self, address: i64, bytes: &[u8]) -> Result<()> {
        self.engine.system.vm.write(address, bytes)
    }

    /// Returns the 0-terminated string at a Forth address, without the 0.
    pub fn read_string(&self, address: i64) -> Result<&[u8]> {
        self.engine.system.vm.string(address)
    }

    /// Copies a string into the machine's heap, adds a terminating 0, and returns its address. The string
    /// stays allocated until it is freed.
    pub fn new_string(&mut self, text: impl AsRef<[u8]>) -> Result<i64> {
        Ok(self.engine.system.vm.allocate_string(text.as_ref(), Owner::Program)? as i64)
    }

    /// Frees memory that came from [`Machine::new_string`] or from standard Forth's `allocate`.
    pub fn free(&mut self, address: i64) -> Result<()> {
        let (vm, start) = (&mut self.engine.system.vm, address.to_usize());
        let is_freed: bool = match self.engine.tools.memory() {
            Some(memory) => memory.free(vm, start),
            None => vm.free(start, Owner::Program),
        };
        if is_freed { Ok(()) } else { Err(Error::invalid_address(address)) }
    }

    /// Adds a word that pushes `value`.
    pub fn define_constant(&mut self, name: impl AsRef<[u8]>, value: i64) -> Result<()> {
        self.require_free_dictionary()?;
        self.engine
            .system
            .outer
            .names
            .define_constant(&mut self.engine.system.vm, name.as_ref(), value)
            .map(drop)
    }

    /// Adds a host word: a word that runs the Rust closure `action`.
    ///
    /// The closure may use the machine freely, and may call back into Forth, but must not call its own word.
    /// If it returns an error or panics, Forth sees a throw. If it replaces the machine with another, the run
    /// ends with an error, and both machines remain usable.
    pub fn define(
        &mut self,
        name: impl AsRef<[u8]>,
        action: impl FnMut(&mut Machine) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        self.require_free_dictionary()?;
        let System { vm, outer, host_words, .. } = &mut self.engine.system;
        let cell: i64 = vm.encoding().host_word(host_words.len() + self.callbacks.names().len());
        outer
            .names
            .define_cell(vm, name.as_ref(), cell)
            .map(|_| self.callbacks.add(name.as_ref(), Box::new(action)))
    }

    /// Gives the word that was defined last a stack comment, such as `n1 n2 -- n3`. The checker trusts the comment,
    /// and `help` shows it.
    pub fn set_effect(&mut self, effect: &str) -> Result<()> {
        let System { vm, outer, .. } = &mut self.engine.system;
        outer.names.add_note(outer.names.newest(vm).to_usize(), effect.as_bytes())
    }

    fn require_free_dictionary(&self) -> Result<()> {
        self.require_no_definition()?;
        if self.is_paused() && !self.has_yielded { Err(cannot_define()) } else { Ok(()) }
    }

    /// Fails if a definition is open, because a new word's code would land in the middle of it.
    pub(super) fn require_no_definition(&self) -> Result<()> {
        match self.is_defining() {
            true => Err(Error::new(code::UNBALANCED, "unbalanced: a definition is open")),
            false => Ok(()),
        }
    }
}
