//! Calls and returns: inlined, native, or into the interpreter for one instruction.
//!
//! Which calls are open is only a prediction. Each `exit` checks it against the return stack,
//! which programs may change as they like.

use super::contexts::{Cause, Expansion, Point};
use super::model::Model;
use super::translator::Translator;
use crate::jit::context::STOPPED;
use crate::jit::ir::{Arguments, Binary, BlockId, End, Guard, Helper, Inst, Value, Value::Const, Var};
use crate::jit::tuning::{INLINING, INLINING_DEPTH, INLINING_IN_LOOPS, NESTED_COPIES};
use crate::vm::encoding::EXIT;
use crate::vm::stack::Stack::{Data, Return};

/// Where the next `exit` is expected to go.
enum Destination {
    /// To this cell in this context, after an inlined call.
    Inlined(usize, usize),
    /// To the function's caller.
    Caller,
    /// To a cell that the program has pushed.
    Pushed,
    Unknown,
}

impl Translator<'_> {
    fn expansions(&self) -> &[Expansion] {
        self.findings.contexts.expansions(self.state.point.context)
    }

    fn outer_context(&mut self, expansions: usize) -> usize {
        self.findings.contexts.shortened(self.state.point.context, expansions)
    }

    fn destination(&mut self, height: i32) -> Destination {
        let is_open = |expansion: &Expansion| matches!(expansion.cause, Cause::Call(at) if at <= height);
        match self.expansions().iter().rposition(is_open).map(|index| (index, self.expansions()[index])) {
            Some((index, expansion)) if expansion.cause == Cause::Call(height) => {
                Destination::Inlined(self.outer_context(index), expansion.site + 1)
            }
            None if height == 0 => Destination::Caller,
            None if height < 0 => Destination::Unknown,
            _ => Destination::Pushed,
        }
    }

    fn inlines(&mut self, word: usize) -> bool {
        let size: usize = self.outline(word);
        let calls = || self.expansions().iter().filter(|expansion| expansion.cause != Cause::Iteration);
        let copies: usize = calls().filter(|expansion| expansion.start == word).count();
        let limits: &[(usize, usize)] =
            if self.has_loops || self.findings.has_recursion { INLINING_IN_LOOPS } else { INLINING };
        let fits: bool = limits.iter().any(|&(largest, total)| size <= largest && self.visited.len() < total);
        let may_nest: bool = NESTED_COPIES.iter().any(|&(largest, most)| size <= largest && copies < most);
        let allowed: bool = fits && may_nest && calls().count() < INLINING_DEPTH;
        *self.findings.inlines.entry((self.state.point, word)).or_insert(allowed)
    }

    fn inline(&mut self, word: usize, cause: Cause) {
        let Point { context, pc, .. } = self.state.point;
        self.state.point.context =
            self.findings.contexts.extended(context, Expansion { site: pc, start: word, cause });
        self.jump(word);
    }

    pub fn call(&mut self, word: usize) {
        let next: usize = self.state.point.pc + 1;
        if self.code(next) == Some(EXIT) {
            return self.go_on_at(Const(word as i64), 0);
        }
        self.need(Return, 0, 1);
        if self.inlines(word) {
            self.push_code(Return, next);
            return self.inline(word, Cause::Call(self.state.point.height));
        }
        self.push_code(Return, next);
        self.state.steps += 1;
        self.call_native(Const(word as i64), self.state.point.context, next);
    }

    pub fn exit(&mut self) {
        self.need(Return, 1, 0);
        match self.destination(self.state.point.height) {
            Destination::Inlined(context, next) => {
                self.expect(Return, 0, next);
                self.shift(Return, -1);
                self.state.point.context = context;
                self.jump(next);
            }
            Destination::Caller => {
                let address: Value = self.peek(Return, 0);
                self.exit_to_caller(address);
            }
            Destination::Pushed => {
                let seen: &[usize] = match self.destination(self.state.point.height - 1) {
                    Destination::Inlined(_, next) => self.executed.get(&next).map_or(&[], |words| words),
                    _ => &[],
                };
                self.execute(seen);
            }
            Destination::Unknown => self.exit_to_caller(Const(0)),
        }
    }

    /// Goes to the token on the return stack. Words that were `seen` to run here are tried first, in line.
    fn execute(&mut self, seen: &[usize]) {
        let token: Value = self.peek(Return, 0);
        match seen.split_first().filter(|_| matches!(token, Value::Var(_))) {
            Some((&word, rest)) if word != 0 && self.inlines(word) => {
                let is_it: Value = self.binary(Binary::Equal, token, Const(word as i64));
                self.branch(is_it, |it| it.go_on_at(Const(word as i64), 1), |it| it.execute(rest));
            }
            Some((_, rest)) => self.execute(rest),
            None => {
                self.check(token, 1, self.vm.layout().code_cells() as i64 - 1);
                self.go_on_at(token, 1);
            }
        }
    }

    /// A tail call, or an `exit` to a token, which then has a cell `popped` first.
    fn go_on_at(&mut self, target: Value, popped: i32) {
        if let Const(word) = target {
            let Ok(word) = self.vm.target(word) else { return self.exit_to_caller(Const(0)) };
            // Back to the start of a word that has not returned is a loop.
            let since_call: usize = self
                .expansions()
                .iter()
                .rposition(|expansion| matches!(expansion.cause, Cause::Call(_)))
                .unwrap_or(0);
            if let Some(index) = self.expansions()[since_call..]
                .iter()
                .position(|expansion| expansion.start == word && expansion.cause != Cause::Iteration)
            {
                self.shift(Return, -popped);
                self.state.point.context = self.outer_context(since_call + index + 1);
                return self.jump(word);
            } else if self.inlines(word) {
                self.shift(Return, -popped);
                return self.inline(word, Cause::TailCall);
            }
        }
        self.transfer(target, popped, 1);
    }

    /// The function is full, so another takes over at this instruction.
    pub fn continue_elsewhere(&mut self) {
        match self.vm.target(self.state.point.pc as i64) {
            Ok(pc) => self.transfer(Const(pc as i64), 0, 0),
            Err(_) => self.exit_to_caller(Const(0)),
        }
    }

    /// Lets the native code of `target` run up to the next return.
    fn transfer(&mut self, target: Value, popped: i32, steps: i64) {
        let destination: Destination = self.destination(self.state.point.height - popped);
        if matches!(destination, Destination::Pushed | Destination::Unknown) {
            return self.exit_to_caller(Const(0));
        }
        self.need(Return, popped + 1, 0);
        self.shift(Return, -popped);
        self.state.steps += steps;
        match destination {
            Destination::Inlined(context, next) => self.call_native(target, context, next),
            _ => {
                self.makes_calls = true;
                let arguments: Arguments = self.spill(target);
                self.end(End::TailCall(arguments));
            }
        }
    }

    /// Calls native code, does its final `exit` for it, and goes on at `next`.
    /// Whatever else it stops at is passed on to this function's own caller.
    fn call_native(&mut self, word: Value, context: usize, next: usize) {
        self.makes_calls = true;
        let is_recursive: bool = word == Const(self.expansions()[0].start as i64);
        let arguments: Arguments = self.spill(word);
        let results: [Var; 3] = std::array::from_fn(|_| self.function.var());
        self.emit(Inst::Call { results, arguments, return_address: next, is_recursive });
        let [sp, rsp, top] = results.map(Value::Var);

        let Model { top: before, valid, .. } = *self.model(Return);
        let returns: Model =
            Model { valid: valid.map(|(low, high)| (low - before, high - before)), ..Model::at(rsp) };
        self.forget_stacks(Model::passed(sp, top), returns);
        self.shift(Return, -1);
        self.state.point = Point { context, pc: next, ..self.state.point };
        self.state.steps = 1;
        self.check_fuel();
        self.state.steps = 0;
        self.jump(next);
    }

    /// Has the interpreter run the current instruction, which must not jump.
    pub fn call_interpreter(&mut self) {
        // A `catch` begun among the caller's cells would raise the floor behind the caller's back.
        if self.state.point.height < 0 {
            return self.exit_to_caller(Const(0));
        }
        self.write_all();
        self.charge();
        let pc: Value = Const(self.state.point.pc as i64);
        let sp: Value = self.define(|var| Inst::CallHost(var, Helper::RunInstruction, vec![pc]));
        let stopped: BlockId = self.cold_block(|it| it.end(End::Return([0, 0, 0, STOPPED, 0].map(Const))));
        self.emit(Inst::Guard(Guard::Within(sp, 0, Data.capacity() as i64), stopped));

        let Model { base, top, valid, .. } = *self.model(Return);
        // `catch` may have raised the floor up to here.
        let returns: Model =
            Model { base, top, valid: valid.map(|(_, high)| (top, high)), ..Model::default() };
        self.forget_stacks(Model { has_moved: false, ..Model::at(sp) }, returns);
        let next: usize = self.state.point.pc + 1;
        self.state.point.pc = next;
        self.check_fuel();
        // The interpreter has counted the instruction.
        self.state.steps = -1;
        self.jump(next);
    }

    fn forget_stacks(&mut self, data: Model, returns: Model) {
        self.state.stacks = Model::all(data, returns);
        (self.state.watch, self.small_loop) = (None, None);
        self.switch_to(self.block);
    }
}
