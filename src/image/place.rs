//! Converts source locations to and from their form in an image.

use super::format;
use crate::diagnostic::place::{Cursor, Place};

impl From<&Place> for format::Place {
    fn from(place: &Place) -> Self {
        Self {
            file: place.file().into(),
            line: place.line() as u32,
            column: place.column() as u32,
            text: place.text().map(String::from),
        }
    }
}

impl From<&format::Place> for Place {
    fn from(format::Place { file, line, column, text }: &format::Place) -> Self {
        let [line, column]: [usize; 2] = [line, column].map(|&number| number.min(i32::MAX as u32) as usize);
        Self::from_text(file, Cursor { line, column }, text.each_ref().map(String::as_str))
    }
}
