//! The program's variables of which each task has its own. They stay at one address, and a switch copies their values.

use std::ops::Range;

use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::vm::Vm;

/// A number that has just been pictured may lie below the buffer's pointer, and has at most so many bytes.
const LONGEST_NUMBER: usize = 144;
/// No task keeps more of the number buffer.
pub(super) const LONGEST_PICTURE: usize = 1024;

/// The buffer of pictured numbers, which grow down from its end.

pub(super) struct NumberBuffer {
    pub bytes: Range<usize>,
    /// The address of the cell that points at the first character.
    pub pointer: usize,
}

#[derive(Default)]
pub struct UserArea {
    /// The address of each variable, with `(l)` as it was when the variable was declared. The oldest comes first.
    pub(super) cells: Vec<(usize, i64)>,
    pub(super) buffer: Option<(NumberBuffer, i64)>,
}

/// One task's values. A variable that is newer than these is 0.
#[derive(Default)]
pub struct UserValues {
    pub(super) cells: Vec<i64>,
    /// The end of the number buffer.
    pub(super) picture: Vec<u8>,
}

impl UserValues {
    pub fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<i64>()
    }

    /// How many more bytes it takes to save all of `area`.
    #[inline]
    pub fn lacks(&self, area: &UserArea) -> usize {
        area.cells.len().saturating_sub(self.cells.capacity()) * size_of::<i64>()
    }
}

impl UserArea {
    pub(super) fn add_cell(&mut self, vm: &Vm, address: i64, last: i64) -> Result<()> {
        let address: usize = vm.program_range(address, vm.layout().cell as i64)?.start;
        headroom::push(&mut self.cells, (address, last), "user variables")
    }

    pub(super) fn set_buffer(
        &mut self,
        vm: &Vm,
        [start, length, pointer]: [i64; 3],
        last: i64,
    ) -> Result<()> {
        let pointer: usize = vm.program_range(pointer, vm.layout().cell as i64)?.start;
        self.buffer = Some((NumberBuffer { bytes: vm.program_range(start, length)?, pointer }, last));
        Ok(())
    }

    /// Drops what was declared by words that have been forgotten, since their memory will be used again.
    pub(super) fn forget_below(&mut self, last: i64) {
        while self.cells.pop_if(|&mut (_, then)| then < last).is_some() {}
        self.buffer.take_if(|&mut (_, then)| then < last);
    }

    #[inline]
    pub fn save(&self, vm: &Vm, values: &mut UserValues) {
        values.cells.clear();
        values.cells.reserve_exact(self.cells.len());
        values.cells.extend(self.cells.iter().map(|&(address, _)| vm.load(address)));
        values.picture.clear();
        if let Some((NumberBuffer { bytes, pointer }, _)) = &self.buffer {
            let used: usize = bytes.end.saturating_sub(vm.load(*pointer).to_usize());
            let kept: usize = (used + LONGEST_NUMBER).min(LONGEST_PICTURE).min(bytes.len());
            values.picture.extend_from_slice(&vm.bytes()[bytes.end - kept..bytes.end]);
        }
    }

    #[inline]
    pub fn load(&self, vm: &mut Vm, values: &UserValues) {
        // The addresses were checked when they were declared, and memory never shrinks.
        for (number, &(address, _)) in self.cells.iter().enumerate() {
            let _ = vm.store(address as i64, values.cells.get(number).copied().unwrap_or(0));
        }
        if let Some((NumberBuffer { bytes, .. }, _)) =
            self.buffer.as_ref().filter(|it| values.picture.len() <= it.0.bytes.len())
        {
            let _ = vm.write((bytes.end - values.picture.len()) as i64, &values.picture);
        }
    }
}
