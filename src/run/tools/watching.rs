//! Letting the trace, the debugger and the profiler see the run.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::inspect::calls::walker::Activation;
use crate::inspect::debugger::{Advice, Level};
use crate::inspect::profiler::sampler::Profiler;
use crate::inspect::trace;
use crate::run::engine::{Engine, Event, Next, RUN, Stop};
use crate::words::{Request, System};

impl Engine<'_> {
    pub(super) fn level(&self) -> Level {
        Level::new(self.system, self.task.depth())
    }

    /// Shows the watchers the instruction that is next.
    #[inline(never)]
    pub fn watch_instruction(&mut self) -> Result<Option<Stop>> {
        if self.task.watch(|it| it.profiler.as_mut().is_some_and(Profiler::count_step)) {
            self.sample(false);
        }
        if !self.task.shows() || self.system.vm.meter().must_pause() {
            return Ok(None);
        }
        let (pc, level, traces): (usize, Level, bool) =
            (self.task.pc, self.level(), self.task.watchers.traces);
        if traces || self.task.watchers.debugger.is_watching() {
            self.system.outer.record(&self.system.vm);
        }
        match self.task.watch(|it| it.debugger.before(self.system, pc, level)) {
            Advice::Stop => return Ok(Some(Stop::Debugger)),
            _ if traces => trace::instruction(self.system, pc)?,
            Advice::RunTo(slot) => _ = self.run_quickly(self.system.vm.floor().max(slot))?,
            Advice::Step => {}
        }
        Ok(None)
    }

    /// The same for a word of a source. True if the debugger has stopped there.
    #[cold]
    pub fn watch_text(&mut self, word: Range<usize>) -> Result<bool> {
        let (level, shows): (Level, bool) = (self.level(), self.task.shows());
        if shows && self.task.watchers.traces {
            trace::text(self.system, word)?;
        }
        let stops: bool = shows && self.task.watch(|it| it.debugger.stops_in_text(self.system, level));
        if stops {
            self.begin_pause(None);
        }
        Ok(stops)
    }

    /// Sees to an interrupt, or starts the walk that leads to a sample.
    #[cold]
    pub fn attend(&mut self) -> Result<Option<Stop>> {
        self.system.world.interrupter().poll()?;
        if self.system.world.interrupter().take_sample_request() {
            self.task.watch(|it| it.profiler.iter_mut().for_each(Profiler::begin_walk));
        }
        Ok(Some(Stop::Watch))
    }

    /// Takes a sample if one has come due during a single long step, which then gets the time.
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
        self.task.watch(|it| {
            it.profiler.iter_mut().for_each(|it| it.sample(self.system, &activations, is_in_text))
        });
    }

    /// Does what a word has asked of the watchers.
    #[cold]
    pub fn serve_watchers(&mut self, request: Request) -> Result<Next> {
        let System { vm, outer, .. } = self.system;
        match request {
            Request::AtPlace(action) => {
                outer.record(vm);
                let own: Option<Place> =
                    outer.map.word_at(self.task.pc).map(|(it, _)| outer.map.archive.place(it));
                let place: Option<Place> = own.or_else(|| outer.sources.place(vm));
                action(self.system, place)?;
            }
            Request::Debug(token) => {
                self.begin_word(token)?;
                self.start_stepping(self.task.depth());
                return RUN;
            }
            _ => self.start_stepping(0),
        }
        Ok(Continue(Event::Returned))
    }

    fn start_stepping(&mut self, frames: usize) {
        if self.task.shows() {
            self.task.watch(|it| it.debugger.start(frames));
        }
    }
}
