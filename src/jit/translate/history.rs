//! What a path has lately worked out, checked, loaded and stored, so that it need not do so again.

use crate::jit::ir::{Binary, Sum, Value, Var};
use crate::jit::tuning::RECALL;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calculation {
    Add(Var, Sum),
    Binary(Binary, Value, Value),
    Narrow(Value),
}

#[derive(Clone, Copy)]
pub enum Event {
    Calculated(Calculation, Value),
    /// The address and those around it are valid, and may be known to be unwatched.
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

/// A path's latest event, which is linked to those before. Paths share what came before they parted.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct HistoryMark(u32);

pub struct History(Vec<(Event, HistoryMark)>);

impl History {
    pub fn with_capacity(events: usize) -> Self {
        Self(Vec::with_capacity(events))
    }

    fn link(&self, moment: HistoryMark) -> Option<&(Event, HistoryMark)> {
        self.0.get((moment.0 as usize).wrapping_sub(1))
    }

    pub fn add(&mut self, moment: &mut HistoryMark, event: Event) {
        self.0.push((event, *moment));
        *moment = HistoryMark(self.0.len() as u32);
    }

    /// Newest first. Older values would cost more in registers than they save.
    pub fn recent(&self, moment: HistoryMark) -> impl Iterator<Item = &Event> {
        std::iter::successors(self.link(moment), |link| self.link(link.1)).map(|link| &link.0).take(RECALL)
    }

    /// What holds where two paths join.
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
