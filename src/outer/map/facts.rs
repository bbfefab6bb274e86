//! What defining and compiling words have said about the code that they make.
//!
//! A word such as `does>` or `variable` reports what it has done through a host word. The checker therefore needs to
//! know no word by its name, and follows a program's own versions of those words too.

use std::ops::Range;

use crate::base::headroom;

pub enum Fact {
    /// The code of a quotation starts here.
    Quotation,
    /// The code after `does>` starts here.
    Does,
    /// A declaration of locals here stands for this stack comment.
    Effect(Box<[u8]>),
    /// The word that starts here pushes the address of one cell or float, which ends at `end`.
    Variable { is_float: bool, end: i64 },
}

/// Each fact with its code cell, in the order of the cells.
#[derive(Default)]
pub struct Facts {
    all: Vec<(usize, Fact)>,
    /// True if the newest fact is a variable whose data may still grow.
    is_open: bool,
}

impl Facts {
    /// Records a fact. If memory is short, the checker merely knows less.
    pub fn add(&mut self, cell: usize, fact: Fact) {
        self.forget(cell + 1);
        let is_variable: bool = matches!(fact, Fact::Variable { .. });
        self.is_open = headroom::push(&mut self.all, (cell, fact), "facts").is_ok() && is_variable;
    }

    /// Ends the data of the newest word. A variable that has been extended, as by `allot`, is an array instead.
    #[inline]
    pub fn end_data(&mut self, data_end: i64) {
        if std::mem::take(&mut self.is_open) {
            self.all.pop_if(|(_, fact)| matches!(*fact, Fact::Variable { end, .. } if end != data_end));
        }
    }

    /// Forgets the facts from a cell on.
    pub fn forget(&mut self, cell: usize) {
        while self.all.pop_if(|(own, _)| *own >= cell).is_some() {
            self.is_open = false;
        }
    }

    pub fn within(&self, cells: Range<usize>) -> impl Iterator<Item = &(usize, Fact)> {
        let first: usize = self.all.partition_point(|&(cell, _)| cell < cells.start);
        self.all[first..].iter().take_while(move |(cell, _)| *cell < cells.end)
    }
}
