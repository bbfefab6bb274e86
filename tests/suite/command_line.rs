//! Options, arguments, streams and exit statuses.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Folder, QWC, TIERS, qwc, read};

#[test]
fn arguments_after_the_script_are_the_scripts() {
    let folder = Folder::new().with("s.fth", "argc for i arg ztype '|' emit next");
    folder
        .qwc(&["--no-jit", "s.fth", "-x", "--help", "two words"], "")
        .prints("qwc|s.fth|-x|--help|two words|");
    folder.qwc(&["-", "x"], "arg2 ztype").prints("x");
    qwc(&["-e", ": a -2 ;", "-e", "-1 a + . arg1 ztype", "x"]).prints("-3 x");
    qwc(&["-d", "forth2012", "-e", "next-arg type next-arg type", "a", "b"]).prints("ab");
    folder.with("s.4th", "next-arg type").qwc(&["s.4th", "a"], "").prints("a");
}

#[test]
fn names_and_arguments_need_not_be_utf8() {
    let (script, library) = (OsStr::from_bytes(b"caf\xE9.fth"), OsStr::from_bytes(b"\xFF.fth"));
    let folder = Folder::new().with(script, b"include \xFF.fth arg2 c@ . oops").with(library, "1 .");
    let run = folder.qwc(&[script, OsStr::from_bytes(b"\xFE")], "");
    run.fails(1, &[".fth:1:"]);
    assert_eq!(run.out, "1 254 ");
}

#[test]
fn the_boot_file_is_the_first_that_is_found() {
    let folder = Folder::new().with("bin/qwc-boot.fth", ": who 66 emit ;");
    folder.qwc(&["-e", "who"], "").prints("B");
    let folder = folder.with("qwc-boot.fth", "drop : who 65 emit ;").with("mine", ": who 67 emit ;");
    folder.qwc(&["-e", "who rb who"], "").prints("AA");
    folder.qwc(&["-e", "drop"], "").fails(1, &["stack underflow"]);
    folder.qwc(&["-e", "1 ."], "").fails(1, &["built-in boot file defines `.`, but this is qwc-boot.fth"]);
    folder.qwc(&["-b", "mine", "-e", "who"], "").prints("C");
    folder.qwc(&["--sandbox", "-e", "1 ."], "").prints("1 ");
    folder.qwc(&["--no-boot", "-e", "who"], "").fails(1, &["undefined word"]);
    folder.with("qwc-boot.fth", "\n oops").qwc(&["-e", ""], "").fails(1, &["qwc-boot.fth:2:2"]);
}

#[test]
fn a_link_starts_in_the_dialect_of_its_name() {
    Folder::new()
        .shell(&format!("ln -s {QWC} dwc; ./dwc -e \"cell . ' system . arg0 ztype\""))
        .prints("4 45 dwc");
}

#[test]
fn bad_usage_says_what_is_possible() {
    qwc(&["-d", "gforth"]).fails(2, &["qwc62", "forth2012"]);
    qwc(&["-d", "dwc", "--cell", "64"]).fails(2, &["32"]);
    qwc(&["--cell", "16"]).fails(2, &["32", "64"]);
    qwc(&["--cell", "32", "--mem", "2G"]).fails(2, &["--mem", "1536M"]);
    qwc(&["--mem", "1K"]).fails(2, &["256K"]);
    qwc(&["--mem", "lots"]).fails(2, &["256M"]);
    qwc(&["--timeout", "0"]).fails(2, &["seconds"]);
    qwc(&["none.fth"]).fails(2, &["none.fth"]);
    qwc(&["."]).fails(2, &["directory"]);
    qwc(&["--boot", "none.fth"]).fails(2, &["none.fth"]);
}

#[test]
fn memory_of_every_allowed_size_works() {
    for options in [
        ["qwc", "64", "256K"],
        ["forth2012", "64", "256K"],
        ["dwc", "32", "1536M"],
        ["forth2012", "32", "1536M"],
    ] {
        let [dialect, cell, mem] = options;
        qwc(&[
            "-d",
            dialect,
            "--cell",
            cell,
            "--mem",
            mem,
            "-e",
            "variable v 5 v ! : a .\" x\" v ? ; 1 if a then",
        ])
        .prints("x5 ");
    }
    qwc(&["--mem", "2G", "-e", "1500 mb var big 7 vhere 1- c! mem-sz ."]).prints("2147483648 ");
}

#[test]
fn a_stream_runs_line_by_line_and_shares_its_input() {
    let none: [&str; 0] = [];
    let folder = Folder::new();
    folder.qwc(&none, "key . key drop\r\nA\n: a z\" x\ny\" ztype ; ( b\nc ) a").prints("65 x\ny");
    folder.qwc(&none, "1 .\n: a\n2").fails(1, &["<stdin>:2:1", ": a"]);
    folder.qwc(&["-i", "-e", ": a 3 . ;"], "a").prints("3 ");
    folder.qwc(&["-d", "forth2012"], "1 quit 2\n. 0 [if]\n3 . [then] source-id .").prints("1 0 ");
    let lines = "begin pad 3 accept dup . 0< until";
    folder.qwc(&["-e", lines], "one\r\n\nthree\nx").prints("3 0 3 2 1 -1 ");
    // The answer to the first line must arrive before the second is sent.
    folder.shell("coproc qwc; echo '1 . cr' >&${COPROC[1]}; read a <&${COPROC[0]}; echo $a").prints("1\n");
}

