//! The tools that look on while a machine runs. The driver tests one flag for all of them.

use crate::inspect::check::Checker;
use crate::inspect::debugger::Debugger;
use crate::inspect::profiler::sampler::Profiler;

#[derive(Default)]
pub struct Watchers {
    pub traces: bool,
    pub debugger: Debugger,
    pub profiler: Option<Profiler>,
    pub checker: Option<Checker>,
    /// Whether to run by `step` alone, as the reference for the other tiers.
    #[cfg(test)]
    pub steps: bool,
}

#[derive(Default)]
pub struct Tools {
    watchers: Box<Watchers>,
    watches_code: bool,
    watches_text: bool,
    /// How many boot files and debugger stops are in progress. Neither is traced or stepped.
    hidden: usize,
}

impl Tools {
    /// Whether a tool must see each instruction.
    #[inline]
    pub fn watches_code(&self) -> bool {
        self.watches_code
    }

    /// Whether a tool must see each word of a source.
    #[inline]
    pub fn watches_text(&self) -> bool {
        self.watches_text
    }

    pub(super) fn watchers(&self) -> &Watchers {
        &self.watchers
    }

    /// Works on the watchers, and brings the flags up to date.
    pub fn watch<T>(&mut self, change: impl FnOnce(&mut Watchers) -> T) -> T {
        let result: T = change(&mut self.watchers);
        let Watchers { traces, debugger, profiler, checker, .. } = &*self.watchers;
        let is_shown: bool = self.shows() && (*traces || debugger.is_watching());
        self.watches_text = is_shown || checker.is_some();
        self.watches_code = is_shown || profiler.as_ref().is_some_and(Profiler::is_walking);
        #[cfg(test)]
        if self.watchers.steps {
            self.watches_code = true;
        }
        result
    }

    /// Whether what runs now may be traced and stepped.
    #[inline]
    pub(in crate::run) fn shows(&self) -> bool {
        self.hidden == 0
    }

    /// Keeps what runs from the trace and the debugger, until `reveal` is called.
    pub(in crate::run) fn hide(&mut self) {
        self.hidden += 1;
        self.watch(|_| ());
    }

    pub(in crate::run) fn reveal(&mut self) {
        self.hidden -= 1;
        self.watch(|_| ());
    }

    /// The time since the profiler's last sample was not the program's.
    #[inline]
    pub fn skip_time(&mut self) {
        self.watchers.profiler.iter_mut().for_each(Profiler::skip_time);
    }
}
