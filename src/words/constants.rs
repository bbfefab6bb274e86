//! The built-in constants: mostly the addresses of the machine's own structures.

use crate::host::streams::{STDERR, STDIN, STDOUT};
use crate::machine::Machine;
use crate::vm::Vm;
use crate::vm::dialect::Rules;
use crate::vm::layout::{MEM, Stack, Variable};
use crate::vm::primitives::Doc;

type Constant = (Doc, fn(&Vm) -> usize);

macro_rules! constants {
    ($($name:literal $effect:literal $help:literal $value:expr;)*) => {
        &[$((Doc { name: $name, effect: $effect, help: $help }, $value),)*]
    };
}

static COMMON: &[Constant] = constants! {
    "version"    "-- n"  "The version of QWC that this follows."           |_| 20260224;
    "cell"       "-- n"  "The bytes in a cell: 8 or 4."                    |vm| vm.layout.cell;
    "mem"        "-- a"  "The start of the memory for code, variables and dictionary." |_| MEM;
    "mem-sz"     "-- n"  "The bytes in `mem`."                             |vm| vm.layout.mem_size;
    "(h)"        "-- a"  "Holds the number of the next free code cell."    |_| Variable::Here.address();
    "(l)"        "-- a"  "Holds the address of the newest entry."          |_| Variable::Last.address();
    "(vh)"       "-- a"  "Holds the end of the variables, which the dictionary stays above." |_| Variable::VarsHere.address();
    "(code-end)" "-- a"  "Holds the address that code stays below, or 0."  |_| Variable::CodeEnd.address();
    "state"      "-- a"  "Holds whether words are compiled; 999 ends the program." |_| Variable::State.address();
    "base"       "-- a"  "Holds the radix in which numbers are read and printed." |_| Variable::Base.address();
    ">in"        "-- a"  "Holds the text interpreter's position in the source." |_| Variable::In.address();
    "output-fp"  "-- a"  "Holds the file that output goes to; 0 is standard output." |_| Variable::OutputFp.address();
    "stk"        "-- a"  "The data stack."                                 |_| Stack::Data.start();
    "(sp)"       "-- a"  "Holds the number of the data stack's top slot."  |_| Stack::Data.pointer();
    "rstk"       "-- a"  "The return stack."                               |_| Stack::Return.start();
    "(rsp)"      "-- a"  "Holds the number of the return stack's top slot." |_| Stack::Return.pointer();
    "lstk"       "-- a"  "The loop stack: body, limit and index of each loop." |_| Stack::Loop.start();
    "(lsp)"      "-- a"  "Holds the number of the loop stack's top slot."  |_| Stack::Loop.pointer();
    "tstk"       "-- a"  "The locals stack."                               |_| Stack::Locals.start();
    "(tsp)"      "-- a"  "Holds the number of the slot of x; y and z follow it." |_| Stack::Locals.pointer();
    "(#ops)"     "-- n"  "The number of primitives."                       |vm| vm.encoding.primitives.len();
    "(scratch)"  "-- k"  "Where scratch code starts, with `opcode exit` for each primitive." |vm| vm.layout.scratch();
    "stdin"      "-- fh" "The handle of standard input."                   |_| STDIN as usize;
    "stdout"     "-- fh" "The handle of standard output."                  |_| STDOUT as usize;
    "stderr"     "-- fh" "The handle of standard error."                   |_| STDERR as usize;
};

static STANDARD: &[Constant] = constants! {
    "(current)"  "-- a"  "Holds the word list that new definitions join."  |_| Variable::Current.address();
    "(#order)"   "-- a"  "Holds the length of the search order."           |_| Variable::OrderLength.address();
    "(order)"    "-- a"  "The search order; the list searched first comes last." |_| Variable::Order.address();
};

pub const ARGC: Doc = Doc {
    name: "argc",
    effect: "-- n",
    help: "The number of command-line strings: the program, the script and its arguments.",
};
pub const ARG: Doc = Doc {
    name: "arg0",
    effect: "-- str",
    help: "A command-line string: `arg0` is the program, `arg1` the script, and so on.",
};

impl Machine {
    pub(crate) fn constants(&self) -> impl Iterator<Item = &'static Constant> + use<> {
        COMMON.iter().chain(if self.vm.rules == Rules::Standard { STANDARD } else { &[] })
    }
}
