//! What a line editor needs to know of a machine.

use std::collections::BTreeMap;

use super::machine::Machine;
use crate::base::headroom;
use crate::diagnostic::text::printable;
use crate::inspect::help::manual::{Description, Manual, Rank, rank};
use crate::outer::number::{self, Number};
use crate::outer::rules::Rules;
use crate::outer::variables::BASE;
use crate::words::System;

/// The most that the copy of one word takes.
const WORD_BYTES: usize = 2048;

/// The words and numbers that a machine understood at one moment.
pub struct Vocabulary {
    /// Name, description and rank, by lower-case name.
    words: BTreeMap<String, (String, Description, Rank)>,
    base: i64,
    bits: u32,
    reads_floats: bool,
    rules: Rules,
}

impl Machine {
    /// A copy of the vocabulary, for completing and colouring.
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
    /// The name, stack effect and description of each word that starts with `prefix`, in order.
    /// An effect or description that is not known is empty.
    pub fn starting_with(&self, prefix: &str) -> impl Iterator<Item = (&str, &str, &str)> {
        let prefix: String = prefix.to_ascii_lowercase();
        (self.words.range(prefix.clone()..))
            .take_while(move |(key, _)| key.starts_with(&prefix))
            .map(|(_, (name, description, _))| (&name[..], &description.effect[..], &description.help[..]))
    }

    /// Whether a word is the user's own, a common one or an internal one.
    pub fn rank(&self, name: &str) -> Option<Rank> {
        self.words.get(&name.to_ascii_lowercase()).map(|word| word.2)
    }

    /// What `base` held.
    pub fn base(&self) -> i64 {
        self.base
    }

    /// Whether `name` is in the dictionary or is part of the syntax.
    pub fn is_word(&self, name: &str) -> bool {
        matches!(name, ":" | ";" | "(" | "\\") || self.words.contains_key(&name.to_ascii_lowercase())
    }

    /// Whether `text` would be read as a number.
    pub fn is_number(&self, text: &str) -> bool {
        let number: Option<Number> = number::parse(text.as_bytes(), self.base, self.bits, &self.rules);
        let is_float = || {
            self.reads_floats && text.contains(['e', 'E']) && number::parse_float(text.as_bytes()).is_some()
        };
        number.map_or_else(is_float, |number| number != Number::OutOfRange)
            && (self.rules.has_syntax || !self.is_word(text))
    }
}
