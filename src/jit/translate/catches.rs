//! `catch` and `throw`.
//!
//! At first a `catch` exists only in the translator's state. It is recorded as a pending handler when other
//! code may run, or when the function is left. Until then a `throw` to the `catch` is a jump.

use super::calls::Destination;
use super::contexts::Point;
use super::model::OpenCatch;
use super::operations;
use super::translator::Translator;
use crate::diagnostic::code::ABORT_MESSAGE;
use crate::jit::context::{
    HANDLER_FIELDS, HANDLER_ROOM, OUTER_FLOOR, PENDING, direct_number, field, field_at,
};
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Class, Condition, Inst, Sum, Test};
use crate::vm::instruction::Op;
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{self, Data, Return};

impl Translator<'_> {
    /// Translates the start of a `catch`.
    pub fn begin_catch(&mut self) {
        // A `catch` begun below the function's entry height would raise the floor among the caller's cells,
        // without the caller's knowledge.
        let (true, Some((low, high))) = (self.path.state.point.height >= 0, self.path.model(Return).valid)
        else {
            return self.path.give_up();
        };
        let begin = move |it: &mut Self| {
            let top: i32 = it.path.model(Return).top;
            it.path.model(Return).valid = Some((top, high));
            // The execution token is still on the data stack, and a `throw` does not restore it.
            let mut pushed: PerStack<i32> = [0; _];
            pushed[Data as usize] = 1;
            let Point { context, pc, .. } = it.path.state.point;
            it.path.state.catches.push(OpenCatch { pushed, reachable: top - low, context });
            it.jump(pc + 1);
        };
        // Room for the handler is made here, because a side exit cannot branch.
        let pending: Value = self.path.values.load(Class::Integer, field(PENDING));
        let room: usize = HANDLER_ROOM.saturating_sub(self.path.state.catches.len() * HANDLER_FIELDS);
        let has_room = Condition::new(Test::Below, pending, Const(room as i64));
        if room == 0 || self.path.speculates() {
            self.path.require(has_room);
            return begin(self);
        }
        self.branch(has_room, begin, |it| {
            let announce: usize = const { direct_number(Op::Catch).unwrap() };
            it.path.values.define(Class::Integer, |var| Inst::CallHost(var, announce, [None; _]));
            begin(it);
        });
    }

    /// Translates the end of a `catch`. Returns the next cell, or None if the path has branched.
    pub fn uncatch(&mut self) -> Option<usize> {
        let next: usize = self.path.state.point.pc + 1;
        if self.path.end_catch() {
            return Some(next);
        }
        let pending: Value = self.path.values.load(Class::Integer, field(PENDING));
        let pop_pending = |it: &mut Self| {
            let position: Value = it.path.values.add(pending, -(HANDLER_FIELDS as i64));
            let handler: Sum = it.path.handler_at(position);
            let floor: Value =
                it.path.values.load(Class::Integer, field_at(handler.plus(OUTER_FLOOR as i64)));
            it.path.set_pending(position, floor);
            it.jump(next);
        };
        self.branch(Condition::new(Test::Equal, pending, Const(0)).negated(), pop_pending, |it| {
            operations::call_directly(
                &mut it.path,
                Op::Uncatch,
                const { direct_number(Op::Uncatch).unwrap() },
            );
            it.jump(next);
        });
        None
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
        // The code of `abort"` has a message, which the runtime must record.
        if !self.path.require_or_give_up(Condition::new(Test::Equal, code, Const(ABORT_MESSAGE)).negated()) {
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
