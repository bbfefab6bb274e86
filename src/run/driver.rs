//! The driver. It runs the top frame until that has something to say: it is done, it needs another
//! frame or the embedding program, it must pause, or it has failed.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use super::engine::{Engine, Event, Next, RUN, Stop, Suspension};
use super::task::Frame;
use super::unwind::Landing;
use crate::diagnostic::error::{Detour, Error, ErrorKind, Result};
use crate::outer::interpret::{self, Need};
use crate::outer::source::text::Origin;
use crate::outer::variables;
use crate::vm::meter::Meter;
use crate::words::{Request, System, kernel};

impl Engine<'_> {
    /// Drives the frames from `base` up. Those below belong to a run whose closure has started this one.
    ///
    /// Only the way in and out of a word is inlined, since every call from or to the embedding program takes it.
    #[inline(always)]
    pub fn drive(&mut self, base: usize, mut event: Event) -> Result<Suspension> {
        loop {
            let has_returned: bool = matches!(event, Event::Returned);
            let next: Result<Next> = match (event, self.task.frames[base..].last()) {
                (Event::Failed(error), _) => self.fail(base, error)?,
                (_, None) => return Ok(Suspension::Done),
                (_, Some(Frame::Word { .. } | Frame::Catch(_))) => {
                    self.task.pc += usize::from(has_returned);
                    self.run_word()
                }
                (_, Some(Frame::Text)) => self.run_text(has_returned),
                _ => self.run_other_frame(has_returned),
            };
            event = match next {
                Ok(Continue(event)) => event,
                Ok(Break(suspension)) => return Ok(suspension),
                Err(error) => Event::Failed(error),
            };
        }
    }

    /// The outer error is one that no frame has stopped. The inner one has come up in stopping it.
    #[inline(never)]
    fn fail(&mut self, base: usize, error: Error) -> Result<Result<Next>> {
        if let Some(wait @ (Detour::AwaitInput | Detour::AwaitLine)) = error.detour() {
            return Ok(Ok(self.wait(wait)));
        }
        Ok(match self.unwind(base, error)? {
            Landing::Catch(error) => self
                .leave_catch(error.code(), Some(error))
                .and_then(|goes_on| if goes_on { RUN } else { self.end_word() }),
            Landing::Again => RUN,
            Landing::Debugger(error) => self.recover_pause(&error),
            Landing::Prompt(error) => Ok(Break(Suspension::Report(error))),
        })
    }

    /// The top frame lacks something, and will be run again from where it was.
    fn wait(&mut self, what: &Detour) -> Next {
        match what {
            Detour::AwaitLine => self.task.frames.push(Frame::Line { continued: true }),
            _ if self.system.vm.meter().can_pause() => return Break(Suspension::AwaitingInput),
            _ => self.system.world.give_up_on_input(),
        }
        Continue(Event::Run)
    }

    #[inline(never)]
    fn run_other_frame(&mut self, has_returned: bool) -> Result<Next> {
        let System { vm, outer, world, boot, .. } = self.system;
        match self.task.frames.last_mut() {
            Some(Frame::Boot { part }) if boot.open_part(vm, outer, world, *part)? => {
                *part += 1;
                self.task.frames.push(Frame::Text);
                RUN
            }
            Some(Frame::Debugger(_)) => self.run_pause(),
            Some(&mut Frame::Line { continued }) if !has_returned => self.fetch_line(continued),
            // The structure's text goes on with its next word, and whatever needed the line tries again.
            Some(Frame::Structure(_) | Frame::Line { .. }) => {
                self.pop_frame();
                RUN
            }
            Some(Frame::Sleep(left)) if *left > 0 && vm.meter().must_pause() => {
                Ok(Break(Suspension::OutOfSteps))
            }
            Some(Frame::Sleep(left)) => {
                let meter: &mut Meter = vm.meter_mut();
                let now: u64 = if meter.can_pause() { meter.allowance().max(1).min(*left) } else { *left };
                meter.spend(now)?;
                *left -= now;
                let is_over: bool = *left == 0;
                world.sleep(Duration::from_micros(now))?;
                self.sample_if_due(false);
                if is_over { self.finish_frame() } else { RUN }
            }
            _ => self.finish_frame(),
        }
    }

    fn finish_frame(&mut self) -> Result<Next> {
        self.pop_frame();
        Ok(Continue(Event::Returned))
    }

    #[inline(always)]
    fn run_word(&mut self) -> Result<Next> {
        let frame: Frame = match self.run_tiers()? {
            Stop::Returned => return self.end_word(),
            Stop::OutOfSteps => return Ok(Break(Suspension::OutOfSteps)),
            Stop::Request(Request::Closure(number)) => return Ok(Break(Suspension::Closure(number))),
            Stop::Request(Request::Sleep(microseconds)) => Frame::Sleep(microseconds),
            Stop::Request(Request::Interpret) => Frame::Text,
            Stop::Request(request) => return self.serve_watchers(request),
            Stop::Watch => return RUN,
            Stop::Debugger => {
                self.begin_pause(None);
                return RUN;
            }
        };
        self.task.frames.push(frame);
        RUN
    }

    /// The word has returned. Then comes what it could only ask for while it was running.
    #[inline(always)]
    fn end_word(&mut self) -> Result<Next> {
        // A word under `catch` may end without returning to it.
        while let Some(Frame::Catch(_)) = self.task.frames.last() {
            if self.leave_catch(0, None)? {
                return RUN;
            }
        }
        self.pop_frame();
        variables::require_going_on(&self.system.vm)?;
        if std::mem::take(&mut self.task.wants_reboot) {
            kernel::forget_boot(self.system)?;
            self.begin_boot();
        }
        Ok(Continue(Event::Returned))
    }

    #[inline(never)]
    fn run_text(&mut self, mut has_run: bool) -> Result<Next> {
        let depth: usize = self.task.depth();
        loop {
            let System { vm, outer, world, .. } = self.system;
            let need: Need =
                interpret::advance(vm, outer, world, std::mem::take(&mut has_run), self.task.is_watched)?;
            self.sample_if_due(true);
            match need {
                // Most words just return, and those are spared the way round the driver's loop.
                Need::Run(token) => {
                    self.begin_word(token)?;
                    match self.run_word()? {
                        Continue(Event::Returned) if self.task.depth() == depth => has_run = true,
                        next => return Ok(next),
                    }
                }
                Need::RunStructure(structure) => {
                    let token: i64 = structure.token();
                    self.task.frames.push(Frame::Structure(structure));
                    return self.begin_word(token).and(RUN);
                }
                Need::Line { continued } => {
                    self.task.frames.push(Frame::Line { continued });
                    return RUN;
                }
                Need::Show(word) => {
                    if self.watch_text(word)? {
                        return RUN;
                    }
                }
                Need::Check => self.task.watchers.checker.check(self.system)?,
                Need::Pause => return Ok(Break(Suspension::OutOfSteps)),
                Need::End => {
                    interpret::finish(&mut self.system.vm, &mut self.system.outer)?;
                    self.task.frames.pop();
                    return Ok(Continue(Event::Returned));
                }
            }
        }
    }

    fn fetch_line(&mut self, continued: bool) -> Result<Next> {
        let System { vm, outer, world, .. } = self.system;
        if let Some(Origin::Prompt) = outer.sources.origin() {
            return world.finish(Ok(())).map(|()| Break(Suspension::Prompt { continued }));
        }
        match world.read_source_line() {
            Ok(()) => outer.supply_line(vm, world.take_source_line()),
            // The fault is in the line that was being read, not in the one before.
            Err(error) if error.kind() == ErrorKind::Throw => {
                return outer.show_bad_line(vm, world.take_source_line()).and(Err(error));
            }
            Err(error) => return Err(error),
        }
        self.task.frames.pop();
        self.task.skip_time();
        RUN
    }
}
