//! The fast loop's instructions.

use bytemuck::{Pod, Zeroable};

use crate::vm::instruction::{Op, with_instructions};
use crate::vm::stack::Stack;

/// The most consecutive cells that one decoded instruction is made from.
pub const WINDOW: usize = 12;
/// The most steps that one decoded instruction stands for.
pub const MOST_STEPS: u8 = 15;
/// The number of slots that the loop keeps free on each stack. A superinstruction does not push its
/// intermediate values, and this margin ensures that `step` would have had room for them.
pub const SLACK: usize = 4;

/// The fast loop's opcodes: one for each row of the instruction table, then the loop's own opcodes
/// and its superinstructions.
///
/// - A name that ends in `N` takes its last operand from `Decoded::number`.
/// - A name that ends in `With` takes its last operand from `Decoded::source`, times `Decoded::scale`, plus
///   `Decoded::number`.
/// - A name that starts with `Scale` first multiplies the top of the stack by `Decoded::scale`, and adds
///   `Decoded::number`.
/// - A name that starts with `If` is a `Branch`. It compares `Decoded::source` with the top of the stack, or
///   with a limit if the name ends in `N`.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Opcode(u8);

/// Numbers the opcodes. An enum would do, but turning a byte into one costs a test in each dispatch.
macro_rules! opcodes {
    ($($name:ident)*) => {
        enum Number { $($name,)* }

        #[allow(non_upper_case_globals, dead_code, reason = "they stand for variants, and some have no arm")]
        impl Opcode {
            $(pub const $name: Self = Self(Number::$name as u8);)*
        }
    };
}

macro_rules! opcodes_with_table {
    ($($op:ident $name:literal $class:ident $effects:tt $effect:literal $help:literal,)*) => {
        opcodes! {
            Undecoded $($op)*
            Slow NativeEntry Call TailCall CallValue Execute Push PushWide PushExit LitExit
            IfLess IfGreater IfEqual IfBelow IfLessN IfEqualN IfBelowN IfAndN IfLoop IfPlusLoop IfPlusLoopN
            Nip Rot TwoDup TwoDrop AddCFetch AddCStore SetLocalN UnlocalN FloatLit DivN ModN DivPowerN
            PushWith FetchWith CFetchWith StoreWith CStoreWith PlusStoreWith FFetchWith FStoreWith
            AddWith MulWith AndWith OrWith XorWith LessWith EqualWith GreaterWith LShiftWith RShiftWith
            UpdateLocal Scale ScaleFetch ScaleCFetch ScaleStore ScaleCStore ScalePlusStore ScaleSecond SwapScale
        }
    };
}
with_instructions!(opcodes_with_table);

impl From<Op> for Opcode {
    fn from(op: Op) -> Self {
        Self(Self::Exit.0 + op as u8)
    }
}

/// A decoded instruction. There is one for each code cell, and all zeros means not yet decoded.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Decoded {
    pub opcode: Opcode,
    pub source: Source,
    /// For a superinstruction from `fuse`, its steps in the high four bits, and the cells that it spans in the low
    /// four. Any other instruction has 1 in the high bits, or else is one of the `transfer`s.
    span: u8,
    pub scale: i8,
    /// A literal operand, the depth of a local, or the target of a call or a plain jump.
    pub number: i32,
}

/// The slot in which a superinstruction finds an operand. The high two bits select one of the stacks of cells, and
/// the others give the slot's distance below the highest slot that any pointer can stand for.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Source(u8);

impl Source {
    const DISTANCE_BITS: u32 = 6;
    const HIGHEST: usize = Stack::Locals.overhang();
    pub const TOP: Self = Self::slot(Stack::Data, 0).unwrap();
    /// The local z, which always exists. With a scale of 0, it makes an operand a constant.
    pub const ALWAYS: Self = Self::slot(Stack::Locals, 0).unwrap();

