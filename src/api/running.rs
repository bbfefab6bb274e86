//! Running Forth from the embedding program, and stopping it.

use std::path::Path;

use super::data::Word;
use crate::error::{Error, ErrorKind, Result};
use crate::host::text::{Reader, clean};
use crate::interrupt::Interrupter;
use crate::machine::Machine;
use crate::outer::source::{Origin, Prompt};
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
        let whole: bool = self.is_idle();
        self.enter(|machine| machine.interpret_text(Origin::Eval, clean(text.as_ref())?, whole))
    }

    /// Interprets a file. That needs no [`Access::Files`](crate::Access::Files).
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let (path, whole): (&Path, bool) = (path.as_ref(), self.is_idle());
        self.note_script(path.as_os_str().as_encoded_bytes());
        self.enter(|machine| {
            let file: i64 = machine.world.open_own(path)?;
            let text: Vec<u8> = machine.world.drain_source(file)?;
            machine.interpret_text(Origin::File(path.into()), text, whole)
        })
    }

    /// Interprets the console's input line by line as it arrives, up to its end or the first error.
    pub fn run_input(&mut self) -> Result<()> {
        self.note_script(b"-");
        self.enter(|machine| machine.with_source(Origin::Input(Reader::default()), Self::interpret_stream))
    }

    /// Interprets what `prompt` supplies, and goes on after an error or an interrupt.
    pub fn interact(&mut self, prompt: impl Prompt + 'static) -> Result<()> {
        let outer: Option<Box<dyn Prompt>> = self.prompt.replace(Box::new(prompt));
        let result: Result<()> = self.enter(|machine| machine.with_source(Origin::Prompt, Self::converse));
        self.prompt = outer;
        result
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
        let outermost: bool = self.is_idle();
        let handlers: usize = self.runs.handlers();
        let reachable: usize = std::mem::replace(&mut self.runs.first_reachable, handlers);
        let mut result: Result<()> = work(self);
        self.runs.first_reachable = reachable;
        if !outermost {
            return result;
        }
        if let Err(error) = &result
            && self.recover(error)
        {
            result = Ok(());
        }
        // A failure to write matters more than a wish to end, but less than another error.
        let is_exit = |error: &Error| matches!(error.kind(), ErrorKind::Exit(_));
        match (result, self.world.flush()) {
            (Err(exit), Err(failure)) if is_exit(&exit) && !is_exit(&failure) => Err(failure),
            (result, flushed) => result.and(flushed),
        }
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
            if !matches!(error.kind(), ErrorKind::Throw | ErrorKind::Interrupted) || self.prompt.is_none() {
                return Err(error);
            }
            let error: Error = self.locate(error);
            self.recover(&error);
            let failure: Option<Error> = self.world.flush().err();
            if let Some(prompt) = &mut self.prompt {
                std::iter::once(error).chain(failure).for_each(|error| prompt.report(&error));
            }
        }
        Ok(())
    }
}
