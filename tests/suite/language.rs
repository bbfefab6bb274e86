//! The files under tests/forth, in every dialect and cell size.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use qwc::{Dialect, Machine};

use crate::cases::{check_file, run_case};
use crate::support::{Folder, TIERS, files_in, qwc, read};

/// The files of a language's own folder, and those for both languages.
fn texts(folder: &str) -> Vec<String> {
    let files = [folder, "both"].into_iter().flat_map(|folder| files_in(&format!("tests/forth/{folder}")));
    files.map(|file| fs::read_to_string(file).unwrap()).collect()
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

/// The words of a machine that has required these libraries, each with its stack effect and description.
fn described(dialect: Dialect, libraries: &[&str]) -> BTreeSet<[String; 3]> {
    let mut forth = Machine::builder().dialect(dialect).build().unwrap();
    libraries.iter().for_each(|library| forth.require(library).unwrap());
    forth.vocabulary().starting_with("").map(|word| <[&str; 3]>::from(word).map(String::from)).collect()
}

/// The bundled libraries that a dialect has.
fn libraries(dialect: Dialect) -> Vec<String> {
    let table = read("src/dialect/library.rs");
    let names =
        table.lines().filter_map(|line| line.strip_prefix("    \"")?.split('"').next().map(String::from));
    names.filter(|name| Machine::builder().dialect(dialect).build().unwrap().require(name).is_ok()).collect()
}

/// Each word of a dialect and of its libraries, with the library that it needs.
fn all_words(dialect: Dialect) -> BTreeMap<[String; 3], Option<String>> {
    let mut words = BTreeMap::new();
    for library in [None].into_iter().chain(libraries(dialect).into_iter().map(Some)) {
        described(dialect, library.as_deref().as_slice())
            .into_iter()
            .for_each(|word| _ = words.entry(word).or_insert(library.clone()));
    }
    words
}

/// Each word is redefined as a trap that ends the program when it runs, and that is immediate only if the word is.
/// Some case must spring the trap, which neither a comment nor a use that is compiled and never run can do.
#[test]
fn every_word_is_run() {
    const SPRUNG: i32 = 77;
    // A word that both dialects have, with the same description, may be run in either.
    let mut is_run: BTreeMap<[String; 3], bool> = BTreeMap::new();
    for (dialect, folder) in [(Dialect::Qwc, "family"), (Dialect::Forth2012, "standard")] {
        let cases: Vec<String> =
            texts(folder).iter().flat_map(|text| text.split("\n\n").map(String::from)).collect();
        // A word in parentheses is a part of others, and is tested through them.
        for (word, library) in all_words(dialect).into_iter().filter(|(word, _)| !word[0].starts_with('(')) {
            let (name, loading) =
                (word[0].clone(), library.map_or(String::new(), |library| format!("require {library}")));
            let trap = format!(
                "{loading} (') {name} cell + 1+ c@ (immediate-bit) and  : {name} {SPRUNG} (bye) ; (flag) "
            );
            let springs = |case: &String| {
                case.split_whitespace().any(|word| word.eq_ignore_ascii_case(&name))
                    && run_case(case, &trap, &["-d", dialect.name(), "--no-jit"]).status == SPRUNG
            };
            let known = is_run.entry(word).or_default();
            *known = *known || cases.iter().any(springs);
        }
    }
    let untested: Vec<&str> = is_run.iter().filter(|it| !it.1).map(|(word, _)| word[0].as_str()).collect();
    assert!(is_run.len() > 800 && untested.is_empty(), "no test runs {}", untested.join(" "));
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
        let expected = "3 nip ( x1 x2 -- x2 )\n  Discard the second cell.\n";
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
