//! Programs that are meant to be bad for native code, and programs on both sides of its limits.

use std::fs;

use tempfile::TempDir;

use super::peers::{QWC, gforth, workloads};
use super::process::Race;
use super::table::{header, mebibytes, ratio, row, seconds};

pub fn cliffs() {
    let scratch = TempDir::new().unwrap();
    header(&["program", "seconds", "over `--no-jit`", "MiB"]);
    for (name, file) in &workloads("cliffs") {
        let commands = [vec![QWC, file], vec![QWC, "--no-jit", file]].map(Some);
        let [native, interpreted] = Race::new(11, scratch.path()).run(commands);
        row(name, &[seconds(native), ratio(native, interpreted), mebibytes(native)]);
    }
}

/// Each program does the same work for any value of its constant `size`. Its first line ends with the pairs of sizes
/// to compare, as in `Sizes: 12 14, 40 42.`
pub fn limits() {
    let scratch = TempDir::new().unwrap();
    header(&["program", "sizes", "second over first", "second over gforth-fast"]);
    for (name, file) in &workloads("limits") {
        let text: String = fs::read_to_string(file).unwrap();
        let (_, pairs): (&str, &str) =
            text.lines().next().and_then(|line| line.split_once("Sizes: ")).unwrap();
        for (first, second) in pairs.trim_end_matches('.').split(", ").filter_map(|pair| pair.split_once(' '))
        {
            let [within, beyond]: [String; 2] =
                [first, second].map(|size| format!("{size} constant size include {file}"));
            let own = |code| Some(vec![QWC, "-d", "forth2012", "-e", code]);
            let commands =
                [own(&within), own(&beyond), gforth(&["-m", "64M", "-d", "4M", "-r", "4M", "-e", &beyond])];
            let [within, beyond, peer] =
                Race { must_print_the_same: false, ..Race::new(3, scratch.path()) }.run(commands);
            row(name, &[format!("{first}, {second}"), ratio(beyond, within), ratio(beyond, peer)]);
        }
    }
}
