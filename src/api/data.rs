//! Passing data between the embedding program and Forth, and adding words.

use crate::error::{Error, Result, code};
use crate::machine::Machine;
use crate::run::loan::Closure;
use crate::vm::heap::Owner;
use crate::vm::layout::Stack;
use crate::words::Action;

/// A word that [`Machine::call`] can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(i64);

impl Word {
    /// The word with this execution token, such as one that Forth left on the stack.
    pub fn from_token(token: i64) -> Self {
        Self(token)
    }

    /// The execution token, as `'` gives it.
    pub fn token(self) -> i64 {
        self.0
    }
}

impl Machine {
    /// Pushes a cell. A 32-bit machine keeps the low half.
    pub fn push(&mut self, value: i64) -> Result<()> {
        self.vm.push(value)
    }

    /// Pops a cell.
    pub fn pop(&mut self) -> Result<i64> {
        self.vm.pop()
    }

    /// The data stack, bottom first.
    pub fn stack(&self) -> Vec<i64> {
        self.vm.contents(Stack::Data).collect()
    }

    /// Looks a word up as the text interpreter would.
    pub fn find(&mut self, name: impl AsRef<[u8]>) -> Option<Word> {
        self.vm.refresh_index().ok()?;
        self.vm.find(name.as_ref()).map(|entry| Word(entry.token))
    }

    /// The cell at an address.
    pub fn fetch(&self, address: i64) -> Result<i64> {
        self.vm.fetch(address)
    }

    /// Sets the cell at an address.
    pub fn store(&mut self, address: i64, value: i64) -> Result<()> {
        self.vm.store(address, value)
    }

    /// The bytes at an address.
    pub fn read(&self, address: i64, length: usize) -> Result<&[u8]> {
        self.vm.read(address, length as i64)
    }

    /// Sets the bytes at an address.
    pub fn write(&mut self, address: i64, bytes: &[u8]) -> Result<()> {
        self.vm.write(address, bytes)
    }

    /// The 0-terminated string at an address, without its 0.
    pub fn read_string(&self, address: i64) -> Result<&[u8]> {
        self.vm.string(address)
    }

    /// Copies a string into the machine's heap, adds a 0, and returns its address.
    pub fn new_string(&mut self, text: impl AsRef<[u8]>) -> Result<i64> {
        let text: &[u8] = text.as_ref();
        let address: i64 = self.vm.allocate(text.len() + 1, Owner::Program)? as i64;
        self.vm.write(address, text)?;
        self.vm.write(address + text.len() as i64, &[0]).map(|()| address)
    }

    /// Gives back what [`Machine::new_string`] or standard Forth's `allocate` gave.
    pub fn free(&mut self, address: i64) -> Result<()> {
        if self.vm.heap.free(address as usize, Owner::Program) {
            Ok(())
        } else {
            Err(Error::invalid_address(address))
        }
    }

    /// Adds a word that pushes `value`.
    pub fn define_constant(&mut self, name: impl AsRef<[u8]>, value: i64) -> Result<()> {
        self.require_no_definition()?;
        self.vm.define_constant(name.as_ref(), value).map(|entry| self.notes.forget(entry))
    }

    /// Adds a word that runs `action`, which may use the machine in every way, but not call itself.
    /// Its errors and panics are throws. If it leaves another machine in place of this one, the run
    /// ends with an error, and both machines can be used again.
    pub fn define(
        &mut self,
        name: impl AsRef<[u8]>,
        action: impl FnMut(&mut Machine) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        self.require_no_definition()?;
        let action: Action =
            Action::Closure(Some(Closure { action: Box::new(action), home: self.home.clone() }));
        self.add_host_word(name.as_ref(), action).map(|entry| self.notes.forget(entry))
    }

    /// A new word's code would land in the middle of an open one.
    fn require_no_definition(&self) -> Result<()> {
        match self.is_open() {
            true => Err(Error::new(code::UNBALANCED, "unbalanced: a definition is open")),
            false => Ok(()),
        }
    }
}
