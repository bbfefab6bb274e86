//! Protects a paused run while the embedder runs other Forth on the same machine.
//!
//! A slice can end anywhere, even halfway through `.` or `constant`. So the variables that those words use
//! are restored afterwards, and the other code may not move the dictionary's pointers.

use std::ops::Range;

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::outer::variables::{self, CODE_END};
use crate::vm::layout::{MEM, VARIABLES};
use crate::vm::stack::{PerStack, Stack};
use crate::words::System;

/// A snapshot of the state that the paused run relies on.
pub(super) struct PausedState {
    pointers: PerStack<i64>,
    cells: Vec<i64>,
    floats: Vec<i64>,
    constructs: usize,
    extent: [i64; variables::POINTERS.len()],
    /// Copies of the system variables and the built-in words' variables, each with its address. This is empty
    /// if the run has yielded, because it is then not halfway through a built-in word.
    variables: Vec<(usize, Vec<u8>)>,
}

pub(super) fn cannot_define() -> Error {
    Error::new(
        code::REFUSED,
        "nothing can be defined while a run is paused, unless the run has called `yield_now`",
    )
}

impl PausedState {
    pub fn begin(System { vm, outer, boot, .. }: &System, has_yielded: bool) -> Self {
        // The variables of a user's boot file may be the program's own, so they are not restored.
        let built_in: Range<i64> =
            if boot.is_custom() { 0..0 } else { vm.get(CODE_END)..boot.booted().variables };
        let areas = [VARIABLES as i64..MEM as i64, built_in].into_iter().filter(|_| !has_yielded);
        let copy = |area: Range<i64>| {
            Some((area.start as usize, vm.read(area.start, area.end.checked_sub(area.start)?).ok()?.to_vec()))
        };
        Self {
            pointers: vm.pointers(),
            cells: vm.contents(Stack::Data).collect(),
            floats: vm.contents(Stack::Float).collect(),
            constructs: outer.constructs.depth(),
            extent: variables::POINTERS.map(|pointer| vm.get(pointer)),
            variables: areas.filter_map(copy).collect(),
        }
    }

    /// Restores the paused run's variables. After an error it restores the stacks too, since that run must
    /// continue.
    pub fn end(self, System { vm, outer, .. }: &mut System, mut result: Result<()>) -> Result<()> {
        if !self.variables.is_empty() && variables::POINTERS.map(|pointer| vm.get(pointer)) != self.extent {
            result = result.and(Err(cannot_define()));
        }
        if result.is_err() {
            for (stack, contents) in [(Stack::Data, self.cells), (Stack::Float, self.floats)] {
                vm.set_pointer(stack, 0);
                contents.into_iter().try_for_each(|value| vm.push_to(stack, [value]))?;
            }
            Stack::for_each(|stack| vm.set_pointer(stack, self.pointers[stack as usize]));
            outer.abandon_constructs(vm, self.constructs);
        }
        self.variables.iter().try_for_each(|(address, bytes)| vm.write(*address as i64, bytes)).and(result)
    }
}
