//! `catch` and `throw`.
//!
//! A catch is at first only a note of the translator's. The driver is told of it when other code may
//! run, or when the function is left. Until then it costs nothing, and a `throw` to it is a jump.

use super::calls::Destination;
use super::contexts::Context;
use super::translator::Translator;
use crate::jit::ir::{Class, Condition, Helper, Inst, Test, Value, Value::Const};
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{self, Data, Return};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OpenCatch {
    /// How far each stack's pointer lies above what a `throw` would set it to.
    pub pushed: PerStack<i32>,
    /// The cells of the return stack that were known to be above the floor.
    reachable: i32,
    context: Context,
}

impl Translator<'_> {
    /// Gives the next cell if the path goes on.
    pub fn begin_catch(&mut self) -> Option<usize> {
        // A catch begun among the caller's cells would raise the floor behind the caller's back.
        let (true, Some((low, high))) = (self.state.point.height >= 0, self.model(Return).valid) else {
            self.give_up();
            return None;
        };
        let top: i32 = self.model(Return).top;
        self.model(Return).valid = Some((top, high));
        // The token is still on the stack, and a throw does not put it back.
        let mut pushed: PerStack<i32> = [0; _];
        pushed[Data as usize] = 1;
        self.state.catches.push(OpenCatch {
            pushed,
            reachable: top - low,
            context: self.state.point.context,
        });
        Some(self.state.point.pc + 1)
    }

    /// False, with nothing changed, if the driver has been told of the catch.
    pub fn end_catch(&mut self) -> bool {
        let Some(open) = self.state.catches.pop() else { return false };
        let floor: i32 = self.model(Return).top - open.pushed[Return as usize];
        if let Some((low, _)) = &mut self.model(Return).valid {
            *low = floor - open.reachable;
        }
        true
    }

    /// Tells the driver of the open catches. What is known of the path stays as it was.
    pub fn announce_catches(&mut self) {
        for index in 0..self.state.catches.len() {
            let pushed: PerStack<i32> = self.state.catches[index].pushed;
            let pointers = Stack::ALL.map(|stack| Some(self.pointer_plus(stack, -pushed[stack as usize])));
            self.define(Class::Integer, |var| Inst::CallHost(var, Helper::BeginCatch, pointers));
        }
    }

    /// The same, for a path that goes on.
    pub fn write_catches(&mut self) {
        self.announce_catches();
        self.state.catches.clear();
    }

    /// Gives the next cell if the path simply goes on.
    pub fn throw(&mut self) -> Option<usize> {
        let (code, next): (Value, usize) = (self.peek(Data, 0), self.state.point.pc + 1);
        let is_thrown: Condition = self.truth(code);
        match self.handler() {
            Some(handler) => self.branch(
                is_thrown.negated(),
                |it| {
                    it.shift(Data, -1);
                    it.jump(next);
                },
                |it| it.throw_to(handler, code),
            ),
            None if self.hope_for(is_thrown.negated()) => {
                self.shift(Data, -1);
                return Some(next);
            }
            None => {}
        }
        None
    }

    /// The cell that the innermost catch returns to, if that is known.
    fn handler(&mut self) -> Option<usize> {
        let pushed: i32 = self.state.catches.last()?.pushed[Return as usize];
        let Const(address @ 1..) = self.model(Return).value_above(-pushed)? else { return None };
        self.vm.target(address).ok()
    }

    fn throw_to(&mut self, handler: usize, code: Value) {
        // Other codes may have a message to keep.
        if !self.hope_for(Condition::new(Test::Less, Const(0), code)) {
            return;
        }
        let Some(&OpenCatch { pushed, context, .. }) = self.state.catches.last() else { return };
        self.end_catch();
        for stack in Stack::ALL.into_iter().filter(|&stack| pushed[stack as usize] != 0) {
            self.shift(stack, -pushed[stack as usize]);
        }
        self.push(Data, code);
        self.state.point.context = context;
        if let Destination::Inlined(outer, _) = self.destination(self.state.point.height) {
            self.state.point.context = outer;
        }
        self.shift(Return, -1);
        self.jump(handler);
    }
}
