//! The words that a machine has before any boot file has run.

use super::arguments::CommandLine;
use super::boot_state::{BootFile, BootState};
use super::constants::constants;
use super::groups::GROUPS;
use super::messages::Messages;
use super::system::{HostWord, System};
use super::tester::Tester;
use super::{blocks, common, family, standard, standard_files, tester};
use crate::dialect::Dialect;
use crate::error::Result;
use crate::host::World;
use crate::outer::rules::{Rules, WordSet};
use crate::outer::{Outer, flag};
use crate::vm::Vm;
use crate::vm::instruction::{INTRINSICS, Op};

/// The host words of a dialect, with `tools` after those that all have, and how many of them start with names.
pub fn host_words(words: WordSet, tools: &'static [HostWord]) -> (Vec<&'static HostWord>, usize) {
    let own: &[&[HostWord]] = match words {
        WordSet::Family => &[family::WORDS],
        WordSet::Standard => &[standard::WORDS, standard_files::WORDS, blocks::WORDS],
    };
    let mut all: Vec<&HostWord> = [common::WORDS, tools].iter().chain(own).copied().flatten().collect();
    let ungrouped: usize = all.len();
    all.extend(GROUPS.iter().flat_map(|group| group.words));
    let named: usize = if words == WordSet::Family { ungrouped } else { all.len() - tester::WORDS.len() };
    (all, named)
}

/// The intrinsics that have names. Those after `type` belong to standard Forth.
pub fn intrinsics(words: WordSet) -> &'static [Op] {
    match words {
        WordSet::Family => &INTRINSICS[..=Op::Type as usize - INTRINSICS[0] as usize],
        WordSet::Standard => INTRINSICS,
    }
}

pub fn new_system(
    mut vm: Vm,
    world: World,
    dialect: Dialect,
    file: BootFile,
    tools: &'static [HostWord],
) -> Result<System> {
    let rules: Rules = dialect.row().rules;
    let mut outer = Outer::new(&mut vm, rules);
    let (host_words, named): (Vec<&HostWord>, usize) = host_words(rules.words, tools);
    let names = &mut outer.names;
    for (opcode, op) in
        vm.encoding().primitives().to_vec().into_iter().enumerate().filter(|(_, op)| !op.has_operand())
    {
        names.define(&mut vm, op.doc().name.as_bytes(), opcode as i64, 0)?;
    }
    for &op in intrinsics(rules.words) {
        let cell: i64 = vm.encoding().intrinsic(op);
        names.define_cell(&mut vm, op.doc().name.as_bytes(), cell)?;
    }
    for (number, word) in host_words[..named].iter().enumerate() {
        let cell: i64 = vm.encoding().host_word(number);
        let entry: usize = names.define_cell(&mut vm, word.doc.name.as_bytes(), cell)?;
        // What the family's text interpreter has built in is ordinary words in standard Forth.
        if matches!(word.doc.name, ";" | "(" | "\\") {
            vm.set_flags(entry, flag::IMMEDIATE);
        }
    }
    for (doc, value) in constants(&vm, rules.words) {
        names.define_constant(&mut vm, doc.name.as_bytes(), value)?;
    }
    let (boot, arguments): (BootState, CommandLine) =
        (BootState::new(&vm, dialect, file), CommandLine::default());
    Ok(System {
        vm,
        outer,
        world,
        messages: Messages::default(),
        arguments,
        boot,
        tester: Tester::default(),
        host_words,
    })
}

/// Gives a machine its command line, with the words that name that. They count among those that it starts with.
pub fn define_arguments(
    System { vm, outer, arguments, boot, .. }: &mut System,
    strings: &[Vec<u8>],
) -> Result<()> {
    *arguments = CommandLine::new(vm, strings)?;
    outer.names.define_constant(vm, b"argc", arguments.addresses().len() as i64)?;
    for (number, &address) in arguments.addresses().iter().enumerate() {
        outer.names.define_constant(vm, format!("arg{number}").as_bytes(), address)?;
    }
    boot.take_in_new_words(vm);
    Ok(())
}
