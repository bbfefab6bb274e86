//! Wraps lists into lines that fit the terminal.

use unicode_width::UnicodeWidthStr;

/// Breaks a sequence of items into indented lines that are narrower than `columns`.
pub struct Filler {
    indent: &'static str,
    columns: usize,
    column: usize,
}

impl Filler {
    pub fn new(indent: &'static str, columns: usize) -> Self {
        Self { indent, columns, column: 0 }
    }

    /// Returns what to print before `item`: a line end if the line is full, and then the indent or a blank.
    pub fn lead(&mut self, item: &str) -> [&'static str; 2] {
        let is_full: bool = self.column + 1 + item.width() >= self.columns;
        let line_end: &str = if is_full { self.end() } else { "" };
        let blanks: &str = if self.column == 0 { self.indent } else { " " };
        self.column += blanks.len() + item.width();
        [line_end, blanks]
    }

    pub fn end(&mut self) -> &'static str {
        if std::mem::take(&mut self.column) > 0 { "\n" } else { "" }
    }
}

pub fn fill_lines(items: impl IntoIterator<Item = String>, indent: &'static str, columns: usize) -> String {
    let mut filler = Filler::new(indent, columns);
    items.into_iter().map(|item| filler.lead(&item).concat() + &item).collect::<String>() + filler.end()
}
