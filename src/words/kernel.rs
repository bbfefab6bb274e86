//! The words that a machine has before any boot file has run.

use super::boot_state::{BootFile, BootState};
use super::constants::constants;
use super::groups::table::{GROUPS, Group, STANDARD_GROUPS};
use super::standard::{blocks, including, interpreter};
use super::system::{HostWord, System};
use super::user_area::UserArea;
use super::{common, family};
use crate::diagnostic::error::Result;
use crate::dialect::table::Dialect;
use crate::host::World;
use crate::outer::compile::append::{compile, compile_number};
use crate::outer::names::table::Names;
use crate::outer::rules::{Rules, WordSet};
use crate::outer::{Outer, flag};
use crate::vm::Vm;
use crate::vm::instruction::{INTRINSICS, Op};

/// Returns the host words of a word set in the order of their numbers, and the count of those at the front
/// that have names without `(import)`. `tools` are numbered right after the words that all dialects have.
pub fn host_words(words: WordSet, tools: &'static [HostWord]) -> (Vec<&'static HostWord>, usize) {
    let own: &[&[HostWord]] = match words {
        WordSet::Family => &[family::WORDS],
        WordSet::Standard => &[interpreter::WORDS, including::WORDS, blocks::WORDS],
    };
    let mut all: Vec<&HostWord> = [common::WORDS, tools].iter().chain(own).copied().flatten().collect();
    let ungrouped: usize = all.len();
    all.extend(GROUPS.iter().flat_map(|group| group.words));
    let groups: &[Group] = if words == WordSet::Standard { &GROUPS[..STANDARD_GROUPS] } else { &[] };
    let named: usize = ungrouped + groups.iter().map(|group| group.words.len()).sum::<usize>();
    (all, named)
}

/// Returns the intrinsics that have names without `(import)`. The family has only those up to `type`.
pub fn intrinsics(words: WordSet) -> &'static [Op] {
    match words {
        WordSet::Family => &INTRINSICS[..=Op::Type as usize - INTRINSICS[0] as usize],
        WordSet::Standard => INTRINSICS,
    }
}

/// Returns a system that has no words yet.
pub fn new_system(
    mut vm: Vm,
    world: World,
    dialect: Dialect,
    file: BootFile,
    tools: &'static [HostWord],
) -> System {
    let rules: Rules = dialect.row().rules;
    let (outer, boot): (Outer, BootState) = (Outer::new(&mut vm, rules), BootState::new(&vm, dialect, file));
    let (messages, arguments, exit_words, tester, user_area, c) = Default::default();
    let (host_words, named_host_words): (Vec<&HostWord>, usize) = host_words(rules.words, tools);
    System {
        vm,
        outer,
        world,
        messages,
        arguments,
        exit_words,
        boot,
        tester,
        user_area,
        c,
        host_words,
        named_host_words,
    }
}

pub fn define_kernel(
    System { vm, outer, boot, host_words, named_host_words, .. }: &mut System,
) -> Result<()> {
    let (words, names): (WordSet, &mut Names) = (outer.rules().words, &mut outer.names);
    for (opcode, op) in
        vm.encoding().primitives().to_vec().into_iter().enumerate().filter(|(_, op)| !op.has_operand())
    {
        names.define(vm, op.doc().name.as_bytes(), opcode as i64, 0)?;
    }
    for &op in intrinsics(words) {
        names.define_cell(vm, op.doc().name.as_bytes(), vm.encoding().intrinsic(op))?;
    }
    for (number, word) in host_words[..*named_host_words].iter().enumerate() {
        let entry: usize =
            names.define_cell(vm, word.doc.name.as_bytes(), vm.encoding().host_word(number))?;
        // The family's text interpreter has `;`, `(` and `\` built in. In standard Forth they are ordinary
        // immediate words.
        if matches!(word.doc.name, ";" | "(" | "\\") {
            vm.set_flags(entry, flag::IMMEDIATE);
        }
    }
    for (doc, value) in constants(vm, words) {
        names.define_constant(vm, doc.name.as_bytes(), value)?;
    }
    boot.mark_built_in(vm);
    Ok(())
}

/// Defines whichever of `arg0`, `arg1` and so on are missing. These words fetch their argument at run time,
/// so that code in an image sees the arguments of the current run.
pub fn define_arguments(System { vm, outer, arguments, host_words, .. }: &mut System) -> Result<()> {
    let fetch: usize =
        host_words.iter().position(|word| word.doc.name == "(arg)").expect("every dialect has it");
    for number in 0..arguments.names() {
        let name = format!("arg{number}");
        if outer.names.look_up(vm, name.as_bytes())?.is_none() {
            let code = |vm: &mut Vm| {
                compile_number(vm, number as i64).and_then(|()| compile(vm, vm.encoding().host_word(fetch)))
            };
            outer.names.define_inline(vm, name.as_bytes(), code)?;
        }
    }
    Ok(())
}

/// Forgets every word but the kernel's. A kernel restored from an image may come from another release, so it
/// is defined afresh.
pub fn forget_boot(system: &mut System) -> Result<()> {
    system.user_area = UserArea::default();
    system.exit_words.clear();
    if system.boot.forget(&mut system.vm, &mut system.outer) {
        define_kernel(system)?;
        define_arguments(system)?;
        system.boot.mark_built_in(&system.vm);
    }
    Ok(())
}
