//! Control structures outside a definition, which are compiled into scratch code and run when they close.

use std::ops::Range;

use super::append::compile;
use super::constructs::{Construct, Form};
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::outer::source::strings::HeapString;
use crate::outer::state::Outer;
use crate::outer::variables::{HERE, SCRATCH_END};
use crate::vm::Vm;
use crate::vm::encoding::EXIT;

/// A running control structure, with the scratch code and the strings that it owns until it ends.
pub struct Structure {
    pub(super) start: i64,
    pub(super) strings: Vec<HeapString>,
}

/// Starts compiling a structure, in scratch code that is not in use.
pub fn begin(vm: &mut Vm, outer: &mut Outer) -> Result<()> {
    let free: Range<i64> = outer.scratch.largest_gap(vm.layout());
    let construct: &mut Construct =
        outer.constructs.begin(vm, Form::Structure(Vec::new()), outer.sources.mark())?;
    let start: i64 = construct.start.max(free.start);
    vm.set(SCRATCH_END, free.end);
    construct.start = start;
    outer.move_here(vm, start, true);
    outer.set_compiling(vm, true);
    Ok(())
}

/// Ends the code of the structure that has just closed, and returns the structure, ready to run.
pub fn close(vm: &mut Vm, outer: &mut Outer) -> Result<Option<Structure>> {
    compile(vm, EXIT)?;
    let end: i64 = vm.get(HERE);
    let Some(construct) = outer.constructs.pop() else { return Ok(None) };

    outer.move_here(vm, construct.outer_here(), outer.constructs.depth() > 0);
    outer.set_compiling(vm, false);
    let Form::Structure(strings) = construct.form else { return Ok(None) };
    outer.scratch.take(construct.start..end);
    Ok(Some(Structure { start: construct.start, strings }))
}

impl Structure {
    pub fn token(&self) -> i64 {
        self.start
    }

    /// Frees the structure's code and lets its strings start to age, whether it ended normally or by an
    /// error.
    pub fn release(self, vm: &mut Vm, outer: &mut Outer) {
        if outer.scratch.give_back(self.start) {
            outer.map.forget_code(self.start.to_usize().max(vm.layout().scratch()));
        }
        outer.strings.age(vm, &outer.sources, self.strings);
    }
}
