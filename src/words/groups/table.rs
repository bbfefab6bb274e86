//! The table of groups: kernel words that get their names only when a library asks with `(import)`.
//!
//! An image has the kernel words of the release that saved it, so `(import)` is also how a library gets a
//! word that is newer than the image.

use super::{
    capture, common, facts, files, floats, gforth, os, pipes, reading, script, tasks, tester, text, user,
};
use crate::base::attempt::Attempt;
use crate::diagnostic::code;
use crate::diagnostic::error::Error;
use crate::outer::source::spanning;
use crate::outer::variables::{
    ARGUMENT_BLOCK, ARGUMENT_LIST, ARGUMENTS_TAKEN, IS_SEEDED, LOOP_SCOPE, READS_FLOATS, SEARCH_PATH, UNKNOWN,
};
use crate::vm::instruction::{Doc, FLOAT_INTRINSICS, Op};
use crate::vm::layout::Variable;
use crate::vm::stack::Stack;
use crate::words::c;
use crate::words::system::{HostWord, System};

pub struct Group {
    name: &'static str,
    intrinsics: &'static [Op],
    pub words: &'static [HostWord],
    variables: &'static [(&'static str, Variable)],
    constants: &'static [(&'static str, i64)],
}

impl Group {
    pub fn docs(&self) -> impl Iterator<Item = Doc> {
        self.words.iter().map(|word| word.doc).chain(self.intrinsics.iter().map(|op| op.doc()))
    }
}

/// Returns the groups that a library's text imports.
pub fn imported(text: &str) -> impl Iterator<Item = &'static Group> {
    const IMPORT: &str = "(import) ";
    let names = memchr::memmem::find_iter(text.as_bytes(), IMPORT)
        .filter_map(|at| text[at + IMPORT.len()..].split_whitespace().next());
    names.filter_map(|name| GROUPS.iter().find(|group| group.name == name))
}

const EMPTY: Group = Group { name: "", intrinsics: &[], words: &[], variables: &[], constants: &[] };

/// The count of groups, at the start of `GROUPS`, whose words standard Forth has without `(import)`.
pub const STANDARD_GROUPS: usize = 12;

pub static GROUPS: [Group; 21] = [
    Group { name: "compare", intrinsics: &[Op::Compare], ..EMPTY },
    Group { name: "floats", intrinsics: FLOAT_INTRINSICS, words: floats::WORDS, ..EMPTY },
    Group { name: "heap", intrinsics: &[Op::Allocate, Op::Free, Op::Resize], ..EMPTY },
    Group { name: "reading", words: reading::WORDS, ..EMPTY },
    Group { name: "user", words: user::WORDS, ..EMPTY },
    Group { name: "c", words: c::table::WORDS, ..EMPTY },
    Group { name: "facts", words: facts::WORDS, ..EMPTY },
    Group { name: "files", words: files::WORDS, ..EMPTY },
    Group { name: "pipes", words: pipes::WORDS, ..EMPTY },
    Group { name: "text", words: text::WORDS, ..EMPTY },
    Group { name: "script", words: script::WORDS, variables: &[("(taken)", ARGUMENTS_TAKEN)], ..EMPTY },
    Group {
        name: "common",
        intrinsics: &[Op::Halve, Op::Do, Op::Loop, Op::PlusLoop],
        words: common::WORDS,
        ..EMPTY
    },
    Group { name: "unsigned", intrinsics: &[Op::UDivMod], ..EMPTY },
    Group { name: "os", words: os::WORDS, ..EMPTY },
    Group { name: "tasks", words: tasks::WORDS, ..EMPTY },
    Group { name: "tester", words: tester::WORDS, ..EMPTY },
    Group { name: "floored", intrinsics: &[Op::Floored], ..EMPTY },
    Group {
        name: "arguments",
        variables: &[("(argv-block)", ARGUMENT_BLOCK), ("(argv)", ARGUMENT_LIST)],
        ..EMPTY
    },
    Group { name: "random", variables: &[("(seeded?)", IS_SEEDED)], ..EMPTY },
    Group { name: "capture", words: capture::WORDS, ..EMPTY },
    Group {
        name: "gforth",
        intrinsics: &[],
        words: gforth::WORDS,
        variables: &[("(fpath)", SEARCH_PATH), ("(unknown)", UNKNOWN), ("(loop-scope)", LOOP_SCOPE)],
        constants: &[
            ("(data-window)", Stack::Data.window()),
            ("(return-window)", Stack::Return.window()),
            ("(float-window)", Stack::Float.window()),
        ],
    },
];

/// Defines the words of the group that the source names next. Importing `floats` also enables float literals.
pub fn import(System { vm, outer, host_words, .. }: &mut System) -> Attempt<()> {
    let name: Vec<u8> = spanning::name(vm, &mut outer.sources)?;
    let group: Option<&Group> = GROUPS.iter().find(|group| group.name.as_bytes() == name);
    let group: &Group = group.ok_or_else(|| Error::from_code(code::INVALID_NAME))?;
    for &op in group.intrinsics {
        outer.names.define_cell(vm, op.doc().name.as_bytes(), vm.encoding().intrinsic(op))?;
    }
    for (name, variable) in group.variables {
        outer.names.define_constant(vm, name.as_bytes(), variable.address() as i64)?;
    }
    for &(name, value) in group.constants {
        outer.names.define_constant(vm, name.as_bytes(), value)?;
    }
    if group.intrinsics == FLOAT_INTRINSICS {
        vm.set(READS_FLOATS, 1);
    }
    for (number, &word) in host_words.iter().enumerate() {
        if group.words.as_ptr_range().contains(&std::ptr::from_ref(word)) {
            outer.names.define_cell(vm, word.doc.name.as_bytes(), vm.encoding().host_word(number))?;
        }
    }
    Ok(())
}
