//! `qwc --check`, and the analysis behind it.

use std::fs;
use std::path::Path;

use qwc::{Analysis, Analyzer, Dialect, Host, Machine, TokenKind};

use crate::support::{Folder, files_in, qwc};

struct Text(String);

impl Host for Text {
    fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
        (path == "main").then(|| self.0.clone().into())
    }
}

fn analyze(dialect: Dialect, text: &str) -> Analysis {
    Analyzer::new(Machine::builder().dialect(dialect).host(Text(text.into()))).analyze("main").unwrap()
}

/// Each line is a program, in which `|` stands for a line end. After `=>` come the words that must be underlined.
#[track_caller]
fn check(dialects: &[Dialect], cases: &str) {
    for (&dialect, case) in
        dialects.iter().flat_map(|dialect| cases.lines().skip(1).map(move |case| (dialect, case.trim())))
    {
        let (source, expected) = case.split_once(" => ").unwrap_or((case, ""));
        let analysis = analyze(dialect, &source.replace(" | ", "\n"));
        let found: Vec<&str> =
            analysis.findings.iter().map(|it| &analysis.files[0].text[it.span.range.clone()]).collect();
        assert!(
            analysis.is_complete && found.join(" ") == expected,
            "{dialect}: {case}\n{:#?}",
            analysis.findings
        );
    }
}

#[test]
fn one_mistake_gives_one_report() {
    check(
        Dialect::ALL,
        r#"
        : a ( n -- n ) dupp * ; | : b ( -- n ) 3 a ; | b . | : c oops ; => dupp oops
        : a 1 iff 2 then ; | : b a ; => iff
        : a ( n -- ) if 1 . ; | : b 1 a ; | : c ( -- ) 1 ; => if c
        : a then ; | : b a nope ; => then nope
        : a ( -- n ) 1 2 ; | : b ( -- n ) a ; | : c ( -- ) ; => a
        : a ( -- ) drop ; | a => a
        5 constnt five | : a five ; | five . | : b nope ; => constnt nope
        nope constant five | : a five ; => nope
        ' nope drop | : a nope ; => nope nope
        1 0 / | : a nope ; => / nope
        : a nope ; : b nada ; => nope nada
        1 if nope then | : a nada ; => nope nada
        : a 1 if => if
        : a 1 | variable v | : c v @ ; | : d v ! ; => a
        : a 1 drop | 5 constant five | : c five ; | : d nope ; => a nope
        : a | constant nope ; | : b ( -- ) 1 ; => a b
        : a map-new drop ; | : b map@ ; => map-new
        require missing.fth | : a from-there ; | : b ( -- ) 1 ; => missing.fth b
        : a 99999999999999999999999999999999999999999 ; | : b a ; => 99999999999999999999999999999999999999999
        : a nope ; | bye | This is no Forth. => nope
        : a 1 drop ; | bye | This is no Forth."#,
    );
    check(
        &[Dialect::Forth2012],
        r#"
        : array create cells alot does> + ; | 9 array t | : a 0 t @ ; => alot
        : a ( -- ) 1 drop | : b ( -- ) a ; | : c nope ; => a nope
        : my-if postpone iff ; immediate | : a my-if 1 . then ; => iff
        5 valeu v | : a 1 to v ; => valeu
        :noname nope ; constant xt | : a xt execute ; => nope
        : def : ; | def a 1 ; | : b a ;
        : a {: x :} x nope ; | : b x ; => nope x"#,
    );
}

#[test]
fn what_a_closed_machine_lacks_is_no_mistake() {
    check(
        &[Dialect::Qwc, Dialect::Forth2012],
        r#"
        : main begin again ; | main | : late nope ; => nope
        : main begin key drop again ; | main | : late nope ; => nope
        100000000 ms | 500 ms | : late nope ; => nope
        key 1+ 1 swap / | : late nope ; => nope
        require tasks | : spin begin pause again ; | 0 ' spin spawn await | : late nope ; => nope
        require c | c-library m | \c #include <missing.h> | c-function f f n n -- n | end-c-library | 1 2 f constant k | : a ( -- n ) k ; | : b ( n -- n ) f ; => b"#,
    );
    check(&[Dialect::Qwc], "\narg2 ztype | z\" ls\" system | argc 3 < if bye then | : late nope ; => nope");
    check(
        &[Dialect::Forth2012],
        r#"
        s" data" r/o open-file throw constant fd | : a fd close-file throw ; | : late nope ; => nope
        s" data" slurp-file 2constant text | : a text type ;
        next-arg nip 0= abort" usage" | next-arg nip 1 swap / | : late nope ; => nope
        s" HOME" getenv nip [if] nope [else] : a ; [then] a
        s" HOME" getenv nip [if] : h ; [then] | : z h ; | : y nope ; => nope
        argc @ 3 < [if] bye [then] | : late nope ; => nope"#,
    );
}

