//! What the generators of random programs have in common.

use crate::vm::stack::PerStack;

pub struct Program {
    /// It defines `main`.
    pub source: String,
    /// The stack pointers that the program starts with.
    pub pointers: PerStack<i64>,
    /// The program may end with undefined slots below a pointer.
    pub uncovers: bool,
}

pub trait Generator {
    /// How many programs share one machine, so that the boot file's words are compiled only once.
    const BATCH: u64;
    /// The steps that a short program may take.
    const BUDGET: u64;

    /// The definitions that all programs of a batch use.
    fn prelude(&self) -> String;

    /// A long program loops until the default policy has compiled it.
    fn program(&mut self, is_long: bool) -> Program;
}
