//! Moves values between the stacks and the slots of a call to C, or of a callback.

use super::functions::Foreign;
use super::signature::{Kind, Values};
use crate::diagnostic::error::Result;
use crate::platform::c::Slots;
use crate::vm::barrier::watch::Changes;
use crate::vm::stack::Stack::{Data, Float};
use crate::vm::state::Vm;

impl Vm {
    #[inline(always)]
    pub fn foreign(&self) -> &Foreign {
        &self.foreign
    }

    pub fn foreign_mut(&mut self) -> &mut Foreign {
        &mut self.foreign
    }

    pub fn expect_callbacks(&mut self) {
        if !std::mem::replace(&mut self.foreign.has_callbacks, true) {
            self.changes = Changes::Everything;
        }
    }

    /// Pops values from the stacks into `slots`, in the form that C takes.
    pub fn pop_for_c(&mut self, values: &Values, slots: &mut Slots) -> Result<()> {
        self.require(Data, values.cells, 0)?;
        self.require(Float, values.floats, 0)?;

        for &(kind, slot) in values.items.iter().rev() {
            slots[slot] = match kind {
                Kind::Float => self.pop_float()?.to_bits() as i64,
                Kind::Address => self.pop().and_then(|address| self.pointer_for(address))?,
                Kind::Unsigned => self.pop().map(|number| self.layout.unsigned(number) as i64)?,
                Kind::Double | Kind::UnsignedDouble => {
                    self.take().map(|[low, high]| self.layout.join(low, high) as i64)?
                }
                Kind::Text => {
                    let [address, length] = self.take()?;
                    slots[slot + 1] = length;
                    if [address, length] == [0, 0] { 0 } else { self.read(address, length)?.as_ptr() as i64 }
                }
                _ => self.pop()?,
            };
        }
        Ok(())
    }

    /// Pushes the values that C has put in `slots`.
    pub fn push_from_c(&mut self, values: &Values, slots: &Slots) -> Result<()> {
        for &(kind, slot) in &values.items {
            let value: i64 = slots[slot];
            match kind {
                Kind::Float => self.push_float(f64::from_bits(value as u64))?,
                Kind::Address | Kind::Function => self.push(self.address_for(value)?)?,
                Kind::Double => self.give(self.layout.split(i128::from(value) as u128))?,
                Kind::UnsignedDouble => self.give(self.layout.split((value as u64).into()))?,
                Kind::Text => self.give([self.address_for(value)?, slots[slot + 1]])?,
                _ => self.push(value)?,
            }
        }
        Ok(())
    }
}
