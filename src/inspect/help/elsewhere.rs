//! Describes the words that a machine lacks: those of libraries that are not loaded, and those of the other language.

use super::manual::documented;
use crate::dialect::library::{LIBRARIES, Library};
use crate::dialect::table::Dialect;
use crate::outer::rules::WordSet;
use crate::vm::instruction::Doc;
use crate::words::groups::table::imported;
use crate::words::kernel::{host_words, intrinsics};

fn docs_in(text: &'static str) -> impl Iterator<Item = Doc> {
    documented(text).map(|(name, effect, help)| Doc { name, effect, help })
}

/// Returns the descriptions in a text, unless a quick search shows that the text cannot document `name`.
fn docs_near(text: &'static str, name: &str) -> impl Iterator<Item = Doc> + use<> {
    let spellings: [String; 2] =
        [name.to_ascii_lowercase(), name.to_ascii_uppercase()].map(|name| name + " ( ");
    let may_have: bool =
        spellings.iter().any(|it| memchr::memmem::find(text.as_bytes(), it.as_bytes()).is_some());
    docs_in(if may_have { text } else { "" })
}

/// Returns the words that a library defines or imports.
pub fn words_of(library: &Library, words: WordSet) -> impl Iterator<Item = Doc> + use<> {
    let parts: &'static [&'static str] = library.parts(words).unwrap_or_default();
    parts.iter().flat_map(|part| docs_in(part).chain(imported(part).flat_map(|group| group.docs())))
}

/// Returns the first bundled library that has a word, and the word's description.
pub fn in_library(words: WordSet, name: &str) -> Option<(&'static str, Doc)> {
    let own = |library: &Library| {
        let parts = library.parts(words).unwrap_or_default().iter();
        let docs =
            parts.flat_map(|part| docs_near(part, name).chain(imported(part).flat_map(|group| group.docs())));
        docs.filter(|doc| doc.name.eq_ignore_ascii_case(name)).last()
    };
    LIBRARIES.iter().find_map(|library| Some((library.name, own(library)?)))
}

/// Returns the description of a word that a dialect has in its built-in boot file, or as a host word or an intrinsic.
pub fn in_dialect(dialect: Dialect, name: &str) -> Option<Doc> {
    let words: WordSet = dialect.row().rules.words;
    let (host_words, named) = host_words(words, &[]);
    let kernel = host_words
        .into_iter()
        .take(named)
        .map(|word| word.doc)
        .chain(intrinsics(words).iter().map(|op| op.doc()));
    kernel
        .chain(dialect.boot_parts().into_iter().flat_map(|part| docs_near(part, name)))
        .filter(|doc| doc.name.eq_ignore_ascii_case(name))
        .last()
}

/// Returns what `help` says of a word that is not defined.
pub fn describe(words: WordSet, name: &str) -> Option<String> {
    let (other, language): (Dialect, &str) = match words {
        WordSet::Family => (Dialect::Forth2012, "standard Forth, which `qwc -d std` runs"),
        WordSet::Standard => (Dialect::Qwc, "the qwc dialect, which `qwc -d qwc` runs"),
    };
    let (Doc { name, effect, help }, whence): (Doc, String) =
        match (in_library(words, name), in_dialect(other, name)) {
            (Some((library, doc)), None) => (doc, format!("It needs `require {library}`.")),
            (Some((library, doc)), Some(_)) => {
                (doc, format!("It needs `require {library}`, and is built into {language}."))
            }
            (None, Some(doc)) => (doc, format!("It is a word of {language}.")),
            (None, None) => {
                let (library, doc) = in_library(other.row().rules.words, name)?;
                (doc, format!("It is a word of {language}, and needs `require {library}` there."))
            }
        };
    Some(format!("{name} ( {effect} )\n  {help}\n  {whence}\n"))
}
