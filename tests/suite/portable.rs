//! What the program does on every platform. `.ci/platforms` runs these with other builds too.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use crate::support::{Folder, TIERS, finish, is_windows, qwc, under_test};

#[test]
fn scripts_pipes_and_keys() {
    let folder = Folder::new().with("lib/b.fth", ": a 42 ;\r\n").with("s", "require b.fth  a . arg2 ztype");
    folder.qwc(&["-I", "lib", "s", "é x"], "").prints("42 é x");
    Folder::new().qwc(&["-"], "1 .\r\nkey . key .\n\x1a\n2 .").prints("1 26 10 2 ");
    qwc(&["-e", "10 emit 200 emit 3 (bye)"]).fails(3, &[]);
    qwc(&["-e", "1 0 /"]).fails(1, &["division by zero"]);
}

#[test]
fn files_and_blocks() {
    // The buffers are large and untouched, so the system is given pages that have never been used.
    let program = r#"300000 allocate throw constant zeros  300000 allocate throw constant copy
        s" f" w/o create-file throw  zeros 300000 2 pick write-file throw  close-file throw
        s" f" s" g" rename-file throw
        s" g" r/o open-file throw  copy 300000 2 pick read-file throw .  close-file throw
        s" g" delete-file .  s" g" delete-file 0<> ."#;
    qwc(&["-d", "std", "-e", program]).prints("300000 0 -1 ");
    let folder = Folder::new().with("block-03.fth", "1 .");
    folder.qwc(&["-e", "3 load  3 blk! '2' blk-addr c! blk-write  3 load"], "").prints("1 2 ");
}

#[test]
fn the_shell_runs() {
    let run = qwc(&["-e", r#"1 . z" echo two" system z" exit 3" system $? ."#]);
    assert_eq!(run.out.replace('\r', ""), "1 two\n3 ");
}

#[test]
fn numbers_that_differ_only_in_their_high_bits_are_not_confused() {
    let program = "1 32 lshift constant far  9 allocate throw constant block
        ' dup far + ' execute catch . drop  block far + free .  far 1+ allocate . drop
        block far + 1 resize . drop  block free .  far arg nip .";
    for tier in TIERS {
        qwc(&["-d", "std", tier, "-e", program]).prints("-9 -60 -59 -61 0 0 ");
    }
}

#[test]
fn the_heap_grows_and_a_reservation_may_be_large() {
    let program =
        "9 allocate throw 7 over c!  200000000 allocate throw 5 over 199999999 + c! 199999999 + c@ . c@ .";
    qwc(&["-d", "std", "--mem", "256M", "-e", program]).prints("5 7 ");
}

#[test]
fn ctrl_c_and_the_time_limit_stop_a_loop_and_a_wait() {
    for (program, tier) in [("begin again", TIERS[0]), (": f begin again ; f", TIERS[1]), ("key", TIERS[0])] {
        let folder = Folder::new();
        // Wine cannot ask a Unix pipe whether it has input, so its read blocks.
        if is_windows() && program == "key" {
            continue;
        }
        for timeout in [None, Some("1")] {
            let mut command = folder.emulated(&under_test());
            command.args(timeout.iter().flat_map(|seconds| ["--timeout", seconds]));
            command.args([tier, "-e", &format!("1 . cr key drop 2 . cr 1 ms {program}")]);
            let mut child =
                command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
            let mut lines = BufReader::new(output).lines();
            input.write_all(b"x").unwrap();
            if timeout.is_none() {
                assert_eq!(lines.nth(1).unwrap().unwrap(), "2 ");
                folder.shell(&format!("kill -INT {}", child.id())).prints("");
            }
            let mut report = String::new();
            child.stderr.take().unwrap().read_to_string(&mut report).unwrap();
            let status = child.wait().unwrap().code();
            assert!(report.contains(timeout.map_or("interrupted", |_| "timed out")), "{program}: {report}");
            assert_eq!(status, timeout.map(|_| 1).or(is_windows().then_some(130)));
        }
    }
}

#[test]
fn an_executable_is_built() {
    let folder = Folder::new();
    let program = ": main arg1 ztype 0 3000000 for i + next . ;";
    for _ in 0..2 {
        folder.qwc(&["--build", "app", "-e", program], "").prints("");
    }
    let built = folder.path(if is_windows() { "app.exe" } else { "app" });
    finish(folder.emulated(&built).arg("--sum="), b"").prints("--sum=4499998500000 ");
}
