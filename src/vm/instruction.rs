//! The table of instructions: the 64 primitives in QWC's order, then the intrinsics.
//!
//! An intrinsic is a host word that the tiers know, because it matters in loops. Each tier takes
//! an instruction's length and its checks of the stacks from here, and has only to say what it computes.

use super::stack::{PerStack, Stack};

/// Gives the table to a macro. A row has the instruction's name, its class, the cells that it takes
/// from and gives to each stack, and what `help` says. Where the cells depend on the operands, as
/// for `exit`, `-L`, `next` and `(local@)`, the row has the least, and each tier checks the rest.
macro_rules! with_instructions {
    ($consumer:ident) => {
        $consumer! {
            Exit      "exit"     Plain   [Return 0 0]            "--"               "Return to the caller.",
            Lit       "lit"      Operand [Data 0 1]              "-- n"             "Push the next code cell.",
            Jmp       "jmp"      Jump    []                      "--"               "Jump to the cell number in the next code cell.",
            Jmpz      "jmpz"     Jump    [Data 1 0]              "n --"             "Jump if n is 0.",
            Jmpnz     "jmpnz"    Jump    [Data 1 0]              "n --"             "Jump if n is not 0.",
            Njmpz     "njmpz"    Jump    [Data 1 1]              "n -- n"           "Jump if n is 0, keeping n.",
            Njmpnz    "njmpnz"   Jump    [Data 1 1]              "n -- n"           "Jump if n is not 0, keeping n.",
            Dup       "dup"      Plain   [Data 1 2]              "n -- n n"         "Copy the top of the stack.",
            Drop      "drop"     Plain   [Data 1 0]              "n --"             "Discard the top of the stack.",
            Swap      "swap"     Plain   [Data 2 2]              "a b -- b a"       "Exchange the top two cells.",
            Over      "over"     Plain   [Data 2 3]              "a b -- a b a"     "Copy the second cell to the top.",
            Store     "!"        Plain   [Data 2 0]              "n a --"           "Store the cell n at address a.",
            Fetch     "@"        Plain   [Data 1 1]              "a -- n"           "Fetch the cell at address a.",
            CStore    "c!"       Plain   [Data 2 0]              "c a --"           "Store the byte c at address a.",
            CFetch    "c@"       Plain   [Data 1 1]              "a -- c"           "Fetch the byte at address a.",
            ToR       ">r"       Plain   [Data 1 0, Return 0 1]  "n --"             "Move n to the return stack.",
            RFetch    "r@"       Plain   [Return 1 1, Data 0 1]  "-- n"             "Copy the top of the return stack.",
            RFrom     "r>"       Plain   [Return 1 0, Data 0 1]  "-- n"             "Move n from the return stack.",
            Frame     "+L"       Plain   [Locals 0 3]            "--"               "Open a frame with a new x, y and z, all 0.",
            Unframe   "-L"       Plain   [Locals 0 0]            "--"               "Close the frame, if one is open.",
            XStore    "x!"       Plain   [Data 1 0, Locals 0 0]  "n --"             "Set the local x.",
            YStore    "y!"       Plain   [Data 1 0, Locals 0 0]  "n --"             "Set the local y.",
            ZStore    "z!"       Plain   [Data 1 0, Locals 0 0]  "n --"             "Set the local z.",
            XFetch    "x@"       Plain   [Locals 0 0, Data 0 1]  "-- n"             "Push the local x.",
            YFetch    "y@"       Plain   [Locals 0 0, Data 0 1]  "-- n"             "Push the local y.",
            ZFetch    "z@"       Plain   [Locals 0 0, Data 0 1]  "-- n"             "Push the local z.",
            XFetchInc "x@+"      Plain   [Locals 0 0, Data 0 1]  "-- n"             "Push x, then add 1 to it.",
            YFetchInc "y@+"      Plain   [Locals 0 0, Data 0 1]  "-- n"             "Push y, then add 1 to it.",
            ZFetchInc "z@+"      Plain   [Locals 0 0, Data 0 1]  "-- n"             "Push z, then add 1 to it.",
            Mul       "*"        Plain   [Data 2 1]              "a b -- a*b"       "Multiply.",
            Add       "+"        Plain   [Data 2 1]              "a b -- a+b"       "Add.",
            Sub       "-"        Plain   [Data 2 1]              "a b -- a-b"       "Subtract.",
            DivMod    "/mod"     Plain   [Data 2 2]              "a b -- rem quot"  "Divide, truncating toward zero.",
            Inc       "1+"       Plain   [Data 1 1]              "n -- n+1"         "Add 1.",
            Dec       "1-"       Plain   [Data 1 1]              "n -- n-1"         "Subtract 1.",
            Less      "<"        Plain   [Data 2 1]              "a b -- f"         "Is a less than b?",
            Equal     "="        Plain   [Data 2 1]              "a b -- f"         "Are a and b equal?",
            Greater   ">"        Plain   [Data 2 1]              "a b -- f"         "Is a greater than b?",
            IsZero    "0="       Plain   [Data 1 1]              "n -- f"           "Is n 0?",
            Min       "min"      Plain   [Data 2 1]              "a b -- n"         "Keep the lesser.",
            Max       "max"      Plain   [Data 2 1]              "a b -- n"         "Keep the greater.",
            PlusStore "+!"       Plain   [Data 2 0]              "n a --"           "Add n to the cell at address a.",
            For       "for"      Plain   [Data 1 0, Loop 0 3]    "n --"             "Start a loop that counts from 0 to n-1, running at least once.",
            Index     "i"        Plain   [Loop 1 1, Data 0 1]    "-- n"             "Push the index of the innermost loop.",
            Next      "next"     Plain   [Loop 3 3]              "--"               "Step the index, and repeat while it is below the limit.",
            And       "and"      Plain   [Data 2 1]              "a b -- n"         "Bitwise and.",
            Or        "or"       Plain   [Data 2 1]              "a b -- n"         "Bitwise or.",
            Xor       "xor"      Plain   [Data 2 1]              "a b -- n"         "Bitwise exclusive or.",
            ZType     "ztype"    Service [Data 1 0]              "str --"           "Print a 0-terminated string.",
            Find      "find"     Service [Data 0 1]              "-- entry"         "Look up the next word of the source; 0 if there is none of that name.",
            Key       "key"      Service [Data 0 1]              "-- c"             "Read a byte of input, or a keypress; -1 at the end of input.",
            KeyReady  "key?"     Service [Data 0 1]              "-- f"             "Would `key` return at once?",
            Emit      "emit"     Service [Data 1 0]              "c --"             "Print the low byte of c.",
            FOpen     "fopen"    Service [Data 2 1]              "name mode -- fh"  "Open a file with one of C's modes; 0 on failure.",
            FClose    "fclose"   Service [Data 1 0]              "fh --"            "Close a file.",
            FRead     "fread"    Service [Data 3 1]              "a n fh -- count"  "Read up to n bytes to address a.",
            FWrite    "fwrite"   Service [Data 3 1]              "a n fh -- count"  "Write n bytes from address a.",
            Ms        "ms"       Service [Data 1 0]              "n --"             "Wait n milliseconds.",
            Timer     "timer"    Service [Data 0 1]              "-- n"             "Push the microseconds since 1970.",
            AddWord   "add-word" Service []                      "--"               "Make an entry for the next word of the source, with its code at `here`.",
            Outer     "outer"    Service [Data 1 0]              "str --"           "Interpret a 0-terminated string.",
            CMove     "cmove"    Plain   [Data 3 0]              "from to n --"     "Copy n bytes; the ranges may overlap.",
            SLen      "s-len"    Plain   [Data 1 1]              "str -- n"         "Measure a 0-terminated string.",
            System    "system"   Service [Data 1 0]              "str --"           "Run a shell command.",

            Negate    "negate"   Plain   [Data 1 1]              "n -- -n"          "Change the sign.",
            ULess     "u<"       Plain   [Data 2 1]              "a b -- f"         "Is a less than b, both unsigned?",
            LShift    "lshift"   Plain   [Data 2 1]              "n bits -- n"      "Shift left; a whole cell or more gives 0.",
            RShift    "rshift"   Plain   [Data 2 1]              "n bits -- n"      "Shift right, bringing in zeros; a whole cell or more gives 0.",
            Outside   "j"        Plain   [Loop 4 4, Data 0 1]    "-- n"             "Push the index of the loop around the innermost.",
            Unloop    "unloop"   Plain   [Loop 3 0]              "--"               "Drop the innermost loop, so that `exit` may follow.",
            Throw     "throw"    Plain   [Data 1 0]              "code --"          "Unless code is 0, return from the innermost `catch`, or fail.",
            Catch     "(catch)"  Service [Data 1 1, Return 1 1]  "xt -- xt"         "Note the state that `catch` returns to.",
            Uncatch   "(uncatch)" Service []                     "--"               "Forget the state that `(catch)` noted.",
            Fill      "fill"     Plain   [Data 3 0]              "a n c --"         "Set n bytes to c.",
            Type      "type"     Service [Data 2 0]              "a n --"           "Print n bytes.",
            Compare   "compare"  Plain   [Data 4 1]              "a n a n -- n"     "Compare two strings: -1, 0 or 1.",
            Halve     "2/"       Plain   [Data 1 1]              "n -- n"           "Shift right by one, keeping the sign.",
            Noop      "noop"     Plain   []                      "--"               "Do nothing; after a call, this keeps it from being a tail call.",
            UMul      "um*"      Plain   [Data 2 2]              "u u -- ud"        "Multiply unsigned cells to a double.",
            UDivMod   "um/mod"   Plain   [Data 3 2]              "ud u -- rem quot" "Divide an unsigned double by a cell.",
            Do        "(do)"     Plain   [Data 2 0, Loop 0 3]    "limit index --"   "Put a counted loop on the loop stack.",
            Loop      "(loop)"   Plain   [Loop 3 3, Data 0 1]    "-- done"          "Step the index by 1; has it reached the limit?",
            PlusLoop  "(+loop)"  Plain   [Data 1 1, Loop 3 3]    "n -- done"        "Step the index by n; has it crossed the limit?",
            ToLocal   "(>local)" Plain   [Data 1 0, Locals 0 1]  "x --"             "Push a cell on the locals stack.",
            Local     "(local@)" Plain   [Data 1 1]              "n -- x"           "Fetch the nth cell from the top of the locals stack.",
            SetLocal  "(local!)" Plain   [Data 2 0]              "x n --"           "Store to the nth cell from the top of the locals stack.",
            Unlocal   "(-local)" Plain   [Data 1 0]              "n --"             "Drop n cells from the locals stack.",
            Allocate  "allocate" Plain   [Data 1 2]              "n -- a ior"       "Take n bytes from the heap.",
            Free      "free"     Plain   [Data 1 1]              "a -- ior"         "Give back what `allocate` or `resize` gave.",

            FFetch    "f@"       Plain   [Data 1 0, Float 0 1]   "a -- ; F: -- r"   "Fetch the float at address a.",
            FStore    "f!"       Plain   [Data 1 0, Float 1 0]   "a -- ; F: r --"   "Store a float at address a.",
            FDup      "fdup"     Plain   [Float 1 2]             "F: r -- r r"      "Copy the top float.",
            FDrop     "fdrop"    Plain   [Float 1 0]             "F: r --"          "Discard the top float.",
            FSwap     "fswap"    Plain   [Float 2 2]             "F: a b -- b a"    "Exchange the top two floats.",
            FOver     "fover"    Plain   [Float 2 3]             "F: a b -- a b a"  "Copy the second float to the top.",
            FRot      "frot"     Plain   [Float 3 3]             "F: a b c -- b c a" "Bring the third float to the top.",
            FromBits  "(bits>f)" Plain   [Data 2 0, Float 0 1]   "ud -- ; F: -- r"  "The float whose bits are the low 64 of a double.",
            ToBits    "(f>bits)" Plain   [Float 1 0, Data 0 2]   "-- ud ; F: r --"  "The bits of a float.",
            FromInt   "s>f"      Numeric [Data 1 0, Float 0 1]   "n -- ; F: -- r"   "The float nearest to n.",
            ToInt     "f>s"      Numeric [Float 1 0, Data 0 1]   "-- n ; F: r --"   "The whole part of a float.",
            FLess     "f<"       Numeric [Float 2 0, Data 0 1]   "-- f ; F: a b --" "Is a less than b?",
            FAtMost   "f<="      Numeric [Float 2 0, Data 0 1]   "-- f ; F: a b --" "Is a at most b?",
            FEqual    "f="       Numeric [Float 2 0, Data 0 1]   "-- f ; F: a b --" "Are a and b equal?",
            FAdd      "f+"       Numeric [Float 2 1]             "F: a b -- a+b"    "Add floats.",
            FSub      "f-"       Numeric [Float 2 1]             "F: a b -- a-b"    "Subtract floats.",
            FMul      "f*"       Numeric [Float 2 1]             "F: a b -- a*b"    "Multiply floats.",
            FDiv      "f/"       Numeric [Float 2 1]             "F: a b -- a/b"    "Divide floats.",
            FPower    "f**"      Numeric [Float 2 1]             "F: a b -- a^b"    "Raise a to the power b.",
            FRemainder "(frem)"   Numeric [Float 2 1]             "F: a b -- rem"    "The remainder, which has the sign of a.",
            FAtan2    "fatan2"   Numeric [Float 2 1]             "F: y x -- r"      "The angle of the point x y, from -pi to pi.",
            FNegate   "fnegate"  Numeric [Float 1 1]             "F: r -- r"        "Change a float's sign.",
            FAbs      "fabs"     Numeric [Float 1 1]             "F: r -- r"        "Drop a float's sign.",
            FSqrt     "fsqrt"    Numeric [Float 1 1]             "F: r -- r"        "The square root.",
            FFloor    "floor"    Numeric [Float 1 1]             "F: r -- r"        "Round down.",
            FRound    "fround"   Numeric [Float 1 1]             "F: r -- r"        "Round to the nearest whole number, or the even one of two.",
            FTrunc    "ftrunc"   Numeric [Float 1 1]             "F: r -- r"        "Round toward zero.",
            FExp      "fexp"     Numeric [Float 1 1]             "F: r -- r"        "e to the power r.",
            FExpm1    "fexpm1"   Numeric [Float 1 1]             "F: r -- r"        "e to the power r, less 1.",
            FLn       "fln"      Numeric [Float 1 1]             "F: r -- r"        "The natural logarithm.",
            FLnp1     "flnp1"    Numeric [Float 1 1]             "F: r -- r"        "The natural logarithm of 1 more.",
            FLog      "flog"     Numeric [Float 1 1]             "F: r -- r"        "The logarithm to base 10.",
            FSin      "fsin"     Numeric [Float 1 1]             "F: r -- r"        "The sine of an angle in radians.",
            FCos      "fcos"     Numeric [Float 1 1]             "F: r -- r"        "The cosine.",
            FTan      "ftan"     Numeric [Float 1 1]             "F: r -- r"        "The tangent.",
            FAsin     "fasin"    Numeric [Float 1 1]             "F: r -- r"        "The angle with this sine.",
            FAcos     "facos"    Numeric [Float 1 1]             "F: r -- r"        "The angle with this cosine.",
            FAtan     "fatan"    Numeric [Float 1 1]             "F: r -- r"        "The angle with this tangent.",
            FSinh     "fsinh"    Numeric [Float 1 1]             "F: r -- r"        "The hyperbolic sine.",
            FCosh     "fcosh"    Numeric [Float 1 1]             "F: r -- r"        "The hyperbolic cosine.",
            FTanh     "ftanh"    Numeric [Float 1 1]             "F: r -- r"        "The hyperbolic tangent.",
            FAsinh    "fasinh"   Numeric [Float 1 1]             "F: r -- r"        "The inverse of `fsinh`.",
            FAcosh    "facosh"   Numeric [Float 1 1]             "F: r -- r"        "The inverse of `fcosh`.",
            FAtanh    "fatanh"   Numeric [Float 1 1]             "F: r -- r"        "The inverse of `ftanh`.",
        }
    };
}
pub(super) use with_instructions;

