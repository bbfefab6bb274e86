//! Runs one instruction with every check. This file is the definition of the machine.
//!
//! The two faster tiers, the fast loop and native code, must give the same results. They handle the common
//! cases, and leave an instruction to `step` when it is unusual or would fail. So only `step` raises errors.
//!
//! Code is addressed by cell number, not by byte address: `pc`, jump targets and return addresses all count
//! cells from the start of `mem`, the area that holds the program. Values are computed as `i64`. With 32-bit
//! cells, a value is truncated when it is stored and sign-extended when it is loaded. Comparisons push 1 for
//! true and 0 for false.

use super::encoding::EXIT;
use super::float;
use super::heap::blocks::Owner;
use super::instruction::{Instruction, Op, ops};
use super::layout::Layout;
use super::stack::Stack::{self, Data, Float, Locals, Loop, Return};
use super::stack::{FRAME_CELLS, LOOP_CELLS, SLOTS};
use super::state::Vm;
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

/// What the caller of `step` must do after an instruction.
#[derive(Clone, Copy)]
pub enum Step {
    /// Continue at this cell number.
    Next(usize),
    /// Stop, because the word that the caller started has returned.
    Done,
    /// Perform this service, and then continue at the next cell.
    Service(Service),
}

/// An instruction that the VM cannot run by itself, because it needs the source text or the outside world.
#[derive(Clone, Copy)]
pub enum Service {
    /// An instruction of the class `Service`, or a `throw` of a code other than 0.
    Op(Op),
    /// The host word (a word written in Rust) with this number.
    Host(usize),
}

