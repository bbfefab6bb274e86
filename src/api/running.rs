//! Running Forth to its end, and what limits a run.

use std::path::Path;

use super::data::Word;
use super::interlude::Interlude;
use super::machine::{Driven, Machine, Prompt};
use crate::base::interrupt::Interrupter;
use crate::base::panics;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::host::grants::Access;
use crate::host::text::clean;
use crate::inspect::help::boot_fit::{LONGEST, script_hint};
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::AT_END;
use crate::run::Engine;
use crate::words::System;

/// Closures that call back into Forth nest on the thread's own stack.
const NESTING_LIMIT: usize = 288;

impl Machine {
    /// Interprets `text`, which must leave no definition open.
    ///
    /// After an error, from this or any other way of running, the stacks are empty, a half-made
    /// definition is gone, and the machine is ready for more. Within a host word, that tidying
    /// is left to whoever handles the error in the end. While a run is paused, the stacks are put
    /// back as they were.
    pub fn eval(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.interpret(Origin::Eval, clean(text.as_ref()), Ending::Closed)
    }

    /// Interprets a file. That needs no [`Access::Files`].
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path: &Path = path.as_ref();
        self.engine.system.arguments.note_script(&self.engine.system.vm, path.as_os_str().as_encoded_bytes());
        let System { vm, outer, world, .. } = &mut self.engine.system;
        outer.included.note_file(vm, world, path)?;
        let text: Result<Vec<u8>> = self.engine.system.world.read_own_source(path);
        let is_named_boot: bool =
            path.file_name().is_some_and(|name| name.to_string_lossy().contains("boot"));
        let suspect: Option<Vec<u8>> =
            text.as_ref().ok().filter(|it| is_named_boot && it.len() <= LONGEST).cloned();
        self.interpret(Origin::File(path.into()), text, Ending::Closed).map_err(|error| {
            let (dialect, bits) = (self.engine.system.boot.dialect(), self.engine.system.vm.layout().bits());
            match suspect
                .filter(|_| error.kind() == ErrorKind::Throw)
                .and_then(|text| script_hint(&text, dialect, bits))
            {
                Some(hint) => error.with_hint(hint),
                None => error,
            }
        })
    }

    /// Does what `require` does: interprets a file or a bundled library, unless that has been done.
    pub fn require(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.run(|engine| engine.begin_library(name.as_ref()))?
    }

    /// Interprets the console's input line by line as it arrives, up to its end or the first error.
    pub fn run_input(&mut self) -> Result<()> {
        self.require_no_pause()?;
        self.engine.system.arguments.note_script(&self.engine.system.vm, b"-");
        self.engine.system.world.begin_source_stream();
        self.run(|engine| engine.begin_text(Origin::Input, b"", Ending::Closed))?
    }

    /// Interprets what `prompt` supplies, and goes on after an error or an interrupt.
    pub fn interact(&mut self, prompt: impl Prompt + 'static) -> Result<()> {
        self.require_no_pause()?;
        let outer: Option<Box<dyn Prompt>> = self.prompt.replace(Box::new(prompt));
        let result: Result<()> = self.run(|engine| engine.begin_text(Origin::Prompt, b"", Ending::Closed))?;
        let finished: Option<Box<dyn Prompt>> = std::mem::replace(&mut self.prompt, outer);
        panics::contain(|| drop(finished));
        result
    }

    /// Runs a word.
    pub fn call(&mut self, word: Word) -> Result<()> {
        self.run(|engine| engine.begin_word(word.token()))?
    }

    /// Does what is due when a program has ended: standard Forth saves the blocks that have changed.
    /// It fails, too, if a test of the library `tester` has failed, or a task that nobody has awaited.
    pub fn finish(&mut self) -> Result<()> {
        let saved: Result<()> = match self.engine.system.vm.get(AT_END) {
            0 => Ok(()),
            token => self.call(Word::from_token(token)),
        };
        let verdicts = [self.engine.scheduler.report_failures(), saved, self.engine.system.tester.verdict()];
        verdicts.into_iter().filter_map(Result::err).reduce(Error::followed_by).map_or(Ok(()), Err)
    }

    /// A handle with which another thread can stop this machine.
    pub fn interrupter(&self) -> Interrupter {
        self.engine.system.world.interrupter().clone()
    }

    /// Limits all further running to so many steps, or lifts the limit.
    ///
    /// A step is an instruction, a word of source, 64 bytes of a bulk operation or a microsecond
    /// of `ms`. The count is the same with native code and without.
    pub fn set_budget(&mut self, steps: Option<u64>) {
        self.engine.system.vm.meter_mut().set_budget(steps);
    }

    /// The steps that are left.
    pub fn budget(&self) -> Option<u64> {
        self.engine.system.vm.meter().budget()
    }

    /// Lets programs reach something outside the machine, or no longer. Files that are open stay open.
    pub fn set_allowed(&mut self, access: Access, is_allowed: bool) {
        self.engine.system.world.grants_mut().set(access, is_allowed);
    }

    /// Within a host word, a text may leave a definition open whatever `ending` says.
    pub(crate) fn interpret(&mut self, origin: Origin, text: Result<Vec<u8>>, ending: Ending) -> Result<()> {
        self.reclaim();
        let ending: Ending = match self.nesting {
            // The text would become part of the paused run's definition.
            0 if self.is_paused() => self.require_no_definition().map(|()| Ending::Closed)?,
            0 => ending,
            _ => Ending::Open,
        };
        self.run(|engine| engine.begin_text(origin, &text?, ending))?
    }

    /// Runs the frame that `begin` pushes, with no pause.
    #[inline]
    pub(super) fn run(&mut self, begin: impl FnOnce(&mut Engine) -> Result<()>) -> Driven<()> {
        self.reclaim();
        if self.engine.depth() > 0 {
            return self.run_within(begin);
        }
        let result: Result<()> = self.run_above(0, begin)?;
        Ok(self.conclude(result))
    }

    #[inline(always)]
    fn run_above(&mut self, base: usize, begin: impl FnOnce(&mut Engine) -> Result<()>) -> Driven<()> {
        match begin(&mut self.engine) {
            Ok(()) => Ok(self.drive(base)?.map(drop)),
            Err(error) => Ok(Err(error)),
        }
    }

    /// Runs on top of a run that is paused, or whose closure has called.
    #[inline(never)]
    fn run_within(&mut self, begin: impl FnOnce(&mut Engine) -> Result<()>) -> Driven<()> {
        if self.nesting == NESTING_LIMIT {
            return Ok(Err(Error::new(code::RETURN_OVERFLOW, "calls from host words are nested too deep")));
        }
        let interlude: Option<Interlude> =
            self.is_paused().then(|| Interlude::begin(&self.engine.system, self.has_yielded));
        let could_suspend: bool = self.engine.system.vm.meter_mut().set_can_suspend(false);
        let result: Result<()> = self.run_above(self.engine.depth(), begin)?;
        self.engine.system.vm.meter_mut().set_can_suspend(could_suspend);
        Ok(match interlude {
            Some(interlude) => {
                interlude.end(&mut self.engine.system, result).and(self.engine.system.world.show_output())
            }
            None => result,
        })
    }
}
