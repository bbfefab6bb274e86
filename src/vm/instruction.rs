//! The instruction set, defined by one table.
//!
//! Code is an array of cells, and each cell decodes to an `Instruction`: an operation from the table, a
//! literal, a call of a Forth word, or a call of a host word (a word written in Rust).
//!
//! The first 64 rows are the primitives, in the order of their opcodes in QWC, the C system that this one
//! descends from. The other rows, from `negate` on, are the intrinsics. An intrinsic is encoded like a host
//! word, but it is built into the machine because its speed matters in loops.
//!
//! Three tiers run instructions: `Vm::step`, the fast loop and native code. Each tier takes an instruction's
//! length and stack checks from this table, and implements only what the instruction computes.

use super::stack::{PerStack, Stack};

/// Passes the table to the macro `$consumer`, which generates code from it. The columns are:
///
/// - The variant of `Op`.
/// - The name in Forth.
/// - The `Class`.
/// - The effect on each stack that the instruction uses. `[Data 1 0, Return 0 1]` pops one cell from the data
///   stack and pushes one on the return stack. A cell that is only read counts as popped and pushed again.
/// - The stack comment that `help` shows. The items after `F:` are on the float stack.
/// - The description that `help` shows.
///
/// For some instructions, such as `exit`, `-L`, `next` and `(local@)`, the effect depends on values at run
/// time. Their rows give only the part that always applies, and each tier checks the rest.
macro_rules! with_instructions {
    ($consumer:ident) => {
        $consumer! {
            Exit      "exit"     Plain   [Return 0 0]            "--"                      "Return to the caller.",
            Lit       "lit"      Operand [Data 0 1]              "-- x"                    "Push the contents of the next code cell.",
            Jmp       "jmp"      Jump    []                      "--"                      "Jump to the cell number in the next code cell.",
            Jmpz      "jmpz"     Jump    [Data 1 0]              "x --"                    "Jump if x is 0. The next code cell holds the target.",
            Jmpnz     "jmpnz"    Jump    [Data 1 0]              "x --"                    "Jump if x is not 0. The next code cell holds the target.",
            Njmpz     "njmpz"    Jump    [Data 1 1]              "x -- x"                  "Jump if x is 0, and keep x. The next code cell holds the target.",
            Njmpnz    "njmpnz"   Jump    [Data 1 1]              "x -- x"                  "Jump if x is not 0, and keep x. The next code cell holds the target.",
            Dup       "dup"      Plain   [Data 1 2]              "x -- x x"                "Copy the top of the stack.",
            Drop      "drop"     Plain   [Data 1 0]              "x --"                    "Discard the top of the stack.",
            Swap      "swap"     Plain   [Data 2 2]              "x1 x2 -- x2 x1"          "Exchange the top two cells.",
            Over      "over"     Plain   [Data 2 3]              "x1 x2 -- x1 x2 x1"       "Copy the second cell to the top.",
            Store     "!"        Plain   [Data 2 0]              "x addr --"               "Store the cell x at addr.",
            Fetch     "@"        Plain   [Data 1 1]              "addr -- x"               "Fetch the cell at addr.",
            CStore    "c!"       Plain   [Data 2 0]              "char addr --"            "Store the low byte of char at addr.",
            CFetch    "c@"       Plain   [Data 1 1]              "addr -- char"            "Fetch the byte at addr.",
            ToR       ">r"       Plain   [Data 1 0, Return 0 1]  "x --"                    "Move x to the return stack.",
            RFetch    "r@"       Plain   [Return 1 1, Data 0 1]  "-- x"                    "Copy the top of the return stack to the data stack.",
            RFrom     "r>"       Plain   [Return 1 0, Data 0 1]  "-- x"                    "Move the top of the return stack to the data stack.",
            Frame     "+L"       Plain   [Locals 0 3]            "--"                      "Open a locals frame with a new x, y and z, all 0.",
            Unframe   "-L"       Plain   [Locals 0 0]            "--"                      "Close the current locals frame, if one is open.",
            XStore    "x!"       Plain   [Data 1 0, Locals 0 0]  "n --"                    "Store n in the local x.",
            YStore    "y!"       Plain   [Data 1 0, Locals 0 0]  "n --"                    "Store n in the local y.",
            ZStore    "z!"       Plain   [Data 1 0, Locals 0 0]  "n --"                    "Store n in the local z.",
            XFetch    "x@"       Plain   [Locals 0 0, Data 0 1]  "-- n"                    "Push the local x.",
            YFetch    "y@"       Plain   [Locals 0 0, Data 0 1]  "-- n"                    "Push the local y.",
            ZFetch    "z@"       Plain   [Locals 0 0, Data 0 1]  "-- n"                    "Push the local z.",
            XFetchInc "x@+"      Plain   [Locals 0 0, Data 0 1]  "-- n"                    "Push the local x, then add 1 to the local.",
            YFetchInc "y@+"      Plain   [Locals 0 0, Data 0 1]  "-- n"                    "Push the local y, then add 1 to the local.",
            ZFetchInc "z@+"      Plain   [Locals 0 0, Data 0 1]  "-- n"                    "Push the local z, then add 1 to the local.",
            Mul       "*"        Plain   [Data 2 1]              "n1 n2 -- n3"             "Multiply n1 by n2.",
            Add       "+"        Plain   [Data 2 1]              "n1 n2 -- n3"             "Add n1 and n2.",
            Sub       "-"        Plain   [Data 2 1]              "n1 n2 -- n3"             "Subtract n2 from n1.",
            DivMod    "/mod"     Plain   [Data 2 2]              "n1 n2 -- rem quot"       "Divide n1 by n2, rounding the quotient toward zero.",
            Inc       "1+"       Plain   [Data 1 1]              "n1 -- n2"                "Add 1 to n1.",
            Dec       "1-"       Plain   [Data 1 1]              "n1 -- n2"                "Subtract 1 from n1.",
            Less      "<"        Plain   [Data 2 1]              "n1 n2 -- flag"           "Is n1 less than n2?",
            Equal     "="        Plain   [Data 2 1]              "x1 x2 -- flag"           "Are x1 and x2 equal?",
            Greater   ">"        Plain   [Data 2 1]              "n1 n2 -- flag"           "Is n1 greater than n2?",
            IsZero    "0="       Plain   [Data 1 1]              "x -- flag"               "Is x equal to 0?",
            Min       "min"      Plain   [Data 2 1]              "n1 n2 -- n3"             "Keep the lesser of n1 and n2.",
            Max       "max"      Plain   [Data 2 1]              "n1 n2 -- n3"             "Keep the greater of n1 and n2.",
            PlusStore "+!"       Plain   [Data 2 0]              "n addr --"               "Add n to the cell at addr.",
            For       "for"      Plain   [Data 1 0, Loop 0 3]    "n --"                    "Start a loop whose index counts from 0 to n-1. The body runs at least once.",
            Index     "i"        Plain   [Loop 1 1, Data 0 1]    "-- n"                    "Push the index of the innermost loop.",
            Next      "next"     Plain   [Loop 3 3]              "--"                      "Add 1 to the loop's index, and repeat the loop if the index is below the limit.",
            And       "and"      Plain   [Data 2 1]              "x1 x2 -- x3"             "Compute the bitwise and of x1 and x2.",
            Or        "or"       Plain   [Data 2 1]              "x1 x2 -- x3"             "Compute the bitwise or of x1 and x2.",
            Xor       "xor"      Plain   [Data 2 1]              "x1 x2 -- x3"             "Compute the bitwise exclusive or of x1 and x2.",
            ZType     "ztype"    Service [Data 1 0]              "str --"                  "Print a 0-terminated string.",
            Find      "find"     Service [Data 0 1]              "\"name\" -- entry"       "Parse a name and push its dictionary entry, or 0 if no word has that name.",
            Key       "key"      Service [Data 0 1]              "-- char"                 "Read a byte of input or a keypress. The result is -1 at the end of input.",
            KeyReady  "key?"     Service [Data 0 1]              "-- flag"                 "Would `key` return without waiting?",
            Emit      "emit"     Service [Data 1 0]              "char --"                 "Print the low byte of char.",
            FOpen     "fopen"    Service [Data 2 1]              "path mode -- fh"         "Open a file with a mode of C's `fopen`. Both strings are 0-terminated. The handle is 0 on failure. Close it with `fclose`.",
            FClose    "fclose"   Service [Data 1 0]              "fh --"                   "Close the file whose handle is fh.",
            FRead     "fread"    Service [Data 3 1]              "addr u fh -- count"      "Read up to u bytes from a file to addr, and push how many were read.",
            FWrite    "fwrite"   Service [Data 3 1]              "addr u fh -- count"      "Write the u bytes at addr to a file, and push how many were written.",
            Ms        "ms"       Service [Data 1 0]              "n --"                    "Wait n milliseconds.",
            Timer     "timer"    Service [Data 0 1]              "-- n"                    "Push the time in microseconds since 1970.",
            AddWord   "add-word" Service []                      "\"name\" --"             "Parse a name and add a dictionary entry for it, whose code starts at `here`.",
            Outer     "outer"    Service [Data 1 0]              "... str -- ..."          "Interpret a 0-terminated string as source text.",
            CMove     "cmove"    Plain   [Data 3 0]              "from to u --"            "Copy u bytes from one address to another. The ranges may overlap.",
            SLen      "s-len"    Plain   [Data 1 1]              "str -- u"                "Push the length in bytes of a 0-terminated string.",
            System    "system"   Service [Data 1 0]              "str --"                  "Run a 0-terminated string as a shell command.",

            Negate    "negate"   Plain   [Data 1 1]              "n1 -- n2"                "Change the sign of n1.",
            ULess     "u<"       Plain   [Data 2 1]              "u1 u2 -- flag"           "Is u1 less than u2, compared as unsigned numbers?",
            LShift    "lshift"   Plain   [Data 2 1]              "x1 u -- x2"              "Shift x1 left by u bits. The result is 0 if u is the width of a cell or more.",
            RShift    "rshift"   Plain   [Data 2 1]              "x1 u -- x2"              "Shift x1 right by u bits, filling with zeros. The result is 0 if u is the width of a cell or more.",
            OuterIndex   "j"        Plain   [Loop 4 4, Data 0 1]    "-- n"                    "Push the index of the loop that encloses the innermost loop.",
            Unloop    "unloop"   Plain   [Loop 3 0]              "--"                      "Discard the innermost loop's index and limit, so that `exit` can leave the word from inside the loop.",
            Throw     "throw"    Plain   [Data 1 0]              "code --"                 "Do nothing if code is 0. Otherwise return code from the innermost `catch`, or stop with an error if there is none.",
            Catch     "(catch)"  Service [Data 1 1, Return 1 1]  "xt -- xt"                "Begin a `catch` by saving the state that `throw` restores.",
            Uncatch   "(uncatch)" Service []                     "--"                      "End a `catch` by discarding the state that `(catch)` saved.",
            Abort     "(abort)"  Service [Data 2 0]              "addr u --"               "Make the string the message of the next `-2 throw`.",
            Fill      "fill"     Plain   [Data 3 0]              "addr u char --"          "Set the u bytes at addr to char.",
            Type      "type"     Service [Data 2 0]              "addr u --"               "Print the u bytes at addr.",
            Compare   "compare"  Plain   [Data 4 1]              "addr1 u1 addr2 u2 -- n"  "Compare two strings byte by byte. The result is -1 if the first sorts before the second, 0 if they are equal, and 1 otherwise.",
            Halve     "2/"       Plain   [Data 1 1]              "n1 -- n2"                "Shift n1 right by one bit, keeping the sign.",
            Noop      "noop"     Plain   []                      "--"                      "Do nothing. Between a call and `exit`, this prevents a tail call.",
            UMul      "um*"      Plain   [Data 2 2]              "u1 u2 -- ud"             "Multiply two unsigned cells, giving a double-cell product.",
            UDivMod   "um/mod"   Plain   [Data 3 2]              "ud u -- rem quot"        "Divide the unsigned double-cell number ud by u.",
            Floored   "(floored/mod)" Plain [Data 2 2]            "n1 n2 -- rem quot"       "Divide n1 by n2, rounding the quotient toward negative infinity.",
            LongFetch "ul@"      Plain   [Data 1 1]              "addr -- u"               "Fetch the unsigned 32-bit number at addr.",
            LongStore "l!"       Plain   [Data 2 0]              "x addr --"               "Store the low 32 bits of x at addr.",
            Do        "(do)"     Plain   [Data 2 0, Loop 0 3]    "limit index --"          "Start a counted loop by pushing its limit and first index on the loop stack.",
            Loop      "(loop)"   Plain   [Loop 3 3, Data 0 1]    "-- flag"                 "Add 1 to the loop's index. Has the index reached the limit?",
            PlusLoop  "(+loop)"  Plain   [Data 1 1, Loop 3 3]    "n -- flag"               "Add n to the loop's index. Has the index crossed the boundary between limit-1 and the limit?",
            ToLocal   "(>local)" Plain   [Data 1 0, Locals 0 1]  "x --"                    "Move x to the locals stack.",
            Local     "(local@)" Plain   [Data 1 1]              "u -- x"                  "Fetch the cell u below the top of the locals stack. The top cell is number 0.",
            SetLocal  "(local!)" Plain   [Data 2 0]              "x u --"                  "Store x in the cell u below the top of the locals stack. The top cell is number 0.",
            Unlocal   "(-local)" Plain   [Data 1 0]              "u --"                    "Drop u cells from the locals stack.",
            Allocate  "allocate" Plain   [Data 1 2]              "u -- addr ior"           "Allocate u bytes on the heap. On success ior is 0, and the caller must release the block with `free`.",
            Free      "free"     Plain   [Data 1 1]              "addr -- ior"             "Free a block that `allocate` or `resize` returned. On success ior is 0.",
            Resize    "resize"   Plain   [Data 2 2]              "addr1 u -- addr2 ior"    "Change the size of a block from `allocate` to u bytes. The block may move, so use and free only addr2. On failure, addr2 is addr1 and the block is unchanged.",

            CallC     "(c-call)" Service [Data 1 0]              "... n -- ..."            "Call the C function that has the number n.",

            FFetch    "f@"       Plain   [Data 1 0, Float 0 1]   "addr -- ; F: -- r"       "Fetch the float at addr.",
            FStore    "f!"       Plain   [Data 1 0, Float 1 0]   "addr -- ; F: r --"       "Store the float r at addr.",
            SingleFetch "sf@"    Plain   [Data 1 0, Float 0 1]   "addr -- ; F: -- r"       "Fetch the 32-bit float at addr.",
            SingleStore "sf!"    Plain   [Data 1 0, Float 1 0]   "addr -- ; F: r --"       "Store r at addr as a 32-bit float.",
            FDup      "fdup"     Plain   [Float 1 2]             "F: r -- r r"             "Copy the top float.",
            FDrop     "fdrop"    Plain   [Float 1 0]             "F: r --"                 "Discard the top float.",
            FSwap     "fswap"    Plain   [Float 2 2]             "F: r1 r2 -- r2 r1"       "Exchange the top two floats.",
            FOver     "fover"    Plain   [Float 2 3]             "F: r1 r2 -- r1 r2 r1"    "Copy the second float to the top.",
            FRot      "frot"     Plain   [Float 3 3]             "F: r1 r2 r3 -- r2 r3 r1" "Move the third float to the top.",
            FromBits  "(bits>f)" Plain   [Data 2 0, Float 0 1]   "ud -- ; F: -- r"         "Push the float whose bit pattern is the low 64 bits of ud.",
            ToBits    "(f>bits)" Plain   [Float 1 0, Data 0 2]   "-- ud ; F: r --"         "Push the bit pattern of r as a double-cell number.",
            FromInt   "s>f"      Numeric [Data 1 0, Float 0 1]   "n -- ; F: -- r"          "Convert n to the nearest float.",
            ToInt     "f>s"      Numeric [Float 1 0, Data 0 1]   "-- n ; F: r --"          "Convert r to an integer, rounding toward zero.",
            FLess     "f<"       Numeric [Float 2 0, Data 0 1]   "-- flag ; F: r1 r2 --"   "Is r1 less than r2?",
            FAtMost   "f<="      Numeric [Float 2 0, Data 0 1]   "-- flag ; F: r1 r2 --"   "Is r1 less than or equal to r2?",
            FEqual    "f="       Numeric [Float 2 0, Data 0 1]   "-- flag ; F: r1 r2 --"   "Are r1 and r2 equal?",
            FAdd      "f+"       Numeric [Float 2 1]             "F: r1 r2 -- r3"          "Add r1 and r2.",
            FSub      "f-"       Numeric [Float 2 1]             "F: r1 r2 -- r3"          "Subtract r2 from r1.",
            FMul      "f*"       Numeric [Float 2 1]             "F: r1 r2 -- r3"          "Multiply r1 by r2.",
            FDiv      "f/"       Numeric [Float 2 1]             "F: r1 r2 -- r3"          "Divide r1 by r2.",
            FPower    "f**"      Numeric [Float 2 1]             "F: r1 r2 -- r3"          "Raise r1 to the power r2.",
            FRemainder "(frem)"   Numeric [Float 2 1]             "F: r1 r2 -- r3"          "Compute the remainder of r1 divided by r2. It has the sign of r1.",
            FAtan2    "fatan2"   Numeric [Float 2 1]             "F: y x -- r"             "Compute the angle of the point (x, y) in radians, from -pi to pi.",
            FNegate   "fnegate"  Numeric [Float 1 1]             "F: r1 -- r2"             "Change the sign of r1.",
            FAbs      "fabs"     Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the absolute value of r1.",
            FSqrt     "fsqrt"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the square root of r1.",
            FFloor    "floor"    Numeric [Float 1 1]             "F: r1 -- r2"             "Round r1 down to a whole number.",
            FRound    "fround"   Numeric [Float 1 1]             "F: r1 -- r2"             "Round r1 to the nearest whole number. A tie goes to the even number.",
            FTrunc    "ftrunc"   Numeric [Float 1 1]             "F: r1 -- r2"             "Round r1 toward zero to a whole number.",
            FExp      "fexp"     Numeric [Float 1 1]             "F: r1 -- r2"             "Raise e to the power r1.",
            FExpm1    "fexpm1"   Numeric [Float 1 1]             "F: r1 -- r2"             "Raise e to the power r1, and subtract 1.",
            FLn       "fln"      Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the natural logarithm of r1.",
            FLnp1     "flnp1"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the natural logarithm of the sum r1+1.",
            FLog      "flog"     Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the base-10 logarithm of r1.",
            FSin      "fsin"     Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the sine of r1, an angle in radians.",
            FCos      "fcos"     Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the cosine of r1, an angle in radians.",
            FTan      "ftan"     Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the tangent of r1, an angle in radians.",
            FAsin     "fasin"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the angle in radians whose sine is r1.",
            FAcos     "facos"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the angle in radians whose cosine is r1.",
            FAtan     "fatan"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the angle in radians whose tangent is r1.",
            FSinh     "fsinh"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the hyperbolic sine of r1.",
            FCosh     "fcosh"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the hyperbolic cosine of r1.",
            FTanh     "ftanh"    Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the hyperbolic tangent of r1.",
            FAsinh    "fasinh"   Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the inverse hyperbolic sine of r1.",
            FAcosh    "facosh"   Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the inverse hyperbolic cosine of r1.",
            FAtanh    "fatanh"   Numeric [Float 1 1]             "F: r1 -- r2"             "Compute the inverse hyperbolic tangent of r1.",
        }
    };
}
pub(super) use with_instructions;

