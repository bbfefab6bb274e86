//! The intermediate representation (IR): a small SSA form between code cells and machine code.
//!
//! The IR is cheap to build, so the translator can afford several passes. Every value has 64 bits. No
//! instruction can name a host address, which lets `verify` prove where each access and each call goes,
//! unless the program has loaded C.
//!
//! No value is live across a `Call`, and a value enters a loop only as a parameter of the loop's head. So a
//! function needs no stack frame, and liveness analysis needs only one pass.

mod operands;
mod order;
mod simplify;
mod values;

pub use values::{Binary, Condition, Sum, Test, Value, Var};

use crate::vm::instruction::Op;
use crate::vm::stack::Stack;

pub type BlockId = usize;

/// Returns true if a float operation is compiled to processor instructions instead of a helper call.
pub fn is_machine_float(op: Op) -> bool {
    use Op::*;
    #[cfg(target_arch = "x86_64")]
    let can_round: bool = std::arch::is_x86_feature_detected!("sse4.1");
    #[cfg(not(target_arch = "x86_64"))]
    let can_round: bool = true;
    matches!(op, FromInt | ToInt | FAdd | FSub | FMul | FDiv | FNegate | FAbs | FSqrt)
        || (can_round && matches!(op, FFloor | FRound | FTrunc))
}

/// The region of memory that an access must stay within.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    /// The machine's memory, by address.
    Memory,
    /// One stack, by slot number.
    Stack(Stack),
    /// The fields that native code shares with its caller, by number.
    Context,
    /// C's memory. The index is a pointer, with nothing added. Only a machine that has loaded C may use it.
    Foreign,
}

/// The operand of a load or store: `bytes` bytes at `index` in an area. A 1-byte load is zero-extended, and a
/// 4-byte load is sign-extended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub area: Area,
    pub index: Sum,
    pub bytes: u8,
}

impl Location {
    /// Returns the pointer, if the location is in C's memory.
    pub fn pointer(self) -> Option<Value> {
        (self.area == Area::Foreign)
            .then(|| self.index.root.map_or(Value::Const(self.index.offset), Value::Var))
    }
    /// Returns the location's byte offset from the start of the machine's memory.
    #[inline]
    pub fn address(self) -> Sum {
        let shift = self.bytes.trailing_zeros() as u8;
        let scaled = Sum { shift, offset: self.index.offset << shift, ..self.index };
        match self.area {
            Area::Memory | Area::Foreign => self.index,
            Area::Stack(stack) => scaled.plus(stack.start() as i64),
            Area::Context => scaled,
        }
    }
}

/// A condition that must hold for native code to continue. Otherwise the code takes a side exit.
#[derive(Clone, Copy, Debug)]
pub enum Guard {
    /// The sum lies between the two bounds, inclusive. The first bound must not exceed the second.
    Within(Sum, i64, i64),
    Holds(Condition),
    /// The variable is neither 0 nor -1.
    Divisor(Var),
    /// Always fails.
    Never,
    /// This return stack pointer is not below the floor.
    AboveFloor(Sum),
    /// The write barrier: the cell at `address` is not watched. With `may_straddle`, the next cell is not
    /// watched either if the address is unaligned.
    Unwatched {
        address: Sum,
        may_straddle: bool,
        /// Optional bounds `[first, gap, gap_end]` for a quick test. An address from `first` up passes
        /// without a look at the barrier's marks, unless it lies in `gap..gap_end`.
        shortcut: Option<[u32; 3]>,
    },
    /// Counts this many steps, like `Inst::Count`. When a poll is due, fails if an interrupt is pending.
    NoInterrupt(i32),
    /// The thread's stack has room for more calls.
    NativeStack,
}

impl Guard {
    pub fn within(sum: Sum, min: i64, max: i64) -> Self {
        if min <= max { Self::Within(sum, min, max) } else { Self::Never }
    }
}

/// The most operands that a helper takes.
pub const HELPER_OPERANDS: usize = 4;

