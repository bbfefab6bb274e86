//! The table of stacks. Every tier, the memory's layout and the built-in constants follow from it.

use crate::diagnostic::code;
use crate::diagnostic::error::Error;

/// Slots in each stack, the unused slot 0 included.
pub const SLOTS: usize = 1 << 16;

/// One value for each stack, in the order of the table.
pub type PerStack<T> = [T; Stack::ALL.len()];

pub struct StackRow {
    /// The constants that give the addresses of the stack's slots and of its pointer.
    pub array: &'static str,
    pub pointer: &'static str,
    /// What `help` says of those two.
    pub array_help: &'static str,
    pub pointer_help: &'static str,
    /// How far the top slot lies above the pointer.
    overhang: usize,
    /// Its slots have 64 bits whatever the size of a cell.
    is_wide: bool,
    overflow: (i64, &'static str),
    underflow: (i64, &'static str),
}

macro_rules! stacks {
    ($($stack:ident $array:literal $pointer:literal $overhang:literal $is_wide:literal $array_help:literal $pointer_help:literal
        $over:ident $overflow:literal $under:ident $underflow:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Stack { $($stack,)* }

        impl Stack {
            pub const ALL: [Self; [$($array),*].len()] = [$(Self::$stack),*];

            /// Unlike a loop over `ALL`, this is unrolled early enough for a `PerStack` to live in registers.
            #[inline(always)]
            pub fn for_each(mut visit: impl FnMut(Self)) {
                $(visit(Self::$stack);)*
            }

            #[inline(always)]
            pub const fn row(self) -> &'static StackRow {
                match self {
                    $(Self::$stack => &StackRow {
                        array: $array,
                        pointer: $pointer,
                        array_help: $array_help,
                        pointer_help: $pointer_help,
                        overhang: $overhang,
                        is_wide: $is_wide,
                        overflow: (code::$over, $overflow),
                        underflow: (code::$under, $underflow),
                    },)*
                }
            }
        }
    };
}

stacks! {
    Data   "stk"  "(sp)"  0 false "The data stack." "Holds the number of the data stack's top slot."
        STACK_OVERFLOW "stack overflow" STACK_UNDERFLOW "stack underflow",
    Return "rstk" "(rsp)" 0 false "The return stack." "Holds the number of the return stack's top slot."
        RETURN_OVERFLOW "return stack overflow" RETURN_UNDERFLOW "return stack underflow",
    Loop   "lstk" "(lsp)" 0 false "The loop stack: body, limit and index of each loop." "Holds the number of the loop stack's top slot."
        LOOP_STACK "loop stack overflow" LOOP_STACK "loop stack underflow: no loop is running",
    Locals "tstk" "(tsp)" 2 false "The locals stack." "Holds the number of the slot of x; y and z follow it."
        LOOP_STACK "locals overflow" LOOP_STACK "locals underflow",
    Float  "fstk" "(fsp)" 0 true "The float stack, with 8 bytes to a slot." "Holds the number of the float stack's top slot."
        FLOAT_OVERFLOW "float stack overflow" FLOAT_UNDERFLOW "float stack underflow",
}

/// The cells of a counted loop: its body, its limit and its index.
pub const LOOP_CELLS: usize = 3;
/// The cells of a frame of locals: x, y and z.
pub const FRAME_CELLS: usize = 3;

impl Stack {
    /// How far the top slot lies above the pointer: `(tsp)` points at x, two below z.
    #[inline(always)]
    pub const fn overhang(self) -> usize {
        self.row().overhang
    }

    /// The bytes in a slot, given those in a cell.
    #[inline(always)]
    pub const fn slot_bytes(self, cell: usize) -> usize {
        if self.row().is_wide { size_of::<i64>() } else { cell }
    }

    /// The highest valid pointer.
    #[inline(always)]
    pub const fn capacity(self) -> usize {
        SLOTS - 1 - self.overhang()
    }

    /// The least pointer at which the slot `depth` below the top holds something.
    /// Slot 0 does only on a stack with an overhang, where x, y and z need no frame.
    #[inline(always)]
    pub const fn reaching(self, depth: usize) -> usize {
        if self.overhang() == 0 { depth + 1 } else { depth.saturating_sub(self.overhang()) }
    }

    #[cold]
    pub fn overflow(self) -> Error {
        Error::new(self.row().overflow.0, self.row().overflow.1)
    }

    #[cold]
    pub fn underflow(self) -> Error {
        Error::new(self.row().underflow.0, self.row().underflow.1)
    }
}
