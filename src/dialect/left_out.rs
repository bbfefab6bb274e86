//! The words and files of Gforth that qwc leaves out, and what to use instead.

/// The table. Each paragraph has a line of advice, and then the words or files that the advice is for.
const TABLE: &str = include_str!("../../boot/left-out.txt");

fn advice(name: &str) -> Option<&'static str> {
    let mut groups = TABLE.split("\n\n").filter_map(|paragraph| paragraph.split_once('\n'));
    groups.find(|(_, names)| names.split_whitespace().any(|other| other == name)).map(|(advice, _)| advice)
}

/// Returns the hint for an undefined word that Gforth has. `word` must be in lower case.
pub fn word_hint(word: &str) -> Option<String> {
    advice(word)
        .filter(|_| !word.ends_with(".fs"))
        .map(|advice| format!("qwc leaves out Gforth's `{word}`: {advice}"))
}

/// Returns the hint for a missing file that is in Gforth's library.
pub fn file_hint(name: &[u8]) -> Option<&'static str> {
    let name: &str = str::from_utf8(name).ok().filter(|name| name.ends_with(".fs"))?;
    advice(name).or_else(|| advice(&format!("{}/*.fs", name.split_once('/')?.0)))
}
