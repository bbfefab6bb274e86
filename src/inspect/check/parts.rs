//! Finds the parts of a definition that run separately, and the stack comments that only its source has.

use std::ops::Range;

use crate::outer::map::archive::TextOffset;
use crate::outer::map::facts::Fact;
use crate::outer::map::source_map::SourceMap;
use crate::outer::names::notes::JOINT;

/// The most bytes that are searched for the end of a comment.
const LONGEST: usize = 1024;

/// Code within a definition that runs separately: the code after `does>`, or a quotation.
pub struct Part {
    pub start: usize,
    pub is_does: bool,
    pub comment: Vec<u8>,
}

/// Returns the comments that follow the word at `position` on its line, joined as in a note.
pub fn comments_after(map: &SourceMap, position: TextOffset) -> Option<Vec<u8>> {
    let rest: &[u8] = &map.archive.rest(position)[map.archive.word(position).len()..];
    let (mut rest, mut comments): (&[u8], Vec<&[u8]>) = (&rest[..rest.len().min(LONGEST)], Vec::new());
    while let [b'(', b' ' | b'\t', inside @ ..] =
        &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..]
    {
        let end: usize = memchr::memchr(b')', inside)?;
        comments.push(&inside[..end]);
        rest = &inside[end + 1..];
    }
    (!comments.is_empty()).then(|| comments.join(JOINT.as_bytes()))
}

/// Returns the parts of the definition that has these cells.
pub fn parts(map: &SourceMap, cells: Range<usize>) -> Vec<Part> {
    let part = |(start, fact): &(usize, Fact)| {
        let comment = || comments_after(map, map.word_at(start - 1)?.0);
        matches!(fact, Fact::Does | Fact::Quotation).then(|| Part {
            start: *start,
            is_does: matches!(fact, Fact::Does),
            comment: comment().or_else(|| declared_effect(map, *start)).unwrap_or_default(),
        })
    };
    map.facts.within(cells.start + 1..cells.end).filter_map(part).collect()
}

/// Returns the stack comment that a declaration of locals, such as `{: a b -- c :}`, gives the code at `start`.
pub fn declared_effect(map: &SourceMap, start: usize) -> Option<Vec<u8>> {
    let text =
        |(_, fact): &(usize, Fact)| if let Fact::Effect(text) = fact { Some(text.to_vec()) } else { None };
    map.facts.within(start..start + 1).find_map(text)
}
