//! The tools that look on while a machine runs. The driver tests one flag for all of them.

use crate::inspect::check::Checker;
use crate::inspect::debugger::Debugger;
use crate::inspect::profiler::sampler::Profiler;

#[derive(Default)]
pub struct ToolSet {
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
    tool_set: Box<ToolSet>,
    has_code_hook: bool,
    has_text_hook: bool,
    /// How many boot files and debugger stops are in progress. Neither is traced or stepped.
    hidden: usize,
}

impl Tools {
    /// Whether a tool must see each instruction.
    #[inline]
    pub fn has_code_hook(&self) -> bool {
        self.has_code_hook
    }

    /// Whether a tool must see each word of a source.
    #[inline]
    pub fn has_text_hook(&self) -> bool {
        self.has_text_hook
    }

    pub(super) fn tool_set(&self) -> &ToolSet {
        &self.tool_set
    }

    /// Works on the tool_set, and brings the flags up to date.
    pub fn update<T>(&mut self, change: impl FnOnce(&mut ToolSet) -> T) -> T {
        let result: T = change(&mut self.tool_set);
        let ToolSet { traces, debugger, profiler, checker, .. } = &*self.tool_set;
        let is_shown: bool = self.shows() && (*traces || debugger.is_active());
        self.has_text_hook = is_shown || checker.is_some();
        self.has_code_hook = is_shown || profiler.as_ref().is_some_and(Profiler::is_walking);
        #[cfg(test)]
        if self.tool_set.steps {
            self.has_code_hook = true;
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
        self.update(|_| ());
    }

    pub(in crate::run) fn reveal(&mut self) {
        self.hidden -= 1;
        self.update(|_| ());
    }

    /// The time since the profiler's last sample was not the program's.
    #[inline]
    pub fn skip_time(&mut self) {
        self.tool_set.profiler.iter_mut().for_each(Profiler::skip_time);
    }
}
