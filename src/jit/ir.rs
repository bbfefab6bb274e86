//! A small SSA form between cell code and Cranelift.
//!
//! It is cheap to build, so the translator can make several passes, and it holds no reference to
//! the machine, so another thread can compile it. Every value has 64 bits. No instruction can name
//! a host address, which is what lets `verify` prove where each access and call goes.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::tuning::{SELECTIONS, SPECULATION};
use crate::vm::instruction::Op;
use crate::vm::stack::Stack;

pub type Var = u32;
pub type BlockId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Const(i64),
    Var(Var),
}

/// Comparisons give 1 or 0. Shifts use the low six bits of their count. `Div` needs a `Guard::Divisor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    MulHigh,
    Div,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftSigned,
    Min,
    Max,
    Less,
    Below,
    Equal,
}

impl Binary {
    pub fn fold(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::MulHigh => ((u128::from(a as u64) * u128::from(b as u64)) >> 64) as i64,
            Self::Div => a.checked_div(b).unwrap_or(0),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => (a as u64).wrapping_shr(b as u32) as i64,
            Self::ShiftSigned => a.wrapping_shr(b as u32),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => (a < b).into(),
            Self::Below => ((a as u64) < b as u64).into(),
            Self::Equal => (a == b).into(),
        }
    }
}

/// The numeric instructions that the processor has too.
pub const MACHINE_FLOATS: [Op; 12] = {
    use Op::*;
    [FromInt, ToInt, FLess, FAtMost, FEqual, FAdd, FSub, FMul, FDiv, FNegate, FAbs, FSqrt]
};

/// What an access is meant to stay within.
#[derive(Clone, Copy, Debug)]
pub enum Area {
    /// The machine's memory, by address.
    Memory,
    /// One stack, by slot number.
    Stack(Stack),
    /// The fields that native code shares with its caller, by number.
    Context,
    /// The watch map, whose address is this value, by cell.
    WatchMap(Value),
}

/// `bytes` bytes at `index + offset` of an area. One byte loads unsigned, four signed.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    pub area: Area,
    pub index: Value,
    pub offset: i32,
    pub bytes: usize,
}

/// A condition for going on.
#[derive(Clone, Copy, Debug)]
pub enum Guard {
    /// The value is from the first bound to the second, which is not the lower.
    Within(Value, i64, i64),
    Never,
    /// The return stack may be lowered to this pointer.
    AboveFloor(Value),
    /// The value is neither 0 nor -1.
    Divisor(Value),
    NoInterrupt,
    /// There is no interrupt, and the thread's stack has room for more calls.
    NativeStack,
}

impl Guard {
    pub fn within(value: Value, min: i64, max: i64) -> Self {
        if min <= max { Self::Within(value, min, max) } else { Self::Never }
    }
}

/// The functions of the host that native code can call. Each checks its own operands.
#[derive(Clone, Copy, Debug)]
pub enum Helper {
    RunInstruction,
    /// One of `context::DIRECT_WORDS`.
    Direct(usize),
    DivideDouble,
    /// `float::compute`, given an instruction's number.
    Compute,
}

/// What the translator holds to be true whenever a block is entered.
#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Within(Value, i64, i64),
    /// This parameter is the return stack pointer that the function was called with, plus so much.
    ReturnPointer(Var, i64),
}

/// What native code returns: the data and return stack pointers, the top of the data stack,
/// the complement of the cell to run next, and, if that is the word's own `exit`, where it will return to.
/// (A plain cell number would be merged with equal return addresses, and kept in a register for that.)
pub type Outcome = [Value; 5];
/// What native code is called with: the first three of those, and the cell that it starts at.
pub type Arguments = [Value; 4];

