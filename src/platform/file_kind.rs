//! Telling what a file is from its first bytes. The `qwc` program compiles this file too.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The first bytes of an image. The first byte is not valid text, and the CRLF reveals a transfer that has
/// converted line endings.
pub const IMAGE_MAGIC: [u8; 8] = *b"\x89qwcim\r\n";
/// The magic numbers of ELF, PE, Mach-O and universal Mach-O files.
const EXECUTABLE_MAGICS: [&[u8]; 4] = [b"\x7FELF", b"MZ", b"\xCF\xFA\xED\xFE", b"\xCA\xFE\xBA\xBE"];
const SAMPLE_BYTES: u64 = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Empty,
    Image,
    Executable,
    /// A script whose `#!` line names a program that is not a Forth.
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