/// The name, stack comment and description that `help` shows for a built-in word.
#[derive(Clone, Copy)]
pub struct Doc {
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
}

/// The kind of an instruction, for the code that treats a whole group of instructions alike.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// A one-cell instruction that the VM runs by itself.
    Plain,
    /// An instruction whose operand is the next code cell.
    Operand,
    /// A jump. The next code cell holds the cell number of its target.
    Jump,
    /// An instruction that needs something the VM lacks, such as the source text or the outside world.
    /// `Vm::step` hands it to its caller.
    Service,
    /// A float operation that `float::compute` implements. It pops its operands from the first stack in its
    /// row, and pushes one result on the last.
    Numeric,
}

/// The effect of an instruction on one stack: it pops `takes` items and then pushes `gives` items.
#[derive(Clone, Copy)]
pub struct Effect {
    pub stack: Stack,
    pub takes: usize,
    pub gives: usize,
}

impl Effect {
    /// Returns the number of free slots that the instruction needs on this stack.
    #[inline(always)]
    pub const fn room(self) -> usize {
        self.gives.saturating_sub(self.takes)
    }
}

/// Generates the `Op` enum and the methods that look up the columns of the table.
macro_rules! operations {
    ($($op:ident $name:literal $class:ident [$($stack:ident $takes:literal $gives:literal),*] $effect:literal $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($op,)* }

        const ALL: &[Op] = &[$(Op::$op,)*];

        impl Op {
            pub fn doc(self) -> Doc {
                match self { $(Op::$op => Doc { name: $name, effect: $effect, help: $help },)* }
            }

            #[inline(always)]
            const fn class(self) -> Class {
                match self { $(Op::$op => Class::$class,)* }
            }

            #[inline(always)]
            pub const fn effects(self) -> &'static [Effect] {
                match self { $(Op::$op => &[$(Effect { stack: Stack::$stack, takes: $takes, gives: $gives }),*],)* }
            }
        }
    };
}
with_instructions!(operations);

