//! What a line editor needs to know of a machine.

use std::collections::BTreeMap;

use crate::headroom;
use crate::inspect::help::{Description, Manual};
use crate::machine::Machine;
use crate::outer::number::{self, Number};
use crate::place::printable;
use crate::vm::dialect::Rules;
use crate::vm::layout::Variable;

/// The most that the copy of one word takes.
const WORD_BYTES: usize = 2048;

/// The words and numbers that a machine understood at one moment.
pub struct Vocabulary {
    /// Name and description, by lower-case name.
    words: BTreeMap<String, (String, Description)>,
    base: i64,
    bits: u32,
    rules: Rules,
}

impl Machine {
    /// A copy of the vocabulary, for completing and colouring.
    pub fn vocabulary(&mut self) -> Vocabulary {
        // With too little memory, some words are missing from the copy.
        let _ = self.vm.refresh_index();
        let manual: Manual = Manual::new(self);
        let transients = (b'0'..=b'9').filter_map(|digit| self.vm.find(&[b't', digit]));
        let entries = self.vm.visible_entries().chain(transients).enumerate();
        let mut words: BTreeMap<String, (String, Description)> = BTreeMap::new();
        for (_, entry) in entries.take_while(|&(count, _)| headroom::allows_item(count, WORD_BYTES)) {
            let name: String = printable(self.vm.name(entry.address));
            words.insert(name.to_ascii_lowercase(), (name, manual.describe(entry)));
        }
        Vocabulary {
            words,
            base: self.vm.get(Variable::Base),
            bits: self.vm.layout.bits(),
            rules: self.vm.rules,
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
            .map(|(_, (name, description))| (&name[..], &description.effect[..], &description.help[..]))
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
        let number: Option<Number> = number::parse(text.as_bytes(), self.base, self.bits, self.rules);
        number.is_some_and(|number| number != Number::OutOfRange)
            && !(self.rules == Rules::Standard && self.is_word(text))
    }
}
