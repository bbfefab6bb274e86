//! The tools for finding mistakes. Their output goes to [`Host::write_error`](crate::Host::write_error).

use super::machine::Machine;
use crate::diagnostic::error::Result;
use crate::inspect::help::topics;
use crate::inspect::profiler::profile::Profile;
use crate::inspect::profiler::sampler::Profiler;

impl Machine {
    /// Turns tracing on or off. The trace writes each word, and the stack before it runs, to
    /// [`Host::write_error`](crate::Host::write_error).
    pub fn set_trace(&mut self, traces: bool) {
        self.engine.tools.update(|it| it.traces = traces);
    }

    /// Turns the checker on or off. It warns of stack mistakes and redefinitions in code compiled from now
    /// on.
    pub fn set_warnings(&mut self, warns: bool) {
        self.engine.system.outer.record(&self.engine.system.vm);
        self.engine.system.outer.recorder.set_checked(warns);
        self.engine.tools.update(|it| it.checker = warns.then(|| it.checker.take().unwrap_or_default()));
    }

    /// Turns the debugger on or off. It stops at the next word and at any uncaught error, and reads its
    /// commands from the host's input.
    pub fn set_debug(&mut self, debugs: bool) {
        self.engine.tools.update(|it| {
            it.debugger.detach();
            if debugs {
                it.debugger.is_attached = true;
                it.debugger.start(0);
            }
        });
    }

    /// Starts profiling all further runs. The profiler uses a thread until [`Machine::end_profile`] is
    /// called.
    pub fn start_profile(&mut self) -> Result<()> {
        let profiler = Profiler::start(self.interrupter())?;
        self.engine.tools.update(|it| it.profiler = Some(profiler));
        Ok(())
    }

    /// Stops profiling, and returns the profile. Returns `None` if profiling was not started.
    pub fn end_profile(&mut self) -> Option<Profile> {
        self.engine.tools.update(|it| it.profiler.take()).map(Profiler::finish)
    }

    /// Returns a short text for a newcomer that names the dialect, and the boot file if that came from disk.
    pub fn introduction(&self) -> String {
        topics::introduction(&self.engine.system.boot)
    }
}