/// Expands to `Op::$op` if the instruction belongs to the wanted class, which is the first argument.
/// Otherwise it expands to an arbitrary member of the wanted class. A macro cannot leave out an alternative
/// of a pattern, so `ops!` repeats that member instead.
macro_rules! if_class {
    (Service Service $op:ident) => {
        Op::$op
    };
    (Service $other:ident $op:ident) => {
        Op::Emit
    };
    (Numeric Numeric $op:ident) => {
        Op::$op
    };
    (Numeric $other:ident $op:ident) => {
        Op::FAdd
    };
    (NotService Service $op:ident) => {
        Op::Dup
    };
    (NotService $other:ident $op:ident) => {
        Op::$op
    };
    (NotNumeric Numeric $op:ident) => {
        Op::Dup
    };
    (NotNumeric $other:ident $op:ident) => {
        Op::$op
    };
}
pub(crate) use if_class;

macro_rules! class_patterns {
    ($($op:ident $name:literal $class:ident $effects:tt $effect:literal $help:literal,)*) => {
        /// Expands to a pattern that matches every instruction of a class, as in `ops!(Service)` or
        /// `ops!(NotNumeric)`. A `match` that uses it needs no wildcard, so a new instruction without an arm
        /// is a compile error.
        macro_rules! ops {
            ($wanted:ident) => { $(crate::vm::instruction::if_class!($wanted $class $op))|* };
        }
        pub(crate) use ops;
    };
}
with_instructions!(class_patterns);

