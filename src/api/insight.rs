//! The tools for finding mistakes. Their output goes to [`Host::write_error`](crate::Host::write_error).

use super::machine::Machine;
use crate::diagnostic::error::Result;
use crate::diagnostic::report::Diagnostic;
use crate::inspect::check;
use crate::inspect::help::topics;
use crate::inspect::profiler::profile::Profile;
use crate::inspect::profiler::sampler::Profiler;
use crate::inspect::trace::Trace;
use crate::outer::map::progress::Warnings;

impl Machine {
    /// Turns tracing on or off. The trace writes each word, and the stack before it runs, to
    /// [`Host::write_error`](crate::Host::write_error).
    pub fn set_trace(&mut self, traces: bool) {
        self.engine.tools.update(|it| it.trace = traces.then(|| Trace::new(None)));
    }

    /// Turns tracing on for the calls of the word `name`, with all that they call, and for nothing else.
    pub fn trace_word(&mut self, name: impl AsRef<[u8]>) {
        self.engine.tools.update(|it| it.trace = Some(Trace::new(Some(name.as_ref()))));
    }

    /// Turns the checker on or off. It warns of stack mistakes and redefinitions in code compiled from now
    /// on.
    pub fn set_warnings(&mut self, warns: bool) {
        self.warn_about(if warns { Warnings::All } else { Warnings::Off });
    }

    /// Chooses which of the code that is compiled from now on the checker warns about.
    pub fn warn_about(&mut self, scope: Warnings) {
        self.engine.system.outer.record(&self.engine.system.vm);
        self.engine.system.outer.recorder.set_scope(scope);
        self.engine.tools.update(|it| {
            it.checker = (scope != Warnings::Off).then(|| it.checker.take().unwrap_or_default());
            it.checks_names = scope == Warnings::All;
        });
    }

    /// Returns a remark for each of the program's definitions whose stack effect the checker cannot check.
    pub fn unchecked(&mut self) -> Result<Vec<Diagnostic>> {
        check::unchecked(&mut self.engine.system)
    }

    /// Returns a warning for each place in the program whose heap blocks have not been freed. The list is empty unless
    /// the machine was built with [`Builder::check_memory`](crate::Builder::check_memory).
    pub fn leaks(&self) -> Vec<Diagnostic> {
        self.engine
            .tools
            .tool_set()
            .memory
            .as_ref()
            .map_or(Vec::new(), |memory| memory.leaks(&self.engine.system))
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