impl Vm {
    /// Runs the instruction at cell number `pc`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn step(&mut self, pc: usize) -> Result<Step> {
        match self.encoding.decode(self.operand(pc)?) {
            Instruction::Op(Op::Exit) => self.leave(),
            Instruction::Op(op) if op.is_service() => Ok(Step::Service(Service::Op(op))),
            Instruction::Op(op) => self.operate(op, pc),
            Instruction::Literal(number) => self.push(number).map(|()| Step::Next(pc + 1)),
            Instruction::Call(token) => {
                let target: usize = self.target(token)?;
                // A call followed by `exit` is a tail call. It pushes no return address, so the callee
                // returns straight to this word's caller, and tail recursion uses no return stack. Programs
                // can see the difference with `r>`, so this rule is part of the language and every tier must
                // follow it. A `noop` after a call prevents a tail call.
                if self.code(pc + 1) != Some(EXIT) {
                    self.push_to(Return, [pc as i64 + 1])?;
                }
                Ok(Step::Next(target))
            }
            Instruction::Host(number) => Ok(Step::Service(Service::Host(number))),
        }
    }

    /// Performs `exit`: pops a return address and continues there.
    ///
    /// Whoever starts a word from Rust pushes 0 as its return address, so popping 0 means that the word is
    /// done. The word may have dropped that 0, so it is also done if the return stack is down to the floor.
    /// The slots up to the floor belong to whoever started the word.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn leave(&mut self) -> Result<Step> {
        if self.require(Return, 0, 0)? <= self.floor {
            return Ok(Step::Done);
        }
        match self.pop_unchecked(Return) {
            [0] => Ok(Step::Done),
            [address] => Ok(Step::Next(self.target(address)?)),
        }
    }

    /// Returns the contents of code cell `number`, or an error if there is no such cell.
    #[inline]
    fn operand(&self, number: usize) -> Result<i64> {
        Ok(self.load(self.layout.code_address(self.target(number as i64)?)))
    }

    /// Pops `N` cells from the data stack, and pushes the `M` cells that `effect` computes from them. Both
    /// arrays have the deepest cell first.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn apply<const N: usize, const M: usize>(&mut self, effect: impl FnOnce([i64; N]) -> [i64; M]) {
        let taken: [i64; N] = self.pop_unchecked(Data);
        self.push_unchecked(Data, effect(taken));
    }

    /// Works like `apply`, on the float stack.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn shuffle_floats<const N: usize, const M: usize>(&mut self, effect: impl FnOnce([i64; N]) -> [i64; M]) {
        let taken: [i64; N] = self.pop_unchecked(Float);
        self.push_unchecked(Float, effect(taken));
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn transfer(&mut self, from: Stack, to: Stack) {
        let value: [i64; 1] = self.pop_unchecked(from);
        self.push_unchecked(to, value);
    }

    /// Pushes on the data stack a copy of the item `depth` slots below the top of `stack`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn copy_from(&mut self, stack: Stack, depth: usize) -> Result<()> {
        self.peek(stack, depth).map(|value| self.push_unchecked(Data, [value]))
    }

    /// Adds `amount` to the innermost loop's index. Returns the limit and the index before the addition.
    fn advance_index(&mut self, amount: i64) -> [i64; 2] {
        let [limit, index] = self.pop_unchecked(Loop);
        self.push_unchecked(Loop, [limit, index.wrapping_add(amount)]);
        [limit, index]
    }

    /// Pops a depth or a count for the locals stack. A negative or huge value is clamped to one that still
    /// fails the stack check, but cannot overflow the arithmetic in that check.
    fn local_depth(&mut self) -> usize {
        let [depth] = self.pop_unchecked(Data);
        (depth as u64).min(2 * SLOTS as u64) as usize
    }

    /// Runs an instruction of the class `Numeric`.
    fn compute(&mut self, op: Op) {
        let Some((from, count, to)) = op.numeric_shape() else { return };
        let [second] = self.pop_unchecked(from);
        let [first] = if count == 2 { self.pop_unchecked(from) } else { [second] };
        self.push_unchecked(to, [float::compute(op, first, second)]);
    }

    /// Runs the primitive or intrinsic `op`, which is at cell number `pc`.
    #[allow(unreachable_patterns, reason = "`ops!` repeats instructions")]
    fn operate(&mut self, op: Op, pc: usize) -> Result<Step> {
        // Check the stacks against the instruction's row in the table. The arms below can then use `pop_unchecked`
        // and `push_unchecked`, which pop and push without checks.
        for effect in op.effects() {
            self.require(effect.stack, effect.takes, effect.room())?;
        }
        let layout: Layout = self.layout;
        match op {
            Op::Lit => self.push_unchecked(Data, [self.operand(pc + 1)?]),
            Op::Jmp | Op::Jmpz | Op::Jmpnz | Op::Njmpz | Op::Njmpnz => {
                let is_taken: bool = match op {
                    Op::Jmpz | Op::Jmpnz => (self.pop_unchecked(Data) == [0]) == (op == Op::Jmpz),
                    Op::Njmpz | Op::Njmpnz => (self.peek(Data, 0)? == 0) == (op == Op::Njmpz),
                    _ => true,
                };
                if is_taken {
                    return Ok(Step::Next(self.target(self.operand(pc + 1)?)?));
                }
            }

            Op::Noop => {}
            Op::Dup => self.apply(|[a]| [a, a]),
            Op::Drop => self.apply(|[_]| []),
            Op::Swap => self.apply(|[a, b]| [b, a]),
            Op::Over => self.apply(|[a, b]| [a, b, a]),
            Op::ToR => self.transfer(Data, Return),
            Op::RFetch => self.copy_from(Return, 0)?,
            Op::RFrom => self.transfer(Return, Data),

            // The address stays on the stack during the fetch, so the depth that `(sp) @` reads includes the
            // address.
            Op::Fetch => self.fetch(self.peek(Data, 0)?).map(|value| self.apply(|[_]| [value]))?,
            Op::CFetch => {
                let byte: u8 = self.read(self.peek(Data, 0)?, 1)?[0];
                self.apply(|[_]| [byte.into()]);
            }
            Op::Store => {
                let [value, address] = self.pop_unchecked(Data);
                self.store(address, value)?;
            }
            Op::CStore => {
                let [byte, address] = self.pop_unchecked(Data);
                self.write(address, &[byte as u8])?;
            }
            Op::LongFetch => {
                let long: u32 = self.read_value(self.peek(Data, 0)?)?;
                self.apply(|[_]| [long.into()]);
            }
            Op::LongStore => {
                let [value, address] = self.pop_unchecked(Data);
                self.write(address, &(value as u32).to_le_bytes())?;
            }
            Op::PlusStore => {
                let [amount, address] = self.pop_unchecked(Data);
                self.store(address, self.fetch(address)?.wrapping_add(amount))?;
            }
            Op::CMove => {
                let [from, to, length] = self.pop_unchecked(Data);
                self.copy(from, to, length)?;
            }
            Op::Fill => {
                let [address, length, byte] = self.pop_unchecked(Data);
                self.fill(address, length, byte as u8)?;
            }
            Op::Compare => {
                let [first, first_length, second, second_length] = self.pop_unchecked(Data);
                self.push_unchecked(
                    Data,
                    [self.read(first, first_length)?.cmp(self.read(second, second_length)?) as i64],
                );
                self.meter.spend_on_bytes(first_length as usize)?;
            }
            Op::SLen => {
                let length: usize = self.string(self.peek(Data, 0)?)?.len();
                self.meter.spend_on_bytes(length)?;
                self.apply(|[_]| [length as i64]);
            }

            Op::Allocate => {
                let [size] = self.pop_unchecked(Data);
                let block: Result<usize> = self.allocate(size.to_usize(), Owner::Program);
                self.push_unchecked(
                    Data,
                    block.map_or([0, code::ALLOCATE_FAILED], |address| [address as i64, 0]),
                );
            }
            Op::Free => {
                let [address] = self.pop_unchecked(Data);
                let is_freed: bool = self.free_any(address);
                self.push_unchecked(Data, [if is_freed { 0 } else { code::FREE_FAILED }]);
            }
            Op::Resize => {
                let [old, size] = self.pop_unchecked(Data);
                let block: Option<usize> = self.resize_any(old, size.to_usize())?;
                self.push_unchecked(
                    Data,
                    block.map_or([old, code::RESIZE_FAILED], |address| [address as i64, 0]),
                );
            }

            Op::Frame => self.push_unchecked(Locals, [0; FRAME_CELLS]),
            // `-L` does nothing when no locals frame is open.
            Op::Unframe if self.pointer(Locals) < FRAME_CELLS as i64 => {}
            Op::Unframe => _ = self.pop_unchecked::<FRAME_CELLS>(Locals),
            Op::XStore | Op::YStore | Op::ZStore | Op::SetLocal => {
                let depth: usize = if op == Op::SetLocal { self.local_depth() } else { op.local_depth() };
                let [value] = self.pop_unchecked(Data);
                self.put(self.below_top(Locals, depth)?, value);
            }
            Op::XFetch | Op::YFetch | Op::ZFetch => self.copy_from(Locals, op.local_depth())?,
            Op::XFetchInc | Op::YFetchInc | Op::ZFetchInc => {
                let slot: usize = self.below_top(Locals, op.local_depth())?;
                self.push_unchecked(Data, [self.load(slot)]);
                self.put(slot, self.load(slot).wrapping_add(1));
            }
            Op::ToLocal => self.transfer(Data, Locals),
            Op::Local => {
                let depth: usize = self.local_depth();
                self.copy_from(Locals, depth)?;
            }
            Op::Unlocal => {
                let count: usize = self.local_depth();
                self.set_pointer(Locals, (self.require(Locals, count, 0)? - count) as i64);
            }

            Op::Mul => self.apply(|[a, b]| [a.wrapping_mul(b)]),
            Op::Add => self.apply(|[a, b]| [a.wrapping_add(b)]),
            Op::Sub => self.apply(|[a, b]| [a.wrapping_sub(b)]),
            Op::Inc => self.apply(|[n]| [n.wrapping_add(1)]),
            Op::Dec => self.apply(|[n]| [n.wrapping_sub(1)]),
            Op::Negate => self.apply(|[n]| [n.wrapping_neg()]),
            Op::Less => self.apply(|[a, b]| [(a < b).into()]),
            Op::Equal => self.apply(|[a, b]| [(a == b).into()]),
            Op::Greater => self.apply(|[a, b]| [(a > b).into()]),
            Op::ULess => self.apply(|[a, b]| [((a as u64) < b as u64).into()]),
            Op::IsZero => self.apply(|[n]| [(n == 0).into()]),
            Op::Min => self.apply(|[a, b]| [a.min(b)]),
            Op::Max => self.apply(|[a, b]| [a.max(b)]),
            Op::And => self.apply(|[a, b]| [a & b]),
            Op::Or => self.apply(|[a, b]| [a | b]),
            Op::Xor => self.apply(|[a, b]| [a ^ b]),
            Op::Halve => self.apply(|[n]| [n >> 1]),
            Op::LShift | Op::RShift => self.apply(|[n, bits]| match op {
                _ if bits as u64 >= layout.bits().into() => [0],
                Op::LShift => [n << bits],
                _ => [(layout.unsigned(n) >> bits) as i64],
            }),
            Op::DivMod | Op::Floored => match self.pop_unchecked(Data) {
                [_, 0] => return Err(Error::from_code(code::DIVISION_BY_ZERO)),
                // The most negative number divided by -1 does not fit in a cell.
                [a, -1] if a == -1 << (layout.bits() - 1) => {
                    return Err(Error::from_code(code::OUT_OF_RANGE));
                }
                [a, b] if op == Op::Floored && a % b != 0 && (a ^ b) < 0 => {
                    self.push_unchecked(Data, [a % b + b, a / b - 1])
                }
                [a, b] => self.push_unchecked(Data, [a % b, a / b]),
            },
            Op::UMul => self.apply(|[a, b]| layout.split(layout.join(a, 0) * layout.join(b, 0))),
            Op::UDivMod => match self.pop_unchecked(Data) {
                [_, _, 0] => return Err(Error::from_code(code::DIVISION_BY_ZERO)),
                // The quotient fits in a cell only if the high cell is less than the divisor.
                [_, high, by] if high as u64 >= by as u64 => {
                    return Err(Error::from_code(code::OUT_OF_RANGE));
                }
                [low, high, by] => {
                    let (double, by): (u128, u128) = (layout.join(low, high), layout.join(by, 0));
                    self.push_unchecked(Data, [(double % by) as i64, (double / by) as i64]);
                }
            },

            // A loop is three cells on the loop stack: the start of its body, its limit and its index. `next`
            // jumps back to the start that `for` records.
            Op::For => {
                let [limit] = self.pop_unchecked(Data);
                self.push_unchecked(Loop, [pc as i64 + 1, limit, 0]);
            }
            // A `do` loop is closed by an ordinary conditional jump, so it records no start.
            Op::Do => {
                let [limit, index] = self.pop_unchecked(Data);
                self.push_unchecked(Loop, [0, limit, index]);
            }
            Op::Index => self.copy_from(Loop, 0)?,
            Op::OuterIndex => self.copy_from(Loop, LOOP_CELLS)?,
            Op::Unloop => _ = self.pop_unchecked::<LOOP_CELLS>(Loop),
            Op::Next => {
                let [limit, index] = self.advance_index(1);
                if layout.wrap(index.wrapping_add(1)) < limit {
                    return Ok(Step::Next(self.target(self.peek(Loop, LOOP_CELLS - 1)?)?));
                }
                self.pop_unchecked::<LOOP_CELLS>(Loop);
            }
            Op::Loop | Op::PlusLoop => {
                let [amount] = if op == Op::Loop { [1] } else { self.pop_unchecked(Data) };
                let [limit, index] = self.advance_index(amount);
                // The loop ends when the index crosses the boundary between `limit - 1` and `limit`, in
                // either direction. Measured from the limit, that boundary lies between -1 and 0, so crossing
                // it changes the sign: `before ^ after` is negative. The sign also changes when the sum wraps
                // around between the largest and the smallest number, which must not end the loop. Wrapping
                // needs `before` and `amount` to have the same sign, so the test also requires that their
                // signs differ: `before ^ amount` is negative.
                let before: i64 = layout.wrap(index.wrapping_sub(limit));
                let after: i64 = layout.wrap(before.wrapping_add(amount));
                self.push_unchecked(Data, [((before ^ after) & (before ^ amount) < 0).into()]);
            }

            Op::FDup => self.shuffle_floats(|[a]| [a, a]),
            Op::FDrop => self.shuffle_floats(|[_]| []),
            Op::FSwap => self.shuffle_floats(|[a, b]| [b, a]),
            Op::FOver => self.shuffle_floats(|[a, b]| [a, b, a]),
            Op::FRot => self.shuffle_floats(|[a, b, c]| [b, c, a]),
            Op::FFetch => {
                let [address] = self.pop_unchecked(Data);
                self.push_unchecked(Float, [self.read_value(address)?]);
            }
            Op::SingleFetch => {
                let [address] = self.pop_unchecked(Data);
                self.push_unchecked(Float, [f64::from(self.read_value::<f32>(address)?).to_bits() as i64]);
            }
            Op::SingleStore => {
                let ([address], [bits]) = (self.pop_unchecked(Data), self.pop_unchecked(Float));
                self.write(address, &(f64::from_bits(bits as u64) as f32).to_le_bytes())?;
            }
            Op::FStore => {
                let ([address], [bits]) = (self.pop_unchecked(Data), self.pop_unchecked(Float));
                self.write(address, &bits.to_le_bytes())?;
            }
            Op::FromBits => {
                let [low, high] = self.pop_unchecked(Data);
                self.push_unchecked(Float, [layout.join(low, high) as i64]);
            }
            Op::ToBits => {
                let [bits] = self.pop_unchecked(Float);
                self.push_unchecked(Data, layout.split((bits as u64).into()));
            }
            ops!(Numeric) => self.compute(op),

            // `0 throw` only drops the 0. Any other code needs unwinding, which the caller does.
            Op::Throw if self.peek(Data, 0)? == 0 => self.apply(|[_]| []),
            Op::Throw | ops!(Service) => return Ok(Step::Service(Service::Op(op))),
            Op::Exit => return self.leave(),
        }
        Ok(Step::Next(pc + op.length()))
    }
}
