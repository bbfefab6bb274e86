//! The checker's warnings, and when they are given.

use qwc::{Capture, Dialect, Machine};

use crate::pty::Terminal;
use crate::support::{Folder, files_in, qwc};

/// The first lines of the warnings, without their places' file and line.
fn warnings(dialect: &str, source: &str) -> Vec<String> {
    let run = qwc(&["-W", "-d", dialect, "-e", source]);
    assert_eq!(run.status, 0, "{source}: {}", run.err);
    run.err.lines().filter_map(|line| line.strip_prefix("<eval>:1:")).map(String::from).collect()
}

/// Each line is source that must get one warning, with this after `=>`; or none.
#[track_caller]
fn check(dialects: &[&str], cases: &str) {
    for (dialect, case) in
        dialects.iter().flat_map(|dialect| cases.lines().skip(1).map(move |case| (dialect, case.trim())))
    {
        let (source, expected) =
            case.split_once(" => ").map_or((case, None), |(source, text)| (source, Some(text)));
        let found = warnings(dialect, source);
        let fits = expected.map_or(found.is_empty(), |text| found.len() == 1 && found[0].contains(text));
        assert!(fits, "{dialect}: {case}\n{found:?}");
    }
}

#[test]
fn mistakes_are_found_in_every_dialect() {
    check(
        &["qwc", "qwc62", "dwc", "std"],
        "
        : area ( w h -- n ) 2dup * ; => 3: warning: `area` leaves 2 cells more than its stack comment says
        : f ( a b -- c d ) + ; => leaves 1 cell fewer
        : f ( a b -- c ) 1 + ; => `f` takes 1 cell, but its stack comment lists 2
        : f ( a -- b c ) + dup dup ; => needs 2 cells, but its stack comment lists 1
        : f ( n -- n ) dup if drop then ; => 20: warning: the two paths from this branch in `f` leave stacks that differ by 1 cell
        : f ( n -- n ) if 1 else 2 3 then ; => 16: warning: the two paths
        : f ( n -- ) if 1 exit then ; => 19: warning: `f` ends here with a stack that differs
        : f ( -- ) begin key dup until ; => 26: warning: each iteration of this loop in `f` leaves 1 cell on the stack
        : f ( -- n ) 0 10 for i next ; => each iteration of this loop
        : f 10 for i 5 = if exit then next ; => 21: warning: `f` leaves a loop here without `unloop`
        : f ( a b -- a ) >r r@ + ; => 26: warning: `f` ends here with a `>r`
        : f ( n -- n ) +L x! x@ if 1 exit then x@ -L ; => 30: warning: `f` ends here with a `+L`
        : g 1 2 ; : f ( -- n ) g ; => `f` leaves 1 cell more
        : f ( n -- n ) dup 2 < if exit then dup 1- recurse ; => `f`
        : f ( n -- ) ?dup if . then 1 ; => leaves 1 cell more
        : f ( n -- ) dup abort\" no\" ; => leaves 1 cell more
        : f ( -- ) 1 ; : g ( -- ) f ; : h ( -- n ) g ; => `f` leaves
        : f ( xt -- ) 3 for dup execute exit next ; => without `unloop`
        : f ( n -- n ) r> + ; => 16: warning: this `r>` in `f` has no `>r`
        : a ; : a ; => 9: warning: `a` is redefined
        variable dup => `dup` is redefined",
    );
}

