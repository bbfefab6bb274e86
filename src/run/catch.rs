//! `catch`. Its frames are kept apart from the return stack, where a program could spoil them.

use crate::error::{Error, Result, code};
use crate::headroom;
use crate::machine::Machine;
use crate::vm::layout::{SLOTS, Stack};
use crate::vm::step::Step;

/// What `catch` goes back to.
pub struct Handler {
    pointers: [i64; 4],
    floor: usize,
    constructs: usize,
}

impl Machine {
    /// Starts a `catch` whose token is on the stack. What it runs cannot reach below this point.
    pub(crate) fn begin_catch(&mut self) -> Result<()> {
        self.vm.require(Stack::Data, 1, 0)?;
        let floor: usize = self.vm.require(Stack::Return, 1, 0)?;
        if self.runs.handlers.len() == SLOTS {
            return Err(Error::from_code(code::RETURN_OVERFLOW));
        }
        headroom::reserve(&mut self.runs.handlers, 1, "`catch`")?;
        let mut pointers: [i64; 4] = self.vm.pointers();
        pointers[Stack::Data as usize] -= 1;
        let floor: usize = std::mem::replace(&mut self.vm.floor, floor);
        self.runs.handlers.push(Handler { pointers, floor, constructs: self.constructs.len() });
        Ok(())
    }

    pub(crate) fn end_catch(&mut self) -> Result<Handler> {
        let own: bool = self.runs.handlers.len() > self.runs.first_own;
        let handler: Handler =
            self.runs.handlers.pop_if(|_| own).ok_or_else(|| Error::from_code(code::RETURN_UNDERFLOW))?;
        self.vm.floor = handler.floor;
        Ok(handler)
    }

    /// Returns from the innermost `catch`.
    pub(super) fn unwind(&mut self, error: Option<Error>) -> Result<Step> {
        let handler: Handler = self.end_catch()?;
        for (stack, pointer) in Stack::ALL.into_iter().zip(handler.pointers) {
            if error.is_some() || stack == Stack::Return {
                self.vm.set_pointer(stack, pointer);
            }
        }
        let code: i64 = error.as_ref().map_or(0, Error::code);
        if let Some(error) = error {
            self.abandon_constructs(handler.constructs);
            self.error_is_placed = false;
            self.runs.messages.remember(&self.vm, error);
        }
        self.vm.push(code)?;
        self.vm.leave()
    }
}
