//! The programs under examples/.

use crate::support::{Folder, Run, TIERS, project, read};

fn example(name: &str, arguments: &[&str], input: &str) -> Run {
    let path = project("examples").join(name);
    let [interpreted, native] =
        TIERS.map(|tier| Folder::new().qwc(&[&[tier, path.to_str().unwrap()], arguments].concat(), input));
    assert_eq!(interpreted, native);
    native
}

#[test]
fn word_count() {
    let text = read("LICENSE");
    let counts = format!("{} {} {}\n", text.lines().count(), text.split_whitespace().count(), text.len());
    example("wc.fth", &[], &text).prints(&counts);
    example("wc.fth", &[], "").prints("0 0 0\n");
}

#[test]
fn mandelbrot() {
    let picture = example("mandelbrot.fth", &[], "").out;
    let rows: Vec<&str> = picture.lines().collect();
    assert!(rows.len() == 25 && rows.iter().eq(rows.iter().rev()), "{picture}");
    // On the real axis, the set reaches from -2 to 1/4.
    assert_eq!((rows[12].find('@'), rows[12].rfind('@')), (Some(6), Some(63)));
}

#[test]
fn queens() {
    example("queens.fth", &[], "").prints("8 queens: 92 solutions\n");
    example("queens.fth", &["10"], "").prints("10 queens: 724 solutions\n");
    example("queens.fth", &["99"], "").fails(1, &["from 1 to 16"]);
}

#[test]
fn life() {
    let out = example("life.fth", &[], "").out;
    assert!(
        out.ends_with(".....#..........\n......#.........\n....###.........\n................\n"),
        "{out}"
    );
    assert_eq!(out.matches('#').count(), 15);
}

#[test]
fn frequency() {
    example("frequency.fs", &[], "The cat, the dog; THE dog.").prints("     3 the\n     2 dog\n     1 cat\n");
    example("frequency.fs", &[], "\u{FEFF}“Café”—CAFÉ\u{A0}a\r\n").prints("     2 café\n     1 a\n");
}

#[test]
fn column() {
    let table = "name,price\r\ntea, 3\r\n\r\n,\r\ncake,-1\r\nbun,40";
    example("column.fth", &["2"], table).prints("42\n");
    example("column.fth", &[], "\u{FEFF}1,2\n3,4\n").prints("4\n");
    example("column.fth", &["x"], table).fails(1, &["expected a column number"]);
    example("column.fth", &["2"], "\"a,b\",0.1\nc,\"0.2\"\n").prints("0.3\n");
    example("column.fth", &["2"], "item;price\ntea;4,50\nbun;1.000,25\n").prints("1004.75\n");
    example("column.fth", &[], "0.1\n0.2\n-0.3\n").prints("0\n");
    example("column.fth", &[], &"0.01\n".repeat(100_001)).prints("1000.01\n");
    example("column.fth", &[], "9007199254740993\n2\n").prints("9007199254740995\n");
    example("column.fth", &[], "9000000000000000000\n9000000000000000000\n").prints("1.8e19\n");
    example("column.fth", &["2"], "a,1\nb,2,50\n").fails(1, &["line 2: this record has more fields"]);
    example("column.fth", &["3"], "a,1\n").fails(1, &["skipped line 1"]);
    example("column.fth", &["2"], "a\t1.234\nb\t2,5\n").fails(1, &["line 2: `2,5`"]);
    example("column.fth", &[], "1e308\n1e308\n").fails(1, &["the sum is too large"]);
    let titled = example("column.fth", &["2"], "Sales\nitem,price\ntea,3\n");
    titled.fails(1, &["skipped line 1"]);
    assert_eq!(titled.out, "3\n");
    let run = example("column.fth", &["2"], "a,€4\nb,5\nc,\"1,234\"\nd\n");
    run.fails(1, &["line 1: `€4`", "line 3: `1,234`", "line 4: ``"]);
    assert_eq!(run.out, "5\n");
}

#[test]
fn tally() {
    example("tally.fth", &[], "The cat\n\tthe  bat").prints("1 bat\n1 cat\n2 the\n");
    example("tally.fth", &[], "\u{FEFF}Été\r\nété\u{A0}été\r\n").prints("3 été\n");
    example("tally.fth", &[], "").prints("");
}

#[test]
fn json() {
    example("json.fs", &[], "{ \"b\": [1.0, \"\\u00e9\"],\r\n \"a\": {} }")
        .prints("{\"b\":[1.0,\"é\"],\"a\":{}}\n");
}

#[test]
fn primes() {
    example("primes.fs", &[], "").prints("2 3 5 7 11 13 17 19 23 29 \n");
    assert!(example("primes.fs", &["300"], "").out.ends_with(" 1987 \n"));
}

#[test]
fn stats() {
    example("stats.fs", &["-3", "9"], "").prints("2 numbers, mean 3 \n");
    example("stats.fs", &[], "").fails(1, &["expected some numbers"]);
    example("stats.fs", &["x"], "").fails(1, &["expected a whole number"]);
}
