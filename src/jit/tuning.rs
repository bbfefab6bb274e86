//! All tuning values of the native tier. They affect only speed and memory use, never what a program does.

macro_rules! tuning {
    ($($name:ident: $kind:ty = $value:expr, $meaning:literal;)*) => { $(#[doc = $meaning] pub const $name: $kind = $value;)* };
}

tuning! {
    // What to compile.
    SAMPLE_TICKS: u32 = 200,                 "ticks (calls, returns and backward jumps) between samples";
    IDLE_TICKS: u32 = 600,                   "ticks between samples while the compile allowance is spent";
    JITTER_BITS: u32 = 6,                    "bits of jitter added to each interval, so that sampling cannot fall into step with a loop";
    HOT_WORD: u32 = 400,                     "heat at which a word is compiled: about the number of calls that cost as much to interpret as to compile";
    HOT_LOOP: u32 = 1200,                    "heat at which a loop is compiled; its function also includes the rest of its word";
    HOT_RETURN: u32 = 4000,                  "heat at which the rest of a word after a call is compiled";
    FEW_ITERATIONS: u32 = 16,                "a loop with at most this many iterations per call of its word is compiled as part of that word";
    FEW_CALLS: u32 = 4,                      "a word called at most this often per run of its caller has the caller compiled instead";
    WORD_SEARCH: usize = 64,                 "cells searched backward from a loop or a call for the start of its word";
    STUB_CALL_HEAT: u32 = 4,                 "heat added by a call through the interpreter stub; these calls are slow, and each one is counted";
    CONTINUATION_HEAT: u32 = 200,            "heat added to the code to which a `throw` or an unusual return leads from native code";
    BACKOFF_FACTOR: u32 = 4,                 "factor by which the heat that a candidate needs grows each time its code is discarded";
    BACKOFF_LIMIT: u32 = 5,                  "the most times that the backoff factor is applied to one candidate";
    SIDE_EXITS: u32 = 40,                    "side exits after which a function is recompiled with more caution";
    STAGED_LIMIT: usize = 16,                     "the most functions that wait to be made executable together";
    CANDIDATE_LIMIT: usize = 100_000,        "the most candidates whose heat is kept; at this limit, all are forgotten";
    SUBSTANTIAL: usize = 24,                 "instructions that a function without loops or calls needs to repay an entry from the interpreter";
    LEAST_FUEL: u64 = 64,                    "the fewest steps left in a budget or a slice with which native code is entered";

    // Costs, in units of the time that the interpreter takes for one step.
    INTERPRETED_SHARE: i64 = 8,              "the time spent interpreting, divided by this, is added to the compile allowance";
    NATIVE_SHARE: i64 = 4,                   "a native step is assumed to be at least this many times as fast as an interpreted step";
    ALLOWANCE: i64 = 2_000_000,              "the initial compile allowance: about the cost of starting the process";
    BATCH: i64 = 300_000,                    "the balance that a spent allowance must regain, because the compiler is slow when the processor's caches are cold";
    DEBT_LIMIT: i64 = 600_000,               "the largest debt allowed for compiling the callees of a hot function";
    FUNCTION_COST: i64 = 1000,               "the fixed cost of compiling a function";
    INSTRUCTION_COST: i64 = 65,              "the cost of translating one instruction, in each pass";
    BLOCK_COST: i64 = 300,                   "the cost of building one block, in each pass";
    LOWERING_COST: i64 = 600,                "the cost of verifying and lowering one block";
    COMMIT_COST: i64 = 6000,                 "the cost of making staged code executable";
    TICK_COST: i64 = 2,                      "the extra cost of interpreting a call, a return or a backward jump";
    ENTRY_COST: i64 = 24,                    "the cost of entering native code and coming back";
    SIDE_EXIT_COST: i64 = 30,                "the extra cost of leaving native code other than by a return";
    CHAIN_COST: i64 = 4,                     "the cost of going on to another function after a `throw` or an unusual return";
    STUB_CALL_COST: i64 = 28,                "the cost of a call through the interpreter stub";
    LOSS_LIMIT: i64 = 1500,                  "the net loss at which the interpreter stops entering a function, until it is hot again";
    STUB_CALLS: u64 = 128,                   "stub calls, made while the allowance is spent, after which native code is stopped to judge whether it pays";

    // Limits on memory.
    CODE_LIMIT: usize = 16 << 20,            "bytes for native code and its lists of cells and calls; when they run out, all code is discarded";
    PATCH_GAP: usize = 128 << 10,            "patches fewer than this many bytes apart are made writable by one system call";
    WORKING_MEMORY: usize = 8 << 20,         "bytes that must be free for translating and compiling one function";
    NATIVE_STACK: usize = 256 << 10,         "bytes of the thread's stack for native calls; deeper recursion returns to the interpreter and enters again";

    // The shape of a function.
    SIZE_LIMIT: usize = 1200,                "the most instructions in one function; longer code continues in another function";
    PASS_LIMIT: usize = 12,                  "the most translation passes for one function";
    SETTLING_PASSES: usize = 4,              "passes after which a stack whose shape in a loop is still changing is kept in memory there";
    OUTLINE_LIMIT: usize = 2000,             "the most instructions scanned to measure a word";
    LOOP_SEARCH: usize = 32_000,             "cells searched backward from a `next` for its `for`";
    INLINING: &[(usize, usize)] = &[(12, SIZE_LIMIT - 200), (20, 100)],
        "pairs (size, total): a word of up to `size` instructions is inlined while the function has fewer than `total`";
    INLINING_IN_LOOPS: &[(usize, usize)] = &[(12, SIZE_LIMIT - 200), (40, 400), (100, 150)],
        "replaces `INLINING` in a function with a loop or recursion, where inlining pays sooner";
    INLINING_FOR_CONSTANTS: (usize, usize) = (28, 600),
        "an extra (size, total) pair for a word whose last argument is a small constant";
    UNTRIED_INLINING: usize = 150,           "calls that have never run are inlined only while the function has fewer instructions than this";
    INLINING_DEPTH: usize = 32,              "the deepest nesting of inlined calls";
    NESTED_COPIES: [(usize, usize); 2] = [(20, 3), (usize::MAX, 2)],
        "pairs (size, copies): a word of up to `size` instructions is inlined in itself until there are `copies` copies";
    UNROLLING: [(usize, usize); 2] = [(32, 4), (64, 2)],
        "pairs (size, copies): a loop of up to `size` instructions is unrolled into `copies` copies, which share their checks";
    FEW_TARGETS: usize = 4,                  "an `execute` that has run at most this many words is expected to run no others";
    EXECUTED_SIZE: usize = 500,              "the most instructions in all the words of an inline cache with more than `FEW_TARGETS` words";
    FEWEST_KEYS: usize = 12,                 "the fewest constants of a `case` or an inline cache that get a jump table, and not a test each";
    MOST_KEYS: usize = 256,                  "the most constants in one jump table; a longer `case` gets another table";
    SHORT_MOVE: i64 = 96,                    "the longest constant length for which a move or a fill is compiled to loads and stores";
    CARRIED_SLOTS: i32 = 12,                       "slots below the top of each stack that may stay in registers across iterations";
    SPARE_ROOM: i32 = 32,                    "extra slots that an overflow check asks for, so that one check covers many pushes";
    REACH: i64 = 64,                         "the greatest distance from a stack's top at which an address is resolved to a slot at compile time";
    HISTORY_WINDOW: usize = 24,                      "the number of recent checks, loads and calculations that are searched for one to reuse";
    LOOP_TEMPORARIES: usize = 3,             "registers of each class that a loop's parameters must leave free";
    THREADED_PATHS: usize = 6,               "the most joining paths that each get their own copy of the test after the join (jump threading)";
    IF_CONVERSION_LIMIT: usize = 5,                  "the most instructions run speculatively to avoid a branch, or recomputed in one side exit";
    SELECTIONS: usize = 2,                   "the most conditional moves that may replace one branch";
}
