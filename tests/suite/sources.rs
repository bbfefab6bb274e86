//! Source files as people save them, and how they are shown in errors.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qwc::{Capture, Dialect, Machine};

use crate::support::{Folder, qwc};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let (crlf, cr) = (text.replace('\n', "\r\n"), text.replace('\n', "\r"));
    let plain = [
        text.into(),
        format!("\u{FEFF}{text}"),
        text.trim_end().into(),
        format!("{crlf}\x1A"),
        format!("{text}\0\0\0"),
        cr.clone(),
    ];
    let wide = [
        utf16(&crlf, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&format!("{cr}\0"), u16::to_le_bytes),
    ];
    plain.map(String::into_bytes).into_iter().chain(wide).collect()
}

#[test]
fn every_way_of_saving_reads_the_same_by_every_route() {
    let text = "#!/usr/bin/env qwc\n: é𝄞\t\\ a note\n\x0C 65 emit ;\né𝄞 \\ last\n";
    for dialect in Dialect::ALL {
        for bytes in variants(text) {
            let folder = Folder::new().with("s", &bytes).with("block-01.fth", &bytes);
            let blocks = if *dialect == Dialect::Forth2012 { "require s" } else { "1 load" };
            for route in [&["s"][..], &[], &["-b", "s", "-e", ""], &["-e", "include s"], &["-e", blocks]] {
                folder.qwc(&[&["-d", dialect.name()], route].concat(), &bytes).prints("A");
            }
        }
    }
}

#[test]
fn places_count_lines_and_characters_however_the_file_was_saved() {
    for bytes in variants("1 drop\n\n\t( 漢字 ) oops\n") {
        let folder = Folder::new().with("s", &bytes);
        for route in ["s", "-"] {
            folder
                .qwc(&[route], &bytes)
                .fails(1, &[":3:9:", "\n        ( 漢字 ) oops\n                 ^^^^"]);
        }
    }
}

#[test]
fn other_bytes_pass_through_strings_and_comments() {
    Folder::new().qwc(&["-"], b"( \xE9 ) z\" \xE9\xFF\" dup c@ . 1+ c@ .").prints("233 255 ");
}

#[test]
fn a_nul_before_text_is_refused() {
    for bytes in [&b"\n1\0 .\0"[..], b"\n\0\n\n1"] {
        let folder = Folder::new().with("s", bytes);
        folder.qwc(&["s"], "").fails(1, &["NUL", "s:"]);
        folder.qwc(&["-"], bytes).fails(1, &["NUL", "<stdin>:"]);
    }
}

#[test]
fn errors_show_an_excerpt_and_no_control_characters() {
    let line = format!("{}( \x1b[2J\u{9b} ) oops\x7f {}", "1 drop ".repeat(10_000), "x ".repeat(10_000));
    let run = Folder::new().qwc(&["-"], line);
    run.fails(1, &[":1:70011:", "...", "\\x1B[2J\\x9B", "oops\\x7F"]);
    assert!(run.err.len() < 500 && !run.err.contains(|it: char| it.is_control() && it != '\n'));
    assert!(!qwc(&["\x1b[2J"]).err.contains('\x1b'));
}

fn output(dialect: Dialect, bits: u32, source: impl AsRef<[u8]>) -> String {
    let console = Capture::default();
    let mut machine =
        Machine::builder().dialect(dialect).cell_bits(bits).host(console.clone()).build().unwrap();
    machine.eval(source).unwrap();
    String::from_utf8(console.take()).unwrap()
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_number_reads_back(number: i64, base in 2..=16, dialect in proptest::sample::select(Dialect::ALL)) {
        let (bits, number) = if dialect == Dialect::Dwc { (32, i64::from(number as i32)) } else { (64, number) };
        let printed = output(dialect, bits, format!("{number} #{base} base ! ."));
        let read = output(dialect, bits, format!("#{base} base ! : n {printed} ; n decimal ."));
        prop_assert_eq!(read, format!("{number} "));
    }

    #[test]
    fn any_text_survives_in_a_string(text in "[^\"\0\r\x1A]{0,40}") {
        for bytes in variants(&format!(".\" {text}\"\n")) {
            prop_assert_eq!(&output(Dialect::Qwc, 64, bytes), &text);
        }
    }
}
