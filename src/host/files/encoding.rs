//! Recognises the encoding of a text file from its first bytes, and converts UTF-16 to UTF-8.

use std::ops::Range;

pub const HIGH_SURROGATES: Range<u16> = 0xD800..0xDC00;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Charset {
    #[default]
    Undecided,
    Bytes,
    Utf16Little,
    Utf16Big,
}

/// The byte-order marks.
pub const MARKS: [(&[u8], Charset); 3] = [
    (b"\xEF\xBB\xBF", Charset::Bytes),
    (b"\xFF\xFE", Charset::Utf16Little),
    (b"\xFE\xFF", Charset::Utf16Big),
];

impl Charset {
    pub fn unit(self, pair: [u8; 2]) -> u16 {
        if self == Self::Utf16Big { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) }
    }

    /// Converts UTF-16 to UTF-8, and removes what it has converted from `raw`. Unless `is_last`, an incomplete
    /// character stays there.
    pub fn convert(self, raw: &mut Vec<u8>, is_last: bool) -> String {
        let mut units: Vec<u16> = raw.as_chunks().0.iter().map(|&pair| self.unit(pair)).collect();
        units.pop_if(|unit| !is_last && HIGH_SURROGATES.contains(unit));
        raw.drain(..2 * units.len());
        if is_last && raw.pop().is_some() {
            units.push(char::REPLACEMENT_CHARACTER as u16);
        }
        String::from_utf16_lossy(&units)
    }
}

/// Returns true if every second one of the first bytes is 0, as in UTF-16 that has no byte-order mark.
pub fn is_unmarked_utf16(start: &[u8]) -> bool {
    const SAMPLE: usize = 16;
    let pairs: &[[u8; 2]] = start[..start.len().min(SAMPLE)].as_chunks().0;
    let has_zeros = |side: usize| pairs.iter().all(|pair| pair[side] == 0 && pair[1 - side] != 0);
    pairs.len() >= 2 && (has_zeros(0) || has_zeros(1))
}
