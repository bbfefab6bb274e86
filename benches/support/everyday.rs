//! The tools for CSV and JSON, beside Python's standard library.

use std::path::Path;

use tempfile::TempDir;

use super::peers::{QWC, path, python};
use super::process::{Race, generate};
use super::table::{header, mebibytes, ratio, row, seconds};

const JSON_BYTES: usize = 50_000_000;
const REGIONS: [&str; 5] = ["north", "south", "east", "west", "\"centre, old town\""];

/// Makes an element of the array that a JSON file holds.
type Element = fn(usize) -> String;

const SHAPES: [(&str, Element); 6] = [
    ("records", |n| {
        let (score, is_even): (String, bool) = (decimal(n), n.is_multiple_of(2));
        format!(
            r#"{{"id": {n}, "name": "user {n}", "active": {is_even}, "score": {score}, "tags": ["a", "bb"], "address": {{"street": "{n} Main St\n", "zip": null}}}}"#
        )
    }),
    ("integers", |n| (n * n % 1_000_003).to_string()),
    ("floats", |n| format!("[{}, {}]", decimal(n), decimal(n + 1))),
    ("ASCII strings", |_| format!("\"{}\"", "lorem ipsum dolor sit amet ".repeat(40))),
    ("UTF-8 strings", |_| format!("\"{}\"", "日本語のテキスト привет ".repeat(10))),
    ("escaped strings", |_| format!("\"{}\"", r"\u65e5\u672c\u8a9e \u043c\u0438\u0440 ".repeat(25))),
];

fn fraction(number: usize) -> f64 {
    (number as f64 * std::f64::consts::SQRT_2).fract()
}

/// Returns a number of 15 digits, which Python prints just as it has read it.
fn decimal(number: usize) -> String {
    format!("{:.13}5", fraction(number) + 1.0)
}

fn compare(name: &str, folder: &Path, input: &str, own: Vec<&str>, script: &str) {
    let race = Race { input: Some(Path::new(input)), ..Race::new(5, folder) };
    let [own, peer] = race.run([Some(own), python(&path(script))]);
    row(name, &[seconds(own), seconds(peer), ratio(own, peer), mebibytes(own), mebibytes(peer)]);
}

pub fn everyday() {
    let scratch = TempDir::new().unwrap();
    let (file, averages, json) =
        (scratch.path().join("input"), path("../examples/averages.fs"), path("../examples/json.fs"));
    header(&["input", "qwc, s", "Python, s", "ratio", "qwc's MiB", "Python's MiB"]);
    for rows in [1_000_000, 3_000_000] {
        let input: String = generate(&file, rows + 1, |n| match n {
            0 => "id,region,name,price".into(),
            _ => format!(
                "{n},{},item {},{:.2}",
                REGIONS[n * n % 11 % REGIONS.len()],
                n % 977,
                fraction(n) * 100.0
            ),
        });
        let own: Vec<&str> = vec![QWC, "--run", &averages, "-g", "region", "-v", "price"];
        compare(&format!("CSV, {rows} rows"), scratch.path(), &input, own, "everyday/averages.py");
    }
    for (name, element) in SHAPES {
        let count: usize = JSON_BYTES / (element(99_999).len() + 2);
        let line = |n: usize| {
            format!("{}{}{}", if n == 0 { "[" } else { "" }, element(n), if n == count { "]" } else { "," })
        };
        let input: String = generate(&file, count + 1, line);
        compare(&format!("JSON, {name}"), scratch.path(), &input, vec![QWC, &json], "everyday/compact.py");
    }
}
