//! What the generators of random programs have in common.

use crate::vm::stack::PerStack;

pub struct Program {
    /// The program's text, which defines `main`.
    pub source: String,
    /// The stack pointers that the program starts with.
    pub pointers: PerStack<i64>,
    /// Whether the program may raise a stack pointer over slots that it has not written, which are undefined.
    pub uncovers: bool,
}

pub trait Generator {
    /// How many programs share one machine, so that the boot file's words are compiled only once.
    const BATCH: u64;
    /// The budget, in steps, of a program that is not long.
    const BUDGET: u64;

    /// Returns the definitions that all programs of a batch use.
    fn prelude(&self) -> String;

    /// Returns a new random program. A long program loops until the default policy has compiled it.
    fn program(&mut self, is_long: bool) -> Program;
}
