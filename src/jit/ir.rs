//! A small SSA form between cell code and Cranelift.
//!
//! It is cheap to build, so the translator can make several passes, and it holds no reference to
//! the machine, so another thread can compile it. Every value has 64 bits.

use std::collections::VecDeque;

pub type Var = u32;
pub type BlockId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Const(i64),
    Var(Var),
}

/// Comparisons give 1 or 0. Shifts and divisions are given only operands for which they are defined.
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

/// `bytes` bytes at `index + offset`, counted from the machine's memory or from host address 0.
/// One byte loads unsigned, four signed.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub in_machine: bool,
    pub index: Value,
    pub offset: i32,
    pub bytes: usize,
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
    Select(Var, Value, Value, Value),
    Load(Var, Access),
    Store(Access, Value),
    /// Reads a host address that another thread writes.
    Poll(Var, usize),
    StackPointer(Var),
    /// Goes to the block unless the value is from `min` to `max`.
    Check {
        value: Value,
        min: i64,
        max: i64,
        otherwise: BlockId,
    },
    /// Goes to the block if the value is 0.
    Require(Value, BlockId),
    /// Calls the code at an address, or else the function itself.
    Call([Var; 5], Option<Value>, Arguments),
    /// Calls a function of the host's that takes and returns integers.
    CallHost(Var, Value, Vec<Value>),
}

#[derive(Clone, Debug, Default)]
pub enum End {
    /// Only in a pass that will be thrown away.
    #[default]
    Open,
    Jump(BlockId, Vec<Value>),
    Branch(Value, BlockId, BlockId),
    Return(Outcome),
    TailCall(Value, Arguments),
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: Vec<Var>,
    pub insts: Vec<Inst>,
    pub end: End,
    pub is_cold: bool,
}

/// Block 0 is the entry, and takes the `Arguments`.
#[derive(Debug, Default)]
pub struct Function {
    pub blocks: Vec<Block>,
    pub vars: Var,
}

/// The most instructions that may be run needlessly to spare a branch.
const SPECULATION: usize = 5;

impl Function {
    pub fn var(&mut self) -> Var {
        self.vars += 1;
        self.vars - 1
    }

    /// Turns each branch between two short calculations into a selection, which cannot be mispredicted.
    pub fn remove_short_branches(&mut self) {
        for id in 0..self.blocks.len() {
            let End::Branch(condition, yes, no) = self.blocks[id].end else { continue };
            let (yes, no): (Block, Block) = match (&self.blocks[yes], &self.blocks[no]) {
                (yes, no) if yes.insts.len() + no.insts.len() <= SPECULATION => (yes.clone(), no.clone()),
                _ => continue,
            };
            let (End::Jump(target, if_yes), End::Jump(other, if_no)) = (yes.end, no.end) else { continue };
            let mut insts: Vec<Inst> = [yes.insts, no.insts].concat();
            let differing: usize = if_yes.iter().zip(&if_no).filter(|(a, b)| a != b).count();
            if target != other || differing > 2 || !insts.iter().all(Inst::is_cheap) {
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
