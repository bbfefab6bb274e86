//! The fast loop's instructions.

use bytemuck::{Contiguous, Pod, Zeroable};

use crate::vm::instruction::{Op, with_instructions};

/// The most cells that one decoded instruction is made from.
pub const WINDOW: usize = 6;

macro_rules! opcodes {
    ($($op:ident $name:literal $class:ident $effects:tt $effect:literal $help:literal,)*) => {
        /// Each instruction of the table by itself, then the fast loop's own and its superinstructions.
        /// A name ending in `N` takes the decoded number in place of the top of the stack.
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

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Decoded {
    pub opcode: u8,
    /// For a conditional jump: twice the cells that it spans, plus 1 if it jumps on true.
    pub shape: u8,
    /// A conditional jump's distance, or the scale of an index.
    pub small: i16,
    pub number: i32,
}
