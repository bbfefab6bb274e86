//! A path's recent calculations, checks, loads and stores, kept so that their results can be reused.

use crate::jit::ir::{Binary, Sum, Value, Var};
use crate::jit::tuning::HISTORY_WINDOW;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calculation {
    Add(Var, Sum),
    Binary(Binary, Value, Value),
    Narrow(Value),
}

#[derive(Clone, Copy)]
pub enum Event {
    Calculated(Calculation, Value),
    /// The address and those within `STACK_MARGIN` of it are valid. With `is_unwatched`, they are also
    /// unwatched.
    Checked {
        address: Sum,
        is_unwatched: bool,
    },
    Loaded {
        address: Sum,
        bytes: u8,
        value: Value,
    },
    Stored {
        address: Sum,
        bytes: u8,
        value: Value,
    },
    /// Any memory may have changed.
    Overwritten,
}

/// A reference to a path's latest event, which links to the earlier events. Paths share the events from
/// before they split.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct HistoryMark(u32);

pub struct History(Vec<(Event, HistoryMark)>);

impl History {
    pub fn with_capacity(events: usize) -> Self {
        Self(Vec::with_capacity(events))
    }

    fn link(&self, history_mark: HistoryMark) -> Option<&(Event, HistoryMark)> {
        self.0.get((history_mark.0 as usize).wrapping_sub(1))
    }

    pub fn add(&mut self, history_mark: &mut HistoryMark, event: Event) {
        self.0.push((event, *history_mark));
        *history_mark = HistoryMark(self.0.len() as u32);
    }

    /// Returns up to `HISTORY_WINDOW` events, newest first. Keeping older values alive would cost more in registers
    /// than reusing them would save.
    pub fn recent(&self, history_mark: HistoryMark) -> impl Iterator<Item = &Event> {
        std::iter::successors(self.link(history_mark), |link| self.link(link.1))
            .map(|link| &link.0)
            .take(HISTORY_WINDOW)
    }

    /// Returns the history that is valid where two paths join: their common events, followed by `Overwritten`
    /// if either path has stored to memory since.
    pub fn shared(&mut self, mut a: HistoryMark, mut b: HistoryMark) -> HistoryMark {
        let mut has_stored: bool = false;
        while a != b {
            let later: &mut HistoryMark = if a.0 > b.0 { &mut a } else { &mut b };
            let (event, before): (Event, HistoryMark) = self.0[later.0 as usize - 1];
            has_stored |= matches!(event, Event::Stored { .. } | Event::Overwritten);
            *later = before;
        }
        if has_stored && a != HistoryMark::default() {
            self.add(&mut a, Event::Overwritten);
        }
        a
    }
}
