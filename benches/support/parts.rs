//! The tables of the comparison.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::OnceLock;

use tempfile::TempDir;

use super::process::{Measure, race};

const QWC: &str = env!("CARGO_BIN_EXE_qwc");
const PEER: &str = "gforth-fast";
/// The workloads that `limit.c` has too.
const IN_C: [&str; 6] = ["collatz", "dispatch", "fib", "matrix", "sieve", "sort"];
const OTHERS: [&str; 5] = ["locals", "objects", "own-boot", "strings", "tiny"];

fn path(name: &str) -> String {
    format!("{}/benches/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The peer's command, from `GFORTH`. There is no default, since the one that Debian installs is far from current.
fn gforth() -> Option<&'static str> {
    static COMMAND: OnceLock<Option<String>> = OnceLock::new();
    let find = || {
        let command: String = std::env::var("GFORTH").ok()?;
        let said: Output = Command::new(&command).arg("--version").output().expect("GFORTH cannot be run");
        println!("{PEER} is {}\n", String::from_utf8_lossy(&[said.stdout, said.stderr].concat()).trim());
        Some(command)
    };
    COMMAND.get_or_init(find).as_deref()
}

fn header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn cell(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

/// Races those of the commands that can be run.
fn race_some<const N: usize>(commands: [Option<Vec<&str>>; N], rounds: usize) -> [Option<Measure>; N] {
    let mut results = race(&commands.iter().flatten().cloned().collect::<Vec<_>>(), None, rounds).into_iter();
    commands.map(|command| command.and_then(|_| results.next()))
}

fn ratio(a: Option<Measure>, b: Option<Measure>) -> Option<f64> {
    Some(a?.seconds / b?.seconds)
}

pub fn speed() {
    let folder = TempDir::new().unwrap();
    let limit: String = folder.path().join("limit").display().to_string();
    let has_c: bool =
        Command::new("cc").args(["-O2", "-o", &limit, &path("programs/limit.c")]).status().is_ok();
    let gforth: Option<&str> = gforth();
    header(&["seconds", "qwc", "forth2012", "`--no-jit`", PEER, "C", "qwc's MiB"]);
    let mut rows: Vec<[Option<Measure>; 5]> = Vec::new();
    for name in IN_C.into_iter().chain(OTHERS) {
        let [family, standard] = ["fth", "fs"].map(|extension| path(&format!("programs/{name}.{extension}")));
        let [family, standard] =
            [&family, &standard].map(|file| Path::new(file).exists().then_some(&file[..]));
        let row: [Option<Measure>; 5] = race_some(
            [
                family.map(|file| vec![QWC, file]),
                standard.map(|file| vec![QWC, file]),
                family.map(|file| vec![QWC, "--no-jit", file]),
                // Its notes on redefinitions go to standard output unless they are turned off.
                standard.zip(gforth).map(|(file, gforth)| vec![gforth, "-e", "warnings off", file]),
                (has_c && IN_C.contains(&name)).then(|| vec![&limit[..], name]),
            ],
            5,
        );
        let times: [String; 5] = row.map(|measure| cell(measure.map(|it| it.seconds), 3));
        println!(
            "| {name} | {} | {} |",
            times.join(" | "),
            cell(row[0].or(row[1]).map(|it| it.resident_mib), 1)
        );
        rows.push(row);
    }
    for (peer, column) in [("C", 4), (PEER, 3)] {
        let mean = |own: usize| {
            let logarithms: Option<f64> =
                rows[..IN_C.len()].iter().map(|row| Some(ratio(row[own], row[column])?.ln())).sum();
            cell(logarithms.map(|sum| (sum / IN_C.len() as f64).exp()), 2)
        };
        println!("| **first six over {peer}** | {} | | |", [0, 1, 2, 3].map(mean).join(" | "));
    }
}

pub fn cliffs() {
    header(&["program", "seconds", "over `--no-jit`", "MiB"]);
    let mut files: Vec<PathBuf> =
        fs::read_dir(path("cliffs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    for file in &files {
        let (name, file): (&str, &str) =
            (file.file_stem().unwrap().to_str().unwrap(), file.to_str().unwrap());
        let [native, interpreted] = race(&[vec![QWC, file], vec![QWC, "--no-jit", file]], None, 11)[..]
        else {
            return;
        };
        println!(
            "| {name} | {:.3} | {:.2} | {:.1} |",
            native.seconds,
            native.seconds / interpreted.seconds,
            native.resident_mib
        );
    }
}

/// Writes so many lines to a new file.
fn generate(file: PathBuf, count: usize, line: impl Fn(usize) -> String) -> String {
    let mut text: BufWriter<File> = BufWriter::new(File::create(&file).unwrap());
    (0..count).for_each(|number| writeln!(text, "{}", line(number)).unwrap());
    file.display().to_string()
}

pub fn start() {
    let folder = TempDir::new().unwrap();
    let gforth: Option<&str> = gforth();
    header(&[
        "start, load and exit",
        "qwc, ms",
        "forth2012, ms",
        "gforth-fast, ms",
        "qwc over it",
        "forth2012 over it",
        "qwc's MiB",
    ]);
    for (count, rounds) in [(0, 300), (10_000, 20), (100_000, 10)] {
        let definition = |number: usize| match number {
            0 => ": w0 ;".into(),
            _ => format!(": w{number} ( n -- n ) dup if {number} + then w{} ;", number / 2),
        };
        let file: String = generate(folder.path().join("words"), count, definition);
        let loading: &[&str] = if count == 0 { &[] } else { &["-m", "64M", &file] };
        let row: [Option<Measure>; 3] = race_some(
            [
                Some(vec![QWC, &file]),
                Some(vec![QWC, "-d", "forth2012", &file]),
                gforth.map(|gforth| [&[gforth], loading, &["-e", "bye"]].concat()),
            ],
            rounds,
        );
        let times: [String; 3] = row.map(|measure| cell(measure.map(|it| it.seconds * 1e3), 1));
        let ratios: [String; 2] = [0, 1].map(|own| cell(ratio(row[own], row[2]), 2));
        println!(
            "| {count} definitions | {} | {} | {} |",
            times.join(" | "),
            ratios.join(" | "),
            cell(row[0].map(|it| it.resident_mib), 1)
        );
    }
}

pub fn scale() {
    let folder = TempDir::new().unwrap();
    header(&["source", "seconds", "MiB"]);
    for (name, lines, is_stream) in [
        ("5 MB script", 250_000, false),
        ("50 MB script", 2_500_000, false),
        ("stream of a million lines", 1_000_000, true),
        ("stream of ten million lines", 10_000_000, true),
    ] {
        let line = |number: usize| {
            format!(
                "{number:8} 1 + drop {}",
                if number.is_multiple_of(100) { "1 if z\" x\" drop then" } else { "" }
            )
        };
        let file: String = generate(folder.path().join("lines"), lines, line);
        let command: Vec<&str> = if is_stream { vec![QWC] } else { vec![QWC, &file] };
        let best: Measure = race(&[command], Some(Path::new(&file)), 3)[0];
        println!("| {name} | {:.2} | {:.1} |", best.seconds, best.resident_mib);
    }
}