/// A fact that the translator asserts at the start of a block. The verifier checks it on every incoming edge.
#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Within(Value, i64, i64),
    /// The parameter equals the return stack pointer at the function's entry, plus this offset.
    ReturnPointer(Var, i64),
}

/// The arguments of a native function: the data stack pointer, the return stack pointer, the top of the data
/// stack, and the cell at which the function starts.
pub type Arguments = [Value; 4];
/// The results of a native function: the data stack pointer, the return stack pointer, the top of the data
/// stack, a packed `Departure`, and a return address. The return address is the one that the word's own
/// `exit` will use, or 0 if the function stopped anywhere else.
pub type ReturnValues = [Value; 5];

#[derive(Clone, Copy, Debug)]
pub enum Inst {
    /// A sum, plus an optional second variable.
    Add(Var, Option<Var>, Sum),
    Binary(Var, Binary, Value, Value),
    /// The remainder and the quotient of a signed division that rounds toward zero. The divisor must not be 0,
    /// and may be -1 only if the dividend is not `i64::MIN`.
    Divide([Var; 2], Value, Value),
    /// The remainder and the quotient of an unsigned 128-bit number. The operands are its low half, its high
    /// half, and a divisor that must be greater than the high half.
    DivideWide([Var; 2], [Value; 3]),
    /// 1 if the condition holds, and else 0.
    Flag(Var, Condition),
    Select(Var, Condition, Value, Value),
    /// Sign-extends the low 32 bits.
    Narrow(Var, Value),
    /// An operation that `is_machine_float`, as `float::compute` defines it, except that an out-of-range `ToInt`
    /// yields `i64::MIN` or `i64::MAX`. `SingleFetch` and `SingleStore` stand for their conversions alone, from
    /// and to a 32-bit float in the low bits of an integer.
    Float(Var, Op, Value, Value),
    Load(Var, Location),
    Store(Location, Value),
    /// Counts approximately this many steps, from which the time saved by native code is estimated.
    Count(i32),
    /// Goes to a side exit unless the guard holds.
    Guard(Guard, BlockId),
    /// Calls the word named in the arguments. If the callee reaches its own `exit` with `return_address`, the
    /// results are the first three of its `ReturnValues`. Otherwise the calling function returns too.
    Call {
        results: [Var; 3],
        arguments: Arguments,
        return_address: u32,
    },
    /// Has the interpreter run the instruction at this cell, on the state in memory. The last operand is the
    /// instruction's host word number, if it has one. The result is the new data stack pointer. If the helper
    /// stops native code, the instruction does not return.
    Interpret(Var, usize, Option<usize>),
    /// Calls the helper for the word at this index in `context::DIRECT_WORDS`, which validates its own operands.
    CallHost(Var, usize, [Option<Value>; HELPER_OPERANDS]),
}

#[derive(Clone, Debug, Default)]
pub enum End {
    /// The block is unfinished. This may remain only in a pass whose result is thrown away.
    #[default]
    Open,
    Jump(BlockId, Vec<Value>),
    /// Goes to the first block if the condition holds, and else to the second. The first block is the one
    /// that should be laid out next.
    Branch(Condition, BlockId, BlockId),
    /// Goes to the block `first + table[index]`. The blocks of a switch have consecutive numbers and no
    /// parameters.
    Switch {
        index: Value,
        first: BlockId,
        table: Box<[u16]>,
    },
    Return(ReturnValues),
    TailCall(Arguments),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockRole {
    #[default]
    Plain,
    /// The target of a loop's backward jumps.
    LoopHead,
    /// The target of failed guards. The block ends with a return.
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

/// The kind of register that a variable is best kept in. An operand may be of either class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Integer,
    Float,
}

/// A function in SSA form. Block 0 is the entry, and its parameters are the first three `Arguments`.
#[derive(Debug, Default)]
pub struct Function {
    pub blocks: Vec<Block>,
    /// The register class of each variable.
    pub classes: Vec<Class>,
}

impl Function {
    pub fn var(&mut self, class: Class) -> Var {
        self.classes.push(class);
        self.classes.len() as Var - 1
    }
}
