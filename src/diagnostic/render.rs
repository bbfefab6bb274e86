//! Turning diagnostics into text. No other file knows how a report looks.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::error::Error;
use super::frame::{Chain, Role};
use super::place::Place;
use super::report::{Diagnostic, Severity};
use super::stacks::{Stacks, Top};
use super::text::{CUT, head, printable, tail};

/// The default width of a report. An excerpt is never fitted to fewer than `LEAST_COLUMNS`.
const COLUMNS: usize = 100;
const LEAST_COLUMNS: usize = 24;
const INDENT: &str = "    ";
/// The most backtrace frames, and the most items of a stack, that a report shows.
const SHOWN_FRAMES: usize = 24;
const SHOWN_ITEMS: usize = 8;

/// Returns as much of the source line as fits in `columns`, and a second line of carets under the word.
fn excerpt(place: &Place, columns: usize) -> String {
    let [before, word, after] = place.text();
    let room: usize = columns.max(LEAST_COLUMNS) - INDENT.len() - 1;
    let word: String = head(word, room - 2 * CUT.len());
    let room: usize = room.saturating_sub(word.width()).max(2 * CUT.len());
    // If the text on one side of the word is short, the other side gets the spare columns.
    let after: String = head(after, room - before.width().min(room - room / 3).min(room - CUT.len()));
    let before: String = tail(before, room.saturating_sub(after.width()));
    let marks: String = " ".repeat(before.width()) + &"^".repeat(word.width().max(1));
    format!("{INDENT}{before}{word}{after}\n{INDENT}{marks}")
}

/// Returns the phrase that precedes a backtrace frame's location, such as "run from". Returns None if the
/// frame adds nothing to what the report already shows.
fn lead(chain: &Chain, number: usize) -> Option<String> {
    let inner: Option<Role> = number.checked_sub(1).map(|inner| chain.frames()[inner].role());
    Some(match (inner, chain.frames()[number].word()) {
        (None | Some(Role::Structure), None) => return None,
        (None, Some(word)) => format!("in `{word}` at"),
        (Some(Role::Text), None) => "included from".into(),
        (Some(Role::Text), Some(word)) => format!("included by `{word}` at"),
        (_, None) => "run from".into(),
        (_, Some(word)) => format!("called by `{word}` at"),
    })
}

/// Writes a line for each frame, each preceded by a newline. The report's heading already shows the origin,
/// so the first frame does not repeat that location.
impl Display for Chain {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let hidden: Range<usize> = SHOWN_FRAMES / 2..self.frames().len().saturating_sub(SHOWN_FRAMES / 2);
        for (number, frame) in self.frames().iter().enumerate() {
            if hidden.contains(&number) && number == hidden.start {
                write!(out, "\n  ... {} more", hidden.len())?;
            }
            let Some(lead) = lead(self, number).filter(|_| !hidden.contains(&number)) else { continue };
            match frame.place().filter(|_| number > 0 || self.origin_number() != Some(0)) {
                Some(place) => write!(out, "\n  {lead} {place}")?,
                None => write!(out, "\n  {}", lead.trim_end_matches(" at"))?,
            }
            if frame.count() > 1 {
                write!(out, ", {} times", frame.count())?;
            }
        }
        Ok(())
    }
}

fn in_base(number: i64, base: u32) -> String {
    let rests = std::iter::successors(Some(number.unsigned_abs()), |rest| {
        Some(rest / u64::from(base)).filter(|&it| it > 0)
    });
    let digits: Vec<char> =
        rests.filter_map(|rest| char::from_digit((rest % u64::from(base)) as u32, base)).collect();
    (number < 0).then_some('-').into_iter().chain(digits.into_iter().rev()).collect::<String>().to_uppercase()
}

fn write_items<T: Copy>(top: &Top<T>, show: impl Fn(T) -> String, out: &mut Formatter<'_>) -> fmt::Result {
    let shown: &[T] = &top.items[top.items.len().saturating_sub(SHOWN_ITEMS)..];
    if top.depth > shown.len() {
        write!(out, " {} more ...", top.depth - shown.len())?;
    }
    shown.iter().try_for_each(|&item| write!(out, " {}", show(item)))?;
    write!(out, " )")
}

impl Display for Stacks {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "(")?;
        write_items(&self.cells, |cell| in_base(cell, self.base.unwrap_or(10)), out)?;
        if self.floats.depth > 0 {
            write!(out, " ( F:")?;
            write_items(&self.floats, |float| format!("{float:?}"), out)?;
        }
        Ok(())
    }
}

impl Display for Diagnostic {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let label: &str = match self.severity() {
            Severity::Error => "error: ",
            Severity::Warning => "warning: ",
            Severity::Information => "",
        };
        let (message, columns): (String, usize) =
            (printable(self.message().as_bytes()), out.width().unwrap_or(COLUMNS));
        match self.place() {
            Some(place) => {
                write!(out, "{place}: {label}{message}\n{}{}", excerpt(place, columns), self.chain)?
            }
            None => write!(out, "{label}{message}{}", self.chain)?,
        }
        let is_in_word: bool = self.chain.frames().first().is_some_and(|frame| frame.word().is_some());
        if let Some(stacks) = self.stacks.as_ref().filter(|stacks| is_in_word || !stacks.is_empty()) {
            write!(out, "\n  stack: {stacks}")?;
        }
        for note in self.notes() {
            write!(out, "\n  {}", note.text())?;
            note.place().map_or(Ok(()), |place| write!(out, " at {place}"))?;
        }
        self.hint().map_or(Ok(()), |hint| write!(out, "\n  hint: {hint}"))
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let columns: usize = out.width().unwrap_or(COLUMNS);
        write!(out, "{:columns$}", self.diagnostic())?;
        self.later().iter().try_for_each(|later| write!(out, "\n{later:columns$}"))
    }
}

impl std::error::Error for Error {}
