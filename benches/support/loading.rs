//! Starting, and reading source.

use std::path::Path;

use tempfile::TempDir;

use super::peers::{QWC, gforth, idle_lua};
use super::process::{Measure, Race, generate};
use super::table::{header, mebibytes, number, ratio, row, seconds};

/// Writes a file of so many definitions.
pub fn definitions(folder: &Path, count: usize) -> String {
    generate(&folder.join("words"), count, |number| match number {
        0 => ": w0 ;".into(),
        _ => format!(": w{number} ( n -- n ) dup if {number} + then w{} ;", number / 2),
    })
}

pub fn start() {
    let scratch = TempDir::new().unwrap();
    header(&[
        "definitions",
        "qwc, ms",
        "forth2012, ms",
        "gforth-fast, ms",
        "Lua, ms",
        "over Lua",
        "qwc's MiB",
    ]);
    for (count, rounds) in [(0, 300), (10_000, 20), (100_000, 10)] {
        let file: String = definitions(scratch.path(), count);
        let loading: &[&str] = if count == 0 { &[] } else { &["-m", "64M", &file] };
        let times: [Option<Measure>; 4] = Race::new(rounds, scratch.path()).run([
            Some(vec![QWC, &file]),
            Some(vec![QWC, "-d", "forth2012", &file]),
            gforth(&[loading, &["-e", "bye"]].concat()),
            idle_lua().filter(|_| count == 0),
        ]);
        let milliseconds: [String; 4] = times.map(|measure| number(measure.map(|it| it.seconds * 1e3), 1));
        let over_lua: String = [0, 1].map(|own| ratio(times[own], times[3])).join(", ");
        row(&count.to_string(), &[&milliseconds[..], &[over_lua, mebibytes(times[0])]].concat());
    }
}

pub fn scale() {
    let scratch = TempDir::new().unwrap();
    header(&["source", "seconds", "MiB"]);
    for (name, lines, is_stream) in [
        ("5 MB script", 250_000, false),
        ("50 MB script", 2_500_000, false),
        ("stream of a million lines", 1_000_000, true),
        ("stream of ten million lines", 10_000_000, true),
    ] {
        let line = |number: usize| {
            let structure: &str = if number.is_multiple_of(100) { "1 if z\" x\" drop then" } else { "" };
            format!("{number:8} 1 + drop {structure}")
        };
        let file: String = generate(&scratch.path().join("lines"), lines, line);
        let race = Race { input: Some(Path::new(&file)), ..Race::new(3, scratch.path()) };
        let [best] = race.run([Some(if is_stream { vec![QWC] } else { vec![QWC, &file] })]);
        row(name, &[seconds(best), mebibytes(best)]);
    }
}
