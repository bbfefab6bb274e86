//! What the user may have meant by a word that is not defined.

use std::cmp::Reverse;

use super::manual::documented;
use crate::dialect::Dialect;
use crate::error::{Detour, Error};
use crate::outer::rules::WordSet;
use crate::outer::transients;
use crate::outer::variables::BASE;
use crate::place::{lookalike, printable};
use crate::words::System;
use crate::words::boot_state::BootFile;
use crate::words::kernel::{host_words, intrinsics};

/// The Floating-Point word set, and what its users commonly add.
const FLOATING: &str = ">float d>f f! f* f** f+ f- f. f/ f0< f0= f< f> f= f<= f>= f<> f>d f>s f@ f, fabs \
    facos facosh falign faligned falog fasin fasinh fatan fatan2 fatanh fconstant fcos fcosh fdepth \
    fdrop fdup fe. fexp fexpm1 ffield: fliteral fln flnp1 float float+ floats flog floor fmax fmin \
    fnegate fover frot fround fs. fsin fsincos fsinh fsqrt fswap ftan ftanh ftrunc fvalue fvariable \
    f~ df! df@ dfalign dfaligned dffield: dfloat+ dfloats sf! sf@ sfalign sfaligned sffield: sfloat+ \
    sfloats precision set-precision represent s>f";

fn is_float(word: &str) -> bool {
    let literal = |(digits, exponent): (&str, &str)| {
        digits.contains(|digit: char| digit.is_ascii_digit())
            && format!("{digits}e{exponent}0").parse::<f64>().is_ok()
    };
    word.split_once('e').is_some_and(literal) || FLOATING.split_whitespace().any(|name| name == word)
}

/// Whether a dialect's built-in boot file or its own host words have this lower-case name.
fn has_word(dialect: Dialect, name: &str) -> bool {
    let words: WordSet = dialect.row().rules.words;
    dialect.boot_parts().into_iter().flat_map(documented).any(|(word, ..)| word == name)
        || host_words(words, &[]).iter().any(|word| word.doc.name == name)
        || intrinsics(words).iter().any(|op| op.doc().name == name)
}

/// Completes the error for an undefined word. A hint takes a search of the whole dictionary,
/// so it is made only if the error `will_be_read`. The index must be fresh.
pub fn explain(system: &System, mut error: Error, will_be_read: bool) -> Error {
    let Some(Detour::Hint(word)) = error.detour() else { return error };
    let word: String = word.to_ascii_lowercase();
    error.take_detour();
    if system.outer.rules().words == WordSet::Standard && is_float(&word) {
        let message = format!("{}: floating point is not supported", error.message());
        return error.with_message(message);
    }
    error.with_any_hint(will_be_read.then(|| hint(system, &word)).flatten())
}

fn hint(system: &System, word: &str) -> Option<String> {
    let (rules, dialect) = (system.outer.rules(), system.boot.dialect());
    let is_built_in: bool = has_word(dialect, word);
    Some(match system.boot.file() {
        _ if let Some(hint) = lookalike(word.as_bytes()) => hint.into(),
        _ if matches!(word, "quit" | "exit()" | "q" | ":q") => "to leave, use `bye`".into(),
        _ if word == ")" => "no comment is open here".into(),
        _ if word.starts_with('(') && !word.ends_with(')') => {
            "a comment starts with a `(` that stands alone".into()
        }
        _ if rules.has_transients && transients::address(word.as_bytes()).is_some() => {
            "the transient words `t0` to `t9` are lower case, and must be defined before use".into()
        }
        BootFile::Custom(Some(path), _) if is_built_in => {
            let path: String = printable(path.as_os_str().as_encoded_bytes());
            format!("the built-in boot file defines `{word}`, but this is {path}")
        }
        BootFile::Custom(None, _) | BootFile::Nothing if is_built_in => {
            format!("the built-in boot file defines `{word}`, but it is not loaded")
        }
        _ if !is_built_in && has_word(Dialect::Forth2012, word) => {
            let near: String =
                near_spelling(system, word).map_or_else(String::new, |near| format!("; or {near}"));
            format!("`{word}` is standard Forth, which needs `--dialect forth2012`{near}")
        }
        _ if word.parse::<i128>().is_ok() => format!("`base` is {}", system.vm.get(BASE)),
        _ if let Some(near) = near_spelling(system, word) => near,
        _ if system.outer.constructs.is_in_structure() => {
            "inside a control structure, a word such as `const` or `include` cannot take the name after it"
                .into()
        }
        _ => return None,
    })
}

fn near_spelling(System { vm, outer, .. }: &System, word: &str) -> Option<String> {
    let allowed: usize = (word.chars().count() / 3).min(2);
    // Among equals the oldest wins, since the basic words are the most used.
    let (_, name): (usize, &[u8]) = (outer.names.visible(vm).map(|entry| vm.name(entry.address)))
        .filter(|name| name.len().abs_diff(word.len()) <= allowed)
        .map(|name| (strsim::osa_distance(word, &String::from_utf8_lossy(name).to_ascii_lowercase()), name))
        .filter(|(distance, _)| *distance <= allowed)
        .max_by_key(|(distance, name)| (Reverse(*distance), name.first() == word.as_bytes().first()))?;
    Some(format!("did you mean `{}`?", printable(name)))
}
