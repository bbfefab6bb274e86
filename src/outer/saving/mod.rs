//! The text interpreter's state, into an image and out of one.

mod places;
mod reading;

use serde_bytes::Bytes;

use super::parts::Outer;
use crate::error::Result;
use crate::image::{at_most, format};
use crate::vm::Vm;

impl Outer {
    pub fn save_names(&self) -> format::Names<'_> {
        format::Names {
            newest: (self.names.newest.0 as u64, self.names.newest.1),
            transients: self.names.transient_words.clone(),
            notes: self.names.notes.all().map(|(entry, note)| (entry as u64, Bytes::new(note))).collect(),
        }
    }

    /// Memory must have been restored.
    pub fn restore(&mut self, vm: &Vm, image: &format::Image) -> Result<()> {
        let format::Names { newest, transients, notes } = &image.names;
        let address = |saved: u64| at_most(saved, vm.layout().mem_end(), "entry");
        self.names.newest = (address(newest.0)?, newest.1);
        self.names.transient_words = transients.clone();
        notes.iter().try_for_each(|&(entry, note)| self.names.add_note(address(entry)?, note))?;
        self.map.restore(vm, &image.places)?;
        self.restore_reading(vm, &image.reading)?;
        self.resume_recording(vm);
        Ok(())
    }
}
