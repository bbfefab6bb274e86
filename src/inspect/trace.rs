//! The trace: each word of the user's program, and the stack that it finds.

use std::fmt::Write;
use std::ops::Range;

use crate::error::Result;
use crate::host::streams::STDERR;
use crate::machine::Machine;
use crate::place::abridged;
use crate::vm::layout::{STUB_CELLS, Stack};

/// The most cells of the stack that are shown.
const CELLS: usize = 8;

impl Machine {
    /// A word that the text interpreter is about to run.
    #[cold]
    pub(crate) fn trace_text(&mut self, word: Range<usize>) -> Result<()> {
        self.trace(abridged(&self.vm.bytes()[word]))
    }

    /// An instruction, unless it belongs to the kernel or the boot file.
    #[cold]
    pub(crate) fn trace_code(&mut self, pc: usize) -> Result<()> {
        let stubs: Range<usize> = self.vm.layout.scratch()..self.vm.layout.scratch() + STUB_CELLS;
        if (pc as i64) < self.booted.here || stubs.contains(&pc) {
            return Ok(());
        }
        self.vm.refresh_index()?;
        let depth: usize = self.vm.pointer(Stack::Return).clamp(1, 12) as usize;
        self.trace("  ".repeat(depth) + &self.show(pc))
    }

    fn trace(&mut self, word: String) -> Result<()> {
        let top: Vec<i64> = self.vm.contents(Stack::Data).rev().take(CELLS + 1).collect();
        let mut line: String = format!("{word:<24} ({}", if top.len() > CELLS { " ..." } else { "" });
        for cell in top.iter().take(CELLS).rev() {
            _ = write!(line, " {cell}");
        }
        self.world.write(STDERR, (line + " )\n").as_bytes())
    }
}
