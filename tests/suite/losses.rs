//! No output, string or message is lost, and each failure is reported where it belongs.

use std::io::Read;
use std::os::fd::AsRawFd;
use std::time::Duration;

use crate::support::{Folder, QWC, Run, qwc};

const FULL: &str = r#"s" /dev/full" w/o open-file throw constant out  s" data" out write-file throw"#;
const WRITE_BLOCK: &str = "qwc -e \"blk-addr z\\\" new\\\" s-cpy drop blk-write\"";

fn standard(program: &str) -> Run {
    Folder::new().with("in", "one\n").qwc(&["-d", "forth2012", "-e", program], "")
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_belongs_to_its_own_handle() {
    for wait in [
        "s\" in\" r/o open-file throw pad 9 rot read-line throw 2drop",
        "1 ms",
        "key? drop",
        "s\" true\" system",
    ] {
        for report in ["out close-file", "out flush-file", "s\" x\" out write-file", "out file-size nip nip"]
        {
            standard(&format!("{FULL} {wait} {report} .")).prints("-37 ");
        }
        for (end, error) in [("", ""), ("bye", ""), ("nope", "undefined word")] {
            standard(&format!("{FULL} {wait} {end}")).fails(1, &["cannot write /dev/full", error]);
        }
    }
    let run = Folder::new().shell(&format!("qwc -d forth2012 -e '1 . 1 ms {FULL} {FULL}' > /dev/full"));
    run.fails(1, &["cannot write standard output"]);
    assert_eq!(run.err.matches("cannot write /dev/full").count(), 2);
}

#[test]
fn a_pipe_can_be_written_after_it_is_read() {
    let program = r#"s" p" r/w open-file throw constant p  s" ab" p write-file throw  pad 1 p read-file throw .
        s" c" p write-file throw  pad 2 p read-file throw pad swap type"#;
    Folder::new().with("s.fs", program).shell("mkfifo p; qwc s.fs").prints("1 bc");
}

#[test]
fn a_non_blocking_output_gets_everything() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    // SAFETY: the descriptor is open, and the call takes only numbers.
    unsafe { libc::fcntl(writer.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
    let folder = Folder::new();
    let mut child =
        folder.command(QWC).args(["-e", "500000 for 65 emit next"]).stdout(writer).spawn().unwrap();
    std::thread::sleep(Duration::from_millis(200));
    assert_eq!(reader.read_to_end(&mut Vec::new()).unwrap(), 500_000);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_block_file_stays_the_file_that_it_was() {
    let folder = Folder::new().with("old", "a longer old text");
    let after =
        |setup: &str, check: &str| folder.shell(&format!("rm -f block*; {setup}; {WRITE_BLOCK} && {check}"));
    after("ln -s missing block-00.fth", "test -L block-00.fth && cat missing").prints("new");
    after("ln old block-00.fth", "cat old").prints("new");
    after("mkfifo block-00.fth", "true").fails(1, &["not a regular file"]);
    folder.shell("test -p block-00.fth && ls -A").prints("block-00.fth\nmissing\nold\n");
    // SAFETY: the call takes nothing.
    if unsafe { libc::geteuid() } == 0 {
        after("touch block-00.fth; chown 7:9 block-00.fth", "ls -n block-00.fth | cut -d ' ' -f 3,4")
            .prints("7 9\n");
    }
    after("ln old block-00.fth; echo kept > old; trap 'cat old' EXIT; ulimit -f 0", "true")
        .fails(1, &["cannot write"]);
    assert_eq!(folder.read("old"), "kept\n");
}

#[test]
fn built_in_words_leave_the_programs_strings_alone() {
    for word in ["shell", "synonym twin dup", "0 abort\" no\"", "1 if .\" \" 0 abort\" no\" then"] {
        standard(&format!(": shell s\" true\" system ; s\" kept\" {} type", format!("{word} ").repeat(40)))
            .prints("kept");
    }
    standard(": t 40 0 do s\\\" s\\q other text\\q 2drop\" evaluate loop ; s\" t 1 . 2 .\" evaluate")
        .prints("1 2 ");
    qwc(&["-e", "pad z\" z? x?\" s-cpy drop 34 pad 1+ c! 34 pad 4 + c! : t 40 for pad outer drop next ; z\" t 1 .\" outer"])
        .prints("1 ");
}

#[test]
fn a_code_that_is_thrown_again_has_its_own_message() {
    let words = r#": a true abort" cause" ; : b true abort" other" ; variable v
        : first s" first" r/o open-file throw ; : second s" second" delete-file ;"#;
    let message = |body: &str| {
        let run = standard(&format!("{words} : t {body} ; t"));
        run.err.lines().next().unwrap().split_once("error: ").unwrap().1.to_owned()
    };
    assert_eq!(message("['] a catch second drop throw"), "cause");
    assert_eq!(message("['] a catch ['] b catch drop throw"), "cause");
    assert_eq!(message("['] a catch >r ['] b catch drop r> throw"), "cause");
    assert_eq!(message("['] b catch drop ['] a catch throw"), "cause");
    assert_eq!(message("['] b catch a"), "cause");
    assert_eq!(message("['] first catch second drop throw"), "file not found: first");
    assert_eq!(message("second drop ['] first catch dup if throw then"), "file not found: first");
    assert_eq!(message("s\" in\" s\" no/name\" rename-file throw"), "file not found: no/name");
    // Here either could be meant, so the hint has both.
    assert_eq!(message("['] first catch v ! second drop v @ throw"), "file not found");
}
