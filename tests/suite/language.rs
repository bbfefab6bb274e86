//! The files under tests/forth, in every dialect and cell size.

use std::collections::HashSet;
use std::fs;

use qwc::{Dialect, Machine};

use crate::cases::check_file;
use crate::support::{Folder, TIERS, files_in, qwc, read};

fn texts(folder: &str) -> Vec<String> {
    files_in(&format!("tests/forth/{folder}")).iter().map(|file| fs::read_to_string(file).unwrap()).collect()
}

macro_rules! machines {
    ($($test:ident $folder:literal $machine:literal,)*) => {$(
        #[test]
        fn $test() {
            texts($folder).iter().for_each(|text| check_file(text, $machine));
        }
    )*};
}

machines! {
    qwc_64 "family" "qwc/64",
    qwc_32 "family" "qwc/32",
    fwc_64 "family" "fwc/64",
    fwc_32 "family" "fwc/32",
    qwc62_64 "family" "qwc62/64",
    qwc62_32 "family" "qwc62/32",
    cf_64 "family" "cf/64",
    cf_32 "family" "cf/32",
    dwc_32 "family" "dwc/32",
    forth2012_64 "standard" "forth2012/64",
    forth2012_32 "standard" "forth2012/32",
}

#[test]
fn every_word_is_tested_and_described() {
    let all = [texts("family"), texts("standard")].concat().join("\n").to_ascii_lowercase();
    let used: HashSet<&str> = all.split_whitespace().collect();
    for &dialect in Dialect::ALL {
        let vocabulary = Machine::builder().dialect(dialect).build().unwrap().vocabulary();
        for (name, effect, help) in vocabulary.starting_with("") {
            // A word in parentheses is a part of others, and is tested through them.
            assert!(
                name.starts_with('(') || used.contains(&name.to_ascii_lowercase()[..]),
                "{dialect}: `{name}` has no test"
            );
            assert!(
                effect.contains("--") && help.ends_with(['.', '?']),
                "{dialect}: `{name}` has no description"
            );
        }
    }
}

#[test]
fn a_boot_file_written_from_the_opcode_numbers_runs() {
    for (dialect, bits) in [("qwc", "64"), ("fwc", "64"), ("qwc62", "64"), ("cf", "32"), ("dwc", "32")] {
        let boot = read(&format!("tests/forth/boots/{dialect}.fth")) + &read("tests/forth/boots/common.fth");
        let folder = Folder::new().with(dialect.parse::<Dialect>().unwrap().boot_file(), boot);
        for tier in TIERS {
            let run =
                folder.qwc(&["-d", dialect, "--cell", bits, tier], read("tests/forth/boots/program.fth"));
            run.prints("answer -42 0 1 2 2 1 0 1 1050000 ");
        }
    }
}

#[test]
fn the_printed_boot_file_works_from_disk_and_as_a_script() {
    for dialect in Dialect::ALL {
        let boot = qwc(&["-d", dialect.name(), "--print-boot"]).out;
        let program = "1 if 2 3 max . then help nip";
        let expected = "3 nip ( a b -- b )\n  Discard the second cell.\n";
        Folder::new().with(dialect.boot_file(), &boot).qwc(&["-d", dialect.name()], program).prints(expected);
        if *dialect != Dialect::Forth2012 {
            Folder::new().qwc(&["-d", dialect.name()], boot + "1 if 2 3 max . then").prints("3 ");
        }
    }
}

#[test]
fn hot_code_gives_the_same_results_when_it_is_compiled_as_it_runs() {
    let program = "
        : a 1+ ;  : b 2 * $FFFF and ;  : c 3 xor ;  val step (val) (step)
        3 cells var table  ' a table !  ' b table cell+ !  ' c table 2 cells + !
        : run 0 3000000 for
            i 3 mod cells table + @ execute step +
            i 1000000 = if 5 (step) ! then  i 2000000 = if ['] negate table ! then
        next ;
        run .  ' 1- ' c code!  ' exit ' c 1+ code!  run .";
    let expected = qwc(&["--no-jit", "-e", program]);
    assert_eq!(expected.out.split_whitespace().count(), 2);
    qwc(&["-e", program]).prints(&expected.out);
}
