//! Where `require` looks, and the block file.

use qwc::{Dialect, Machine};

use crate::support::{Folder, qwc};

#[test]
fn folders_are_searched_in_order_and_before_the_bundled_libraries() {
    let folder = (Folder::new()
        .with("main.forth", "require a require b require random.fs require a -1 0< ."))
    .with("one/a", "1 . require c")
    .with("one/c", "2 .")
    .with("two/a", "0 .")
    .with("two/b", "3 .")
    .with("two/random.fs", "4 .");
    folder.shell("QWC_PATH=none:two qwc -I one main.forth").prints("1 2 3 4 -1 ");
    folder.qwc(&["-I", "two", "-r", "b", "-r", "a", "-r", "b", "-e", ""], "").prints("3 0 ");
    folder.qwc(&["-r", "b", "-e", ""], "").fails(1, &["b"]);
}

#[test]
fn a_library_gets_the_bundled_ones_that_it_needs_also_in_the_sandbox() {
    let folder = Folder::new().with("heap", "oops");
    folder.qwc(&["-r", "array", "-e", "array-new array-size ."], "").prints("0 ");
    folder.qwc(&["--sandbox", "-r", "heap", "-e", "8 allocate . drop"], "").prints("0 ");
    qwc(&["--sandbox", "-e", "require other"]).fails(1, &["files"]);
}

#[test]
fn libraries_load_in_any_base_and_again_after_a_reboot() {
    qwc(&["-e", "hex require floats require strings decimal 1e f. 25 integer> type"]).prints("1. 25");
    qwc(&["-e", "require floats rb require floats 2e f."]).prints("2. ");
}

#[test]
fn gforths_arguments_leave_out_the_script() {
    let folder = Folder::new().with("a.fs", "argc ? next-arg type argc ? 1 arg type");
    folder.qwc(&["-d", "std", "-r", "gforth", "a.fs", "x", "y"], "").prints("3 x2 y");
}

#[test]
fn an_embedder_requires_a_library_and_passes_floats() {
    for &dialect in Dialect::ALL {
        let mut forth = Machine::builder().dialect(dialect).build().unwrap();
        forth.require("floats").and_then(|()| forth.push_float(1.5)).unwrap();
        forth.eval("fdup 2e f*").unwrap();
        assert_eq!((forth.pop_float().unwrap(), forth.floats()), (3.0, vec![1.5]));
        assert!(forth.eval("oops").is_err() && forth.pop_float().is_err());
    }
}

#[test]
fn blocks_are_saved_however_a_program_ends_and_the_rest_of_the_file_is_kept() {
    let folder = Folder::new().with("blocks.fb", "old");
    for (offset, ending) in ["bye", "", "oops"].iter().enumerate() {
        folder.qwc(&["-d", "std", "-e", &format!("'x' 2 block {offset} + c! update {ending}")], "");
    }
    let expected = format!("{:2048}{:1024}", "old", "xxx");
    assert_eq!(folder.read("blocks.fb"), expected);
    folder.shell("ulimit -f 2; qwc -d std -e '9 block drop update'").fails(1, &["cannot write block 9"]);
    assert_eq!(folder.read("blocks.fb"), expected);
    folder
        .shell("ulimit -f 3; qwc -d std -e \"9 block drop update 'y' 2 block c! update\"")
        .fails(1, &["block 9"]);
    assert_eq!(folder.read("blocks.fb"), expected.replacen('x', "y", 1));
    folder.qwc(&["-d", "std", "--sandbox", "-e", "1 block"], "").fails(1, &["files"]);
}

#[test]
fn a_stream_cannot_go_back_to_an_earlier_line() {
    Folder::new()
        .qwc(&["-d", "std"], "save-input 1 . \n2 .            \nrestore-input .\n")
        .prints("1 2 -1 ");
}

#[test]
fn two_programs_share_a_block_file() {
    let script = ": put next-arg evaluate 200 swap do 1 i buffer ! update flush 2 +loop ; put";
    let sum = ": sum 0 200 0 do i block @ + loop . ; sum";
    Folder::new()
        .with("w.fs", script)
        .shell(&format!("qwc w.fs 0 & qwc w.fs 1; wait; qwc -d std -e '{sum}'"))
        .prints("200 ");
}

#[test]
fn a_locked_block_file_is_waited_for_and_only_the_changed_block_is_written() {
    let folder = Folder::new().with("blocks.fb", "x".repeat(1 << 20));
    let file = std::fs::File::open(folder.path("blocks.fb")).unwrap();
    file.lock().unwrap();
    folder.qwc(&["-d", "std", "--timeout", "0.1", "-e", "1 block"], "").fails(1, &["timed out"]);
    file.unlock().unwrap();
    // No write may reach past the first two blocks.
    folder.shell("ulimit -f 2; qwc -d std -e \"'y' 1 block c! update flush\"").prints("");
    assert_eq!(folder.read("blocks.fb").replacen('y', "x", 1), "x".repeat(1 << 20));
}

#[test]
fn standard_input_can_be_included() {
    let options = ["-d", "std", "-e", "stdin include-file 3 ."];
    Folder::new().qwc(&options, "1 . : two\n2 . ;\ntwo source-id stdin = .").prints("1 2 -1 3 ");
}

#[test]
fn a_refill_that_fails_leaves_nothing_of_a_file_or_a_stream() {
    let text = ": skip begin refill while parse-name type repeat source nip . ; skip\na 1 .\nb 2 .";
    let folder = Folder::new().with("s.fs", text);
    for options in [&["s.fs"][..], &["-d", "std"], &["-d", "std", "-e", text]] {
        folder.qwc(options, text).prints("ab0 ");
    }
    qwc(&["-d", "std", "-e", "refill . s\" refill . 1 .\" evaluate"]).prints("0 0 1 ");
}

#[test]
fn a_stray_byte_is_a_character_by_itself() {
    let program = ": all begin xkey dup 0< 0= while . repeat ekey . ; hex all";
    Folder::new()
        .qwc(&["-d", "std", "-e", program], b"\xE9ab\xE2\x82c\xC3\xA9\xF0")
        .prints("E9 61 62 E2 82 63 E9 F0 -1 ");
    Folder::new().qwc(&["-d", "std", "-e", "ekey . key . key ."], "\x1Bab").prints("27 97 98 ");
}

#[test]
fn see_shows_a_definition_with_its_operands_and_nothing_else() {
    let line = "1 drop 2 3 * constant six  pad drop variable v  1e fdrop 2e fconstant two  synonym twin dup 4 drop\n";
    for (name, text) in [
        ("six", "2 3 * constant six"),
        ("v", "variable v"),
        ("two", "2e fconstant two"),
        ("twin", "synonym twin dup"),
    ] {
        qwc(&["-d", "std", "-e", line, "-e", &format!("see {name}")])
            .prints(&format!("\\ <eval>:1\n{text}\n"));
    }
}

#[test]
fn a_place_far_into_a_long_line_has_its_column() {
    let text = format!("{}{}: t 0 @ ;\nt", ": a ;\n".repeat(2000), ": é ; ".repeat(3000));
    Folder::new().with("s.fs", text).qwc(&["s.fs"], "").fails(1, &["s.fs:2001:18007: error"]);
}

#[test]
fn a_string_variable_gives_back_what_is_deleted() {
    let program =
        "100 cells buffer: v  : t 100 0 do here 500000 v i th $!  v i th 5 500000 $del loop ; t v $@len .";
    qwc(&["-d", "std", "--heap", "8M", "-e", program]).prints("5 ");
}
