//! Reading memory as code.

use super::instruction::Instruction;
use super::layout::STUB_LENGTH;
use super::state::Vm;
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

impl Vm {
    /// Converts `number` to the number of a code cell. Fails if it lies outside the memory that can be run.
    #[inline]
    pub fn target(&self, number: i64) -> Result<usize> {
        if (number as u64) < self.layout.code_cells() as u64 {
            Ok(number as usize)
        } else {
            Err(no_code(number))
        }
    }

    /// Returns the contents of code cell `number`, or None if there is no such cell.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn code(&self, number: usize) -> Option<i64> {
        (number < self.layout.code_cells()).then(|| self.load(self.layout.code_address(number)))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn instruction(&self, number: usize) -> Option<Instruction> {
        self.code(number).map(|cell| self.encoding.decode(cell))
    }

    /// Iterates over the instructions from cell `start` on, each with its cell number. Operands are skipped.
    #[inline]
    pub fn instructions(&self, mut start: usize) -> impl Iterator<Item = (usize, Instruction)> {
        std::iter::from_fn(
            #[cfg_attr(not(target_family = "wasm"), inline(always))]
            move || {
                let (number, instruction): (usize, Instruction) = (start, self.instruction(start)?);
                start += instruction.length();
                Some((number, instruction))
            },
        )
    }

    /// Returns the cell number at which an execution token's code starts. A primitive's token is its opcode,
    /// so a primitive runs through its stub in scratch code.
    #[inline]
    pub fn start_of(&self, token: i64) -> Result<usize> {
        match self.encoding.primitives().get(token.to_usize()) {
            Some(_) => Ok(self.layout.scratch() + STUB_LENGTH * token as usize),
            None => self.target(token),
        }
    }
}

#[cold]
fn no_code(number: i64) -> Error {
    Error::new(code::INVALID_ADDRESS, format!("invalid address: no code at cell {number}"))
}
