//! The fast loop's instructions.

use bytemuck::{Contiguous, Pod, Zeroable};

use crate::vm::instruction::{Op, with_instructions};

/// The most cells that one decoded instruction is made from.
pub const WINDOW: usize = 6;

macro_rules! opcodes {
    ($($op:ident $name:literal $class:ident $effects:tt $effect:literal $help:literal,)*) => {
        /// The fast loop's opcodes: one for each row of the instruction table, then the loop's own opcodes
        /// and its superinstructions. An opcode whose name ends in `N` takes its last operand from
        /// `Decoded::number` instead of from the stack.
        #[derive(Clone, Copy, PartialEq, Eq, Contiguous)]
        #[repr(u8)]
        #[rustfmt::skip]
        pub enum Opcode {
            #[allow(dead_code, reason = "it is what zeroed memory holds")]
            Undecoded,
            $($op,)*
            Slow, NativeEntry,
            Call, TailCall, CallValue, Execute, Push, PushWide, PushExit, LitExit, Jump,
            If, DupIf, IfLess, IfEqual, IfGreater, IfLessN, IfEqualN, IfGreaterN, IfAndN,
            DupIfLessN, DupIfEqualN, DupIfGreaterN, IfLoop,
            Nip, Rot, TwoDup, TwoDrop,
            FetchN, StoreN, OffsetFetch, OffsetStore, IndexedFetch, IndexedStore, AddCFetch, AddCStore,
            LocalN, SetLocalN, UnlocalN,
            FloatLit, FFetchN, FStoreN,
            AddN, MulN, AndN, OrN, XorN, LessN, EqualN, GreaterN, DivN, ModN, Indexed, OverAdd, IndexAdd,
        }

        impl From<Op> for Opcode {
            fn from(op: Op) -> Self {
                match op { $(Op::$op => Self::$op,)* }
            }
        }
    };
}
with_instructions!(opcodes);

/// A decoded instruction. There is one for each code cell, and all zeros means not yet decoded.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Decoded {
    pub opcode: u8,
    /// For a conditional jump, twice the number of cells that it spans, plus 1 if it jumps when its test is
    /// true.
    pub shape: u8,
    /// A conditional jump's signed distance in cells, the scale of an index, or the depth of x, y or z.
    pub small: i16,
    /// A literal operand, or the target of a call or an unconditional jump.
    pub number: i32,
}
