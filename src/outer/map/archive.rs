//! Copies of the source text that code was compiled from, since a source's own text goes when it ends.
//!
//! Only the lines around that code are copied, so a script of data or a long stream costs little.

use std::ops::Range;
use std::sync::Arc;

use crate::base::headroom;
use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::char_start;
use crate::outer::source::text::{BLOCK_LINE, Origin, Source, line_end};

/// Bytes that are copied at least, and the longest gap that is copied to keep two pieces one.
const CHUNK: usize = 1024;
/// The lines before a word that are copied with it, for `locate` to show.
pub const CONTEXT_LINES: usize = 3;
/// The bytes from one checkpoint to the next.
const CHECKPOINT_GAP: usize = 4096;
const WHAT: &str = "source text";

/// The number of a byte in the archive.
pub type TextOffset = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Library,
    /// Typed, piped or passed in, or a block.
    Other,
}

/// Consecutive lines of one source.
pub struct Piece {
    pub(super) start: TextOffset,
    pub name: Arc<str>,
    pub(super) first_line: usize,
    pub kind: Kind,
    /// Tells one reading of a file from another.
    pub reading: u32,
}

/// The part of a source's text that the end of the archive is a copy of.
struct Window {
    reading: u32,
    addresses: Range<usize>,
    start: TextOffset,
    /// A block's lines get the ends that they lack.
    is_block: bool,
}

pub struct Archive {
    pub(super) text: Vec<u8>,
    pub(super) pieces: Vec<Piece>,
    /// The lines and columns of some positions, in order, so that others can be counted from nearby.
    checkpoints: Vec<(TextOffset, Cursor)>,
    window: Option<Window>,
    /// Past so many bytes nothing more is copied, and code has no places.
    pub(super) limit: usize,
    /// The pieces before this position have come from an image, and stay.
    pub(super) kept: TextOffset,
    /// A reading whose text did not fit, and is not tried again.
    refused: Option<u32>,
}

pub fn is_blank(byte: &u8) -> bool {
    *byte <= b' '
}

/// The start of the line so many before the one that holds the end of `text`.
fn lines_back(text: &[u8], lines: usize) -> usize {
    memchr::memrchr_iter(b'\n', text).nth(lines).map_or(0, |at| at + 1)
}

