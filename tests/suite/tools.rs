//! `see`, `locate`, `edit`, `~~`, the trace, the tester, `help` and the hints.

use crate::support::{Folder, QWC, finish, qwc, read};

const LIBRARY: &str = "\\ Shapes.\n\n10 constant side  20 constant other\n: area ( -- n )\n    side \\ of a square\n    dup * ; inline\n";

#[test]
fn see_and_locate_show_the_source_as_it_was_written() {
    for dialect in ["qwc", "dwc", "std"] {
        let run = |code: &str| {
            Folder::new().with("a", LIBRARY).qwc(&["-d", dialect, "-e", &format!("include a {code}")], "")
        };
        run("see area").prints("\\ a:4\n: area ( -- n )\n    side \\ of a square\n    dup * ; inline\n");
        run("see side see other").prints("\\ a:3\n10 constant side\n\\ a:3\n20 constant other\n");
        assert!(
            run("locate area").out.starts_with(
                "a:4\n  1  \\ Shapes.\n  2\n  3  10 constant side  20 constant other\n> 4  : area"
            )
        );
        run("locate drop").fails(1, &["`drop` was not defined in Forth"]);
        let (built_in, boot) = (run("see nip").out, qwc(&["-d", dialect, "--print-boot"]).out);
        let (place, source) = built_in.trim_end().split_once('\n').unwrap();
        assert_eq!(boot.lines().nth(place["\\ <boot>:".len()..].parse::<usize>().unwrap() - 1), Some(source));
    }
    let data = qwc(&["-d", "std", "-e", ": a ; immediate create t 1 , 2 , 3 value v see t see v"]);
    data.prints("\\ <eval>:1\ncreate t 1 , 2 ,\n\\ <eval>:1\n3 value v\n");
    qwc(&["-e", "z\" : made 1 + ;\" outer see made"]).prints(": made\n    1 + ;\n");
    Folder::new()
        .qwc(&["-"], ": a\n\n  .\" x\ny\" ;\n1 drop\nsee a")
        .prints("\\ <stdin>:1\n: a\n\n  .\" x\ny\" ;\n");
}

#[test]
fn edit_opens_the_editor_at_the_definition() {
    let folder = Folder::new().with("a b.fth", LIBRARY);
    let edit = |options: &[&str], input: &str| {
        finish(folder.command(QWC).env("VISUAL", "printf %s,").args(options), input.as_bytes())
    };
    edit(&["-i", "a b.fth"], "edit area").prints("+4,a b.fth,");
    edit(&["-"], ": a ; edit a").fails(1, &["`a` was not defined in a file"]);
    edit(&["--sandbox", "-i", "a b.fth"], "edit area").fails(1, &["sandbox"]);
}

#[test]
fn tildes_and_the_trace_speak_of_the_source() {
    assert_eq!(qwc(&["-e", ": a 1\n  ~~ ; a ~~"]).err, "<eval>:2:3: ( 1 )\n<eval>:2:10: ( 1 )\n");
    let trace =
        qwc(&["-d", "std", "--trace", "-e", "create c : a {: n :} n if c drop .\" x\" then ; 1 a"]).err;
    let words: Vec<&str> = trace.lines().filter_map(|line| line.split_whitespace().nth(1)).collect();
    assert_eq!(words, ["create", "1", "a", "{:", "n", "if", "c", "drop", ".\"", ";"]);
    assert_eq!(qwc(&["-e", "255 -16 hex ~~"]).err, "<eval>:1:13: ( FF -10 )\n");
}

#[test]
fn the_trace_shows_lines_and_can_keep_to_one_word() {
    let folder = Folder::new().with("a.fs", "require strings\n: inner s\"  x\" trim\n2drop ;\n: outer inner ;\n: other 1 drop ;\nother outer other");
    let trace = |options: &[&str]| {
        let err = folder.qwc(&[options, &["-r", "gforth", "a.fs"]].concat(), "").err;
        err.lines()
            .map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
    };
    let outer = ["a.fs:4 inner", "a.fs:2 s\"", "a.fs:2 trim", "a.fs:3 2drop", "a.fs:3 ;", "a.fs:4 ;"];
    assert_eq!(trace(&["--trace-word", "OUTER"]), outer);
    assert!(trace(&["--trace"]).iter().all(|line| line.starts_with("a.fs:")));
}

#[test]
fn lines_that_the_program_reads_from_a_pipe_are_counted() {
    let source = "create b 80 allot\nb 80 accept drop\ndata\n\noops";
    Folder::new().qwc(&["-d", "std"], source).fails(1, &["<stdin>:5:1"]);
}

