//! Calls of native code and of helpers, and returns.

use super::flags::Flags;
use super::locations::Register;
use super::locations::{Move, Storage};
use super::placement::RETURNS_TO;
use super::state::Lowering;
use super::target::{CONVENTION, HOST_ARGUMENTS, HOST_KEEPS, HOST_RESULT, Label};
use crate::jit::context::{DIRECT, RUN_INSTRUCTION, RUNTIME};
use crate::jit::ir::{Arguments, HELPER_OPERANDS, ReturnValues, Value, Value::Const, Var};

impl Lowering<'_, '_> {
    fn moves_into(&mut self, registers: &[Register], values: &[Value]) -> Vec<Move> {
        let to_move =
            |(&to, &value): (&Register, &Value)| Move { to: Storage::Register(to), from: self.source(value) };
        registers.iter().zip(values).map(to_move).collect()
    }

    fn pass(&mut self, values: &[Value]) {
        let moves: Vec<Move> = self.moves_into(&CONVENTION, values);
        self.make_moves(moves);
    }

    pub(super) fn return_with(&mut self, outcome @ [.., returns_to]: ReturnValues) {
        if returns_to == Const(0) {
            self.pass(&outcome[..outcome.len() - 1]);
            self.asm.clear(RETURNS_TO);
        } else {
            self.pass(&outcome);
        }
        self.asm.ret();
    }

    /// Calls a word, or with `is_tail` jumps to it.
    fn transfer(&mut self, arguments @ [.., word]: Arguments, is_tail: bool) {
        // Only the interpreter stub reads the word argument, and a recursive call never goes to the stub.
        let is_recursive: bool = word == Const(self.setting.entry as i64);
        self.pass(&arguments[..arguments.len() - usize::from(is_recursive)]);
        let Const(word) = word else { return self.asm.transfer_by_table(is_tail) };
        let callee: Label = match is_recursive {
            true => Label::of_block(0),
            false => self.asm.label_at((self.setting.callee)(word as usize)),
        };
        let site: usize = if is_tail { self.asm.tail_call(callee) } else { self.asm.call(callee) };
        if !is_recursive {
            self.calls.push((word as usize, site));
        }
    }

    pub(super) fn tail_call(&mut self, arguments: Arguments) {
        self.transfer(arguments, true);
    }

    pub(super) fn call(&mut self, results: [Var; 3], arguments: Arguments, return_address: u32) {
        self.transfer(arguments, false);
        let pass_on: Label = self.asm.label_at(self.setting.stubs.pass_on);
        self.asm.compare_with_number(RETURNS_TO, return_address.into());
        self.asm.jump_if(Flags::NotEqual, pass_on);
        self.receive(&results);
    }

    /// Calls the helper whose address is in context field `function`. The runtime pointer is passed before
    /// the operands.
    fn call_host(&mut self, var: Var, function: usize, operands: &[Value]) {
        let moves: Vec<Move> = self.moves_into(&HOST_ARGUMENTS[1..], operands);
        self.vacate(!HOST_KEEPS.iter().fold(0, |all, register| all | register.bit()));
        self.make_moves(moves);
        self.asm.load_field(HOST_ARGUMENTS[0], RUNTIME);
        self.asm.call_host(function);
        self.result_in(var, HOST_RESULT);
    }

    pub(super) fn interpret(&mut self, var: Var, pc: usize, host_word: Option<usize>) {
        self.call_host(
            var,
            RUN_INSTRUCTION,
            &[Const(pc as i64), Const(host_word.map_or(-1, |it| it as i64))],
        );
        let stopped: Label = self.asm.label_at(self.setting.stubs.stopped);
        self.asm.compare_with_number(HOST_RESULT, 0);
        self.asm.jump_if(Flags::Less, stopped);
    }

    pub(super) fn call_helper(
        &mut self,
        var: Var,
        number: usize,
        operands: [Option<Value>; HELPER_OPERANDS],
    ) {
        let operands: Vec<Value> = operands.into_iter().flatten().collect();
        self.call_host(var, DIRECT + number, &operands);
    }
}
