//! The C API, from C and from C++.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::support::{Folder, QWC, Run, finish, project};

const EXAMPLE_OUTPUT: &str =
    "total: 59999700000\n-10 at column 5: division by zero\nthe budget of steps is used up\n49 \n";

/// The folder of the libraries. They are built beside the tests, whose dependencies they share.
fn libraries() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = Path::new(QWC).parent().unwrap();
        let profile = if folder.ends_with("release") { "release" } else { "dev" };
        let arguments = ["rustc", "--lib", "--profile", profile, "--crate-type", "staticlib,cdylib"];
        let run = finish(Command::new(env!("CARGO")).args(arguments).current_dir(project("")), b"");
        assert_eq!(run.status, 0, "{}", run.err);
        folder.into()
    })
}

fn compiled(compiler: &str, source: &str, library: &str) -> Folder {
    let (include, source, library) = (project("include"), project(source), libraries().join(library));
    let (include, source, library) = (include.display(), source.display(), library.display());
    let folder = Folder::new();
    let flags = "-Wall -Wextra -pedantic -Werror -pthread";
    folder
        .shell(&format!(
            "{compiler} {flags} -I'{include}' '{source}' -x none '{library}' -lm -ldl -o program"
        ))
        .prints("");
    folder
}

/// Runs the program by itself, and under valgrind if that is there.
fn plain_and_checked(folder: &Folder) -> Vec<Run> {
    let valgrind = "valgrind -q --fair-sched=try --leak-check=full --error-exitcode=9 ./program";
    let has_valgrind = folder.shell("command -v valgrind").status == 0;
    ["./program"].into_iter().chain(has_valgrind.then_some(valgrind)).map(|line| folder.shell(line)).collect()
}

#[test]
fn the_example_runs_as_c_and_is_clean_under_valgrind() {
    let folder = compiled("cc -std=c99", "examples/embed.c", "libqwc.a");
    plain_and_checked(&folder).iter().for_each(|run| run.prints(EXAMPLE_OUTPUT));
}

#[test]
fn the_example_runs_as_cpp_with_the_shared_library() {
    let library = format!("libqwc{}", std::env::consts::DLL_SUFFIX);
    compiled("c++ -x c++ -std=c++11", "examples/embed.c", &library).shell("./program").prints(EXAMPLE_OUTPUT);
}

#[test]
fn every_function_works_and_refuses_misuse() {
    for run in plain_and_checked(&compiled("cc -std=c99", "tests/c/api.c", "libqwc.a").with("f.fth", "6 7 *"))
    {
        assert_eq!((&run.out[..], run.status), ("C 5 -3 9 C0 host 2 1 y", 0), "{}", run.err);
        assert!(run.err.contains("undefined word `oops`"));
    }
}

#[test]
fn each_dialect_has_the_originals_functions() {
    let expected = ["63", "63", "56", "45"].map(|system| format!("{system} -100000 7 1 0 3 0 \n")).concat();
    compiled("cc -std=c99", "tests/c/family.c", "libqwc.a").shell("./program").prints(&expected);
}

#[test]
fn the_system_example_has_arguments_a_boot_file_and_a_read_loop() {
    let boot = ": hello arg2 ztype ; hello arg1 getenv drop";
    let folder = compiled("cc -std=c99", "examples/system.c", "libqwc.a").with("boot", boot);
    let run = folder.shell("printf ': a\nkey . ;\na\nXoops\n3 (bye)\n' | ./program");
    assert_eq!(run.out, "88 ");
    run.fails(3, &["undefined word `oops`"]);
    folder.shell("echo hello | ./program boot hi").prints("hihi");
    folder.shell("./program none").fails(2, &["none"]);
}
