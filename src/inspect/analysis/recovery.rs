//! Puts the machine in order after an error, so that the rest of the text can be read.
//!
//! A definition that has an error is still compiled to its end, so that its words get their meanings. Its code is then
//! replaced by a *trap*, which throws `TRAPPED`. The checker sees no way out of a trap, so the callers get no warnings.

use crate::diagnostic::error::Result;
use crate::outer::compile::append::{compile, compile_number};
use crate::outer::compile::constructs::{Construct, Form};
use crate::outer::variables::HERE;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::Op;
use crate::vm::stack::Stack;
use crate::words::System;

/// The code that a trap throws. No program has a use for it.
pub const TRAPPED: i64 = -500_397;

/// A definition or a control structure that has had an error.
pub struct Broken {
    /// The number of constructs that are open outside it.
    outer_constructs: usize,
    /// The first cell of a definition's code, and its name if it has one.
    start: Option<i64>,
    name: Option<Vec<u8>>,
    depth: i64,
}

fn compile_trap(System { vm, outer, .. }: &mut System, start: i64) -> Result<()> {
    outer.record(vm);
    vm.set(HERE, start);
    outer.record(vm);
    compile_number(vm, TRAPPED)?;
    [vm.encoding().intrinsic(Op::Throw), EXIT].into_iter().try_for_each(|cell| compile(vm, cell))
}

/// Defines a word that is a trap, and returns the address of its entry.
pub fn define_trap(system: &mut System, name: &[u8]) -> Result<usize> {
    let start: i64 = system.vm.get(HERE);
    compile_trap(system, start).and_then(|()| system.outer.names.define(&mut system.vm, name, start, 0))
}

impl Broken {
    /// Returns the innermost construct, if one is open.
    pub fn innermost(System { vm, outer, .. }: &System) -> Option<Self> {
        let Construct { form, start, depth, .. } = outer.constructs.top().filter(|_| outer.is_open(vm))?;
        let (start, name): (Option<i64>, Option<Vec<u8>>) = match *form {
            Form::Definition(Some(entry)) => (Some(vm.load(entry)), Some(vm.name(entry).into())),
            Form::Definition(None) => (Some(*start), None),
            _ => (None, None),
        };
        Some(Self { outer_constructs: outer.constructs.depth() - 1, start, name, depth: *depth })
    }

    pub fn is_definition(&self) -> bool {
        self.start.is_some()
    }

    pub fn has_ended(&self, System { vm, outer, .. }: &System) -> bool {
        outer.constructs.depth() <= self.outer_constructs || !outer.is_open(vm)
    }

    /// Ends the construct unless it has ended, and makes a definition a trap. Returns the address of the definition's
    /// entry if that had to be made again.
    pub fn end(self, system: &mut System) -> Result<Option<usize>> {
        system.outer.recorder.take_notices();
        if !self.has_ended(system) {
            system.outer.abandon_constructs(&mut system.vm, self.outer_constructs);
            system.vm.set_pointer(Stack::Data, self.depth);
            if let Some(name) = self.name {
                return define_trap(system, &name).map(Some);
            }
        }
        self.start.map_or(Ok(()), |start| compile_trap(system, start)).map(|()| None)
    }
}
