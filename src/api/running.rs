//! Running Forth from the embedding program, and stopping it.

use std::path::Path;

use super::data::Word;
use crate::error::{Error, ErrorKind, Result};
use crate::host::text::{Reader, clean};
use crate::interrupt::Interrupter;
use crate::machine::Machine;
use crate::outer::source::{Origin, Prompt};
use crate::panics;
use crate::run::Runs;
use crate::vm::dialect::Rules;
use crate::vm::layout::{Stack, Variable};

/// What standard Forth's `quit` throws.
const QUIT: i64 = -56;

impl Machine {
    /// Interprets `text`, which must leave no definition open.
    ///
    /// After an error, from this or any other way of running, the stacks are empty, a half-made
    /// definition is gone, and the machine is ready for more. Within a host word, that tidying
    /// is left to whoever handles the error in the end.
    pub fn eval(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let text: &[u8] = text.as_ref();
        self.enter(|machine| machine.interpret_text(Origin::Eval, clean(text)?, machine.is_idle()))
    }

    /// Interprets a file. That needs no [`Access::Files`](crate::Access::Files).
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path: &Path = path.as_ref();
        self.note_script(path.as_os_str().as_encoded_bytes());
        self.enter(|machine| {
            let file: i64 = machine.world.open_own(path)?;
            let text: Vec<u8> = machine.world.drain_source(file)?;
            machine.interpret_text(Origin::File(path.into()), text, machine.is_idle())
        })
    }

    /// Interprets the console's input line by line as it arrives, up to its end or the first error.
    pub fn run_input(&mut self) -> Result<()> {
        self.note_script(b"-");
        self.enter(|machine| machine.with_source(Origin::Input(Reader::default()), Self::interpret_stream))
    }

    /// Interprets what `prompt` supplies, and goes on after an error or an interrupt.
    pub fn interact(&mut self, prompt: impl Prompt + 'static) -> Result<()> {
        self.enter(|machine| {
            let outer: Option<Box<dyn Prompt>> = machine.prompt.replace(Box::new(prompt));
            let result: Result<()> = machine.with_source(Origin::Prompt, Self::converse);
            if !result.as_ref().is_err_and(Error::abandons_run) {
                let finished: Option<Box<dyn Prompt>> = std::mem::replace(&mut machine.prompt, outer);
                panics::contain(|| drop(finished));
            }
            result
        })
    }

    /// Runs a word.
    pub fn call(&mut self, word: Word) -> Result<()> {
        self.enter(|machine| machine.execute(word.token()).and_then(|()| machine.after_running()))
    }

    /// A handle with which another thread can stop this machine.
    pub fn interrupter(&self) -> Interrupter {
        self.world.interrupter.clone()
    }

    /// Limits all further running to so many steps, or lifts the limit.
    ///
    /// A step is an instruction, a word of source, 64 bytes of a bulk operation or a microsecond
    /// of `ms`. The count is the same with native code and without.
    pub fn set_budget(&mut self, steps: Option<u64>) {
        self.vm.budget = steps.map(|steps| steps.min(i64::MAX as u64));
    }

    /// The steps that are left.
    pub fn budget(&self) -> Option<u64> {
        self.vm.budget
    }

    /// Whether to write each word, and the stack that it finds, to [`Host::write_error`](crate::Host::write_error).
    pub fn set_trace(&mut self, traces: bool) {
        self.traces = traces;
    }

    fn note_script(&mut self, name: &[u8]) {
        self.has_script |=
            self.arguments.get(1).is_some_and(|&at| self.vm.string(at as i64).is_ok_and(|it| it == name));
    }

    fn is_idle(&self) -> bool {
        self.runs.is_idle() && self.sources.is_empty()
    }

    /// Every run that the embedding program starts goes through here.
    pub(crate) fn enter(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.was_abandoned() {
            self.forget_runs();
        }
        let outermost: bool = self.is_idle();
        let handlers: usize = self.runs.handlers();
        let reachable: usize = std::mem::replace(&mut self.runs.first_reachable, handlers);
        let mut result: Result<()> = work(self);
        if result.as_ref().is_err_and(Error::abandons_run) {
            return result.map_err(Error::delivered);
        }
        self.runs.first_reachable = reachable;
        if !outermost {
            return result;
        }
        if let Err(error) = &result
            && self.recover(error)
        {
            result = Ok(());
        }
        self.world.finish(result)
    }

    /// Throws away what was running when the machine was taken from under it.
    #[cold]
    fn forget_runs(&mut self) {
        while !self.sources.is_empty() {
            self.pop_source();
        }
        (self.runs, self.prompt, self.scratch_in_use, self.vm.floor) = (Runs::default(), None, 0, 0);
        (self.is_booting, self.vm.forgives_drop, self.error_is_placed) = (false, false, false);
        self.recover(&Error::machine_replaced());
    }

    /// Makes the machine usable after an error. True if that was only `quit`, which keeps the data stack.
    fn recover(&mut self, error: &Error) -> bool {
        let is_quit: bool = self.is_quit(error);
        self.abandon_constructs(0);
        self.set_compiling(false);
        for stack in Stack::ALL.into_iter().skip(is_quit.into()) {
            self.vm.set_pointer(stack, 0);
        }
        self.vm.set(Variable::OutputFp, 0);
        self.runs.messages = Default::default();
        is_quit
    }

    fn is_quit(&self, error: &Error) -> bool {
        self.vm.rules == Rules::Standard && error.code() == QUIT
    }

    fn interpret_stream(&mut self) -> Result<()> {
        self.skip_text()?;
        while let Err(error) = self.interpret() {
            if !self.is_quit(&error) {
                return Err(error);
            }
            self.recover(&error);
            self.skip_text()?;
        }
        self.require_closed()
    }

    fn converse(&mut self) -> Result<()> {
        while let Err(error) = self.interpret_stream() {
            let is_survivable: bool = matches!(error.kind(), ErrorKind::Throw | ErrorKind::Interrupted);
            if !is_survivable || error.abandons_run() || self.prompt.is_none() {
                return Err(error);
            }
            let error: Error = self.locate(error);
            self.recover(&error);
            if let (Err(error), Some(prompt)) = (self.world.finish(Err(error)), &mut self.prompt) {
                panics::contain(|| prompt.report(&error));
            }
        }
        Ok(())
    }
}
