//! Forth that says in its comments what it should do.
//!
//!     \ => text       it prints this; blanks and line ends count as one blank
//!     \ exactly: text it prints this, with \n, \t and \e
//!     \ error: a|b    it fails with a report that contains each of these
//!     \ status: n     it fails with this exit status, in place of 1
//!     \ throws: n     under `catch`, its first line gives this code
//!     \ input: text   its standard input
//!     \ only: qwc/64  the dialects and cell sizes that it is for
//!     \ needs: unix   it uses a Unix shell or its files
//!     \ needs: c      it compiles C, which under an emulator needs `CC`
//!     \ needs: spawn  it expects to learn that a program cannot be started, which QEMU hides

use crate::support::{Folder, Run, TIERS, is_windows};

fn unescaped(text: &str) -> String {
    text.replace("\\n", "\n").replace("\\t", "\t").replace("\\e", "\x1b")
}

fn is_emulated() -> bool {
    std::env::var_os("QWC_EMULATOR").is_some()
}

fn can_compile_c() -> bool {
    !is_emulated() || std::env::var_os("CC").is_some_and(|name| !name.is_empty())
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

fn setting<'a>(case: &'a str, name: &str) -> Option<&'a str> {
    case.lines().find_map(|line| line.split_once(&format!("\\ {name}: "))).map(|it| it.1)
}

fn source(case: &str) -> Vec<&str> {
    case.lines().filter(|line| !line.starts_with("\\ ")).collect()
}

/// Runs a case as a script, after a prefix on its first line.
pub fn run_case(case: &str, prefix: &str, options: &[&str]) -> Run {
    let script = if options.contains(&"forth2012") { "case.fs" } else { "case.fth" };
    let folder = Folder::new().with(script, prefix.to_owned() + &source(case).join("\n"));
    folder.qwc(&[options, &[script]].concat(), unescaped(setting(case, "input").unwrap_or("")))
}

/// Runs a case in every tier, on a machine such as `qwc/64`.
pub fn check(case: &str, machine: &str) {
    let (dialect, bits) = machine.split_once('/').unwrap();
    check_with(case, machine, &["-d", dialect, "--cell", bits]);
}

/// The same, given the options that make such a machine.
pub fn check_with(case: &str, machine: &str, machine_options: &[&str]) {
    let setting = |name: &str| setting(case, name);
    if setting("only").is_some_and(|machines| !words(machines).contains(&machine))
        || (is_windows() && setting("needs") == Some("unix"))
        || (is_emulated() && setting("needs") == Some("spawn"))
        || (!can_compile_c() && setting("needs") == Some("c"))
    {
        return;
    }
    let expected: Vec<&str> =
        case.lines().filter_map(|line| line.split_once("\\ => ")).flat_map(|it| words(it.1)).collect();
    for tier in TIERS {
        let options = [machine_options, &[tier]].concat();
        let run = run_case(case, "", &options);
        let context = format!("{machine} {tier}, status {}\n{case}\n{}", run.status, run.err);
        match setting("exactly") {
            Some(text) => assert_eq!(run.out, unescaped(text), "{context}"),
            None => assert_eq!(words(&run.out).join(" "), expected.join(" "), "{context}"),
        }
        match setting("error") {
            Some(texts) => assert!(
                run.status == setting("status").map_or(1, |it| it.parse().unwrap())
                    && texts.split('|').all(|text| run.err.contains(&unescaped(text))),
                "{context}"
            ),
            None => assert!(run.status == 0 && run.err.is_empty(), "{context}"),
        }
        if let Some(code) = setting("throws") {
            let caught = Folder::new().qwc(
                &[&options[..], &["-e", ": try arg1 outer ; ' try catch .", "--", source(case)[0]]].concat(),
                "",
            );
            assert_eq!(caught.out.trim(), code, "{context}{}", caught.err);
        }
    }
}

/// Each paragraph of a file is a case of its own.
pub fn cases(text: &str) -> impl Iterator<Item = &str> {
    text.split("\n\n").filter(|case| case.lines().any(|line| !line.starts_with('\\')))
}

pub fn check_file(text: &str, machine: &str) {
    let failures =
        cases(text).filter(|case| std::panic::catch_unwind(|| check(case, machine)).is_err()).count();
    assert_eq!(failures, 0);
}
