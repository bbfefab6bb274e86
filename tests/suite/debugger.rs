//! The debugger, on a terminal and through a pipe.

use qwc::{Capture, Machine, Progress};

use crate::pty::Terminal;
use crate::support::{Folder, TIERS};

const PROGRAM: &str = "\
: square ( n -- n ) dup * ;
: sum {: limit f: scale -- n :}
    0 limit 0 do i square + loop ;
: main ( -- ) 3 0.5e sum . ;
main
";

/// The places at which a script stops, given these commands.
fn stops(script: &str, options: &[&str], commands: &str) -> Vec<String> {
    let runs = TIERS.map(|tier| {
        Folder::new()
            .with("a.fs", script)
            .qwc(&[options, &[tier, "a.fs"]].concat(), commands.replace(',', "\n"))
    });
    assert_eq!(runs[0], runs[1]);
    let place = |line: &str| Some(line.split_once("a.fs:")?.1.split_once(": stopped")?.0.to_owned());
    runs[0].err.lines().filter_map(place).collect()
}

#[test]
fn a_script_can_be_stepped_on_a_terminal() {
    let folder = Folder::new().with("a.fs", PROGRAM);
    let mut terminal = Terminal::qwc(&folder, &["--debug", "a.fs"]);
    terminal.ends_with("a.fs:5:1: stopped\n    main\n    ^^^^\n  stack: ( )\ndebug>");
    terminal.send("b 3\r").ends_with("a.fs:3.\ndebug>").send("c\r").shows("a.fs:3:5: stopped in `sum`");
    terminal.ends_with("  locals: limit = 3, scale = 0.5\ndebug>");
    terminal
        .send("b square\rc\r")
        .shows("a.fs:1:21: stopped in `square`")
        .ends_with("stack: ( 0 0 )\n  loops: i = 0\ndebug>");
    terminal.send("where\r").ends_with(
        "called by `sum` at a.fs:3:20\n  called by `main` at a.fs:4:22\n  run from a.fs:5:1\ndebug>",
    );
    terminal.send("l\r").shows("> 1  : square");
    terminal.send("drop 10 dup .\r").ends_with("\n10\n  stack: ( 0 10 )\ndebug>");
    terminal.send("drop drop drop\r").shows("stack underflow").ends_with("debug>");
    terminal.send("b\ro\r").shows("a.fs:3:27: stopped in `sum`").shows("stack: ( 0 100 )");
    terminal.send("c\r").ends_with("105");
    assert!(terminal.status().success());
}

#[test]
fn dbg_and_break_work_at_the_prompt() {
    let folder = Folder::new();
    let mut terminal = Terminal::qwc(&folder, &[]);
    terminal.ends_with(">").send(": f +L1 7 >r x@ r> + -L ;  : g 1 break: 2 ;\r").ends_with("ok\n>");
    terminal.send("5 dbg f 1+\r").ends_with("stack: ( 5 )\ndebug>");
    terminal.send("s\r\r\r").ends_with("return stack: ( 7 )\n  locals: x = 5, y = 0, z = 0\ndebug>");
    terminal.send("o\r").ends_with("ok ( 13 )\n>");
    terminal.send("g\r").shows("stopped in `g`").ends_with("stack: ( 13 1 )\ndebug>");
    terminal.send("s\rs\r").ends_with("ok ( 13 1 2 )\n>");
    terminal.send("g\r").ends_with("debug>").send("\x03").shows("interrupted").ends_with("\n>");
    terminal.send("3 f\r").ends_with("ok ( 10 )\n>");
    terminal
        .send("dbg g\r")
        .ends_with("debug>")
        .send("q\r")
        .ends_with("\n>")
        .send("1\r")
        .ends_with("ok ( 1 )\n>");
}

#[test]
fn each_motion_stops_where_it_should() {
    let stops = |commands| stops(PROGRAM, &["--debug"], commands);
    assert_eq!(stops("s,,,,,c"), ["5:1", "4:15", "4:17", "4:22", "2:7", "3:5"]);
    assert_eq!(stops("s,n,n,n,n,c"), ["5:1", "4:15", "4:17", "4:22", "4:26"]);
    assert_eq!(stops("s,s,s,s,o,c"), ["5:1", "4:15", "4:17", "4:22", "2:7", "4:26"]);
    assert_eq!(stops("n"), ["5:1"]);
    assert_eq!(stops("b square,c,c,c,c"), ["5:1", "1:21", "1:21", "1:21"]);
}

#[test]
fn breakpoints_may_be_on_top_level_lines_and_out_follows_a_throw() {
    assert_eq!(
        stops("1\n2 drop\n: a\n\\ note\n 3 ;\na", &["--debug"], "b ./a.fs:2,b 4,c,c,c"),
        ["1:1", "2:1", "5:2"]
    );
    assert_eq!(stops(": a break: -1 throw ;\n: b ['] a catch . ;\nb", &[], "o,c"), ["1:12", "2:17"]);
}

#[test]
fn hot_code_stops_at_a_break_and_is_stepped_over_at_full_speed() {
    let script =
        ": spin 0 3000000 0 do i + loop ;\n: f 3000000 0 do i 2999999 = if break: then loop spin . ;\nf";
    assert_eq!(stops(script, &[], "n,n,n,c"), ["2:45", "2:50", "2:55"]);
}

#[test]
fn an_error_stops_before_the_stacks_are_emptied() {
    let run = Folder::new().with("a.fs", ": f {: n :} 10 n / ;\n0 f").qwc(&["--debug", "a.fs"], "c\n.s\nc\n");
    run.fails(
        1,
        &[
            "a.fs:1:18: error: division by zero",
            "stack: ( 10 0 )\n  locals: n = 0\ndebug> ",
            "run from a.fs:2:3",
        ],
    );
    assert_eq!(run.out, "<2> 10 0 ");
}

#[test]
fn a_run_in_the_debugger_can_wait_for_its_host() {
    let console = Capture::default();
    console.set_open(true);
    let mut forth = Machine::builder().host(console.clone()).build().unwrap();
    forth.start(": f 1 break: 2 + ; f").unwrap();
    assert_eq!(forth.resume(1000).unwrap(), Progress::AwaitingInput);
    console.feed("drop 40\nc\n");
    assert_eq!((forth.resume(1000).unwrap(), forth.stack()), (Progress::Done, vec![42]));
    assert_eq!(String::from_utf8(console.take()).unwrap().matches("debug> ").count(), 2);
}

#[test]
fn the_debuggers_prompt_knows_locals_and_has_history() {
    let folder = Folder::new().with("a.fs", PROGRAM);
    let mut terminal = Terminal::qwc(&folder, &["--debug", "a.fs"]);
    terminal.ends_with("debug>").send("b 3\r").ends_with("a.fs:3.\ndebug>").send("c\r");
    terminal.ends_with("scale = 0.5\ndebug>").send("limit 1+ to limit  limit . scale f.\r");
    terminal
        .ends_with("\n4 0.5\n  stack: ( )\ndebug>")
        .send("\x1b[A\r")
        .ends_with("\n5 0.5\n  stack: ( )\ndebug>");
    terminal.send("b\r").ends_with(".\ndebug>").send("c\r").ends_with("30");
}

#[test]
fn where_shows_a_caller_that_execute_has_started() {
    let source = ": inner break: 1 drop ;  : outer 1 drop inner ;  : main ['] outer execute 1 drop ;  main";
    let run = Folder::new().with("a.fs", source).qwc(&["a.fs"], "where\nc\n");
    run.fails(0, &["called by `outer`", "called by `main`"]);
}