/// What `help` says of a built-in word.
#[derive(Clone, Copy)]
pub struct Doc {
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Plain,
    /// The next cell is its operand.
    Operand,
    /// The next cell is its target.
    Jump,
    /// It needs the source or the outside world, so the VM leaves it to its caller.
    Service,
    /// It takes numbers from its first stack, and gives its last the one that `float::compute` makes of them.
    Numeric,
}

/// What an instruction does to one stack.
#[derive(Clone, Copy)]
pub struct Effect {
    pub stack: Stack,
    pub takes: usize,
    pub gives: usize,
}

impl Effect {
    #[inline(always)]
    pub const fn room(self) -> usize {
        self.gives.saturating_sub(self.takes)
    }
}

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

/// Gives an instruction if its class is the wanted one, and else some instruction whose class is.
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
        /// The pattern for the instructions of a class. With it a `match` needs no wildcard,
        /// so an instruction that has no arm fails to compile.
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

/// The instruction whose place in the table this is.
#[cfg(feature = "jit")]
pub fn numbered(number: usize) -> Option<Op> {
    ALL.get(number).copied()
}

impl Op {
    /// `lit` and the jumps are followed by an operand, and have no dictionary entry.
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

    /// For a numeric instruction: the stack of its operands, their count, and the stack of its result.
    #[inline]
    pub fn numeric_shape(self) -> Option<(Stack, usize, Stack)> {
        let effects: &[Effect] = (self.class() == Class::Numeric).then(|| self.effects())?;
        effects.first().zip(effects.last()).map(|(from, to)| (from.stack, from.takes, to.stack))
    }

