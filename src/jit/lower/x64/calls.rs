//! Calls of native code and of helpers, and returns.

use super::assembler::{Address, Flags, Input, Label, Operand, emit};
use super::operands::field;
use super::{CONVENTION, HOST_ARGUMENTS, HOST_KEEPS, RAX, RCX, RDX, RSP, Register, SCRATCH};
use crate::jit::arena::{Patch, SAVED_STACK};
use crate::jit::context::{BEGIN_CATCH, COMPUTE, DIRECT, INTERPRETER_STUB, RUN_INSTRUCTION, RUNTIME, TABLE};
use crate::jit::ir::{Arguments, HELPER_OPERANDS, Helper, Outcome, Value, Value::Const, Var};
use crate::jit::lower::Lowering;
use crate::jit::lower::edges::{Move, Place};

/// The host wants its stack aligned to so many bytes.
pub const STACK_ALIGNMENT: i32 = 16;

/// What makes the call that ends at `site` go to `target`.
pub fn aim_call(site: usize, target: usize) -> Patch {
    Patch { place: site - size_of::<i32>(), bytes: (target.wrapping_sub(site) as i32).to_le_bytes() }
}

impl Lowering<'_, '_> {
    fn moves_into(&mut self, registers: &[Register], values: &[Value]) -> Vec<Move> {
        let to_move =
            |(&to, &value): (&Register, &Value)| Move { to: Place::Register(to), from: self.source(value) };
        registers.iter().zip(values).map(to_move).collect()
    }

    fn pass(&mut self, values: &[Value]) {
        let moves: Vec<Move> = self.moves_into(&CONVENTION, values);
        self.make_moves(moves);
    }

    pub(in crate::jit::lower) fn return_with(&mut self, outcome @ [.., returns_to]: Outcome) {
        if returns_to == Const(0) {
            self.pass(&outcome[..outcome.len() - 1]);
            emit!(self.asm, xorl_rm, RDX.0, RDX.0);
        } else {
            self.pass(&outcome);
        }
        self.asm.ret();
    }

    /// Calls a word, or with `is_tail` jumps to it.
    fn transfer(&mut self, arguments @ [.., word]: Arguments, is_tail: bool) {
        // Only the interpreter stub needs to be told the word.
        let is_recursive: bool = word == Const(self.setting.entry as i64);
        self.pass(&arguments[..arguments.len() - usize::from(is_recursive)]);
        let Const(word) = word else { return self.transfer_by_table(is_tail) };
        let callee: Label = match is_recursive {
            true => Label::of_block(0),
            false => self.asm.label_at((self.setting.callee)(word as usize)),
        };
        if is_tail {
            self.asm.jump_far(callee)
        } else {
            self.asm.call(callee)
        }
        if !is_recursive {
            self.calls.push((word as usize, self.asm.here()));
        }
    }

    fn transfer_by_table(&mut self, is_tail: bool) {
        self.asm.load(SCRATCH, Operand::Memory(field(TABLE)));
        let entry = Address::Based(SCRATCH, Some((RCX, size_of::<u32>().ilog2() as u8)), 0);
        emit!(self.asm, movl_rm, SCRATCH.0, Operand::Memory(entry));
        self.asm.add(SCRATCH, field(INTERPRETER_STUB));
        if is_tail { emit!(self.asm, jmpq_m, SCRATCH.0) } else { emit!(self.asm, callq_m, SCRATCH.0) }
    }

    pub(in crate::jit::lower) fn tail_call(&mut self, arguments: Arguments) {
        self.transfer(arguments, true);
    }

    pub(super) fn call(&mut self, results: [Var; 3], arguments: Arguments, return_address: u32) {
        self.transfer(arguments, false);
        let (expected, pass_on): (Input, Label) =
            (self.asm.number(return_address.into()), self.asm.label_at(self.setting.stubs.pass_on));
        self.asm.compare(RDX, expected);
        self.asm.jump_if(Flags::NotEqual, pass_on);
        self.receive(&results);
    }

    /// Calls the function in a field of the context, after the runtime if it `takes_runtime`.
    fn call_host(&mut self, var: Var, function: usize, takes_runtime: bool, operands: &[Value]) {
        let moves: Vec<Move> = self.moves_into(&HOST_ARGUMENTS[usize::from(takes_runtime)..], operands);
        self.vacate(!HOST_KEEPS.iter().fold(0, |all, register| all | register.bit()));
        self.make_moves(moves);
        if takes_runtime {
            self.asm.load(HOST_ARGUMENTS[0], Operand::Memory(field(RUNTIME)));
        }
        // No helper runs native code, so one place is enough to keep the stack's pointer in.
        self.asm.store(Address::Arena(SAVED_STACK), RSP);
        self.asm.and(RSP, -STACK_ALIGNMENT);
        emit!(self.asm, callq_m, Operand::Memory(field(function)));
        self.asm.load(RSP, Operand::Memory(Address::Arena(SAVED_STACK)));
        self.result_in(var, RAX);
    }

    pub(super) fn interpret(&mut self, var: Var, pc: usize, host_word: Option<usize>) {
        self.call_host(
            var,
            RUN_INSTRUCTION,
            true,
            &[Const(pc as i64), Const(host_word.map_or(-1, |it| it as i64))],
        );
        let stopped: Label = self.asm.label_at(self.setting.stubs.stopped);
        emit!(self.asm, testq_mr, RAX.0, RAX.0);
        self.asm.jump_if(Flags::Less, stopped);
    }

    pub(super) fn call_helper(
        &mut self,
        var: Var,
        helper: Helper,
        operands: [Option<Value>; HELPER_OPERANDS],
    ) {
        let operands: Vec<Value> = operands.into_iter().flatten().collect();
        match helper {
            Helper::Direct(number) => self.call_host(var, DIRECT + number, true, &operands),
            Helper::BeginCatch => self.call_host(var, BEGIN_CATCH, true, &operands),
            Helper::Compute => self.call_host(var, COMPUTE, false, &operands),
        }
    }
}
