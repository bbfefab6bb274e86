//! Limits are refused by name, and a failure loses nothing.

use std::time::Duration;

use qwc::{Dialect, Machine};

use crate::support::{Folder, QWC, qwc};

#[test]
fn oversized_sources_are_refused() {
    let folder = Folder::new();
    folder.shell("head -c 67108865 /dev/zero | tr '\\0' ' ' > big; qwc big").fails(1, &["big", "64 MiB"]);
    folder.shell("qwc < big").fails(1, &["line", "64 MiB"]);
    folder.shell("qwc -e 'include /dev/zero'").fails(1, &["64 MiB"]);
    folder.shell("truncate -s 67108864 big; qwc big").prints("");
}

#[test]
fn nesting_stops_at_its_limit() {
    Folder::new().with("a", "include a").qwc(&["a"], "").fails(1, &["nested too deep", "256"]);
    qwc(&["-e", ": a -if 1- z\" a\" outer then ; 257 a"]).fails(1, &["nested too deep"]);
    qwc(&["-e", ": a ['] a catch throw ; a"]).fails(1, &["return stack overflow"]);
    let structure = format!("1 if {} then", "1 drop ".repeat(40_000));
    Folder::new().qwc(&["-"], structure).fails(1, &["out of memory", "65536"]);
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_a_message() {
    let folder = Folder::new();
    folder.shell("ulimit -v 80000; qwc -e '1 .'").fails(2, &["out of memory", "--mem"]);
    folder.shell("ulimit -v 80000; qwc --mem 1M -e '0 3000000 for 1+ next .'").prints("3000000 ");
    let wide = "{ printf '\\377\\376'; head -c 60000000 /dev/zero | tr '\\0' A; } > wide";
    folder.shell(&format!("{wide}; ulimit -v 200000; qwc wide")).fails(1, &["out of memory"]);
    folder.shell("truncate -s 1G big; ulimit -v 200000; qwc big").fails(1, &["64 MiB"]);
    folder.shell("ulimit -v 300000; qwc -d forth2012 -e '500000000 allocate . .'").prints("-59 0 ");
}

#[cfg(target_os = "linux")]
#[test]
fn no_table_aborts_when_memory_is_short() {
    let programs = [
        ": t begin s\" s.fs\" r/o open-file throw pad 1 rot read-file 2drop again ; t",
        ": t 0 begin 16 allocate 0= while tuck ! repeat drop ; t : h 0 9000000 0 do i + loop drop ; h
         : u begin dup while dup @ dup if @ then swap free throw repeat ; u 99999999 allocate",
        "1000000 allocate throw constant b  b 1000000 'x' fill
         : t 99 0 do i 0 <# #s #> b swap move b 1000000 delete-file loop ; t throw",
        ": t begin s\" : a ( x -- y ) ;\" evaluate again ; ' t catch words nope",
    ];
    for (program, limit) in
        programs.iter().flat_map(|it| [155_000, 170_000, 240_000].map(|limit| (it, limit)))
    {
        let run =
            Folder::new().with("s.fs", program).shell(&format!("ulimit -v {limit}; qwc s.fs > /dev/null"));
        assert!((0..=2).contains(&run.status), "{limit} {program} {run:?}");
    }
}

#[test]
fn open_constructs_are_limited() {
    for opener in ["z\" for [\" outer", "z\" ] for [\" outer"] {
        qwc(&["-e", &format!(": w begin {opener} 3000 (h) ! again ; w")])
            .fails(1, &["out of memory", "open at once"]);
    }
}

#[test]
fn small_blocks_merge_and_a_block_has_a_limit() {
    let program = ": make 0 swap 0 do 256 allocate throw tuck ! loop ;
        : unmake begin dup while dup @ swap free throw repeat drop ; 30000 make unmake 7000000 allocate nip";
    let mut forth = Machine::builder().dialect(Dialect::Forth2012).heap(8 << 20).build().unwrap();
    forth.eval(program).unwrap();
    assert_eq!(forth.stack(), [0]);
    qwc(&["--heap", "8M", "-e", "9 mb (buffer)"]).fails(1, &["the heap is full"]);
    qwc(&["--mem", "4G", "-e", "2048 mb (buffer)"]).fails(1, &["under 2 GiB"]);
}

#[test]
fn native_code_keeps_a_depth_check_that_can_never_pass() {
    let program = ": drops 258 0 do 255 postpone literal postpone (-local) loop ; immediate
        : f if 64 (tsp) 5 + c! drops 7 0 (local!) then ; 0 f 1 f";
    qwc(&["-d", "forth2012", "--force-jit", "-e", program]).fails(1, &["locals stack overflow"]);
}

#[cfg(target_os = "linux")]
#[test]
fn failed_writes_are_errors_but_a_closed_pipe_is_not() {
    let folder = Folder::new();
    folder.shell("qwc -e '1 .' > /dev/full").fails(1, &["standard output", "No space"]);
    folder.shell("qwc -e '1 . bye' > /dev/full").fails(1, &["No space"]);
    folder.shell("qwc --help > /dev/full").fails(1, &["No space"]);
    folder.shell("qwc --print-boot > /dev/full").fails(1, &["No space"]);
    qwc(&["-e", "z\" /dev/full\" fopen-w ->file 1 ."]).fails(1, &["/dev/full", "No space"]);
    folder.shell("set -o pipefail; qwc -e 'begin 1 . again' | head -c 4").prints("1 1 ");
}

#[test]
fn open_files_are_flushed_after_an_error() {
    let folder = Folder::new();
    folder.qwc(&["-e", "z\" f\" fopen-w ->file 42 . 0 @"], "").fails(1, &["invalid address"]);
    assert_eq!(folder.read("f"), "42 ");
}

#[test]
fn a_failed_block_write_leaves_the_old_block() {
    let folder = Folder::new().with("block-00.fth", "old");
    let write = "qwc -e \"blk-addr blk-sz 'n' fill blk-write\"";
    folder.shell(&format!("ulimit -f 1; {write}")).fails(1, &["cannot write block-00.fth"]);
    folder.shell(&format!("chmod a-w block-00.fth; {write}")).fails(1, &["block-00.fth", "denied"]);
    folder.shell("ls -A; cat block-00.fth").prints("block-00.fth\nold");

    folder
        .shell(&format!("mv block-00.fth real; chmod 640 real; ln -s real block-00.fth; {write}"))
        .prints("");
    folder
        .shell("ls -l real | cut -c 1-10; qwc -e 'blk-read blk-addr blk-sz + 1- c@ emit'")
        .prints("-rw-r-----\nn");
    folder.shell("echo >> real; qwc -e blk-read").fails(1, &["too large"]);
}

#[test]
fn a_kill_during_block_writes_leaves_a_whole_block() {
    let folder = Folder::new().with("block-00.fth", "a".repeat(16384));
    for delay in 0..12 {
        let program = "begin 26 for blk-addr blk-sz 'a' i + fill blk-write next again";
        let mut child = folder.command(QWC).args(["-e", program]).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(3 + 2 * delay));
        child.kill().and_then(|()| child.wait()).unwrap();
        let block = folder.read("block-00.fth");
        assert_eq!(block, block[..1].repeat(16384));
    }
}

#[test]
fn a_name_given_to_the_editor_stays_text() {
    let folder = Folder::new();
    folder.qwc(&["-e", "z\" a; touch b $(touch c)\" (edit)"], "").prints("");
    folder.shell("ls").prints("a; touch b $(touch c)\n");
}

#[cfg(target_os = "linux")]
#[test]
fn no_memory_is_writable_and_executable() {
    let maps = qwc(&["--force-jit", "-e", "9 for next z\" cat /proc/$PPID/maps\" system"]).out;
    let is_native = |line: &str| line.contains("r-xp") && line.split_whitespace().count() == 5;
    assert!(
        !maps.contains("rwx")
            && maps.lines().any(is_native)
                == cfg!(all(feature = "jit", any(target_arch = "x86_64", target_arch = "aarch64"))),
        "{maps}"
    );
}
