//! A tool's life: `--run`, its command line, its errors and its end.

use qwc::{Access, Dialect, Machine};

use crate::support::{Folder, Run, qwc};

/// Runs a script with `--run` and as a built program, which must behave alike.
fn as_tool(dialect: &str, script: &str, arguments: &str) -> Run {
    let folder = Folder::new().with("tool", script).with("data", "from data");
    folder.shell(&format!("mkdir out; qwc -d {dialect} --build out/tool tool >/dev/null")).prints("");
    let run = folder.shell(&format!("qwc -d {dialect} --run tool {arguments}"));
    let built = folder.shell(&format!("out/tool {arguments}"));
    // Only the first line of a report is compared, since the stack's addresses differ.
    assert_eq!(
        (&built.out, built.status, built.err.lines().next()),
        (&run.out, run.status, run.err.lines().next())
    );
    run
}

#[test]
fn run_gives_main_what_an_executable_gives() {
    let script = "#!/usr/bin/env -S qwc --run\nrequire common next-arg 2drop  saving? 0= [ 1 drop ] drop\n\
        : main saving? . argc . arg0 ztype space arg1 ztype space next-arg type ;";
    as_tool("qwc", script, "--help b").prints("0 3 tool --help --help");
    as_tool("std", ": main next-arg type 2 arg type ;  saving? 0= [if] main [then]", "a b").prints("ab");
    as_tool("std", "require gforth  argc @ drop  : main argc ? next-arg type ;", "a").prints("2 a");
    qwc(&["--run", "--main", "go", "-e", ": go arg1 ztype ;", "x"]).prints("x");
    qwc(&["--run", "-e", ""]).fails(1, &["there is no word `main` for --run"]);
    qwc(&["--run", "--build", "x", "-e", ""]).fails(2, &["cannot be used with"]);
}

#[test]
fn a_script_that_only_defines_main_gets_a_hint() {
    let hint = |script: &str| Folder::new().with("a.fth", script).qwc(&["a.fth"], "").err;
    assert_eq!(
        hint("\\ The word main greets.\n: main 1 . ;"),
        "hint: a.fth defines `main` but never runs it; try `qwc --run a.fth`\n"
    );
    assert_eq!([": main ; main", ": main ; 1 .", ": other ;"].map(hint), ["", "", ""]);
}

#[test]
fn a_tool_reports_failures_plainly_and_faults_in_full() {
    for (code, message) in [
        ("1 abort\" too big\"", "too big"),
        ("s\" none\" r/o open-file throw", "file not found: none"),
        ("s\\\" a\\eb\" fail\" bad %s\"", "bad a\\u{1b}b"),
        ("s\" own\" exception throw", "own"),
    ] {
        let run = as_tool("std", &format!("require format  : main 1 . {code} ;"), "");
        assert_eq!((run.status, &run.out[..], run.err), (1, "1 ", format!("tool: {message}\n")));
    }
    for code in ["1 0 /", "assert( 0 )", "0 array-new array@", "77 close-file throw"] {
        as_tool("std", &format!("require array  : main {code} ;"), "").fails(1, &["tool:1:", "`main`"]);
    }
    let folder = Folder::new().with("a.fth", ": main 1 abort\" no\" ;").with("b.fth", "1 abort\" early\"");
    folder.shell("QWC_BACKTRACE=1 qwc --run a.fth").fails(1, &["a.fth:1:10: error: no"]);
    folder.shell("qwc --run b.fth").fails(1, &["b.fth:1:3: error: early"]);
}

#[test]
fn exit_words_are_saved_and_forgotten_with_their_code() {
    as_tool("qwc", ": bye-bye 2 . ;  ' bye-bye at-exit  : main 1 . ;", "").prints("1 2 ");
    qwc(&["-e", ": a 1 . ; ' a at-exit  marker : b 2 . ; ' b at-exit  forget"]).prints("1 ");
    qwc(&["-d", "std", "-e", "marker m  [: 2 . ;] at-exit  m"]).prints("");
    qwc(&["-e", ": a 1 . ; ' a at-exit  rb"]).prints("");
    assert_eq!(qwc(&["-e", ": a 4 (bye) ; ' a at-exit  3 (bye)"]).status, 4);
    assert_eq!(qwc(&["-e", "' bye at-exit  3 (bye)"]).status, 3);
    qwc(&["-e", "2000 for ['] cr at-exit next"]).fails(1, &["at most 1024"]);
    qwc(&["-e", "-5 at-exit"]).fails(1, &["error"]);
}

#[test]
fn a_stopped_program_gets_a_moment_for_its_exit_words() {
    let program = ": a 1 . ; : b 2 . begin again ; ' a at-exit ' b at-exit";
    let run = qwc(&["--timeout", "0.1", "-e", &format!("{program} begin again")]);
    assert_eq!((run.status, &run.out[..], run.err.matches("timed out").count()), (1, "2 1 ", 1));
    for (signal, status) in [("TERM", 143), ("HUP", 129)] {
        let line = format!(
            "qwc -e \": a 1 . ; ' a at-exit z\\\" kill -{signal} \\$PPID\\\" system begin again\"; echo $?"
        );
        assert_eq!(Folder::new().shell(&line).out, format!("1 {status}\n"));
    }
}

#[test]
fn a_pipe_neither_outlives_the_program_nor_blocks_its_timeout() {
    for ending in ["drop", "close-pipe", "pad 9 rot read-file"] {
        let program = format!("s\" sleep 30; touch late\" r/o open-pipe throw {ending}");
        let run = qwc(&["-d", "std", "--timeout", "0.2", "-e", &program]);
        assert_eq!(run.status, i32::from(ending != "drop"), "{run:?}");
    }
    let program = ": a s\" true\" w/o open-pipe throw begin s\" x\" third write-line throw again ; a";
    qwc(&["-d", "std", "-e", program]).fails(1, &["cannot write the pipe of `true`"]);
}

