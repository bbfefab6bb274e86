//! What a line editor needs to know about a machine's words.

use std::collections::BTreeMap;

use super::machine::Machine;
use crate::base::headroom;
use crate::diagnostic::text::printable;
use crate::inspect::help::manual::{Description, Manual, Rank, rank};
use crate::outer::number::{self, Number};
use crate::outer::rules::Rules;
use crate::outer::variables::BASE;
use crate::words::System;

/// An upper bound on the memory that the copy of one word takes.
const WORD_BYTES: usize = 2048;

/// A snapshot of the words that a machine knows, and of how it reads numbers.
pub struct Vocabulary {
    /// Name, description and rank, by lower-case name.
    words: BTreeMap<String, (String, Description, Rank)>,
    base: i64,
    bits: u32,
    reads_floats: bool,
    rules: Rules,
}

impl Machine {
    /// Returns a snapshot of the vocabulary, for completion and syntax highlighting.
    pub fn vocabulary(&mut self) -> Vocabulary {
        // With too little memory, some words are missing from the copy.
        let _ = self.engine.system.vm.refresh_index();
        let System { vm, outer, .. } = &self.engine.system;
        let manual = Manual::new(&self.engine.system);
        let transients = (b'0'..=b'9').filter_map(|digit| outer.names.find(vm, &[b't', digit]));
        let entries = outer.names.visible(vm).chain(transients).enumerate();
        let mut words: BTreeMap<String, (String, Description, Rank)> = BTreeMap::new();
        for (_, entry) in entries.take_while(|&(count, _)| headroom::allows_item(count, WORD_BYTES)) {
            let name: String = printable(vm.name(entry.address));
            words.insert(
                name.to_ascii_lowercase(),
                (name, manual.describe(entry), rank(&self.engine.system, entry)),
            );
        }
        Vocabulary {
            words,
            base: vm.get(BASE),
            bits: vm.layout().bits(),
            reads_floats: number::float_literal(vm, b"1e").is_some(),
            rules: *outer.rules(),
        }
    }
}

impl Vocabulary {
    /// Returns the name, stack effect and description of each word that starts with `prefix`, sorted by name.
    /// An unknown effect or description is empty.
    pub fn starting_with(&self, prefix: &str) -> impl Iterator<Item = (&str, &str, &str)> {
        let prefix: String = prefix.to_ascii_lowercase();
        (self.words.range(prefix.clone()..))
            .take_while(move |(key, _)| key.starts_with(&prefix))
            .map(|(_, (name, description, _))| (&name[..], &description.effect[..], &description.help[..]))
    }

    /// Returns whether a word is the user's own, a common one or an internal one, or `None` if it is
    /// undefined.
    pub fn rank(&self, name: &str) -> Option<Rank> {
        self.words.get(&name.to_ascii_lowercase()).map(|word| word.2)
    }

    /// Returns the value that `base` had when the snapshot was taken.
    pub fn base(&self) -> i64 {
        self.base
    }

    /// Returns true if `name` is in the dictionary or is part of the syntax.
    pub fn is_word(&self, name: &str) -> bool {
        matches!(name, ":" | ";" | "(" | "\\") || self.words.contains_key(&name.to_ascii_lowercase())
    }

    /// Returns true if the text interpreter would read `text` as a number.
    pub fn is_number(&self, text: &str) -> bool {
        let number: Option<Number> = number::parse(text.as_bytes(), self.base, self.bits, &self.rules);
        let is_float = || {
            self.reads_floats && text.contains(['e', 'E']) && number::parse_float(text.as_bytes()).is_some()
        };
        number.map_or_else(is_float, |number| number != Number::OutOfRange)
            && (self.rules.has_syntax || !self.is_word(text))
    }
}
