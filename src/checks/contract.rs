//! Checks the facts that the code in a released image relies on. `tests/images/contract.txt` records them,
//! one fact on each line.
//!
//! A line may be added to that file, but never changed or removed: see `docs/compatibility.md`.

use std::collections::BTreeSet;
use std::fs;

use crate::outer::variables::{self, FIRST_CODE};
use crate::vm::instruction::{INTRINSICS, PRIMITIVES};
use crate::vm::layout::{GUARD, SCRATCH_CELLS, STUB_CELLS, STUB_LENGTH};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS, SLOTS, Stack};
use crate::words::System;
use crate::words::constants::constants;
use crate::{Boot, Dialect, Machine};

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/images/contract.txt");

/// Returns a stack comment with `x` in place of each item's name, so that renaming an item changes no fact.
fn shape(effect: &str) -> String {
    let blank = |item| match item {
        "--" | "..." | ";" | "F:" | "|" => item,
        "d" | "ud" | "ud1" | "ud2" => "x x",
        _ => "x",
    };
    effect
        .split_whitespace()
        .filter(|item| !item.starts_with('"'))
        .map(blank)
        .collect::<Vec<&str>>()
        .join(" ")
}

fn facts_of_machine(dialect: Dialect, bits: u32) -> Vec<String> {
    let builder = Machine::builder().dialect(dialect).cell_bits(bits).boot(Boot::Bare);
    let mut machine = builder.memory(1 << 20).build().unwrap();
    let System { vm, outer, host_words, .. } = machine.system();
    let (encoding, format, words) = (vm.encoding(), vm.layout().entry_format(), outer.rules().words);
    let opcodes: Vec<&str> = encoding.primitives().iter().map(|op| op.doc().name).collect();
    let mut facts = vec![
        format!("{dialect} opcodes: {}", opcodes.join(" ")),
        format!(
            "{dialect}/{bits} literals: {:#x} to {:#x}",
            encoding.literal(0).unwrap(),
            encoding.literal(encoding.payload()).unwrap()
        ),
        format!("{dialect}/{bits} host words: from {:#x}", encoding.intrinsic(INTRINSICS[0])),
        format!(
            "/{bits} entry: size at {}, flags at {}, length at {}, name at {}",
            format.size, format.flags, format.length, format.name
        ),
        format!(
            "/{bits} entry: bytes for names of 1 to 5: {:?}",
            [1, 2, 3, 4, 5].map(|length| vm.entry_size(&vec![0; length], &[]))
        ),
        format!("/{bits} heap: at {} with 1 MiB of mem", vm.layout().heap()),
    ];
    if matches!(dialect, Dialect::Qwc | Dialect::Forth2012) {
        facts.extend(
            constants(vm, words)
                .iter()
                .map(|(doc, value)| format!("{dialect}/{bits} constant {}: {value}", doc.name)),
        );
        facts.extend(
            host_words
                .iter()
                .map(|word| format!("{dialect} host word {}: {}", word.doc.name, shape(word.doc.effect))),
        );
    }
    facts
}

fn facts() -> BTreeSet<String> {
    macro_rules! numbers {
        ($($name:expr),*) => { [$(format!("number {}: {}", stringify!($name), $name)),*] };
    }
    macro_rules! addresses {
        ($($name:ident)*) => { [$(format!("variable {}: {}", stringify!($name), variables::$name.address())),*] };
    }
    let instructions = PRIMITIVES.iter().chain(INTRINSICS).map(|op| {
        let effects = op.effects().iter().map(|it| format!(" {:?} {} {}", it.stack, it.takes, it.gives));
        format!("instruction {}:{}", op.doc().name, effects.collect::<String>())
    });
    let windows = Stack::ALL.map(|stack| format!("window of {stack:?}: {}", stack.window()));
    let machines = Dialect::ALL.iter().flat_map(|&dialect| {
        dialect.row().cell_bits.iter().flat_map(move |&bits| facts_of_machine(dialect, bits))
    });
    numbers![GUARD, SCRATCH_CELLS, STUB_CELLS, STUB_LENGTH, SLOTS, LOOP_CELLS, FRAME_CELLS, FIRST_CODE]
        .into_iter()
        .chain(addresses![READS_FLOATS TRANSIENTS ARGUMENT_BLOCK ARGUMENT_LIST IS_SEEDED SEARCH_PATH UNKNOWN LOOP_SCOPE])
.chain(windows)
        .chain(instructions)
        .chain(machines)
        .collect()
}

/// Returns true if the fact is about a host word that has become an intrinsic with the same stack effect. An
/// image links both kinds by name, so its code still works.
fn is_now_intrinsic(fact: &str) -> bool {
    let mut docs = INTRINSICS.iter().map(|op| op.doc());
    docs.any(|doc| fact.ends_with(&format!(" host word {}: {}", doc.name, shape(doc.effect))))
}

#[test]
fn what_images_rely_on_is_recorded_and_unchanged() {
    let recorded: BTreeSet<String> =
        include_str!("../../tests/images/contract.txt").lines().map(String::from).collect();
    let facts = facts();
    let broken: Vec<&String> = recorded.difference(&facts).filter(|fact| !is_now_intrinsic(fact)).collect();
    assert!(broken.is_empty(), "released images rely on these, which no longer hold: {broken:#?}");
    if std::env::var_os("QWC_BLESS").is_some() {
        return fs::write(RECORD, facts.union(&recorded).map(|fact| format!("{fact}\n")).collect::<String>())
            .unwrap();
    }
    let new: Vec<&String> = facts.difference(&recorded).collect();
    assert!(new.is_empty(), "run `QWC_BLESS=1 cargo test contract` to record these: {new:#?}");
}
