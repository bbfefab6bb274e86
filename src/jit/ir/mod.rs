//! A small SSA form between cell code and machine code.
//!
//! It is cheap to build, so the translator can make several passes. Every value has 64 bits. No
//! instruction can name a host address, which is what lets `verify` prove where each access and call goes.
//!
//! No value outlives a `Call` or enters a loop, other than as a parameter of the loop's head. That
//! is why a function needs no frame, and why one pass is enough to find where its values live.

mod operands;
mod order;
mod simplify;
mod values;

pub use values::{Binary, Condition, Sum, Test, Value, Var};

use crate::vm::instruction::Op;
use crate::vm::stack::Stack;

pub type BlockId = usize;

/// The calculations on floats that the processor has too.
pub const MACHINE_FLOATS: [Op; 9] = {
    use Op::*;
    [FromInt, ToInt, FAdd, FSub, FMul, FDiv, FNegate, FAbs, FSqrt]
};

/// What an access is meant to stay within.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    /// The machine's memory, by address.
    Memory,
    /// One stack, by slot number.
    Stack(Stack),
    /// The fields that native code shares with its caller, by number.
    Context,
}

/// So many bytes of an area. One byte loads unsigned, four signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub area: Area,
    pub index: Sum,
    pub bytes: u8,
}

impl Location {
    /// How far it lies from the start of the machine's memory.
    #[inline]
    pub fn address(self) -> Sum {
        let shift = self.bytes.trailing_zeros() as u8;
        let scaled = Sum { shift, offset: self.index.offset << shift, ..self.index };
        match self.area {
            Area::Memory => self.index,
            Area::Stack(stack) => scaled.plus(stack.start() as i64),
            Area::Context => scaled,
        }
    }
}

/// A condition for going on.
#[derive(Clone, Copy, Debug)]
pub enum Guard {
    /// The sum is from the first bound to the second, which is not the lower.
    Within(Sum, i64, i64),
    Holds(Condition),
    /// The variable is neither 0 nor -1.
    Divisor(Var),
    Never,
    /// The return stack may be lowered to this pointer.
    AboveFloor(Sum),
    /// Nothing was derived from the cell at this address, nor from the next if it is not aligned.
    Unwatched {
        address: Sum,
        may_straddle: bool,
        /// If there are any: every address from the first on passes, but for those from the second to the third.
        shortcut: Option<[u32; 3]>,
    },
    /// Counts about so many steps, like `Inst::Count`. If it is time to poll, there is no interrupt.
    NoInterrupt(i32),
    /// The thread's stack has room for more calls.
    NativeStack,
}

impl Guard {
    pub fn within(sum: Sum, min: i64, max: i64) -> Self {
        if min <= max { Self::Within(sum, min, max) } else { Self::Never }
    }
}

/// The functions of the host that native code can call. Each checks its own operands.
#[derive(Clone, Copy, Debug)]
pub enum Helper {
    /// One of `context::DIRECT_WORDS`.
    Direct(usize),
    /// `float::compute`, given an instruction's number.
    Compute,
    /// Tells the driver of a `catch`, given the pointers that a `throw` is to restore.
    BeginCatch,
}

/// The most operands that a helper takes.
pub const HELPER_OPERANDS: usize = Stack::ALL.len();

/// What the translator holds to be true whenever a block is entered.
#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Within(Value, i64, i64),
    /// This parameter is the return stack pointer that the function was called with, plus so much.
    ReturnPointer(Var, i64),
}

/// What native code is called with: the data and return stack pointers, the top of the data stack,
/// and the cell that it starts at.
pub type Arguments = [Value; 4];
/// What it returns: the same with a `Departure` for the cell, and, if that is the word's own `exit`, where
/// it will return to.
pub type ReturnValues = [Value; 5];

#[derive(Clone, Copy, Debug)]
pub enum Inst {
    /// A sum, and perhaps another variable added to it.
    Add(Var, Option<Var>, Sum),
    Binary(Var, Binary, Value, Value),
    /// The quotient of an unsigned double, given its low cell, its high cell and a divisor above that.
    DivideWide(Var, [Value; 3]),
    /// 1 if the condition holds, and else 0.
    Flag(Var, Condition),
    Select(Var, Condition, Value, Value),
    /// Sign-extends the low 32 bits.
    Narrow(Var, Value),
    /// One of `MACHINE_FLOATS`, as `float::compute` defines it, but that a `ToInt` which does not
    /// fit gives the least or the greatest number.
    Float(Var, Op, Value, Value),
    Load(Var, Location),
    Store(Location, Value),
    /// About so many steps are being taken, which tells what native code saves.
    Count(i32),
    /// Goes to a side exit unless the guard holds.
    Guard(Guard, BlockId),
    /// Calls the word that the arguments name. If it gets to its own `exit` with this return
    /// address, the results are the first three of its outcome. Otherwise the caller returns too.
    Call {
        results: [Var; 3],
        arguments: Arguments,
        return_address: u32,
    },
    /// Has the interpreter run the instruction at this cell, which may be known to be this host word, on
    /// the state in memory. The result is the data stack's pointer, unless native code is stopped there.
    Interpret(Var, usize, Option<usize>),
    CallHost(Var, Helper, [Option<Value>; HELPER_OPERANDS]),
}

#[derive(Clone, Debug, Default)]
pub enum End {
    /// Only in a pass that will be thrown away.
    #[default]
    Open,
    Jump(BlockId, Vec<Value>),
    /// To the first block if the condition holds. That is also the one that is best laid out next.
    Branch(Condition, BlockId, BlockId),
    Return(ReturnValues),
    TailCall(Arguments),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockRole {
    #[default]
    Plain,
    /// Jumps come back to it.
    LoopHead,
    /// Guards lead to it, and it returns.
    SideExit,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub role: BlockRole,
    pub params: Vec<Var>,
    pub claims: Vec<Claim>,
    pub insts: Vec<Inst>,
    pub end: End,
}

/// The kind of register that a variable is best kept in. Any instruction takes either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Integer,
    Float,
}

/// Block 0 is the entry, and takes the first three `Arguments`.
#[derive(Debug, Default)]
pub struct Function {
    pub blocks: Vec<Block>,
    /// One for each variable.
    pub classes: Vec<Class>,
}

impl Function {
    pub fn var(&mut self, class: Class) -> Var {
        self.classes.push(class);
        self.classes.len() as Var - 1
    }
}