pub const PRIMITIVES: &[Op] = ALL.split_at(Op::Negate as usize).0;
pub const INTRINSICS: &[Op] = ALL.split_at(Op::Negate as usize).1;
pub const FLOAT_INTRINSICS: &[Op] = ALL.split_at(Op::FFetch as usize).1;
const _: () = assert!(PRIMITIVES.len() == 64);

impl Op {
    /// Returns true if the next code cell is the instruction's operand, as it is for `lit` and the jumps.
    /// These instructions have no dictionary entry.
    #[inline]
    pub const fn has_operand(self) -> bool {
        matches!(self.class(), Class::Operand | Class::Jump)
    }

    pub fn is_jump(self) -> bool {
        self.class() == Class::Jump
    }

    #[inline]
    pub fn is_service(self) -> bool {
        self.class() == Class::Service
    }

    #[inline]
    pub const fn is_numeric(self) -> bool {
        matches!(self.class(), Class::Numeric)
    }

    /// Returns the stack that holds a numeric instruction's operands, the number of operands, and the stack
    /// that gets the result. Returns None for any other class.
    #[inline]
    pub fn numeric_shape(self) -> Option<(Stack, usize, Stack)> {
        let effects: &[Effect] = self.is_numeric().then(|| self.effects())?;
        effects.first().zip(effects.last()).map(|(from, to)| (from.stack, from.takes, to.stack))
    }

