//! What the user may have meant by a word that is not defined.

use std::cmp::Reverse;

use crate::boot::Loaded;
use crate::error::{Error, code};
use crate::machine::Machine;
use crate::place::{abridged, printable};
use crate::vm::dialect::{Dialect, Rules};
use crate::vm::layout::Variable;

/// The Floating-Point word set, and what its users commonly add.
const FLOATING: &str = ">float d>f f! f* f** f+ f- f. f/ f0< f0= f< f> f= f<= f>= f<> f>d f>s f@ f, fabs \
    facos facosh falign faligned falog fasin fasinh fatan fatan2 fatanh fconstant fcos fcosh fdepth \
    fdrop fdup fe. fexp fexpm1 ffield: fliteral fln flnp1 float float+ floats flog floor fmax fmin \
    fnegate fover frot fround fs. fsin fsincos fsinh fsqrt fswap ftan ftanh ftrunc fvalue fvariable \
    f~ df! df@ dfalign dfaligned dffield: dfloat+ dfloats sf! sf@ sfalign sfaligned sffield: sfloat+ \
    sfloats precision set-precision represent s>f";

/// Adds a hint if `text` has a character that looks like a blank or a quote but is none.
pub fn for_text(error: Error, text: &[u8]) -> Error {
    match lookalike(&String::from_utf8_lossy(&text[..text.len().min(4096)])) {
        Some(hint) => error.with_hint(hint.into()),
        None => error,
    }
}

fn lookalike(text: &str) -> Option<&'static str> {
    if text.contains(['\u{A0}', '\u{2007}', '\u{202F}']) {
        Some("there is a no-break space in it, perhaps pasted from a web page; type a plain space")
    } else if text.contains(['“', '”', '„', '‘', '’']) {
        Some("there is a curly quote in it, perhaps pasted from a web page; type a straight quote")
    } else if text.contains('\u{FEFF}') {
        Some("there is a byte-order mark in it, perhaps from joining two files")
    } else {
        None
    }
}

fn is_float(word: &str) -> bool {
    let literal = |(digits, exponent): (&str, &str)| {
        digits.contains(|digit: char| digit.is_ascii_digit())
            && format!("{digits}e{exponent}0").parse::<f64>().is_ok()
    };
    word.split_once('e').is_some_and(literal) || FLOATING.split_whitespace().any(|name| name == word)
}

impl Machine {
    #[cold]
    pub(crate) fn undefined(&self, word: &[u8]) -> Error {
        let shown: String = abridged(word);
        let lower: String = String::from_utf8_lossy(&word[..word.len().min(256)]).to_ascii_lowercase();
        let floating: bool = self.vm.rules == Rules::Standard && is_float(&lower);
        let why: &str = if floating { ": floating point is not supported" } else { "" };
        let error: Error = Error::new(code::UNDEFINED_WORD, format!("undefined word `{shown}`{why}"));
        // A hint takes a search of the whole dictionary, which is wasted on `catch`.
        match (self.will_be_reported(&error) && !floating).then(|| self.hint(&lower)).flatten() {
            Some(hint) => error.with_hint(hint),
            None => error,
        }
    }

    fn hint(&self, word: &str) -> Option<String> {
        let family: bool = self.vm.rules != Rules::Standard;
        Some(if let Some(hint) = lookalike(word) {
            hint.into()
        } else if matches!(word, "quit" | "exit()" | "q" | ":q") {
            "to leave, use `bye`".into()
        } else if word == ")" {
            "no comment is open here".into()
        } else if word.starts_with('(') && !word.ends_with(')') {
            "a comment starts with a `(` that stands alone".into()
        } else if family && matches!(word.as_bytes(), [b't', b'0'..=b'9']) {
            "the transient words `t0` to `t9` are lower case, and must be defined before use".into()
        } else if !matches!(self.boot, Loaded::BuiltIn) && self.dialect.has_word(word) {
            format!(
                "the built-in boot file defines `{word}`, but {}",
                match &self.boot {
                    Loaded::Custom(Some(path), _) =>
                        format!("this is {}", printable(path.as_os_str().as_encoded_bytes())),
                    _ => "it is not loaded".into(),
                }
            )
        } else if family && !self.dialect.has_word(word) && Dialect::Forth2012.has_word(word) {
            let near: String =
                self.near_spelling(word).map_or_else(String::new, |near| format!("; or {near}"));
            format!("`{word}` is standard Forth, which needs `--dialect forth2012`{near}")
        } else if word.parse::<i128>().is_ok() {
            format!("`base` is {}", self.vm.get(Variable::Base))
        } else {
            let in_structure = || {
                "inside a control structure, a word such as `const` or `include` cannot take the name after it".into()
            };
            self.near_spelling(word).or_else(|| self.in_structure().then(in_structure))?
        })
    }

    fn near_spelling(&self, word: &str) -> Option<String> {
        let allowed: usize = (word.chars().count() / 3).min(2);
        let names = self.vm.visible_entries().map(|entry| self.vm.name(entry.address));
        // Among equals the oldest wins, since the basic words are the most used.
        let (_, name): (usize, &[u8]) = names
            .filter(|name| name.len().abs_diff(word.len()) <= allowed)
            .map(|name| {
                (strsim::osa_distance(word, &String::from_utf8_lossy(name).to_ascii_lowercase()), name)
            })
            .filter(|(distance, _)| *distance <= allowed)
            .max_by_key(|(distance, name)| (Reverse(*distance), name.first() == word.as_bytes().first()))?;
        Some(format!("did you mean `{}`?", printable(name)))
    }
}