#[test]
fn checking_changes_nothing() {
    let source = r#"." out" s" made" w/o create-file throw
s" touch ran" system
s" kept" delete-file
1 block drop update flush
c-library x
\c #error compiled
c-function f f -- void
end-c-library f
include fifo"#;
    let folder = Folder::new().with("a.fs", source).with("kept", "").with("forth2012-boot.fth", "1 0 /");
    let run = folder.shell("mkfifo fifo; qwc --check a.fs; echo $?; ls -A");
    assert_eq!(run.out, "1\na.fs\nfifo\nforth2012-boot.fth\nkept\n");
    assert!(run.err.starts_with("a.fs:9:9: error") && run.err.matches("error").count() == 1, "{}", run.err);
}

#[test]
fn a_program_that_never_ends_its_text_is_cut_off() {
    for text in ["0 >in !", "include main include main"] {
        assert!(!analyze(Dialect::Forth2012, text).is_complete, "{text}");
    }
}

#[test]
fn a_part_is_checked_through_its_program_and_with_its_options() {
    let folder = Folder::new()
        .with(".qwc-options", "# For all files.\r\n-r gforth\r\n-I vendor\r\n")
        .with("main.fs", "require theirs.fs\n: base-word ( -- n ) 1 ;\ninclude src/part.fth\nlater-mistake")
        .with("vendor/theirs.fs", ": sloppy ( -- ) 1 ;")
        .with("src/part.fth", ": a ( -- n ) base-word 2 3 mux ;")
        .with("tool", "#!/usr/bin/env -S qwc -d std --run\n: main 1 0 do loop ;");
    folder.qwc(&["--check", "src/part.fth", "tool"], "").prints("");
    let run = folder.qwc(&["--check", "main.fs", "main.fs"], "");
    run.fails(1, &["main.fs:4:1: error: undefined word `later-mistake`"]);
    assert_eq!(run.err.lines().count(), 3);
    folder.qwc(&["--check", "-W", "main.fs"], "").fails(1, &["`sloppy` leaves"]);
    folder.qwc(&["--check", "absent.fs", "main.fs"], "").fails(2, &["absent.fs", "later-mistake"]);
    folder
        .with(".qwc-options", "-b boot.fth")
        .qwc(&["--check", "tool"], "")
        .fails(2, &[".qwc-options: a boot file"]);
}

#[test]
fn text_that_cannot_be_loaded_does_not_hide_mistakes_silently() {
    let folder = Folder::new().with("a.fs", "require gone.fs\nrequire part.fs").with("part.fs", ": p zork ;");
    folder.qwc(&["--check", "part.fs"], "").fails(1, &["not reported, because `require gone.fs` at a.fs:1"]);
    let folder =
        folder.with("b.fs", "one-mistake\nanother\nrequire part.fs").with("blocks.fs", "1 load\n: z zork ;");
    folder.qwc(&["--check", "part.fs"], "").fails(1, &["undefined word `zork`"]);
    folder.qwc(&["--check", "blocks.fs"], "").fails(0, &["note:", "`load` at blocks.fs:1"]);
}

#[test]
fn the_examples_have_no_mistakes() {
    let examples = files_in("examples");
    let forth = examples.iter().filter(|it| it.extension().is_some_and(|it| it == "fth" || it == "fs"));
    qwc(&["--check"].into_iter().chain(forth.map(|it| it.to_str().unwrap())).collect::<Vec<_>>()).prints("");
}

/// The language tests have every kind of error, and cutting them at random makes more.
#[test]
fn any_text_gives_well_formed_results() {
    let mut random = fastrand::Rng::with_seed(29);
    for (folder, dialect) in
        [("family", Dialect::Qwc), ("family", Dialect::Dwc), ("standard", Dialect::Forth2012)]
    {
        for file in files_in(&format!("tests/forth/{folder}")) {
            let text = fs::read_to_string(file).unwrap();
            let cut = text
                .split_inclusive([' ', '\n'])
                .filter(|_| random.u8(..12) > 0)
                .collect::<String>()
                .replace('e', "é");
            for analysis in [&text, &cut].map(|text| analyze(dialect, text)) {
                let file = &analysis.files[0];
                assert!(file.tokens.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start));
                let spans = file
                    .tokens
                    .iter()
                    .map(|it| &it.range)
                    .chain(&file.blocks)
                    .chain(analysis.findings.iter().map(|it| &it.span.range));
                assert!(spans.into_iter().all(|range| file.text.get(range.clone()).is_some()));
                assert!(
                    file.reindent("  ").iter().all(|edit| file.text[edit.range.clone()].trim().is_empty())
                );
            }
        }
    }
}

#[test]
fn colours_make_definitions_and_comments_in_dwc() {
    let analysis = analyze(Dialect::Dwc, "\x04a remark \x02two \x012 ;\x03 two drop");
    let kinds: Vec<TokenKind> = analysis.files[0].tokens.iter().map(|token| token.kind).collect();
    let [
        TokenKind::Comment,
        TokenKind::Comment,
        TokenKind::Definition(defined),
        TokenKind::Number,
        _,
        TokenKind::Use(used),
        _,
    ] = kinds[..]
    else {
        panic!("{kinds:?}")
    };
    assert_eq!(defined, used);
}
