//! The warnings of `--warn`.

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
        : f ( -- ) ['] . catch throw ;  : g ( -- ) s\" 1\" evaluate ;
        : f ( c-addr u -- ) forth-wordlist search-wordlist if drop then ;
        : a ;  wordlist set-current  : a ;
        : f create , does> ( -- n ) @ dup ; => the `does>` part of `f` leaves 1 cell more
        : f create does> ( i -- a ) + ;  : g create does> ( i a -- a ) + ;  : h create does> @ ;
        : f [: ( n -- n ) drop ;] ; => a quotation in `f` leaves 1 cell fewer
        : f {: a b | c -- d :} a b ;  : g {: d: a -- :} ;  : h {: a -- n | 0 :} ;
        : f {: a b -- c :} a b ; => leaves 1 cell more
        1.5 2drop 15. 2drop => 1: warning: a number with a dot",
    );
}

#[test]
fn a_forgotten_semicolon_is_found() {
    check(&["qwc"], "\n: f 1 + : g 2 * ; => 3: warning: `f` has no `;`\n: f : g 2 * ;");
    qwc(&["-d", "std", "-e", ": f 1 +\n: g 2 * ;"]).fails(1, &["may lack its `;`"]);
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
