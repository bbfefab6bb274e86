//! Every value that the native tier is tuned by. None of them affects what a program does.

use std::ops::RangeInclusive;
use std::time::Duration;

macro_rules! tuning {
    ($($name:ident: $kind:ty = $value:expr, $meaning:literal;)*) => { $(#[doc = $meaning] pub const $name: $kind = $value;)* };
}

tuning! {
    // What to compile.
    SAMPLE_TICKS: u32 = 1000,                "calls, returns and backward jumps from one sample to the next";
    JITTER_BITS: u32 = 7,                    "up to this many bits are added to that, so that sampling cannot fall into step with a loop";
    WARM_UP: u32 = 48,                       "samples before anything is compiled, so that short scripts never start Cranelift";
    HOT: RangeInclusive<u32> = 4..=64,       "samples that make a place hot: few at first, later about what compiling it costs";
    HOT_GROWTH: u32 = 4,                     "that rises by one for so many functions compiled";
    BACKOFF_FACTOR: u32 = 4,                 "each backoff multiplies a place's threshold by this";
    BACKOFF_LIMIT: u32 = 4,                  "the most backoffs that count";
    GUESSES: usize = 4,                      "the most words that one `execute` is expected to run";
    PLACE_LIMIT: usize = 20_000,             "the most places of which samples are kept; with more, the count starts again";

    // When native code does not pay.
    USEFUL_LIFE: Duration = Duration::from_millis(20),      "code that is discarded sooner than this earns a backoff";
    BRIEF_VISIT: Duration = Duration::from_nanos(40),       "entries from the interpreter that come faster cost more than they gain";
    BRIEF_SIDE_EXIT: Duration = Duration::from_nanos(800),  "so do entries that mostly end in a side exit";
    BRIEF_STUB_CALL: Duration = Duration::from_nanos(300),  "so do calls from native code to the interpreter stub";
    RATE_BATCH: u32 = 256,                   "those events are timed so many at a time, so that the clock is seldom read";
    SIDE_EXIT_SHARE: u32 = 4,                "a batch mostly ends in side exits if more than one in so many does";
    SUBSTANTIAL: usize = 24,                 "instructions that repay an entry, in a function with no loop or call";
    LEAST_FUEL: u64 = 64,                    "with fewer steps left in a budget or a slice, native code is not entered";

    // What compiling may cost.
    TIME_SHARE: u32 = 8,                     "compiling takes at most one part in so many of the program's own core";
    TIME_CREDIT: Duration = Duration::from_millis(100),     "how far back unused time counts toward that share";
    CODE_LIMIT: usize = 16 << 20,            "bytes of native code and its lists of cells; with more, all of it is discarded";
    WORKING_MEMORY: usize = 48 << 20,        "bytes that must be free for translating and compiling one function";
    NATIVE_STACK: usize = 256 << 10,         "bytes of the thread's stack for native calls; deeper recursion starts afresh";

    // The shape of a function.
    SIZE_LIMIT: usize = 1200,                "instructions in one function; longer code goes on in another";
    PASS_LIMIT: usize = 12,                  "passes for the loops' shapes to settle; in the later half they only correct";
    OUTLINE_LIMIT: usize = 2000,             "instructions that are looked at to size a word";
    LOOP_SEARCH: usize = 32_000,             "cells that are searched for the `for` of a `next`";
    INLINING: &[(usize, usize)] = &[(12, SIZE_LIMIT - 200), (20, 100)],
        "a word of up to so many instructions is inlined while the function has fewer than so many";
    INLINING_IN_LOOPS: &[(usize, usize)] = &[(12, SIZE_LIMIT - 200), (40, 400), (100, 150)],
        "the same where there is a loop or recursion, in which a copy repays itself sooner";
    INLINING_DEPTH: usize = 12,              "the most inlined calls inside each other";
    NESTED_COPIES: [(usize, usize); 2] = [(20, 3), (usize::MAX, 2)],
        "a word of up to so many instructions may be inlined in itself until there are so many copies";
    UNROLLING: [(usize, usize); 2] = [(32, 4), (64, 2)],
        "a loop of up to so many instructions is laid down so many times, and its copies share their checks";
    HEIGHT_LIMIT: i32 = 48,                  "more cells than this on the return stack mean a loop that pushes, which would never close";
    CARRIED: i32 = 12,                       "slots of one stack that stay in registers round a loop";
    SPARE_ROOM: i32 = 32,                    "a check for room asks for this much more, so that one serves many pushes";
    REACH: i64 = 64,                         "how far from a stack's top a slot is still followed at compile time";
    SHARED_CHECKS: usize = 16,               "how many of the latest address checks are tried for covering another";
    SPECULATION: usize = 5,                  "instructions that may be run needlessly to spare a branch";
    SELECTIONS: usize = 2,                   "values that may then be selected";
}
