//! Finds what only the source of a definition shows: the parts of its code that run separately, and the stack
//! comment implied by its declaration of locals.

use std::ops::Range;

use crate::outer::map::archive::{TextOffset, is_blank};
use crate::outer::map::source_map::SourceMap;

/// The most words that are read of a comment or of a declaration of locals.
const LONGEST: usize = 200;

/// Code within a definition that runs separately: the code after `does>`, or a quotation.
pub struct Part {
    pub start: usize,
    pub is_does: bool,
    pub comment: Option<Vec<u8>>,
}

fn words_after(map: &SourceMap, position: TextOffset) -> impl Iterator<Item = &[u8]> {
    map.archive.rest(position).split(is_blank).filter(|word| !word.is_empty()).skip(1).take(LONGEST)
}

/// Returns the parts of the newest definition, whose code begins at cell `start`.
pub fn parts(map: &SourceMap, start: usize) -> Vec<Part> {
    let comment = |position: TextOffset| {
        let mut words = words_after(map, position);
        let text: Vec<u8> = (words.next()? == b"(").then(|| words.collect::<Vec<&[u8]>>().join(&b' '))?;
        Some(text[..memchr::memchr(b')', &text)?].to_vec())
    };
    let part = |(position, cells): (TextOffset, Range<usize>)| {
        let word: &[u8] = map.archive.word(position);
        let is_does: bool = word.eq_ignore_ascii_case(b"does>");
        (is_does || word == b"[:").then(|| Part { start: cells.end, is_does, comment: comment(position) })
    };
    map.words_from(start).filter_map(part).collect()
}

/// Returns the stack comment that a declaration such as `{: a b -- c :}` at the start of a definition stands
/// for.
pub fn declared_effect(map: &SourceMap, start: usize) -> Option<Vec<u8>> {
    let position: TextOffset =
        map.word_starting_at(start).filter(|&it| matches!(map.archive.word(it), b"{:" | b"{"))?;
    let words: Vec<&[u8]> =
        words_after(map, position).take_while(|word| !matches!(*word, b":}" | b"}")).collect();
    let dashes: usize = words.iter().position(|&word| word == b"--")?;
    let inputs: &[&[u8]] = words[..dashes].split(|&word| word == b"|").next()?;
    // Each input is counted as one cell, so a declaration with types or comments among its inputs is skipped.
    let is_plain =
        |word: &&[u8]| !word.ends_with(b":") && !word.ends_with(b"^") && !matches!(*word, b"(" | b"\\");
    inputs.iter().all(is_plain).then(|| [b"x ".repeat(inputs.len()), words[dashes..].join(&b' ')].concat())
}
