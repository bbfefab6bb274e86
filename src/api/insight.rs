//! The tools for finding mistakes. What they say goes to [`Host::write_error`](crate::Host::write_error).

use super::machine::Machine;
use crate::diagnostic::error::Result;
use crate::inspect::help::topics;
use crate::inspect::profiler::profile::Profile;
use crate::inspect::profiler::sampler::Profiler;

impl Machine {
    /// Whether to write each word, and the stack that it finds, to [`Host::write_error`](crate::Host::write_error).
    pub fn set_trace(&mut self, traces: bool) {
        self.engine.tools.update(|it| it.traces = traces);
    }

    /// Whether to check what is compiled from now on, and warn of stack mistakes and redefinitions.
    pub fn set_warnings(&mut self, warns: bool) {
        self.engine.system.outer.record(&self.engine.system.vm);
        self.engine.system.outer.recorder.set_checked(warns);
        self.engine.tools.update(|it| it.checker = warns.then(|| it.checker.take().unwrap_or_default()));
    }

    /// Whether to stop in the debugger at the next word, and at any error. It reads its commands from the host's input.
    pub fn set_debug(&mut self, debugs: bool) {
        self.engine.tools.update(|it| {
            it.debugger.detach();
            if debugs {
                it.debugger.is_attached = true;
                it.debugger.start(0);
            }
        });
    }

    /// Starts measuring where the time of all further runs goes. That takes a thread, until [`Machine::end_profile`].
    pub fn start_profile(&mut self) -> Result<()> {
        let profiler = Profiler::start(self.interrupter())?;
        self.engine.tools.update(|it| it.profiler = Some(profiler));
        Ok(())
    }

    /// What has been measured, if anything was.
    pub fn end_profile(&mut self) -> Option<Profile> {
        self.engine.tools.update(|it| it.profiler.take()).map(Profiler::finish)
    }

    /// Says for a newcomer which dialect this is, and names any boot file from disk.
    pub fn introduction(&self) -> String {
        topics::introduction(&self.engine.system.boot)
    }
}
