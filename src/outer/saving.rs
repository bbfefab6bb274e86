//! Saves the text interpreter's state to an image, and restores it.

use super::compile::constructs::{CONSTRUCT_LIMIT, CONTROL_LIMIT};
use super::source::stack::NESTING_LIMIT;
use super::state::Outer;
use crate::diagnostic::error::Result;
use crate::image::bounded::ListLimits;
use crate::image::format;
use crate::vm::Vm;

impl Outer {
    pub fn save_reading(&mut self, vm: &Vm) -> Result<format::Reading> {
        self.record(vm);
        Ok(format::Reading {
            strings: self.strings.save(),
            included: self.included.save(),
            sources: self.sources.save(vm)?,
            constructs: self.constructs.save(vm, &mut self.sources),
            scratch_in_use: 0,
        })
    }

    /// Saves the running task's sources and strings.
    pub fn save_reader(&mut self, vm: &Vm) -> Result<format::Reader> {
        Ok(format::Reader { sources: self.sources.save(vm)?, strings: self.strings.save() })
    }

    pub fn restore_reader(&mut self, vm: &Vm, saved: &format::Reader) -> Result<()> {
        self.sources.restore(vm, &saved.sources, 0)?;
        self.resume_word();
        self.strings.restore(vm, &saved.strings)
    }

    pub fn save_scratch(&self) -> Vec<(i64, i64)> {
        self.scratch.save()
    }

    pub fn list_limits(&self, vm: &Vm) -> ListLimits {
        /// Lower bounds on the bytes that a dictionary entry and the record of an included file take.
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
            ("pieces", self.map.most_pieces()),
            ("spans", cells),
            ("definitions", entries + cells),
            ("phrases", entries + cells),
            ("scopes", cells),
            ("scratch", cells),
        ]
    }

    /// Restores the text interpreter. The machine's memory must have been restored first.
    pub fn restore(&mut self, vm: &Vm, image: &format::Image, additions: &format::Additions) -> Result<()> {
        self.names.restore(vm, &image.names)?;
        self.map.restore(vm, &image.places, &additions.phrases)?;
        self.sources.restore(vm, &image.reading.sources, self.map.newest_reading())?;
        self.constructs.restore(vm, &image.reading.constructs)?;
        self.strings.restore(vm, &image.reading.strings)?;
        self.included.restore(&image.reading.included)?;
        self.scratch.restore(image, &additions.scratch);
        self.resume_recording(vm);
        Ok(())
    }
}
