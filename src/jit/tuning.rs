//! Every value that the native tier is tuned by. None of them affects what a program does.

macro_rules! tuning {
    ($($name:ident: $kind:ty = $value:expr, $meaning:literal;)*) => { $(#[doc = $meaning] pub const $name: $kind = $value;)* };
}

tuning! {
    // What to compile.
    SAMPLE_TICKS: u32 = 200,                 "calls, returns and backward jumps from one sample to the next";
    IDLE_TICKS: u32 = 600,                   "the same while there is nothing to spend on compiling";
    JITTER_BITS: u32 = 6,                    "up to this many bits are added to that, so that sampling cannot fall into step with a loop";
    HOT_WORD: u32 = 400,                     "the heat at which a word is compiled: about the calls that cost as much to interpret";
    HOT_LOOP: u32 = 1200,                    "the same for a loop, whose function takes in the rest of its word";
    HOT_RETURN: u32 = 4000,                  "the same for the rest of a word after a call";
    FEW_ITERATIONS: u32 = 16,                      "a loop that makes no more laps than this for each call of its word is compiled with that";
    FEW_CALLS: u32 = 4,                      "the same for a word and its caller";
    WORD_SEARCH: usize = 64,                 "the cells before a loop or a call that are searched for its word's start";
    STUB_CALL_HEAT: u32 = 4,                 "what a call through the interpreter stub adds, which is slow and counted exactly";
    BACKOFF_FACTOR: u32 = 4,                 "each time that its code is discarded, a place needs so many times the heat";
    BACKOFF_LIMIT: u32 = 5,                  "the most backoffs that count";
    SIDE_EXITS: u32 = 40,                    "after so many side exits, a function is compiled again with what was learnt meanwhile";
    RETRIES: u32 = 2,                        "so many times it is as bold as before; then it grows cautious";
    STAGING: usize = 16,                     "the most functions that wait to be made executable together";
    INLINE_CACHE_SIZE: usize = 4,                      "an `execute` that was seen to run at most so many words tries them in line";
    CANDIDATE_LIMIT: usize = 100_000,            "the most places whose heat is kept; with more, the count starts again";
    SUBSTANTIAL: usize = 24,                 "instructions that repay an entry, in a function with no loop or call";
    LEAST_FUEL: u64 = 64,                    "with fewer steps left in a budget or a slice, native code is not entered";

    // What it costs, in the time that the interpreter takes for a step.
    INTERPRETED_SHARE: i64 = 8,              "native code may cost one part in so many of what is interpreted, beyond what it saves";
    NATIVE_SHARE: i64 = 4,                   "at worst, a step of native code takes one part in so many of that time";
    ALLOWANCE: i64 = 2_000_000,              "what there is to spend at the start: about what starting the process has cost";
    BATCH: i64 = 300_000,                    "once all is spent, so much is saved up, since the compiler is slow while it is out of the caches";
    DEBT_LIMIT: i64 = 600_000,               "the most that may be owed for a function's callees";
    FUNCTION_COST: i64 = 1000,               "compiling a function, apart from what follows";
    INSTRUCTION_COST: i64 = 65,              "translating an instruction, in each pass";
    BLOCK_COST: i64 = 300,                   "making a block, in each pass";
    LOWERING_COST: i64 = 600,                "verifying and lowering a block";
    COMMIT_COST: i64 = 6000,                 "making code executable";
    TICK_COST: i64 = 2,                      "what a call, a return or a jump back takes the interpreter more than another step";
    ENTRY_COST: i64 = 24,                    "going into native code and back";
    SIDE_EXIT_COST: i64 = 30,                "what it costs more to come back other than by a return";
    STUB_CALL_COST: i64 = 28,                "a call through the interpreter stub";
    LOSS_LIMIT: i64 = 1500,                  "a function whose entries have lost this much is set aside for a while";
    STUB_CALLS: u64 = 128,                   "with nothing left to spend, native code is stopped for review after so many of those calls";

    // What it may take.
    CODE_LIMIT: usize = 16 << 20,            "bytes of native code and its lists of cells; with more, all of it is discarded";
    PATCH_GAP: usize = 128 << 10,            "patches that lie closer than this are made writable by one system call";
    WORKING_MEMORY: usize = 8 << 20,         "bytes that must be free for translating and compiling one function";
    NATIVE_STACK: usize = 256 << 10,         "bytes of the thread's stack for native calls; deeper recursion starts afresh";

    // The shape of a function.
    SIZE_LIMIT: usize = 1200,                "instructions in one function; longer code goes on in another";
    PASS_LIMIT: usize = 12,                  "the most passes for one function";
    SETTLING_PASSES: usize = 4,              "a stack whose shape in a loop has not settled after so many stays in memory there";
    OUTLINE_LIMIT: usize = 2000,             "instructions that are looked at to size a word";
    LOOP_SEARCH: usize = 32_000,             "cells that are searched for the `for` of a `next`";
    INLINING: &[(usize, usize)] = &[(12, SIZE_LIMIT - 200), (20, 100)],
        "a word of up to so many instructions is inlined while the function has fewer than so many";
    INLINING_IN_LOOPS: &[(usize, usize)] = &[(12, SIZE_LIMIT - 200), (40, 400), (100, 150)],
        "the same where there is a loop or recursion, in which a copy repays itself sooner";
    INLINING_FOR_CONSTANTS: (usize, usize) = (28, 600),
        "the same for a word whose last argument is a small constant";
    INLINING_DEPTH: usize = 12,              "the most inlined calls inside each other";
    NESTED_COPIES: [(usize, usize); 2] = [(20, 3), (usize::MAX, 2)],
        "a word of up to so many instructions may be inlined in itself until there are so many copies";
    UNROLLING: [(usize, usize); 2] = [(32, 4), (64, 2)],
        "a loop of up to so many instructions is laid down so many times, and its copies share their checks";
    HEIGHT_LIMIT: i32 = 48,                  "more cells than this on the return stack mean a loop that pushes, which would never close";
    CARRIED: i32 = 12,                       "slots of one stack that stay in registers round a loop";
    SPARE_ROOM: i32 = 32,                    "a check for room asks for this much more, so that one serves many pushes";
    REACH: i64 = 64,                         "how far from a stack's top a slot is still followed at compile time";
    RECALL: usize = 24,                      "how many of the latest checks, loads and calculations are tried for serving again";
    LOOP_TEMPORARIES: usize = 3,             "registers of each class that a loop's parameters must leave free";
    THREADED_PATHS: usize = 6,               "up to so many paths each get their own copy of a test that follows their joining";
    SPECULATION: usize = 5,                  "instructions that may be run needlessly to spare a branch";
    SELECTIONS: usize = 2,                   "values that may then be selected";
}
