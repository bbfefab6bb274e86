//! Runs Forth to completion, and sets the limits on a run.

use std::path::Path;

use super::data::Word;
use super::interlude::PausedState;
use super::machine::{Driven, Machine, Prompt};
use crate::base::interrupt::Interrupter;
use crate::base::panics;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::host::grants::Access;
use crate::host::text::clean;
use crate::inspect::help::boot_fit::{LONGEST, script_hint};
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::OF_ARGUMENTS;
use crate::run::Engine;
use crate::words::System;
use crate::words::arguments::CommandLine;

/// The limit on nested calls from closures back into Forth, each of which uses the thread's own stack.
const NESTING_LIMIT: usize = 288;

impl Machine {
    /// Interprets `text`, which must not leave a definition open.
    ///
    /// After an error, here or in any other method that runs Forth, the stacks are emptied, an unfinished
    /// definition is removed, and the machine is ready for use. There are two exceptions. Inside a host word,
    /// the cleanup is left to whoever finally handles the error. While a run is paused, the stacks are
    /// restored to what they were before the call.
    pub fn eval(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.interpret(Origin::Eval, clean(text.as_ref()), Ending::Closed)
    }

    /// Interprets a file. This works without [`Access::Files`], which restricts only the Forth program.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path: &Path = path.as_ref();
        let text: Result<Vec<u8>> = self.read_script(path);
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

    pub(super) fn read_script(&mut self, path: &Path) -> Result<Vec<u8>> {
        let System { vm, outer, world, arguments, .. } = &mut self.engine.system;
        arguments.note_script(vm, path.as_os_str().as_encoded_bytes());
        outer.included.note_file(vm, world, path).and_then(|_| world.read_own_source(path))
    }

    /// Interprets a file or a bundled library unless it has been loaded already, as the word `require` does.
    pub fn require(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.run(|engine| engine.begin_library(name.as_ref()))?
    }

    /// Interprets the console's input line by line as it arrives, until the input ends or an error occurs.
    pub fn run_input(&mut self) -> Result<()> {
        self.require_no_pause()?;
        self.engine.system.arguments.note_script(&self.engine.system.vm, b"-");
        self.engine.system.world.begin_source_stream();
        self.run(|engine| engine.begin_text(Origin::Input, b"", Ending::Closed))?
    }

    /// Runs an interactive session on the lines that `prompt` supplies. The session continues after an error
    /// or an interrupt.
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

    /// Gives the program a new command line, as restoring an image does. The word `saving?` is false afterwards.
    pub fn set_arguments(&mut self, arguments: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Result<()> {
        let (system, strings): (&mut System, Vec<Vec<u8>>) =
            (&mut self.engine.system, arguments.into_iter().map(Into::into).collect());
        system.arguments = CommandLine::new(&mut system.vm, &strings, false)?;
        OF_ARGUMENTS.into_iter().for_each(|variable| system.vm.set(variable, 0));
        Ok(())
    }

    /// Returns a handle with which another thread can stop this machine.
    pub fn interrupter(&self) -> Interrupter {
        self.engine.system.world.interrupter().clone()
    }

    /// Limits all further runs to a total of `steps` steps. `None` removes the limit.
    ///
    /// A step is an instruction, a word of source, 64 bytes of a bulk operation or a microsecond of `ms`. The
    /// count is the same with and without native code.
    pub fn set_budget(&mut self, steps: Option<u64>) {
        self.engine.system.vm.meter_mut().set_budget(steps);
    }

    /// Returns the steps that are left in the budget, or `None` if there is no limit.
    pub fn budget(&self) -> Option<u64> {
        self.engine.system.vm.meter().budget()
    }

    /// Grants or revokes one kind of access to the outside world. Files that are already open stay open.
    pub fn set_allowed(&mut self, access: Access, is_allowed: bool) {
        self.engine.system.world.grants_mut().set(access, is_allowed);
    }

    /// Interprets `text`. Inside a host word, the text may leave a definition open whatever `ending` says.
    pub(crate) fn interpret(&mut self, origin: Origin, text: Result<Vec<u8>>, ending: Ending) -> Result<()> {
        self.reclaim();
        let ending: Ending = match self.nesting {
            // If the paused run has a definition open, the text would become part of it.
            0 if self.is_paused() => self.require_no_definition().map(|()| Ending::Closed)?,
            0 => ending,
            _ => Ending::Open,
        };
        self.run(|engine| engine.begin_text(origin, &text?, ending))?
    }

    /// Runs the frame that `begin` pushes to completion, without pausing.
    #[inline]
    pub(super) fn run(&mut self, begin: impl FnOnce(&mut Engine) -> Result<()>) -> Driven<()> {
        self.reclaim();
        if self.engine.depth() > 0 {
            return self.run_within(begin);
        }
        let result: Result<()> = self.run_above(0, begin)?;
        Ok(self.conclude(result))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn run_above(&mut self, base: usize, begin: impl FnOnce(&mut Engine) -> Result<()>) -> Driven<()> {
        match begin(&mut self.engine) {
            Ok(()) => Ok(self.drive(base)?.map(drop)),
            Err(error) => Ok(Err(error)),
        }
    }

    /// Runs on top of another run, which is either paused or is calling a closure.
    #[inline(never)]
    fn run_within(&mut self, begin: impl FnOnce(&mut Engine) -> Result<()>) -> Driven<()> {
        if self.nesting == NESTING_LIMIT {
            return Ok(Err(Error::new(code::RETURN_OVERFLOW, "calls from host words are nested too deep")));
        }
        let interlude: Option<PausedState> =
            self.is_paused().then(|| PausedState::begin(&self.engine.system, self.has_yielded));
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
