//! The result of profiling, which can be printed as a table or as folded stacks for a flame graph.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

/// A word is left out of the table if its total time is less than this share of the run.
const LEAST_SHARE: f64 = 0.001;

/// A word's name and the source location of its definition.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub name: String,
    pub place: String,
}

/// The time that a machine has spent in each word. `Display` gives a table.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub(crate) labels: Vec<Label>,
    /// The time spent in each call stack. A call stack is a list of indices into `labels`, outermost first.
    pub(crate) stacks: BTreeMap<Vec<usize>, Duration>,
}

impl Profile {
    /// Returns a line for each call stack with its time in microseconds, in the format that flame-graph tools
    /// read.
    pub fn folded(&self) -> String {
        let line = |(stack, time): (&Vec<usize>, &Duration)| {
            // The format separates names with semicolons, so a semicolon in a name becomes a full-width one.
            let names: Vec<String> =
                stack.iter().map(|&label| self.labels[label].name.replace(';', "\u{FF1B}")).collect();
            format!("{} {}\n", names.join(";"), time.as_micros())
        };
        self.stacks.iter().map(line).collect()
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: Vec<(Duration, Duration, &Label)> =
            self.labels.iter().map(|label| (Duration::ZERO, Duration::ZERO, label)).collect();
        for (stack, &time) in &self.stacks {
            stack.last().into_iter().for_each(|&label| rows[label].0 += time);
            stack.iter().collect::<BTreeSet<&usize>>().into_iter().for_each(|&label| rows[label].1 += time);
        }
        let whole: f64 = self.stacks.values().sum::<Duration>().as_secs_f64();
        if whole == 0.0 {
            return write!(out, "profile: the run was too short to measure");
        }
        rows.retain(|(_, total, _)| total.as_secs_f64() >= LEAST_SHARE * whole);
        rows.sort_by_key(|&(own, total, _)| Reverse((own, total)));
        let width: usize = rows.iter().map(|(.., label)| label.name.chars().count()).max().unwrap_or(0);
        write!(out, "profile of {whole:.3} s\n   own   total  word")?;
        rows.into_iter().try_for_each(|(own, total, Label { name, place })| {
            let [own, total] = [own, total].map(|time| 100.0 * time.as_secs_f64() / whole);
            write!(out, "\n{}", format!("{own:5.1}%  {total:5.1}%  {name:width$}  {place}").trim_end())
        })
    }
}
