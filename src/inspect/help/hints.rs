//! Hints about what the user may have meant by an undefined word.

use std::cmp::Reverse;

use super::elsewhere;
use crate::diagnostic::error::Error;
use crate::diagnostic::text::{abridged, lookalike, printable};
use crate::dialect::left_out;

use crate::dialect::table::Dialect;
use crate::outer::Outer;
use crate::outer::compile::constructs::REPEAT_HINT;
use crate::outer::names::transients;
use crate::outer::number::{self, parse_float};
use crate::outer::rules::WordSet;
use crate::outer::source::parse;
use crate::outer::variables::{BASE, READS_FLOATS};
use crate::vm::Vm;

use crate::words::System;
use crate::words::boot_state::BootFile;

/// Returns the bundled library that defines `name`, or that would make it parse as a number.
fn library_with(words: WordSet, name: &str) -> Option<&'static str> {
    let is_float: bool =
        words == WordSet::Family && name.contains('e') && parse_float(name.as_bytes()).is_some();
    if is_float { Some("floats") } else { elsewhere::in_library(words, name).map(|(library, _)| library) }
}

/// Returns the bundled library that a program must require to have a word.
pub fn missing_library(system: &System, name: &str) -> Option<&'static str> {
    library_with(system.outer.rules().words, name).filter(|_| !has_word(system.boot.dialect(), name))
}

fn has_word(dialect: Dialect, name: &str) -> bool {
    elsewhere::in_dialect(dialect, name).is_some()
}

/// Adds a hint to the error for an undefined word. A hint takes a search of the whole dictionary, so it is
/// made only if the error `will_be_read`. The caller must have refreshed the dictionary index.
pub fn explain(system: &System, mut error: Error, will_be_read: bool) -> Error {
    let Some(word) = error.take_undefined_word().map(|word| word.to_ascii_lowercase()) else { return error };
    error.with_any_hint(will_be_read.then(|| hint(system, &word)).flatten())
}

pub fn hint(system: &System, word: &str) -> Option<String> {
    let (rules, dialect) = (system.outer.rules(), system.boot.dialect());
    let is_built_in: bool = has_word(dialect, word);
    Some(match system.boot.file() {
        _ if let Some(hint) = lookalike(word.as_bytes()).or(system.outer.constructs.hint()) => hint.into(),
        _ if system.outer.is_compiling(&system.vm)
            && parse::just_read(&system.vm, &system.outer.sources).nth(1) == Some(b":") =>
        {
            "a definition is still open here: the previous definition may lack its `;`".into()
        }
        _ if matches!(word, "quit" | "exit()" | "q" | ":q") => "to leave, use `bye`".into(),
        _ if word == ")" => "no comment is open here".into(),
        _ if word.starts_with('(') && !word.ends_with(')') => {
            "`(` is a word, and needs a space after it to start a comment".into()
        }
        _ if rules.has_transients && transients::address(word.as_bytes()).is_some() => {
            "the temporary names `t0` to `t9` are lower case, and must be defined before use".into()
        }
        BootFile::Custom(Some(path), _) if is_built_in => {
            let path: String = printable(path.as_os_str().as_encoded_bytes());
            format!("the built-in boot file defines `{word}`, but this is {path}")
        }
        BootFile::Custom(None, _) | BootFile::Nothing if is_built_in => {
            format!("the built-in boot file defines `{word}`, but it is not loaded")
        }
        _ if word == "repeat" && rules.words == WordSet::Family => REPEAT_HINT.into(),
        _ if let Some(library) = missing_library(system, word) => {
            let standard: &str =
                if library == "common" { ", or standard Forth with `--dialect forth2012`" } else { "" };
            format!("`{word}` needs `require {library}`{standard}")
        }
        _ if let Some(hint) = left_out::word_hint(word).filter(|_| rules.words == WordSet::Standard) => hint,
        _ if !is_built_in && has_word(Dialect::Forth2012, word) => {
            let near: String = near_spelling(&system.vm, &system.outer, word)
                .map_or_else(String::new, |near| format!("; or {near}"));
            format!("`{word}` is standard Forth, which needs `--dialect forth2012`{near}")
        }
        _ if word.parse::<i128>().is_ok() => format!("`base` is {}", system.vm.get(BASE)),
        _ if let Some(hint) = misread(system, word) => hint,
        _ if let Some(near) = near_spelling(&system.vm, &system.outer, word) => near,
        _ if system.outer.constructs.is_in_structure() => {
            "inside a control structure, a word such as `const` or `include` cannot take the name after it"
                .into()
        }
        _ => return None,
    })
}

