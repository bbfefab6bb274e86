//! Kernel words that libraries name on request. Standard Forth always has all but the last group.

use super::system::{HostWord, System};
use super::{floats, heap, reading, tester};
use crate::code;
use crate::error::{Error, Result};
use crate::outer::spanning;
use crate::outer::variables::READS_FLOATS;
use crate::vm::instruction::{FLOAT_INTRINSICS, Op};

pub struct Group {
    name: &'static str,
    intrinsics: &'static [Op],
    pub words: &'static [HostWord],
}

pub static GROUPS: [Group; 5] = [
    Group { name: "compare", intrinsics: &[Op::Compare], words: &[] },
    Group { name: "floats", intrinsics: FLOAT_INTRINSICS, words: floats::WORDS },
    Group { name: "heap", intrinsics: &[Op::Allocate, Op::Free], words: heap::WORDS },
    Group { name: "reading", intrinsics: &[], words: reading::WORDS },
    Group { name: "tester", intrinsics: &[], words: tester::WORDS },
];

/// Defines the words of the group that the source names next. With the floats come their literals.
pub(super) fn import(System { vm, outer, host_words, .. }: &mut System) -> Result<()> {
    let name: Vec<u8> = spanning::name(vm, &mut outer.sources)?;
    let group: Option<&Group> = GROUPS.iter().find(|group| group.name.as_bytes() == name);
    let group: &Group = group.ok_or_else(|| Error::from_code(code::INVALID_NAME))?;
    for &op in group.intrinsics {
        outer.names.define_cell(vm, op.doc().name.as_bytes(), vm.encoding().intrinsic(op))?;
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
