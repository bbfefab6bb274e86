//! `Machine`, and the loop that calls the embedder's closures and prompt whenever the driver asks for them.

use std::time::Duration;
use std::{fmt, io};

use super::callbacks::{Callbacks, Closure, Receipt};
use crate::base::panics;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::host::files::failure::file_error;
use crate::host::text::clean;

use crate::run::{Engine, Next, Suspension};
use crate::words::System;

/// A Forth system: memory, stacks, dictionary and text interpreter.
///
/// Machines share nothing, and may be sent to other threads.
pub struct Machine {
    pub(super) engine: Engine,
    pub(super) callbacks: Callbacks<Self>,
    /// The prompt of `interact`. It is None while it is being asked for a line, and after it has failed.
    pub(super) prompt: Option<Box<dyn Prompt>>,
    /// The number of nested calls from the embedder that are driving the task.
    pub(super) nesting: usize,
    pub(super) wants_yield: bool,
    /// True if the paused run is at its start or at a yield, and so is not halfway through a built-in word.
    pub(super) has_yielded: bool,
}

/// Where [`Machine::interact`] gets its lines and sends its errors.
pub trait Prompt: Send {
    /// Returns the next line or lines, or `None` at the end of input.
    ///
    /// `continued` is true if a definition or other construct is open. Return an error of the kind
    /// [`io::ErrorKind::Interrupted`] to abandon that construct.
    fn read(&mut self, machine: &mut Machine, continued: bool) -> io::Result<Option<Vec<u8>>>;

    /// Returns true if [`Prompt::read`] would return at once.
    ///
    /// While other tasks can run, the machine polls this method, and runs those tasks until it returns true.
    /// The default always returns true, so tasks do not run while the prompt waits.
    fn is_ready(&mut self, _machine: &mut Machine, _continued: bool) -> bool {
        true
    }

    /// Shows an error, from which the machine has already recovered.
    fn report(&mut self, error: &Error);
}

/// Why [`Machine::resume`] has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// The run has ended, or there was none.
    Done,
    /// The steps given to this slice are used up. The run is paused.
    OutOfSteps,
    /// A host word has called [`Machine::yield_now`]. The run is paused.
    Yielded,
    /// The program wants input, and the host has none yet. The run is paused.
    AwaitingInput,
    /// The program sleeps for this time. The run is paused, and should be resumed when the time has passed. See
    /// [`Machine::set_pauses_to_sleep`].
    Sleeping(Duration),
}

/// The embedder has replaced the machine during a run, and the run must not touch the new machine.
pub(super) struct Replaced;

impl From<Replaced> for Error {
    fn from(_: Replaced) -> Self {
        Self::new(code::REFUSED, "the machine was replaced while it was running")
    }
}

/// The result of a run, or `Replaced` if the caller must return at once without touching the machine.
pub(super) type Driven<T> = std::result::Result<Result<T>, Replaced>;

impl fmt::Debug for Machine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Machine")
            .field("dialect", &self.engine.system.boot.dialect())
            .finish_non_exhaustive()
    }
}

impl Machine {
    pub(super) fn new(system: System) -> Self {
        Self {
            engine: Engine::new(system),
            callbacks: Callbacks::new(),
            prompt: None,
            nesting: 0,
            wants_yield: false,
            has_yielded: false,
        }
    }

    #[cfg(any(feature = "capi", all(test, feature = "jit")))]
    pub(crate) fn system(&mut self) -> &mut System {
        &mut self.engine.system
    }

    /// Returns true if a run has been started and is waiting to be resumed.
    pub fn is_paused(&self) -> bool {
        self.nesting == 0 && self.engine.depth() > 0
    }

    /// Discards the run that was in progress, if a closure swapped this machine out during that run.
    #[inline]
    pub(super) fn reclaim(&mut self) {
        if self.callbacks.is_abandoned() {
            self.drop_lost_run();
        }
    }

    #[cold]
    fn drop_lost_run(&mut self) {
        self.callbacks.reclaim();
        (self.prompt, self.nesting) = (None, 0);
        self.engine.system.vm.meter_mut().end_slice();
        self.engine.drop_run();
    }

    /// Drives the control frames from `base` up until they are done or the run is suspended. Calls closures
    /// and the prompt on the driver's behalf.
    #[inline]
    pub(super) fn drive(&mut self, base: usize) -> Driven<Progress> {
        if self.nesting == 0 {
            self.engine.tools.skip_time();
        }
        self.nesting += 1;
        let (mut next, mut unreported): (Result<Next>, Option<Error>) = (Ok(Next::Run), None);
        let progress: Result<Progress> = loop {
            let answer: Result<()> = match self.engine.drive(base, next) {
                Suspension::Closure(number) => self.call_closure(number)?,
                Suspension::CallC => self.call_c()?,
                Suspension::Prompt { is_shared: true, continued } if !self.is_prompt_ready(continued)? => {
                    next = self.engine.wait_for_prompt(base);
                    continue;
                }
                Suspension::Prompt { continued, .. } => self.ask(continued)?,
                Suspension::Report(error) => {
                    unreported = self.report(error).or(unreported);
                    next = Ok(Next::Run);
                    continue;
                }
                Suspension::Done => break unreported.map_or(Ok(Progress::Done), Err),
                Suspension::OutOfSteps => break Ok(Progress::OutOfSteps),
                Suspension::AwaitingInput => break Ok(Progress::AwaitingInput),
                Suspension::Sleeping(time) => break Ok(Progress::Sleeping(time)),
                Suspension::Failed(error) => break Err(error),
            };
            self.wants_yield &= answer.is_ok();
            if self.wants_yield && self.engine.system.vm.meter().can_suspend() {
                self.engine.finish_instruction();
                break Ok(Progress::Yielded);
            }
            next = answer.map(|()| Next::Returned);
        };
        self.nesting -= 1;
        Ok(progress)
    }

