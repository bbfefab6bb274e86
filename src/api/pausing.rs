//! Running Forth a slice at a time.

use std::path::Path;

use super::data::Word;
use super::machine::{Machine, Progress};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::host::text::clean;
use crate::outer::compile::definitions;
use crate::outer::source::text::{Ending, Origin};

impl Machine {
    /// Prepares to interpret `text` in slices. Nothing runs until [`Machine::resume`] is called.
    ///
    /// ```
    /// use qwc::{Machine, Progress};
    ///
    /// let mut forth = Machine::builder().build()?;
    /// forth.start("0 1000 for i + next")?;
    /// while forth.resume(100)? != Progress::Done {
    ///     // The host has its turn.
    /// }
    /// assert_eq!(forth.pop()?, 499_500);
    /// # Ok::<(), qwc::Error>(())
    /// ```
    pub fn start(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.start_text(Origin::Eval, &clean(text.as_ref())?, Ending::Closed)
    }

    /// Does what [`Machine::start`] does, for a line that a user has typed. The line may leave a definition open, which
    /// the next line continues.
    pub fn start_line(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.start_text(Origin::Eval, &clean(text.as_ref())?, Ending::Open)
    }

    /// Prepares to interpret a file in slices, as [`Machine::run_file`] does at once.
    pub fn start_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.require_no_run()?;
        let text: Vec<u8> = self.read_script(path.as_ref())?;
        self.start_text(Origin::File(path.as_ref().into()), &text, Ending::Closed)
    }

    fn start_text(&mut self, origin: Origin, text: &[u8], ending: Ending) -> Result<()> {
        self.require_no_run()?;
        self.has_yielded = true;
        self.engine.begin_text(origin, text, ending)
    }

    /// Returns true if a definition or a control structure is open.
    pub fn is_defining(&self) -> bool {
        self.engine.system.outer.is_open(&self.engine.system.vm)
    }

    /// Sets whether a sleep makes [`Machine::resume`] return [`Progress::Sleeping`], for a host that must not block. By
    /// default the machine calls [`Host::sleep`](crate::Host::sleep).
    pub fn set_pauses_to_sleep(&mut self, pauses: bool) {
        self.engine.pauses_to_sleep = pauses;
    }

    /// Prepares to run `word` in slices. Nothing runs until [`Machine::resume`] is called.
    pub fn start_call(&mut self, word: Word) -> Result<()> {
        self.require_no_run()?;
        self.has_yielded = true;
        self.engine.begin_word(word.token())
    }

    /// Advances the run by a slice of `steps` [steps](Machine::set_budget), which also count against the
    /// budget. However a run is sliced, it does what it would have done in one piece. An error ends the run.
    ///
    /// A slice ends only between two instructions, so it can overrun by the cost of one instruction. That
    /// cost includes any Forth that a host word runs by calling back.
    ///
    /// While a run is paused, you can inspect and change the machine, and run other code to completion. That
    /// code shares the paused run's data stack, and may define words only if the run has yielded.
    pub fn resume(&mut self, steps: u64) -> Result<Progress> {
        self.require_no_host_word()?;
        self.wants_yield = false;
        self.engine.system.vm.meter_mut().begin_slice(steps);
        let progress: Result<Progress> = self.drive(0)?;
        self.engine.system.vm.meter_mut().end_slice();
        self.has_yielded = matches!(progress, Ok(Progress::Yielded));
        let result: Result<()> = match progress {
            Ok(Progress::Done) => Ok(()),
            Ok(paused) => match self.engine.system.world.show_output() {
                Ok(()) => return Ok(paused),
                Err(stop) => {
                    self.engine.drop_run();
                    Err(stop)
                }
            },
            Err(error) => Err(error),
        };
        self.conclude(result).map(|()| Progress::Done)
    }

    /// Discards a paused run or an open definition, and resets the machine as an error would. Fails if output could not be written,
    /// or if it is called from a host word.
    pub fn cancel(&mut self) -> Result<()> {
        self.require_no_host_word()?;
        if self.is_paused() || self.is_defining() {
            self.engine.drop_run();
            definitions::drop_unfinished(&mut self.engine.system.vm);
            self.engine.system.world.interrupter().withdraw();
        }
        self.conclude(Ok(()))
    }

    /// Makes [`Machine::resume`] return as soon as the calling host word has returned. In a run that cannot
    /// pause, such as that of [`Machine::eval`], this does nothing.
    pub fn yield_now(&mut self) {
        self.wants_yield = true;
    }

    pub(super) fn require_no_host_word(&mut self) -> Result<()> {
        self.reclaim();
        match self.nesting {
            0 => Ok(()),
            _ => Err(Error::new(
                code::REFUSED,
                "a host word cannot start, resume or cancel a run, or save the machine",
            )),
        }
    }

    fn require_no_run(&mut self) -> Result<()> {
        self.require_no_host_word().and_then(|()| self.require_no_pause())
    }

    pub(super) fn require_no_pause(&mut self) -> Result<()> {
        self.reclaim();
        match self.is_paused() {
            true => Err(Error::new(code::REFUSED, "a run is paused: resume or cancel it first")),
            false => Ok(()),
        }
    }
}

#[cfg(all(test, feature = "jit"))]
impl Machine {
    /// Runs a word without emptying the stacks after an error. `slice` returns the length of each slice, if
    /// any.
    pub(crate) fn call_untidied(
        &mut self,
        word: Word,
        mut slice: impl FnMut(&mut Self) -> Option<u64>,
    ) -> Result<()> {
        self.start_call(word)?;
        loop {
            slice(self).into_iter().for_each(|steps| self.engine.system.vm.meter_mut().begin_slice(steps));
            let progress: Result<Progress> = self.drive(0)?;
            self.engine.system.vm.meter_mut().end_slice();
            if progress? == Progress::Done {
                return Ok(());
            }
        }
    }

    pub(crate) fn tiers(&mut self) -> (&mut crate::run::Tools, &mut crate::jit::Jit) {
        (&mut self.engine.tools, &mut self.engine.jit)
    }
}
