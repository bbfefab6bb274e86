//! The system variables of the text interpreter.

use super::rules::{Rules, WordSet};
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::vm::Vm;
pub use crate::vm::layout::CODE_END;
use crate::vm::layout::{LAST, Variable};

/// The number of the next free code cell.
pub const HERE: Variable = Variable(0);
pub const STATE: Variable = Variable(2);
pub const BASE: Variable = Variable(3);
pub const IN: Variable = Variable(4);
pub const OUTPUT_FP: Variable = Variable(5);
/// The end of the variables, which the dictionary must stay above.
pub const VARS_HERE: Variable = Variable(7);
/// The word list that new entries join.
pub const CURRENT: Variable = Variable(8);
pub const ORDER_LENGTH: Variable = Variable(9);
/// The search order, an array of word lists. The last one is searched first.
pub const ORDER: Variable = Variable(10);
/// The most word lists in the search order.
pub const ORDER_LIMIT: usize = 16;
/// If not 0, the word lists with this number or higher are case-sensitive.
pub const TABLES: Variable = Variable(ORDER.0 + ORDER_LIMIT);
/// If not 0, a word such as `1.5e` is a float.
pub const READS_FLOATS: Variable = Variable(TABLES.0 + 1);
/// If not 0, the counted string that is the next definition's name.
pub const NEXT_NAME: Variable = Variable(TABLES.0 + 2);
/// If not 0, the execution token that parses a string written as `"text"`, with no blank after the quote.
pub const QUOTE: Variable = Variable(TABLES.0 + 3);
/// If not 0, the word list of substitutes, which run in place of compile-only words outside a definition.
pub const SUBSTITUTES: Variable = Variable(TABLES.0 + 4);
/// The number of cells held by the substitutes for `>r` and related words. An error drops those cells.
pub const PARKED: Variable = Variable(TABLES.0 + 5);
/// The block that is being interpreted, or 0.
pub const BLOCK: Variable = Variable(TABLES.0 + 6);
/// If not 0, the execution token to run when the program has ended.
pub const AT_END: Variable = Variable(TABLES.0 + 7);
/// The number of arguments that `next-arg` has taken.
pub const ARGUMENTS_TAKEN: Variable = Variable(TABLES.0 + 8);
/// The number of arguments that are left for the library `gforth`, or 0.
pub const ARGUMENTS_LEFT: Variable = Variable(TABLES.0 + 9);
/// For the library `gforth`, the heap block that holds the addresses of the arguments.
pub const ARGUMENT_BLOCK: Variable = Variable(TABLES.0 + 10);
/// For the library `gforth`, the first of the remaining arguments in `ARGUMENT_BLOCK`.
pub const ARGUMENT_LIST: Variable = Variable(TABLES.0 + 11);
/// The heap block that holds standard Forth's block buffers.
pub const BLOCK_BUFFERS: Variable = Variable(TABLES.0 + 12);
/// The block buffer that was requested last.
pub const BLOCK_BUFFER: Variable = Variable(TABLES.0 + 13);
/// If not 0, the library `random` has had the chance to take its seed from the clock.
pub const IS_SEEDED: Variable = Variable(TABLES.0 + 14);
/// If not 0, the cell number that limits the control structure being compiled into scratch code.
pub const SCRATCH_END: Variable = Variable(TABLES.0 + 15);
/// For the library `gforth`, a string variable with the folders in which `include` looks, or 0.
pub const SEARCH_PATH: Variable = Variable(TABLES.0 + 16);
/// If not 0, the execution token that is given each undefined word, as an address and a length. To
/// decline a word, that code negates this variable and has the word read again.
pub const UNKNOWN: Variable = Variable(TABLES.0 + 17);
/// If not 0, the return stack's words can reach a loop's cells. The value is the address of the cell that holds
/// the execution token of the open definition.
pub const LOOP_SCOPE: Variable = Variable(TABLES.0 + 18);
/// The entries of `t0` to `t9`. New variables go before these, and are 0 in an older image.
pub const TRANSIENTS: Variable = Variable(200);

/// The variables that belong to one run of a program. They are reset to 0 when an image starts a new run.
pub const PER_RUN: [Variable; 7] =
    [ARGUMENTS_TAKEN, ARGUMENTS_LEFT, ARGUMENT_BLOCK, ARGUMENT_LIST, BLOCK_BUFFERS, BLOCK_BUFFER, IS_SEEDED];

/// The variables that describe the command line.
pub const OF_ARGUMENTS: [Variable; 4] = [ARGUMENTS_TAKEN, ARGUMENTS_LEFT, ARGUMENT_BLOCK, ARGUMENT_LIST];

/// The variables with which a library changes the text interpreter. They are reset when the library is forgotten.
pub const HOOKS: [Variable; 3] = [SEARCH_PATH, UNKNOWN, LOOP_SCOPE];

/// The variables that each task has its own copy of.
pub const PER_TASK: [Variable; 5] = [STATE, BASE, IN, OUTPUT_FP, BLOCK];

/// The pointers that a definition advances, and that an error in the definition restores.
pub const POINTERS: [Variable; 3] = [HERE, LAST, VARS_HERE];

/// Code cells below this belong to the boot file.
pub const FIRST_CODE: i64 = 64;
const FORTH_WORDLIST: i64 = 1;
/// A program ends itself by storing this value in `state`.
const END_STATE: i64 = 999;

/// Sets the variables to what a boot file starts from.
pub fn reset(vm: &mut Vm, rules: &Rules) {
    vm.set(READS_FLOATS, (rules.words == WordSet::Standard).into());
    for variable in [OUTPUT_FP, CODE_END, VARS_HERE, TABLES, NEXT_NAME, QUOTE, SUBSTITUTES, PARKED, AT_END]
        .into_iter()
        .chain(HOOKS)
        .chain(PER_RUN)
    {
        vm.set(variable, 0);
    }
    for (variable, value) in
        [(CURRENT, FORTH_WORDLIST), (ORDER, FORTH_WORDLIST), (ORDER_LENGTH, 1), (BASE, 10)]
    {
        vm.set(variable, value);
    }
}

#[inline]
pub fn is_compiling(vm: &Vm, rules: &Rules) -> bool {
    if rules.has_colors { vm.get(STATE) == rules.compile_state } else { vm.get(STATE) != 0 }
}

pub fn set_compiling(vm: &mut Vm, rules: &Rules, is_compiling: bool) {
    vm.set(STATE, if is_compiling { rules.compile_state } else { rules.interpret_state });
}

/// Ends the program if a word has asked for that through `state`.
#[inline]
pub fn exit_if_requested(vm: &Vm) -> Result<()> {
    if vm.get(STATE) == END_STATE { Err(Error::stop(ErrorKind::Exit(0))) } else { Ok(()) }
}