    #[inline]
    fn call_closure(&mut self, number: usize) -> Driven<()> {
        let mut closure: Closure<Self> = match self.callbacks.take(number) {
            Ok(closure) => closure,
            Err(error) => return Ok(Err(error)),
        };
        let result: Option<Result<()>> = panics::contain(|| (closure.callback)(self));
        if !self.callbacks.is_valid(&closure.receipt) {
            closure.receipt.abandon(Some((number, closure.callback)));
            return Err(Replaced);
        }
        self.callbacks.put_back(number, closure);
        Ok(result.unwrap_or_else(|| Err(Error::new(code::REFUSED, "a host word panicked"))))
    }

    /// Lends the machine to its prompt for `call`. Returns `absent` if there is no prompt, and None if it
    /// panics.
    fn lend<T>(
        &mut self,
        prompt: &mut Option<Box<dyn Prompt>>,
        absent: T,
        call: impl FnOnce(&mut dyn Prompt, &mut Self) -> T,
    ) -> std::result::Result<Option<T>, Replaced> {
        let receipt: Receipt<Self> = self.callbacks.receipt();
        let answer: Option<T> =
            panics::contain(|| prompt.as_mut().map_or(absent, |prompt| call(&mut **prompt, self)));
        if !self.callbacks.is_valid(&receipt) {
            receipt.abandon(None);
            return Err(Replaced);
        }
        Ok(answer)
    }

    #[inline(never)]
    fn is_prompt_ready(&mut self, continued: bool) -> std::result::Result<bool, Replaced> {
        let mut prompt: Option<Box<dyn Prompt>> = self.prompt.take();
        let is_ready: Option<bool> =
            self.lend(&mut prompt, true, |prompt, machine| prompt.is_ready(machine, continued))?;
        self.prompt = prompt;
        Ok(is_ready.unwrap_or(true))
    }

    /// Gets the source's next line from the prompt. If there is no prompt, the source ends.
    #[inline(never)]
    fn ask(&mut self, continued: bool) -> Driven<()> {
        let mut prompt: Option<Box<dyn Prompt>> = self.prompt.take();
        let read = self.lend(&mut prompt, Ok(None), |prompt, machine| prompt.read(machine, continued))?;
        let line: Result<Vec<u8>> = match read.unwrap_or_else(|| Err(io::Error::other("the prompt panicked")))
        {
            Ok(None) => Ok(Vec::new()),
            Ok(Some(lines)) => clean(&[&lines[..], b"\n"].concat()),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {
                Err(Error::stop(ErrorKind::Interrupted))
            }
            // A prompt that cannot read would report the same error for ever, so it is dropped.
            Err(cause) => {
                panics::contain(|| drop(prompt));
                return Ok(Err(file_error("read", "the terminal", &cause)));
            }
        };
        self.prompt = prompt;
        self.engine.tools.skip_time();
        Ok(line.map(|line| self.engine.system.outer.supply_line(&self.engine.system.vm, line)))
    }

    /// Shows an error through the prompt. Returns the error if there is no prompt left to show it.
    fn report(&mut self, error: Error) -> Option<Error> {
        let error: Error = self.engine.system.world.finish(Err(error)).err()?;
        let Some(prompt) = &mut self.prompt else { return Some(error) };
        panics::contain(|| prompt.report(&error));
        None
    }

    /// Ends an outermost run: recovers from any error, and flushes the output.
    #[inline]
    pub(super) fn conclude(&mut self, result: Result<()>) -> Result<()> {
        self.wants_yield = false;
        self.engine.system.outer.close_input(&mut self.engine.system.vm);
        let result: Result<()> =
            result.or_else(|error| if self.engine.recover(&error) { Ok(()) } else { Err(error) });
        let result: Result<()> = result.map_err(|error| self.with_failures(error));
        self.engine.system.world.finish(result)
    }

    /// Appends the errors of unawaited tasks to the error that stopped a run, because a stopped run gets no
    /// [`Machine::finish`] to report them.
    #[cold]
    fn with_failures(&mut self, error: Error) -> Error {
        if matches!(error.kind(), ErrorKind::Throw | ErrorKind::Exit(_)) {
            return error;
        }
        self.engine.scheduler.report_failures().err().into_iter().fold(error, Error::followed_by)
    }
}
