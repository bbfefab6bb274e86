//! User variables, of which each task has its own value. A user variable stays at one address, and a task
//! switch copies the values out and in. The buffer for pictured numeric output is switched in the same way.

use std::ops::Range;

use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::vm::Vm;

/// The count of bytes at the end of the number buffer that every switch exchanges. That covers most numbers,
/// including one that `#>>` has released but that is still to be printed.
const USUAL_PICTURE: usize = 80;
/// The most bytes of the number buffer that a task keeps.
const LONGEST_PICTURE: usize = 2048;

/// The buffer for pictured numeric output, in which the text grows downward. The cells that describe the
/// picture come after the text, and count as part of the buffer.
pub(super) struct NumberBuffer {
    pub bytes: Range<usize>,
    /// The address of the cell that points at the picture's first character.
    pub pointer: usize,
}

#[derive(Default)]
pub struct UserArea {
    /// The address of each variable, with the value that `(l)` had when it was declared. The oldest comes
    /// first.
    pub(super) cells: Vec<(usize, i64)>,
    /// An upper bound on the addresses in `cells`, which spares most new variables the search for a
    /// duplicate.
    highest: usize,
    pub(super) buffer: Option<(NumberBuffer, i64)>,
}

/// One task's values of the user variables. A variable that was declared after these were saved starts as 0.
pub struct UserValues {
    pub(super) cells: Vec<i64>,
    /// The last bytes of the number buffer. If the picture is longer, `long_picture` holds the bytes before
    /// them.
    pub(super) picture: [u8; USUAL_PICTURE],
    pub(super) long_picture: Vec<u8>,
}

impl UserValues {
    pub(super) fn new(cells: Vec<i64>, picture: &[u8]) -> Self {
        let kept: &[u8] = &picture[picture.len().saturating_sub(LONGEST_PICTURE)..];
        let (long_picture, picture) = kept.split_last_chunk().unwrap_or((&[], &[0; _]));
        Self { cells, picture: *picture, long_picture: long_picture.into() }
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<i64>()
    }
}

impl UserArea {
    pub(super) fn add_cell(&mut self, vm: &Vm, address: i64, last: i64) -> Result<()> {
        let address: usize = vm.program_range(address, vm.layout().cell as i64)?.start;
        // A cell that was listed twice would be exchanged twice, which would undo the switch.
        if address <= self.highest && self.cells.iter().any(|&(known, _)| known == address) {
            return Ok(());
        }
        self.highest = self.highest.max(address);
        headroom::push(&mut self.cells, (address, last), "user variables")
    }

    pub(super) fn set_buffer(
        &mut self,
        vm: &Vm,
        [start, length, pointer]: [i64; 3],
        last: i64,
    ) -> Result<()> {
        let pointer: usize = vm.program_range(pointer, vm.layout().cell as i64)?.start;
        let bytes: Range<usize> = vm.program_range(start, length)?;
        self.buffer = (bytes.len() >= USUAL_PICTURE).then_some((NumberBuffer { bytes, pointer }, last));
        Ok(())
    }

    /// Drops the variables and the buffer that forgotten words declared, since their memory will be reused.
    pub(super) fn forget_below(&mut self, last: i64) {
        while self.cells.pop_if(|&mut (_, then)| then < last).is_some() {}
        self.buffer.take_if(|&mut (_, then)| then < last);
    }

    /// Returns the size that `UserValues::bytes` reports for a task that has a value for every variable.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<i64>()
    }

    /// Returns a copy of the running task's values.
    pub fn copy(&self, vm: &Vm) -> UserValues {
        let cells: Vec<i64> = self.cells.iter().map(|&(address, _)| vm.load(address)).collect();
        let picture: &[u8] =
            self.buffer.as_ref().map_or(&[], |(buffer, _)| &vm.bytes()[buffer.start(vm)..buffer.bytes.end]);
        UserValues::new(cells, picture)
    }

    /// Resizes a task's `values` so that they have one cell for each variable.
    pub fn fit(&self, values: &mut UserValues) {
        values.cells.resize(self.cells.len(), 0);
    }

    /// Exchanges the running task's values with `values`, which must have been resized by `fit`.
    #[inline(always)]
    pub fn exchange(&self, vm: &mut Vm, values: &mut UserValues) {
        // The addresses were checked when they were declared, and memory never shrinks.
        if let Some((buffer, _)) = &self.buffer {
            let usual: usize = buffer.bytes.end - USUAL_PICTURE;
            if vm.load(buffer.pointer).to_usize() < usual || !values.long_picture.is_empty() {
                buffer.exchange_long_picture(vm, values);
            }
            vm.exchange_bytes(usual, &mut values.picture);
        }
        for (&(address, _), value) in self.cells.iter().zip(&mut values.cells) {
            let own: i64 = vm.load(address);
            if own != *value {
                let _ = vm.store(address as i64, std::mem::replace(value, own));
            }
        }
    }
}

impl NumberBuffer {
    /// Returns the address of the first byte of the buffer that a task must keep.
    fn start(&self, vm: &Vm) -> usize {
        let lowest: usize = self.bytes.start.max(self.bytes.end - LONGEST_PICTURE);
        vm.load(self.pointer).to_usize().clamp(lowest, self.bytes.end - USUAL_PICTURE)
    }

    #[cold]
    fn exchange_long_picture(&self, vm: &mut Vm, values: &mut UserValues) {
        let end: usize = self.bytes.end - USUAL_PICTURE;
        let other: Vec<u8> =
            std::mem::replace(&mut values.long_picture, vm.bytes()[self.start(vm)..end].into());
        if other.len() <= end - self.bytes.start {
            let _ = vm.write((end - other.len()) as i64, &other);
        }
    }
}
