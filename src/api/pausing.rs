//! Running Forth a slice at a time.

use super::data::Word;
use super::machine::{Machine, Progress};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::host::text::clean;
use crate::outer::compile::definitions;
use crate::outer::source::text::{Ending, Origin};

impl Machine {
    /// Makes `text` the run that [`Machine::resume`] advances. Nothing of it runs yet.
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
        let text: Vec<u8> = clean(text.as_ref())?;
        self.require_no_run()?;
        self.has_yielded = true;
        self.engine.begin_text(Origin::Eval, &text, Ending::Closed)
    }

    /// Makes a call of `word` the run that [`Machine::resume`] advances.
    pub fn start_call(&mut self, word: Word) -> Result<()> {
        self.require_no_run()?;
        self.has_yielded = true;
        self.engine.begin_word(word.token())
    }

    /// Advances the run by so many [steps](Machine::set_budget), which come off the budget too.
    /// However a run is sliced, it does what it would have done in one piece. An error ends it.
    ///
    /// A slice ends between two instructions, so it can overrun by the cost of one; that includes
    /// whatever a host word runs by calling back. While a run is paused, the machine can be looked
    /// at and changed, and can run other things to their end. Those share its data stack, and may
    /// define words only if the run has yielded.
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

    /// Drops a paused run, and tidies up as after an error. It fails if output could not be written.
    pub fn cancel(&mut self) -> Result<()> {
        self.require_no_host_word()?;
        if self.is_paused() {
            self.engine.drop_run();
            definitions::drop_unfinished(&mut self.engine.system.vm);
            self.engine.system.world.interrupter().withdraw();
        }
        self.conclude(Ok(()))
    }

    /// From a host word: makes [`Machine::resume`] return once that word has.
    /// In a run that cannot pause, such as that of [`Machine::eval`], it does nothing.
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
    /// Runs a word, in slices if there are any, without the tidying that would empty the stacks after an error.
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