    /// Returns the length in cells, including any operand.
    #[inline]
    pub const fn length(self) -> usize {
        1 + self.has_operand() as usize
    }

    /// Returns how far below the top of the locals stack the instruction's local lies: 2 for x, 1 for y, and
    /// 0 for z and for instructions that use no local.
    pub const fn local_depth(self) -> usize {
        match self {
            Op::XStore | Op::XFetch | Op::XFetchInc => 2,
            Op::YStore | Op::YFetch | Op::YFetchInc => 1,
            _ => 0,
        }
    }
}

/// A decoded code cell. `Encoding::decode` tells the four kinds apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// A primitive or an intrinsic.
    Op(Op),
    /// Pushes a number that is stored in the cell itself. A number that does not fit needs `lit`.
    Literal(i64),
    /// Calls the host word with this number. Intrinsics decode to `Op` instead.
    Host(usize),
    /// Calls the Forth word whose code starts at this cell number.
    Call(i64),
}

impl Instruction {
    /// Returns the length in cells, including any operand.
    #[inline]
    pub const fn length(self) -> usize {
        if let Self::Op(op) = self { op.length() } else { 1 }
    }

    /// Returns the instruction's effect on each stack. A host word lists none, because it checks the stacks
    /// itself. A call is assumed to push a return address, although a tail call does not.
    pub const fn effects(self) -> &'static [Effect] {
        match self {
            Self::Op(op) => op.effects(),
            Self::Literal(_) => Op::Lit.effects(),
            Self::Host(_) => &[],
            Self::Call(_) => &[Effect { stack: Stack::Return, takes: 0, gives: 1 }],
        }
    }
}

