//! `--check-memory` and `--leaks`.

use crate::support::{Folder, Run, files_in, qwc};

fn checked(dialect: &str, source: &str) -> Run {
    qwc(&["--check-memory", "-d", dialect, "-e", source])
}

#[test]
fn an_overrun_names_the_buffer_and_the_distance() {
    for (source, report) in [
        ("create b 8 allot  variable v  1 b 8 + c!", "writes 1 byte past the end of `b`, which has 8 bytes"),
        ("create b 8 allot  b 4 + @", "reads 4 bytes past the end of `b`"),
        ("variable u  create b 8 allot  b 1- c@", "reads 1 byte before the start of `b`"),
        ("variable v  variable w  : f 9 0 do 0 v i + c! loop ;  f", "past the end of `v`"),
        ("10 buffer: b  b 11 erase", "writes 1 byte past the end of `b`, which has 10 bytes"),
        ("10 buffer: b  s\" a long string\" b swap move", "writes 3 bytes past the end of `b`"),
        (
            "create b 10 allot  variable v  b 11 erase",
            "writes 1 byte past the end of `b`, which has 10 bytes",
        ),
        ("create a 3 allot  create b 8 allot  b 1- c@", "reads 1 byte before the start of `b`"),
        ("10 buffer: b  b 20 type", "reads 10 bytes past the end of `b`"),
        ("16 allocate throw  0 swap 16 + !", "8 bytes past the end of a heap block of 16 bytes"),
    ] {
        checked("std", source).fails(1, &[report, " at <eval>:1:"]);
    }
    checked("qwc", "8 var b  variable v  1 b cell + !").fails(1, &["past the end of `b`"]);
}

#[test]
fn freed_and_unwritten_heap_memory_is_not_readable() {
    for dialect in ["qwc", "std"] {
        let run =
            |source: &str| checked(dialect, &format!("require heap  16 allocate throw constant b\n{source}"));
        run("b free throw  b @")
            .fails(1, &["which has been freed", "allocated at <eval>:1:", "freed at <eval>:2:3"]);
        run("1 b !  b 32 resize throw @ .  b @").fails(1, &["which has been freed"]);
        run("b free throw  b free").fails(1, &["already been freed"]);
        run("1 b !  b 8 + @").fails(1, &["at offset 8", "nothing has been written"]);
        run("1 b !  b 32 resize throw  dup @ .  8 + @").fails(1, &["nothing has been written"]);
        let caught = run(": f b @ ;  ' f catch .  ' f catch .");
        caught.fails(0, &["<eval>:2:7: warning:", "nothing has been written", "thrown to a `catch`"]);
        assert_eq!((&caught.out[..], caught.err.matches("warning").count()), ("-9 -9 ", 1));
    }
}

#[test]
fn what_the_standard_makes_contiguous_stays_so() {
    checked("std", "create t 1 , 2 , 3 c,  t cell+ @ .  t 2 cells + c@ .").prints("2 3 ");
    checked("std", "variable v 1 cells allot  5 v cell+ !  v cell+ @ .").prints("5 ");
    checked("std", "create b  7 here !  1 cells allot  b @ .  0 pad c!").prints("7 ");
    checked("std", ": array create cells allot does> swap cells + ;  3 array a  4 2 a !  2 a @ .")
        .prints("4 ");
    checked("std", "marker m  create a 8 allot  m  create b 200 allot  b 200 erase").prints("");
}

#[test]
fn what_a_host_word_has_written_is_readable() {
    Folder::new().qwc(&["--check-memory", "-d", "std", "-e", "1 block c@ ."], "").prints("32 ");
}

#[test]
fn leaks_are_summed_by_the_place_that_allocated_them() {
    let source = "require strings  : new 24 allocate throw ;  new drop new drop new free throw";
    let run = qwc(&["--leaks", "-d", "std", "-e", source]);
    run.fails(0, &["<eval>:1:27: warning: 2 blocks from here, with 48 bytes, were never freed"]);
    assert_eq!(run.err.matches("warning").count(), 1);
}

#[test]
fn the_examples_run_clean() {
    for example in
        files_in("examples").iter().filter(|it| it.extension().is_some_and(|it| it == "fth" || it == "fs"))
    {
        let run = qwc(&["--check-memory", "--timeout", "0.3", example.to_str().unwrap()]);
        assert!(!run.err.contains("invalid address"), "{}", run.err);
    }
}