#[test]
fn help_always_answers_and_keeps_the_stack() {
    for (dialect, topic, answer) in [
        ("qwc", "csv-next", "It needs `require csv`."),
        ("qwc", "json", "`require json` gives these words"),
        ("qwc", "does>", "It is a word of standard Forth"),
        ("std", "s-cat", "It is a word of the qwc dialect"),
        ("std", "floats", "Floats have their own stack"),
        ("qwc", "xyzzy", "There is no word or topic `xyzzy`"),
    ] {
        let run = qwc(&["-d", dialect, "-e", &format!("7 help {topic}\n.")]);
        assert!(run.out.contains(answer) && run.out.ends_with("7 ") && run.status == 0, "{run:?}");
    }
    for dialect in ["qwc", "std"] {
        assert!(qwc(&["-d", dialect, "-e", "apropos directory"]).out.contains("each-file"));
        assert!(qwc(&["-d", dialect, "-e", "apropos argument"]).out.contains("next-arg"));
    }
    for code in [": f begin 1 while repeat ;", "require loops : f begin 1 while repeat ;"] {
        qwc(&["-e", code]).fails(1, &["begin ... if ... repeat"]);
    }
}

#[test]
fn the_tester_reports_each_failure_and_goes_on() {
    for dialect in ["qwc", "fwc", "qwc62", "cf", "dwc", "std"] {
        let run = |tests: &str| qwc(&["-d", dialect, "-r", "tester", "-r", "floats", "-e", tests]);
        run("testing sums\n9 T{ 1 2 + -> 3 }T t{ -> }t T{ 1 1e -> 1 1e }T .").prints("9 ");
        run("set-near T{ 0.1e 0.2e f+ -> 0.3e }T set-exact").prints("");
        let failed =
            run("T{ 2 2 + -> 5 }T\n: t T{ 1e -> 2e }T ; t\n7 T{ drop -> }T T{ 1 -> 1 1 }T T{ -> }T 8 . bye");
        let reports = [
            "<eval>:1:15: error",
            "expected: ( 5 )\n  but got:  ( 4 )",
            "<eval>:2:17",
            "( ) ( F: 1.0 )",
            "has taken 1",
            "4 of 5 tests failed",
        ];
        failed.fails(1, &reports);
        assert_eq!(failed.out, "8 ");
        run("T{ 1 -> 2").fails(1, &["no `}T`"]);
        run("1 -> 1 }T").fails(1, &["unbalanced"]);
    }
    qwc(&["--no-boot", "-r", "tester", "-e", "T{ 1 dup -> 1 1 }T"]).prints("");
}

#[test]
fn the_examples_of_every_topic_run() {
    for (dialect, name) in [("qwc", "the qwc dialect"), ("std", "standard Forth")] {
        assert!(qwc(&["-d", dialect, "-e", "help"]).out.starts_with(&format!("This is {name}")));
        for topic in read("boot/help.txt").lines().filter_map(|line| line.strip_prefix("# ")) {
            let text = qwc(&["-d", dialect, "-e", &format!("help {topic}")]).out;
            assert!(text.len() > 100 && text.lines().all(|line| line.len() < 80), "{text}");
            // A topic that is also a word's name follows that word's description.
            let is_word = text.starts_with(&format!("{topic} ("));
            let lines = text.lines().skip_while(|line| is_word && !line.is_empty());
            let examples: Vec<&str> = lines.filter(|line| line.starts_with("  ")).collect();
            let run = qwc(&["-d", dialect, "-e", &examples.join("\n")]);
            assert_eq!(run.status, 0, "{dialect} {topic}: {}", run.err);
        }
    }
}

#[test]
fn lists_have_own_words_first_and_internal_ones_last() {
    let words = qwc(&["-e", ": mine ; : (part) ; words"]).out;
    let position = |name: &str| words.split_whitespace().position(|word| word == name).unwrap();
    assert!(
        position("mine") == 0 && position("dup") < position("(part)") && position("(bye)") < position("rstk")
    );
    let found = qwc(&["-e", ": my-block ( n -- ) drop ; apropos BLOCK"]).out;
    assert!(
        found.starts_with("my-block ( n -- )\n") && found.contains("\nload ( n -- )  Read a block"),
        "{found}"
    );
    assert!(qwc(&["-e", "apropos random"]).out.contains("random ( n -- u )  [require random] Return"));
    assert!(qwc(&["-e", "apropos xyzzy"]).out.starts_with("No word"));
}

#[test]
fn newcomers_mistakes_get_hints() {
    for (code, hint) in [
        (": a 1 +;", "`+ ;`"),
        (".\"hello\"", "needs a space after it"),
        ("2+3", "`2 3 +`"),
        ("1.5", "`1.5e`, after `require floats`"),
        ("arg2", "no such argument"),
        (":square dup * ;", "`:` is a word"),
        ("T{", "`require tester`"),
    ] {
        qwc(&["-e", code]).fails(1, &[hint]);
    }
}

#[test]
fn forget_erases_nothing_if_a_name_follows() {
    let attempt =
        |code: &str| qwc(&["-e", &format!(": greet 1 . ; : try z\" {code}\" outer ; ' try catch . greet")]);
    attempt("forget greet").prints("-21 1 ");
    attempt("FORGET  typo").prints("-21 1 ");
    qwc(&["-e", ": a 1 ; marker : a 2 ; forget a . forget 3 . forget : b ; forget"]).prints("1 3 ");
    qwc(&["-e", ": reload forget z\" : a 4 ;\" outer ; marker : a ; reload a ."]).prints("4 ");
}
