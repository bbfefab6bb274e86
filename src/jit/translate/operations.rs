//! Each instruction, as `Vm::step` defines it. The stacks are checked by the table, before any arm runs.

use super::translator::Translator;
use crate::jit::context::{DIRECT_OPERANDS, DIRECT_WORDS, REFUSED};
use crate::jit::ir::{Binary, Guard, Helper, Inst, Value, Value::Const};
use crate::vm::instruction::{Effect, Instruction, Op};
use crate::vm::stack::Stack::{self, Data, Locals, Loop, Return};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS};

/// How far a loop's body lies below the top of the loop stack.
const BODY: i32 = LOOP_CELLS as i32 - 1;

impl Translator<'_> {
    /// Translates one instruction, and gives the next cell if the path simply goes on.
    pub fn instruction(&mut self) -> Option<usize> {
        let pc: usize = self.state.point.pc;
        let instruction: Option<Instruction> = self.code(pc).map(|cell| self.vm.encoding().decode(cell));
        if let Some(plain @ (Instruction::Op(_) | Instruction::Literal(_))) = instruction {
            plain.effects().iter().for_each(|it| self.need(it.stack, it.takes as i32, it.room() as i32));
        }
        let next: usize = pc + instruction.map_or(1, Instruction::length);
        match instruction {
            Some(Instruction::Op(op)) if op.has_operand() => match self.vm.code(pc + 1) {
                Some(operand) if op == Op::Lit => {
                    self.lit(pc + 1, operand);
                    return Some(next);
                }
                Some(operand) if self.vm.target(operand).is_ok() => self.branch_to(op, pc, next),
                _ => self.exit_to_caller(Const(0)),
            },
            Some(Instruction::Op(Op::Exit)) => self.exit(),
            Some(Instruction::Op(Op::Next)) => self.next(pc),
            Some(Instruction::Op(Op::Throw)) if self.constant().is_some_and(|code| code != 0) => {
                self.exit_to_caller(Const(0))
            }
            Some(Instruction::Op(op)) if self.operation(op, pc) => return Some(next),
            Some(Instruction::Op(_) | Instruction::Host(_)) => self.call_interpreter(),
            Some(Instruction::Literal(number)) => {
                self.push(Data, Const(number));
                return Some(next);
            }
            Some(Instruction::Call(token)) if self.vm.target(token).is_ok() => self.call(token as usize),
            Some(Instruction::Call(_)) | None => self.exit_to_caller(Const(0)),
        }
        None
    }

    /// An operand is a constant until a program has written to it.
    fn lit(&mut self, number: usize, operand: i64) {
        if self.vm.has_variable_operand(number - 1) {
            let value: Value = self.load(self.cell_at(Const(self.vm.layout().code_address(number) as i64)));
            self.push(Data, value);
        } else {
            self.code(number);
            self.operands.push(number);
            self.push(Data, Const(operand));
        }
    }

    fn branch_to(&mut self, op: Op, pc: usize, next: usize) {
        let target = self.code(pc + 1).unwrap_or(0) as usize;
        if op == Op::Jmp {
            return self.jump_from(pc, target);
        }
        let flag: Value =
            if matches!(op, Op::Jmpz | Op::Jmpnz) { self.pop(Data) } else { self.peek(Data, 0) };
        let (yes, no): (usize, usize) =
            if matches!(op, Op::Jmpz | Op::Njmpz) { (next, target) } else { (target, next) };
        self.branch(flag, |it| it.jump_from(pc, yes), |it| it.jump_from(pc, no));
    }

    fn next(&mut self, pc: usize) {
        let body: Option<usize> = match self.peek(Loop, BODY) {
            Const(body) => self.vm.target(body).ok(),
            _ => self.loop_body(pc),
        };
        let Some(body) = body else { return self.exit_to_caller(Const(0)) };
        self.expect(Loop, BODY, body);
        let [limit, index] = self.advance_index(Const(1));
        let goes_on: Value = self.binary(Binary::Less, index, limit);
        let leave = |it: &mut Self| {
            it.shift(Loop, -(LOOP_CELLS as i32));
            it.jump(pc + 1);
        };
        self.branch(goes_on, |it| it.jump_from(pc, body), leave);
    }

    /// Returns the limit and the new index.
    fn advance_index(&mut self, amount: Value) -> [Value; 2] {
        let old: Value = self.peek(Loop, 0);
        let index: Value = self.wrapping(Binary::Add, old, amount);
        self.poke(Loop, 0, index);
        [self.peek(Loop, 1), index]
    }

    /// Replaces the top `N` slots with `M` made from them. `effect` may still leave.
    pub fn apply_to<const N: usize, const M: usize>(
        &mut self,
        stack: Stack,
        effect: impl FnOnce(&mut Self, [Value; N]) -> [Value; M],
    ) {
        let taken: [Value; N] = std::array::from_fn(|index| self.peek(stack, (N - 1 - index) as i32));
        let given: [Value; M] = effect(self, taken);
        // Slots that stay as they are need not be written again.
        let kept: usize = taken.iter().zip(&given).take_while(|(old, new)| old == new).count();
        self.shift(stack, kept as i32 - N as i32);
        given[kept..].iter().for_each(|&value| self.push(stack, value));
    }

    fn apply<const N: usize, const M: usize>(
        &mut self,
        effect: impl FnOnce(&mut Self, [Value; N]) -> [Value; M],
    ) {
        self.apply_to(Data, effect);
    }

    fn consume<const N: usize>(&mut self, effect: impl FnOnce(&mut Self, [Value; N])) {
        self.apply(|it, taken| {
            effect(it, taken);
            []
        });
    }

    fn exact(&mut self, op: Binary) {
        self.apply(|it, [a, b]| [it.binary(op, a, b)]);
    }

    fn overflowing(&mut self, op: Binary) {
        self.apply(|it, [a, b]| [it.wrapping(op, a, b)]);
    }

    fn copy_from(&mut self, stack: Stack, depth: i32) {
        self.apply(|it, []| [it.peek(stack, depth)]);
    }

    fn move_to(&mut self, stack: Stack) {
        self.consume(|it, [value]| it.push(stack, value));
    }

    /// The top of the data stack, if it is known.
    fn constant(&mut self) -> Option<i64> {
        match self.peek(Data, 0) {
            Const(number) => Some(number),
            Value::Var(_) => None,
        }
    }

    /// False, with nothing changed, if the interpreter must do it.
    fn operation(&mut self, op: Op, pc: usize) -> bool {
        let (cell, bits): (usize, i64) = (self.vm.layout().cell, self.vm.layout().bits().into());
        match op {
            Op::Noop => {}
            Op::Dup => self.apply(|_, [a]| [a, a]),
            Op::Drop => self.shift(Data, -1),
            Op::Swap => self.apply(|_, [a, b]| [b, a]),
            Op::Over => self.apply(|_, [a, b]| [a, b, a]),
            Op::Throw => self.consume(|it, [code]| it.check(code, 0, 0)),
            Op::ToR => self.move_to(Return),
            Op::RFetch => self.copy_from(Return, 0),
            Op::RFrom => {
                self.copy_from(Return, 0);
                self.shift(Return, -1);
            }

            Op::Fetch => self.fetch(cell),
            Op::CFetch => self.fetch(1),
            Op::Store => return self.store(cell, false),
            Op::CStore => return self.store(1, false),
            Op::PlusStore => return self.store(cell, true),

            Op::Frame => (0..FRAME_CELLS).for_each(|_| self.push(Locals, Const(0))),
            Op::Unframe => {
                self.need(Locals, FRAME_CELLS as i32, 0);
                self.shift(Locals, -(FRAME_CELLS as i32));
            }
            Op::XFetch | Op::YFetch | Op::ZFetch => self.copy_from(Locals, op.local_depth() as i32),
            Op::XStore | Op::YStore | Op::ZStore => {
                self.consume(|it, [value]| it.poke(Locals, op.local_depth() as i32, value));
            }
            Op::XFetchInc | Op::YFetchInc | Op::ZFetchInc => {
                self.copy_from(Locals, op.local_depth() as i32);
                let old: Value = self.peek(Data, 0);
                let new: Value = self.wrapping(Binary::Add, old, Const(1));
                self.poke(Locals, op.local_depth() as i32, new);
            }
            Op::ToLocal => self.move_to(Locals),
            Op::Local | Op::SetLocal | Op::Unlocal => {
                let Some(count) = self.constant().and_then(|count| u8::try_from(count).ok()).map(i32::from)
                else {
                    return false;
                };
                self.need(
                    Locals,
                    if op == Op::Unlocal { count } else { Locals.reaching(count as usize) as i32 },
                    0,
                );
                match op {
                    Op::Local => self.apply(|it, [_]| [it.peek(Locals, count)]),
                    Op::SetLocal => self.consume(|it, [value, _]| it.poke(Locals, count, value)),
                    _ => self.consume(|it, [_]| it.shift(Locals, -count)),
                }
            }

            Op::Add => self.overflowing(Binary::Add),
            Op::Sub => self.overflowing(Binary::Sub),
            Op::Mul => self.overflowing(Binary::Mul),
            Op::And => self.exact(Binary::And),
            Op::Or => self.exact(Binary::Or),
            Op::Xor => self.exact(Binary::Xor),
            Op::Min => self.exact(Binary::Min),
            Op::Max => self.exact(Binary::Max),
            Op::Less => self.exact(Binary::Less),
            Op::ULess => self.exact(Binary::Below),
            Op::Equal => self.exact(Binary::Equal),
            Op::Greater => self.apply(|it, [a, b]| [it.binary(Binary::Less, b, a)]),
            Op::IsZero => self.apply(|it, [n]| [it.binary(Binary::Equal, n, Const(0))]),
            Op::Inc => self.apply(|it, [n]| [it.wrapping(Binary::Add, n, Const(1))]),
            Op::Dec => self.apply(|it, [n]| [it.wrapping(Binary::Add, n, Const(-1))]),
            Op::Negate => self.apply(|it, [n]| [it.wrapping(Binary::Sub, Const(0), n)]),
            Op::Halve => self.apply(|it, [n]| [it.binary(Binary::ShiftSigned, n, Const(1))]),
            Op::LShift | Op::RShift => self.apply(|it, [n, by]| [it.shifted(op, n, by, bits)]),
            Op::DivMod => self.apply(Self::divided),
            Op::UMul => self.apply(Self::multiplied_wide),
            Op::UDivMod => self.apply(Self::divided_wide),

            Op::For | Op::Do => {
                let index: Value = if op == Op::For { Const(0) } else { self.pop(Data) };
                let limit: Value = self.pop(Data);
                self.push_code(Loop, if op == Op::For { pc + 1 } else { 0 });
                self.push(Loop, limit);
                self.push(Loop, index);
            }
            Op::Index => self.copy_from(Loop, 0),
            Op::Outside => self.copy_from(Loop, LOOP_CELLS as i32),
            Op::Unloop => self.shift(Loop, -(LOOP_CELLS as i32)),
            Op::Loop => {
                self.apply(|it, []| {
                    let [limit, index] = it.advance_index(Const(1));
                    [it.binary(Binary::Equal, index, limit)]
                });
            }
            Op::PlusLoop => {
                self.apply(|it, [amount]| [it.crosses_limit(amount)]);
            }
            _ => return self.float_operation(op) || self.call_directly(op),
        }
        true
    }

    fn call_directly(&mut self, op: Op) -> bool {
        let (Some(number), &[Effect { takes, gives, .. }]) =
            (DIRECT_WORDS.iter().position(|&it| it == op), op.effects())
        else {
            return false;
        };
        let mut arguments: Vec<Value> = (0..takes as i32).rev().map(|depth| self.peek(Data, depth)).collect();
        arguments.resize(DIRECT_OPERANDS, Const(0));
        // The helper takes the fuel for the bytes that it handles.
        self.charge();
        let result: Value = self.define(|var| Inst::CallHost(var, Helper::Direct(number), arguments));
        self.check(result, REFUSED + 1, i64::MAX);
        // Going back to before the call would do its work twice.
        (self.side_exit, self.small_loop) = (None, None);
        self.shift(Data, -(takes as i32));
        if gives > 0 {
            self.push(Data, result);
        }
        true
    }

    fn shifted(&mut self, op: Op, value: Value, by: Value, bits: i64) -> Value {
        let shifted: Value = if op == Op::LShift {
            self.wrapping(Binary::ShiftLeft, value, by)
        } else {
            let unsigned: Value = self.unsigned(value);
            self.wrapping(Binary::ShiftRight, unsigned, by)
        };
        match self.binary(Binary::Below, by, Const(bits)) {
            Const(0) => Const(0),
            Const(_) => shifted,
            in_range => self.define(|var| Inst::Select(var, in_range, shifted, Const(0))),
        }
    }

    /// The divisors 0 and -1, which can fail, are left to the interpreter.
    fn divided(&mut self, [dividend, divisor]: [Value; 2]) -> [Value; 2] {
        if !matches!(divisor, Const(..-1 | 1..)) {
            self.guard(Guard::Divisor(divisor));
        }
        let quotient: Value = self.binary(Binary::Div, dividend, divisor);
        let product: Value = self.binary(Binary::Mul, quotient, divisor);
        [self.binary(Binary::Sub, dividend, product), quotient]
    }

    fn multiplied_wide(&mut self, factors: [Value; 2]) -> [Value; 2] {
        let [a, b] = factors.map(|factor| self.unsigned(factor));
        let low: Value = self.binary(Binary::Mul, a, b);
        let high: Value = match self.vm.layout().cell {
            8 => self.binary(Binary::MulHigh, a, b),
            _ => self.binary(Binary::ShiftSigned, low, Const(32)),
        };
        [self.wrap(low), high]
    }

    fn divided_wide(&mut self, cells: [Value; 3]) -> [Value; 2] {
        let [low, high, divisor] = cells.map(|cell| self.unsigned(cell));
        let fits: Value = self.binary(Binary::Below, high, divisor);
        self.check(fits, 1, 1);
        let arguments: Vec<Value> = vec![low, high, divisor, Const(self.vm.layout().bits().into())];
        let quotient: Value = self.define(|var| Inst::CallHost(var, Helper::DivideDouble, arguments));
        let product: Value = self.binary(Binary::Mul, quotient, divisor);
        [self.wrapping(Binary::Sub, low, product), self.wrap(quotient)]
    }

    fn crosses_limit(&mut self, amount: Value) -> Value {
        let old: Value = self.peek(Loop, 0);
        let [limit, _] = self.advance_index(amount);
        let before: Value = self.wrapping(Binary::Sub, old, limit);
        let after: Value = self.wrapping(Binary::Add, before, amount);
        let [changed, toward] = [after, amount].map(|other| self.binary(Binary::Xor, before, other));
        let both: Value = self.binary(Binary::And, changed, toward);
        self.binary(Binary::Less, both, Const(0))
    }
}
