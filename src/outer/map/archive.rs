//! Keeps copies of the source text that code was compiled from, because a source's own text is freed when the
//! source ends.
//!
//! Only the lines around compiled code are copied, so a script full of data, or a long stream, costs little.

use std::ops::Range;
use std::sync::Arc;

use crate::base::headroom;
use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::text::char_start;
use crate::outer::source::text::{BLOCK_LINE, Origin, Source, line_end};

/// The least number of bytes copied at a time. A gap shorter than this is copied too, to avoid a new piece.
const CHUNK: usize = 1024;
/// The number of lines before a word that are copied with it, for `locate` to show.
pub const CONTEXT_LINES: usize = 3;
/// The distance between two checkpoints, in bytes.
const CHECKPOINT_GAP: usize = 4096;
const WHAT: &str = "source text";

/// The offset of a byte in the archive's text.
pub type TextOffset = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Library,
    /// Text that was typed, piped or passed in by the embedder, or a block.
    Other,
}

/// Consecutive lines of one source.
pub struct Piece {
    pub(super) start: TextOffset,
    pub name: Arc<str>,
    pub(super) first_line: usize,
    pub kind: Kind,
    /// The source's serial number, which tells two readings of one file apart.
    pub reading: u32,
}

/// The range of a source's text that was copied last, and so lies at the end of the archive.
struct Window {
    reading: u32,
    addresses: Range<usize>,
    start: TextOffset,
    /// True for a block, whose lines have no line feeds. The copy adds them.
    is_block: bool,
}

pub struct Archive {
    pub(super) text: Vec<u8>,
    pub(super) pieces: Vec<Piece>,
    /// The line and column at regular text offsets, in order, so that counting lines can start nearby.
    checkpoints: Vec<(TextOffset, Cursor)>,
    window: Option<Window>,
    /// The archive's size limit in bytes. Code compiled after it is reached has no source locations.
    pub(super) limit: usize,
    /// The pieces before this offset were restored from an image, and are never dropped.
    pub(super) kept: TextOffset,
    /// The serial number of a source whose text did not fit, so that copying it is not tried again.
    refused: Option<u32>,
}

pub fn is_blank(byte: &u8) -> bool {
    *byte <= b' '
}

/// Returns the start of the line that is `lines` lines before the last line of `text`.
fn lines_back(text: &[u8], lines: usize) -> usize {
    memchr::memrchr_iter(b'\n', text).nth(lines).map_or(0, |at| at + 1)
}

/// Returns a path without its folders. Files are compared by name, since many paths can lead to one file.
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

    /// Returns the text offset for a source's `address`, if the newest copy covers that address.
    #[inline(always)]
    pub(super) fn find(&self, reading: u32, address: usize) -> Option<TextOffset> {
        let window: &Window = self.window.as_ref()?;
        (window.reading == reading && window.addresses.contains(&address)).then(|| window.position(address))
    }

    /// Returns the text offset for a source's `address`, copying the text first if necessary. If `continues`
    /// is true, the copy joins the newest piece where possible. Returns None if there is no room.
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

    /// Forgets the addresses of a source whose text is about to be freed.
    #[inline]
    pub fn release(&mut self, source: &Source) {
        self.window.take_if(|window| window.reading == source.reading());
        self.refused = None;
    }

    /// Drops the pieces that start after the offset `newest`, or all pieces if it is None.
    pub(super) fn drop_after(&mut self, newest: Option<TextOffset>) {
        while self.window.is_none()
            && let Some(piece) =
                self.pieces.pop_if(|piece| piece.start >= self.kept && Some(piece.start) > newest)
        {
            self.text.truncate(piece.start as usize);
            while self.checkpoints.pop_if(|(position, _)| *position >= piece.start).is_some() {}
        }
    }

    /// Returns the piece that holds a text offset, and the piece's bounds.
    pub fn piece(&self, position: TextOffset) -> (&Piece, Range<usize>) {
        let next: usize = self.pieces.partition_point(|piece| piece.start <= position);
        let end: usize = self.pieces.get(next).map_or(self.text.len(), |piece| piece.start as usize);
        (&self.pieces[next - 1], self.pieces[next - 1].start as usize..end)
    }

    /// Returns the text from an offset to the end of its piece.
    pub fn rest(&self, position: TextOffset) -> &[u8] {
        &self.text[position as usize..self.piece(position).1.end]
    }

    /// Returns the text from the start of an offset's piece up to that offset.
    fn before(&self, position: TextOffset) -> &[u8] {
        &self.text[self.piece(position).1.start..position as usize]
    }

    pub fn word(&self, position: TextOffset) -> &[u8] {
        self.rest(position).split(is_blank).next().unwrap_or_default()
    }

    /// Returns the offset of the word that follows the word at `position`.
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

    /// Returns the range of the line at `position`, with up to `lines` lines on either side.
    pub fn lines_around(&self, position: TextOffset, lines: usize) -> Range<usize> {
        let rest: &[u8] = self.rest(position);
        let length: usize =
            memchr::memchr_iter(b'\n', rest).nth(lines).unwrap_or(rest.trim_ascii_end().len());
        self.piece(position).1.start + lines_back(self.before(position), lines)..position as usize + length
    }

    /// Returns the range of each copy of a file's line. For a blank or comment line, the next line with code
    /// is returned instead.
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
