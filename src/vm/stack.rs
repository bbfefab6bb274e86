//! The machine's five stacks, defined by one table.
//!
//! The data and return stacks are Forth's usual two. The loop stack holds the state of counted loops, the
//! locals stack holds local variables, and the float stack holds floats.
//!
//! Each stack is an array of slots in the machine's memory, and grows upward. Its pointer is also in that
//! memory, and is a slot number, not an address. An empty stack has a pointer of 0, and the first item goes
//! in slot 1, so the pointer is also the depth. The locals stack differs: see `Stack::overhang`. Programs can
//! read and write both the slots and the pointers, so a pointer is checked before it is used.
//!
//! The memory layout, the stack checks of the interpreters and of native code, and Forth constants such as
//! `stk` and `(sp)` are all derived from the table.

use crate::diagnostic::code;
use crate::diagnostic::error::Error;

/// The number of slots in each stack, including slot 0.
pub const SLOTS: usize = 1 << 16;

/// An array with one value for each stack, indexed by `stack as usize`.
pub type PerStack<T> = [T; Stack::ALL.len()];

/// The properties of one stack: a row of the table below.
pub struct StackRow {
    /// The name of the Forth constant that pushes the address of slot 0.
    pub array: &'static str,
    /// The name of the Forth constant that pushes the address of the stack's pointer.
    pub pointer: &'static str,
    /// The descriptions that `help` shows for the two constants.
    pub array_help: &'static str,
    pub pointer_help: &'static str,
    /// The distance from the slot that the pointer names up to the top slot. See `Stack::overhang`.
    overhang: usize,
    /// True if each slot has 64 bits even when a cell has 32.
    is_wide: bool,
    /// The throw code and the message for pushing onto a full stack.
    overflow: (i64, &'static str),
    /// The throw code and the message for taking more items than the stack holds.
    underflow: (i64, &'static str),
}

/// Generates the `Stack` enum, with one variant and one `StackRow` for each row of the table.
macro_rules! stacks {
    ($($stack:ident $array:literal $pointer:literal $overhang:literal $is_wide:literal $array_help:literal $pointer_help:literal
        $over:ident $overflow:literal $under:ident $underflow:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Stack { $($stack,)* }

        impl Stack {
            pub const ALL: [Self; [$($array),*].len()] = [$(Self::$stack),*];

            /// Calls `visit` for each stack. Unlike a loop over `ALL`, these calls are unrolled early enough
            /// for the optimiser to keep a `PerStack` in registers.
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

// A row takes two lines. The first has the variant, the names of the two Forth constants, the overhang,
// `is_wide`, and the help for each constant. The second has the throw code and message for overflow, and then
// for underflow.
stacks! {
    Data   "stk"  "(sp)"  0 false "The data stack." "Holds the number of the data stack's top slot."
        STACK_OVERFLOW "stack overflow" STACK_UNDERFLOW "stack underflow",
    Return "rstk" "(rsp)" 0 false "The return stack." "Holds the number of the return stack's top slot."
        RETURN_OVERFLOW "return stack overflow" RETURN_UNDERFLOW "return stack underflow",
    Loop   "lstk" "(lsp)" 0 false "The loop stack: body, limit and index of each loop." "Holds the number of the loop stack's top slot."
        LOOP_STACK "loop stack overflow" LOOP_STACK "loop stack underflow: no loop is running",
    Locals "tstk" "(tsp)" 2 false "The locals stack." "Holds the slot number of the local x. y and z are in the next two slots."
        LOOP_STACK "locals stack overflow" LOOP_STACK "locals stack underflow",
    Float  "fstk" "(fsp)" 0 true "The float stack, with 8 bytes to a slot." "Holds the number of the float stack's top slot."
        FLOAT_OVERFLOW "float stack overflow" FLOAT_UNDERFLOW "float stack underflow",
}

/// The cells that a counted loop keeps on the loop stack. From the bottom, they are the cell number where the
/// loop's body starts, the limit and the index.
pub const LOOP_CELLS: usize = 3;
/// The cells of a locals frame, which holds the three built-in locals x, y and z. `+L` pushes a frame and
/// `-L` pops it.
pub const FRAME_CELLS: usize = 3;

impl Stack {
    /// Returns how many slots the top slot lies above the slot that the pointer names.
    ///
    /// The overhang is 0 except on the locals stack. There the pointer, `(tsp)`, names the slot of x, and y
    /// and z lie above it, so the overhang is 2.
    #[inline(always)]
    pub const fn overhang(self) -> usize {
        self.row().overhang
    }

    /// Returns the size of a slot in bytes, given the size of a cell in bytes.
    #[inline(always)]
    pub const fn slot_bytes(self, cell: usize) -> usize {
        if self.row().is_wide { size_of::<i64>() } else { cell }
    }

    /// Returns the highest valid value of the pointer.
    #[inline(always)]
    pub const fn capacity(self) -> usize {
        SLOTS - 1 - self.overhang()
    }

    /// Returns the lowest pointer at which the stack has an item `depth` slots below its top. The top item
    /// has a depth of 0.
    ///
    /// Slot 0 is normally unused. The locals stack does use it: with a pointer of 0, slots 0 to 2 hold x, y
    /// and z, so these locals work even when no frame is open.
    #[inline(always)]
    pub const fn min_pointer_for(self, depth: usize) -> usize {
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
