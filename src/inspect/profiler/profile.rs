//! Where a run's time has gone, and the two ways to print that.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

/// Words with less of the time in all are left out of the table.
const LEAST_SHARE: f64 = 0.001;

/// A word, and where it was defined.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub name: String,
    pub place: String,
}

/// The time that a machine has spent in each word. `Display` gives a table.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub(crate) labels: Vec<Label>,
    /// The time for each chain of calls: numbers of labels, outermost first.
    pub(crate) stacks: BTreeMap<Vec<usize>, Duration>,
}

impl Profile {
    /// A line for each chain of calls with its microseconds, as flame-graph tools read them.
    pub fn folded(&self) -> String {
        let line = |(stack, time): (&Vec<usize>, &Duration)| {
            // A semicolon ends a name there.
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
