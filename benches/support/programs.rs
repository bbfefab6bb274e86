//! Real programs, and the shapes of work that they spend their time on.

use std::env;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::peers::{QWC, gforth, path, workloads};
use super::process::{Measure, Race, generate};
use super::table::{Pair, header, mebibytes, ratio, row, seconds, summary};

/// Each program's folder, and what the suite runs it with.
const APPBENCH: [(&str, &str); 5] = [
    ("benchgc", "64000 include bench-gc5.fs bye"),
    ("brainless", "include benchmark.fs benchmark bye"),
    ("cd16sim", ": 3drop 2drop drop ; include bench.f 1000000 benchmark bye"),
    ("fcp", "include fcp-1.31-64.f bench bye"),
    ("lexex", "include run.fth bye"),
];

fn beside_gforth<'a>(results: impl Iterator<Item = (&'a str, [Option<Measure>; 2])>) {
    header(&["program", "qwc, s", "gforth-fast, s", "ratio", "qwc's MiB"]);
    let print = |(name, [own, peer]): (&str, [Option<Measure>; 2])| {
        row(name, &[seconds(own), seconds(peer), ratio(own, peer), mebibytes(own)]);
        (own, peer)
    };
    let pairs: Vec<Pair> = results.map(print).collect();
    println!("| **mean; worst** | | | **{}** | |", summary(&pairs));
}

pub fn appbench() {
    let Some(suite) = env::var_os("APPBENCH").map(PathBuf::from) else {
        return println!("APPBENCH is not set.");
    };
    beside_gforth(APPBENCH.into_iter().map(|(name, code)| {
        // They print their own timings, and fcp stops thinking when there is a key or an end of input.
        let race = Race { rounds: 5, folder: &suite.join(name), input: None, must_print_the_same: false };
        (name, race.run([Some(vec![QWC, "-d", "forth2012", "-e", code]), gforth(&["-m", "16M", "-e", code])]))
    }));
}

fn folder_beside_gforth(folder: &str) {
    let scratch = TempDir::new().unwrap();
    beside_gforth(workloads(folder).iter().map(|(name, file)| {
        (&name[..], Race::new(5, scratch.path()).run([Some(vec![QWC, file]), gforth(&[file])]))
    }));
}

pub fn shapes() {
    folder_beside_gforth("shapes");
}

/// Calls of C. Both systems cache their wrappers, so the best run does not include the C compiler.
pub fn calling_c() {
    folder_beside_gforth("c");
}

/// Ordinary idioms. Each has a version in standard Forth, and most have one in the family's language too.
pub fn idioms() {
    let scratch = TempDir::new().unwrap();
    header(&["idiom", "gforth-fast, s", "forth2012 over it", "qwc over it"]);
    let mut columns: [Vec<Pair>; 2] = Default::default();
    for (name, file) in workloads("idioms").iter().filter(|(_, file)| file.ends_with(".fs")) {
        let twin: String = path(&format!("idioms/{name}.fth"));
        let commands =
            [gforth(&[file]), Some(vec![QWC, file]), Path::new(&twin).exists().then(|| vec![QWC, &twin])];
        let [peer, standard, family] = Race::new(5, scratch.path()).run(commands);
        row(name, &[seconds(peer), ratio(standard, peer), ratio(family, peer)]);
        columns[0].push((standard, peer));
        columns[1].extend(family.map(|family| (Some(family), peer)));
    }
    row("**mean; worst**", &[String::new(), summary(&columns[0]), summary(&columns[1])]);
}

/// `examples/wc.fth`, which reads a byte at a time.
pub fn filter() {
    const LINE: &str = "the quick brown fox jumps over a lazy dog and then runs away to hide in the woods";
    const LINES: usize = 275_000;
    let scratch = TempDir::new().unwrap();
    let text: String =
        generate(&scratch.path().join("text"), LINES, |number| LINE[number * number % 53..].into());
    let script: String = path("../examples/wc.fth");
    let commands: [Vec<&str>; 2] = [vec![QWC, &script], vec!["wc"]];
    let counts: [Vec<String>; 2] = commands.each_ref().map(|command| {
        let said = Command::new(command[0]).args(&command[1..]).stdin(File::open(&text).unwrap()).output();
        String::from_utf8_lossy(&said.unwrap().stdout).split_whitespace().map(str::to_owned).collect()
    });
    assert_eq!(counts[0], counts[1]);
    let race =
        Race { rounds: 9, folder: scratch.path(), input: Some(Path::new(&text)), must_print_the_same: false };
    let [own, peer] = race.run(commands.map(Some));
    header(&["bytes", "`wc.fth`, s", "`wc`, s", "ratio"]);
    row(&counts[0][2], &[seconds(own), seconds(peer), ratio(own, peer)]);
}
