//! Calls and returns: inlined calls, native calls, and calls into the interpreter for one instruction.
//!
//! The translator's record of the open calls is only a prediction, because programs may change the return
//! stack freely. So each `exit` checks the prediction against the return stack.

use super::contexts::{Cause, Expansion, InlineContext, LOST_HEIGHT, Point};
use super::history::HistoryMark;
use super::model::{Model, Slot};
use super::translator::Translator;
use crate::jit::context::RETURN_ROOM;
use crate::jit::ir::{Arguments, Class, Condition, End, Inst, Test, Value, Value::Const, Var};
use crate::jit::tuning::{
    INLINING, INLINING_DEPTH, INLINING_FOR_CONSTANTS, INLINING_IN_LOOPS, NESTED_COPIES, REACH,
    UNTRIED_INLINING,
};
use crate::vm::encoding::EXIT;
use crate::vm::stack::Stack::{Data, Return};

/// Where the next `exit` is expected to go.
pub enum Destination {
    /// To this cell in this context, which follows an inlined call.
    Inlined(InlineContext, usize),
    /// To the function's caller.
    Caller,
    /// To a cell that the program itself has pushed on the return stack, as `execute` does.
    Pushed,
    /// To an unknown cell, because the function has popped its own return address.
    Unknown,
}

