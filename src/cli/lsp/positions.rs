//! Converts between the protocol's URIs and positions, and paths and byte offsets.

use std::cell::Cell;
use std::ops::Range;
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use qwc::{Edit, SourceFile};

use crate::cli::project::absolute;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~').remove(b':');
const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// The unit in which the client counts columns.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

/// A file's text as the client addresses it.
pub struct View<'a> {
    pub file: &'a SourceFile,
    pub uri: lsp::Uri,
    encoding: Encoding,
    /// The width of a byte-order mark that the client's text has and the file's has not.
    mark: u32,
    line_end: &'static str,
    /// The last offset that was converted, and its column. Counting on from there keeps a long line's time linear.
    counted: Cell<(usize, u32)>,
}

/// Returns the path of a URI. A text that is not a file, such as a new buffer, gets a path that does not exist.
pub fn path_of(uri: &lsp::Uri) -> PathBuf {
    let decoded: String = percent_decode_str(uri.as_ref()).decode_utf8_lossy().into();
    match decoded.strip_prefix("file:").map(|rest| rest.strip_prefix("//").unwrap_or(rest)) {
        Some(path) if cfg!(windows) => absolute(Path::new(path.trim_start_matches('/'))),
        Some(path) => absolute(Path::new(path.strip_prefix("localhost").unwrap_or(path))),
        None => absolute(&Path::new("/<unsaved>").join(decoded.replace(['/', '\\', ':'], "-"))),
    }
}

pub fn uri_of(path: &Path) -> lsp::Uri {
    let path: String = if cfg!(windows) {
        format!("/{}", path.display()).replace('\\', "/")
    } else {
        path.display().to_string()
    };
    format!("file://{}", percent_encode(path.as_bytes(), ESCAPED)).into()
}

impl Encoding {
    /// Returns the first encoding among those that the client offers, with its name.
    pub fn choose<'a>(mut offered: impl Iterator<Item = &'a str>) -> (Self, &'a str) {
        let known = |name: &'a str| match name {
            "utf-8" => Some((Self::Utf8, name)),
            "utf-16" => Some((Self::Utf16, name)),
            "utf-32" => Some((Self::Utf32, name)),
            _ => None,
        };
        offered.find_map(known).unwrap_or((Self::Utf16, "utf-16"))
    }

    fn units(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    pub fn width(self, text: &str) -> u32 {
        text.chars().map(|character| self.units(character)).sum()
    }

    /// Returns the offset of a column in a line. A column past the end stands for the end.
    fn offset(self, line: &str, mut column: u32) -> usize {
        let is_reached = |&(_, character): &(usize, char)| {
            let is_reached: bool = column == 0;
            column = column.saturating_sub(self.units(character));
            is_reached
        };
        line.char_indices().find(is_reached).map_or(line.len(), |(offset, _)| offset)
    }

    /// Returns the offset of a position in the client's own text, which may have any kind of line end.
    pub fn offset_in_draft(self, text: &str, position: lsp::Position) -> usize {
        let bytes: &[u8] = text.as_bytes();
        let ends =
            memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&end| !bytes[end..].starts_with(b"\r\n"));
        let start: usize =
            [0].into_iter().chain(ends.map(|end| end + 1)).nth(position.line as usize).unwrap_or(text.len());
        start + self.offset(text[start..].split(['\n', '\r']).next().unwrap_or_default(), position.character)
    }
}

impl<'a> View<'a> {
    /// `draft` is the client's own text, which is empty if the client has not opened the file.
    pub fn new(file: &'a SourceFile, uri: lsp::Uri, encoding: Encoding, draft: &str) -> Self {
        let mark: u32 = if draft.starts_with(BYTE_ORDER_MARK) { encoding.units(BYTE_ORDER_MARK) } else { 0 };
        let has_returns: bool = draft.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
        let line_end: &str = if has_returns { "\r\n" } else { "\n" };
        Self { file, uri, encoding, mark, line_end, counted: Cell::new((0, mark)) }
    }

    pub fn offset(&self, position: lsp::Position) -> usize {
        let line: Range<usize> = self.file.line(position.line as usize);
        let column: u32 = position.character.saturating_sub(if position.line == 0 { self.mark } else { 0 });
        line.start + self.encoding.offset(&self.file.text[line], column)
    }

    pub fn position(&self, offset: usize) -> lsp::Position {
        let line: usize = self.file.line_at(offset);
        let start: (usize, u32) = (self.file.line(line).start, if line == 0 { self.mark } else { 0 });
        let (from, column): (usize, u32) =
            Some(self.counted.get()).filter(|it| (start.0..=offset).contains(&it.0)).unwrap_or(start);
        let character: u32 = column + self.encoding.width(&self.file.text[from..offset]);
        self.counted.set((offset, character));
        lsp::Position { line: line as u32, character }
    }

    pub fn range(&self, range: &Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(range.start), end: self.position(range.end) }
    }

    pub fn bytes(&self, range: lsp::Range) -> Range<usize> {
        self.offset(range.start)..self.offset(range.end)
    }

    pub fn location(&self, range: &Range<usize>) -> lsp::Location {
        lsp::Location { uri: self.uri.clone(), range: self.range(range) }
    }

    pub fn edit(&self, edit: &Edit) -> lsp::TextEdit {
        lsp::TextEdit { range: self.range(&edit.range), new_text: edit.text.replace('\n', self.line_end) }
    }
}
