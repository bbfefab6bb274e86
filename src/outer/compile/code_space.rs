//! Compiling the use of a word, and reading the code that has been compiled.

use super::append::compile;
use super::loop_cells;
use crate::base::cell::ToUsize;

use crate::diagnostic::error::{Error, Result};
use crate::outer::flag;
use crate::outer::rules::Rules;
use crate::outer::variables::{HERE, LOOP_SCOPE};
use crate::vm::Vm;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Instruction, Op};

/// Compiles a call to the word with the execution token `token`. A word that works on the return stack must
/// be compiled as it would be by name: inlined if its entry says so, and otherwise never as a tail call.
pub fn compile_token(vm: &mut Vm, rules: &Rules, token: i64) -> Result<()> {
    if token == EXIT {
        return Err(Error::invalid_address(token));
    } else if token < vm.encoding().primitives().len() as i64 {
        return compile_entry(vm, rules, Entry { address: 0, token, flags: 0 });
    }
    let takes: bool = takes_return_addresses(body(vm, token.to_usize()));
    let is_straight =
        || !body(vm, token.to_usize()).any(|it| matches!(it, Instruction::Op(op) if op.is_jump()));

    let mut inline: Option<Entry> = None;
    if is_unbalanced(vm, token) && is_straight() {
        vm.refresh_index_by(Key::Token)?;
        inline = vm.entries_by(Key::Token, token, 0).find(|entry| entry.is(flag::INLINE));
    }
    let flags: u8 = if takes { flag::NO_TAIL_CALL } else { 0 };
    compile_entry(vm, rules, inline.unwrap_or(Entry { address: 0, token, flags }))
}

/// Compiles a use of a word: a copy of its code if the word is inline, and otherwise its execution token.
pub fn compile_entry(vm: &mut Vm, rules: &Rules, entry: Entry) -> Result<()> {
    let Some(end) = inline_end(vm, entry) else {
        if vm.get(LOOP_SCOPE) == 0 {
            compile(vm, entry.token)?
        } else {
            loop_cells::compile_cell(vm, entry.token)?
        }
        // A call that is followed directly by `exit` is a tail call. A `noop` between the two prevents that.
        let keeps_call: bool = rules.seals_definitions && entry.is(flag::NO_TAIL_CALL);
        return if keeps_call { compile(vm, vm.encoding().intrinsic(Op::Noop)) } else { Ok(()) };
    };
    let bytes: usize = (end - entry.token.to_usize()) * vm.layout().cell;
    vm.meter_mut().spend_on_bytes(bytes)?;
    if vm.get(LOOP_SCOPE) != 0 && is_unbalanced(vm, entry.token) {
        return loop_cells::compile_copy(vm, entry.token.to_usize()..end);
    }
    (entry.token.to_usize()..end).try_for_each(|number| compile(vm, vm.code(number).unwrap_or(EXIT)))
}

/// Returns the cell number at which an inline word's code ends, or None if the word must be called. A word
/// with jumps is always called, because its copy would jump into the original.
fn inline_end(vm: &Vm, entry: Entry) -> Option<usize> {
    if !entry.is(flag::INLINE) || entry.token < vm.encoding().primitives().len() as i64 {
        return None;
    }
    for (number, instruction) in vm.instructions(entry.token.to_usize()) {
        match instruction {
            Instruction::Op(Op::Exit) => return Some(number),
            Instruction::Op(op) if op.is_jump() => break,
            _ => {}
        }
    }
    None
}

/// Returns the instructions from `start` up to `here`.
pub fn compiled_since(vm: &Vm, start: usize) -> impl Iterator<Item = Instruction> {
    let here: i64 = vm.get(HERE);
    vm.instructions(start).take_while(move |(number, _)| (*number as i64) < here).map(|(_, it)| it)
}

/// Returns the instructions of a finished word, up to a limit of 256. For a word made by `create`, the walk
/// follows the jump into its `does>` part.
pub fn body(vm: &Vm, start: usize) -> impl Iterator<Item = Instruction> {
    const LONGEST: usize = 256;
    let mut reach: usize = start;
    let next = move |&number: &usize| {
        let instruction: Instruction = vm.instruction(number)?;
        let target: usize = vm.code(number + 1).unwrap_or(0).to_usize();
        match instruction {
            Instruction::Op(Op::Jmp) if number == start + Op::Lit.length() && target < start => {
                reach = target;
                return Some(target);
            }
            Instruction::Op(op) if op.is_jump() => reach = reach.max(target),
            Instruction::Op(Op::Exit) if number >= reach => return None,
            _ => {}
        }
        Some(number + instruction.length())
    };
    std::iter::successors(Some(start), next).map_while(|number| vm.instruction(number)).take(LONGEST)
}

/// Returns true if a word takes from its caller's return stack, or leaves cells there.
fn is_unbalanced(vm: &Vm, token: i64) -> bool {
    let mut height: i64 = 0;
    takes_return_addresses(body(vm, token.to_usize()).inspect(|&it| height += return_stack_change(it)))
        || height != 0
}

fn return_stack_change(instruction: Instruction) -> i64 {
    i64::from(instruction == Instruction::Op(Op::ToR)) - i64::from(instruction == Instruction::Op(Op::RFrom))
}

/// Returns true if the code seems to take more from the return stack than it has put there, or calls a word
/// that does. `compile_entry` marks a call to such a word with a `noop`.
pub fn takes_return_addresses(mut code: impl Iterator<Item = Instruction>) -> bool {
    let mut height: i64 = 0;
    code.any(|instruction| {
        height += return_stack_change(instruction);
        instruction == Instruction::Op(Op::Noop)
            || height < i64::from(instruction == Instruction::Op(Op::RFetch))
    })
}
