//! One instruction, with every check. This is the definition of the machine:
//! the faster tiers do the same when all is well, and come here when it is not.

use super::Vm;
use super::encoding::{EXIT, Instruction};
use super::layout::Stack::{Data, Locals, Loop, Return};
use super::layout::{Layout, SLOTS};
use super::primitives::Op;
use crate::error::{Error, Result, code};

/// What is to happen after an instruction.
#[derive(Clone, Copy)]
pub enum Step {
    Next(usize),
    /// A call, or a jump backward: a place where native code may start.
    Enter(usize),
    /// The word that the host started has returned.
    Done,
    /// The instruction needs the outside world. The caller runs it, then goes on to the next cell.
    Service(Instruction),
}

impl Vm {
    #[inline]
    pub fn step(&mut self, pc: usize) -> Result<Step> {
        match self.encoding.decode(self.operand(pc)?) {
            Instruction::Op(op) => self.operate(op, pc),
            Instruction::Literal(number) => self.push(number).map(|()| Step::Next(pc + 1)),
            Instruction::Call(token) => {
                let target: usize = self.target(token)?;
                if self.code(pc + 1) != Some(EXIT) {
                    self.push_to(Return, [pc as i64 + 1])?;
                }
                Ok(Step::Enter(target))
            }
            host @ Instruction::Host(_) => Ok(Step::Service(host)),
        }
    }

    /// What `exit` does.
    pub fn leave(&mut self) -> Result<Step> {
        if self.require(Return, 0, 0)? <= self.floor {
            return Ok(Step::Done);
        }
        match self.pop_from(Return)? {
            [0] => Ok(Step::Done),
            [address] => Ok(Step::Next(self.target(address)?)),
        }
    }

    #[inline]
    fn operand(&self, number: usize) -> Result<i64> {
        Ok(self.load(self.layout.code_address(self.target(number as i64)?)))
    }

    fn branch(&self, pc: usize, taken: bool) -> Result<Step> {
        if !taken {
            return Ok(Step::Next(pc + 2));
        }
        let target: usize = self.target(self.operand(pc + 1)?)?;
        Ok(if target <= pc { Step::Enter(target) } else { Step::Next(target) })
    }

    /// Replaces the top `N` cells with `M` made from them.
    #[inline]
    fn apply<const N: usize, const M: usize>(
        &mut self,
        effect: impl FnOnce([i64; N]) -> [i64; M],
    ) -> Result<()> {
        let taken: [i64; N] = self.take()?;
        self.give(effect(taken))
    }

    /// Adds to the innermost loop's index, and returns the limit and the old index.
    fn advance_index(&mut self, amount: i64) -> Result<[i64; 2]> {
        let [body, limit, index] = self.pop_from(Loop)?;
        self.push_to(Loop, [body, limit, index.wrapping_add(amount)])?;
        Ok([limit, index])
    }

