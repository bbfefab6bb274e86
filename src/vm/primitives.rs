//! The table of operations: the 64 primitives in QWC's order, then the intrinsics.
//!
//! An intrinsic is a host word that the tiers know, because it matters in loops.

/// What `help` says of a built-in word.
#[derive(Clone, Copy)]
pub struct Doc {
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
}

macro_rules! operations {
    ($($op:ident $name:literal $effect:literal $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($op,)* }

        const ALL: &[Op] = &[$(Op::$op,)*];

        impl Op {
            pub fn doc(self) -> Doc {
                match self {
                    $(Op::$op => Doc { name: $name, effect: $effect, help: $help },)*
                }
            }
        }
    };
}

operations! {
    Exit      "exit"     "--"               "Return to the caller.",
    Lit       "lit"      "-- n"             "Push the next code cell.",
    Jmp       "jmp"      "--"               "Jump to the cell number in the next code cell.",
    Jmpz      "jmpz"     "n --"             "Jump if n is 0.",
    Jmpnz     "jmpnz"    "n --"             "Jump if n is not 0.",
    Njmpz     "njmpz"    "n -- n"           "Jump if n is 0, keeping n.",
    Njmpnz    "njmpnz"   "n -- n"           "Jump if n is not 0, keeping n.",
    Dup       "dup"      "n -- n n"         "Copy the top of the stack.",
    Drop      "drop"     "n --"             "Discard the top of the stack.",
    Swap      "swap"     "a b -- b a"       "Exchange the top two cells.",
    Over      "over"     "a b -- a b a"     "Copy the second cell to the top.",
    Store     "!"        "n a --"           "Store the cell n at address a.",
    Fetch     "@"        "a -- n"           "Fetch the cell at address a.",
    CStore    "c!"       "c a --"           "Store the byte c at address a.",
    CFetch    "c@"       "a -- c"           "Fetch the byte at address a.",
    ToR       ">r"       "n --"             "Move n to the return stack.",
    RFetch    "r@"       "-- n"             "Copy the top of the return stack.",
    RFrom     "r>"       "-- n"             "Move n from the return stack.",
    Frame     "+L"       "--"               "Open a frame with a new x, y and z, all 0.",
    Unframe   "-L"       "--"               "Close the frame, if one is open.",
    XStore    "x!"       "n --"             "Set the local x.",
    YStore    "y!"       "n --"             "Set the local y.",
    ZStore    "z!"       "n --"             "Set the local z.",
    XFetch    "x@"       "-- n"             "Push the local x.",
    YFetch    "y@"       "-- n"             "Push the local y.",
    ZFetch    "z@"       "-- n"             "Push the local z.",
    XFetchInc "x@+"      "-- n"             "Push x, then add 1 to it.",
    YFetchInc "y@+"      "-- n"             "Push y, then add 1 to it.",
    ZFetchInc "z@+"      "-- n"             "Push z, then add 1 to it.",
    Mul       "*"        "a b -- a*b"       "Multiply.",
    Add       "+"        "a b -- a+b"       "Add.",
    Sub       "-"        "a b -- a-b"       "Subtract.",
    DivMod    "/mod"     "a b -- rem quot"  "Divide, truncating toward zero.",
    Inc       "1+"       "n -- n+1"         "Add 1.",
    Dec       "1-"       "n -- n-1"         "Subtract 1.",
    Less      "<"        "a b -- f"         "Is a less than b?",
    Equal     "="        "a b -- f"         "Are a and b equal?",
    Greater   ">"        "a b -- f"         "Is a greater than b?",
    IsZero    "0="       "n -- f"           "Is n 0?",
    Min       "min"      "a b -- n"         "Keep the lesser.",
    Max       "max"      "a b -- n"         "Keep the greater.",
    PlusStore "+!"       "n a --"           "Add n to the cell at address a.",
    For       "for"      "n --"             "Start a loop that counts from 0 to n-1, running at least once.",
    Index     "i"        "-- n"             "Push the index of the innermost loop.",
    Next      "next"     "--"               "Step the index, and repeat while it is below the limit.",
    And       "and"      "a b -- n"         "Bitwise and.",
    Or        "or"       "a b -- n"         "Bitwise or.",
    Xor       "xor"      "a b -- n"         "Bitwise exclusive or.",
    ZType     "ztype"    "str --"           "Print a 0-terminated string.",
    Find      "find"     "-- entry"         "Look up the next word of the source; 0 if there is none of that name.",
    Key       "key"      "-- c"             "Read a byte of input, or a keypress; -1 at the end of input.",
    KeyReady  "key?"     "-- f"             "Would `key` return at once?",
    Emit      "emit"     "c --"             "Print the low byte of c.",
    FOpen     "fopen"    "name mode -- fh"  "Open a file with one of C's modes; 0 on failure.",
    FClose    "fclose"   "fh --"            "Close a file.",
    FRead     "fread"    "a n fh -- count"  "Read up to n bytes to address a.",
    FWrite    "fwrite"   "a n fh -- count"  "Write n bytes from address a.",
    Ms        "ms"       "n --"             "Wait n milliseconds.",
    Timer     "timer"    "-- n"             "Push the microseconds since 1970.",
    AddWord   "add-word" "--"               "Make an entry for the next word of the source, with its code at `here`.",
    Outer     "outer"    "str --"           "Interpret a 0-terminated string.",
    CMove     "cmove"    "from to n --"     "Copy n bytes; the ranges may overlap.",
    SLen      "s-len"    "str -- n"         "Measure a 0-terminated string.",
    System    "system"   "str --"           "Run a shell command.",

    Negate    "negate"   "n -- -n"          "Change the sign.",
    ULess     "u<"       "a b -- f"         "Is a less than b, both unsigned?",
    LShift    "lshift"   "n bits -- n"      "Shift left; a whole cell or more gives 0.",
    RShift    "rshift"   "n bits -- n"      "Shift right, bringing in zeros; a whole cell or more gives 0.",
    Outside   "j"        "-- n"             "Push the index of the loop around the innermost.",
    Unloop    "unloop"   "--"               "Drop the innermost loop, so that `exit` may follow.",
    Throw     "throw"    "code --"          "Unless code is 0, return from the innermost `catch`, or fail.",
    Fill      "fill"     "a n c --"         "Set n bytes to c.",
    Type      "type"     "a n --"           "Print n bytes.",
    Compare   "compare"  "a n a n -- n"     "Compare two strings: -1, 0 or 1.",
    Halve     "2/"       "n -- n"           "Shift right by one, keeping the sign.",
    Noop      "noop"     "--"               "Do nothing; after a call, this keeps it from being a tail call.",
    UMul      "um*"      "u u -- ud"        "Multiply unsigned cells to a double.",
    UDivMod   "um/mod"   "ud u -- rem quot" "Divide an unsigned double by a cell.",
    Do        "(do)"     "limit index --"   "Put a counted loop on the loop stack.",
    Loop      "(loop)"   "-- done"          "Step the index by 1; has it reached the limit?",
    PlusLoop  "(+loop)"  "n -- done"        "Step the index by n; has it crossed the limit?",
    ToLocal   "(>local)" "x --"             "Push a cell on the locals stack.",
    Local     "(local@)" "n -- x"           "Fetch the nth cell from the top of the locals stack.",
    SetLocal  "(local!)" "x n --"           "Store to the nth cell from the top of the locals stack.",
    Unlocal   "(-local)" "n --"             "Drop n cells from the locals stack.",
}

pub const PRIMITIVES: &[Op] = ALL.split_at(64).0;
pub const INTRINSICS: &[Op] = ALL.split_at(64).1;
/// The intrinsics that every dialect names; the rest belong to standard Forth.
pub const COMMON_INTRINSICS: &[Op] = INTRINSICS.split_at(9).0;

impl Op {
    /// `lit` and the jumps are followed by an operand, and have no dictionary entry.
    pub fn has_operand(self) -> bool {
        self == Op::Lit || self.is_jump()
    }

    pub fn is_jump(self) -> bool {
        matches!(self, Op::Jmp | Op::Jmpz | Op::Jmpnz | Op::Njmpz | Op::Njmpnz)
    }

    /// Whether it goes on to the next cell, and leaves the return stack alone.
    #[cfg(feature = "jit")]
    pub fn is_straight(self) -> bool {
        !self.has_operand() && !matches!(self, Op::Exit | Op::Next | Op::ToR | Op::RFrom)
    }

    /// Which of x, y and z a locals primitive works on, counted from the top of the locals stack.
    pub fn local_depth(self) -> usize {
        2 - (self as usize - Op::XStore as usize) % 3
    }
}
