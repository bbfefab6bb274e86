//! qwc, and the systems that it is compared with. One that is missing leaves its column empty.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::{env, fs};

pub const QWC: &str = env!("CARGO_BIN_EXE_qwc");

/// There is no default, since the Gforth that Debian installs is far from current.
static GFORTH: LazyLock<Option<String>> = LazyLock::new(|| env::var("GFORTH").ok());

const LUA: &str = "lua5.4";
const PYTHON: &str = "python3";

/// The first line that a program gives for its version.
fn version(program: &str, option: &str) -> Option<String> {
    let said: Output = Command::new(program).arg(option).output().ok()?;
    String::from_utf8_lossy(&[said.stdout, said.stderr].concat()).lines().next().map(str::to_owned)
}

pub fn print_versions() {
    let gforth: Option<String> =
        GFORTH.as_deref().map(|it| version(it, "--version").expect("GFORTH cannot be run"));
    let versions = [
        gforth,
        version("cc", "--version"),
        version("wc", "--version"),
        version(LUA, "-v"),
        version(PYTHON, "--version"),
    ];
    versions.iter().flatten().for_each(|version| println!("- {version}"));
}

pub fn gforth<'a>(arguments: &[&'a str]) -> Option<Vec<&'a str>> {
    // Its notes on redefinitions go to standard output unless they are turned off.
    let sizes: usize = arguments.iter().step_by(2).take_while(|it| ["-m", "-d", "-r"].contains(it)).count();
    let (options, rest) = arguments.split_at(2 * sizes);
    Some([&[GFORTH.as_deref()?], options, &["-e", "warnings off"], rest].concat())
}

pub fn idle_lua() -> Option<Vec<&'static str>> {
    version(LUA, "-v").map(|_| vec![LUA, "-e", "x=1"])
}

pub fn python(script: &str) -> Option<Vec<&str>> {
    version(PYTHON, "--version").map(|_| vec![PYTHON, script])
}

/// Compiles the C versions of a folder's workloads, and returns the program.
pub fn limit(workloads: &str, scratch: &Path) -> Option<String> {
    let (source, program): (String, String) =
        (path(&format!("{workloads}/limit.c")), scratch.join("limit").display().to_string());
    Command::new("cc").args(["-O2", "-o", &program, &source, "-lm"]).status().ok().map(|_| program)
}

pub fn path(name: &str) -> String {
    format!("{}/benches/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The names and paths of the Forth programs in a folder.
pub fn workloads(folder: &str) -> Vec<(String, String)> {
    let mut files: Vec<PathBuf> = fs::read_dir(path(folder)).unwrap().map(|it| it.unwrap().path()).collect();
    files.retain(|file| !file.ends_with("limit.c"));
    files.sort();
    files
        .iter()
        .map(|file| (file.file_stem().unwrap().display().to_string(), file.display().to_string()))
        .collect()
}
