//! Decodes each instruction, and translates the instructions that jump.

use super::path::Caution;
use super::translator::Translator;
use super::{foreign, memory, operations};
use crate::jit::context::direct_number;
use crate::jit::ir::{Class, Condition, Test, Value, Value::Const};
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::LOOP_CELLS;
use crate::vm::stack::Stack::{Data, Loop};

/// The depth, in the loop stack, of the cell that holds the address of the loop's body.
const BODY: i32 = LOOP_CELLS as i32 - 1;

fn is_access(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        Fetch
            | CFetch
            | LongFetch
            | FFetch
            | SingleFetch
            | Store
            | CStore
            | LongStore
            | PlusStore
            | FStore
            | SingleStore
    )
}

impl Translator<'_> {
    /// Translates one instruction. Returns the next cell, or None if the path has jumped, branched or ended.
    pub fn instruction(&mut self) -> Option<usize> {
        let pc: usize = self.path.state.point.pc;
        self.path.state.length += 1;
        let instruction: Option<Instruction> = self.code(pc).map(|cell| self.path.vm.encoding().decode(cell));
        if matches!(instruction, Some(Instruction::Literal(_) | Instruction::Op(Op::Lit | Op::Dup)))
            && self.long_case()
        {
            return None;
        }
        if let Some(plain @ (Instruction::Op(_) | Instruction::Literal(_))) = instruction {
            plain.effects().iter().for_each(|it| self.path.need(it.stack, it.takes as i32, it.room() as i32));
        }
        let next: usize = pc + instruction.map_or(1, Instruction::length);
        match instruction {
            Some(Instruction::Op(op)) if op.has_operand() => match self.path.vm.code(pc + 1) {
                Some(operand) if op == Op::Lit => {
                    self.lit(pc + 1, operand);
                    return Some(next);
                }
                Some(operand) if self.path.vm.target(operand).is_ok() => self.branch_to(op, pc, next),
                _ => self.path.give_up(),
            },
            Some(Instruction::Op(Op::Exit)) => self.exit(),
            Some(Instruction::Op(Op::Next)) => self.next(pc),
            Some(Instruction::Op(Op::Catch)) => self.begin_catch(),
            Some(Instruction::Op(Op::Uncatch)) => return self.uncatch(),
            Some(Instruction::Op(Op::Throw)) => return self.throw(),
            Some(Instruction::Op(Op::CallC)) => return self.call_c(next),
            Some(Instruction::Op(op))
                if is_access(op)
                    && let Some(is_in_c) = foreign::is_in_c(&mut self.path) =>
            {
                let in_c = |it: &mut Self| {
                    it.path.is_in_c = true;
                    operations::operation(&mut it.path, op, pc);
                    it.path.is_in_c = false;
                    it.jump(next);
                };
                self.branch(is_in_c, in_c, |it| it.access(op));
            }
            Some(Instruction::Op(op)) if is_access(op) && self.path.caution() == Caution::High => {
                self.access(op)
            }
            Some(Instruction::Op(op)) if operations::operation(&mut self.path, op, pc) => return Some(next),
            Some(Instruction::Op(op)) if let Some(number) = direct_number(op) => {
                operations::call_directly(&mut self.path, op, number);
                self.small_loop = None;
                return Some(next);
            }
            Some(Instruction::Op(_)) => self.call_interpreter(None),
            Some(Instruction::Host(number)) => self.call_interpreter(Some(number)),
            Some(Instruction::Literal(number)) => {
                self.path.push(Data, Const(number));
                return Some(next);
            }
            Some(Instruction::Call(token)) if self.path.vm.target(token).is_ok() => self.call(token as usize),
            Some(Instruction::Call(_)) | None => self.path.give_up(),
        }
        None
    }

    /// Translates a fetch or a store in the machine, and jumps to the next cell.
    fn access(&mut self, op: Op) {
        let pc: usize = self.path.state.point.pc;
        let access = |it: &mut Self| match operations::operation(&mut it.path, op, pc) {
            true => it.jump(pc + 1),
            false => it.call_interpreter(None),
        };
        // The side exits may come from addresses in the stacks, such as those of locals.
        match (self.path.caution() == Caution::High)
            .then(|| memory::is_above_stacks(&mut self.path))
            .flatten()
        {
            Some(is_plain) => self.branch(is_plain, access, |it| it.call_interpreter(None)),
            None => access(self),
        }
    }

    /// Translates `lit`. The operand is compiled as a constant, unless the program has written to it before.
    /// Then it is compiled as a load, so that further writes do not discard the code.
    fn lit(&mut self, number: usize, operand: i64) {
        if self.path.vm.has_variable_operand(number - 1) {
            let address = Const(self.path.vm.layout().code_address(number) as i64);
            let cell: usize = self.path.vm.layout().cell;
            let value: Value = memory::read(&mut self.path, address, cell, Class::Integer);
            self.path.push(Data, value);
        } else {
            self.code(number);
            self.operands.push(number);
            self.path.push(Data, Const(operand));
        }
    }

    fn branch_to(&mut self, op: Op, pc: usize, next: usize) {
        let target = self.code(pc + 1).unwrap_or(0) as usize;
        if op == Op::Jmp && self.leaves_word(pc, target) {
            return self.tail_jump(Const(target as i64), 0);
        } else if op == Op::Jmp {
            return self.jump_from(pc, target);
        }
        let flag: Value =
            if matches!(op, Op::Jmpz | Op::Jmpnz) { self.path.pop(Data) } else { self.path.peek(Data, 0) };
        let is_true: Condition = self.path.values.truth(flag);
        let is_taken: Condition =
            if matches!(op, Op::Jmpz | Op::Njmpz) { is_true.negated() } else { is_true };
        let (condition, first, second): (Condition, usize, usize) =
            if target <= pc { (is_taken, target, next) } else { (is_taken.negated(), next, target) };
        self.branch(condition, |it| it.jump_from(pc, first), |it| it.jump_from(pc, second));
    }

    fn next(&mut self, pc: usize) {
        let body: Option<usize> = match self.path.peek(Loop, BODY) {
            Const(body) => self.path.vm.target(body).ok(),
            _ => self.loop_body(pc),
        };
        let Some(body) = body else { return self.path.give_up() };
        self.path.expect(Loop, BODY, body);
        let [limit, index] = operations::advance_index(&mut self.path, Const(1));
        let goes_on = Condition::new(Test::Less, index, limit);
        let leave = |it: &mut Self| {
            it.path.shift(Loop, -(LOOP_CELLS as i32));
            it.jump(pc + 1);
        };
        self.branch(goes_on, |it| it.jump_from(pc, body), leave);
    }
}
