//! Each instruction, as `Vm::step` defines it. The stacks are checked by the table, before any arm runs.

use super::history::Event;
use super::translator::Translator;
use crate::jit::context::{DIRECT_WORDS, REFUSED};
use crate::jit::ir::{Binary, Class, Condition, Helper, Inst, Test, Value, Value::Const};
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack::{self, Data, Locals, Loop, Return};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS};

/// How far a loop's body lies below the top of the loop stack.
const BODY: i32 = LOOP_CELLS as i32 - 1;

impl Translator<'_> {
    /// Translates one instruction, and gives the next cell if the path simply goes on.
    pub fn instruction(&mut self) -> Option<usize> {
        let pc: usize = self.state.point.pc;
        self.state.length += 1;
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
                _ => self.give_up(),
            },
            Some(Instruction::Op(Op::Exit)) => self.exit(),
            Some(Instruction::Op(Op::Next)) => self.next(pc),
            Some(Instruction::Op(Op::Catch)) => return self.begin_catch(),
            Some(Instruction::Op(Op::Throw)) => return self.throw(),
            Some(Instruction::Op(op)) if self.operation(op, pc) => return Some(next),
            Some(Instruction::Op(_)) => self.call_interpreter(None),
            Some(Instruction::Host(number)) => self.call_interpreter(Some(number)),
            Some(Instruction::Literal(number)) => {
                self.push(Data, Const(number));
                return Some(next);
            }
            Some(Instruction::Call(token)) if self.vm.target(token).is_ok() => self.call(token as usize),
            Some(Instruction::Call(_)) | None => self.give_up(),
        }
        None
    }

    /// An operand is a constant until a program has written to it.
    fn lit(&mut self, number: usize, operand: i64) {
        if self.vm.has_variable_operand(number - 1) {
            let address = Const(self.vm.layout().code_address(number) as i64);
            let value: Value = self.read(address, self.vm.layout().cell, Class::Integer);
            self.push(Data, value);
        } else {
            self.code(number);
            self.operands.push(number);
            self.push(Data, Const(operand));
        }
    }

    fn branch_to(&mut self, op: Op, pc: usize, next: usize) {
        let target = self.code(pc + 1).unwrap_or(0) as usize;
        if op == Op::Jmp && self.leaves_word(pc, target) {
            return self.go_on_at(Const(target as i64), 0);
        } else if op == Op::Jmp {
            return self.jump_from(pc, target);
        }
        let flag: Value =
            if matches!(op, Op::Jmpz | Op::Jmpnz) { self.pop(Data) } else { self.peek(Data, 0) };
        let is_true: Condition = self.truth(flag);
        let is_taken: Condition =
            if matches!(op, Op::Jmpz | Op::Njmpz) { is_true.negated() } else { is_true };
        let (condition, first, second): (Condition, usize, usize) =
            if target <= pc { (is_taken, target, next) } else { (is_taken.negated(), next, target) };
        self.branch(condition, |it| it.jump_from(pc, first), |it| it.jump_from(pc, second));
    }

    fn next(&mut self, pc: usize) {
        let body: Option<usize> = match self.peek(Loop, BODY) {
            Const(body) => self.vm.target(body).ok(),
            _ => self.loop_body(pc),
        };
        let Some(body) = body else { return self.give_up() };
        self.expect(Loop, BODY, body);
        let [limit, index] = self.advance_index(Const(1));
        let goes_on = Condition::new(Test::Less, index, limit);
        let leave = |it: &mut Self| {
            it.shift(Loop, -(LOOP_CELLS as i32));
            it.jump(pc + 1);
        };
        self.branch(goes_on, |it| it.jump_from(pc, body), leave);
    }

    /// Returns the limit and the new index.
    fn advance_index(&mut self, amount: Value) -> [Value; 2] {
        let old: Value = self.peek(Loop, 0);
        let index: Value = self.wrapping_add(old, amount);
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

    fn bitwise(&mut self, op: Binary) {
        self.apply(|it, [a, b]| [it.binary(op, a, b)]);
    }

    fn comparing(&mut self, test: Test) {
        self.apply(|it, [a, b]| [it.compare(test, a, b)]);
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
        let cell: usize = self.vm.layout().cell;
        match op {
            Op::Noop => {}
            Op::Dup => self.apply(|_, [a]| [a, a]),
            Op::Drop => self.shift(Data, -1),
            Op::Swap => self.apply(|_, [a, b]| [b, a]),
            Op::Over => self.apply(|_, [a, b]| [a, b, a]),
            Op::Uncatch if self.end_catch() => {}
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
            // With no frame open it does nothing, which is taken to be rare.
            Op::Unframe if !self.speculates() && !self.is_known_to_hold(Locals, FRAME_CELLS as i32) => {
                return false;
            }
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
                let new: Value = self.wrapping_add(old, Const(1));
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

            Op::Add => self.apply(|it, [a, b]| [it.wrapping_add(a, b)]),
            Op::Sub => self.overflowing(Binary::Sub),
            Op::Mul => self.overflowing(Binary::Mul),
            Op::And => self.bitwise(Binary::And),
            Op::Or => self.bitwise(Binary::Or),
            Op::Xor => self.bitwise(Binary::Xor),
            Op::Min => self.apply(|it, [a, b]| [it.select(Condition::new(Test::Less, a, b), a, b)]),
            Op::Max => self.apply(|it, [a, b]| [it.select(Condition::new(Test::Less, a, b), b, a)]),
            Op::Less => self.comparing(Test::Less),
            Op::ULess => self.comparing(Test::Below),
            Op::Equal => self.comparing(Test::Equal),
            Op::Greater => self.apply(|it, [a, b]| [it.compare(Test::Less, b, a)]),
            Op::IsZero => self.apply(|it, [n]| [it.compare(Test::Equal, n, Const(0))]),
            Op::Inc => self.apply(|it, [n]| [it.wrapping_add(n, Const(1))]),
            Op::Dec => self.apply(|it, [n]| [it.wrapping_add(n, Const(-1))]),
            Op::Negate => self.apply(|it, [n]| [it.wrapping(Binary::Sub, Const(0), n)]),
            Op::Halve => self.apply(|it, [n]| [it.binary(Binary::ShiftSigned, n, Const(1))]),
            Op::LShift | Op::RShift => self.apply(|it, [n, by]| [it.shifted(op, n, by)]),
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
                    [it.compare(Test::Equal, index, limit)]
                });
            }
            Op::PlusLoop => {
                self.apply(|it, [amount]| {
                    let old: Value = it.peek(Loop, 0);
                    let [limit, _] = it.advance_index(amount);
                    let before: Value = it.wrapping(Binary::Sub, old, limit);
                    [it.crosses_limit(before, amount)]
                });
            }
            _ => return self.float_operation(op) || self.call_directly(op),
        }
        true
    }

    fn call_directly(&mut self, op: Op) -> bool {
        let Some(number) = DIRECT_WORDS.iter().position(|&it| it == op) else { return false };
        let (takes, gives): (i32, usize) =
            op.effects().first().map_or((0, 0), |it| (it.takes as i32, it.gives));
        let operands =
            std::array::from_fn(|at| (takes > at as i32).then(|| self.peek(Data, takes - 1 - at as i32)));
        // The helper takes the fuel for the bytes that it handles.
        self.charge();
        let result: Value =
            self.define(Class::Integer, |var| Inst::CallHost(var, Helper::Direct(number), operands));
        self.hope_for(Condition::new(Test::Less, Const(REFUSED), result));
        // Going back to before the call would do its work twice.
        (self.side_exit, self.small_loop) = (None, None);
        self.note(Event::Overwritten);
        self.shift(Data, -takes);
        // A second result is an error code, and a word that would fail is refused.
        [result, Const(0)].into_iter().take(gives).for_each(|value| self.push(Data, value));
        true
    }
}
