//! `catch` and `throw`.
//!
//! A catch is at first only a note of the translator's. The driver is told of it when other code may
//! run, or when the function is left. Until then it costs nothing, and a `throw` to it is a jump.

use super::calls::Destination;
use super::model::OpenCatch;
use super::translator::Translator;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Condition, Test};
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{self, Data, Return};

impl Translator<'_> {
    /// Gives the next cell if the path goes on.
    pub fn begin_catch(&mut self) -> Option<usize> {
        // A catch begun among the caller's cells would raise the floor behind the caller's back.
        let (true, Some((low, high))) = (self.path.state.point.height >= 0, self.path.model(Return).valid)
        else {
            self.path.give_up();
            return None;
        };
        let top: i32 = self.path.model(Return).top;
        self.path.model(Return).valid = Some((top, high));
        // The token is still on the stack, and a throw does not put it back.
        let mut pushed: PerStack<i32> = [0; _];
        pushed[Data as usize] = 1;
        self.path.state.catches.push(OpenCatch {
            pushed,
            reachable: top - low,
            context: self.path.state.point.context,
        });
        Some(self.path.state.point.pc + 1)
    }

    /// Gives the next cell if the path simply goes on.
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

    /// The cell that the innermost catch returns to, if that is known.
    fn handler(&mut self) -> Option<usize> {
        let pushed: i32 = self.path.state.catches.last()?.pushed[Return as usize];
        let Const(address @ 1..) = self.path.model(Return).value_above(-pushed)? else { return None };
        self.path.vm.target(address).ok()
    }

    fn throw_to(&mut self, handler: usize, code: Value) {
        // Other codes may have a message to keep.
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
