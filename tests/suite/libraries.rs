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
    folder.qwc(&["-d", "std", "--sandbox", "-e", "1 block"], "").fails(1, &["files"]);
}

#[test]
fn a_stream_cannot_go_back_to_an_earlier_line() {
    Folder::new()
        .qwc(&["-d", "std"], "save-input 1 . \n2 .            \nrestore-input .\n")
        .prints("1 2 -1 ");
}
