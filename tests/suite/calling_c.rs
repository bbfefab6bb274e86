//! Calling C: the compiler and its cache, crashes, threads, output, images and grants.
//! `tests/forth/standard/c.fs` has the cases for the words themselves.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use qwc::{Access, Capture, Dialect, Machine};

use crate::support::{Folder, TIERS};

const ABS: &str = "c-library abs\n\\c #include <stdlib.h>\nc-function c-abs abs n -- n\nend-c-library\n";

fn with_script(text: &str) -> Folder {
    Folder::new().with("app.fs", text)
}

#[test]
fn a_library_is_compiled_once_and_again_when_its_header_changes() {
    let folder = with_script("c-library own\n\\c #include \"own.h\"\nc-value n N -- n\nend-c-library\nn .");
    let folder = folder.with("own.h", "#define N 1").with("counting", "echo >> runs; exec cc \"$@\"");
    let run = "CC='sh counting' qwc app.fs";
    folder
        .shell(&format!("{run}; {run}; echo '#define N 2' > own.h; {run}; wc -l < runs"))
        .prints("1 1 2 2\n");
    assert_eq!(fs::metadata(folder.path(".cache/qwc")).unwrap().permissions().mode() & 0o777, 0o700);
}

#[test]
fn the_cache_survives_races_and_damage_and_is_not_shared() {
    let folder = with_script(&format!("{ABS} -5 c-abs ."));
    folder.shell("for run in 1 2 3 4; do qwc app.fs & done; wait").prints("5 5 5 5 ");
    folder.shell("for file in .cache/qwc/*; do truncate -s 99 $file; done; qwc app.fs").prints("5 ");
    folder.shell("rm .cache/qwc/*; chmod 777 .cache/qwc; qwc app.fs; ls .cache/qwc").prints("5 ");
    folder.shell("HOME=/dev/null qwc app.fs").prints("5 ");
}

#[test]
fn what_is_missing_is_named() {
    with_script(ABS).shell("CC=no-such-compiler qwc app.fs").fails(1, &["no C compiler was found", "`CC`"]);
    let fails = |old: &str, new: &str, texts: &[&str]| {
        with_script(&(ABS.replace(old, new) + "1 c-abs")).qwc(&["app.fs"], "").fails(1, texts);
    };
    fails("stdlib", "nothing", &["app.fs:2:", "nothing.h", "\\c #include <nothing.h>"]);
    fails("abs n --", "abs n n --", &["app.fs:3:", "too many arguments"]);
    fails("end-", "s\" nothing\" add-lib end-", &["app.fs:4:", "-lnothing"]);
    fails("abs n", "nothing n", &["app.fs:5:", "no installed C library has the function `nothing`", "( 1 )"]);
}

#[test]
fn a_crash_is_reported_at_its_word_after_the_output() {
    let library = "c-library crash\n\\c static int peek(int *at) { return at ? *at : 0; }
        c-function peek peek n -- n\nend-c-library\n";
    for fault in ["i 99999 = if 8 else 0 then peek", "i 99999 = if 1 45 lshift else pad then @"] {
        let folder =
            with_script(&format!("{library}: walk ( -- ) 100000 0 do\n{fault} drop\nloop ;  1 . walk"));
        for tier in TIERS {
            let run = folder.shell(&format!("qwc {tier} app.fs; echo $?"));
            assert_eq!(run.out, "1 139\n");
            run.fails(0, &["app.fs:6:", "segmentation fault", "in `walk`"]);
        }
    }
}

#[test]
fn the_output_of_c_and_of_forth_stays_in_order() {
    let script = "c-library out\n\\c #include <stdio.h>\n\\c #include <stdlib.h>
        c-function put putchar n -- void\nc-function c-exit exit n -- void\nend-c-library
        : both ( -- ) 3 0 do 'f' emit 'c' put 'c' put loop ;  both .( end) 0 c-exit";
    TIERS.iter().for_each(|tier| with_script(script).qwc(&[tier, "app.fs"], "").prints("fccfccfccend"));
}

#[test]
fn a_callback_from_another_thread_is_refused() {
    let script = "c-library threads\n\\c #include <pthread.h>
        \\c static void elsewhere(void *(*f)(void *)) { pthread_t t; pthread_create(&t, 0, f, 0); pthread_join(t, 0); }
        c-function elsewhere elsewhere func -- void\nc-callback start a -- a\nend-c-library
        :noname .\" ran\" ; start elsewhere";
    let run = with_script(script).qwc(&["app.fs"], "");
    run.fails(1, &["C called it from another thread"]);
    assert_eq!(run.out, "");
}

#[test]
fn images_and_executables_need_no_compiler() {
    let folder = with_script(&format!("{ABS}: main ( -- ) -5 c-abs . ;"));
    folder.shell("qwc --build app app.fs && qwc --save-image app.img app.fs; rm -r .cache").prints("");
    folder.shell("export CC=false; ./app; qwc --image app.img -e main").prints("5 5 ");
    folder.qwc(&["--sandbox", "--image", "app.img", "-e", "main"], "").fails(1, &["no access to C"]);
}

#[test]
fn an_executable_has_the_wrappers_that_were_never_called() {
    let folder =
        with_script("\\c #include <stdlib.h>\nc-function c-abs abs n -- n\n: main ( -- ) -5 c-abs . ;");
    folder.shell("qwc --build app app.fs && rm -r .cache && CC=false ./app").prints("5 ");
    let broken = with_script("c-function broken else n -- n\n: main ;");
    broken.shell("qwc --build app app.fs").fails(1, &["app.fs:1:"]);
}

#[test]
fn callbacks_survive_in_an_image() {
    let folder = with_script(
        "c-library back\n\\c static Cell apply(Cell (*f)(Cell), Cell n) { return f(n); }
        c-function apply apply func n -- n\nc-callback function n -- n\nend-c-library
        ' negate function constant first  ' 1+ function constant second
        : main ( -- ) ['] 2* function 5 apply .  second 5 apply .  first 5 apply . ;",
    );
    folder.shell("qwc --build app app.fs && ./app").prints("10 6 -5 ");
    let twice = "qwc --save-image 1.img app.fs && qwc --image 1.img --save-image 2.img -e \"' 1- function constant third\"";
    folder.shell(&format!("{twice} && qwc --image 2.img -e 'third 5 apply . main'")).prints("4 10 6 -5 ");
}

#[test]
fn the_tools_know_a_c_word() {
    let folder =
        with_script(&format!("{ABS}c-function scale ldexp r n -- r\nhelp scale : f ( -- n ) c-abs ;"));
    let run = folder.qwc(&["-W", "app.fs"], "");
    assert!(run.out.starts_with("scale ( n -- ; F: r -- r )"), "{run:?}");
    assert!(run.err.contains("warning: `f` needs 1 cell"), "{run:?}");
}

#[test]
fn c_is_a_grant_of_its_own() {
    let all = [Access::Files, Access::Shell, Access::Environment];
    let builder = all.into_iter().fold(Machine::builder(), |builder, access| builder.allow(access));
    let mut machine = builder.dialect(Dialect::Forth2012).host(Capture::default()).build().unwrap();
    for source in [ABS, "c-abs", "pad addr>c", "s\" libc.so.6\" open-lib"] {
        assert!(machine.eval(source).unwrap_err().message().contains("no access to C"), "{source}");
    }
    assert_eq!(machine.eval("1 45 lshift @").unwrap_err().code(), -9);
}