/// Returns a hint for a word that is written as it would be in another language, such as `1+2` or `1.5`.
fn misread(System { vm, outer, arguments, .. }: &System, word: &str) -> Option<String> {
    let is_known = |part: &str| {
        outer.names.find(vm, part.as_bytes()).is_some()
            || number::parse(part.as_bytes(), vm.get(BASE), vm.layout().bits(), outer.rules()).is_some()
    };
    let infix = || {
        let (left, rest): (&str, &str) = word.split_at(word.rfind(['+', '-', '*', '/'])?);
        let (operator, right): (&str, &str) = rest.split_at(1);
        let is_number = |part: &str| part.parse::<i64>().is_ok();
        (is_number(left) && is_number(right)).then(|| {
            format!("an operator comes after its operands, with spaces between: `{left} {right} {operator}`")
        })
    };
    Some(match word {
        _ if let Some(number) = word.strip_prefix("arg").and_then(|digits| digits.parse::<usize>().ok()) => {
            let given: usize = arguments.addresses().len();
            (number >= given).then(|| format!("the command line has no such argument: `argc` is {given}, and the first after the script is `arg2`"))?
        }
        _ if word.contains('.') && word.parse::<f64>().is_ok() && vm.get(BASE) == 10 => {
            let library: &str = if vm.get(READS_FLOATS) == 0 { ", after `require floats`" } else { "" };
            format!("a float is written `{word}e`{library}")
        }
        _ if let Some(hint) = infix() => hint,
        _ if let Some(rest) = word.strip_suffix(';').filter(|rest| is_known(rest)) => {
            format!("`;` is a word, and needs a space before it: `{} ;`", abridged(rest.as_bytes()))
        }
        _ if let Some((opener, rest)) = word.find('"').map(|at| word.split_at(at + 1))
            && !rest.is_empty()
            && is_known(opener) =>
        {
            format!("`{opener}` is a word, and needs a space after it; that space is not part of the string")
        }
        _ if word.len() > 1
            && word.starts_with(':')
            && !outer.is_compiling(vm)
            && near_spelling(vm, outer, word).is_none_or(|near| !near.contains("`:")) =>
        {
            "`:` is a word, and needs a space after it".into()
        }
        _ => return None,
    })
}

fn near_spelling(vm: &Vm, outer: &Outer, word: &str) -> Option<String> {
    nearest_name(vm, outer, word).map(|name| format!("did you mean `{name}`?"))
}

pub fn nearest_name(vm: &Vm, outer: &Outer, word: &str) -> Option<String> {
    let allowed: usize = (word.chars().count() / 3).min(2);
    // The oldest word wins a tie, since the basic words are the most used.
    let (_, name): (usize, &[u8]) = (outer.names.visible(vm).map(|entry| vm.name(entry.address)))
        .filter(|name| name.len().abs_diff(word.len()) <= allowed)
        .map(|name| (strsim::osa_distance(word, &String::from_utf8_lossy(name).to_ascii_lowercase()), name))
        .filter(|(distance, _)| *distance <= allowed)
        .max_by_key(|(distance, name)| (Reverse(*distance), name.first() == word.as_bytes().first()))?;
    Some(printable(name))
}