#[test]
fn the_outside_world_needs_its_grants() {
    for (code, access) in [
        ("s\" true\" r/o open-pipe throw close-pipe", Access::Shell),
        ("s\" true\" command run-command", Access::Shell),
        ("s\" true\" command w/o open-command", Access::Shell),
        ("s\" src\" ' 2drop each-file", Access::Files),
        ("s\" src\" file-kind", Access::Files),
        ("s\" src\" file-time", Access::Files),
    ] {
        let mut forth = Machine::builder().dialect(Dialect::Qwc).build().unwrap();
        forth.require("os").unwrap();
        assert_eq!(forth.eval(code).unwrap_err().code(), qwc::code::REFUSED, "{code}");
        forth.set_allowed(access, true);
        forth.eval(code).unwrap();
    }
}

const GREP: &str = r#"require options
s" Finds text." about  s" PATTERN [FILE...]" operands
s" -v, --verbose  say more" option constant verbose
s" -n, --count=N  stop after N [default: 9]" option constant count
s" --tag=TEXT" option constant tag
: main parse-options  verbose option-count .  count option-integer .
    tag option-count ?for i tag nth-option type space ?next
    operand-count ?for '<' emit i operand type '>' emit ?next
    operand-count 2 = if 1 open-operand next-line drop type then
    verbose option-count 3 = if tag option@ 2drop then ;"#;

#[test]
fn options_are_parsed_in_every_usual_form() {
    for dialect in ["qwc", "std"] {
        for (arguments, out) in [
            ("a", "0 9 <a>"),
            ("-vvn5 a --tag=x=y --tag -v", "2 5 x=y -v <a>"),
            ("--count -3 -n 4 -7 data", "0 4 <-7><data>from data"),
            ("--verbose - -- -v ''", "1 9 <-><-v><>"),
        ] {
            as_tool(dialect, GREP, arguments).prints(out);
        }
    }
    as_tool("qwc", GREP, "--help").prints(
        "Usage: tool [OPTIONS] PATTERN [FILE...]\n\nFinds text.\n\nOptions:\n  -v, --verbose  say more\n  \
         -n, --count=N  stop after N [default: 9]\n  --tag=TEXT\n  -h, --help     print this help\n",
    );
    Folder::new()
        .with("grep.fth", GREP.to_owned() + " main")
        .qwc(&["grep.fth", "-v", "a"], "")
        .prints("1 9 <a>");
}

#[test]
fn a_wrong_command_line_gives_status_2() {
    for (arguments, message) in [
        ("", "PATTERN is missing"),
        ("-vx a", "unknown option -x"),
        ("-é a", "unknown option -é"),
        ("--verb a", "unknown option --verb"),
        ("--= a", "unknown option --"),
        ("a -n", "the option --count needs a value"),
        ("a --verbose=1", "the option --verbose takes no value"),
        ("a -nx", "the option --count takes a whole number, not `x`"),
        ("a -vvv", "the option --tag is required"),
    ] {
        let run = as_tool("std", GREP, arguments);
        assert_eq!((run.status, run.err), (2, format!("tool: {message}\nTry `tool --help`.\n")));
    }
    as_tool("qwc", "require options : main parse-options ;", "x").fails(2, &["unexpected argument x"]);
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn text_is_read_from_utf_16_and_again_after_a_seek() {
    let line = "é😀".repeat(9001);
    let program = "require strings  s\" in\" r/o open-file throw constant f  \
        f ' type each-line  0. f reposition-file throw  f next-line drop type  stdin ' type each-line";
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let text = utf16(&format!("\u{FEFF}a\r\n{line}\r\n"), to_bytes);
        let run = Folder::new().with("in", &text).qwc(&["-d", "std", "-e", program], &text);
        run.prints(&format!("a{line}aa{line}"));
        let unmarked =
            Folder::new().qwc(&["-r", "strings", "-e", "stdin next-line"], utf16("one\n", to_bytes));
        unmarked.fails(1, &["UTF-16 with no byte-order mark"]);
    }
}

/// Random records are written, and read again, across the ends of the reader's blocks.
#[test]
fn csv_is_read_as_it_was_written() {
    const COPY: &str = "require csv  stdin csv-new constant in  ',' in csv-separator !
        : copy dup csv-size ?for i over csv@ csv-field ?next drop csv-end ;  in ' copy csv-each";
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    while text.len() < 300_000 {
        let fields = (0..rng.usize(2..5)).map(|_| {
            let field: String = (0..rng.usize(..6))
                .map(|_| rng.choice(['a', ' ', 'é', ',', ';', '"', '\r', '\n', '\t']).unwrap())
                .collect();
            let is_plain = field.trim() == field && !field.contains([',', ';', '"', '\r', '\n', '\t']);
            if is_plain { field } else { format!("\"{}\"", field.replace('"', "\"\"")) }
        });
        text += &(fields.collect::<Vec<_>>().join(",") + "\r\n");
    }
    assert!(Folder::new().qwc(&["-e", COPY], &text).out == text);
}

#[test]
fn json_that_fails_to_parse_leaks_nothing() {
    let program = r#"require json  : a s\" [{\"a\": [\"text\", 1.5], \"a\": {\"b\": [1, 2, x" ['] json-parse catch ;
        : b 30000 0 do a -261 <> abort" wrong" 2drop loop ; b"#;
    qwc(&["-d", "std", "--heap", "1M", "-e", program]).prints("");
}
