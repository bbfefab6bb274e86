//! `catch` and `throw`.
//!
//! At first a `catch` exists only in the translator's state. The driver is told of it when other code may
//! run, or when the function is left. Until then the `catch` costs nothing, and a `throw` to it is a jump.

use super::calls::Destination;
use super::model::OpenCatch;
use super::translator::Translator;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Condition, Test};
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{self, Data, Return};

impl Translator<'_> {
    /// Translates the start of a `catch`. Returns the next cell, or None if the path has ended.
    pub fn begin_catch(&mut self) -> Option<usize> {
        // A `catch` begun below the function's entry height would raise the floor among the caller's cells,
        // without the caller's knowledge.
        let (true, Some((low, high))) = (self.path.state.point.height >= 0, self.path.model(Return).valid)
        else {
            self.path.give_up();
            return None;
        };
        let top: i32 = self.path.model(Return).top;
        self.path.model(Return).valid = Some((top, high));
        // The execution token is still on the data stack, and a `throw` does not restore it.
        let mut pushed: PerStack<i32> = [0; _];
        pushed[Data as usize] = 1;
        self.path.state.catches.push(OpenCatch {
            pushed,
            reachable: top - low,
            context: self.path.state.point.context,
        });
        Some(self.path.state.point.pc + 1)
    }

    /// Translates `throw`. Returns the next cell, or None if the path has branched or ended.
    pub fn throw(&mut self) -> Option<usize> {
        let (code, next): (Value, usize) = (self.path.peek(Data, 0), self.path.state.point.pc + 1);
        let is_thrown: Condition = self.path.values.truth(code);
        match self.handler() {
            Some(handler) => self.branch(
                is_thrown.negated(),
                |it| {
                    it.path.shift(Data, -1);
                    it.jump(next);
                },
                |it| it.throw_to(handler, code),
            ),
            None if self.path.require_or_give_up(is_thrown.negated()) => {
                self.path.shift(Data, -1);
                return Some(next);
            }
            None => {}
        }
        None
    }

    /// Returns the cell at which the innermost `catch` continues after a `throw`, if it is known.
    fn handler(&mut self) -> Option<usize> {
        let pushed: i32 = self.path.state.catches.last()?.pushed[Return as usize];
        let Const(address @ 1..) = self.path.model(Return).value_above(-pushed)? else { return None };
        self.path.vm.target(address).ok()
    }

    fn throw_to(&mut self, handler: usize, code: Value) {
        // Only positive codes are handled here, because other codes may have a message to record.
        if !self.path.require_or_give_up(Condition::new(Test::Less, Const(0), code)) {
            return;
        }
        let Some(&OpenCatch { pushed, context, .. }) = self.path.state.catches.last() else { return };
        self.path.end_catch();
        for stack in Stack::ALL.into_iter().filter(|&stack| pushed[stack as usize] != 0) {
            self.path.shift(stack, -pushed[stack as usize]);
        }
        self.path.push(Data, code);
        self.path.state.point.context = context;
        if let Destination::Inlined(outer, _) = self.destination(self.path.state.point.height) {
            self.path.state.point.context = outer;
        }
        self.path.shift(Return, -1);
        self.jump(handler);
    }
}
