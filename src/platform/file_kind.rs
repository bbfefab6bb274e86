//! Telling what a file is from its first bytes. The `qwc` program compiles this file too.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// An image's first byte is no text, and its line end shows a transfer that has changed those.
pub const IMAGE_MAGIC: [u8; 8] = *b"\x89qwcim\r\n";
/// Those of ELF, PE, and Mach-O for one processor and for several.
const EXECUTABLE_MAGICS: [&[u8]; 4] = [b"\x7FELF", b"MZ", b"\xCF\xFA\xED\xFE", b"\xCA\xFE\xBA\xBE"];
const SAMPLE_BYTES: u64 = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Empty,
    Image,
    Executable,
    /// Its `#!` line names a program that is no Forth.
    ForeignScript,
    /// Source, other text, or data.
    Other,
}

impl FileKind {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut start: Vec<u8> = Vec::new();
        File::open(path)?.take(SAMPLE_BYTES).read_to_end(&mut start)?;
        let first_line: String = String::from_utf8_lossy(&start).lines().take(1).collect();
        let names_forth: bool =
            ["qwc", "fwc", "dwc", "cf", "forth"].iter().any(|name| first_line.contains(name));
        Ok(match &start[..] {
            [] => Self::Empty,
            _ if start.iter().zip(IMAGE_MAGIC).all(|(&byte, wanted)| byte == wanted) => Self::Image,
            _ if start.contains(&0) && EXECUTABLE_MAGICS.iter().any(|magic| start.starts_with(magic)) => {
                Self::Executable
            }
            [b'#', b'!', ..] if !names_forth => Self::ForeignScript,
            _ => Self::Other,
        })
    }
}
