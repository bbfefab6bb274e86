//! The stack comments of the user's words, for `help` and completion.

use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::vm::layout::MEM;

const LONGEST: usize = 200;
/// What stands between two comments in a note, so that the note in parentheses reads like the source.
pub const JOINT: &str = " ) ( ";

#[derive(Default)]
pub struct Notes {
    /// Each entry's address, highest first, and where its note starts in `text`.
    starts: Vec<(usize, usize)>,
    text: Vec<u8>,
}

impl Notes {
    /// Stores an entry's stack comment. A further comment is added only if it is about another stack.
    pub fn add(&mut self, entry: usize, note: &[u8]) -> Result<()> {
        if let Some(&(_, start)) = self.starts.last().filter(|&&(newest, _)| newest == entry) {
            if matches!(note.trim_ascii(), [_, b':', b' ', ..]) && self.text.len() - start < LONGEST {
                headroom::reserve(&mut self.text, LONGEST, "stack comments")?;
                self.text.extend(
                    JOINT
                        .as_bytes()
                        .iter()
                        .chain(note.trim_ascii())
                        .take(LONGEST - (self.text.len() - start)),
                );
            }
        } else if entry >= MEM && self.starts.last().is_none_or(|&(newest, _)| entry < newest) {
            headroom::reserve(&mut self.text, LONGEST, "stack comments")?;
            headroom::push(&mut self.starts, (entry, self.text.len()), "stack comments")?;
            self.text.extend(note.trim_ascii().iter().take(LONGEST));
        }
        Ok(())
    }

    /// Drops the comments of the forgotten entries that a new entry at the address `entry` replaces.
    pub fn forget(&mut self, entry: usize) {
        while let Some((_, start)) = self.starts.pop_if(|(newest, _)| *newest <= entry) {
            self.text.truncate(start);
        }
    }

    /// Returns a note unless it may have been cut short.
    pub fn whole(&self, entry: usize) -> Option<&[u8]> {
        self.get(entry).map(|note| if note.len() < LONGEST { note } else { b"... --" })
    }

    pub fn get(&self, entry: usize) -> Option<&[u8]> {
        let index: usize = self.starts.binary_search_by(|(other, _)| entry.cmp(other)).ok()?;
        let end: usize = self.starts.get(index + 1).map_or(self.text.len(), |next| next.1);
        Some(&self.text[self.starts[index].1..end])
    }
}

#[cfg(feature = "image")]
impl Notes {
    /// Returns each entry's address and stack comment, oldest first.
    pub fn all(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.starts.iter().filter_map(|&(entry, _)| Some((entry, self.get(entry)?)))
    }
}
