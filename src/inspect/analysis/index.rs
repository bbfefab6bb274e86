//! Turns each step into tokens and symbols.
//!
//! Nothing here knows a defining or parsing word by its name. The text that a word has parsed is compared with the
//! entries that the word has made or looked up, so a program's own words are understood like the built-in ones.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::results::{Analysis, Home, Span, Symbol, SymbolKind, Token, TokenKind};
use super::step::{Step, words_in};
use crate::base::cell::ToUsize;
use crate::outer::flag;
use crate::outer::names::search_order;
use crate::outer::names::table::NAMELESS;
use crate::outer::number;
use crate::outer::rules::color;
use crate::outer::variables::{BASE, STATE};
use crate::vm::dictionary::entries::Entry;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::{LAST, MEM};
use crate::words::System;

/// The most entries that one word of source is credited with.
const MOST_MADE: usize = 256;

#[derive(Default)]
pub struct Index {
    /// The symbol of each entry that has been defined in a file or used, by the entry's address.
    pub symbols: FxHashMap<usize, usize>,
    /// The count of entries made so far, and the address of the newest.
    seen: (u64, i64),
    /// The entries that the current word of a file has made, newest first.
    made: Vec<Entry>,
    /// The locals in scope, oldest first: each one's address and symbol.
    locals: Vec<(usize, usize)>,
    /// The symbol of the colon definition that is open.
    pub open: Option<usize>,
}

pub fn is_number(System { vm, outer, .. }: &System, word: &[u8]) -> bool {
    number::parse(word, vm.get(BASE), vm.layout().bits(), outer.rules()).is_some()
}

fn extend(analysis: &mut Analysis, symbol: usize, file: usize, end: usize) {
    if let Home::File { name, extent } = &mut analysis.symbols[symbol].home
        && name.file == file
    {
        extent.end = extent.end.max(end);
    }
}

pub fn kind_of(System { vm, outer, .. }: &System, entry: Entry) -> SymbolKind {
    let start: usize = entry.token.to_usize();
    let is_whole: bool =
        vm.instructions(start).nth(1).is_some_and(|(_, next)| next == Instruction::Op(Op::Exit));
    match vm.first_number(start).filter(|_| is_whole) {
        _ if outer.rules().has_word_lists && search_order::is_local(vm, entry) => SymbolKind::Local,
        Some(_) => SymbolKind::Constant,
        None => SymbolKind::Word,
    }
}

impl Index {
    /// Takes note of the entries that have been made since the last call. They are kept for the current word of a file if
    /// `are_own`.
    pub fn catch_up(&mut self, System { vm, outer, .. }: &System, are_own: bool) {
        let (count, last): (u64, i64) =
            std::mem::replace(&mut self.seen, (outer.names.count(), vm.get(LAST)));
        if count == outer.names.count() {
            return;
        }
        let newest: Option<Entry> = vm.entry(outer.names.newest(vm)).ok();
        let older =
            |entry: &Entry| vm.older(*entry).filter(|it| entry.address >= MEM && (it.address as i64) < last);
        let new = std::iter::successors(newest, older).take((outer.names.count() - count) as usize);
        let new: Vec<Entry> = new.inspect(|entry| _ = self.symbols.remove(&entry.address)).collect();
        if are_own {
            self.made.splice(0..0, new.into_iter().filter(|entry| vm.name(entry.address) != NAMELESS));
            self.made.truncate(MOST_MADE);
        }
    }

    /// Returns the index of an entry's symbol. An entry that no file has defined gets its symbol here.
    pub fn symbol_of(&mut self, analysis: &mut Analysis, system: &System, entry: Entry) -> usize {
        let name: &[u8] = system.vm.name(entry.address);
        let known = self.symbols.get(&entry.address).copied();
        let known =
            known.filter(|&symbol| !name.is_ascii() || analysis.symbols[symbol].name.as_bytes() == name);
        let symbol: usize = known.unwrap_or_else(|| self.add(analysis, system, entry, Home::BuiltIn));
        analysis.symbols[symbol].is_immediate |= entry.is(flag::IMMEDIATE);
        symbol
    }