/// The combined effect of several instructions that run one after another. The fast loop uses it to check the
/// stacks once for the whole sequence.
pub struct Sequence {
    /// The number of items that each stack must hold at the start.
    pub needs: PerStack<usize>,
    /// The net change in each stack's depth.
    pub change: PerStack<isize>,
    /// The most that each stack grows above its starting depth at any point in the sequence.
    pub peak: PerStack<isize>,
    /// The total length in cells.
    pub length: usize,
    /// The number of instructions. Each costs one step of the embedder's budget.
    pub steps: u64,
}

impl Sequence {
    pub const fn of(mut instructions: &[Instruction]) -> Self {
        let mut all = Self { needs: [0; _], change: [0; _], peak: [0; _], length: 0, steps: 0 };
        while let [instruction, rest @ ..] = instructions {
            let mut effects: &[Effect] = instruction.effects();
            while let [Effect { stack, takes, gives }, others @ ..] = effects {
                let at = *stack as usize;
                let lowest = all.change[at] - *takes as isize;
                if -lowest > all.needs[at] as isize {
                    all.needs[at] = -lowest as usize;
                }
                all.change[at] = lowest + *gives as isize;
                if all.change[at] > all.peak[at] {
                    all.peak[at] = all.change[at];
                }
                effects = others;
            }
            (all.length, all.steps, instructions) = (all.length + instruction.length(), all.steps + 1, rest);
        }
        all
    }
}