    /// In cells.
    #[inline]
    pub const fn length(self) -> usize {
        1 + self.has_operand() as usize
    }

    /// Which of x, y and z a locals primitive works on, counted from the top of the locals stack.
    pub const fn local_depth(self) -> usize {
        match self {
            Op::XStore | Op::XFetch | Op::XFetchInc => 2,
            Op::YStore | Op::YFetch | Op::YFetchInc => 1,
            _ => 0,
        }
    }
}

/// What a code cell means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Op(Op),
    Literal(i64),
    /// A host word that is no intrinsic, by its number.
    Host(usize),
    Call(i64),
}

impl Instruction {
    /// In cells.
    #[inline]
    pub const fn length(self) -> usize {
        if let Self::Op(op) = self { op.length() } else { 1 }
    }

    /// A host word checks the stacks itself. A call is taken to push its return address.
    pub const fn effects(self) -> &'static [Effect] {
        match self {
            Self::Op(op) => op.effects(),
            Self::Literal(_) => Op::Lit.effects(),
            Self::Host(_) => &[],
            Self::Call(_) => &[Effect { stack: Stack::Return, takes: 0, gives: 1 }],
        }
    }
}

/// What some instructions do when they run one after another.
pub struct Sequence {
    /// The cells that must be there at the start.
    pub needs: PerStack<usize>,
    /// How far each pointer has moved at the end, and how far up at most on the way.
    pub change: PerStack<isize>,
    pub peak: PerStack<isize>,
    pub length: usize,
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
