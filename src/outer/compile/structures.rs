//! Control structures outside a definition, which are compiled into scratch code and run when they close.

use super::code_space::compile;
use super::constructs::{Construct, Form};
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::outer::source::strings::HeapString;
use crate::outer::state::Outer;
use crate::outer::variables::HERE;
use crate::vm::Vm;
use crate::vm::encoding::EXIT;
use crate::vm::layout::STUB_CELLS;

/// A structure that is running, and what it holds until it ends.
pub struct Structure {
    pub(in crate::outer) start: i64,
    pub(in crate::outer) strings: Vec<HeapString>,
    pub(in crate::outer) outer_scratch: i64,
}

/// Starts compiling one, above any scratch code that is in use.
pub fn begin(vm: &mut Vm, outer: &mut Outer) -> Result<()> {
    let free: i64 = outer.scratch_in_use.max((vm.layout().scratch() + STUB_CELLS) as i64);
    let construct: &mut Construct =
        outer.constructs.begin(vm, Form::Structure(Vec::new()), outer.sources.mark())?;
    let start: i64 = construct.start.max(free);
    construct.start = start;
    outer.move_here(vm, start, true);
    outer.set_compiling(vm, true);
    Ok(())
}

/// Makes the one that has just closed ready to run.
pub fn close(vm: &mut Vm, outer: &mut Outer) -> Result<Option<Structure>> {
    compile(vm, EXIT)?;
    let Some(construct) = outer.constructs.pop() else { return Ok(None) };
    let outer_scratch: i64 = std::mem::replace(&mut outer.scratch_in_use, vm.get(HERE));
    outer.move_here(vm, construct.outer_here(), outer.constructs.depth() > 0);
    outer.set_compiling(vm, false);
    let Form::Structure(strings) = construct.form else { return Ok(None) };
    Ok(Some(Structure { start: construct.start, strings, outer_scratch }))
}

impl Structure {
    pub fn token(&self) -> i64 {
        self.start
    }

    /// Gives back its code and its strings, however it has ended.
    pub fn release(self, vm: &mut Vm, outer: &mut Outer) {
        outer.scratch_in_use = self.outer_scratch;
        outer.map.forget_code(self.start.to_usize().max(vm.layout().scratch()));
        outer.strings.age(vm, &outer.sources, self.strings);
    }
}
