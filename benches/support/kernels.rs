//! Small loops, beside the same in C.

use std::path::Path;

use tempfile::TempDir;

use super::peers::{QWC, gforth, limit, path, workloads};
use super::process::{Measure, Race};
use super::table::{header, ratio, row, seconds, summary};

/// The workloads that `limit.c` has too.
const IN_C: [&str; 6] = ["collatz", "dispatch", "fib", "matrix", "sieve", "sort"];
const OTHERS: [&str; 5] = ["locals", "objects", "own-boot", "strings", "tiny"];

pub fn integers() {
    let scratch = TempDir::new().unwrap();
    let limit: Option<String> = limit("kernels", scratch.path());
    header(&["seconds", "qwc", "forth2012", "`--no-jit`", "gforth-fast", "C"]);
    let mut rows: Vec<[Option<Measure>; 5]> = Vec::new();
    for name in IN_C.into_iter().chain(OTHERS) {
        let files: [String; 2] = ["fth", "fs"].map(|extension| path(&format!("kernels/{name}.{extension}")));
        let [family, standard] = files.each_ref().map(|file| Path::new(file).exists().then_some(&file[..]));
        let times: [Option<Measure>; 5] = Race::new(5, scratch.path()).run([
            family.map(|file| vec![QWC, file]),
            standard.map(|file| vec![QWC, file]),
            family.map(|file| vec![QWC, "--no-jit", file]),
            standard.and_then(|file| gforth(&[file])),
            limit.as_deref().filter(|_| IN_C.contains(&name)).map(|limit| vec![limit, name]),
        ]);
        row(name, &times.map(seconds));
        rows.push(times);
    }
    for (peer, column) in [("C", 4), ("gforth-fast", 3)] {
        let over = |own: usize| {
            summary(&Vec::from_iter(rows[..IN_C.len()].iter().map(|times| (times[own], times[column]))))
        };
        row(&format!("**first six over {peer}: mean; worst**"), &[0, 1, 2, 3, 4].map(over));
    }
}

pub fn floats() {
    let scratch = TempDir::new().unwrap();
    let limit: Option<String> = limit("floats", scratch.path());
    header(&["seconds", "qwc", "gforth-fast", "C", "qwc over gforth-fast", "qwc over C"]);
    for (name, file) in &workloads("floats") {
        let commands =
            [Some(vec![QWC, file]), gforth(&[file]), limit.as_deref().map(|limit| vec![limit, name])];
        let [own, peer, c] = Race::new(5, scratch.path()).run(commands);
        row(name, &[seconds(own), seconds(peer), seconds(c), ratio(own, peer), ratio(own, c)]);
    }
}
