//! The sizes of images and executables, and the time that they take to start.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use super::peers::QWC;
use super::process::Race;
use super::table::{header, number, ratio, row};

pub fn shipping() {
    let scratch = TempDir::new().unwrap();
    header(&[
        "dialect",
        "image, KiB",
        "executable, KiB",
        "plain qwc, ms",
        "image over it",
        "executable over it",
    ]);
    for dialect in ["qwc", "forth2012"] {
        let [image, program] =
            ["image", "program"].map(|name| scratch.path().join(name).display().to_string());
        let options: [&str; 8] =
            ["-d", dialect, "--save-image", &image, "--build", &program, "-e", ": main ;"];
        assert!(Command::new(QWC).args(options).status().unwrap().success());
        let commands = [
            vec![QWC, "-d", dialect, "-e", ""],
            vec![QWC, "--image", &image, "-e", "main"],
            vec![&program[..]],
        ];
        let [plain, restored, built] = Race::new(500, scratch.path()).run(commands.map(Some));
        let sizes: [String; 2] =
            [&image, &program].map(|file| fs::metadata(file).unwrap().len().div_ceil(1 << 10).to_string());
        let times: [String; 3] =
            [number(plain.map(|it| it.seconds * 1e3), 1), ratio(restored, plain), ratio(built, plain)];
        row(dialect, &[&sizes[..], &times].concat());
    }
}