#[derive(Clone, Debug)]
pub enum Inst {
    Binary(Var, Binary, Value, Value),
    /// Sign-extends the low 32 bits.
    Narrow(Var, Value),
    /// One of `MACHINE_FLOATS`, as `float::compute` defines it.
    Float(Var, Op, Value, Value),
    Select(Var, Value, Value, Value),
    Load(Var, Location),
    Store(Location, Value),
    /// Goes to the block unless the guard holds.
    Guard(Guard, BlockId),
    /// Calls the word that the arguments name. If it gets to its own `exit` with this return
    /// address, the results are the first three of its outcome. Otherwise the caller returns too.
    Call {
        results: [Var; 3],
        arguments: Arguments,
        return_address: usize,
        is_recursive: bool,
    },
    CallHost(Var, Helper, Vec<Value>),
}

#[derive(Clone, Debug, Default)]
pub enum End {
    /// Only in a pass that will be thrown away.
    #[default]
    Open,
    Jump(BlockId, Vec<Value>),
    Branch(Value, BlockId, BlockId),
    Return(Outcome),
    TailCall(Arguments),
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: Vec<Var>,
    /// Present where paths join. Nothing else that was known on the way is relied on after that.
    pub claims: Option<Vec<Claim>>,
    pub insts: Vec<Inst>,
    pub end: End,
    pub is_cold: bool,
}

/// Block 0 is the entry, and takes the `Arguments`.
#[derive(Debug, Default)]
pub struct Function {
    pub blocks: Vec<Block>,
    pub vars: Var,
    /// The parameters that are best kept in float registers.
    pub float_params: FxHashSet<Var>,
}

impl Function {
    pub fn var(&mut self) -> Var {
        self.vars += 1;
        self.vars - 1
    }

    /// Turns each branch between two short calculations into a selection, which cannot be mispredicted.
    /// Where the steps are counted, each side has a subtraction from the fuel too.
    pub fn remove_short_branches(&mut self, is_metered: bool) {
        let extra = usize::from(is_metered);
        for id in 0..self.blocks.len() {
            let End::Branch(condition, yes, no) = self.blocks[id].end else { continue };
            let (yes, no): (Block, Block) = match (&self.blocks[yes], &self.blocks[no]) {
                (yes, no) if yes.insts.len() + no.insts.len() <= SPECULATION + 2 * extra => {
                    (yes.clone(), no.clone())
                }
                _ => continue,
            };
            let (End::Jump(target, if_yes), End::Jump(other, if_no)) = (yes.end, no.end) else { continue };
            let mut insts: Vec<Inst> = [yes.insts, no.insts].concat();
            let differing: usize = if_yes.iter().zip(&if_no).filter(|(a, b)| a != b).count();
            if target != other || differing > SELECTIONS + extra || !insts.iter().all(Inst::is_cheap) {
                continue;
            }
            let select = |(&a, &b): (&Value, &Value)| {
                if a == b {
                    return a;
                }
                let chosen: Var = self.var();
                insts.push(Inst::Select(chosen, condition, a, b));
                Value::Var(chosen)
            };
            let arguments: Vec<Value> = if_yes.iter().zip(&if_no).map(select).collect();
            self.blocks[id].insts.append(&mut insts);
            self.blocks[id].end = End::Jump(target, arguments);
        }
    }

    /// How many jumps it takes at least to get from one block to another.
    pub fn distance(&self, from: BlockId, to: BlockId) -> usize {
        let mut seen: Vec<bool> = vec![false; self.blocks.len()];
        let mut front: VecDeque<(BlockId, usize)> = [(from, 0)].into();
        while let Some((id, jumps)) = front.pop_front() {
            match self.blocks[id].end {
                _ if id == to => return jumps,
                _ if std::mem::replace(&mut seen[id], true) => {}
                End::Jump(next, _) => front.push_back((next, jumps + 1)),
                End::Branch(_, yes, no) => front.extend([(yes, jumps + 1), (no, jumps + 1)]),
                _ => {}
            }
        }
        usize::MAX
    }
}

impl Inst {
    /// Whether it is quick, and harmless when it was not asked for.
    fn is_cheap(&self) -> bool {
        match self {
            Self::Binary(_, Binary::Div, _, divisor) => matches!(divisor, Value::Const(1..)),
            Self::Binary(..) | Self::Narrow(..) | Self::Select(..) => true,
            _ => false,
        }
    }
}
