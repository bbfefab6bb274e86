//! Where an error says that it happened.

use qwc::{Dialect, Machine};

use crate::support::{Folder, TIERS, qwc};

/// The report without its excerpt, which must be the same in every dialect given and in every tier.
#[track_caller]
fn reports(dialects: &[&str], source: &str, expected: &str) {
    for (dialect, tier) in dialects.iter().flat_map(|dialect| TIERS.map(|tier| (dialect, tier))) {
        let run = Folder::new().with("a", source).qwc(&["-d", dialect, tier, "a"], "");
        let lines: Vec<&str> =
            run.err.lines().filter(|line| !line.starts_with("    ")).map(str::trim).collect();
        assert_eq!(lines.join(" / "), expected, "{dialect} {tier}");
    }
}

const ALL: &[&str] = &["qwc", "cf", "dwc", "std"];

#[test]
fn each_caller_has_its_place_and_the_stack_is_as_it_was() {
    let expected = "a:2:5: error: division by zero / in `ratio` / called by `report` at a:3:14 / run from a:4:3 / stack: ( 9 7 0 )";
    reports(ALL, ": ratio\n  0 / 1+ ;\n9 7 : report ratio . ;\n  report", expected);
}

#[test]
fn tail_calls_and_inline_words_are_found() {
    let source = ": half 0 / ; inline\n: a half 1+ ;\n: b a ;\n: c b ;\n4 c";
    let callers = "called by `a` at a:2:5 / called by `b` at a:3:5 / called by `c` at a:4:5";
    reports(
        ALL,
        source,
        &format!("a:1:10: error: division by zero / in `half` / {callers} / run from a:5:3 / stack: ( 4 0 )"),
    );
    // The fault is inside a built-in word.
    reports(ALL, ": a . ;\na", "a:1:5: error: stack underflow / in `a` / run from a:2:1 / stack: ( )");
    // Either tail call may have been taken, so the place is that of the word.
    reports(
        ALL,
        ": a if . exit then . ;\n0 a",
        "a:1:3: error: stack underflow / in `a` / run from a:2:3 / stack: ( )",
    );
}

#[test]
fn data_on_the_return_stack_is_no_caller() {
    let source = ": a ;\n: b a a 1 ;\n: c 0 @ ;\n: d ['] b 1+ >r c r> ;\nd";
    reports(
        ALL,
        source,
        "a:3:7: error: invalid address 0 / in `c` / called by `d` at a:4:17 / run from a:5:1 / stack: ( 0 )",
    );
}

#[test]
fn recursion_is_folded_and_a_long_chain_keeps_its_ends() {
    let expected = "a:1:33: error: invalid address 0 / in `down` / called by `down` at a:1:18, 500 times / run from a:2:5 / stack: ( 0 )";
    reports(ALL, ": down dup if 1- recurse 1 then @ ;\n500 down", expected);
    let chain: String = (1..400).map(|n| format!(": w{n} w{} 1 ;\n", n - 1)).collect();
    let run = qwc(&["-e", &format!(": w0 0 @ ;\n{chain}w399")]);
    run.fails(
        1,
        &["called by `w1` at", " more\n", "called by `w399` at <eval>:400:8\n  run from <eval>:401:1"],
    );
    assert!(run.err.lines().count() < 32);
}

#[test]
fn code_outside_named_words_has_places_too() {
    reports(ALL, "1 if\n 0 @ then", "a:2:4: error: invalid address 0 / stack: ( 0 )");
    let expected = "a:2:11: error: invalid address 0 / in `:noname` / run from a:2:15 / stack: ( 0 )";
    reports(&["std"], ": a ;\n:noname 0 @ ; execute", expected);
    let expected = "a:1:28: error: invalid address 0 / in `maker` / run from a:2:9 / stack: ( 0 )";
    reports(&["std"], ": maker create does> 0 and @ ;\nmaker x x", expected);
}

#[test]
fn a_library_or_a_boot_file_is_not_where_the_mistake_is() {
    qwc(&["-e", "require map : f 0 0 0 map@ 1 ; f"])
        .fails(1, &["<eval>:1:23: error", "called by `map@` at <map>:"]);
    let folder = Folder::new().with("qwc-boot.fth", ": peek @ 1+ ;");
    folder
        .qwc(&["-e", ": f 0 peek ; f"], "")
        .fails(1, &["<eval>:1:7: error", "in `peek` at qwc-boot.fth:1:8"]);
}

#[test]
fn places_outlast_their_source_but_not_their_code() {
    let piped = ": a\n\\ nothing\n 1 drop\n 0 @ ;\n1 drop\n1 if 2 drop then\na\n";
    Folder::new()
        .qwc(&[""; 0], piped)
        .fails(1, &["<stdin>:4:4: error", "     0 @ ;\n", "run from <stdin>:7:1"]);
    qwc(&["-e", "marker : old 1 2 3 4 5 ;", "-e", "forget", "-e", "\n: new 0 @ ;", "-e", "new"])
        .fails(1, &["<eval>:2:9: error"]);
    let block = format!("{:64}{:960}", ": a", "  0 @ ;");
    Folder::new()
        .with("blocks.fb", " ".repeat(1024) + &block)
        .qwc(&["-d", "std", "-e", "1 load a"], "")
        .fails(1, &["<block 1>:1:5: error"]);
}

#[test]
fn an_embedder_gets_the_frames_beside_the_place_and_the_backtrace() {
    let mut forth = Machine::builder().dialect(Dialect::Forth2012).build().unwrap();
    let error = forth.eval(": inner 0 / 1+ ;\n: outer inner 1+ ;\n5 6 outer").unwrap_err();
    assert_eq!((error.place().unwrap().line(), error.origin().unwrap().line()), (3, 1));
    assert_eq!(
        (error.backtrace(), error.stack()),
        (&["inner".to_string(), "outer".into()][..], &[5, 6, 0][..])
    );
    let frames: Vec<_> =
        error.frames().iter().map(|it| (it.word(), it.place().unwrap().column(), it.count())).collect();
    assert_eq!(frames, [(Some("inner"), 11, 1), (Some("outer"), 9, 1), (None, 5, 1)]);

    let error = forth.eval(format!("{0} 漢字 {0}", "1 drop ".repeat(50))).unwrap_err();
    for columns in [1, 30, 31, 80, 200] {
        let report = format!("{error:columns$}");
        let excerpt = report.lines().nth(1).unwrap();
        assert!(excerpt.chars().count() + 2 < columns.max(24) && excerpt.contains("漢字"), "{report}");
    }
}
