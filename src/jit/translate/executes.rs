//! `execute`, which is an `exit` to an execution token that the program has pushed on the return stack.
//!
//! The interpreter records the words that each `execute` has run. The translator tests for those words and
//! inlines them, which makes an inline cache. Any other token is called through the code table.

use super::contexts::Cause;
use super::path::Caution;
use super::translator::Translator;
use super::values::Values;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Area, Binary, Class, Condition, Location, Sum, Test};
use crate::jit::tuning::{EXECUTED_SIZE, FEW_TARGETS};
use crate::vm::Vm;
use crate::vm::encoding::{JMP, LIT};
use crate::vm::layout::Layout;
use crate::vm::stack::Stack::{Data, Return};

/// The cells of a word that `does>` has changed: `lit address jmp action`.
const CREATED_CELLS: usize = 4;

/// Returns the cell at which a word's `does>` part starts, if the word has one.
fn action_of(vm: &Vm, word: usize) -> Option<usize> {
    (vm.code(word)? == LIT && vm.code(word + 2)? == JMP).then(|| vm.target(vm.code(word + 3)?).ok())?
}

impl Translator<'_> {
    /// Translates an `execute` whose word will return to `next`.
    pub fn execute_returning_to(&mut self, next: usize) {
        let seen: Vec<usize> = self.path.vm.executions().returning_to(next).collect();
        let is_exhaustive: bool =
            seen.len() <= FEW_TARGETS && self.has_loops && self.path.caution() == Caution::Lowest;
        match self.path.peek(Return, 0) {
            Const(_) => self.execute(),
            Value::Var(_) => self.execute_one_of(&seen, is_exhaustive),
        }
    }

    /// Jumps to the execution token on top of the return stack, whatever it is.
    pub fn execute(&mut self) {
        let token: Value = self.path.peek(Return, 0);
        self.path.check(token, 1, self.path.vm.layout().code_cells() as i64 - 1);
        self.tail_jump(token, 1);
    }

    /// Tests for the words in `seen`. With `is_exhaustive`, any other token takes a side exit, and the
    /// interpreter records that token for the next compilation.
    fn execute_one_of(&mut self, seen: &[usize], is_exhaustive: bool) {
        let (vm, token): (&Vm, Value) = (self.path.vm, self.path.peek(Return, 0));
        let sharing = |action: usize| seen.iter().filter(move |&&word| action_of(vm, word) == Some(action));
        let mut actions = seen.iter().filter_map(|&word| action_of(vm, word));
        if let Some(action) = actions.find(|&action| sharing(action).count() > FEW_TARGETS)
            && self.may_skip(CREATED_CELLS)
        {
            let others: Vec<usize> =
                seen.iter().copied().filter(|&word| action_of(vm, word) != Some(action)).collect();
            return self.execute_created(token, action, |it| it.execute_one_of(&others, false));
        }
        let mut inlined: Vec<i64> = Vec::new();
        let mut size: usize = 0;
        for &word in seen {
            size += self.outline(word).size;
            inlined.extend(self.inlines(word).then_some(word as i64));
        }
        // With many words, the tests pay only if nearly every token passes one.
        if seen.len() > FEW_TARGETS && (size > EXECUTED_SIZE || inlined.len() < seen.len() - seen.len() / 4) {
            inlined.clear();
        }
        let is_exhaustive: bool = is_exhaustive && inlined.len() == seen.len();
        self.switch(
            token,
            &inlined,
            |it, number| it.tail_jump(Const(inlined[number]), 1),
            |it| if is_exhaustive { it.path.fail_speculation() } else { it.execute() },
        );
    }

    /// Runs any word whose `does>` part is `action`, and continues with `otherwise` for other words. The word's
    /// cells are read at run time, so one copy of the action serves all those words.
    fn execute_created(&mut self, token: Value, action: usize, otherwise: impl FnOnce(&mut Self)) {
        let layout: Layout = self.path.vm.layout();
        self.path.check(token, 1, (layout.code_cells() - CREATED_CELLS) as i64);
        self.path.need(Data, 0, 1);
        let values: &mut Values = &mut self.path.values;
        let [first, address, jump, target]: [Value; CREATED_CELLS] = std::array::from_fn(|offset| {
            let index = Sum {
                root: token.var(),
                shift: layout.shift() as u8,
                offset: layout.code_address(offset) as i64,
            };
            values.load(Class::Integer, Location { area: Area::Memory, index, bytes: layout.cell as u8 })
        });
        let mut differences: Value = Const(0);
        for (cell, expected) in [(first, LIT), (jump, JMP), (target, action as i64)] {
            let difference: Value = values.binary(Binary::Xor, cell, Const(expected));
            differences = values.binary(Binary::Or, differences, difference);
        }
        let run_action = |it: &mut Self| {
            it.path.shift(Return, -1);
            it.path.push(Data, address);
            // These steps are for `exit` and `lit`. The jump is counted below.
            it.path.state.steps += 2;
            if it.inlines(action) {
                return it.inline(action, Cause::TailCall);
            }
            (it.path.state.point.pc, it.path.state.steps) = (action, it.path.state.steps + 1);
            it.continue_elsewhere();
        };
        self.branch(Condition::new(Test::Equal, differences, Const(0)), run_action, otherwise);
    }
}