    /// Returns the source for the slot at `depth` below the top of `stack`, if there is one.
    #[inline]
    pub const fn slot(stack: Stack, depth: usize) -> Option<Self> {
        let distance: usize = depth.saturating_add(Self::HIGHEST - stack.overhang());
        if distance < 1 << Self::DISTANCE_BITS {
            Some(Self((stack as u8) << Self::DISTANCE_BITS | distance as u8))
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn stack(self) -> usize {
        usize::from(self.0 >> Self::DISTANCE_BITS)
    }

    /// Returns the slot's number, given its stack's pointer.
    #[inline(always)]
    pub fn number(self, pointer: usize) -> isize {
        (pointer + Self::HIGHEST) as isize - isize::from(self.0 % (1 << Self::DISTANCE_BITS))
    }

    /// Returns the lowest pointer at which the stack has the slot.
    pub fn least_pointer(self) -> usize {
        let stack: Stack = Stack::ALL[self.stack()];
        stack.min_pointer_for((stack.overhang() as isize - self.number(0)) as usize)
    }
}

/// A conditional jump, which is packed into `Decoded::scale` and `Decoded::number`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Branch {
    /// The cells to drop from the data stack.
    pub drops: usize,
    /// Whether the jump is taken if the test passes, or if it fails.
    pub on_true: bool,
    /// The distance from the instruction's first cell to the target.
    pub distance: isize,
    pub limit: i64,
}

const DISTANCE_BITS: u32 = 10;
const SPAN_BITS: u32 = 4;

/// A bit for each of the most frequent transfers of control. They are a third of all the instructions that run, and
/// the loop reaches them faster by testing these bits than by an indirect jump on the opcode.
pub mod transfer {
    pub const EXIT: u8 = 1;
    pub const CALL: u8 = 2;
    pub const JUMP: u8 = 4;
    pub const NEXT: u8 = 8;
}

impl Decoded {
    pub fn new(opcode: Opcode) -> Self {
        let span: u8 = match opcode {
            Opcode::Exit => transfer::EXIT,
            Opcode::Call => transfer::CALL,
            Opcode::Jmp => transfer::JUMP,
            Opcode::Next => transfer::NEXT,
            _ => 1 << SPAN_BITS,
        };
        Self { opcode, span, ..Self::zeroed() }
    }

    /// Returns an instruction with this `number`, or None if the number does not fit.
    pub fn with(opcode: Opcode, number: i64) -> Option<Self> {
        Some(Self { number: number.try_into().ok()?, ..Self::new(opcode) })
    }

    /// Returns a conditional jump, or None if its numbers do not fit.
    pub fn branching(opcode: Opcode, source: Source, branch: Branch) -> Option<Self> {
        let Branch { drops, on_true, distance, limit } = branch;
        let number: i32 = (limit as i32) << DISTANCE_BITS | distance as i32 & ((1 << DISTANCE_BITS) - 1);
        let decoded =
            Self { source, scale: (drops as i8) << 1 | i8::from(on_true), number, ..Self::new(opcode) };
        (decoded.branch() == branch).then_some(decoded)
    }

    #[inline(always)]
    pub fn branch(&self) -> Branch {
        const UNUSED: u32 = i32::BITS - DISTANCE_BITS;
        Branch {
            drops: usize::from(self.scale as u8 >> 1),
            on_true: self.scale & 1 == 1,
            distance: (self.number << UNUSED >> UNUSED) as isize,
            limit: (self.number >> DISTANCE_BITS).into(),
        }
    }

    /// Returns the instruction's bit if it is a `transfer`, or 0 if it has not been decoded.
    #[inline(always)]
    pub fn transfer(&self) -> Option<u8> {
        (self.span < 1 << SPAN_BITS).then_some(self.span)
    }

    pub fn spanning(self, length: usize, steps: u8) -> Self {
        Self { span: steps << SPAN_BITS | length as u8, ..self }
    }

    #[inline(always)]
    pub fn length(&self) -> usize {
        usize::from(self.span) % (1 << SPAN_BITS)
    }

    #[inline(always)]
    pub fn steps(&self) -> u64 {
        (self.span >> SPAN_BITS).into()
    }
}
