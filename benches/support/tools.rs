//! What the tools for finding mistakes cost.

use tempfile::TempDir;

use super::loading::definitions;
use super::peers::{QWC, path};
use super::process::Race;
use super::table::{header, ratio, row};

pub fn tools() {
    let scratch = TempDir::new().unwrap();
    header(&["option", "program", "over a plain run"]);
    let profiled = ["kernels/fib.fs", "kernels/dispatch.fs", "shapes/heap.fs", "shapes/flat.fs"]
        .map(|it| ("--profile", it, path(it)));
    let checked = ("--warn", "10000 definitions", definitions(scratch.path(), 10_000));
    for (option, name, file) in profiled.iter().chain([&checked]) {
        let [with, without] =
            Race::new(9, scratch.path()).run([vec![QWC, option, file], vec![QWC, file]].map(Some));
        row(&format!("`{option}`"), &[name.to_string(), ratio(with, without)]);
    }
    println!();
    header(&["program", "`--check-memory` over `--no-jit`"]);
    for name in
        ["kernels/sieve.fs", "kernels/matrix.fs", "kernels/fib.fs", "shapes/heap.fs", "shapes/text.fs"]
    {
        let file: String = path(name);
        let runs = ["--check-memory", "--no-jit"].map(|option| Some(vec![QWC, option, &file]));
        let [with, without] = Race::new(3, scratch.path()).run(runs);
        row(name, &[ratio(with, without)]);
    }
}
