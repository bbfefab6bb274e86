//! Descriptions of words, from the kernel's tables and from the boot file's comments.

use rustc_hash::FxHashMap;

use crate::place::printable;
use crate::vm::dictionary::Entry;
use crate::vm::instruction::Doc;
use crate::words::System;
use crate::words::constants::{ARG, ARGC, constants};
use crate::words::kernel::intrinsics;

/// The stack effect and description of a word. Either may be empty.
#[derive(Default)]
pub struct Description {
    pub effect: String,
    pub help: String,
}

/// The name, stack effect and description of each word that a boot file documents:
/// a `\` line, then a line with the name and its stack comment.
pub fn documented(text: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    text.lines().zip(text.lines().skip(1)).filter_map(|(comment, line)| {
        let help: &str = comment.strip_prefix("\\ ").filter(|_| !line.starts_with('\\'))?;
        let (head, rest): (&str, &str) = line.split_once(" ( ")?;
        Some((head.split_whitespace().last()?, rest.split_once(" )")?.0, help))
    })
}

/// Finds descriptions, having read the tables and the boot file once.
pub struct Manual<'a> {
    system: &'a System,
    kernel: FxHashMap<&'a str, Doc>,
    boot: FxHashMap<&'a str, (&'a str, &'a str)>,
}

impl<'a> Manual<'a> {
    pub fn new(system: &'a System) -> Self {
        let words = system.outer.rules().words;
        let ops = system.vm.encoding().primitives().iter().chain(intrinsics(words)).map(|op| op.doc());
        let constants = constants(&system.vm, words).into_iter().map(|(doc, _)| doc);
        let tables = system.host_words.iter().map(|word| word.doc).chain(constants).chain([ARGC]);
        let boot = system.boot.texts().into_iter().flat_map(documented);
        Self {
            system,
            kernel: ops.chain(tables).map(|doc| (doc.name, doc)).collect(),
            boot: boot.map(|(name, effect, help)| (name, (effect, help))).collect(),
        }
    }

    pub fn describe(&self, entry: Entry) -> Description {
        let System { vm, outer, boot, .. } = self.system;
        let name: &str = std::str::from_utf8(vm.name(entry.address)).unwrap_or_default();
        let built_in: Option<(&str, &str)> = if entry.address as i64 >= boot.kernel().last {
            self.kernel
                .get(name)
                .or(name.starts_with("arg").then_some(&ARG))
                .map(|doc| (doc.effect, doc.help))
        } else if entry.address as i64 >= boot.booted().last {
            self.boot.get(name).copied()
        } else {
            None
        };
        if let Some((effect, help)) = built_in {
            return Description { effect: effect.into(), help: help.into() };
        }
        let note = String::from_utf8_lossy(outer.names.note(entry.address).unwrap_or_default());
        let words: Vec<&str> = note.split_whitespace().collect();
        Description { effect: printable(words.join(" ").as_bytes()), help: String::new() }
    }
}
