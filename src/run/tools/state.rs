//! The tools that observe a running machine. The driver tests a single flag to see if any needs a hook.

use crate::inspect::analysis::Analyst;
use crate::inspect::check::Checker;
use crate::inspect::debugger::Debugger;
use crate::inspect::memory::MemoryChecks;
use crate::inspect::profiler::sampler::Profiler;
use crate::inspect::trace::Trace;

#[derive(Default)]
pub struct ToolSet {
    pub trace: Option<Trace>,
    pub debugger: Debugger,
    pub profiler: Option<Profiler>,
    pub checker: Option<Checker>,
    /// Whether the checker must see each word of a source, which it does to find redefinitions.
    pub checks_names: bool,
    pub memory: Option<MemoryChecks>,
    /// Present if the machine analyses a program, which then has its own checker.
    pub analysis: Option<Box<(Analyst, Checker)>>,
    /// Whether to run by `step` alone, as the reference for the other tiers.
    #[cfg(test)]
    pub steps: bool,
}

#[derive(Default)]
pub struct Tools {
    tool_set: Box<ToolSet>,
    has_code_hook: bool,
    has_text_hook: bool,
    /// The number of boot files and debugger stops in progress. Code that runs in either is not traced or
    /// stepped.
    hidden: usize,
}

impl Tools {
    /// Returns true if a tool must see each instruction.
    #[inline]
    pub fn has_code_hook(&self) -> bool {
        self.has_code_hook
    }

    /// Returns true if a tool must see each word of a source.
    #[inline]
    pub fn has_text_hook(&self) -> bool {
        self.has_text_hook
    }

    pub fn tool_set(&self) -> &ToolSet {
        &self.tool_set
    }

    /// Applies `change` to the tools, and then recomputes the two hook flags.
    pub fn update<T>(&mut self, change: impl FnOnce(&mut ToolSet) -> T) -> T {
        let result: T = change(&mut self.tool_set);
        let ToolSet { trace, debugger, profiler, checks_names, memory, .. } = &*self.tool_set;
        let is_shown: bool = self.shows() && (trace.is_some() || debugger.is_active());
        self.has_text_hook = is_shown || *checks_names;
        self.has_code_hook =
            is_shown || memory.is_some() || profiler.as_ref().is_some_and(Profiler::is_walking);
        #[cfg(test)]
        if self.tool_set.steps {
            self.has_code_hook = true;
        }
        result
    }

    #[inline]
    pub fn memory(&mut self) -> Option<&mut MemoryChecks> {
        self.tool_set.memory.as_mut()
    }

    #[inline]
    pub fn analysis(&mut self) -> Option<&mut (Analyst, Checker)> {
        self.tool_set.analysis.as_deref_mut()
    }

    /// Returns true if the code that runs now may be traced and stepped.
    #[inline]
    pub(in crate::run) fn shows(&self) -> bool {
        self.hidden == 0
    }

    /// Hides the running code from the trace and the debugger, until `reveal` is called.
    pub(in crate::run) fn hide(&mut self) {
        self.hidden += 1;
        self.update(|_| ());
    }

    pub(in crate::run) fn reveal(&mut self) {
        self.hidden -= 1;
        self.update(|_| ());
    }

    /// Tells the profiler not to charge the time since its last sample to the program.
    #[inline]
    pub fn skip_time(&mut self) {
        self.tool_set.profiler.iter_mut().for_each(Profiler::skip_time);
    }
}