#[test]
fn nothing_is_said_of_what_is_right_or_cannot_be_known() {
    check(
        &["qwc", "cf", "dwc", "std"],
        "
        : f ( x xt -- ) execute ;  : g ( -- n ) 1 2 f ;
        : f ( n -- n n | 0 ) ?dup ;  : g ( n -- ) f if . then ;
        : f ( n -- n true | false ) dup 0< if drop 0 else 1 then ;  : g ( n -- ) f 0= if 0 then . ;
        : f ( n -- ) dup if 1 swap then if drop then ;
        variable v  : f ( -- ) v @ if 1 then v @ if drop then ;
        : f ( n -- n ) if 1 else 1 abort\" no\" then ;
        : fail ( n -- ) throw ;  : f ( n -- n ) if 1 else -5 fail then ;
        : f ( n -- n ) if 1 else bye then ;
        : f ( i*x n -- ) for drop next ;  : g ( x1 ... xn n -- ) f ;
        : f ( -- a b c ) 3 for i next ;
        : f ( -- ) 0 3 for 1 next begin 0= until ;
        : f ( n -- n ) dup 2 < if exit then dup 1- recurse * ;  : g ( -- n ) 5 f ;
        : f 10 for i 5 = if unloop exit then next ;
        : f ( -- ) 10 for -3 (lsp) +! exit next ;
        : f ( n -- n ) +L x! x@ -L ;
        : f ( xt -- ) >r ;  : g ( x -- ) ( R: -- x ) r> swap >r >r ;  : h ( x -- x ) g r> ;
        : f ( n -- ) >r ; inline
        : f ( n -- ) if r> drop then ;  : g ( w d -- n ) * ;
        : f ( f -- ) 1 2 3 ; immediate
        : f ( n \"name\" -- ) constant ;
        : f ( n -- , prints it ) . 1 ;
        : f ( -- ) 1 0 (sp) ! ;",
    );
    check(
        &["qwc"],
        "\n: t0 ; : t0 ;\nval on (val) (on)  : f ( -- ) on if 1 drop then ;\n: f ( d -- ) drop ;",
    );
}

#[test]
fn the_comments_of_standard_forth_are_understood() {
    check(
        &["std"],
        r#"
        : f ( n -- n ) 1 and case 0 of 5 endof 1 of 6 endof endcase ;
        : f ( n -- n ) 3 and case 0 of 5 endof 1 of 6 endof endcase ; => differ by 1 cell
        : f ( n -- n ) case 0 of 5 endof 1 of 6 endof abort" no" endcase ;
        : g ( a -- 0 | c true ) dup @ dup if >r c@ r> else nip then ; : f ( a -- c ) g if 1+ else 0 then ;
        : send ( object pxt -- ) execute ; : f ( a b -- c ) 0 @ send ;
        : send {: object pxt -- :} object pxt execute ; : f ( a b -- c ) 0 @ send ;
        : f 1 2 3 4 5 6 6 0 do . loop ;
        : f ( corner1 corner2 -- flag ) 2drop 2drop = ;
        : f ( corner1 corner2 -- flag ) drop = ; => needs 3 cells"#,
    );
    check(
        &["std"],
        "
        : f ( n -- d ) s>d ;  : g ( d1 d2 -- ud ) d+ ;  : h ( -- c-addr u ) s\" a\" ;
        : f ( n -- d ) ; => leaves 1 cell fewer
        : f ( F: r -- r ) fdup f* ;  : g ( r1 r2 -- flag ) f< ;  : h ( n -- ) ( F: -- r ) s>f ;
        : f ( F: r -- r ) fdup fdup f* ; => leaves 1 float more
        : f ( a b -- n ) {: a b :} a 0= if 0 exit then a b + ;  : g {: a :} a ;
        : f ( n -- n ) case 1 of 5 endof 2 of 6 endof 7 swap endcase ;
        : f ( n -- n ) case 1 of 5 endof 2 of 6 endof endcase ; => differ by 1 cell
        : f ( n -- ) 0 ?do i . loop ;  : g ( n -- ) create , does> @ ;
        : f ( n -- ) 0 ?do i 3 = if exit then loop ; => without `unloop`
        : f ( n -- ) ['] . catch throw ;  : g ( -- ) s\" 1\" evaluate ;
        : f ( c-addr u -- ) forth-wordlist search-wordlist if drop then ;
        : a ;  wordlist set-current  : a ;
        : f create , does> ( -- n ) @ dup ; => the `does>` part of `f` leaves 1 cell more
        : f create does> ( i -- a ) + ;  : g create does> ( i a -- a ) + ;  : h create does> @ ;
        : f [: ( n -- n ) drop ;] ; => a quotation in `f` leaves 1 cell fewer
        : f {: a b | c -- d :} a b c + ;  : g {: d: a -- :} a d. ;  : h {: _a -- n | 0 :} 0 ;
        : f {: a b -- c :} a b ; => leaves 1 cell more
        1.5 2drop 15. 2drop => 1: warning: a number with a dot",
    );
}

#[test]
fn alternatives_floats_and_picks_are_checked() {
    check(
        &["std"],
        r#"
        : f ( n -- x | nil ) dup if 1+ else 0 then ; => 1 cell more than any result
        : f ( n -- x true | false ) if 1 2 -1 else 0 then ; => 1 cell more than any result
        : f ( a b -- x | 0 ) 2drop ; => 1 cell fewer than any result
        : f ( n -- x | 0 flag ) 1+ -1 ;  : g ( n -- a b | ) if 1 2 then ;  : h ( a | b -- ) ;
        : g ( n -- 0 | a u ) dup if dup then ;  : f ( n -- a u | a u 1 ) g 0 @ ?dup if drop then ;
        : f ( -- ) 1e ; => does not do what its stack comment says
        : f ( r -- r ) fdup ; => does not do what
        : f ( r1 r2 -- r ) f+ f+ ; => does not do what
        : g ( F: -- r ) 1e ;  : f ( n -- ) s>f ; => `f` does not do what
        : f ( n -- ) s>f ;  : g ( n -- r ) s>f ;  : h ( r -- ) 1e f+ f. ;  : own ( -- ) 1e f. ;
        : f ( c-addr u -- ) >float 0= abort" bad" f. 1 ; => leaves 1 cell more
        : f ( a b -- n ) 2 pick + nip ; => needs 3 cells
        : f ( a b c d -- n ) 3 roll + + ; => leaves 1 cell more
        : f ( a b c -- a b c a ) 2 pick ;  : g ( a b c -- b c a ) 2 roll ;"#,
    );
}

#[test]
fn a_stack_comment_stands_in_for_code_that_cannot_be_followed() {
    check(
        &["qwc", "std"],
        "
        require map  : f ( map -- ) >r 1 2 3 r> map! 0 ; => `f` leaves 1 cell more
        require sort  : f ( addr n -- ) ['] < sort 0 ; => `f` leaves 1 cell more
        : sum ( a b -- n ) + ;  : f ( -- ) 1 2 ['] sum execute ; => `f` leaves 1 cell more
        : f ( -- ) 1 2 ['] + catch throw ; => `f` leaves 1 cell more
        variable v  : g ( n -- n ) v @ execute ;  : f ( -- ) 1 g ; => `f` leaves 1 cell more
        variable v  : g ( ... -- ... ) v @ execute ;  : f ( -- ) 1 g ;
        : g ( n xt -- n ) execute ;  : f ( -- ) 1 0 g ;
        : f ( n <more...> -- ) 2drop ;",
    );
    check(
        &["std"],
        "
        defer hook ( n -- )  : f ( -- ) hook ; => `f` needs 1 cell
        defer hook ( a b -- c )  : f ( -- n ) 1 2 hook ;
        defer hook  : f ( -- ) hook ;
        : f ( -- ) s\" 1\" >float if fdrop then 1 2 at-xy 3 hex. 0 ; => `f` leaves 1 cell more
        : now immediate ;  : f ( -- n ) ; now
        : begin-quote postpone [: ; immediate  : f begin-quote ( -- ) 1 ;] ; => a quotation in `f`",
    );
    assert_eq!(warnings("std", ": f ( a b\n -- c ) ;").len(), 1);
}

#[test]
fn every_word_with_a_fixed_effect_is_known() {
    let libraries = [
        "strings", "text", "array", "map", "sort", "files", "os", "floats", "format", "csv", "json",
        "options", "random", "tasks",
    ];
    for (dialect, own) in [(Dialect::Qwc, "common"), (Dialect::Forth2012, "gforth")] {
        let mut machine = Machine::builder().dialect(dialect).build().unwrap();
        libraries.iter().chain([&own]).for_each(|library| machine.require(library).unwrap());
        let vocabulary = machine.vocabulary();
        let is_fixed = |effect: &str| {
            !["..", "*", "|", "R:", "L:", "sys", "orig", "dest"].iter().any(|it| effect.contains(it))
        };
        let mut count = 0;
        for (name, ..) in vocabulary.starting_with("").filter(|it| is_fixed(it.1) && !it.0.starts_with('(')) {
            // An immediate word that needs more text fails here, and is left out.
            count += usize::from(machine.eval(format!(": use-{name} ( -- ) {name} ;")).is_ok());
        }
        let unknown: Vec<String> =
            machine.unchecked().unwrap().iter().map(|it| it.message().into()).collect();
        assert!(count > 400 && unknown.is_empty(), "{dialect}: {count} {unknown:#?}");
    }
}

#[test]
fn an_embedder_can_give_a_words_effect() {
    let output = Capture::default();
    let mut machine = Machine::builder().host(output.clone()).build().unwrap();
    machine.set_warnings(true);
    machine.define("vague", |_| Ok(())).unwrap();
    machine.define("pair", |_| Ok(())).unwrap();
    machine.set_effect("-- x y").unwrap();
    machine.eval(": f ( -- ) vague 1 ;  : g ( -- n ) pair ;").unwrap();
    let warnings = String::from_utf8(output.take()).unwrap();
    assert!(warnings.contains("`g` leaves 1 cell more") && !warnings.contains("`f`"), "{warnings}");
    assert!(machine.unchecked().unwrap()[0].message().contains("`vague` has no known, fixed effect"));
}

#[test]
fn misused_values_locals_and_loops_are_found() {
    check(
        &["qwc", "std"],
        "
        variable v  : f ( -- n ) v 2 * ; => the address of the variable `v` is multiplied
        variable v  : f ( -- ) v . ; => is given to `.` as a number
        variable v  : f ( -- flag ) v 10 < ; => is compared
        variable v  : f ( -- ) v 0 ! ; => this `!` has the number 0 as its address
        5 constant c  : f ( -- n ) c @ ; => this `@` has the number 5 as its address
        variable v  : f ( n -- addr ) cells v + ;  : g ( addr -- flag ) v = ;
        require floats  fvariable r  : f ( -- n ) r @ ; => `@` is used on the float variable `r`",
    );
    check(
        &["qwc"],
        "
        : f ( n -- n ) x! x@ x@ * ; => this `x!` in `f` has no `+L`
        : f ( -- ) x@ 1+ x! ;  : g ( -- n ) i ;
        : f ( -- ) 0 for 1 . next ; => `0 for` runs its body once
        : f ( a b -- n ) < 6 and ; => a flag is 1 in this dialect
        : f ( a b -- n ) < 1 and ;  : g ( a b -- n ) < negate 6 and ;",
    );
    check(
        &["std"],
        "
        : f {: a b -- n :} a a * ; => 10: warning: the local `b` of `f` is never read
        : f {: a | b :} a to b ; => the local `b`
        : f {: a _b :} a . ;  : g ( a b -- n ) < 6 and ;
        : f ( -- n ) argc @ ; => `argc` is a number
        : f ( -- n ) i ; => this `i` in `f` is outside any loop
        : f ( -- ) 3 0 do j . loop ; => outside two nested loops",
    );
}

#[test]
fn a_scripts_own_definitions_are_checked_on_a_terminal_and_in_a_build() {
    let folder = Folder::new()
        .with("other.fth", ": theirs ( -- ) 1 ;")
        .with("a.fth", "include other.fth  : dup dup ;  : main ( -- ) 2 ;  .\" done\"");
    let shown = |options: &[&str]| {
        let mut terminal = Terminal::qwc(&folder, options);
        terminal.shows("done");
        terminal.text().lines().filter(|line| line.contains("warning:")).count()
    };
    assert_eq!([shown(&["a.fth"]), shown(&["--no-warn", "a.fth"]), shown(&["-W", "a.fth"])], [1, 0, 3]);
    folder.qwc(&["a.fth"], "").prints("done");
    folder.qwc(&["--build", "a", "a.fth"], "").fails(0, &["`main` leaves 1 cell more"]);
    folder.qwc(&["--no-warn", "--build", "a", "a.fth"], "").prints("done");
}

#[test]
fn an_error_gets_the_checkers_findings_as_notes() {
    let source = ": get ( -- n ) 1 drop ;\n: show ( -- ) get . ;\n: unused ( -- ) 1 ;\nshow";
    let run = qwc(&["-e", source]);
    run.fails(
        1,
        &["stack underflow", "note: `get` leaves 1 cell fewer than its stack comment says, at <eval>:1:3"],
    );
    assert!(!run.err.contains("unused") && !qwc(&["-W", "-e", source]).err.contains("note:"));
}

#[test]
fn unchecked_definitions_are_listed_with_the_reason() {
    let source =
        ": a ( -- n ) 1 ;  : b 1 ;  : c ( xt -- ) execute ;  : d ( -- ) ; immediate  : e ( ... -- ) ;";
    let run = qwc(&["--unchecked", "-e", source]);
    run.fails(
        0,
        &[
            "`b` is not checked: it has no stack comment",
            "`execute` has no known",
            "it is immediate",
            "`e` is not",
        ],
    );
    assert!(!run.err.contains("`a`"));
}

#[test]
fn a_forgotten_semicolon_is_found() {
    check(&["qwc"], "\n: f 1 + : g 2 * ; => 3: warning: `f` has no `;`\n: f : g 2 * ;");
    qwc(&["-d", "std", "-e", ": f 1 +\n: g 2 * ;"]).fails(1, &["may lack its `;`"]);
    let redefining = ": g ;\n: f 1 +\n: g 2 * ;\n: define\n  : ;";
    let run = qwc(&["-W", "-d", "std", "-e", redefining]);
    run.fails(0, &["<eval>:3:1: warning: `f` has no `;` before this `:`"]);
    assert_eq!(run.err.matches("warning").count(), 1);
}

#[test]
fn a_file_may_be_loaded_again_and_libraries_are_not_checked() {
    let folder = Folder::new().with("a.fth", ": a ;");
    folder.qwc(&["-W", "-e", "include a.fth include ./a.fth require strings require floats"], "").prints("");
}

#[test]
fn the_projects_own_forth_gets_no_stack_warning() {
    for dialect in ["qwc", "dwc", "std"] {
        let boot = qwc(&["-d", dialect, "--print-boot"]).out;
        let run = Folder::new().with("boot", boot).qwc(&["-W", "--no-boot", "-d", dialect, "boot"], "");
        assert!(
            run.status == 0
                && run.err.lines().all(|it| !it.contains("warning:") || it.ends_with("redefined")),
            "{}",
            run.err
        );
    }
    for example in
        files_in("examples").iter().filter(|it| it.extension().is_some_and(|it| it == "fth" || it == "fs"))
    {
        let run = qwc(&["-W", "--timeout", "0.2", example.to_str().unwrap()]);
        assert!(!run.err.contains("warning:"), "{}", run.err);
    }
}
