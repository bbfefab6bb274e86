//! The hooks through which the trace, the debugger, the profiler and the checker see the run.

use super::state::ToolSet;
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::inspect::calls::walker::Activation;
use crate::inspect::debugger::{Advice, Level};
use crate::inspect::profiler::sampler::Profiler;
use crate::inspect::trace;
use crate::run::engine::{Engine, Next};
use crate::run::task::ControlFrame;
use crate::words::{System, ToolRequest};

impl Engine {
    pub(super) fn level(&self) -> Level {
        Level::new(&self.system, self.depth())
    }

    /// Shows the next instruction to the tools. Returns false if the instruction must not be run now, because the
    /// debugger has stopped there or the memory checks have run it.
    #[inline(never)]
    pub fn run_code_hook(&mut self) -> Result<bool> {
        if self.tools.memory().is_none() {
            return self.show_instruction();
        }
        let ToolSet { trace, debugger, profiler, .. } = self.tools.tool_set();
        if trace.is_none() && !debugger.is_active() && !profiler.as_ref().is_some_and(Profiler::is_walking) {
            self.run_quickly(self.system.vm.floor())?;
        } else if !self.show_instruction()? {
            return Ok(false);
        }
        let Some(memory) = self.tools.memory().filter(|_| !self.system.vm.meter().is_slice_over()) else {
            return Ok(true);
        };
        let checked: Result<bool> = memory.before(&mut self.system, self.task.pc);
        if let Err(error) = &checked
            && self.task.frames.iter().any(|frame| matches!(frame, ControlFrame::Catch(_)))
        {
            memory.report_caught(&mut self.system, self.task.pc, error)?;
        }
        let has_run: bool = checked?;
        self.task.pc += usize::from(has_run);
        Ok(!has_run)
    }

    /// Shows the next instruction to the profiler, the trace and the debugger. Returns false if the debugger has
    /// stopped there.
    fn show_instruction(&mut self) -> Result<bool> {
        if self.tools.update(|it| it.profiler.as_mut().is_some_and(Profiler::count_step)) {
            self.sample(false);
        }
        if !self.tools.shows() || self.system.vm.meter().is_slice_over() {
            return Ok(true);
        }
        let (pc, level, traces): (usize, Level, bool) =
            (self.task.pc, self.level(), self.tools.tool_set().trace.is_some());
        if traces || self.tools.tool_set().debugger.is_active() {
            self.system.outer.record(&self.system.vm);
        }
        match self.tools.update(|it| it.debugger.before(&mut self.system, pc, level)) {
            Advice::Stop => {
                self.stop_in_debugger(None);
                return Ok(false);
            }
            _ if traces => self
                .tools
                .update(|it| it.trace.iter_mut().try_for_each(|it| it.instruction(&mut self.system, pc)))?,
            Advice::RunTo(slot) => _ = self.run_quickly(self.system.vm.floor().max(slot))?,
            Advice::Step => {}
        }
        Ok(true)
    }

    /// Runs the checker on what has been compiled, and shows the source's next word to the trace and the
    /// debugger.
    #[cold]
    pub fn run_text_hook(&mut self) -> Result<Next> {
        self.system.outer.record(&self.system.vm);
        if let Some((analyst, checker)) = self.tools.analysis() {
            return analyst.before_word(&mut self.system, checker).map(|()| Next::Run);
        }
        self.tools
            .update(|it| it.checker.iter_mut().try_for_each(|checker| checker.check(&mut self.system)))?;
        let ToolSet { trace, debugger, .. } = self.tools.tool_set();
        if !self.tools.shows() || !(trace.is_some() || debugger.is_active()) {
            return Ok(Next::Run);
        }
        let Some(word) = trace::next_interpreted_word(&mut self.system)? else { return Ok(Next::Run) };
        self.tools
            .update(|it| it.trace.iter_mut().try_for_each(|it| it.text(&mut self.system, word.clone())))?;
        let level: Level = self.level();
        if self.tools.update(|it| it.debugger.stops_in_text(&mut self.system, level)) {
            self.stop_in_debugger(None);
        }
        Ok(Next::Run)
    }

    /// Handles an interrupt, or a request for a profiler sample. For a sample, the profiler first
    /// single-steps for a while.
    #[cold]
    pub fn handle_interrupt(&mut self) -> Result<()> {
        self.system.world.interrupter().poll()?;
        if self.system.world.interrupter().take_sample_request() {
            self.tools.update(|it| it.profiler.iter_mut().for_each(Profiler::begin_walk));
        }
        Ok(())
    }

    /// Takes a profiler sample if one came due during a single long step, so that the time is charged to that
    /// step.
    #[inline(always)]
    pub fn sample_if_due(&mut self, is_in_text: bool) {
        if self.system.world.interrupter().take_sample_request() {
            self.sample(is_in_text);
        }
    }

    #[cold]
    fn sample(&mut self, is_in_text: bool) {
        let mut activations: Vec<Activation> =
            self.task.activations(&self.system.vm).map(|(_, it)| it).collect();
        activations.reverse();
        self.tools.update(|it| {
            it.profiler.iter_mut().for_each(|it| it.sample(&mut self.system, &activations, is_in_text))
        });
    }

    /// Serves a word's request to the tools.
    #[cold]
    pub fn serve_tools(&mut self, request: ToolRequest) -> Result<Next> {
        let System { vm, outer, .. } = &mut self.system;
        match request {
            ToolRequest::AtPlace(action) => {
                outer.record(vm);
                let own: Option<Place> =
                    outer.map.word_at(self.task.pc).map(|(it, _)| outer.map.archive.place(it));
                let place: Option<Place> = own.or_else(|| outer.sources.place(vm));
                action(&mut self.system, place)?;
            }
            ToolRequest::Debug(token) => {
                self.begin_word(token)?;
                self.start_stepping(self.depth());
                return Ok(Next::Run);
            }
            ToolRequest::Break => self.start_stepping(0),
        }
        Ok(Next::Returned)
    }

    fn start_stepping(&mut self, frames: usize) {
        if self.tools.shows() {
            self.tools.update(|it| it.debugger.start(frames));
        }
    }
}
