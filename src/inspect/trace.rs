//! The trace: each word of the user's program, and the stack that it finds.

use std::fmt::Write;
use std::ops::Range;

use super::see::Decompiler;
use crate::error::Result;
use crate::host::{STDERR, World};
use crate::place::abridged;
use crate::vm::Vm;
use crate::vm::layout::STUB_CELLS;
use crate::vm::stack::Stack;
use crate::words::System;

/// The most cells of the stack that are shown, and the most levels of indentation.
const CELLS: usize = 8;
const LEVELS: i64 = 12;

/// A word that the text interpreter is about to run.
#[cold]
pub fn text(vm: &Vm, world: &mut World, word: Range<usize>) -> Result<()> {
    show(vm, world, &abridged(&vm.bytes()[word]))
}

/// An instruction, unless it belongs to the kernel or the boot file.
#[cold]
pub fn instruction(system: &mut System, pc: usize) -> Result<()> {
    let scratch: usize = system.vm.layout().scratch();
    if (pc as i64) < system.boot.booted().here || (scratch..scratch + STUB_CELLS).contains(&pc) {
        return Ok(());
    }
    system.vm.refresh_index()?;
    let indent: String = "  ".repeat(system.vm.pointer(Stack::Return).clamp(1, LEVELS) as usize);
    let word: String = indent + &Decompiler::new(system).show(pc);
    show(&system.vm, &mut system.world, &word)
}

fn show(vm: &Vm, world: &mut World, word: &str) -> Result<()> {
    let top: Vec<i64> = vm.contents(Stack::Data).rev().take(CELLS + 1).collect();
    let mut line = format!("{word:<24} ({}", if top.len() > CELLS { " ..." } else { "" });
    for cell in top.iter().take(CELLS).rev() {
        _ = write!(line, " {cell}");
    }
    world.write(STDERR, (line + " )\n").as_bytes())
}
