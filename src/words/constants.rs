//! The built-in constants: the addresses of the machine's own structures, and the numbers that boot files need.

use crate::diagnostic::code;
use crate::host::files::blocks::{BLOCK_BYTES, BLOCKS};
use crate::host::{STDERR, STDIN, STDOUT};
use crate::outer::flag;
use crate::outer::rules::WordSet;
use crate::outer::source::text::BLOCK_LINE;
use crate::outer::variables::{
    ARGUMENTS_LEFT, ARGUMENTS_TAKEN, AT_END, BASE, BLOCK, BLOCK_BUFFER, BLOCK_BUFFERS, CODE_END, CURRENT,
    HERE, IN, NEXT_NAME, ORDER, ORDER_LENGTH, ORDER_LIMIT, OUTPUT_FP, PARKED, QUOTE, STATE, SUBSTITUTES,
    TABLES, VARS_HERE,
};
use crate::vm::Vm;
use crate::vm::instruction::Doc;
use crate::vm::layout::{LAST, MEM};
use crate::vm::stack::Stack;

const QWC_VERSION: i64 = 20260224;

macro_rules! constants {
    ($($name:literal $effect:literal $help:literal $value:expr;)*) => {
        [$((&Doc { name: $name, effect: $effect, help: $help }, $value as i64),)*]
    };
}