    fn operate(&mut self, op: Op, pc: usize) -> Result<Step> {
        let layout: Layout = self.layout;
        match op {
            Op::Exit => return self.leave(),
            Op::Lit => return self.push(self.operand(pc + 1)?).map(|()| Step::Next(pc + 2)),
            Op::Jmp => return self.branch(pc, true),
            Op::Jmpz | Op::Jmpnz => {
                let flag: i64 = self.pop()?;
                return self.branch(pc, (flag == 0) == (op == Op::Jmpz));
            }
            Op::Njmpz | Op::Njmpnz => {
                return self.branch(pc, (self.peek(Data, 0)? == 0) == (op == Op::Njmpz));
            }

            Op::Noop => {}
            Op::Dup => self.push(self.peek(Data, 0)?)?,
            Op::Drop if self.forgives_drop && self.pointer(Data) == 0 => {}
            Op::Drop => self.apply(|[_]| [])?,
            Op::Swap => self.apply(|[a, b]| [b, a])?,
            Op::Over => self.push(self.peek(Data, 1)?)?,
            Op::ToR => self.take::<1>().and_then(|value| self.push_to(Return, value))?,
            Op::RFetch => self.push(self.peek(Return, 0)?)?,
            Op::RFrom => self.pop_from::<1>(Return).and_then(|value| self.give(value))?,

            // The address is still on the stack during a fetch, so `(sp) @` counts it.
            Op::Fetch => {
                let value: i64 = self.fetch(self.peek(Data, 0)?)?;
                self.apply(|[_]| [value])?;
            }
            Op::CFetch => {
                let byte: u8 = self.read(self.peek(Data, 0)?, 1)?[0];
                self.apply(|[_]| [byte.into()])?;
            }
            Op::Store => self.take().and_then(|[value, address]| self.store(address, value))?,
            Op::CStore => self.take().and_then(|[byte, address]| self.write(address, &[byte as u8]))?,
            Op::PlusStore => {
                let [amount, address] = self.take()?;
                self.store(address, self.fetch(address)?.wrapping_add(amount))?;
            }
            Op::CMove => self.take().and_then(|[from, to, length]| self.copy(from, to, length))?,
            Op::Fill => self.take().and_then(|[address, length, byte]| {
                self.buffer(address, length).map(|it| it.fill(byte as u8))
            })?,
            Op::Compare => {
                let [first, first_length, second, second_length] = self.take()?;
                self.push(self.read(first, first_length)?.cmp(self.read(second, second_length)?) as i64)?;
                self.spend_on_bytes(first_length as usize)?;
            }
            Op::SLen => {
                let length: usize = self.string(self.peek(Data, 0)?)?.len();
                self.spend_on_bytes(length)?;
                self.apply(|[_]| [length as i64])?;
            }

            Op::Frame => self.push_to(Locals, [0; 3])?,
            Op::Unframe if self.require(Locals, 0, 0)? < 3 => {}
            Op::Unframe => _ = self.pop_from::<3>(Locals)?,
            Op::XStore | Op::YStore | Op::ZStore => {
                let value: i64 = self.pop()?;
                self.put(self.below_top(Locals, op.local_depth())?, value);
            }
            Op::XFetch | Op::YFetch | Op::ZFetch => self.push(self.peek(Locals, op.local_depth())?)?,
            Op::XFetchInc | Op::YFetchInc | Op::ZFetchInc => {
                let slot: usize = self.below_top(Locals, op.local_depth())?;
                self.push(self.load(slot))?;
                self.put(slot, self.load(slot).wrapping_add(1));
            }
            Op::ToLocal => self.take::<1>().and_then(|value| self.push_to(Locals, value))?,
            Op::Local => {
                let depth: usize = (self.pop()? as usize).min(2 * SLOTS);
                self.push(self.peek(Locals, depth)?)?;
            }
            Op::SetLocal => {
                let [value, depth] = self.take()?;
                self.put(self.below_top(Locals, (depth as usize).min(2 * SLOTS))?, value);
            }
            Op::Unlocal => {
                let count: usize = (self.pop()? as usize).min(SLOTS);
                self.set_pointer(Locals, (self.require(Locals, count, 0)? - count) as i64);
            }

            Op::Mul => self.apply(|[a, b]| [a.wrapping_mul(b)])?,
            Op::Add => self.apply(|[a, b]| [a.wrapping_add(b)])?,
            Op::Sub => self.apply(|[a, b]| [a.wrapping_sub(b)])?,
            Op::Inc => self.apply(|[n]| [n.wrapping_add(1)])?,
            Op::Dec => self.apply(|[n]| [n.wrapping_sub(1)])?,
            Op::Negate => self.apply(|[n]| [n.wrapping_neg()])?,
            Op::Less => self.apply(|[a, b]| [(a < b).into()])?,
            Op::Equal => self.apply(|[a, b]| [(a == b).into()])?,
            Op::Greater => self.apply(|[a, b]| [(a > b).into()])?,
            Op::ULess => self.apply(|[a, b]| [((a as u64) < b as u64).into()])?,
            Op::IsZero => self.apply(|[n]| [(n == 0).into()])?,
            Op::Min => self.apply(|[a, b]| [a.min(b)])?,
            Op::Max => self.apply(|[a, b]| [a.max(b)])?,
            Op::And => self.apply(|[a, b]| [a & b])?,
            Op::Or => self.apply(|[a, b]| [a | b])?,
            Op::Xor => self.apply(|[a, b]| [a ^ b])?,
            Op::Halve => self.apply(|[n]| [n >> 1])?,
            Op::LShift | Op::RShift => self.apply(|[n, bits]| match op {
                _ if bits as u64 >= layout.bits().into() => [0],
                Op::LShift => [n << bits],
                _ => [(layout.unsigned(n) >> bits) as i64],
            })?,
            Op::DivMod => match self.take()? {
                [_, 0] => return Err(Error::from_code(code::DIVISION_BY_ZERO)),
                [a, -1] if a == -1 << (layout.bits() - 1) => {
                    return Err(Error::from_code(code::OUT_OF_RANGE));
                }
                [a, b] => self.give([a % b, a / b])?,
            },
            Op::UMul => self.apply(|[a, b]| layout.split(layout.join(a, 0) * layout.join(b, 0)))?,
            Op::UDivMod => match self.take()? {
                [_, _, 0] => return Err(Error::from_code(code::DIVISION_BY_ZERO)),
                [_, high, by] if high as u64 >= by as u64 => {
                    return Err(Error::from_code(code::OUT_OF_RANGE));
                }
                [low, high, by] => {
                    let (double, by): (u128, u128) = (layout.join(low, high), layout.join(by, 0));
                    self.give([(double % by) as i64, (double / by) as i64])?;
                }
            },

            Op::For => self.pop().and_then(|limit| self.push_to(Loop, [pc as i64 + 1, limit, 0]))?,
            Op::Do => self.take().and_then(|[limit, index]| self.push_to(Loop, [0, limit, index]))?,
            Op::Index => self.push(self.peek(Loop, 0)?)?,
            Op::Outside => self.push(self.peek(Loop, 3)?)?,
            Op::Unloop => _ = self.pop_from::<3>(Loop)?,
            Op::Next => {
                let [limit, index] = self.advance_index(1)?;
                if layout.wrap(index.wrapping_add(1)) < limit {
                    return Ok(Step::Enter(self.target(self.peek(Loop, 2)?)?));
                }
                self.pop_from::<3>(Loop)?;
            }
            Op::Loop | Op::PlusLoop => {
                let amount: i64 = if op == Op::Loop { 1 } else { self.pop()? };
                let [limit, index] = self.advance_index(amount)?;
                let before: i64 = layout.wrap(index.wrapping_sub(limit));
                let after: i64 = layout.wrap(before.wrapping_add(amount));
                self.push(((before ^ after) & (before ^ amount) < 0).into())?;
            }

            Op::Throw if self.peek(Data, 0)? == 0 => self.apply(|[_]| [])?,
            Op::Throw
            | Op::Type
            | Op::ZType
            | Op::Find
            | Op::Key
            | Op::KeyReady
            | Op::Emit
            | Op::FOpen
            | Op::FClose
            | Op::FRead
            | Op::FWrite
            | Op::Ms
            | Op::Timer
            | Op::AddWord
            | Op::Outer
            | Op::System => {
                return Ok(Step::Service(Instruction::Op(op)));
            }
        }
        Ok(Step::Next(pc + 1))
    }
}