impl Translator<'_> {
    /// Returns the expansions that contain the current instruction, innermost first.
    fn expansions(&self) -> impl Iterator<Item = (InlineContext, &Expansion)> {
        self.findings.contexts.chain(self.path.state.point.context)
    }

    /// Predicts where an `exit` goes when the return stack is at `height`.
    pub fn destination(&self, height: i32) -> Destination {
        // A word that has lost count of its height since its call has probably restored that height.
        let is_lost_since = |at: i32| (height - at).abs() > -LOST_HEIGHT / 2;
        let mut calls = self
            .expansions()
            .filter_map(|(_, it)| if let Cause::Call(at) = it.cause { Some((at, it)) } else { None });
        match calls.find(|&(at, _)| at <= height || is_lost_since(at)) {
            Some((at, open)) if at == height || is_lost_since(at) => {
                Destination::Inlined(open.outer, open.site + 1)
            }
            None if height == 0 => Destination::Caller,
            None if height < 0 => Destination::Unknown,
            _ => Destination::Pushed,
        }
    }

    /// Returns the expected return address of each open inlined call, innermost first.
    pub fn return_addresses(&self) -> impl Iterator<Item = usize> {
        self.expansions().filter(|(_, it)| matches!(it.cause, Cause::Call(_))).map(|(_, it)| it.site + 1)
    }

    /// Decides whether to inline `word` here. The decision is remembered, so that all passes agree.
    pub fn inlines(&mut self, word: usize) -> bool {
        if let Some(&decided) = self.findings.inlines.get(&(self.path.state.point, word)) {
            return decided;
        }
        let size: usize = self.outline(word).size;
        let calls = || self.expansions().filter(|(_, expansion)| expansion.cause != Cause::Iteration);
        let copies: usize = calls().filter(|(_, expansion)| expansion.start == word).count();
        let limits: &[(usize, usize)] =
            if self.has_loops || self.findings.has_recursion { INLINING_IN_LOOPS } else { INLINING };
        // Much of a word such as `pick` folds away when its argument is a small constant.
        let is_given_constant: bool =
            matches!(self.path.state.stacks[Data as usize].value_above(0), Some(Const(0..REACH)));
        let limits = limits.iter().chain(is_given_constant.then_some(&INLINING_FOR_CONSTANTS));
        let fits: bool =
            limits.into_iter().any(|&(largest, total)| size <= largest && self.visited.len() < total);
        let may_nest: bool = NESTED_COPIES.iter().any(|&(largest, most)| size <= largest && copies < most);
        // In a large function, code that the interpreter has not run yet is unlikely to repay its copies.
        let is_likely: bool =
            self.visited.len() < UNTRIED_INLINING || self.path.vm.has_run(self.path.state.point.pc);
        let allowed: bool = fits && is_likely && may_nest && calls().count() < INLINING_DEPTH;
        self.findings.inlines.insert((self.path.state.point, word), allowed);
        allowed
    }

    pub fn inline(&mut self, word: usize, cause: Cause) {
        let Point { context, pc, .. } = self.path.state.point;
        self.path.state.point.context =
            self.findings.contexts.number(Expansion { outer: context, site: pc, start: word, cause });
        self.jump(word);
    }

    pub fn call(&mut self, word: usize) {
        let next: usize = self.path.state.point.pc + 1;
        // A call followed by `exit` is a tail call, which pushes no return address.
        if self.code(next) == Some(EXIT) {
            return self.tail_jump(Const(word as i64), 0);
        }
        if self.inlines(word) {
            self.path.need(Return, 0, 1);
            self.path.push_code(Return, next);
            return self.inline(word, Cause::Call(self.path.state.point.height));
        }
        self.path.need(Return, 0, 1 + RETURN_ROOM);
        self.path.push_code(Return, next);
        self.path.state.steps += 1;
        self.call_native(Const(word as i64), self.path.state.point.context, next);
    }

    pub fn exit(&mut self) {
        self.path.need(Return, 1, 0);
        match self.destination(self.path.state.point.height) {
            Destination::Inlined(context, next) => {
                let go_back = |it: &mut Self| {
                    it.path.shift(Return, -1);
                    it.path.state.point.context = context;
                    it.jump(next);
                };
                let top: i32 = self.path.model(Return).top;
                // A word that has replaced its return address probably does so routinely, so compile both
                // outcomes instead of a side exit.
                if let Some(&Slot { value, is_dirty: true, .. }) = self.path.model(Return).slot(top) {
                    let is_expected = Condition::new(Test::Equal, value, Const(next as i64));
                    self.branch(is_expected, go_back, |it| it.execute());
                } else {
                    self.path.expect(Return, 0, next);
                    go_back(self);
                }
            }
            Destination::Caller => {
                let address: Value = self.path.peek(Return, 0);
                self.lengths.push(self.path.state.length);
                self.path.exit_to_caller(address);
            }
            Destination::Pushed => match self.destination(self.path.state.point.height - 1) {
                Destination::Inlined(_, next) => self.execute_returning_to(next),
                _ => self.execute(),
            },
            Destination::Unknown => self.path.give_up(),
        }
    }

    /// Translates a tail call, or an `exit` to an execution token. `popped` is the number of cells to pop
    /// from the return stack first: 0 for the tail call, and 1 for the token.
    pub fn tail_jump(&mut self, target: Value, popped: i32) {
        if let Const(word) = target {
            let Ok(word) = self.path.vm.target(word) else { return self.path.give_up() };
            if let Some(context) = self.tail_loop_context(word) {
                self.path.shift(Return, -popped);
                self.path.state.point.context = context;
                return self.jump(word);
            } else if self.inlines(word) {
                self.path.shift(Return, -popped);
                return self.inline(word, Cause::TailCall);
            }
        }
        self.transfer(target, popped, 1);
    }

    /// Returns the context of a copy of `word` that has reached this point by tail calls alone. A tail call
    /// to `word` can then jump back to the start of that copy, as a loop.
    fn tail_loop_context(&self, word: usize) -> Option<InlineContext> {
        let mut has_passed_call: bool = false;
        let mut since_call = self.expansions().take_while(|(_, expansion)| {
            !std::mem::replace(&mut has_passed_call, matches!(expansion.cause, Cause::Call(_)))
        });
        since_call
            .find(|(_, it)| it.start == word && it.cause != Cause::Iteration)
            .map(|(context, _)| context)
    }

    /// Ends the path by transferring to a separate function that starts at the current instruction.
    pub fn continue_elsewhere(&mut self) {
        match self.path.vm.target(self.path.state.point.pc as i64) {
            Ok(pc) => self.transfer(Const(pc as i64), 0, 0),
            Err(_) => self.path.give_up(),
        }
    }

    /// Transfers to the native code of `target`, which runs up to the next return. Inside an inlined call
    /// this takes a native call, so that control comes back to this function. Otherwise it is a tail call.
    fn transfer(&mut self, target: Value, popped: i32, steps: i64) {
        let destination: Destination = self.destination(self.path.state.point.height - popped);
        if matches!(destination, Destination::Pushed | Destination::Unknown) {
            return self.path.give_up();
        }
        self.path.need(Return, popped + 1, RETURN_ROOM - popped);
        self.path.shift(Return, -popped);
        self.path.state.steps += steps;
        match destination {
            Destination::Inlined(context, next) => self.call_native(target, context, next),
            _ => {
                self.makes_calls = true;
                self.lengths.push(self.path.state.length);
                let arguments: Arguments = self.path.spill(target);
                self.path.values.end(End::TailCall(arguments));
            }
        }
    }

    /// Calls native code, performs the callee's final `exit`, and continues at `next`. If the callee stops
    /// anywhere else, this function passes the callee's results on to its own caller.
    fn call_native(&mut self, word: Value, context: InlineContext, next: usize) {
        self.makes_calls = true;
        let arguments: Arguments = self.path.spill(word);
        let results: [Var; 3] = std::array::from_fn(|_| self.path.values.var(Class::Integer));
        self.path.values.emit(Inst::Call { results, arguments, return_address: next as u32 });
        let [sp, rsp, top] = results.map(Value::Var);

        let Model { top: before, valid, .. } = *self.path.model(Return);
        let returns: Model =
            Model { valid: valid.map(|(low, high)| (low - before, high - before)), ..Model::at(rsp) };
        self.forget_all_but(Model::passed(sp, top), returns);
        self.path.shift(Return, -1);
        self.path.state.point = Point { context, pc: next, ..self.path.state.point };
        self.path.state.steps = 1;
        self.path.check_fuel();
        self.path.state.steps = 0;
        self.jump(next);
    }

    /// Has the interpreter run the current instruction, which must not jump.
    pub fn call_interpreter(&mut self, host_word: Option<usize>) {
        self.path.write_catches();
        self.path.write_all();
        self.path.charge();
        let pc: usize = self.path.state.point.pc;
        let sp: Value = self.path.values.define(Class::Integer, |var| Inst::Interpret(var, pc, host_word));

        let Model { base, top, valid, .. } = *self.path.model(Return);
        self.forget_all_but(
            Model { has_moved: false, ..Model::at(sp) },
            Model { base, top, valid, ..Model::default() },
        );
        self.path.state.point.pc = pc + 1;
        self.path.check_fuel();
        // The interpreter has already counted the instruction, so cancel the step that `jump` adds.
        self.path.state.steps = -1;
        self.jump(pc + 1);
    }

    /// Forgets everything known about the path except the two given stack models, because other code has run.
    fn forget_all_but(&mut self, data: Model, returns: Model) {
        self.path.state.stacks = Model::all(data, returns);
        self.path.state.catches.clear();
        (self.path.state.fuel, self.small_loop) = (None, None);
        self.path.values.set_history_mark(HistoryMark::default());
        self.path.switch_to(self.path.values.block());
    }
}