/// Each constant of a dialect, with its value.
#[rustfmt::skip]
pub fn constants(vm: &Vm, words: WordSet) -> Vec<(Doc, i64)> {
    let (layout, format) = (vm.layout(), vm.layout().entry_format());
    let common: &[(&Doc, i64)] = &constants! {
        "version"    "-- n"  "The version of QWC that this follows."                            QWC_VERSION;
        "cell"       "-- n"  "The bytes in a cell: 8 or 4."                                     layout.cell;
        "mem"        "-- a"  "The start of the memory for code, variables and dictionary."      MEM;
        "mem-sz"     "-- n"  "The bytes in `mem`."                                              layout.mem_size;
        "(h)"        "-- a"  "Holds the number of the next free code cell."                     HERE.address();
        "(l)"        "-- a"  "Holds the address of the newest entry."                           LAST.address();
        "(vh)"       "-- a"  "Holds the end of the variables, which the dictionary stays above." VARS_HERE.address();
        "(code-end)" "-- a"  "Holds the address that code stays below, or 0."                   CODE_END.address();
        "state"      "-- a"  "Holds whether words are compiled; 999 ends the program."          STATE.address();
        "base"       "-- a"  "Holds the radix in which numbers are read and printed."           BASE.address();
        ">in"        "-- a"  "Holds the text interpreter's position in the source."             IN.address();
        "output-fp"  "-- a"  "Holds the file that output goes to; 0 is standard output."        OUTPUT_FP.address();
        "(#ops)"     "-- n"  "The number of primitives."                                        vm.encoding().primitives().len();
        "(scratch)"  "-- k"  "Where scratch code starts, with `opcode exit` for each primitive." layout.scratch();
        "stdin"      "-- fh" "The handle of standard input."                                    STDIN;
        "stdout"     "-- fh" "The handle of standard output."                                   STDOUT;
        "stderr"     "-- fh" "The handle of standard error."                                    STDERR;

        "(flags-offset)"     "-- n"   "Where an entry has its flags."                           format.flags;
        "(name-offset)"      "-- n"   "Where an entry has the length of its name, and then the name." format.length;
        "(immediate-bit)"    "-- bit" "The flag of a word that runs while compiling."           flag::IMMEDIATE;
        "(inline-bit)"       "-- bit" "The flag of a word that is copied into its callers."     flag::INLINE;
        "(opens-bit)"        "-- bit" "The flag of a word that opens a control structure."      flag::OPENS;
        "(closes-bit)"       "-- bit" "The flag of a word that continues or closes one."        flag::CLOSES;
        "(compile-only-bit)" "-- bit" "The flag of a word that works only inside a definition." flag::COMPILE_ONLY;

        "(e-abort\")"        "-- code" "The code that `abort\"` throws."                        code::ABORT_MESSAGE;
        "(e-address)"        "-- code" "The code for an invalid address."                       code::INVALID_ADDRESS;
        "(e-compile-only)"   "-- code" "The code for a word that needs a definition."           code::COMPILE_ONLY;
        "(e-picture)"        "-- code" "The code for a pictured number that is too long."       code::PICTURE_TOO_LONG;
    };
    let own: &[(&Doc, i64)] = match words {
        WordSet::Family => &constants! {
            "(loops-bit)"      "-- bit"  "The flag of a control word whose structure is a loop." flag::LOOPS;
            "(max-tsp)"        "-- n"    "The highest value that `(tsp)` may hold."             Stack::Locals.capacity();
            "(e-locals)"       "-- code" "The code for too many locals."                        code::LOOP_STACK;
        },
        WordSet::Standard => &constants! {
            "(current)"        "-- a"    "Holds the word list that new definitions join."       CURRENT.address();
            "(#order)"         "-- a"    "Holds the length of the search order."                ORDER_LENGTH.address();
            "(order)"          "-- a"    "The search order; the list searched first comes last." ORDER.address();
            "(tables)"         "-- a"    "Holds the lowest word list that minds case, or 0."    TABLES.address();
            "(next-name)"      "-- a"    "Holds the counted name of the next definition, or 0." NEXT_NAME.address();
            "(quote)"          "-- a"    "Holds the word that reads a string such as `\"a b\"`." QUOTE.address();
            "(substitutes)"    "-- a"    "Holds the word list that serves for compile-only words outside a definition." SUBSTITUTES.address();
            "(#parked)"        "-- a"    "Holds the number of cells that `>r` keeps outside a definition." PARKED.address();
            "(taken)"          "-- a"    "Holds the number of arguments that `next-arg` has taken." ARGUMENTS_TAKEN.address();
            "(argc)"           "-- a"    "Holds the number of arguments that Gforth's words have left, or 0 at first." ARGUMENTS_LEFT.address();
            "(at-end)"         "-- a"    "Holds the word to run when the program has ended, or 0." AT_END.address();
            "blk"              "-- a"    "Holds the number of the block that is being interpreted, or 0." BLOCK.address();
            "(block-buffers)"  "-- a"    "Holds the first of the block buffers, or 0 until one is needed." BLOCK_BUFFERS.address();
            "(block-buffer)"   "-- a"    "Holds the block buffer that was asked for last, or 0." BLOCK_BUFFER.address();
            "(/block)"         "-- n"    "The bytes in a block."                                BLOCK_BYTES;
            "(/line)"          "-- n"    "The characters in a line of a block."                 BLOCK_LINE;
            "(#blocks)"        "-- n"    "The number of blocks."                                BLOCKS;
            "(no-tail-bit)"    "-- bit"  "The flag of a word that must not be tail-called."     flag::NO_TAIL_CALL;
            "(max-order)"      "-- n"    "The most word lists in the search order."             ORDER_LIMIT;
            "(max-depth)"      "-- n"    "The most cells on a stack."                           Stack::Data.capacity();
            "(payload)"        "-- mask" "The bits of a one-cell literal that hold its number." vm.encoding().payload();
            "(size-offset)"    "-- n"    "Where an entry has its size."                         format.size;
            "(hidden-bit)"     "-- bit"  "The flag of a word that cannot be found."             flag::HIDDEN;
            "(e-abort)"        "-- code" "The code that `abort` throws."                        code::ABORT;
            "(e-underflow)"    "-- code" "The code for stack underflow."                        code::STACK_UNDERFLOW;
            "(e-return-full)"  "-- code" "The code for return stack overflow."                  code::RETURN_OVERFLOW;
            "(e-return-empty)" "-- code" "The code for return stack underflow."                 code::RETURN_UNDERFLOW;
            "(e-undefined)"    "-- code" "The code for an undefined word."                      code::UNDEFINED_WORD;
            "(e-block)"        "-- code" "The code for an invalid block number."                code::INVALID_BLOCK;
            "(e-range)"        "-- code" "The code for a result that is out of range."          code::OUT_OF_RANGE;
            "(e-no-name)"      "-- code" "The code for a missing name."                         code::MISSING_NAME;
            "(e-too-long)"     "-- code" "The code for a string that is too long."              code::STRING_TOO_LONG;
            "(e-unsupported)"  "-- code" "The code for an unsupported operation."               code::REFUSED;
            "(e-unbalanced)"   "-- code" "The code for an unbalanced control structure."        code::UNBALANCED;
            "(e-number)"       "-- code" "The code for an invalid numeric argument."            code::INVALID_ARGUMENT;
            "(e-not-created)"  "-- code" "The code for a word that `create` did not make."      code::NOT_CREATED;
            "(e-name)"         "-- code" "The code for a name of the wrong kind."               code::INVALID_NAME;
            "(e-order-full)"   "-- code" "The code for search order overflow."                  code::ORDER_OVERFLOW;
            "(e-order-empty)"  "-- code" "The code for search order underflow."                 code::ORDER_UNDERFLOW;
            "(e-quit)"         "-- code" "The code that `quit` throws."                         code::QUIT;
            "(e-substitute)"   "-- code" "The code that `substitute` gives when it fails."      code::SUBSTITUTE_FAILED;
        },
    };
    let stacks = Stack::ALL.into_iter().flat_map(|stack| [
        (Doc { name: stack.row().array, effect: "-- a", help: stack.row().array_help }, stack.start() as i64),
        (Doc { name: stack.row().pointer, effect: "-- a", help: stack.row().pointer_help }, stack.pointer() as i64),
    ]);
    common.iter().chain(own).map(|&(doc, value)| (*doc, value)).chain(stacks).collect()
}

pub const ARG: Doc = Doc {
    name: "arg0",
    effect: "-- str",
    help: "A command-line string: `arg0` is the program, `arg1` the script, and so on.",
};