    fn add(&mut self, analysis: &mut Analysis, system: &System, entry: Entry, home: Home) -> usize {
        let name: String = String::from_utf8_lossy(system.vm.name(entry.address)).into();
        analysis.symbols.push(Symbol { name, home, kind: kind_of(system, entry), ..Symbol::default() });
        self.symbols.insert(entry.address, analysis.symbols.len() - 1);
        analysis.symbols.len() - 1
    }

    /// Adds the tokens and symbols of a step. `looked_up` holds the entries that the word has found by their names.
    pub fn record(
        &mut self,
        analysis: &mut Analysis,
        system: &System,
        step: &Step,
        looked_up: &[Entry],
        has_failed: bool,
    ) {
        let first: usize = analysis.files[step.file].tokens.len();
        self.follow_scopes(analysis, system, step);
        let has_defined: bool = self.define(analysis, system, step);
        let (text, rules): (&str, _) = (&analysis.files[step.file].text, system.outer.rules());
        let word: &str = &text[step.word.clone()];
        let is_comment: bool =
            matches!(word, "(" | "\\") || (rules.has_colors && system.vm.get(STATE) == color::COMMENT);
        let is_skipped: bool = step.only_skips() && !word.contains('"') && !has_defined && !has_failed;
        let kind: Option<TokenKind> = match step.found {
            _ if is_comment => {
                let comment = Token { range: step.word.start..step.end(), kind: TokenKind::Comment };
                return analysis.files[step.file].tokens.push(comment);
            }
            _ if analysis.files[step.file].tokens[first..].iter().any(|it| it.range == step.word) => None,
            Some((_, symbol)) => Some(TokenKind::Use(symbol)),
            None if rules.has_syntax && matches!(word, ":" | ";" | "[" | "]") => Some(TokenKind::Syntax),
            None if is_number(system, word.as_bytes()) => Some(TokenKind::Number),
            None if number::float_literal(&system.vm, word.as_bytes()).is_some() => Some(TokenKind::Number),
            None if has_failed => Some(TokenKind::Undefined),
            None => None,
        };
        let is_long: bool = !step.parsed.is_empty() && words_in(text, step.parsed.clone()).nth(1).is_some();
        // A word that is neither defined nor a number, such as `"text"` or `->name`, is its own parsed text.
        let rest: Range<usize> =
            if kind.is_some() { step.parsed.clone() } else { step.word.start..step.end() };
        if !(looked_up.is_empty() || (is_skipped && is_long)) {
            self.refer(analysis, system, step, rest.clone(), looked_up, first);
        }
        let tokens: &mut Vec<Token> = &mut analysis.files[step.file].tokens;
        if tokens.len() == first && !rest.is_empty() {
            tokens.push(Token {
                range: rest,
                kind: if is_skipped { TokenKind::Comment } else { TokenKind::Text },
            });
        }
        tokens.extend(kind.map(|kind| Token { range: step.word.clone(), kind }));
        tokens[first..].sort_unstable_by_key(|token| token.range.start);
        if let Some((_, symbol)) = step.found {
            analysis.symbols[symbol].is_defining |= has_defined;
            analysis.symbols[symbol].is_parsing |= !step.parsed.is_empty();
        }
    }

    /// Extends the open definition and the locals in scope over a step, and ends those that the step has ended.
    fn follow_scopes(&mut self, analysis: &mut Analysis, system: &System, step: &Step) {
        self.open.into_iter().for_each(|symbol| extend(analysis, symbol, step.file, step.end()));
        self.open.take_if(|_| !step.after.is_open);
        let has_ended = |(address, _): &mut (usize, usize)| {
            !step.after.is_open || (*address as i64) < system.vm.get(LAST)
        };
        while let Some((_, symbol)) = self.locals.pop_if(has_ended) {
            extend(analysis, symbol, step.file, step.word.start);
        }
    }