#[test]
fn includes_are_relative_and_show_in_errors() {
    let folder = Folder::new()
        .with("app/main.fth", "\ninclude lib/a.fth")
        .with("app/lib/a.fth", "include b.fth include c.fth");
    let folder = folder.with("app/lib/b.fth", "1 .").with("b.fth", "2 .").with("c.fth", "\n\n  oops");
    let run = folder.qwc(&["app/main.fth"], "");
    run.fails(1, &["c.fth:3:3", "included from app/lib/a.fth:1:23", "included from app/main.fth:2:9"]);
    assert_eq!(run.out, "1 ");
    folder.with("block-02.fth", "\n 0 @").qwc(&["-e", "2 load"], "").fails(1, &["block-02.fth:2:4"]);
}

#[test]
fn the_sandbox_refuses_everything_outside() {
    let family = [
        "z\" true\" system",
        "z\" f\" fopen-r",
        "z\" g\" fopen-w",
        "include f",
        "1 load",
        "blk-write",
        "1 ed",
        "z\" HOME\" getenv",
    ];
    let standard = [
        "s\" true\" system",
        "s\" f\" r/o open-file",
        "s\" f\" delete-file",
        "s\" f\" s\" g\" rename-file",
        "s\" f\" file-status",
        "require f",
        "s\" HOME\" getenv",
    ];
    let folder = Folder::new().with("f", "");
    for (dialect, programs) in [("qwc", &family[..]), ("forth2012", &standard)] {
        for program in programs {
            folder.qwc(&["--sandbox", "-d", dialect, "-e", program], "").fails(1, &["sandbox"]);
        }
    }
    folder.qwc(&["--sandbox", "-e", ": a pad system ; ' a catch ."], "").prints("-21 ");
    folder.shell("ls").prints("f\n");
}

#[test]
fn a_timeout_stops_everything() {
    let programs = [
        ": spin begin again ; begin ' spin catch drop again".replace("' spin", "['] spin"),
        ": fib dup 2 < if exit then 1- dup fib swap 1- fib + ; 90 fib".into(),
        ": a [ here ] literal >r ; a".into(),
        "99999 ms".into(),
        "z\" exec sleep 99\" system".into(),
        "z\" mkfifo pipe\" system z\" pipe\" fopen-r".into(),
    ];
    for (program, tier) in programs.iter().flat_map(|program| TIERS.map(|tier| (program, tier))) {
        qwc(&["--timeout", "0.1", tier, "-e", program]).fails(1, &["<eval>:1:", "timed out"]);
    }
}

#[test]
fn the_trace_shows_the_users_words_only() {
    let run = qwc(&["--trace", "-e", ": sq dup * ; 3 sq ."]);
    let lines: Vec<String> =
        run.err.lines().map(|line| line.split_whitespace().skip(1).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(lines, ["3 ( )", "sq ( 3 )", "dup ( 3 )", "* ( 3 3 )", "; ( 9 )", ". ( 9 )"]);
    assert_eq!(run.out, "9 ");
}

#[test]
fn qwc_describes_itself() {
    let (page, help) = (qwc(&["--man"]).out, qwc(&["--help"]).out);
    assert!(
        [".TH qwc", ".SH DESCRIPTION", ".SH EXAMPLES", ".SH ENVIRONMENT", "EXIT STATUS"]
            .iter()
            .all(|it| page.contains(it))
    );
    assert!(["Finding mistakes:", "std (or forth2012)", "Examples:"].iter().all(|it| help.contains(it)));
    assert!(qwc(&["--completions", "bash"]).out.contains("--dialect"));
    assert!(qwc(&["-e", "help\n1 ."]).out.ends_with("dialects.\n1 "));
}

#[test]
fn a_boot_file_of_another_dialect_or_cell_size_gets_a_hint() {
    for (dialect, given, options) in [
        ("qwc62", &["-d", "qwc"][..], "`--dialect qwc62`"),
        ("cf", &[], "`--dialect cf --cell 32`"),
        ("cf", &["-d", "cf"], "`--cell 32`"),
        ("dwc", &[], "`--dialect dwc`"),
        ("qwc", &["-d", "dwc"], "`--dialect qwc --cell 64`"),
    ] {
        let boot = ["tests/forth/boots/common.fth", &format!("tests/forth/boots/{dialect}.fth")].map(read);
        let folder = Folder::new().with("my-boot.fth", format!("{}{} drop", boot[1], boot[0]));
        let run = folder.qwc(&[given, &["-b", "my-boot.fth", "-e", ""]].concat(), "");
        assert!(run.err.contains(options), "{dialect}: {run:?}");
        folder.qwc(&[given, &["my-boot.fth"]].concat(), "").fails(1, &["--boot` before its name"]);
    }
    let folder =
        Folder::new().with("own", ": min ; : max ; : cmove ; \\ : (emit) 47 ;").with("uses", "1 2 max");
    folder.qwc(&["-b", "own", "-e", ""], "").prints("");
    folder.qwc(&["-d", "qwc62", "-b", "uses", "-e", ""], "").fails(1, &["`--dialect qwc`"]);
}

#[test]
fn a_boot_files_word_may_drop_too_much_after_a_file_is_missing() {
    let folder =
        Folder::new().with("qwc-boot.fth", ": load arg1 arg2 fopen drop drop 33 emit ; : lose drop ;");
    folder.qwc(&["-e", "load load", "none", "r"], "").prints("!!");
    for program in ["load lose", "lose", ": mine arg1 arg2 fopen drop drop ; mine"] {
        folder.qwc(&["-e", program, "none", "r"], "").fails(1, &["stack underflow"]);
    }
    folder.qwc(&["-e", "load", "qwc-boot.fth", "r"], "").fails(1, &["stack underflow"]);
}
