//! The text interpreter's state, into an image and out of one.

mod reading;

use serde_bytes::Bytes;

use super::compile::constructs::{CONSTRUCT_LIMIT, CONTROL_LIMIT};
use super::map::archive::Piece;
use super::source::stack::NESTING_LIMIT;
use super::state::Outer;
use crate::diagnostic::error::Result;
use crate::image::bounded::ListLimits;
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

    pub fn list_limits(&self, vm: &Vm) -> ListLimits {
        /// No dictionary entry is smaller, and the record of no included file.
        const LEAST_ENTRY: usize = 12;
        const LEAST_FILE: usize = 16;
        let (cells, entries): (usize, usize) = (vm.layout().code_cells(), vm.layout().mem_size / LEAST_ENTRY);
        vec![
            ("sources", NESTING_LIMIT + 1),
            ("constructs", CONSTRUCT_LIMIT),
            ("controls", CONTROL_LIMIT),
            ("loops", CONTROL_LIMIT),
            ("strings", vm.most_blocks()),
            ("included", vm.heap_size() / LEAST_FILE),
            ("transients", cells),
            ("notes", entries),
            ("pieces", self.map.archive.limit / size_of::<Piece>() + 1),
            ("spans", cells),
            ("definitions", entries + cells),
            ("phrases", entries + cells),
            ("scopes", cells),
        ]
    }

    /// Memory must have been restored.
    pub fn restore(&mut self, vm: &Vm, image: &format::Image, additions: &format::Additions) -> Result<()> {
        let format::Names { newest, transients, notes } = &image.names;
        let address = |saved: u64| at_most(saved, vm.layout().mem_end(), "entry");
        self.names.newest = (address(newest.0)?, newest.1);
        self.names.transient_words = transients.clone();
        notes.iter().try_for_each(|&(entry, note)| self.names.add_note(address(entry)?, note))?;
        self.map.restore(vm, &image.places, &additions.phrases)?;
        self.restore_reading(vm, &image.reading)?;
        self.resume_recording(vm);
        Ok(())
    }
}
