//! Saves the metadata about names, which is kept outside the machine's memory, and restores it.

use serde_bytes::Bytes;

use super::table::Names;
use crate::diagnostic::error::Result;
use crate::image::{at_most, format};
use crate::vm::Vm;

impl Names {
    pub fn save(&self) -> format::Names<'_> {
        format::Names {
            newest: (self.newest.0 as u64, self.newest.1),
            transients: self.transient_words.clone(),
            notes: self.notes.all().map(|(entry, note)| (entry as u64, Bytes::new(note))).collect(),
        }
    }

    pub fn restore(&mut self, vm: &Vm, saved: &format::Names) -> Result<()> {
        let format::Names { newest, transients, notes } = saved;
        let address = |saved: u64| at_most(saved, vm.layout().mem_end(), "entry");
        self.newest = (address(newest.0)?, newest.1);
        self.transient_words = transients.clone();
        notes.iter().try_for_each(|&(entry, note)| self.add_note(address(entry)?, note))
    }
}
