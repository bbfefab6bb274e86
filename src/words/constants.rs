//! The built-in constants: addresses of the machine's own structures, and numbers that boot files need.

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

/// Returns the documentation and the value of each constant of a word set.
#[rustfmt::skip]
pub fn constants(vm: &Vm, words: WordSet) -> Vec<(Doc, i64)> {
    let (layout, format) = (vm.layout(), vm.layout().entry_format());
    let common: &[(&Doc, i64)] = &constants! {
        "version" "-- n"
            "Return the version of the original QWC that this system follows."
            QWC_VERSION;
        "cell" "-- n"
            "Return the size of a cell in bytes: 8 or 4."
            layout.cell;
        "mem" "-- addr"
            "Return the start of the memory for code, variables and the dictionary."
            MEM;
        "mem-sz" "-- n"
            "Return the size of `mem` in bytes."
            layout.mem_size;
        "(h)" "-- addr"
            "This variable holds the number of the next free code cell."
            HERE.address();
        "(l)" "-- addr"
            "This variable holds the address of the newest dictionary entry."
            LAST.address();
        "(vh)" "-- addr"
            "This variable holds the end of the variables. The dictionary stays above it."
            VARS_HERE.address();
        "(code-end)" "-- addr"
            "This variable holds the address that code must stay below, or 0 for no limit."
            CODE_END.address();
        "state" "-- addr"
            "This variable tells whether words are being compiled. Storing 999 ends the program."
            STATE.address();
        "base" "-- addr"
            "This variable holds the radix in which numbers are read and printed."
            BASE.address();
        ">in" "-- addr"
            "This variable holds the text interpreter's position in the source."
            IN.address();
        "output-fp" "-- addr"
            "This variable holds the file that output goes to. 0 means standard output."
            OUTPUT_FP.address();
        "(#ops)" "-- n"
            "Return the number of primitives."
            vm.encoding().primitives().len();
        "(scratch)" "-- n"
            "Return the first cell of scratch code, which starts with `opcode exit` for each primitive."
            layout.scratch();
        "stdin" "-- fileid"
            "Return the handle of standard input."
            STDIN;
        "stdout" "-- fileid"
            "Return the handle of standard output."
            STDOUT;
        "stderr" "-- fileid"
            "Return the handle of standard error."
            STDERR;

        "(flags-offset)" "-- n"
            "Return the offset of the flags in a dictionary entry."
            format.flags;
        "(name-offset)" "-- n"
            "Return the offset of the name's length in a dictionary entry. The name follows it."
            format.length;
        "(immediate-bit)" "-- mask"
            "Return the flag of a word that runs while compiling."
            flag::IMMEDIATE;
        "(inline-bit)" "-- mask"
            "Return the flag of a word that is copied into its callers."
            flag::INLINE;
        "(opens-bit)" "-- mask"
            "Return the flag of a word that opens a control structure."
            flag::OPENS;
        "(closes-bit)" "-- mask"
            "Return the flag of a word that continues or closes a control structure."
            flag::CLOSES;
        "(compile-only-bit)" "-- mask"
            "Return the flag of a word that works only inside a definition."
            flag::COMPILE_ONLY;

        "(e-abort\")" "-- code"
            "Return the code that `abort\"` throws."
            code::ABORT_MESSAGE;
        "(e-address)" "-- code"
            "Return the throw code for an invalid address."
            code::INVALID_ADDRESS;
        "(e-compile-only)" "-- code"
            "Return the throw code for a compile-only word outside a definition."
            code::COMPILE_ONLY;
        "(e-picture)" "-- code"
            "Return the throw code for a pictured number that is too long."
            code::PICTURE_TOO_LONG;
    };
    let own: &[(&Doc, i64)] = match words {
        WordSet::Family => &constants! {
            "(loops-bit)" "-- mask"
                "Return the flag of a control word whose structure is a loop."
                flag::LOOPS;
            "(max-tsp)" "-- n"
                "Return the highest value that `(tsp)` may hold."
                Stack::Locals.capacity();
            "(e-locals)" "-- code"
                "Return the throw code for too many locals."
                code::LOOP_STACK;
        },
        WordSet::Standard => &constants! {
            "(current)" "-- addr"
                "This variable holds the word list that new definitions join."
                CURRENT.address();
            "(#order)" "-- addr"
                "This variable holds the length of the search order."
                ORDER_LENGTH.address();
            "(order)" "-- addr"
                "Return the address of the search order. The list that is searched first comes last."
                ORDER.address();
            "(tables)" "-- addr"
                "This variable holds the lowest case-sensitive word list, or 0 if there is none."
                TABLES.address();
            "(next-name)" "-- addr"
                "This variable holds the counted name of the next definition, or 0."
                NEXT_NAME.address();
            "(quote)" "-- addr"
                "This variable holds the xt that parses a string literal such as `\"a b\"`."
                QUOTE.address();
            "(substitutes)" "-- addr"
                "This variable holds the word list that replaces compile-only words outside a definition."
                SUBSTITUTES.address();
            "(#parked)" "-- addr"
                "This variable holds the number of cells that `>r` keeps outside a definition."
                PARKED.address();
            "(taken)" "-- addr"
                "This variable holds the number of arguments that `next-arg` has taken."
                ARGUMENTS_TAKEN.address();
            "(argc)" "-- addr"
                "This variable holds how many arguments remain for the library `gforth`, or 0 at first."
                ARGUMENTS_LEFT.address();
            "(at-end)" "-- addr"
                "This variable holds the xt ( -- ) to run when the program ends, or 0."
                AT_END.address();
            "blk" "-- addr"
                "This variable holds the number of the block that is being interpreted, or 0."
                BLOCK.address();
            "(block-buffers)" "-- addr"
                "This variable holds the first of the block buffers, or 0 until one is needed."
                BLOCK_BUFFERS.address();
            "(block-buffer)" "-- addr"
                "This variable holds the most recently requested block buffer, or 0."
                BLOCK_BUFFER.address();
            "(/block)" "-- n"
                "Return the size of a block in bytes."
                BLOCK_BYTES;
            "(/line)" "-- n"
                "Return the number of characters in a line of a block."
                BLOCK_LINE;
            "(#blocks)" "-- n"
                "Return the number of blocks."
                BLOCKS;
            "(no-tail-bit)" "-- mask"
                "Return the flag of a word that must not be tail-called."
                flag::NO_TAIL_CALL;
            "(max-order)" "-- n"
                "Return the most word lists that the search order can hold."
                ORDER_LIMIT;
            "(max-depth)" "-- n"
                "Return the most cells that a stack can hold."
                Stack::Data.capacity();
            "(payload)" "-- mask"
                "Return the bits of a one-cell literal that hold its number."
                vm.encoding().payload();
            "(size-offset)" "-- n"
                "Return the offset at which a dictionary entry holds its own size."
                format.size;
            "(hidden-bit)" "-- mask"
                "Return the flag of a word that cannot be found."
                flag::HIDDEN;
            "(e-abort)" "-- code"
                "Return the code that `abort` throws."
                code::ABORT;
            "(e-underflow)" "-- code"
                "Return the throw code for stack underflow."
                code::STACK_UNDERFLOW;
            "(e-return-full)" "-- code"
                "Return the throw code for return stack overflow."
                code::RETURN_OVERFLOW;
            "(e-return-empty)" "-- code"
                "Return the throw code for return stack underflow."
                code::RETURN_UNDERFLOW;
            "(e-undefined)" "-- code"
                "Return the throw code for an undefined word."
                code::UNDEFINED_WORD;
            "(e-block)" "-- code"
                "Return the throw code for an invalid block number."
                code::INVALID_BLOCK;
            "(e-range)" "-- code"
                "Return the throw code for a result that is out of range."
                code::OUT_OF_RANGE;
            "(e-no-name)" "-- code"
                "Return the throw code for a missing name."
                code::MISSING_NAME;
            "(e-too-long)" "-- code"
                "Return the throw code for a string that is too long."
                code::STRING_TOO_LONG;
            "(e-unsupported)" "-- code"
                "Return the throw code for an unsupported operation."
                code::REFUSED;
            "(e-unbalanced)" "-- code"
                "Return the throw code for an unbalanced control structure."
                code::UNBALANCED;
            "(e-number)" "-- code"
                "Return the throw code for an invalid numeric argument."
                code::INVALID_ARGUMENT;
            "(e-not-created)" "-- code"
                "Return the throw code for a word that `create` did not make."
                code::NOT_CREATED;
            "(e-name)" "-- code"
                "Return the throw code for a name of the wrong kind."
                code::INVALID_NAME;
            "(e-order-full)" "-- code"
                "Return the throw code for search order overflow."
                code::ORDER_OVERFLOW;
            "(e-order-empty)" "-- code"
                "Return the throw code for search order underflow."
                code::ORDER_UNDERFLOW;
            "(e-quit)" "-- code"
                "Return the code that `quit` throws."
                code::QUIT;
            "(e-substitute)" "-- code"
                "Return the code that `substitute` returns when it fails."
                code::SUBSTITUTE_FAILED;
        },
    };
    let stacks = Stack::ALL.into_iter().flat_map(|stack| [
        (Doc { name: stack.row().array, effect: "-- addr", help: stack.row().array_help },
            stack.start() as i64),
        (Doc { name: stack.row().pointer, effect: "-- addr", help: stack.row().pointer_help },
            stack.pointer() as i64),
    ]);
    common.iter().chain(own).map(|&(doc, value)| (*doc, value)).chain(stacks).collect()
}

pub const ARG: Doc = Doc {
    name: "arg0",
    effect: "-- str",
    help: "Return a command-line string: `arg0` is the program, `arg1` the script, and so on.",
};