/// A path without its folders, since one file can be reached by many.
pub fn file_name(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

impl Window {
    #[inline]
    fn position(&self, address: usize) -> TextOffset {
        let offset: usize = address - self.addresses.start;
        self.start + (offset + if self.is_block { offset / BLOCK_LINE } else { 0 }) as TextOffset
    }
}

impl Archive {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            text: Vec::new(),
            pieces: Vec::new(),
            checkpoints: Vec::new(),
            window: None,
            kept: 0,
            refused: None,
            limit: limit.min(i32::MAX as usize),
        }
    }

    /// The position of the text at an address, if that is in the newest copy.
    #[inline(always)]
    pub(super) fn find(&self, reading: u32, address: usize) -> Option<TextOffset> {
        let window: &Window = self.window.as_ref()?;
        (window.reading == reading && window.addresses.contains(&address)).then(|| window.position(address))
    }

    /// The position of a copy of the text at `address`. `continues` asks for it to join the newest piece.
    #[inline]
    pub(super) fn keep(
        &mut self,
        source: &mut Source,
        memory: &[u8],
        address: usize,
        continues: bool,
    ) -> Option<TextOffset> {
        match self.find(source.reading(), address) {
            Some(position) => Some(position),
            _ if self.refused == Some(source.reading()) => None,
            _ => {
                let position: Option<TextOffset> = self.copy(source, memory, address, continues);
                self.refused = position.is_none().then_some(source.reading());
                position
            }
        }
    }

    #[cold]
    fn copy(
        &mut self,
        source: &mut Source,
        memory: &[u8],
        address: usize,
        continues: bool,
    ) -> Option<TextOffset> {
        let text: Range<usize> = Some(source.text()).filter(|text| text.contains(&address))?;
        let is_block: bool = matches!(source.origin(), Origin::Block(_));
        let end: usize = if source.is_stream() {
            text.end
        } else {
            line_end(memory, (address + CHUNK).min(text.end)..text.end)
        };
        let can_grow = |window: &Window| {
            let gap: Option<&[u8]> = memory.get(window.addresses.end..address);
            window.reading == source.reading() && gap.is_some_and(|gap| continues || gap.len() < CHUNK)
        };
        if let Some(mut window) = self.window.take().filter(can_grow) {
            self.append(&memory[window.addresses.end..end])?;
            window.addresses.end = end;
            self.add_checkpoints();
            return Some(self.window.insert(window).position(address));
        }
        let start: usize = if source.is_stream() {
            text.start
        } else {
            text.start + lines_back(&memory[text.start..address], CONTEXT_LINES)
        };
        let window = Window {
            reading: source.reading(),
            addresses: start..end,
            start: self.text.len() as TextOffset,
            is_block,
        };
        headroom::reserve(&mut self.pieces, 1, WHAT).ok()?;
        let first_line: usize = if is_block { 0 } else { source.cursor(memory, start).line };
        let follows =
            |piece: &Piece| piece.reading == source.reading() && source.is_stream() && start == text.start;
        let joins: bool = continues && self.pieces.last().is_some_and(follows) && self.text.ends_with(b"\n");
        if is_block {
            self.append(&memory[start..end].chunks(BLOCK_LINE).collect::<Vec<&[u8]>>().join(&b'\n'))?;
        } else {
            self.append(&memory[start..end])?;
        }
        let kind: Kind = match source.origin() {
            Origin::File(_) => Kind::File,
            Origin::Library(_) => Kind::Library,
            _ => Kind::Other,
        };
        if !joins {
            self.pieces.push(Piece {
                start: window.start,
                name: source.name(),
                first_line,
                kind,
                reading: source.reading(),
            });
        }
        self.add_checkpoints();
        Some(self.window.insert(window).position(address))
    }

    fn append(&mut self, text: &[u8]) -> Option<()> {
        let used: usize = self.text.len() + size_of_val(&*self.pieces);
        (used + text.len() <= self.limit).then_some(())?;
        headroom::reserve(&mut self.text, text.len(), WHAT).ok().map(|()| self.text.extend_from_slice(text))
    }

    /// Extends the checkpoints over the text that has been added.
    pub(super) fn add_checkpoints(&mut self) {
        loop {
            let next: usize = self.checkpoints.last().map_or(0, |&(last, _)| last as usize) + CHECKPOINT_GAP;
            let Some(position) = (next < self.text.len()).then(|| char_start(&self.text, next) as TextOffset)
            else {
                return;
            };
            let checkpoint: (TextOffset, Cursor) = (position, self.cursor(position));
            if headroom::push(&mut self.checkpoints, checkpoint, WHAT).is_err() {
                return;
            }
        }
    }

    /// The source's text is about to go.
    #[inline]
    pub fn release(&mut self, source: &Source) {
        self.window.take_if(|window| window.reading == source.reading());
        self.refused = None;
    }

    /// Drops the pieces that come after a position, or all.
    pub(super) fn drop_after(&mut self, newest: Option<TextOffset>) {
        while self.window.is_none()
            && let Some(piece) =
                self.pieces.pop_if(|piece| piece.start >= self.kept && Some(piece.start) > newest)
        {
            self.text.truncate(piece.start as usize);
            while self.checkpoints.pop_if(|(position, _)| *position >= piece.start).is_some() {}
        }
    }

    /// The piece that holds a position, and its bounds.
    pub fn piece(&self, position: TextOffset) -> (&Piece, Range<usize>) {
        let next: usize = self.pieces.partition_point(|piece| piece.start <= position);
        let end: usize = self.pieces.get(next).map_or(self.text.len(), |piece| piece.start as usize);
        (&self.pieces[next - 1], self.pieces[next - 1].start as usize..end)
    }

    /// The text from a position to the end of its piece.
    pub fn rest(&self, position: TextOffset) -> &[u8] {
        &self.text[position as usize..self.piece(position).1.end]
    }

    /// The text of a position's piece, up to there.
    fn before(&self, position: TextOffset) -> &[u8] {
        &self.text[self.piece(position).1.start..position as usize]
    }

    pub fn word(&self, position: TextOffset) -> &[u8] {
        self.rest(position).split(is_blank).next().unwrap_or_default()
    }

    /// The position of the word that follows another.
    pub fn next_word(&self, position: TextOffset) -> Option<TextOffset> {
        let length: usize = self.word(position).len();
        let blanks: usize = self.rest(position)[length..].iter().position(|byte| !is_blank(byte))?;
        Some(position + (length + blanks) as TextOffset)
    }

    fn cursor(&self, position: TextOffset) -> Cursor {
        let piece: &Piece = self.piece(position).0;
        let earlier: &[(TextOffset, Cursor)] =
            &self.checkpoints[..self.checkpoints.partition_point(|&(at, _)| at <= position)];
        let nearest: Option<(TextOffset, Cursor)> =
            earlier.last().copied().filter(|&(at, _)| at >= piece.start);
        let (from, cursor): (TextOffset, Cursor) =
            nearest.unwrap_or((piece.start, Cursor::at_line(piece.first_line)));
        cursor.after(&self.text[from as usize..position as usize])
    }

    pub fn line_number(&self, position: TextOffset) -> usize {
        self.cursor(position).line
    }

    /// The lines from so many before a position's own to so many after.
    pub fn lines_around(&self, position: TextOffset, lines: usize) -> Range<usize> {
        let rest: &[u8] = self.rest(position);
        let length: usize =
            memchr::memchr_iter(b'\n', rest).nth(lines).unwrap_or(rest.trim_ascii_end().len());
        self.piece(position).1.start + lines_back(self.before(position), lines)..position as usize + length
    }

    /// Where the copies of a file's line lie. One that has no code stands for the next that has.
    pub fn copies_of_line(&self, file: &str, line: usize) -> impl Iterator<Item = Range<usize>> {
        self.pieces.iter().filter(move |piece| file_name(&piece.name) == file).filter_map(move |piece| {
            let ends = self
                .rest(piece.start)
                .split_inclusive(|&byte| byte == b'\n')
                .scan(piece.start as usize, |start, line| {
                    Some(std::mem::replace(start, *start + line.len())..*start)
                });
            let has_code = |line: &Range<usize>| {
                self.text[line.clone()].trim_ascii().first().is_some_and(|&first| first != b'\\')
            };
            ends.skip(line.checked_sub(piece.first_line)?).find(has_code)
        })
    }

    pub fn text(&self, range: Range<usize>) -> &[u8] {
        &self.text[range]
    }

    pub fn place(&self, position: TextOffset) -> Place {
        let ((piece, bounds), length) = (self.piece(position), self.word(position).len());
        let start: usize = position as usize - bounds.start;
        let text: &[u8] = &self.text[bounds];
        let end: usize = text.trim_ascii_end().len().max(start + length);
        Place::new(piece.name.clone(), self.cursor(position), &text[..end], start..start + length)
    }
}