    /// Ends the locals of a definition that is still open at the end of its file.
    pub fn end_locals(&mut self, analysis: &mut Analysis) {
        for (_, symbol) in self.locals.drain(..) {
            if let Home::File { name, extent } = &mut analysis.symbols[symbol].home {
                extent.end = analysis.files[name.file].text.len();
            }
        }
    }

    /// Makes a symbol for each entry that a step has made. Returns true if there is any.
    fn define(&mut self, analysis: &mut Analysis, system: &System, step: &Step) -> bool {
        let made: Vec<Entry> = std::mem::take(&mut self.made);
        if made.is_empty() {
            return false;
        }
        let text: &str = &analysis.files[step.file].text;
        // In dwc, a colour can make the word itself the name.
        let start: usize = if step.parsed.is_empty() { step.word.start } else { step.parsed.start };
        let mut words: Vec<Range<usize>> = words_in(text, start..step.end()).take(2 * MOST_MADE).collect();
        let nearest: Range<usize> = words.first().unwrap_or(&step.word).clone();
        for &entry in made.iter().rev() {
            let text: &[u8] = analysis.files[step.file].text.as_bytes();
            let spelled = words
                .iter()
                .position(|word| text[word.clone()].eq_ignore_ascii_case(system.vm.name(entry.address)));
            let spelled: Option<Range<usize>> = spelled.map(|index| words.remove(index));
            let name = Span { file: step.file, range: spelled.clone().unwrap_or(nearest.clone()) };
            let symbol: usize =
                self.add(analysis, system, entry, Home::File { name, extent: step.word.start..step.end() });
            let tokens: &mut Vec<Token> = &mut analysis.files[step.file].tokens;
            tokens.extend(spelled.map(|range| Token { range, kind: TokenKind::Definition(symbol) }));
            let own: &mut Symbol = &mut analysis.symbols[symbol];
            let address: Option<i64> = system.vm.first_number(entry.token.to_usize());
            if own.kind == SymbolKind::Local {
                self.locals.push((entry.address, symbol));
            } else if step.after.is_open && step.after.is_compiling {
                (own.kind, self.open) = (SymbolKind::Word, Some(symbol));
            } else if address
                .is_some_and(|address| (step.before.data_end..=step.after.data_end).contains(&address))
            {
                own.kind = SymbolKind::Variable;
            }
        }
        true
    }

    /// Adds a use for each name within `range` that has been looked up. The step's tokens start at the index `first`.
    fn refer(
        &mut self,
        analysis: &mut Analysis,
        system: &System,
        step: &Step,
        range: Range<usize>,
        looked_up: &[Entry],
        first: usize,
    ) {
        let words: Vec<Range<usize>> =
            words_in(&analysis.files[step.file].text, range).take(2 * MOST_MADE).collect();
        for word in words {
            let file = &analysis.files[step.file];
            let text: &[u8] = &file.text.as_bytes()[word.clone()];
            let place_of = |entry: &Entry| {
                let name: &[u8] = system.vm.name(entry.address);
                let inside =
                    || text.windows(name.len().max(1)).rposition(|part| part.eq_ignore_ascii_case(name));
                let start: usize =
                    word.start + inside().filter(|_| word == step.word || name.len() == text.len())?;
                file.text.get(start..start + name.len()).map(|_| (*entry, start..start + name.len()))
            };
            let is_taken: bool = file.tokens[first..].iter().any(|token| token.range == word);
            if let Some((entry, range)) =
                looked_up.iter().filter_map(place_of).max_by_key(|it| it.1.len()).filter(|_| !is_taken)
            {
                let kind = TokenKind::Use(self.symbol_of(analysis, system, entry));
                analysis.files[step.file].tokens.push(Token { range, kind });
            }
        }
    }
}
