//! Descriptions of words, from the kernel's tables and from the boot file's comments.

use rustc_hash::FxHashMap;

use crate::base::cell::ToUsize;
use crate::diagnostic::text::printable;
use crate::dialect::library::LIBRARIES;
use crate::outer::flag;
use crate::vm::dictionary::entries::Entry;
use crate::vm::instruction::{Doc, INTRINSICS, Instruction};
use crate::vm::stack::Stack;
use crate::words::System;
use crate::words::constants::{ARG, constants};

/// The stack effect and description of a word. Either may be empty.
#[derive(Default)]
pub struct Description {
    pub effect: String,
    pub help: String,
}

/// Returns the name, stack effect and description of each word that a boot file documents. A word is
/// documented by a `\` line, followed by a line with the word's name and its stack comment.
pub fn documented(text: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    text.lines().zip(text.lines().skip(1)).filter_map(read_pair)
}

fn read_pair<'a>((comment, line): (&'a str, &'a str)) -> Option<(&'a str, &'a str, &'a str)> {
    let help: &str = comment.strip_prefix("\\ ").filter(|_| !line.starts_with('\\'))?;
    let (head, rest): (&str, &str) = line.split_once(" ( ")?;
    Some((head.split_whitespace().last()?, rest.split_once(" )")?.0, help))
}

/// Returns the line, counted from 0, of the last documented definition of `name`.
pub fn documented_line(text: &str, name: &[u8]) -> Option<usize> {
    let pairs = text.lines().zip(text.lines().skip(1)).zip(1..);
    pairs
        .filter(|&(pair, _)| read_pair(pair).is_some_and(|it| it.0.as_bytes() == name))
        .last()
        .map(|(_, line)| line)
}

/// The group that a word belongs to in a list of words. Lists show the groups in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rank {
    /// A word that was defined after the machine booted.
    Own,
    /// A built-in word that is meant for programs to use.
    Common,
    /// A word that only serves to implement other words, or that exposes the machine's internals.
    Internal,
}

pub fn rank(System { vm, boot, .. }: &System, entry: Entry) -> Rank {
    /// Words that are meant for programs, although their names are in parentheses.
    const PUBLIC: [&str; 4] = ["(.)", "(bye)", "(local)", "(val)"];
    let name: &str = str::from_utf8(vm.name(entry.address)).unwrap_or_default();
    let is_built_in: bool = entry.address as i64 >= boot.booted().last;
    let is_part: bool = name.starts_with('(') && name.ends_with(')') && !PUBLIC.contains(&name);
    match is_part || (is_built_in && Stack::ALL.iter().any(|stack| stack.row().array == name)) {
        true => Rank::Internal,
        false if is_built_in => Rank::Common,
        false => Rank::Own,
    }
}

/// Looks up descriptions of words. The kernel's tables and the boot file are read once, by `new`.
pub struct Manual<'a> {
    system: &'a System,
    kernel: FxHashMap<&'a str, Doc>,
    boot: FxHashMap<&'a str, (&'a str, &'a str)>,
    /// The stack effect and description of each word of the loaded libraries, with the value that `(l)` had
    /// before its library was loaded.
    libraries: FxHashMap<&'a str, (&'a str, &'a str, i64)>,
}

impl<'a> Manual<'a> {
    pub fn new(system: &'a System) -> Self {
        let words = system.outer.rules().words;
        let ops = system.vm.encoding().primitives().iter().chain(INTRINSICS).map(|op| op.doc());
        let constants = constants(&system.vm, words).into_iter().map(|(doc, _)| doc);
        let tables = system.host_words.iter().map(|word| word.doc).chain(constants);
        let boot = system.boot.texts().into_iter().flat_map(documented);
        let libraries = LIBRARIES.iter().filter_map(|library| {
            let before: i64 = system.outer.included.when(library.name)?;
            let all = library.parts(words)?.iter().copied().flat_map(documented);
            Some(all.map(move |(name, effect, help)| (name, (effect, help, before))))
        });
        Self {
            system,
            libraries: libraries.flatten().collect(),
            kernel: ops.chain(tables).map(|doc| (doc.name, doc)).collect(),
            boot: boot.map(|(name, effect, help)| (name, (effect, help))).collect(),
        }
    }

    /// Returns the stack effect and description of a word that `(import)` has defined.
    fn describe_imported(&self, entry: Entry, name: &str) -> Option<(&'a str, &'a str)> {
        let doc: Doc = match self.system.vm.instruction(entry.token.to_usize())? {
            Instruction::Op(op) => op.doc(),
            Instruction::Host(number) => self.system.host_words.get(number)?.doc,
            _ => return None,
        };
        (doc.name == name && entry.is(flag::INLINE)).then_some((doc.effect, doc.help))
    }

    /// Returns the stack effect and description of a library's word. Returns None if `entry` seems to be the
    /// program's own word of the same name.
    fn describe_loaded(&self, entry: Entry, name: &str) -> Option<(&'a str, &'a str)> {
        let &(effect, help, before) = self.libraries.get(name)?;
        // A library that comes from its snapshot has neither notes nor source locations.
        let is_unplaced: bool = self.system.outer.map.definer(entry).is_none();
        let note: Option<&[u8]> = self.system.outer.names.note(entry.address);
        ((entry.address as i64) < before
            && note
                .map_or(is_unplaced || entry.is(flag::INLINE), |note| note.trim_ascii() == effect.as_bytes()))
        .then_some((effect, help))
    }

    pub fn describe(&self, entry: Entry) -> Description {
        let System { vm, outer, boot, .. } = self.system;
        let name: &str = std::str::from_utf8(vm.name(entry.address)).unwrap_or_default();
        let in_kernel = || {
            self.kernel
                .get(name)
                .or(name.starts_with("arg").then_some(&ARG))
                .map(|doc| (doc.effect, doc.help))
        };
        let built_in: Option<(&str, &str)> = if entry.address as i64 >= boot.kernel().last {
            in_kernel()
        } else if entry.address as i64 >= boot.booted().last {
            // The words `arg0`, `arg1` and so on are the kernel's, but may be defined after the boot file's
            // words.
            let argument = || in_kernel().filter(|_| name.starts_with("arg"));
            self.boot.get(name).copied().or_else(argument).or_else(|| self.describe_imported(entry, name))
        } else {
            self.describe_imported(entry, name).or_else(|| self.describe_loaded(entry, name))
        };
        if let Some((effect, help)) = built_in {
            return Description { effect: effect.into(), help: help.into() };
        }
        let note = String::from_utf8_lossy(outer.names.note(entry.address).unwrap_or_default());
        let words: Vec<&str> = note.split_whitespace().collect();
        Description { effect: printable(words.join(" ").as_bytes()), help: String::new() }
    }
}
