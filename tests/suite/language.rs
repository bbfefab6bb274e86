//! The files under tests/forth, in every dialect and cell size.

use std::fs;

use qwc::{Dialect, Machine};

use crate::cases::{check_file, run_case};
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
fn every_word_is_described() {
    for &dialect in Dialect::ALL {
        let vocabulary = Machine::builder().dialect(dialect).build().unwrap().vocabulary();
        for (name, effect, help) in vocabulary.starting_with("") {
            assert!(
                effect.contains("--") && help.ends_with(['.', '?']),
                "{dialect}: `{name}` has no description"
            );
        }
    }
}

/// Each word is redefined as a trap that springs when the text interpreter meets it, which a
/// comment or a string cannot make it do. Some case must then spring it.
#[test]
fn every_word_is_tested() {
    const SPRUNG: i32 = 77;
    for (dialect, folder) in [(Dialect::Qwc, "family"), (Dialect::Forth2012, "standard")] {
        let cases: Vec<String> =
            texts(folder).iter().flat_map(|text| text.split("\n\n").map(String::from)).collect();
        let vocabulary = Machine::builder().dialect(dialect).build().unwrap().vocabulary();
        let family = Machine::builder().build().unwrap().vocabulary();
        let springs = |name: &str, case: &String| {
            let trap = format!(": {name} {SPRUNG} (bye) ; (immediate-bit) (flag) ");
            case.split_whitespace().any(|word| word.eq_ignore_ascii_case(name))
                && run_case(case, &trap, &["-d", dialect.name(), "--no-jit"]).status == SPRUNG
        };
        // A word in parentheses is a part of others, and is tested through them.
        // One that the family has too, with the same description, is tested there.
        let is_part = |word: &(&str, &str, &str)| {
            word.0.starts_with('(')
                || (dialect != Dialect::Qwc && family.starting_with(word.0).next() == Some(*word))
        };
        let words = vocabulary.starting_with("").filter(|word| !is_part(word)).map(|word| word.0);
        let untested: Vec<&str> =
            words.filter(|name| !cases.iter().any(|case| springs(name, case))).collect();
        assert!(untested.is_empty(), "{dialect} has no test of {untested:?}");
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
